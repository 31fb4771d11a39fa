use crate::limits::{MAX_MAGNITUDE, MAX_STEPS, MAX_VERTICES};

/// Why curves could not be flattened.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum FlattenError {
    #[error("the tolerance must be a positive number, not {0:?}")]
    Tolerance(f64),
    #[error("the maximum length must be a positive number, not {0:?}")]
    MaxLength(f64),
    #[error("{0} steps are outside the limit of 1 to {MAX_STEPS}")]
    Steps(u32),
    #[error("the {setting} {value:e} is finer than coordinates of this size can hold; use at least {finest:.1e}")]
    TooFine { setting: &'static str, value: f64, finest: f64 },
    #[error(
        "this {setting} could take more than the limit of {MAX_VERTICES} vertices, or in a view more than its memory limit holds; ask for a coarser one"
    )]
    TooManyVertices { setting: &'static str },
    #[error("curve {curve} has a coordinate that is not a number within ±{MAX_MAGNITUDE:e}")]
    Coordinate { curve: usize },
}
