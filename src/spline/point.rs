use glam::DVec3;

/// How far apart two sums that should give the same point may come out, as a share of the largest coordinate in them.
pub(super) const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The largest coordinate among `points`, which sets the size of their rounding errors.
pub(super) fn magnitude(points: &[DVec3]) -> f64 {
    points.iter().fold(DVec3::ZERO, |most, point| most.max(point.abs())).max_element()
}

/// The largest coordinate on the axes along which `points` differ. On any other axis, interpolation is exact.
pub(crate) fn varying_magnitude(points: &[DVec3]) -> f64 {
    let (min, max) = points.iter().fold((DVec3::MAX, DVec3::MIN), |(min, max), &p| (min.min(p), max.max(p)));
    DVec3::select(min.cmpeq(max), DVec3::ZERO, max.max(-min)).max_element()
}

/// A control point and its weight. The position is not multiplied by the weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WeightedPoint {
    /// Where the point is.
    pub position: DVec3,
    /// How strongly it pulls the curve; 1 on a polynomial curve.
    pub weight: f64,
}

impl WeightedPoint {
    /// The point at `position` with `weight`.
    #[must_use]
    pub const fn new(position: DVec3, weight: f64) -> Self {
        Self { position, weight }
    }

    /// The point at `t` between two points in homogeneous space: the step that de Boor's and de Casteljau's
    /// algorithms repeat.
    ///
    /// It is measured from the nearer end, so both ends, equal coordinates and equal weights come out exactly.
    #[inline(always)]
    #[must_use]
    pub fn lerp(self, other: Self, t: f64) -> Self {
        let (weight, near_share, far_share) = if self.weight == other.weight {
            (self.weight, 1.0 - t, t)
        } else {
            let weight = (1.0 - t) * self.weight + t * other.weight;
            (weight, (1.0 - t) * self.weight / weight, t * other.weight / weight)
        };
        let step = other.position - self.position;
        let position =
            if far_share <= 0.5 { self.position + step * far_share } else { other.position - step * near_share };
        Self { position, weight }
    }
}
