//! Splines, surfaces, the tolerance promise and the CPU's pictures. The folders beside this file are one test program, so that the suite
//! links quickly.

#[path = "support/curves.rs"]
mod curves;
mod interop;
mod promise;
mod raster;
#[path = "support/scenes.rs"]
mod scenes;
mod spline;
#[cfg(all(feature = "formats", feature = "gpu"))]
mod surfaces;
