//! The mathematics, in `f64` and without a GPU. Every family of curve becomes the one type [`BSpline`].
//!
//! ```
//! use loftline::{glam::dvec3, spline::BSpline};
//!
//! let points = [dvec3(0.0, 0.0, 0.0), dvec3(1.0, 2.0, 0.0), dvec3(3.0, 3.0, 0.0), dvec3(4.0, 0.0, 0.0)];
//! let curve = BSpline::natural(&points, false)?;
//! assert!(curve.eval(1.5)?.distance(dvec3(2.0, 2.875, 0.0)) < 1e-12);
//!
//! let ruler = curve.arc_length(1e-9);
//! let (first_half, _) = curve.split(ruler.parameter_at(ruler.total() / 2.0)?)?;
//! assert!((first_half.length(1e-9) - ruler.total() / 2.0).abs() < 1e-8);
//! # Ok::<(), loftline::spline::SplineError>(())
//! ```
//!
//! Constructors check their input once and return a [`SplineError`] that names the value at fault. Curves are never
//! changed in place, angles are in radians, and knots are compared exactly.

mod banded;
mod basis;
mod bezier;
mod blossom;
mod bounds;
mod bspline;
mod closest;
mod conic;
mod continuity;
mod degree;
mod derivative;
mod error;
mod families;
mod fit;
mod frames;
mod hodograph;
mod insertion;
mod interpolate;
mod join;
mod knots;
mod length;
mod point;
mod quadrature;
mod roots;
mod transform;

pub use basis::{Basis, basis_function, bernstein};
pub use bezier::{BezierSegment, BezierSegments};
pub use blossom::Argument;
pub use bounds::Bounds;
pub use bspline::BSpline;
pub use closest::ClosestPoint;
pub use continuity::Joint;
pub use error::SplineError;
pub use frames::Frame;
pub use interpolate::{Ends, Spacing};
pub use knots::KnotVector;
pub use length::ArcLength;
pub use point::WeightedPoint;
pub(crate) use point::varying_magnitude;

pub(crate) use bezier::saturate_span;
#[cfg(feature = "formats")]
pub(crate) use bounds::diagonal;
pub(crate) use bspline::{check_points, check_weights, de_boor};
pub(crate) use closest::nearest_share;
pub(crate) use error::check_positive;
pub(crate) use knots::check_knots;
pub(crate) use roots::binomials;
