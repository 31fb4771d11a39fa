//! Recognising lines and circles among B-splines, the area that one encloses, and what a section leaves of one.

use loftline::glam::{DVec3, DVec4};
use loftline::spline::BSpline;

/// How far a curve may stray from a line, a circle or a plane and still be one, as a share of its size. Files round
/// their numbers to about this.
const EXACT: f64 = 1e-6;

/// How far it may stray and be nearly a circle. The usual four cubics are off by 2.7e-4 of the radius.
const NEAR: f64 = 1e-3;

/// How many places of each span are compared with a circle or a plane.
const SAMPLES: u32 = 12;

/// How often the step between two of those places is halved to find where a plane is crossed.
const HALVINGS: u32 = 24;

/// Gauss-Legendre's rule of three points on [0, 1], and how many times it is used on a curved span.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
const PANELS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    pub center: DVec3,
    pub radius: f64,
    pub is_exact: bool,
}

pub fn is_line(spline: &BSpline) -> bool {
    let (first, last) = (spline.points()[0], spline.points()[spline.points().len() - 1]);
    let on_line = |point: &DVec3| (point - first).cross(last - first).length() <= EXACT * first.distance_squared(last);
    first != last && spline.points().iter().all(on_line)
}

/// The circle that the curve is, or is an arc of.
pub fn circle_of(spline: &BSpline) -> Option<Circle> {
    if spline.degree() < 2 || is_line(spline) {
        return None;
    }
    let [start, end] = spline.domain();
    let shares = if spline.is_closed() { [0.0, 0.25, 0.5] } else { [0.0, 0.5, 1.0] };
    let [a, b, c] = shares.map(|share| spline.eval((start + (end - start) * share).min(end)).ok());
    let (origin, u, v) = (a?, b? - a?, c? - a?);
    let normal = u.cross(v);
    let center =
        origin + (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared());
    let (radius, normal) = (center.distance(origin), normal.try_normalize()?);
    // Any short curve is near some large circle, so the error is measured against the smaller of the two.
    let (size, mut error) = (radius.min(u.length().max(v.length())), 0.0_f64);
    for segment in spline.bezier_segments().iter() {
        for offset in (0..=SAMPLES).map(|i| segment.eval(f64::from(i) / f64::from(SAMPLES)) - center) {
            error = error.max((offset.length() - radius).abs()).max(offset.dot(normal).abs());
        }
        if error > NEAR * size {
            return None;
        }
    }
    radius.is_normal().then_some(Circle { center, radius, is_exact: error <= EXACT * size })
}

/// The area within a closed, flat curve, as half the integral of p × dp. Loops that wind the other way count against it.
pub fn area_of(spline: &BSpline) -> Option<f64> {
    let (origin, knots) = (spline.points()[0], spline.knots());
    let (panels, mut sum) = (if spline.degree() == 1 && !spline.is_rational() { 1 } else { PANELS }, DVec3::ZERO);
    for span in knots.spans().filter(|_| spline.is_closed()) {
        let (start, step) =
            (knots.values()[span], (knots.values()[span + 1] - knots.values()[span]) / f64::from(panels));
        for (place, weight) in (0..panels).flat_map(|panel| GAUSS.map(|(at, weight)| (f64::from(panel) + at, weight))) {
            let at = start + step * place;
            sum += (spline.eval(at).ok()? - origin).cross(spline.derivative(at, 1).ok()?) * weight * step;
        }
    }
    let (normal, size) = (sum.try_normalize()?, spline.bounds().size().length());
    spline.points().iter().all(|point| (point - origin).dot(normal).abs() <= EXACT * size).then(|| sum.length() / 2.0)
}

/// The pieces of a curve that lie in `plane` or on its positive side. They are good for drawing only, since a dip through
/// the plane between two samples is missed.
pub fn kept_by(spline: &BSpline, plane: DVec4) -> Vec<BSpline> {
    let slack = EXACT * spline.points().iter().map(|point| point.distance(spline.points()[0])).fold(0.0, f64::max);
    let is_kept = |point: DVec3| plane.dot(point.extend(1.0)) >= -slack;
    // A curve lies within the convex hull of its control points.
    match spline.points().iter().filter(|&&point| is_kept(point)).count() {
        0 => return Vec::new(),
        count if count == spline.points().len() => return vec![spline.clone()],
        _ => {}
    }
    let is_kept_at = |at: f64| spline.eval(at).is_ok_and(is_kept);
    let ([start, end], knots) = (spline.domain(), spline.knots().values());
    let in_span = |span: usize| {
        (0..SAMPLES).map(move |i| knots[span] + (knots[span + 1] - knots[span]) * f64::from(i) / f64::from(SAMPLES))
    };
    let samples = Vec::from_iter(spline.knots().spans().flat_map(in_span).chain([end]).map(|at| (at, is_kept_at(at))));
    let crossings = samples.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(|pair| {
        let halve = |[low, high]: [f64; 2], _| {
            let middle = low.midpoint(high);
            if is_kept_at(middle) == pair[0].1 { [middle, high] } else { [low, middle] }
        };
        (0..HALVINGS).fold([pair[0].0, pair[1].0], halve)[0]
    });
    let cuts = Vec::from_iter([start].into_iter().chain(crossings).chain([end]));
    let kept = cuts.windows(2).skip(usize::from(!samples[0].1)).step_by(2);
    kept.filter_map(|ends| spline.trimmed(ends[0], ends[1]).ok()).collect()
}

#[test]
fn a_plane_leaves_the_arcs_of_a_circle_that_are_on_its_side() {
    let circle = BSpline::circle(DVec3::ZERO, 2.0).unwrap();
    let thirds = |plane: [f64; 4]| {
        let lengths = kept_by(&circle, plane.into()).into_iter().map(|arc| arc.length(0.0));
        Vec::from_iter(lengths.map(|length| (length / (2.0 * std::f64::consts::TAU) * 3e4).round() / 1e4))
    };
    assert_eq!(thirds([1.0, 0.0, 0.0, -1.0]), [0.5, 0.5]);
    assert_eq!(thirds([-1.0, 0.0, 0.0, 1.0]), [2.0]);
    assert_eq!(thirds([0.0, 0.0, 1.0, 0.0]), [3.0]);
    assert!(thirds([0.0, 1.0, 0.0, -3.0]).is_empty());
}
