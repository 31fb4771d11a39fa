//! The compute passes of curves: count, prefix sum, emit.

mod export;
pub(crate) mod passes;
pub(crate) mod polylines;
pub(crate) mod resident;
mod set;
mod tessellation;
pub(crate) mod tessellator;

pub use set::CurveSet;
pub use tessellation::{FrameInfo, PolylineBuffers, Tessellation};
pub use tessellator::Tessellator;
