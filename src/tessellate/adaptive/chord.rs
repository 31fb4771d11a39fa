//! The quicker bound of the [chord test](crate::tessellate::chord), for a line within one cubic in each lane.

use super::cubic::{Jets, Vectors};
use super::lanes::{Lanes, each};

/// Keeps a divisor off zero, and its products out of the slow subnormal range.
pub(super) const TINY: f64 = 1e-12;

/// What is known of some lines, in tolerances.
#[derive(Clone, Copy)]
pub(super) struct Extent<L> {
    /// The square of 8/3 of a bound on the sag.
    sag: L,
    squared_length: L,
}

impl<L: Lanes> Extent<L> {
    #[inline(always)]
    pub fn nothing(zero: L) -> Self {
        Self { sag: zero, squared_length: zero }
    }

    /// Of the line between two jets that are `step` apart.
    #[inline(always)]
    pub fn between<const D: usize, const RATIONAL: bool>(from: &Jets<L, D>, to: &Jets<L, D>, step: L) -> Self {
        let (third, chord) = (step * (1.0 / 3.0), to.point - from.point);
        if D == 2 && !RATIONAL {
            return Self::in_plane(from, to, chord, third);
        }
        let (w1, w2) = (from.weight_slope.mul_add(third, from.weight), to.weight_slope.mul_add(-third, to.weight));
        // Each leads from an end of the line to the control point next to it, the second backwards.
        let first = from.tangent * if RATIONAL { third / w1 } else { third };
        let second = to.tangent * if RATIONAL { third / w2 } else { third };
        let squared_length = chord.dot(chord);
        let inverse = step.splat(1.0) / (squared_length + TINY);
        let e1 = chord.mul_add(-(first.dot(chord) * inverse).clamp(0.0, 1.0), first);
        let e2 = chord.mul_add(-(second.dot(chord) * inverse).clamp(0.0, 1.0), second);
        let (sum, difference) = (e1 - e2, e1 + e2);
        let mut sag = difference.dot(difference).mul_add(step.splat(0.5), sum.dot(sum));
        if RATIONAL {
            let stretch = (w1 * w1 / (from.weight * w2)).max(w2 * w2 / (w1 * to.weight));
            sag = sag * (stretch * stretch).max(step.splat(1.0));
        }
        Self { sag, squared_length }
    }

    /// The same bound from components along and across the chord, each times its length. Nothing then waits for the
    /// division, which is what limits the speed of the general form.
    #[inline(always)]
    fn in_plane<const D: usize>(from: &Jets<L, D>, to: &Jets<L, D>, chord: Vectors<L, D>, third: L) -> Self {
        // A chord of no length gets a direction. `passes` allows for the move of its end.
        let (x, y) = (chord.0[0] + third.splat(TINY.sqrt()).copysign(chord.0[0]), chord.0[1]);
        let squared_length = x.mul_add(x, y * y);
        let [[across_0, past_0], [across_1, past_1]] = each!(end in 2 => {
            let leg = [from, to][end].tangent * third;
            let along = leg.0[0].mul_add(x, leg.0[1] * y);
            let past = along - along.positive_max(x.splat(0.0)).positive_min(squared_length);
            [leg.0[0].mul_add(y, -(leg.0[1] * x)), past]
        });
        // (a - b)² + (a + b)² / 2 = 3/2 (a² + b² - 2/3 a b)
        let share = x.splat(-2.0 / 3.0);
        let across = across_1.mul_add(share, across_0).mul_add(across_0, across_1 * across_1);
        let past = past_1.mul_add(share, past_0).mul_add(past_0, past_1 * past_1);
        Self { sag: (across + past) * (x.splat(1.5) / squared_length), squared_length }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self {
            sag: self.sag.positive_max(other.sag),
            squared_length: self.squared_length.positive_max(other.squared_length),
        }
    }

    /// The fourth power of how many times too long the lines are.
    #[inline(always)]
    pub fn excess(self, inverse_length: L) -> L {
        let length = self.squared_length * (inverse_length * inverse_length);
        (self.sag * (0.375 * 0.375)).positive_max(length * length)
    }

    /// Whether the lines keep the promise even if their points are off by `rounding`.
    #[inline(always)]
    pub fn passes(self, inverse_length: L, rounding: L) -> L::Mask {
        let rounding = rounding + 2.0 * TINY.sqrt();
        // Both ends of a line can move, so a length needs twice the allowance.
        let (for_sag, for_length) = (-rounding + 1.0, rounding * inverse_length * -2.0 + 1.0);
        (self.sag * (0.375 * 0.375)).is_at_most(for_sag * for_sag)
            & (self.squared_length * (inverse_length * inverse_length)).is_at_most(for_length * for_length)
    }
}
