use glam::DVec3;

use super::point::{ROUNDING, magnitude, varying_magnitude};
use super::{KnotVector, SplineError, WeightedPoint};
use crate::limits::{MAX_DEGREE, MAX_MAGNITUDE, MAX_WEIGHT_RATIO};

/// A B-spline curve in space, rational or not. A planar curve has z = 0.
///
/// ```
/// use loftline::{glam::dvec3, spline::BSpline};
///
/// let points = vec![dvec3(-1.0, 0.0, 0.0), dvec3(0.0, 1.0, 0.0), dvec3(1.0, 0.0, 0.0), dvec3(0.0, -1.0, 0.0)];
/// let curve = BSpline::new(3, points, vec![0.0, 0.0, 0.0, 2.0, 2.0, 2.0])?;
/// assert_eq!(curve.eval(1.0)?, dvec3(0.25, 0.25, 0.0));
/// assert!(curve.eval(2.5).is_err());
/// # Ok::<(), loftline::spline::SplineError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline {
    knots: KnotVector,
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
    periodic: bool,
}

impl BSpline {
    /// A curve over `knots` in either form that [`KnotVector::new`] takes.
    pub fn new(degree: usize, points: Vec<DVec3>, knots: Vec<f64>) -> Result<Self, SplineError> {
        Self::over(KnotVector::new(degree, points.len(), knots)?, points, false)
    }

    /// A curve from its first point to its last, with knots on the integers.
    pub fn clamped(degree: usize, points: Vec<DVec3>) -> Result<Self, SplineError> {
        Self::over(KnotVector::clamped(degree, points.len())?, points, false)
    }

    /// A closed curve that repeats no point. `period` holds one more knot than there are points, and the first span is
    /// shaped by points 0 to `degree`.
    pub fn periodic(degree: usize, mut points: Vec<DVec3>, period: &[f64]) -> Result<Self, SplineError> {
        let knots = KnotVector::periodic(degree, points.len(), period)?;
        wrap(&mut points, degree);
        Self::over(knots, points, true)
    }

    /// An open curve from control points that are convex combinations of valid ones, and so need no check.
    pub(crate) fn from_controls(knots: KnotVector, controls: &[WeightedPoint], weighted: bool) -> Self {
        let points = controls.iter().map(|control| control.position).collect();
        let weights = weighted.then(|| controls.iter().map(|control| control.weight).collect());
        Self::from_parts(knots, points, weights)
    }

    /// As [`from_controls`](Self::from_controls), with the positions and the weights apart.
    pub(super) fn from_parts(knots: KnotVector, points: Vec<DVec3>, weights: Option<Vec<f64>>) -> Self {
        debug_assert_eq!(knots.point_count(), points.len());
        Self { knots, points, weights, periodic: false }
    }

    /// The same knots and weights with as many other `points`, which are known to be valid, and to repeat if it is
    /// `periodic`.
    pub(crate) fn with_unchecked_points(&self, points: Vec<DVec3>, periodic: bool) -> Self {
        debug_assert_eq!(points.len(), self.points.len());
        Self { knots: self.knots.clone(), points, weights: self.weights.clone(), periodic }
    }

    pub(super) fn over(knots: KnotVector, points: Vec<DVec3>, periodic: bool) -> Result<Self, SplineError> {
        check_points(&points)?;
        Ok(Self { knots, points, weights: None, periodic })
    }

    /// The rational curve with one positive weight for each point that it was made from.
    pub fn with_weights(mut self, mut weights: Vec<f64>) -> Result<Self, SplineError> {
        let repeated = if self.periodic { self.degree() } else { 0 };
        check_weights(&weights, self.points.len() - repeated)?;
        wrap(&mut weights, repeated);
        self.weights = Some(weights);
        Ok(self)
    }

    /// The degree, 1 to [`MAX_DEGREE`].
    #[must_use]
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// The knots.
    #[must_use]
    pub fn knots(&self) -> &KnotVector {
        &self.knots
    }

    /// The first and last parameter.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// The control points. A periodic curve repeats its first `degree` points at the end, to match its knots.
    #[must_use]
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// One weight for each of [`points`](Self::points), if the curve has weights.
    #[must_use]
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Whether the curve was made by [`periodic`](Self::periodic).
    #[must_use]
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// Whether it has weights that differ. Equal weights give a polynomial curve.
    #[must_use]
    pub fn is_rational(&self) -> bool {
        self.weights().is_some_and(|weights| weights.iter().any(|&weight| weight != weights[0]))
    }

    /// Whether the curve ends where it starts, to within rounding.
    #[must_use]
    pub fn is_closed(&self) -> bool {
        let ([start, end], [first, last]) = (self.domain(), self.knots.end_spans());
        if self.periodic && self.knots.seam_multiplicity() <= self.degree() {
            return true;
        }
        let gap = (self.eval_in(last, end) - self.eval_in(first, start)).abs().max_element();
        // The second test keeps a flat curve at a huge height from being taken for closed.
        gap <= ROUNDING * magnitude(&self.points[first - self.degree()..=first])
            && gap <= ROUNDING * varying_magnitude(&self.points)
    }

    /// The point at `parameter`, by de Boor's algorithm.
    pub fn eval(&self, parameter: f64) -> Result<DVec3, SplineError> {
        Ok(self.eval_in(self.knots.span_at(parameter)?, parameter))
    }

    pub(super) fn eval_in(&self, span: usize, parameter: f64) -> DVec3 {
        de_boor(&self.knots, span, parameter, |index| self.control(index)).position
    }

    #[inline]
    pub(crate) fn control(&self, index: usize) -> WeightedPoint {
        WeightedPoint::new(self.points[index], self.weights.as_ref().map_or(1.0, |weights| weights[index]))
    }

    pub(crate) fn controls(&self) -> impl DoubleEndedIterator<Item = WeightedPoint> + ExactSizeIterator {
        (0..self.points.len()).map(|index| self.control(index))
    }

    /// Gives the curve other control points, which the caller has checked.
    pub(super) fn with_points(&self, points: Vec<DVec3>) -> Self {
        Self { knots: self.knots.clone(), points, weights: self.weights.clone(), periodic: self.periodic }
    }

    /// Marks a curve whose points and knots already repeat.
    pub(super) fn with_periodic(self, periodic: bool) -> Self {
        Self { periodic, ..self }
    }

    /// Moves the last control point by no more than rounding, so that it meets another point bit for bit.
    pub(crate) fn weld_end(&mut self, point: DVec3) {
        let last = self.points.len() - 1;
        self.points[last] = point;
    }
}

impl AsRef<BSpline> for BSpline {
    fn as_ref(&self) -> &BSpline {
        self
    }
}

/// De Boor's algorithm in one span, over the points that `control` gives by their index.
#[inline]
pub(crate) fn de_boor(
    knots: &KnotVector,
    span: usize,
    parameter: f64,
    control: impl Fn(usize) -> WeightedPoint,
) -> WeightedPoint {
    let degree = knots.degree();
    let mut row = [WeightedPoint::default(); MAX_DEGREE + 1];
    for (i, point) in row[..=degree].iter_mut().enumerate() {
        *point = control(span - degree + i);
    }
    for level in 0..degree {
        de_boor_step(&mut row[..=degree], knots.around(span), level, parameter);
    }
    row[0]
}

/// Turns row `level` of de Boor's triangle into the next, in place. `row` starts as the control points of one span,
/// and `knots` are the `2 * degree` around it.
#[inline]
pub(super) fn de_boor_step(row: &mut [WeightedPoint], knots: &[f64], level: usize, parameter: f64) {
    let degree = row.len() - 1;
    for i in 0..degree - level {
        let (left, right) = (knots[i + level], knots[i + degree]);
        row[i] = row[i].lerp(row[i + 1], (parameter - left) / (right - left));
    }
}

/// Appends the first `count` items again, going round more than once if there are fewer.
fn wrap<T: Copy>(items: &mut Vec<T>, count: usize) {
    for i in 0..count {
        items.push(items[i]);
    }
}

pub(crate) fn check_points(points: &[DVec3]) -> Result<(), SplineError> {
    match points.iter().position(|point| !point.abs().cmple(DVec3::splat(MAX_MAGNITUDE)).all()) {
        Some(index) => Err(SplineError::Point { index, point: points[index].to_array() }),
        None => Ok(()),
    }
}

pub(crate) fn check_weights(weights: &[f64], points: usize) -> Result<(), SplineError> {
    if weights.len() != points {
        return Err(SplineError::WeightCount { points, found: weights.len() });
    }
    if let Some(index) = weights.iter().position(|weight| !(1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(weight)) {
        return Err(SplineError::Weight { index, weight: weights[index] });
    }
    let smallest = weights.iter().copied().fold(f64::INFINITY, f64::min);
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if largest > smallest * MAX_WEIGHT_RATIO {
        return Err(SplineError::WeightRatio { smallest, largest });
    }
    Ok(())
}
