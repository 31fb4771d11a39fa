//! Splitting a segment in `f64` where its retained record will not do: at deep zoom, across the near plane, with weights
//! far apart, or when most of it is outside the window.

use super::PlanError;
use super::curve::CurvePlanner;
use crate::encode::curve::dash::Stretch;
use crate::encode::curve::record::MOST_STEPS;
use crate::spline::{Bounds, WeightedPoint};
use crate::tessellate::bound::Bound;
use crate::tessellate::pieces::{Range, Verdict, walk};
use crate::view::Seen;

/// A piece that crosses the near or the far plane is dropped once it is this small on screen, in tolerances.
const CLIPPED_SLIVER: f64 = 0.25;

impl CurvePlanner<'_> {
    pub(super) fn refine_segment(&mut self, segment: usize) -> Result<(), PlanError> {
        let (projection, bezier) = (self.settings.projection, self.curve.segment(segment));
        let Some(steps) = self.settings.options.fixed_steps() else {
            let controls: Vec<_> = bezier.controls().iter().map(|&point| projection.refine(point)).collect();
            return self.refine(segment, [0.0, 1.0], &controls);
        };
        // Splitting the segment would move the steps, so its lines are refined instead.
        (0..steps).try_for_each(|step| {
            let range = [step, step + 1].map(|step| f64::from(step) / f64::from(steps));
            self.refine(segment, range, &range.map(|t| projection.refine(WeightedPoint::new(bezier.eval(t), 1.0))))
        })
    }

    /// Splits `controls`, which are in refined space and cover `whole` of the segment, until each piece is outside the
    /// view or fit for the shader.
    fn refine(&mut self, segment: usize, whole: [f64; 2], controls: &[WeightedPoint]) -> Result<(), PlanError> {
        let (settings, mut projected) = (self.settings, Vec::new());
        walk(controls, |piece, range: Range| {
            let stretch = |part: [f64; 2]| {
                let range = part.map(|t| whole[0] + (whole[1] - whole[0]) * range.at(t));
                Stretch { segment, range, piece: Some((piece, part)) }
            };
            let seen = settings.projection.project(piece, self.margin, settings.measures_depth, &mut projected);
            if let Seen::Within(footprint) = seen
                && (footprint.is_inside || footprint.size <= settings.projection.diagonal())
                && let bound = Bound::of(&projected)
                && let Some(treatment) =
                    self.treatment(piece.len() - 1, bound.spread, bound.speed, footprint.misplacement)
                && let steps =
                    if settings.options.fixed_steps().is_some() { 1 } else { bound.sure_steps(self.budget()) }
                && steps <= MOST_STEPS
            {
                let all = stretch([0.0, 1.0]).range;
                let label = self.curve.label(self.slot, self.curve.segment(segment), all);
                let record = self.batch_for(None)?.refine(piece, label, treatment);
                self.plan.refined += 1;
                self.add_items(
                    record,
                    steps,
                    range.end == 1.0 && whole[1] == 1.0 && self.curve.facts[segment].ends_in_corner,
                    stretch,
                );
                return Ok(Verdict::Settled);
            }
            match seen {
                Seen::Within(_) if range.can_split() => return Ok(Verdict::Split),
                Seen::Within(_) => return Err(PlanError),
                Seen::Clipped if range.can_split() && !is_sliver(&projected) => return Ok(Verdict::Split),
                Seen::Clipped | Seen::Outside => self.leave_out(&stretch([0.0, 1.0])),
            }
            Ok(Verdict::Settled)
        })
    }
}

/// Whether a clipped piece, as it shows, is too small to matter.
pub(in crate::encode::curve) fn is_sliver(projected: &[WeightedPoint]) -> bool {
    Bounds::of(projected.iter().map(|point| point.position))
        .is_some_and(|bounds| bounds.size().truncate().length() <= CLIPPED_SLIVER)
}
