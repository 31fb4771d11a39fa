//! Which knots must be vertices.

use std::ops::Range;

use glam::DVec3;

use super::bound::{greater, lesser};
use super::{Budget, Keep};
use crate::spline::{BezierSegment, BezierSegments, WeightedPoint};

/// A smaller turn, in radians, is no corner: a smooth chain of Bézier curves that was saved with a few decimals has kinks
/// up to this. In a polyline any turn beyond rounding is one, since a dense polyline has true corners that are slighter.
const SLIGHTEST_CORNER: f64 = 1e-4;

/// [`Keep::Ends`] still keeps a corner where the shorter side leaves the line of the other by this many tolerances.
/// Lines that passed over such corners would blunt them, and be no fewer.
const PLAIN_CORNER: f64 = 6.0;

/// A closed curve whose knots are all this near its start, in tolerances, could become one line or two.
const SPECK: f64 = 4.0;

/// Sorts the knots of one curve.
#[derive(Clone, Copy)]
pub(super) struct Corners {
    keep: Keep,
    /// From the curve's units to tolerances.
    scale: f64,
    /// The square of how far rounding can move a control point, in tolerances.
    noise: f64,
}

impl Corners {
    /// `rounding` is in the curve's units.
    pub fn new(keep: Keep, budget: Budget, rounding: f64) -> Self {
        let scale = budget.tolerance.recip();
        Self { keep, scale, noise: (rounding * scale).powi(2) }
    }

    /// Calls `visit` with each longest range within `range` that lines may pass over freely.
    #[inline]
    pub fn for_each_chain<E>(
        &self,
        segments: &BezierSegments,
        range: Range<usize>,
        mut visit: impl FnMut(Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut first = range.start;
        let most = if self.is_speck(segments) { (range.len() / 3).max(1) } else { usize::MAX };
        for index in range.start + 1..range.end {
            if index - first == most || self.divides(segments, first, index) {
                visit(first..index)?;
                first = index;
            }
        }
        visit(first..range.end)
    }

    /// Whether the start of segment `index` is a vertex, in a chain that starts with segment `first`.
    #[inline(always)]
    pub fn divides(&self, segments: &BezierSegments, first: usize, index: usize) -> bool {
        let count = segments.degree() + 1;
        let (before, after) = segments.controls()[first * count..(index + 1) * count].split_at((index - first) * count);
        let [.., inner, end] = before else { return true };
        if self.keep == Keep::Knots || end.position != after[0].position {
            return true;
        }
        let leg = |point: &WeightedPoint| (point.position - end.position) * self.scale;
        let is_clear = |leg: &DVec3| leg.length_squared() > self.noise;
        if is_clear(&leg(inner)) & is_clear(&leg(&after[1])) {
            return self.is_corner(leg(inner), leg(&after[1]), segments.degree());
        }
        // The direction is that of the nearest control point that differs. A segment that is one point has none: it
        // joins its neighbour, and so makes no line of no length.
        let Some(ahead) = after.iter().map(leg).find(is_clear) else { return false };
        before.iter().rev().map(leg).find(is_clear).is_some_and(|back| self.is_corner(back, ahead, segments.degree()))
    }

    /// Such a curve keeps three vertices, so that a small hole stays a closed contour.
    fn is_speck(&self, segments: &BezierSegments) -> bool {
        let start = segments.iter().next().map_or(DVec3::ZERO, BezierSegment::start);
        let is_near = |segment: BezierSegment<'_>| ((segment.end() - start) * self.scale).length() <= SPECK;
        segments.is_closed() && segments.iter().all(is_near)
    }

    /// Both legs lead away from the knot, in tolerances.
    #[inline(always)]
    fn is_corner(&self, back: DVec3, ahead: DVec3, degree: usize) -> bool {
        let (squares, area) = ([back.length_squared(), ahead.length_squared()], back.cross(ahead).length_squared());
        let (turns_back, longer) = (back.dot(ahead) >= 0.0, greater(squares[0], squares[1]));
        if self.keep == Keep::Ends {
            let departure = if turns_back { lesser(squares[0], squares[1]) } else { area / longer };
            return departure > PLAIN_CORNER * PLAIN_CORNER;
        }
        let angle = if degree == 1 { 0.0 } else { SLIGHTEST_CORNER };
        turns_back || area > angle * angle * squares[0] * squares[1] + self.noise * longer
    }
}
