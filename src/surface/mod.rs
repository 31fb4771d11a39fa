//! The mathematics of tensor-product surfaces, in `f64` and without a GPU. Every kind becomes a [`BSplineSurface`].

mod bounds;
mod bspline;
mod curvature;
mod derivative;
mod error;
mod lines;
mod local;
mod patch;
mod revolve;
mod transform;

pub use bspline::{BSplineSurface, Direction};
pub use curvature::Curvature;
pub use error::SurfaceError;
pub use patch::BezierPatch;

pub(crate) use curvature::Derivatives;
pub(crate) use local::{LocalPatch, PatchFrame};
pub(crate) use patch::{keep_after, keep_before};
