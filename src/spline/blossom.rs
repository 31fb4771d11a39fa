//! Blossoms (Ramshaw, *Blossoming: a connect-the-dots approach to splines*, 1987): de Boor's algorithm with another
//! argument at each level, and the triangles of points that it passes through.

use glam::{DVec3, DVec4};

use super::bspline::de_boor_step;
use super::error::check_finite;
use super::{BSpline, BezierSegment, SplineError, WeightedPoint};
use crate::limits::MAX_DEGREE;

/// One argument of a blossom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    /// A parameter. It may lie outside the span.
    Point(f64),
    /// A difference of two parameters.
    Vector(f64),
}

/// A row of de Boor's triangle in homogeneous coordinates, in which vectors need no special case.
#[derive(Clone, Copy)]
pub(super) struct DeBoorRow<'a> {
    points: [DVec4; MAX_DEGREE + 1],
    knots: &'a [f64],
    level: usize,
}

impl<'a> DeBoorRow<'a> {
    /// The control points of a span, relative to `origin`, and the `2 * degree` knots around it.
    pub(super) fn new(controls: impl Iterator<Item = WeightedPoint>, origin: DVec3, knots: &'a [f64]) -> Self {
        let mut points = [DVec4::ZERO; MAX_DEGREE + 1];
        for (point, control) in points.iter_mut().zip(controls) {
            *point = (control.position - origin).extend(1.0) * control.weight;
        }
        Self { points, knots, level: 0 }
    }

    fn degree(&self) -> usize {
        self.knots.len() / 2
    }

    /// The knot intervals that the next step divides by.
    pub(super) fn intervals(&self) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let (before, after) = self.knots.split_at(self.degree());
        before[self.level..].iter().copied().zip(after.iter().copied())
    }

    pub(super) fn step(&mut self, argument: Argument) {
        for (i, (left, right)) in self.intervals().enumerate() {
            let difference = self.points[i + 1] - self.points[i];
            self.points[i] = match argument {
                Argument::Point(parameter) if parameter == right => self.points[i + 1],
                Argument::Point(parameter) => self.points[i] + difference * ((parameter - left) / (right - left)),
                Argument::Vector(length) => difference * length / (right - left),
            };
        }
        self.level += 1;
    }

    /// The blossom with `parameter` for every argument that is still open.
    pub(super) fn finish(mut self, parameter: f64) -> DVec4 {
        while self.level < self.degree() {
            self.step(Argument::Point(parameter));
        }
        self.points[0]
    }

    fn blossom(mut self, arguments: &[Argument]) -> Result<DVec4, SplineError> {
        if arguments.len() != self.degree() {
            return Err(SplineError::ArgumentCount { degree: self.degree(), found: arguments.len() });
        }
        for &argument in arguments {
            let (Argument::Point(value) | Argument::Vector(value)) = argument;
            check_finite("an argument of the blossom", value)?;
            self.step(argument);
        }
        if self.points[0].is_finite() { Ok(self.points[0]) } else { Err(SplineError::Overflow) }
    }
}

impl BSpline {
    /// The blossom of one of the [`spans`](super::KnotVector::spans), with `degree` arguments.
    ///
    /// The value is homogeneous: the position times the weight, then the weight. Without weights, its first three
    /// coordinates are the result, and the fourth is 1 for a point and 0 for a vector.
    ///
    /// ```
    /// use loftline::{glam::dvec3, spline::{Argument::{Point, Vector}, BSpline}};
    ///
    /// let curve = BSpline::bezier(vec![dvec3(0.0, 0.0, 0.0), dvec3(1.0, 2.0, 0.0), dvec3(4.0, 0.0, 0.0)])?;
    /// let span = curve.knots().span_at(0.5)?;
    /// assert_eq!(curve.blossom(span, &[Point(0.0), Point(1.0)])?.truncate(), curve.points()[1]);
    /// assert_eq!(2.0 * curve.blossom(span, &[Point(0.5), Vector(1.0)])?.truncate(), curve.derivative(0.5, 1)?);
    /// # Ok::<(), loftline::spline::SplineError>(())
    /// ```
    pub fn blossom(&self, span: usize, arguments: &[Argument]) -> Result<DVec4, SplineError> {
        self.check_span(span)?;
        DeBoorRow::new(self.span_controls(span), DVec3::ZERO, self.knots().around(span)).blossom(arguments)
    }

    /// The osculant of a span: its blossom with the `fixed` arguments, fewer than the degree, and all the others equal.
    /// It is a Bézier curve of that much lower degree, over the span.
    pub fn osculant(&self, span: usize, fixed: &[f64]) -> Result<Self, SplineError> {
        self.check_span(span)?;
        if fixed.len() >= self.degree() {
            return Err(SplineError::ArgumentCount { degree: self.degree(), found: fixed.len() + 1 });
        }
        let (degree, ends) = (self.degree() - fixed.len(), &self.knots().values()[span..=span + 1]);
        let knots: Vec<f64> = (0..2 * degree).map(|i| ends[i / degree]).collect();
        let blossom = |free: &[f64]| {
            self.blossom(span, &fixed.iter().chain(free).map(|&value| Argument::Point(value)).collect::<Vec<_>>())
        };
        let controls = knots.windows(degree).map(blossom).collect::<Result<Vec<_>, _>>()?;
        let curve = Self::new(degree, controls.iter().map(|control| control.truncate() / control.w).collect(), knots);
        match self.weights() {
            Some(_) => curve?.with_weights(controls.iter().map(|control| control.w).collect()),
            None => curve,
        }
    }

    /// Every row of de Boor's algorithm at `parameter`: first the span's control points, last the point on the curve.
    pub fn de_boor_triangle(&self, parameter: f64) -> Result<Vec<Vec<WeightedPoint>>, SplineError> {
        let span = self.knots().span_at(parameter)?;
        Ok(triangle(self.span_controls(span).collect(), self.knots().around(span), parameter))
    }

    pub(super) fn span_controls(&self, span: usize) -> impl Iterator<Item = WeightedPoint> + Clone {
        (span - self.degree()..=span).map(|index| self.control(index))
    }

    fn check_span(&self, span: usize) -> Result<(), SplineError> {
        let knots = self.knots().values();
        let valid = (self.degree()..self.points().len()).contains(&span) && knots[span] < knots[span + 1];
        if valid { Ok(()) } else { Err(SplineError::Span { span }) }
    }
}

impl BezierSegment<'_> {
    /// The blossom with `degree` arguments on the scale of t, as homogeneous as [`BSpline::blossom`].
    pub fn blossom(self, arguments: &[Argument]) -> Result<DVec4, SplineError> {
        DeBoorRow::new(self.controls().iter().copied(), DVec3::ZERO, &self.unit_knots()).blossom(arguments)
    }

    /// Every row of de Casteljau's algorithm at `t`: first the control points, last the point on the curve.
    #[must_use]
    pub fn de_casteljau_triangle(self, t: f64) -> Vec<Vec<WeightedPoint>> {
        triangle(self.controls().to_vec(), &self.unit_knots(), t)
    }

    fn unit_knots(self) -> Vec<f64> {
        (0..2 * self.degree()).map(|i| (i / self.degree()) as f64).collect()
    }
}

fn triangle(mut row: Vec<WeightedPoint>, knots: &[f64], parameter: f64) -> Vec<Vec<WeightedPoint>> {
    let (degree, mut rows) = (row.len() - 1, vec![row.clone()]);
    for level in 0..degree {
        de_boor_step(&mut row, knots, level, parameter);
        rows.push(row[..degree - level].to_vec());
    }
    rows
}
