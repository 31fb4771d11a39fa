//! Whether a piece of curve and a move are within some distance of each other, in both directions.
//!
//! **From the curve to an arc.** The arc's circle has the implicit function f = κ/2 · (x² + y²) - y, which is d + κ d² / 2
//! at the signed distance d from it. On a rational Bézier curve (X, Y) / W of degree p, f is the quotient of
//!
//! ```text
//! κ/2 · (X² + Y²) - Y W     and     W²,
//! ```
//!
//! two polynomials of degree 2p. The quotient lies between the least and the greatest quotient of their Bernstein
//! coefficients, which bounds d. The control points must also lie in the arc's sector, which is convex up to half a
//! turn. So every point of the curve has a point of the arc on its own radius.
//!
//! **From the arc to the curve.** The curve runs from one end of the arc to the other within that sector, and keeps away
//! from the centre. So it crosses every radius of the sector, and there it is within d of the arc.
//!
//! For a line, the control points must be near the segment, since those places form a convex set. Either test is repeated
//! on the halves of a piece that fails it, and what it overstates falls by three quarters each time.

use glam::{DVec2, DVec3, dvec2};

use crate::limits::MAX_DEGREE;
use crate::scene::Move;

/// The share of the limit by which a point may be outside the sector. It is taken off the limit four times: a point that is
/// outside by this is up to twice as far from the sector, and the distance to the circle changes by as much on the way.
const OUTSIDE_SHARE: f64 = 1e-3;

/// After this many halvings the bound is within a thousandth of the truth, and a piece that still fails is refused.
const MOST_HALVINGS: u32 = 6;

/// The least radius of an arc, in limits. Nearer to the centre, radii mean little.
const LEAST_RADIUS: f64 = 2.0;

/// Half a turn, and its rounding.
pub(super) const GREATEST_BULGE: f64 = 1.0 + 1e-9;

/// The points near a move, in the frame of its carrier.
pub(super) struct Band {
    curvature: f64,
    /// The move's end. Its start is the mirror image across the y axis.
    end: DVec2,
    /// The direction at the end.
    tangent: DVec2,
    limit: f64,
}

impl Band {
    /// `None` if the move is an arc that the bound does not cover.
    pub fn around(path: Move, limit: f64) -> Option<Self> {
        let carrier = path.carrier();
        let is_covered = path.bulge.abs() <= GREATEST_BULGE && carrier.curvature.abs() * LEAST_RADIUS * limit <= 1.0;
        is_covered.then(|| Self {
            curvature: carrier.curvature,
            end: carrier.local(path.end),
            tangent: path.half_turn(),
            limit,
        })
    }

    /// Whether it holds the piece whose homogeneous control points are the last `count` of `stack`. Unless it fails, those
    /// are taken off.
    pub fn holds(&self, stack: &mut Vec<DVec3>, count: usize) -> bool {
        self.holds_after(stack, count, 0)
    }

    fn holds_after(&self, stack: &mut Vec<DVec3>, count: usize, halvings: u32) -> bool {
        let top = stack.len() - count;
        if if self.curvature == 0.0 { self.is_near_line(&stack[top..]) } else { self.is_near_arc(&stack[top..]) } {
            stack.truncate(top);
            return true;
        }
        // De Casteljau's algorithm: the piece becomes its second half, and the first half goes on top.
        for remaining in (0..count).rev() {
            stack.push(stack[top]);
            (top..top + remaining).for_each(|i| stack[i] = stack[i].midpoint(stack[i + 1]));
        }
        halvings < MOST_HALVINGS && (0..2).all(|_| self.holds_after(stack, count, halvings + 1))
    }

    fn is_near_line(&self, controls: &[DVec3]) -> bool {
        controls.iter().all(|control| {
            let point = control.truncate() / control.z;
            dvec2((point.x.abs() - self.end.x).max(0.0), point.y).length_squared() <= self.limit * self.limit
        })
    }

    fn is_near_arc(&self, controls: &[DVec3]) -> bool {
        let is_in_sector = controls.iter().all(|control| {
            let mirrored = dvec2(control.x.abs(), control.y);
            (mirrored - self.end * control.z).dot(self.tangent) <= OUTSIDE_SHARE * self.limit * control.z
        });
        if !is_in_sector {
            return false;
        }
        // With each control point scaled by its binomial coefficient, a product of polynomials is a convolution.
        let (degree, mut binomial, mut scaled) = (controls.len() - 1, 1.0, [DVec3::ZERO; MAX_DEGREE + 1]);
        for (i, &control) in controls.iter().enumerate() {
            scaled[i] = control * binomial;
            binomial *= (degree - i) as f64 / (i + 1) as f64;
        }
        let (reach, half) = (self.limit * (1.0 - 4.0 * OUTSIDE_SHARE), self.curvature / 2.0);
        (0..=2 * degree).all(|power| {
            let (mut level, mut weight) = (0.0, 0.0);
            for i in power.saturating_sub(degree)..=power.min(degree) {
                let (a, b) = (scaled[i], scaled[power - i]);
                (level, weight) = (level + half * (a.x * b.x + a.y * b.y) - a.y * b.z, weight + a.z * b.z);
            }
            (level - half * reach * reach * weight).abs() <= reach * weight
        })
    }
}
