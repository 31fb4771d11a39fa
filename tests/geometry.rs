//! Splines, surfaces and the tolerance promise. The folders beside this file are one test program, so that the suite
//! links quickly.

mod interop;
mod promise;
mod spline;
#[cfg(all(feature = "formats", feature = "gpu"))]
mod surfaces;
