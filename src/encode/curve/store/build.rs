//! Many curves at once, on every core.

use rayon::prelude::*;

use super::{CurveId, Store, StoreError, bezier_form, most_segments};
use crate::encode::curve::chunk::{Chunk, MOST_SEGMENTS};
use crate::encode::curve::layout::StyleRecord;
use crate::limits::MAX_CURVES;
use crate::scene::Curve;

impl Store {
    /// Adds `curves` after the set's own. After an error it is as it was.
    pub fn extend(&mut self, curves: &[Curve]) -> Result<Vec<CurveId>, StoreError> {
        let (chunks, ids) = self.build(curves)?;
        self.own.extend(chunks);
        Ok(ids)
    }

    /// The chunks of `curves` in drawing order, and their handles.
    pub(super) fn build(&mut self, curves: &[Curve]) -> Result<(Vec<u32>, Vec<CurveId>), StoreError> {
        if self.len() + curves.len() > MAX_CURVES {
            return Err(StoreError::Full);
        }
        let mut styles: Vec<StyleRecord> = Vec::with_capacity(curves.len());
        if let Err(error) =
            curves.iter().try_for_each(|curve| self.styles.encode(&curve.style).map(|it| styles.push(it)))
        {
            styles.iter().for_each(|style| self.styles.release(style));
            return Err(error);
        }
        self.slots.reserve(curves.len().saturating_sub(self.free_slots.len()));
        let ids: Vec<_> = curves.iter().map(|_| self.take_slot()).collect();

        // Each task fills about one chunk, going by the most spans that its curves can have.
        let (mut tasks, mut start, mut spans) = (Vec::new(), 0, 0);
        for (index, spline) in curves.iter().map(Curve::spline).enumerate() {
            spans += spline.points().len() - spline.degree();
            if spans >= MOST_SEGMENTS || index + 1 == curves.len() {
                tasks.push(std::mem::replace(&mut start, index + 1)..index + 1);
                spans = 0;
            }
        }
        let build = |task: std::ops::Range<usize>| {
            let mut chunks = vec![Chunk::default()];
            for index in task {
                let form = bezier_form(curves[index].spline(), &curves[index].style);
                let filled = chunks[chunks.len() - 1].segments.len();
                if filled > 0 && filled + most_segments(&form) > MOST_SEGMENTS {
                    chunks.push(Chunk::default());
                }
                let last = chunks.len() - 1;
                chunks[last].push(ids[index].slot, &form, styles[index], self.styles.period(&styles[index]));
            }
            for chunk in &mut chunks {
                chunk.shrink_to_fit();
                chunk.tree();
            }
            chunks
        };
        let chunks: Vec<Chunk> = tasks.into_par_iter().flat_map_iter(build).collect();
        self.changed();
        Ok((chunks.into_iter().map(|chunk| self.add_chunk(chunk)).collect(), ids))
    }
}
