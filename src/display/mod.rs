//! What is drawn and from where: the sets, a view's settings and a picture's layers. Both backends draw from these.

mod analysis;
mod curve;
mod device_copy;
mod error;
mod picture;
mod settings;
pub(crate) mod solid;
mod surface;

pub use analysis::Analysis;
pub(crate) use analysis::SCALE;
pub use curve::CurveSet;
use device_copy::DeviceCopy;
pub use error::GpuError;
pub use picture::{Layer, Picture};
pub(crate) use picture::{needs_depth, refine_faces};
pub(crate) use settings::is_flat;
pub use settings::{DepthUse, ViewSettings};
pub use solid::SolidSet;
pub use surface::SurfaceSet;
