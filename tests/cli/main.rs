//! The program, as a user runs it.

mod bench;
mod files;
mod maths;
mod mesh;
mod parts;
mod render;
#[cfg(unix)]
mod signals;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
