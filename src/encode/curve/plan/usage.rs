//! Whether `f32` is accurate enough for a record in this view, and how many steps it then needs.

use super::curve::CurvePlanner;
use crate::encode::curve::record::{LEAST_SHARE, MOST_STEPS, Treatment};
use crate::encode::curve::stored::Pace;
use crate::tessellate::Budget;
use crate::tessellate::bound::{greater, whole_steps};
use crate::tessellate::pieces::WIDEST_SPREAD;
use crate::view::Footprint;

/// How a retained record is used in this view.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub treatment: Treatment,
    /// Steps for each unit of a segment's `root_sag` and `speed`.
    pub per_root_sag: f64,
    per_speed: f64,
}

impl Usage {
    #[inline]
    pub fn steps(&self, pace: Pace) -> u32 {
        whole_steps(greater(pace.root_sag * self.per_root_sag, pace.speed * self.per_speed))
    }
}

impl CurvePlanner<'_> {
    /// `None` if records of this pace and in this place need refining.
    #[inline]
    pub(super) fn usage(&self, pace: Pace, footprint: Footprint) -> Option<Usage> {
        let spread = f64::from(pace.spread) * footprint.spread;
        let misplacement = (footprint.misplacement - self.settings.allowance).max(0.0);
        let speed = pace.speed * footprint.scale * footprint.spread;
        let treatment = self.treatment(self.curve.segments.degree(), spread, speed, misplacement)?;
        let budget = self.budget();
        let usage = Usage {
            treatment,
            per_root_sag: (footprint.scale / budget.tolerance).sqrt(),
            per_speed: footprint.scale / budget.length,
        };
        (usage.steps(pace) <= MOST_STEPS).then_some(usage)
    }

    #[inline]
    pub(super) fn treatment(&self, degree: usize, spread: f64, speed: f64, misplacement: f64) -> Option<Treatment> {
        let treatment = Treatment::of(degree, spread, speed, misplacement, self.settings.length)
            .filter(|_| spread <= WIDEST_SPREAD)?;
        Some(Treatment { is_rational: treatment.is_rational || self.settings.projection.is_perspective(), ..treatment })
    }

    /// What the sure steps must keep within, in tolerances.
    #[inline]
    pub(super) fn budget(&self) -> Budget {
        Budget { tolerance: LEAST_SHARE / f64::from(1 << self.halvings), length: LEAST_SHARE * self.settings.length }
    }
}
