//! What the commands and the viewer both use: opening and saving files, cameras, and the options that they share.

pub mod analysis;
pub mod backend;
pub mod camera;
pub mod extent;
pub mod fills;
pub mod flags;
pub mod input;
pub mod job;
pub mod meshes;
pub mod number;
pub mod output;
pub mod parts;
pub mod picture;
pub mod progress;
pub mod section;
pub mod tessellation;
pub mod timer;
pub mod tolerance;
