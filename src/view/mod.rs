//! Cameras, and what a box or a piece of geometry looks like through one. Curves and surfaces share all of it.

mod camera;
#[cfg(feature = "gpu")]
mod frustum;
#[cfg(feature = "gpu")]
mod projection;
#[cfg(feature = "gpu")]
mod space;
#[cfg(feature = "gpu")]
mod visibility;

pub use camera::{Camera, Lens};
#[cfg(feature = "gpu")]
pub use space::Space;
#[cfg(all(test, feature = "gpu"))]
pub(crate) use visibility::PLACE_ROUNDINGS;
#[cfg(feature = "gpu")]
pub(crate) use {
    frustum::{Frustum, largest_stretch_of},
    projection::{F32_ROUNDING, Projection, largest_stretch},
    space::{ViewBudget, ViewError, check_size},
    visibility::{RETAINED_MAGNITUDE, Seen, Side},
};
