use crate::limits::{MAX_EXPANDED_POINTS, MAX_TRIANGLES};

/// Why surfaces could not be turned into triangles.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum MeshError {
    #[error("the tolerance is {0:?}, but must be positive and finite")]
    Tolerance(f64),
    #[error("surface {surface}: its coordinates are too large to hold the tolerance; the finest is {finest:.1e}")]
    TooFine { surface: usize, finest: f64 },
    #[error("a part's coordinates are too large to hold the tolerance; the finest is {finest:.1e}")]
    PartTooFine { finest: f64 },
    #[error("surface {surface}: its weights are too uneven for the tolerance; use a larger one")]
    TooSharp { surface: usize },
    #[error("the tolerance could take more triangles than the limit of {MAX_TRIANGLES}; use a larger one")]
    TooManyTriangles,
    #[error("the Bézier patches would have more control points than the limit of {MAX_EXPANDED_POINTS}")]
    TooManyPatches,
}
