//! The compute passes of curves: they plan a view, and flatten what is in it.

mod export;
mod export_passes;
mod kernels;
mod objects;
pub(crate) mod passes;
pub(crate) mod polylines;
pub(crate) mod resident;
mod set;
mod tessellation;
mod tessellator;

pub use set::CurveSet;
pub use tessellation::{FrameInfo, PolylineBuffers, Tessellation};
pub use tessellator::Tessellator;
