//! The length of one Bézier segment, by adaptive Gauss-Legendre quadrature of its speed.
//!
//! Comparing a rule with the same rule on two halves misses whatever falls between all their nodes. Two things can:
//! the kink in the speed at a cusp, and the spike that very unequal weights put near an end. So the range is first cut
//! wherever a coordinate turns back, which includes every cusp, and ever more finely toward the ends. A positive
//! weight function of degree p has |w'/w| <= p / min(t, 1 - t), so there is no spike anywhere else.

use super::BezierSegment;
use super::hodograph::Hodograph;
use super::point::ROUNDING;
use crate::limits::MAX_DEGREE;

/// The positive nodes of the 8-point rule on [-1, 1], with their weights.
const GAUSS_LEGENDRE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// Beside a near-cusp, halving changes the estimate by as little as a twentieth of its error.
const SAFETY: f64 = 32.0;

/// An interval that was halved this often is accepted as it is. Its length is then lost in the segment's rounding.
const MOST_HALVINGS: u32 = 48;

/// Weights within this ratio make no spike.
const EVEN_WEIGHTS: f64 = 4.0;

/// Room for the turns of three coordinates and for the cuts toward both ends.
const MOST_CUTS: usize = 3 * 2 * MAX_DEGREE + 2 * MOST_HALVINGS as usize;

/// The length from `start` to `end` by one application of the rule.
pub(super) fn estimate(hodograph: &Hodograph, start: f64, end: f64) -> f64 {
    let half = 0.5 * (end - start);
    // Near 1, the distance from 1 is known far more precisely than t is.
    let speed = |node: f64| hodograph.velocity(start + half * (1.0 + node), (1.0 - end) + half * (1.0 - node)).length();
    half * GAUSS_LEGENDRE.iter().map(|&(node, weight)| weight * (speed(-node) + speed(node))).sum::<f64>()
}

/// Covers `start` to `end` with intervals on which [`estimate`] is good, and calls `found` with the end and the length
/// of each in turn.
pub(super) fn measure(
    segment: BezierSegment<'_>,
    [start, end]: [f64; 2],
    accuracy: f64,
    found: &mut dyn FnMut(f64, f64),
) {
    let hodograph = Hodograph::new(segment);
    let (mut cuts, mut count) = ([end; MOST_CUTS + 1], 0);
    let mut cut = |t: f64| {
        if start < t && t < end && count < MOST_CUTS {
            (cuts[count], count) = (t, count + 1);
        }
    };
    let weights = segment.controls().iter().map(|control| control.weight);
    let ratio = weights.clone().fold(0.0, f64::max) / weights.fold(f64::INFINITY, f64::min);
    if ratio > EVEN_WEIGHTS {
        let margins = std::iter::successors(Some(0.25), |margin| Some(margin * 0.5));
        for margin in margins.take_while(|margin| margin * ratio * segment.degree() as f64 > 0.5) {
            cut(margin);
            cut(1.0 - margin);
        }
    }
    hodograph.for_each_turn(&mut cut);
    cuts[..count].sort_unstable_by(f64::total_cmp);

    let polygon: f64 = segment.controls().windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum();
    // A speed whose square underflows is noise too.
    let rounding = (ROUNDING * polygon).max(f64::MIN_POSITIVE.sqrt());
    let mut quadrature = Quadrature { hodograph: &hodograph, rounding, found };
    let mut from = start;
    for &to in &cuts[..=count] {
        let allowed = accuracy / (SAFETY * (count + 1) as f64);
        quadrature.refine([from, to], estimate(&hodograph, from, to), allowed, 0);
        from = to;
    }
}

struct Quadrature<'a> {
    hodograph: &'a Hodograph,
    /// Estimates that agree this well cannot be told apart.
    rounding: f64,
    found: &'a mut dyn FnMut(f64, f64),
}

impl Quadrature<'_> {
    fn refine(&mut self, [start, end]: [f64; 2], whole: f64, allowed: f64, depth: u32) {
        let middle = start.midpoint(end);
        let (left, right) = (estimate(self.hodograph, start, middle), estimate(self.hodograph, middle, end));
        if (left + right - whole).abs() > allowed.max(self.rounding) && depth < MOST_HALVINGS {
            self.refine([start, middle], left, 0.5 * allowed, depth + 1);
            self.refine([middle, end], right, 0.5 * allowed, depth + 1);
        } else {
            (self.found)(middle, left);
            (self.found)(end, right);
        }
    }
}

impl BezierSegment<'_> {
    /// Its arc length, as accurate as [`BSpline::length`](super::BSpline::length). It allocates nothing.
    #[must_use]
    pub fn length(self, accuracy: f64) -> f64 {
        self.circular_length(accuracy).unwrap_or_else(|| self.length_between(0.0, 1.0, accuracy))
    }

    /// The length in closed form, if the segment is an arc of a circle to within `accuracy`, as most in a drawing are.
    ///
    /// A rational quadratic is such an arc when its two legs are equal and w₁ / √(w₀ w₂) is the cosine of the angle a
    /// between a leg and the chord. The arc then turns through 2a, and is a / sin a times as long as its chord.
    /// Up to a = 60°, moving the middle point of an arc changes its length by less than twice as much.
    fn circular_length(self, accuracy: f64) -> Option<f64> {
        let [start, corner, end] = self.controls() else { return None };
        let [first, second] = [start, end].map(|point| point.position.distance(corner.position));
        let (legs, chord) = (first + second, start.position.distance(end.position));
        let cosine = corner.weight / (start.weight * end.weight).sqrt();
        let sine = ((1.0 - cosine) * (1.0 + cosine)).sqrt();
        // At least as far as the middle point is from a true arc's: along the chord, and across it.
        let misfit = (first - second).abs() + (cosine * legs - chord).abs() / sine;
        ((0.5..1.0).contains(&cosine) && 4.0 * misfit <= accuracy.max(ROUNDING * legs))
            .then(|| chord * sine.atan2(cosine) / sine)
    }

    /// The arc length from `start` to `end`, as far as that range lies within t from 0 to 1.
    #[must_use]
    pub fn length_between(self, start: f64, end: f64, accuracy: f64) -> f64 {
        let (start, end, mut length) = (start.clamp(0.0, 1.0), end.clamp(0.0, 1.0), 0.0);
        if start < end && self.degree() == 1 {
            length = self.eval(start).distance(self.eval(end));
        } else if start < end {
            measure(self, [start, end], accuracy, &mut |_, part| length += part);
        }
        length
    }
}
