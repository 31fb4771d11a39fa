//! The compute passes of curves: they plan a view, and flatten what is in it.

mod conversion;
mod device_curves;
mod export;
mod export_passes;
mod kernels;
pub(crate) mod passes;
pub(crate) mod polylines;
mod resident;
mod tally;
mod tessellation;
mod tessellator;

pub use device_curves::{DeviceCurves, Shortfall};
pub use tessellation::{FrameInfo, PolylineBuffers, Tessellation};
pub use tessellator::Tessellator;
