//! Piecewise Bézier form by knot insertion (Boehm, *Inserting new knots into B-spline curves*, 1980).

use glam::DVec3;

use super::{BSpline, WeightedPoint};
use crate::limits::MAX_DEGREE;

/// A B-spline as one Bézier segment for each non-empty span.
///
/// Segments that meet share their end point bit for bit, and so do the two ends of a closed curve.
#[derive(Clone, Debug, PartialEq)]
pub struct BezierSegments {
    degree: usize,
    controls: Vec<WeightedPoint>,
    breaks: Vec<f64>,
}

/// One span of a curve in Bézier form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BezierSegment<'a> {
    controls: &'a [WeightedPoint],
    domain: [f64; 2],
}

impl BSpline {
    /// The same curve as Bézier segments, in time linear in the number of spans.
    #[must_use]
    pub fn bezier_segments(&self) -> BezierSegments {
        let degree = self.degree();
        let most_spans = self.points().len() - degree;
        let mut controls: Vec<WeightedPoint> = Vec::with_capacity(most_spans * (degree + 1));
        let mut breaks = Vec::with_capacity(most_spans + 1);
        let mut joint = DVec3::ZERO;
        self.for_each_bezier(|start, local, connected| {
            let first = WeightedPoint::new(if connected { joint } else { local[0].position }, local[0].weight);
            if let [_, b, c, d] = *local {
                controls.extend([first, b, c, d]);
            } else {
                controls.push(first);
                controls.extend_from_slice(&local[1..]);
            }
            joint = local[local.len() - 1].position;
            breaks.push(start);
        });
        breaks.push(self.domain()[1]);

        if self.is_closed() {
            let last = controls.len() - 1;
            controls[last].position = controls[0].position;
        }
        BezierSegments { degree, controls, breaks }
    }

    /// Calls `visit` for each span with its first knot, its Bézier points, and whether the knots connect it to the span
    /// before.
    #[inline]
    pub(super) fn for_each_bezier(&self, mut visit: impl FnMut(f64, &[WeightedPoint], bool)) {
        let degree = self.degree();
        if degree == 3 {
            return self.for_each_cubic(visit);
        }
        let (mut row, mut previous_span) = ([WeightedPoint::default(); MAX_DEGREE + 1], None);
        for span in self.knots().spans() {
            let knots = self.knots().around(span);
            let connected = previous_span.replace(span).is_some_and(|previous| span - previous <= degree);
            let local = &mut row[..=degree];
            for (i, point) in local.iter_mut().enumerate() {
                *point = self.control(span - degree + i);
            }
            saturate_span(degree, local, knots);
            visit(knots[degree - 1], local, connected);
        }
    }

    /// The common case, unrolled. After a simple knot, the span before has already made the first two Bézier points.
    #[inline]
    fn for_each_cubic(&self, mut visit: impl FnMut(f64, &[WeightedPoint], bool)) {
        let (mut first, mut second, mut previous_span) = (self.control(0), self.control(1), None);
        for span in self.knots().spans() {
            let knots = &self.knots().around(span)[..6];
            let multiplicity = previous_span.replace(span).map(|previous| span - previous);
            let mut local = [first, second, self.control(span - 1), self.control(span)];
            if multiplicity != Some(1) {
                (local[0], local[1]) = (self.control(span - 3), self.control(span - 2));
                saturate_start(3, &mut local, knots);
            }
            second = local[2].lerp(local[3], (knots[3] - knots[2]) / (knots[5] - knots[2]));
            saturate_end(3, &mut local, knots);
            first = local[3];
            visit(knots[2], &local, multiplicity.is_some_and(|multiplicity| multiplicity <= 3));
        }
    }
}

/// Raises both knots of one span to multiplicity `degree`, which turns its de Boor points into Bézier points.
///
/// Point i starts as the blossom of `knots[i..i + degree]`.
#[inline(always)]
pub(crate) fn saturate_span(degree: usize, points: &mut [WeightedPoint], knots: &[f64]) {
    saturate_start(degree, points, knots);
    saturate_end(degree, points, knots);
}

/// Replaces every blossom argument left of the span by its start.
#[inline(always)]
fn saturate_start(degree: usize, points: &mut [WeightedPoint], knots: &[f64]) {
    let start = knots[degree - 1];
    for level in 1..degree {
        for i in 0..degree - level {
            let left = knots[i + level - 1];
            points[i] = points[i].lerp(points[i + 1], (start - left) / (knots[i + degree] - left));
        }
    }
}

/// Then replaces every argument right of the span by its end.
#[inline(always)]
fn saturate_end(degree: usize, points: &mut [WeightedPoint], knots: &[f64]) {
    let (start, end) = (knots[degree - 1], knots[degree]);
    for level in 1..degree {
        for i in (level + 1..=degree).rev() {
            points[i] = points[i - 1].lerp(points[i], (end - start) / (knots[degree + i - level] - start));
        }
    }
}

impl BezierSegments {
    /// The degree of every segment.
    #[must_use]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The first and last parameter.
    #[must_use]
    pub fn domain(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.breaks.len() - 1]]
    }

    /// The segments in order. There is at least one.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = BezierSegment<'_>> + DoubleEndedIterator + Clone {
        self.range(0..self.breaks.len() - 1)
    }

    /// The segments with the indices in `range`, which must all exist.
    #[inline]
    pub(crate) fn range(
        &self,
        range: std::ops::Range<usize>,
    ) -> impl ExactSizeIterator<Item = BezierSegment<'_>> + DoubleEndedIterator + Clone {
        let count = self.degree + 1;
        range.map(move |index| {
            BezierSegment::new(&self.controls[index * count..][..count], [self.breaks[index], self.breaks[index + 1]])
        })
    }

    /// The control points of each segment in turn.
    #[inline]
    pub(crate) fn controls(&self) -> &[WeightedPoint] {
        &self.controls
    }

    /// Segment `index`, if there is one.
    #[must_use]
    pub fn get(&self, index: usize) -> Option<BezierSegment<'_>> {
        let domain = [*self.breaks.get(index)?, *self.breaks.get(index + 1)?];
        Some(BezierSegment { controls: &self.controls[index * (self.degree + 1)..][..=self.degree], domain })
    }

    /// Whether the curve ends where it starts.
    #[must_use]
    pub fn is_closed(&self) -> bool {
        self.controls[0].position == self.controls[self.controls.len() - 1].position
    }
}

impl<'a> BezierSegment<'a> {
    /// A segment over 2 to `MAX_DEGREE + 1` control points that are known to be valid.
    pub(crate) fn new(controls: &'a [WeightedPoint], domain: [f64; 2]) -> Self {
        debug_assert!((2..=MAX_DEGREE + 1).contains(&controls.len()));
        Self { controls, domain }
    }

    /// Its degree.
    #[must_use]
    pub fn degree(self) -> usize {
        self.controls.len() - 1
    }

    /// Whether its weights differ.
    #[must_use]
    pub fn is_rational(self) -> bool {
        self.controls.iter().any(|control| control.weight != self.controls[0].weight)
    }

    /// The curve's own parameter at `t` from 0 to 1. Both ends are exact.
    #[must_use]
    pub fn parameter_at(self, t: f64) -> f64 {
        let [start, end] = self.domain;
        if t <= 0.5 { start + (end - start) * t } else { end - (end - start) * (1.0 - t) }
    }

    /// Its `degree + 1` control points.
    #[must_use]
    pub fn controls(self) -> &'a [WeightedPoint] {
        self.controls
    }

    /// The part of the curve's domain that it covers.
    #[must_use]
    pub fn domain(self) -> [f64; 2] {
        self.domain
    }

    /// Its first point.
    #[must_use]
    pub fn start(self) -> DVec3 {
        self.controls[0].position
    }

    /// Its last point.
    #[must_use]
    pub fn end(self) -> DVec3 {
        self.controls[self.controls.len() - 1].position
    }

    /// The point at `t` from 0 to 1, by de Casteljau's algorithm.
    #[must_use]
    pub fn eval(self, t: f64) -> DVec3 {
        let mut row = [WeightedPoint::default(); MAX_DEGREE + 1];
        row[..self.controls.len()].copy_from_slice(self.controls);
        for count in (1..self.controls.len()).rev() {
            for i in 0..count {
                row[i] = row[i].lerp(row[i + 1], t);
            }
        }
        row[0].position
    }
}
