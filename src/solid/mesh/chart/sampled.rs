//! The bound on a triangle's distance from a spline surface.
//!
//! The bound of `bend` alone is safe but wasteful: it counts sliding along the surface as error, and takes the worst
//! of a whole patch. So the triangle is divided into k² small ones, and each of their corners is paired with a nearby
//! point of the surface. Over a small triangle the surface is within the bend's bound of the flat triangle through its
//! three partners, and that is within the largest of the three distances of the small triangle itself:
//!
//! ```text
//! distance <= the farthest pair + the bend's bound over one small triangle's parameters.
//! ```
//!
//! The second term falls as 1/k², so a few samples bring the bound close to the true distance.

use glam::{DVec2, DVec3};

use super::bend::Bend;
use super::project::step_towards;
use super::{Corner, Patches, blend};

/// The most parts that a side of a triangle is divided into. One that needs more is split instead.
const MOST_STEPS: usize = 16;

/// The same for a line. It is fewer, so that a line of the border that holds leaves room for a triangle beside it.
const MOST_LINE_STEPS: usize = 12;

/// A move of a sample whose effect is known to this share of the allowance is not evaluated.
const NEGLIGIBLE: f64 = 0.02;

/// What the samples of one division show.
struct Survey {
    farthest: f64,
    /// The most that the parameters change along a side of a small triangle.
    step: DVec2,
    /// The box of all their parameters.
    reach: [DVec2; 2],
}

impl Patches {
    pub fn holds(&self, corners: &[Corner], allowance: f64) -> bool {
        let places = [0, 1, 2].map(|corner| blend(corners, [0, 1, 2].map(|i| f64::from(i == corner % corners.len()))));
        let (low, high) = (places[0].min(places[1]).min(places[2]), places[0].max(places[1]).max(places[2]));
        let bend = self.bend(low, high);
        if bend.error(high - low) <= allowance {
            return true;
        }
        let most_steps = if corners.len() == 2 { MOST_LINE_STEPS } else { MOST_STEPS };
        let mut steps = 2;
        loop {
            let Some(survey) = self.survey(corners, steps, bend, allowance) else { return false };
            let room = allowance - survey.farthest;
            if bend.error(survey.step) <= room && self.bend(survey.reach[0], survey.reach[1]).error(survey.step) <= room
            {
                return true;
            }
            // Finer samples will find a little more, so aim at less than all the room.
            let suffices =
                |more: usize, share: f64| bend.error(survey.step * (steps as f64 / more as f64)) <= share * room;
            steps = match (steps + 1..=most_steps).find(|&more| suffices(more, 0.7)) {
                Some(more) => more,
                None if steps < most_steps && suffices(most_steps, 1.0) => most_steps,
                None => return false,
            };
        }
    }

    /// Samples a line or a triangle, unless a sample is farther than `allowance`.
    fn survey(&self, corners: &[Corner], steps: usize, bend: Bend, allowance: f64) -> Option<Survey> {
        let mut survey = Survey { farthest: 0.0, step: DVec2::ZERO, reach: [DVec2::MAX, DVec2::MIN] };
        let has_pole = corners.iter().any(|corner| corner.free_axis.is_some());
        // The parameters of the last row, overwritten by this one's as it goes.
        let mut row = [DVec2::ZERO; MOST_STEPS + 1];
        for j in 0..=if corners.len() == 2 { 0 } else { steps } {
            for i in 0..=steps - j {
                let weights = [steps - i - j, i, j].map(|share| share as f64 / steps as f64);
                let weighted = corners.iter().zip(weights);
                let mut at = if has_pole {
                    blend(corners, weights)
                } else {
                    weighted.clone().map(|(corner, weight)| corner.at * weight).sum()
                };
                if !weights.contains(&1.0) {
                    let target = weighted.map(|(corner, weight)| corner.point * weight).sum();
                    let distance = self.pair(target, &mut at, bend, allowance);
                    survey.farthest = Some(distance).filter(|&distance| distance <= allowance)?.max(survey.farthest);
                }
                let neighbours = [(i > 0).then(|| row[i - 1]), (j > 0).then(|| row[i]), (j > 0).then(|| row[i + 1])];
                for neighbour in neighbours.into_iter().flatten() {
                    let mut step = (at - neighbour).abs();
                    // Towards a pole the free parameter changes faster, and matters less by as much.
                    for (corner, weight) in corners.iter().zip(weights) {
                        corner
                            .free_axis
                            .into_iter()
                            .for_each(|axis| step[axis] *= (1.0 - weight).max(1.0 / steps as f64));
                    }
                    survey.step = survey.step.max(step);
                }
                (row[i], survey.reach) = (at, [survey.reach[0].min(at), survey.reach[1].max(at)]);
            }
        }
        Some(survey)
    }

    /// Moves `at` towards the point nearest to `target` if that helps, and bounds the distance from there.
    fn pair(&self, target: DVec3, at: &mut DVec2, bend: Bend, allowance: f64) -> f64 {
        let jet = self.jet::<2>(*at);
        let miss = target - jet.point;
        let shift = self.clamp(*at + step_towards(jet.first, miss)) - *at;
        let remainder = bend.remainder(shift);
        let moved = if remainder <= NEGLIGIBLE * allowance {
            (miss - jet.first[0] * shift.x - jet.first[1] * shift.y).length() + remainder
        } else {
            self.point(*at + shift).distance(target)
        };
        if moved < miss.length() - NEGLIGIBLE * allowance {
            *at += shift;
            return moved;
        }
        miss.length()
    }
}
