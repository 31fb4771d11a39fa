//! New control points for many curves at once, on every core.

use glam::DVec3;
use rayon::prelude::*;

use super::{CurveId, Store, StoreError};
use crate::encode::curve::basis::Basis;
use crate::encode::curve::chunk::{Chunk, with_knots_at_stops};
use crate::encode::curve::layout::STYLE_FILLED;
use crate::encode::curve::style::StyleTable;
use crate::limits::MAX_MAGNITUDE;
use crate::spline::BSpline;

/// Fewer points than this are not worth waking other threads for.
const POINTS_PER_TASK: usize = 16_384;

impl Store {
    /// Gives each of `ids` the knots and weights of `like`, and the next of `points`. After an error nothing has changed.
    pub fn set_points(&mut self, ids: &[CurveId], like: &BSpline, points: &[DVec3]) -> Result<(), StoreError> {
        let stops = ids.first().map_or(Ok([0; 2]), |&id| self.style_of(id).map(|style| self.styles.stops(&style)))?;
        let basis = Basis::of(like, stops);
        check_points(points, ids.len(), basis.points)?;
        // For each chunk, its curves that change, and where their points are.
        let mut edits = vec![Vec::new(); self.chunks.len()];
        for (at, &id) in ids.iter().enumerate() {
            let slot = self.slot(id)?;
            edits[slot.chunk as usize].push((slot.index as usize, at * basis.points));
        }
        // A chunk's sums would leave out the fills that are hidden.
        let has_fills = (self.chunks.iter().zip(&edits))
            .any(|(chunk, edits)| edits.iter().any(|&(index, _)| chunk.curves[index].style.has(STYLE_FILLED)));
        (0..).zip(&edits).filter(|(_, edits)| !edits.is_empty()).for_each(|(chunk, _)| self.drop_later_parts(chunk));

        let styles = &self.styles;
        let edit = |(chunk, edits): (&mut Chunk, &Vec<(usize, usize)>)| {
            let edits = edits.iter().map(|&(index, first)| (index, &points[first..][..basis.points]));
            set_in_chunk(chunk, edits, (like, &basis, stops), styles);
        };
        if points.len() > POINTS_PER_TASK {
            self.chunks.par_iter_mut().zip(&edits).for_each(edit);
        } else {
            self.chunks.iter_mut().zip(&edits).for_each(edit);
        }
        self.changed();
        for &id in ids.iter().filter(|_| has_fills) {
            let (slot, style) = (self.slot(id)?, self.style_of(id)?);
            if style.has(STYLE_FILLED) {
                let controls = self.chunks[slot.chunk as usize].curve_points(slot.index as usize);
                self.styles.blocks.set_plane(self.styles.membership(&style).path, controls)?;
            }
        }
        if self.chunks.iter().any(Chunk::is_wasteful) {
            self.tidy();
        }
        Ok(())
    }
}

fn set_in_chunk<'a>(
    chunk: &mut Chunk,
    edits: impl ExactSizeIterator<Item = (usize, &'a [DVec3])>,
    (like, basis, stops): (&BSpline, &Basis, [usize; 2]),
    styles: &StyleTable,
) {
    chunk.edit_many(edits.len(), |chunk| {
        for (index, points) in edits {
            let style = chunk.curves[index].style;
            let (period, own_stops) = (styles.period(&style), styles.stops(&style));
            if own_stops != stops || !chunk.convert_in_place(index, basis, points, period) {
                let repeated = points.iter().cycle().take(like.points().len());
                let spline = like.with_unchecked_points(repeated.copied().collect(), like.is_periodic());
                let form = with_knots_at_stops(&spline, own_stops).unwrap_or(spline).bezier_segments();
                chunk.replace(index, &form, style, period);
            }
        }
    });
}

fn check_points(points: &[DVec3], curves: usize, each: usize) -> Result<(), StoreError> {
    if Some(points.len()) != curves.checked_mul(each) {
        let cause = format!("{} points were given for {curves} curves of {each} points each", points.len());
        return Err(StoreError::Points(cause));
    }
    let is_valid = |point: &DVec3| point.abs().cmple(DVec3::splat(MAX_MAGNITUDE)).all();
    match points.iter().position(|point| !is_valid(point)) {
        None => Ok(()),
        Some(at) => Err(StoreError::Points(format!(
            "point {} of curve {} is {}, but must be finite and at most {MAX_MAGNITUDE:e}",
            at % each,
            at / each,
            points[at]
        ))),
    }
}
