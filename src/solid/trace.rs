//! A curve that is known only point by point, such as one drawn in a surface's parameters, as a cubic spline.
//!
//! Such a curve is in general no spline of a useful degree. It is interpolated by Hermite cubics, which are halved
//! until they agree with it far more closely than any mesh will.

use glam::DVec3;

use crate::spline::{BSpline, SplineError, diagonal};

/// What tracing costs a reader for each control point that it makes, in control points that are only copied.
pub(crate) const TRACING_COST: usize = 16;

/// How closely the spline follows, as a share of the curve's size.
const ACCURACY: f64 = 2e-7;

/// How often a span is halved at most. Only a corner takes that many.
const MOST_HALVINGS: i32 = 22;

/// No span is halved once a curve has this many, so that noise cannot take for ever.
const MOST_SPANS: usize = 4096;

/// Velocities are differences over this share of a span.
const STEP: f64 = 1e-4;

/// The spline through `point_at` between each two of the rising `breaks`, with the same parameter. Corners belong at
/// breaks.
pub(crate) fn trace(breaks: &[f64], point_at: impl Fn(f64) -> DVec3) -> Result<BSpline, SplineError> {
    let (Some(&first), Some(&last)) = (breaks.first(), breaks.last()) else { return Err(SplineError::NoPieces) };
    let size = diagonal((0..=8).map(|step| point_at(first + (last - first) * f64::from(step) / 8.0)));
    let near = ACCURACY * size + 1e3 * f64::EPSILON * point_at(first).length();
    let (mut points, mut knots) = (vec![point_at(first)], vec![first; 4]);
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|span| (span[0], span[1], 0)).collect();
    while let Some((from, to, halvings)) = pending.pop() {
        let at = |share: f64| point_at(from * (1.0 - share) + to * share);
        // Differences of the second order from inside the span. Its end may be a corner, or a pole whose normal is rough.
        let leg = |end: f64, way: f64| {
            let [first, second, third] = [1.0, 2.0, 3.0].map(|steps| at(end + way * steps * STEP));
            (5.0 * (second - first) - 3.0 * (third - second)) / (6.0 * STEP)
        };
        let (start, end) = (points[points.len() - 1], at(1.0));
        let cubic = [start, start + leg(0.0, 1.0), end + leg(1.0, -1.0), end];
        let misses = [0.23, 0.5, 0.81].into_iter().any(|t: f64| {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            cubic.iter().zip(weights).map(|(point, weight)| *point * weight).sum::<DVec3>().distance(at(t)) > near
        });
        if misses && halvings < MOST_HALVINGS && points.len() / 3 < MOST_SPANS + breaks.len() {
            pending.extend([(from.midpoint(to), to, halvings + 1), (from, from.midpoint(to), halvings + 1)]);
        } else {
            points.extend(&cubic[1..]);
            knots.extend([to; 3]);
        }
    }
    knots.push(last);
    // Where two cubics meet smoothly their common point follows from its neighbours, and without it the knots say so.
    let is_smooth = |index: usize| {
        let [before, here, after] = [index, index + 1, index + 4].map(|knot| knots[knot]);
        points[index - 1].lerp(points[index + 1], (here - before) / (after - before)).distance(points[index]) <= near
    };
    let is_kept =
        |index: usize| !(index.is_multiple_of(3) && (1..points.len() - 1).contains(&index) && is_smooth(index));
    let kept_knots = (0..knots.len()).filter(|&index| index == 0 || is_kept(index - 1)).map(|index| knots[index]);
    BSpline::new(
        3,
        (0..points.len()).filter(|&index| is_kept(index)).map(|index| points[index]).collect(),
        kept_knots.collect(),
    )
}

/// The curve in space that `drawn`, whose x and y are a surface's parameters, stands for.
pub(crate) fn trace_on(drawn: &BSpline, surface: impl Fn([f64; 2]) -> DVec3) -> Result<BSpline, SplineError> {
    let [start, end] = drawn.domain();
    let corners =
        drawn.knots().distinct().filter(|&(knot, count)| count >= drawn.degree() && start < knot && knot < end);
    let breaks: Vec<f64> = [start].into_iter().chain(corners.map(|corner| corner.0)).chain([end]).collect();
    trace(&breaks, |at| drawn.eval(at.clamp(start, end)).map_or(DVec3::NAN, |place| surface([place.x, place.y])))
}

/// A surface's point, `offset` along its normal, at the nearest parameters that it has.
pub(crate) fn point_on(surface: &crate::surface::BSplineSurface, at: [f64; 2], offset: f64) -> DVec3 {
    let [u, v] = [0, 1].map(|axis| at[axis].clamp(surface.domain()[axis][0], surface.domain()[axis][1]));
    let normal = if offset == 0.0 { DVec3::ZERO } else { surface.normal(u, v).unwrap_or_default() };
    surface.eval(u, v).unwrap_or(DVec3::NAN) + normal * offset
}
