//! The meshes of parts for a view: how fine each must be, and their records for the shader. No device is involved.

pub(crate) mod mesh;
pub(crate) mod screen;
