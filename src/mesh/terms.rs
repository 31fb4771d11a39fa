//! Chooses which terms of the bound a cell is held to. Leaving one out is a *shortcut*: it costs a little of the
//! tolerance, and may save most of the triangles.

use super::bend::{Bend, Terms};
use super::measured::MeasuredPatch;

/// The share of the tolerance that may be paid for treating a cell as flat, as a sweep or as straight.
pub(crate) const SHORTCUT_SHARE: f64 = 1.0 / 16.0;

/// The share of the tolerance that the bound may use. The rest covers the rounding of rates and of links' ends.
pub(crate) const BOUND_SHARE: f64 = 0.999;

/// Terms, the tolerance that is left for them, and ample rates.
pub(crate) type Choice = (Terms, f64, [f64; 2]);

impl MeasuredPatch {
    pub(super) fn counted_bend(&self, terms: Terms, tolerance: f64) -> Bend {
        let bend = match self.flat.star {
            Some((_, sides)) if terms.fan => sides,
            _ if terms.twist => self.bend,
            _ => self.bend_of_lines,
        };
        bend.against(terms, tolerance)
    }

    /// The terms that give the fewest triangles.
    pub fn cheapest_terms(&self, tolerance: f64) -> Choice {
        let is_cheap = |cost: f64| cost <= SHORTCUT_SHARE * tolerance;
        let offer = |terms: Terms, cost: f64| {
            let left = BOUND_SHARE * tolerance - cost;
            (terms, left, self.counted_bend(terms, left).ample_rates(terms.fan))
        };
        if let Some(cost) = self.flat.quadrilateral.filter(|&cost| is_cheap(cost)) {
            return offer(Terms { along: [false; 2], twist: false, fan: false }, cost);
        }
        let grid = if is_cheap(self.sweep.twist) {
            let cost = self.sweep.twist + self.sweep.along.into_iter().filter(|&cost| is_cheap(cost)).sum::<f64>();
            offer(Terms { along: self.sweep.along.map(|cost| !is_cheap(cost)), twist: false, fan: false }, cost)
        } else {
            offer(Terms { along: [true; 2], twist: true, fan: false }, 0.0)
        };
        let star = self.flat.star.filter(|&(cost, _)| is_cheap(cost));
        let fan = star.map(|(cost, _)| offer(Terms { along: [true; 2], twist: false, fan: true }, cost));
        let steps = |rates: [f64; 2]| rates.map(|rate| rate.ceil().max(1.0));
        fan.filter(|fan| steps(fan.2).iter().sum::<f64>() < steps(grid.2).iter().product()).unwrap_or(grid)
    }

    /// The factors of its bound with the twist, and those as a fan or else as a sweep.
    pub fn bends(&self, as_fan: bool) -> [glam::DVec3; 2] {
        let untwisted = self.flat.star.filter(|_| as_fan).map_or(self.bend_of_lines, |(_, sides)| sides);
        [self.bend, untwisted].map(|Bend { along: [u, v], twist }| glam::dvec3(u, v, twist))
    }

    /// What it costs to treat it as a quadrilateral, as a fan or else as a sweep, and as straight along u and v.
    pub fn shortcut_costs(&self, as_fan: bool) -> [f64; 4] {
        let untwisted = self.flat.star.filter(|_| as_fan).map_or(self.sweep.twist, |(cost, _)| cost);
        [self.flat.quadrilateral.unwrap_or(f64::INFINITY), untwisted, self.sweep.along[0], self.sweep.along[1]]
    }
}
