//! Planning one curve from its retained records.

use std::ops::Range;

use super::reach::radius_in_pixels;
use super::usage::Usage;
use super::{Plan, PlanError, PlanSettings};
use crate::encode::PAGE_WORDS;
use crate::encode::curve::dash::{Dasher, Stretch};
use crate::encode::curve::layout::{ITEM_RECORD_SHIFT, STYLE_DEFAULT_COLOR};
use crate::encode::curve::merge::longest_block;
use crate::encode::curve::stored::{StoredCurve, hull};
use crate::tessellate::Method;
use crate::tessellate::bound::ITEM_LINES;
use crate::view::Seen;

/// A cluster that spans more than this ratio of depths is judged by the segment: one scale would fit it badly.
const WIDEST_CLUSTER_SPREAD: f64 = 1.25;

/// A cluster that is partly outside the window is drawn whole if it is smaller than this share of the diagonal.
const SMALL_CLUSTER: f64 = 0.25;

pub(super) struct CurvePlanner<'a> {
    pub plan: &'a mut Plan,
    pub settings: &'a PlanSettings<'a>,
    /// The slots of all batches before the current one.
    pub slots_before: &'a mut usize,
    pub slot: u32,
    pub curve: &'a StoredCurve,
    pub margin: f64,
    pub is_styled: bool,
    /// How often the tolerance is halved for this curve.
    pub halvings: u32,
    pub dasher: Option<Dasher<'a>>,
    /// Whether the next item carries on from the last.
    pub is_connected: bool,
    /// The batch and index of the curve's first item.
    pub first_item: Option<(usize, usize)>,
    /// Whether anything before that item was left out.
    pub lacks_start: bool,
}

impl<'a> CurvePlanner<'a> {
    #[inline]
    pub(super) fn new(
        plan: &'a mut Plan,
        settings: &'a PlanSettings<'a>,
        slots_before: &'a mut usize,
        slot: u32,
        curve: &'a StoredCurve,
        margin: f64,
    ) -> Self {
        let (style, projection) = (&curve.style, settings.projection);
        let is_styled = settings.strokes.is_some_and(|strokes| {
            !style.is_plain
                || style.is_in_model_units() && projection.is_perspective()
                || strokes.is_default_translucent && style.has(STYLE_DEFAULT_COLOR)
        });
        // A flat end turns with its line, and the turn moves its corners by the radius times the angle.
        let turns = settings.strokes.is_some() && style.has_cross_edges();
        let halvings = if turns { (radius_in_pixels(curve, settings) as u32 / 2).clamp(1, 8).ilog2() } else { 0 };
        let dasher = Dasher::new(curve, projection, settings.pixel_scale() / projection.tolerance);
        Self {
            plan,
            settings,
            slots_before,
            slot,
            curve,
            margin,
            is_styled,
            halvings,
            dasher,
            is_connected: false,
            first_item: None,
            lacks_start: false,
        }
    }

    pub(super) fn plan(&mut self, whole: Seen) -> Result<(), PlanError> {
        let curve = self.curve;
        for (index, cluster) in curve.clusters.iter().enumerate() {
            let seen = if curve.clusters.len() == 1 {
                whole
            } else {
                self.settings.projection.see(cluster.bounds, self.margin)
            };
            let small = SMALL_CLUSTER * self.settings.projection.diagonal();
            let usage = match seen {
                Seen::Outside => {
                    curve
                        .members(index)
                        .for_each(|segment| self.leave_out(&Stretch { segment, range: [0.0, 1.0], piece: None }));
                    continue;
                }
                Seen::Within(footprint)
                    if footprint.spread <= WIDEST_CLUSTER_SPREAD
                        && (footprint.is_inside || footprint.size <= small) =>
                {
                    self.usage(cluster.pace, footprint)
                }
                _ => None,
            };
            match usage {
                Some(usage) => self.add_retained(curve.members(index), cluster.address, usage)?,
                None => {
                    let addresses = (cluster.address..).step_by(curve.record_words());
                    curve
                        .members(index)
                        .zip(addresses)
                        .try_for_each(|(segment, address)| self.judge_segment(segment, address))?;
                }
            }
        }
        self.close_seam();
        Ok(())
    }

    fn judge_segment(&mut self, segment: usize, address: usize) -> Result<(), PlanError> {
        let (projection, facts) = (self.settings.projection, &self.curve.facts[segment]);
        self.is_connected &= !facts.starts_run;
        let usage = match projection.see(hull(self.curve.segment(segment)), self.margin) {
            _ if facts.is_skipped => return Ok(()),
            Seen::Outside => {
                self.leave_out(&Stretch { segment, range: [0.0, 1.0], piece: None });
                return Ok(());
            }
            Seen::Within(footprint) if footprint.is_inside || footprint.size <= projection.diagonal() => {
                self.usage(facts.pace, footprint)
            }
            _ => None,
        };
        match usage {
            Some(usage) => self.add_retained(segment..segment + 1, address, usage),
            None => self.refine_segment(segment),
        }
    }

    /// Adds one segment or one whole cluster, whose records start at `address`. Planning spends its time here.
    fn add_retained(&mut self, segments: Range<usize>, address: usize, usage: Usage) -> Result<(), PlanError> {
        let (curve, options, halvings) = (self.curve, self.settings.options, self.halvings);
        let first_record = self.batch_for(Some(address / PAGE_WORDS))?.refer(address % PAGE_WORDS, usage.treatment);
        let record_step = (curve.record_words() as u32) << ITEM_RECORD_SHIFT;
        let is_simple = self.dasher.is_none() && options.method == Method::Adaptive;
        // A tessellator's own users get a vertex at every knot.
        let merges = is_simple && options.max_length.is_none() && self.settings.strokes.is_some();
        let most_root_sag = if merges { usage.per_root_sag.recip() } else { -1.0 };
        let (all, mut next) = (&curve.facts[segments.clone()], 0);
        while next < all.len() {
            self.is_connected &= !all[next].starts_run;
            // An item makes only the end of each line, so the last segment's item alone draws a whole block's line.
            let size = if self.is_connected { longest_block(all, next, most_root_sag) } else { 1 };
            next += size;
            let (facts, record) = (&all[next - 1], first_record + (next as u32 - 1) * record_step);
            let steps = if size > 1 { 1 } else { usage.steps(facts.pace) };
            if size == 1 && facts.is_skipped {
                continue;
            } else if is_simple && steps <= ITEM_LINES {
                let flags = self.item_flags(facts.ends_in_corner);
                self.plan.batches[self.plan.used - 1].push(record | flags, steps, (0, steps), halvings);
                self.plan.segments += size;
            } else {
                let (steps, segment) = (options.fixed_steps().unwrap_or(steps), segments.start + next - 1);
                self.add_items(record, steps, facts.ends_in_corner, |range| Stretch { segment, range, piece: None });
            }
        }
        Ok(())
    }
}
