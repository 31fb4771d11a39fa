//! Holds the cutting of cells to the limits, and finds that a limit is passed before much memory has been taken.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::MeshError;
use crate::limits::{MAX_EXPANDED_POINTS, MAX_TRIANGLES};

/// How much a first attempt keeps of its cells. Past this it only counts them.
const TRIAL_BYTES: usize = 32 << 20;

/// What the cells of one mesh or frame have come to so far.
#[derive(Default)]
pub(crate) struct Budget {
    triangles: AtomicUsize,
    /// The control points of all halves.
    points: AtomicUsize,
    bytes: AtomicUsize,
    is_trial: bool,
}

impl Budget {
    /// The result of `cut`, beside `triangles` that are planned already. If its cells are many, it runs twice: once to
    /// count them, and once more to keep them.
    pub fn hold<T>(triangles: usize, cut: impl Fn(&Self) -> Result<T, MeshError>) -> Result<T, MeshError> {
        let trial = Self { triangles: triangles.into(), is_trial: true, ..Self::default() };
        let result = cut(&trial)?;
        if trial.bytes.into_inner() <= TRIAL_BYTES { Ok(result) } else { cut(&Self::default()) }
    }

    pub(super) fn spend_triangles(&self, count: usize) -> Result<(), MeshError> {
        spend(&self.triangles, count, MAX_TRIANGLES).then_some(()).ok_or(MeshError::TooManyTriangles)
    }

    pub(super) fn spend_points(&self, count: usize) -> Result<(), MeshError> {
        spend(&self.points, count, MAX_EXPANDED_POINTS).then_some(()).ok_or(MeshError::TooManyTriangles)
    }

    /// Whether a cell of this size is to be kept.
    pub(super) fn keeps(&self, bytes: usize) -> bool {
        !self.is_trial || spend(&self.bytes, bytes, TRIAL_BYTES)
    }
}

fn spend(total: &AtomicUsize, amount: usize, limit: usize) -> bool {
    total.fetch_add(amount, Ordering::Relaxed) + amount <= limit
}
