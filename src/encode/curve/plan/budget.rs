//! Batches for curves whose points the host never sees. There is no tree to survey, so the caller's budget sizes the
//! buffers, and the device leaves out what does not fit.

use super::survey::margin;
use super::{Plan, PlanError, PlanSettings};
use crate::encode::curve::batch::{Forms, Load, SheetPlace};
use crate::encode::curve::chunk::StyleSums;
use crate::encode::curve::layout::{
    CULL_RECORDS, MOST_DEVICE_STEPS, SPAN_CLIPS_DEPTH, SPAN_SCALES_ALL, SPAN_SUMS_DASHES, Span,
};
use crate::encode::curve::rounding::WIDEST_POWER_SPREAD;
use crate::encode::curve::store::RECORD_PAGE_WORDS;
use crate::encode::curve::template::Template;
use crate::encode::layout::Word;
use crate::spline::Bounds;
use crate::tessellate::bound::ITEM_LINES;
use crate::view::Side;

/// With a start for each of up to a million records, a batch's vertices then fill one binding of 128 MiB.
const BATCH_BUDGET: usize = 7_000_000;

/// The same for a sheet's limit, and for vertices with geometry, which is twice their size.
const SMALL_BUDGET: usize = 2_900_000;

impl Plan {
    /// Shares `count` curves like `template`, and a `budget` of sure steps, out evenly among as few batches as hold them.
    /// Returns the curves in each but the last. Each batch has a page of its own.
    pub fn make_within_budget(
        &mut self,
        (template, count): (&Template, usize),
        (bounds, budget): (Bounds, usize),
        settings: &PlanSettings<'_>,
    ) -> Result<usize, PlanError> {
        self.reset(settings);
        // The sum of a batch's steps must not wrap, however many they are.
        let most_steps =
            settings.options.fixed_steps().unwrap_or(0).max(MOST_DEVICE_STEPS.next_power_of_two()) as usize;
        let most_curves =
            (RECORD_PAGE_WORDS / template.words_per_curve()).min(u32::MAX as usize / most_steps / template.records);
        let (projection, styles) = (settings.projection, StyleSums::of(&template.style));
        let sheet = settings.needs_sheet(&styles, bounds, projection).then(SheetPlace::default);
        let most_slots = if sheet.is_some() || settings.geometry.is_some() { SMALL_BUDGET } else { BATCH_BUDGET };
        let each = count.div_ceil(count.div_ceil(most_curves).max(budget.div_ceil(most_slots)).max(1)).max(1);

        let spread =
            projection.footprint(bounds, 0.0).map_or(f64::INFINITY, |footprint| footprint.spread * template.spread);
        let has_power = template.bernstein < template.records;
        let forms = Forms {
            has_power,
            has_rational_power: has_power && (template.spread > 1.0 || projection.is_perspective()),
            has_bernstein: template.bernstein > 0 || spread > f64::from(WIDEST_POWER_SPREAD),
        };
        let flags = SPAN_SUMS_DASHES
            | if projection.half_window.is_none() { SPAN_SCALES_ALL } else { 0 }
            | if projection.depth_side(bounds, 0.0) == Side::Inside { 0 } else { SPAN_CLIPS_DEPTH };
        let margin = margin(&styles, bounds, projection, settings) as f32 + 2.0;
        for (page, first) in (0..count).step_by(each).enumerate() {
            let records = each.min(count - first) * template.records;
            let slots = ((budget as u128 * each as u128).div_ceil(count as u128) as usize).min(most_slots);
            self.start_batch(page, sheet);
            self.bytes_before += (size_of::<Word>() * each * template.words_per_curve()) as u64;
            let batch = self.batch();
            let end = records as u32;
            batch.spans.push(Span {
                address: 0,
                end,
                flags,
                instance: 0,
                first_thread: 0,
                start: 0,
                margin,
                records_before: 0,
            });
            batch.views.push(projection.instance_view(settings.pixel(), None));
            batch.threads = end.div_ceil(CULL_RECORDS);
            batch.load = Load {
                segments: records,
                items: records + slots / (ITEM_LINES as usize / 2),
                slots,
                starts: records,
                // A guess: a diagonal for each of a few long curves, or else a few tiles for each line.
                length: (records as f64 * projection.diagonal() * projection.tolerance).min(1e6 + 16.0 * slots as f64),
                forms,
            };
            (batch.is_styled, batch.is_lit) = (settings.is_styled(&styles), styles.has_lit);
            batch.paints = settings.paints(&styles, bounds, projection);
            (batch.has_dashes, batch.runs_up) = (template.is_dashed, template.is_dashed && template.records > 1);
            batch.is_unsurveyed = true;
            self.check_memory(settings)?;
        }
        Ok(each)
    }
}
