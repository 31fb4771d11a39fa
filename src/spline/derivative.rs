//! Derivatives of any order, and the geometry that they give.
//!
//! The kth derivative of the homogeneous curve (A, w) is p!/(p - k)! times its blossom with k unit vectors. Those of
//! C = A / w follow from Leibniz's rule for A = wC (Piegl and Tiller, *The NURBS Book*, equation 4.8).

use glam::{DVec3, DVec4};

use super::blossom::DeBoorRow;
use super::point::ROUNDING;
use super::roots::binomials;
use super::{Argument, BSpline, KnotVector, SplineError, WeightedPoint};
use crate::limits::MAX_DERIVATIVE_ORDER;

/// One derivative, and about how far errors in the control points can move it.
#[derive(Clone, Copy)]
pub(super) struct Derivative {
    pub(super) value: DVec3,
    pub(super) noise: f64,
}

impl Derivative {
    pub(super) fn is_zero(self) -> bool {
        self.value.abs().max_element() <= self.noise
    }
}

/// From which side a parameter is approached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Approach {
    Before,
    After,
}

/// The derivatives of orders 1, 2, 3 and so on at one parameter, without end.
#[derive(Clone)]
pub(super) struct Derivatives<'a> {
    differences: DeBoorRow<'a>,
    degree: usize,
    parameter: f64,
    /// The value and the derivatives so far: of the homogeneous curve up to its degree, and of the curve itself.
    homogeneous: Vec<DVec4>,
    projected: Vec<DVec3>,
    noise: f64,
}

impl Iterator for Derivatives<'_> {
    type Item = Derivative;

    fn next(&mut self) -> Option<Derivative> {
        let order = self.projected.len();
        let mut value = DVec3::ZERO;
        if order <= self.degree {
            let factor = (self.degree + 1 - order) as f64;
            let shortest = self.differences.intervals().map(|(left, right)| right - left).fold(f64::INFINITY, f64::min);
            self.noise *= 2.0 * factor / shortest;
            self.differences.step(Argument::Vector(factor));
            self.homogeneous.push(self.differences.finish(self.parameter));
            value = self.homogeneous[order].truncate();
        }
        for (i, (binomial, lower)) in binomials(order).zip(&self.homogeneous).enumerate().skip(1) {
            if lower.w != 0.0 {
                value -= self.projected[order - i] * (binomial * lower.w);
            }
        }
        value /= self.homogeneous[0].w;
        self.projected.push(value);
        Some(Derivative { value, noise: self.noise })
    }
}

impl Derivatives<'_> {
    /// The unit tangent. Where the first derivative vanishes, the lowest one that does not gives its limit.
    pub(super) fn direction(self, side: Approach) -> Option<DVec3> {
        let degree = self.degree;
        let (below, lowest) = self.take(degree).enumerate().find(|(_, derivative)| !derivative.is_zero())?;
        unit(if side == Approach::Before && below % 2 == 1 { -lowest.value } else { lowest.value })
    }

    /// The second derivative by arc length, unless the curve stands still.
    pub(super) fn curvature(mut self) -> Option<Derivative> {
        let (first, second) = (self.next().filter(|first| !first.is_zero())?, self.next()?);
        let tangent = unit(first.value)?;
        let speed = first.value.dot(tangent);
        let noise = second.noise + 3.0 * second.value.abs().max_element() * (first.noise / speed);
        let value = second.value.reject_from_normalized(tangent) / speed / speed;
        Some(Derivative { value, noise: noise / speed / speed })
    }
}

/// Normalises a vector whose squared length may be out of range.
fn unit(vector: DVec3) -> Option<DVec3> {
    (vector / vector.abs().max_element()).try_normalize()
}

impl BSpline {
    /// The derivative of any `order` at `parameter`; order 0 is the point. At a knot it is the limit from the right,
    /// except at the end of the domain.
    pub fn derivative(&self, parameter: f64, order: usize) -> Result<DVec3, SplineError> {
        if order > MAX_DERIVATIVE_ORDER {
            return Err(SplineError::DerivativeOrder { order });
        }
        let Some(skipped) = order.checked_sub(1) else { return self.eval(parameter) };
        let derivative = self.derivatives(parameter)?.nth(skipped);
        derivative.map(|derivative| derivative.value).filter(|value| value.is_finite()).ok_or(SplineError::Overflow)
    }

    /// The first derivative of a polynomial curve of degree 2 or more, as a B-spline of one degree less.
    pub fn derivative_curve(&self) -> Result<Self, SplineError> {
        if self.is_rational() {
            return Err(SplineError::RationalDerivative);
        }
        let (degree, knots) = (self.degree(), self.knots().short_form());
        let control = |(pair, around): (&[DVec3], &[f64])| match around[degree] - around[0] {
            // At a jump, this point's basis function is zero everywhere.
            0.0 => DVec3::ZERO,
            width => (pair[1] - pair[0]) * (degree as f64 / width),
        };
        let mut points: Vec<DVec3> = self.points().windows(2).zip(knots.windows(degree + 1)).map(control).collect();
        let knots = KnotVector::new(degree - 1, points.len(), knots.to_vec())?;
        if self.is_periodic() {
            let period = points.len() + 1 - degree;
            (period..points.len()).for_each(|i| points[i] = points[i - period]);
        }
        Self::over(knots, points, self.is_periodic()).map_err(SplineError::derived)
    }

    /// The unit tangent. Where the curve stops for an instant, as at a cusp or on repeated control points, it is the
    /// direction in which the curve leaves; at the end of the domain, that in which it arrives.
    pub fn tangent(&self, parameter: f64) -> Result<DVec3, SplineError> {
        let side = if parameter == self.domain()[1] { Approach::Before } else { Approach::After };
        self.derivatives(parameter)?.direction(side).ok_or(SplineError::Stationary { parameter })
    }

    /// The vector toward the centre of the osculating circle, whose length is the [`curvature`](Self::curvature).
    pub fn curvature_vector(&self, parameter: f64) -> Result<DVec3, SplineError> {
        let curvature = self.derivatives(parameter)?.curvature().ok_or(SplineError::Stationary { parameter })?;
        if curvature.value.length().is_finite() { Ok(curvature.value) } else { Err(SplineError::Overflow) }
    }

    /// One over the radius of the osculating circle.
    pub fn curvature(&self, parameter: f64) -> Result<f64, SplineError> {
        Ok(self.curvature_vector(parameter)?.length())
    }

    /// How fast the osculating plane turns, in radians per unit of length. It is zero where the curve is straight.
    pub fn torsion(&self, parameter: f64) -> Result<f64, SplineError> {
        let curvature = self.derivatives(parameter)?.curvature().ok_or(SplineError::Stationary { parameter })?;
        if curvature.is_zero() {
            return Ok(0.0);
        }
        let binormal = self.derivative(parameter, 1)?.cross(self.derivative(parameter, 2)?);
        let torsion = binormal.dot(self.derivative(parameter, 3)?) / binormal.length_squared();
        if torsion.is_finite() { Ok(torsion) } else { Err(SplineError::Overflow) }
    }

    fn derivatives(&self, parameter: f64) -> Result<Derivatives<'_>, SplineError> {
        Ok(self.derivatives_in(self.knots().span_at(parameter)?, parameter, 0.0))
    }

    /// `uncertainty` is how far the control points may be from where they were meant to be.
    pub(super) fn derivatives_in(&self, span: usize, parameter: f64, uncertainty: f64) -> Derivatives<'_> {
        let heaviest = self.span_controls(span).map(|control| control.weight).fold(0.0, f64::max);
        let controls =
            self.span_controls(span).map(|control| WeightedPoint::new(control.position, control.weight / heaviest));
        // Relative to the point itself, the terms of Leibniz's rule do not cancel however far away the origin is.
        let origin = self.eval_in(span, parameter);
        let size = controls.clone().map(|control| (control.position - origin).abs().max_element()).fold(0.0, f64::max);
        let differences = DeBoorRow::new(controls, origin, self.knots().around(span));
        let value = differences.finish(parameter);
        Derivatives {
            differences,
            degree: self.degree(),
            parameter,
            homogeneous: vec![value],
            projected: vec![value.truncate() / value.w],
            noise: (uncertainty + ROUNDING * size) / value.w,
        }
    }
}
