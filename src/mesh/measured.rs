//! What is known of a surface's patches before any view or tolerance is.

use rayon::prelude::*;

use super::MeshError;
use super::bend::Bend;
use super::flat::Flat;
use super::sweep::Sweep;
use crate::limits::MAX_EXPANDED_POINTS;
use crate::spline::Bounds;
use crate::surface::{BSplineSurface, BezierPatch, Direction, PatchFrame};

/// How far apart two computations of one point may come out, as a share of the surface's largest coordinate.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// A surface as measured patches.
#[derive(Debug)]
pub(crate) struct MeasuredSurface {
    /// Row by row.
    pub pieces: Vec<MeasuredPatch>,
    /// The patches of a row.
    pub columns: usize,
    /// The distance within which its points are the same but for rounding.
    pub(super) rounding: f64,
    /// The box of its patches' control points.
    pub hull: Bounds,
}

impl MeasuredSurface {
    pub fn new(surface: &BSplineSurface) -> Result<Self, MeshError> {
        let patches = surface.patches().map_err(|_| MeshError::TooManyPatches)?;
        let pieces: Vec<_> =
            patches.into_par_iter().with_min_len(64).map(|patch| MeasuredPatch::new(patch, None)).collect();
        let hull = pieces.iter().map(|piece| piece.hull).fold(pieces[0].hull, Bounds::union);
        let magnitude = surface.points().iter().fold(0.0, |most: f64, point| most.max(point.abs().max_element()));
        let columns = surface.knots(Direction::V).spans().count();
        Ok(Self { pieces, columns, rounding: ROUNDING * magnitude, hull })
    }

    /// The control points of all its patches.
    pub fn patch_points(&self) -> usize {
        self.pieces.len() * self.pieces[0].patch.controls().len()
    }
}

/// A patch, or a part of one, with its measures.
#[derive(Clone, Debug)]
pub(crate) struct MeasuredPatch {
    pub patch: BezierPatch,
    pub frame: PatchFrame,
    pub hull: Bounds,
    pub(super) bend: Bend,
    pub(super) bend_of_lines: Bend,
    pub(super) sweep: Sweep,
    pub(super) flat: Flat,
}

impl MeasuredPatch {
    /// A part of a patch inherits that one's `sweep`.
    pub(super) fn new(patch: BezierPatch, sweep: Option<Sweep>) -> Self {
        let frame = PatchFrame::of(&patch);
        let sweep = sweep.unwrap_or_else(|| Sweep::of(&patch, &frame));
        let (bend, bend_of_lines) = (Bend::of(&patch, &frame), Bend::of_lines(&patch, &frame, false));
        Self { hull: patch.hull(), flat: Flat::of(&patch, &frame), patch, frame, bend, bend_of_lines, sweep }
    }
}

/// Refuses surfaces whose patches would have too many control points together, before any is made.
pub(crate) fn check_patch_points(counts: impl IntoIterator<Item = usize>) -> Result<(), MeshError> {
    counts.into_iter().try_fold(MAX_EXPANDED_POINTS, usize::checked_sub).map(drop).ok_or(MeshError::TooManyPatches)
}
