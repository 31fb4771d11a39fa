//! Curves to polylines and to arcs on the CPU, and the bounds that the compute shader shares.

pub(crate) mod adaptive;
mod arcs;
pub(crate) mod bound;
mod chord;
mod corners;
mod cpu;
mod error;
mod jet;
mod options;
pub(crate) mod pieces;
pub(crate) mod runs;
mod segments;
#[cfg(feature = "gpu")]
pub(crate) mod slack;
mod stream;
mod subdivide;

pub(crate) use arcs::arcs_along;
#[cfg(feature = "formats")]
pub(crate) use arcs::exact_arcs;
pub use arcs::fit_arcs;
pub use cpu::flatten;
pub use error::FlattenError;
pub(crate) use options::Budget;
pub use options::{FlattenOptions, Keep, Method};
pub(crate) use segments::SegmentFlattener;
pub use stream::{BezierFlattener, BezierPoint};
