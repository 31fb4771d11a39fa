//! The compute passes of curves: they plan a view, and flatten what is in it.

mod conversion;
mod device_curves;
mod export;
mod export_passes;
mod kernels;
mod objects;
pub(crate) mod passes;
pub(crate) mod polylines;
mod resident;
mod set;
mod tally;
mod tessellation;
mod tessellator;

pub use device_curves::{DeviceCurves, Shortfall};
pub use set::CurveSet;
pub use tessellation::{FrameInfo, PolylineBuffers, Tessellation};
pub use tessellator::Tessellator;
