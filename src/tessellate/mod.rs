//! Curves to polylines on the CPU, and the bounds that the compute shader shares.

mod adaptive;
pub(crate) mod bound;
mod chord;
mod corners;
mod cpu;
mod error;
mod jet;
mod options;
pub(crate) mod pieces;
pub(crate) mod runs;
#[cfg(feature = "gpu")]
pub(crate) mod slack;
mod stream;
mod subdivide;

pub use cpu::flatten;
pub use error::FlattenError;
pub(crate) use options::Budget;
pub use options::{FlattenOptions, Keep, Method};
pub use stream::{BezierFlattener, BezierPoint};
