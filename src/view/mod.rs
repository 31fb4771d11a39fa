//! Cameras, and what a box or a piece of geometry looks like through one. Curves and surfaces share all of it.

mod camera;
mod frustum;
mod projection;
mod space;
mod visibility;
mod window;

pub use camera::{Camera, Lens};
pub use space::Space;
#[cfg(test)]
pub(crate) use visibility::PLACE_ROUNDINGS;
pub(crate) use {
    frustum::{Frustum, largest_stretch_of},
    projection::{F32_ROUNDING, Projection, largest_stretch},
    space::{ViewBudget, ViewError, check_size},
    visibility::{RETAINED_MAGNITUDE, Seen, Side},
    window::Window,
};
