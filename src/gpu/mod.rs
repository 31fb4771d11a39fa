//! The compute passes of curves and of surfaces, and the device that they share.

mod context;
pub(crate) mod curve;
pub(crate) mod device;
mod guard;
mod solid;
pub(crate) mod surface;

pub use context::Gpu;
pub(crate) use context::block_on;
pub use curve::{DeviceCurves, FrameInfo, PolylineBuffers, Shortfall, Tessellation, Tessellator};
pub(crate) use guard::guard;

pub(crate) use crate::display::{CurveSet, GpuError, SolidSet, SurfaceSet};
