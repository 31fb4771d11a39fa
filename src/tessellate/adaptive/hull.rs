//! How far a piece of curve can be from a line that need not start or end on it.
//!
//! The points within some distance of a line segment form a convex set, and a rational Bézier curve with positive
//! weights lies in the convex hull of its control points. So no point of the curve is farther from the segment than
//! the farthest control point. A whole piece's control points overstate a bulge by a third. Those of its four quarters
//! overstate it by 3% at worst, which costs under 1% of the lines on average.
//!
//! Nothing is divided by a tangent or a curvature, so cusps, loops and overshoot are ordinary cases.

use fearless_simd::SimdMask;

use super::cubic::{Cubics, Polynomial, Vectors};
use super::lanes::{Lanes, each};

/// A piece that passes the ends of its line by less than this, in tolerances, counts as not passing them. Rounding
/// alone would put most pieces past an end.
const OVERSHOOT_IGNORED: f64 = 0.03;

/// What ignoring that can add to a distance of one tolerance: √(1 + x²) - 1 ≤ x² / 2. It is doubled, to serve
/// distances down to half a tolerance.
pub(super) const OVERSHOOT_ALLOWANCE: f64 = OVERSHOOT_IGNORED * OVERSHOOT_IGNORED;

/// A shorter line, in tolerances, has no direction that `f32` could find, and any will do.
const SHORTEST_DIRECTED: f64 = 1e-12;

/// A line segment from the origin.
#[derive(Clone, Copy)]
pub(super) struct Chords<L, const D: usize> {
    direction: Vectors<L, D>,
    pub length: L,
}

impl<L: Lanes, const D: usize> Chords<L, D> {
    #[inline(always)]
    pub fn to(end: Vectors<L, D>) -> Self {
        let length = end.dot(end).sqrt();
        let shortest = length.splat(SHORTEST_DIRECTED);
        let any = Vectors(each!(axis in D => length.splat(if axis == 0 { 1.0 } else { 0.0 })));
        let direction = end * (length.splat(1.0) / length.max(shortest));
        Self { direction: direction.replace(length.is_below(shortest), any), length }
    }

    /// A bound on the squared distance from `piece` to the line.
    #[inline(always)]
    pub fn squared_distance<const RATIONAL: bool>(&self, piece: &Cubics<L, D, RATIONAL>) -> L {
        let (direction, zero) = (self.direction.0, self.length.splat(0.0));
        let mut along = piece.axes[0].times(direction[0]);
        for (axis, &share) in piece.axes.iter().zip(&direction).skip(1) {
            along = along.plus(*axis, share);
        }
        let overshoots = self.overshoots::<RATIONAL>(along, piece.weight);
        // Each control point's squared distance across the line, times its squared weight.
        let mut squares = if D == 2 {
            let across = quarters(piece.axes[1].times(direction[0]).plus(piece.axes[0], -direction[1]));
            if !RATIONAL && !overshoots.any_true() {
                let farthest = greatest(each!(i in HULL => across[i].abs()));
                return farthest * farthest;
            }
            each!(i in HULL => across[i] * across[i])
        } else {
            let mut squares = [zero; HULL];
            for (axis, &share) in piece.axes.iter().zip(&direction) {
                let across = quarters(axis.plus(along, -share));
                squares = each!(i in HULL => across[i].mul_add(across[i], squares[i]));
            }
            squares
        };

        let weights = if RATIONAL { quarters(piece.weight) } else { [zero.splat(1.0); HULL] };
        if overshoots.any_true() {
            let along = quarters(along);
            for i in 0..HULL {
                let beyond = (-along[i]).max(along[i] - self.length * weights[i]).max(zero);
                squares[i] = squares[i].replace(overshoots, squares[i] + beyond * beyond);
            }
        }
        if RATIONAL {
            squares = each!(i in HULL => squares[i] / (weights[i] * weights[i]));
        }
        greatest(squares)
    }

    /// Whether a control point of the whole piece lies past an end of the line.
    #[inline(always)]
    fn overshoots<const RATIONAL: bool>(&self, along: Polynomial<L>, weight: Polynomial<L>) -> L::Mask {
        let (along, weights) = (along.ordinates(), weight.ordinates());
        let [a, b, c, d] = each!(i in 4 => if RATIONAL { along[i] / weights[i] } else { along[i] });
        let (least, most) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        least.is_below(a.splat(-OVERSHOOT_IGNORED)) | (self.length + OVERSHOOT_IGNORED).is_below(most)
    }
}

/// The control points of four quarters, without the three where they meet, which lie between their neighbours.
const HULL: usize = 10;

/// For each of them, what it takes of the coefficients of t, t² and t³. They are the blossoms of those powers, at the
/// quarter's start twice and its end once, or the other way round.
const BLOSSOMS: [[f64; 3]; HULL] = {
    let mut blossoms = [[0.0; 3]; HULL];
    let mut i = 1;
    while i < HULL {
        // In quarters: the argument that comes twice, and the one that comes once.
        let (twice, once) =
            ((i / 2) as f64 / 4.0, if i == HULL - 1 { 4 } else { i / 2 + 2 * (i % 2) - 1 } as f64 / 4.0);
        blossoms[i] = [(2.0 * twice + once) / 3.0, twice * (twice + 2.0 * once) / 3.0, twice * twice * once];
        i += 1;
    }
    blossoms
};

#[inline(always)]
fn quarters<L: Lanes>(polynomial: Polynomial<L>) -> [L; HULL] {
    let [a, b, c, d] = polynomial.0;
    each!(i in HULL => match BLOSSOMS[i] {
        _ if i == 0 => a,
        [x, _, _] if i == 1 => b.mul_add(a.splat(x), a),
        [x, y, z] => d.mul_add(a.splat(z), c.mul_add(a.splat(y), b.mul_add(a.splat(x), a))),
    })
}

/// Of numbers that are not negative.
#[inline(always)]
fn greatest<L: Lanes>(values: [L; HULL]) -> L {
    let [a, b, c, d, e] = each!(i in HULL / 2 => values[2 * i].positive_max(values[2 * i + 1]));
    a.positive_max(b).positive_max(c.positive_max(d)).positive_max(e)
}
