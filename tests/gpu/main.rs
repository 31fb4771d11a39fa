//! The real shaders, on the default adapter and, on Linux, on OpenGL too. Without an adapter these tests fail.

#[cfg(feature = "formats")]
mod analysis;
mod backends;
#[path = "../support/curves.rs"]
mod curves;
mod depth;
mod device_curves;
mod fills;
mod frame;
mod futures;
mod instances;
mod looks;
mod merging;
mod misuse;
mod outline;
mod pictures;
mod planning;
mod retained;
#[path = "../support/scenes.rs"]
mod scenes;
#[cfg(feature = "formats")]
mod solids;
mod strokes;
mod targets;
mod tessellator;
mod translation;
mod zoom;
