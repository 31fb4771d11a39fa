//! The point of a curve nearest to a given one. Every root of (C - P)·C' is tried, so no starting guess can mislead.

use glam::DVec3;

use super::error::check_vector;
use super::hodograph::Hodograph;
use super::roots::{MOST_COEFFICIENTS, binomials, for_each_root};
use super::{BSpline, BezierSegment, BezierSegments, SplineError};

/// The place on a curve that is nearest to some point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClosestPoint {
    /// The curve's parameter there; from a single [`BezierSegment`], its t from 0 to 1.
    pub parameter: f64,
    /// The point on the curve.
    pub point: DVec3,
    /// How far it is from the point that was asked about.
    pub distance: f64,
}

impl ClosestPoint {
    fn new(parameter: f64, point: DVec3, target: DVec3) -> Self {
        Self { parameter, point, distance: point.distance(target) }
    }

    fn improve(&mut self, candidate: Self) {
        if candidate.distance < self.distance {
            *self = candidate;
        }
    }
}

/// How far along the line from `from` to `to` its nearest point to `target` is, from 0 to 1. A line without length gives 0.
#[inline]
pub(crate) fn nearest_share(target: DVec3, from: DVec3, to: DVec3) -> f64 {
    let step = to - from;
    ((target - from).dot(step) / step.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

impl BSpline {
    /// The point of the whole curve nearest to `target`. For many queries, keep the
    /// [`bezier_segments`](Self::bezier_segments) and ask those.
    ///
    /// ```
    /// use loftline::{glam::{DVec3, dvec3}, spline::BSpline};
    ///
    /// let nearest = BSpline::circle(DVec3::ZERO, 5.0)?.closest_point(dvec3(6.0, 8.0, 0.0))?;
    /// assert!(nearest.point.distance(dvec3(3.0, 4.0, 0.0)) < 1e-12);
    /// # Ok::<(), loftline::spline::SplineError>(())
    /// ```
    pub fn closest_point(&self, target: DVec3) -> Result<ClosestPoint, SplineError> {
        self.bezier_segments().closest_point(target)
    }
}

impl BezierSegments {
    /// The point of the whole curve nearest to `target`.
    pub fn closest_point(&self, target: DVec3) -> Result<ClosestPoint, SplineError> {
        check_vector("the point", target)?;
        let mut best = ClosestPoint { parameter: 0.0, point: target, distance: f64::INFINITY };
        for segment in self.iter() {
            best.improve(ClosestPoint::new(segment.domain()[0], segment.start(), target));
        }
        for segment in self.iter() {
            if segment.hull_bounds().distance(target) < best.distance {
                let local = segment.closest_point(target)?;
                best.improve(ClosestPoint { parameter: segment.parameter_at(local.parameter), ..local });
            }
        }
        Ok(best)
    }
}

impl BezierSegment<'_> {
    /// The point of the segment nearest to `target`, with its t from 0 to 1. It allocates nothing.
    pub fn closest_point(self, target: DVec3) -> Result<ClosestPoint, SplineError> {
        check_vector("the point", target)?;
        let (hodograph, controls) = (Hodograph::new(self), self.controls());
        let mut slope = [0.0; MOST_COEFFICIENTS];
        for (i, binomial) in binomials(self.degree()).enumerate() {
            let offset = (controls[i].position - target) * (binomial * controls[i].weight / controls[0].weight);
            for (j, velocity) in hodograph.numerator().iter().enumerate() {
                slope[i + j] += offset.dot(*velocity);
            }
        }
        let mut best = ClosestPoint::new(0.0, self.start(), target);
        best.improve(ClosestPoint::new(1.0, self.end(), target));
        for_each_root(&slope[..self.degree() + hodograph.numerator().len()], &mut |t| {
            best.improve(ClosestPoint::new(t, self.eval(t), target));
        });
        Ok(best)
    }
}
