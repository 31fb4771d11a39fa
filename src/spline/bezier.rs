//! Piecewise Bézier form by knot insertion (Boehm, *Inserting new knots into B-spline curves*, 1980).

use glam::DVec3;

use super::point::magnitude;
use super::{BSpline, WeightedPoint};
use crate::limits::MAX_DEGREE;

/// Ends that are farther apart than this share of the largest coordinate need no closer look.
const PLAINLY_OPEN: f64 = 1e-6;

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
        self.bezier_segments_reusing(None)
    }

    /// The same, in the memory of `old`.
    pub(crate) fn bezier_segments_reusing(&self, old: Option<BezierSegments>) -> BezierSegments {
        let degree = self.degree();
        let most_spans = self.points().len() - degree;
        let (mut controls, mut breaks) = old.map(|old| (old.controls, old.breaks)).unwrap_or_default();
        controls.clear();
        breaks.clear();
        controls.reserve_exact(most_spans * (degree + 1));
        breaks.reserve_exact(most_spans + 1);
        let mut joint = DVec3::ZERO;
        self.for_each_bezier(
            #[inline(always)]
            |start, local, connected| {
                let first = WeightedPoint::new(if connected { joint } else { local[0].position }, local[0].weight);
                match *local {
                    [_, b] => controls.extend([first, b]),
                    [_, b, c] => controls.extend([first, b, c]),
                    [_, b, c, d] => controls.extend([first, b, c, d]),
                    _ => controls.extend(std::iter::once(first).chain(local[1..].iter().copied())),
                }
                joint = local[local.len() - 1].position;
                breaks.push(start);
            },
        );
        breaks.push(self.domain()[1]);

        let last = controls.len() - 1;
        let gap = (controls[last].position - controls[0].position).abs().element_sum();
        if gap > 0.0 && (self.is_periodic() || gap <= PLAINLY_OPEN * magnitude(self.points())) && self.is_closed() {
            controls[last].position = controls[0].position;
        }
        BezierSegments { degree, controls, breaks }
    }

    /// Calls `visit` for each span with its first knot, its Bézier points, and whether the knots connect it to the span
    /// before.
    #[inline(always)]
    pub(super) fn for_each_bezier(&self, visit: impl FnMut(f64, &[WeightedPoint], bool)) {
        // With a constant degree and constant weights, the loops unroll and the weights drop out.
        let (points, any) = (self.points(), |index| self.control(index));
        let plain = |index: usize| WeightedPoint::new(points[index], 1.0);
        match (self.degree(), self.weights()) {
            (1, None) => self.for_each_span(&mut [WeightedPoint::default(); 2], plain, visit),
            (2, None) => self.for_each_span(&mut [WeightedPoint::default(); 3], plain, visit),
            (2, Some(_)) => self.for_each_span(&mut [WeightedPoint::default(); 3], any, visit),
            (3, None) => self.for_each_cubic(plain, visit),
            (3, Some(_)) => self.for_each_cubic(any, visit),
            (degree, _) => self.for_each_span(&mut [WeightedPoint::default(); MAX_DEGREE + 1][..=degree], any, visit),
        }
    }

    /// `local` has room for one span's points.
    #[inline(always)]
    fn for_each_span(
        &self,
        local: &mut [WeightedPoint],
        control: impl Fn(usize) -> WeightedPoint,
        mut visit: impl FnMut(f64, &[WeightedPoint], bool),
    ) {
        let (degree, mut previous_span) = (local.len() - 1, None);
        for span in self.knots().spans() {
            let knots = &self.knots().around(span)[..2 * degree];
            let connected = previous_span.replace(span).is_some_and(|previous| span - previous <= degree);
            for (i, point) in local.iter_mut().enumerate() {
                *point = control(span - degree + i);
            }
            saturate_span(degree, local, knots);
            visit(knots[degree - 1], local, connected);
        }
    }

    /// The common case, unrolled. After a simple knot, the span before has already made the first two Bézier points.
    #[inline(always)]
    fn for_each_cubic(
        &self,
        control: impl Fn(usize) -> WeightedPoint,
        mut visit: impl FnMut(f64, &[WeightedPoint], bool),
    ) {
        let (mut first, mut second, mut previous_span) = (control(0), control(1), None);
        for span in self.knots().spans() {
            let knots = &self.knots().around(span)[..6];
            let multiplicity = previous_span.replace(span).map(|previous| span - previous);
            let mut local = [first, second, control(span - 1), control(span)];
            if multiplicity != Some(1) {
                (local[0], local[1]) = (control(span - 3), control(span - 2));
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
