//! The compute passes of curves and of surfaces, and the device that they share.

mod context;
pub(crate) mod curve;
pub(crate) mod device;
mod error;
pub(crate) mod solid;
pub(crate) mod surface;

pub use context::Gpu;
pub use curve::{CurveSet, DeviceCurves, FrameInfo, PolylineBuffers, Shortfall, Tessellation, Tessellator};
pub use error::GpuError;
pub(crate) use error::guard;
pub use solid::SolidSet;
pub use surface::SurfaceSet;
