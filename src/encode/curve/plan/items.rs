//! Putting a curve's work items into batches, joined into runs.

use super::PlanError;
use super::curve::CurvePlanner;
use crate::encode::curve::batch::Batch;
use crate::encode::curve::dash::Stretch;
use crate::encode::curve::layout::{ITEM_CORNER, ITEM_STARTS_RUN};
use crate::limits::MAX_VERTICES;
use crate::tessellate::bound::Cut;

/// A batch of at least this many items ends where plain curves give way to styled ones or back, so that each kind gets
/// its own pipeline without a draw call for every curve.
const ITEMS_WORTH_A_BATCH: usize = 8192;

impl CurvePlanner<'_> {
    /// The flags of the next item, which whatever follows then carries on from.
    #[inline]
    pub(super) fn item_flags(&mut self, ends_in_corner: bool) -> u32 {
        let start = if std::mem::replace(&mut self.is_connected, true) { 0 } else { ITEM_STARTS_RUN };
        start | if ends_in_corner { ITEM_CORNER } else { 0 }
    }

    /// The batch for the next cluster or record, which is on `page` unless it is refined.
    #[inline]
    pub(super) fn batch_for(&mut self, page: Option<usize>) -> Result<&mut Batch, PlanError> {
        let current = self.plan.batches[..self.plan.used].last();
        let must_end = current.is_none_or(|batch| {
            // A batch ends between curves where it can, since a curve that spans two gets a cap on either side.
            let is_good_place = self.first_item.is_none()
                && (batch.is_filled_to(3)
                    || batch.is_styled != self.is_styled && batch.items.len() >= ITEMS_WORTH_A_BATCH);
            is_good_place || batch.is_filled_to(4) || page.is_some_and(|page| page != batch.page)
        });
        let slots = current.map_or(0, |batch| batch.slots as usize);
        if *self.slots_before + slots > MAX_VERTICES {
            return Err(PlanError);
        }
        if must_end {
            *self.slots_before += slots;
            let page = page.or(current.map(|batch| batch.page)).unwrap_or(0);
            self.plan.start_batch(page);
            self.is_connected = false;
        }
        let batch = &mut self.plan.batches[self.plan.used - 1];
        batch.is_styled |= self.is_styled;
        self.first_item.get_or_insert((self.plan.used, batch.items.len()));
        Ok(batch)
    }

    #[inline]
    pub(super) fn add_items<'s>(
        &mut self,
        record: u32,
        steps: u32,
        ends_in_corner: bool,
        stretch: impl Fn([f64; 2]) -> Stretch<'s>,
    ) {
        let cut = Cut::new(steps, self.settings.options.method);
        for (first, lines) in cut.items() {
            let flags = self.item_flags(ends_in_corner && first + lines == cut.steps);
            let batch = &mut self.plan.batches[self.plan.used - 1];
            batch.push(record | flags, cut.steps, (first, lines), self.halvings);
            if let Some(dasher) = &mut self.dasher {
                batch.dash_last(
                    dasher.advance(&stretch([first, first + lines].map(|step| f64::from(step) / f64::from(cut.steps)))),
                );
            }
        }
        self.plan.segments += 1;
    }

    #[inline]
    pub(super) fn leave_out(&mut self, stretch: &Stretch<'_>) {
        self.is_connected = false;
        self.lacks_start |= self.first_item.is_none();
        if let Some(dasher) = &mut self.dasher {
            dasher.advance(stretch);
        }
    }

    /// Joins the last item to the first, if the curve is closed and both are its true ends.
    #[inline]
    pub(super) fn close_seam(&mut self) {
        if let Some((batch, first)) = self.first_item
            && self.settings.strokes.is_some()
            && self.is_connected
            && !self.lacks_start
            && batch == self.plan.used
            && self.curve.segments.is_closed()
            && self.curve.bounds.min != self.curve.bounds.max
        {
            self.plan.batches[batch - 1].close_seam(first);
        }
    }
}
