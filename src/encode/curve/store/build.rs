//! Many curves at once, on every core.

use rayon::prelude::*;

use super::paths::Admitted;
use super::{CurveId, Store, StoreError, bezier_form, most_segments};
use crate::encode::curve::chunk::{Chunk, MOST_SEGMENTS};
use crate::encode::curve::layout::STYLE_CLIPS;
use crate::limits::MAX_CURVES;
use crate::scene::Curve;

impl Store {
    /// Adds `curves` after the set's own. After an error it is as it was.
    pub fn extend(&mut self, curves: &[Curve]) -> Result<Vec<CurveId>, StoreError> {
        let (chunks, ids) = self.build(curves)?;
        self.own.extend(chunks);
        Ok(ids)
    }

    /// Adds one curve to the last chunk, with any clips that it brings.
    pub fn push(&mut self, curve: &Curve) -> Result<CurveId, StoreError> {
        let admitted = self.admit_all(std::slice::from_ref(curve))?;
        let ids = self.take_slots(&admitted);
        admitted.iter().zip(&ids).for_each(|(curve, &id)| self.append(id, curve.spline, curve.style));
        Ok(ids[ids.len() - 1])
    }

    fn admit_all<'a>(&mut self, curves: &'a [Curve]) -> Result<Vec<Admitted<'a>>, StoreError> {
        let (mut admitted, room) = (Vec::with_capacity(curves.len()), MAX_CURVES - self.slots_in_use());
        let outcome = curves.iter().try_for_each(|curve| {
            self.admit(curve, &mut admitted)?;
            if admitted.len() > room { Err(StoreError::Full) } else { Ok(()) }
        });
        if outcome.is_err() {
            self.close_all();
            admitted.iter().for_each(|curve| self.styles.release(&curve.style));
        }
        outcome.map(|()| admitted)
    }

    /// The chunks of `curves` in drawing order, and their handles.
    pub(super) fn build(&mut self, curves: &[Curve]) -> Result<(Vec<u32>, Vec<CurveId>), StoreError> {
        let admitted = self.admit_all(curves)?;
        self.slots.reserve(admitted.len().saturating_sub(self.free_slots.len()));
        let mut ids = self.take_slots(&admitted);

        // Each task fills about one chunk, going by the most spans that its curves can have.
        let (mut tasks, mut start, mut spans) = (Vec::new(), 0, 0);
        for (index, Admitted { spline, .. }) in admitted.iter().enumerate() {
            spans += spline.points().len() - spline.degree();
            if spans >= MOST_SEGMENTS || index + 1 == admitted.len() {
                tasks.push(std::mem::replace(&mut start, index + 1)..index + 1);
                spans = 0;
            }
        }
        let build = |task: std::ops::Range<usize>| {
            let mut chunks = vec![Chunk::default()];
            for index in task {
                let Admitted { spline, style } = admitted[index];
                let form = bezier_form(spline, self.styles.stops(&style));
                let filled = chunks[chunks.len() - 1].segments.len();
                if filled > 0 && filled + most_segments(&form) > MOST_SEGMENTS {
                    chunks.push(Chunk::default());
                }
                let last = chunks.len() - 1;
                chunks[last].push(ids[index].slot, &form, style, self.styles.period(&style));
            }
            for chunk in &mut chunks {
                chunk.shrink_to_fit();
                chunk.tree();
            }
            chunks
        };
        let chunks: Vec<Chunk> = tasks.into_par_iter().flat_map_iter(build).collect();
        self.changed();
        let mut are_own = admitted.iter().map(|curve| !curve.style.has(STYLE_CLIPS));
        ids.retain(|_| are_own.next() == Some(true));
        Ok((chunks.into_iter().map(|chunk| self.add_chunk(chunk)).collect(), ids))
    }
}
