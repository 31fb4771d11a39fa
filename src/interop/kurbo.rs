//! Paths of kurbo, in and out.
//!
//! A path holds lines, quadratics and cubics, so it comes in exactly, and curves of those degrees go out exactly. Any
//! other segment is halved until each piece is within the tolerance of a cubic.

use glam::DVec3;
use kurbo::{BezPath, PathEl, Point};

use crate::spline::{BSpline, SplineError, WeightedPoint, binomials, check_positive};

/// The share of a segment's largest coordinate that is set aside for rounding. A halving moves a control point by at
/// most one rounding for each of 25 degrees, and the steepest weights take some 60 halvings: 1,500 times 2⁻⁵², or 3e-13.
const ROUNDING_SHARE: f64 = 1e-12;

/// Below this, numbers start to lose digits whatever their size.
const LEAST_ROUNDING: f64 = 1e-300;

impl BSpline {
    /// One curve in the plane z = 0 for each subpath that has a segment, exactly.
    ///
    /// A curve has the highest degree among its segments, and segment i runs from parameter i to i + 1. Closing a
    /// subpath adds a line back to its start, unless it is there already.
    ///
    /// ```
    /// use loftline::{kurbo::BezPath, spline::BSpline};
    ///
    /// let path = BezPath::from_svg("M0,0 Q1,2 2,0 Z M5,5 L6,6")?;
    /// let curves = BSpline::from_bez_path(&path)?;
    /// assert!(curves[0].is_closed() && curves[1].degree() == 1);
    /// assert_eq!(curves[0].eval(0.5)?.y, 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_bez_path(path: impl IntoIterator<Item = PathEl>) -> Result<Vec<Self>, SplineError> {
        let (mut curves, mut segments) = (Vec::new(), Vec::new());
        // Where the subpath started and where it has got to.
        let mut pen: Option<(Point, Point)> = None;
        for element in path {
            // As in kurbo, a path that does not begin with a move begins where its first element ends.
            let Some((start, from)) = pen.or(element.end_point().map(|point| (point, point))) else { continue };
            let controls: &[Point] = match element {
                PathEl::LineTo(to) => &[from, to],
                PathEl::QuadTo(control, to) => &[from, control, to],
                PathEl::CurveTo(first, second, to) => &[from, first, second, to],
                PathEl::ClosePath if from != start => &[from, start],
                PathEl::ClosePath | PathEl::MoveTo(_) => &[],
            };
            if !controls.is_empty() {
                segments.push(Self::bezier(controls.iter().map(|point| DVec3::new(point.x, point.y, 0.0)).collect())?);
            }
            if matches!(element, PathEl::MoveTo(_) | PathEl::ClosePath) {
                curves.extend(chain(std::mem::take(&mut segments))?);
            }
            pen = Some(match element {
                PathEl::MoveTo(to) => (to, to),
                _ => (start, element.end_point().unwrap_or(start)),
            });
        }
        curves.extend(chain(segments)?);
        Ok(curves)
    }

    /// The curve as seen from above, without its z. It has a subpath for each stretch between jumps, and is closed if
    /// the curve is closed and has no jump.
    ///
    /// Segments of degree 3 or less without weights are kept exactly. The others become cubics, and the `tolerance` is
    /// a promise: no point of the path is further than that from the curve, nor any point of the curve from the path.
    /// One that is too fine for the curve's coordinates in `f64` is an error.
    pub fn to_bez_path(&self, tolerance: f64) -> Result<BezPath, SplineError> {
        check_positive("tolerance", tolerance)?;
        let (mut path, mut pen, mut subpaths) = (BezPath::new(), None, 0);
        for segment in self.bezier_segments().iter() {
            let flat = |control: &WeightedPoint| WeightedPoint::new(control.position.with_z(0.0), control.weight);
            let controls: Vec<_> = segment.controls().iter().map(flat).collect();
            if pen.replace(segment.end()) != Some(segment.start()) {
                path.move_to(point(segment.start()));
                subpaths += 1;
            }
            match controls[..] {
                // Weights change a line's speed, but not its shape.
                [_, to] => path.line_to(point(to.position)),
                [_, control, to] if !segment.is_rational() => path.quad_to(point(control.position), point(to.position)),
                [_, first, second, to] if !segment.is_rational() => {
                    path.curve_to(point(first.position), point(second.position), point(to.position));
                }
                _ => approximate(controls, tolerance, &mut path)?,
            }
        }
        if subpaths == 1 && self.is_closed() {
            path.close_path();
        }
        Ok(path)
    }
}

fn point(position: DVec3) -> Point {
    Point::new(position.x, position.y)
}

/// One curve of Bézier segments that each start where the last ends, or `None` if there are none.
fn chain(segments: Vec<BSpline>) -> Result<Option<BSpline>, SplineError> {
    let Some(degree) = segments.iter().map(BSpline::degree).max() else { return Ok(None) };
    let mut points = vec![segments[0].points()[0]];
    for segment in segments {
        points.extend(&segment.raise_degree(degree - segment.degree())?.points()[1..]);
    }
    BSpline::bezier_chain(degree, points).map(Some)
}

/// Adds cubics within `tolerance` of a Bézier segment. Each halving divides the distance by about 16.
fn approximate(controls: Vec<WeightedPoint>, tolerance: f64, path: &mut BezPath) -> Result<(), SplineError> {
    let magnitude = controls.iter().map(|control| control.position.abs().max_element()).fold(0.0, f64::max);
    let rounding = (ROUNDING_SHARE * magnitude).max(LEAST_ROUNDING);
    if tolerance < 2.0 * rounding {
        let expected = "at least 2e-12 times the curve's largest coordinate";
        return Err(SplineError::Value { name: "tolerance", value: tolerance, expected });
    }
    let mut pieces = vec![controls];
    while let Some(piece) = pieces.pop() {
        let cubic = hermite_cubic(&piece);
        if distance_bound(&piece, &cubic) <= tolerance - rounding {
            path.curve_to(point(cubic[1]), point(cubic[2]), point(cubic[3]));
        } else {
            let [first, second] = halves(piece);
            pieces.extend([second, first]);
        }
    }
    Ok(())
}

/// The control points of the cubic with the same ends, and the same velocities there.
fn hermite_cubic(controls: &[WeightedPoint]) -> [DVec3; 4] {
    let degree = controls.len() - 1;
    let handle = |end: WeightedPoint, next: WeightedPoint| {
        end.position + (next.position - end.position) * (degree as f64 / 3.0 * (next.weight / end.weight))
    };
    let (start, end) = (controls[0], controls[degree]);
    [start.position, handle(start, controls[1]), handle(end, controls[degree - 1]), end.position]
}

/// A bound on the distance between a rational Bézier curve and a cubic, at any one parameter.
///
/// With control points Pᵢ, weights wᵢ and degree n, and the cubic's control points Cⱼ, their difference is itself a
/// rational Bézier curve, of degree n + 3. Its control point k is the mean of Pᵢ - Cⱼ over all i + j = k, weighted by
/// wᵢ C(n, i) C(3, j). It lies in the convex hull of those, so the longest of them is a bound.
fn distance_bound(controls: &[WeightedPoint], cubic: &[DVec3; 4]) -> f64 {
    let mut sums = vec![(DVec3::ZERO, 0.0); controls.len() + 3];
    for (i, (control, outer)) in controls.iter().zip(binomials(controls.len() - 1)).enumerate() {
        for (j, (&other, inner)) in cubic.iter().zip(binomials(3)).enumerate() {
            let share = control.weight / controls[0].weight * outer * inner;
            sums[i + j].0 += (control.position - other) * share;
            sums[i + j].1 += share;
        }
    }
    sums.into_iter().map(|(sum, total)| sum.x.hypot(sum.y) / total).fold(0.0, f64::max)
}

/// The two halves of a Bézier segment, by de Casteljau's algorithm.
fn halves(mut controls: Vec<WeightedPoint>) -> [Vec<WeightedPoint>; 2] {
    let mut first = vec![controls[0]];
    for length in (1..controls.len()).rev() {
        (0..length).for_each(|i| controls[i] = controls[i].lerp(controls[i + 1], 0.5));
        first.push(controls[0]);
    }
    [first, controls]
}
