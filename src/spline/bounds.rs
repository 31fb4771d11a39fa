use glam::{BVec3, DVec3};

use super::hodograph::Hodograph;
use super::{BSpline, BezierSegment, BezierSegments, WeightedPoint};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the smallest coordinates.
    pub min: DVec3,
    /// The corner with the largest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// The smallest box around `points`, or `None` if there are none.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(Self::at).reduce(Self::union)
    }

    /// The box of some control points, of which there must be one.
    #[inline]
    pub(crate) fn of_controls(controls: &[WeightedPoint]) -> Self {
        controls.iter().map(|control| control.position).fold(Self::at(controls[0].position), Self::with)
    }

    /// The box that holds only `point`.
    #[must_use]
    pub const fn at(point: DVec3) -> Self {
        Self { min: point, max: point }
    }

    fn with(self, point: DVec3) -> Self {
        self.union(Self::at(point))
    }

    /// The smallest box around both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub(crate) fn corners(self) -> [DVec3; 8] {
        let is_high = |index: usize| BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0);
        std::array::from_fn(|index| DVec3::select(is_high(index), self.max, self.min))
    }

    /// The middle of the box.
    #[must_use]
    pub fn center(self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The lengths of its sides.
    #[must_use]
    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// How far `point` is from the box, which is 0 inside it.
    #[inline]
    pub(crate) fn distance(self, point: DVec3) -> f64 {
        point.distance(point.max(self.min).min(self.max))
    }
}

/// The diagonal of the box around `points`, or 0 if there are none: the size that a relative tolerance is a share of.
pub(crate) fn diagonal(points: impl IntoIterator<Item = DVec3>) -> f64 {
    Bounds::of(points).map_or(0.0, |bounds| bounds.size().length())
}

impl BSpline {
    /// The smallest box around the curve itself, which is often well inside the box of its control points.
    #[must_use]
    pub fn bounds(&self) -> Bounds {
        self.bezier_segments().bounds()
    }
}

impl BezierSegments {
    /// The smallest box around the curve.
    #[must_use]
    pub fn bounds(&self) -> Bounds {
        let empty = Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        let ends = self.iter().fold(empty, |bounds, segment| bounds.with(segment.start()).with(segment.end()));
        self.iter().fold(ends, |bounds, segment| segment.widen(bounds))
    }
}

impl BezierSegment<'_> {
    /// The smallest box around the segment.
    #[must_use]
    pub fn bounds(self) -> Bounds {
        self.widen(Bounds::at(self.start()).with(self.end()))
    }

    /// The box of the control points, which holds the segment since its weights are positive.
    #[inline]
    pub(crate) fn hull_bounds(self) -> Bounds {
        Bounds::of_controls(self.controls())
    }

    /// Widens a box that holds both ends to the places where a coordinate turns back.
    fn widen(self, mut bounds: Bounds) -> Bounds {
        if bounds.union(self.hull_bounds()) != bounds {
            Hodograph::new(self).for_each_turn(&mut |t| bounds = bounds.with(self.eval(t)));
        }
        bounds
    }
}
