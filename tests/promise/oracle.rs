//! Measures polylines against points of the B-spline itself, with no Bézier form in between.

use loftline::glam::DVec3;
use loftline::scene::Polyline;
use loftline::spline::BSpline;
use loftline::{FlattenOptions, Keep, Method};

use super::on_every_backend;

pub fn distance_to_segment(point: DVec3, start: DVec3, end: DVec3) -> f64 {
    let (chord, offset) = (end - start, point - start);
    let along = if chord == DVec3::ZERO { 0.0 } else { (offset.dot(chord) / chord.length_squared()).clamp(0.0, 1.0) };
    offset.distance(chord * along)
}

/// How far the curve strays from a chord. Samples crowd towards the ends, where heavy weights hide the travel.
fn sag(spline: &BSpline, [from, to]: [f64; 2], start: DVec3, end: DVec3) -> f64 {
    let near_ends = [1e-9, 1e-4, 1e-3, 1e-2].into_iter().flat_map(|share| [share, 1.0 - share]);
    let shares = (1..16).map(|i| f64::from(i) / 16.0).chain(near_ends);
    shares
        .map(|share| distance_to_segment(spline.eval(from + (to - from) * share).unwrap(), start, end))
        .fold(0.0, f64::max)
}

fn assert_polyline(spline: &BSpline, polyline: &Polyline, options: &FlattenOptions, context: &str) {
    let (parameters, points) = (&polyline.parameters, &polyline.points);
    assert_eq!([parameters[0], parameters[parameters.len() - 1]], spline.domain(), "{context}");
    for (range, line) in parameters.windows(2).zip(points.windows(2)) {
        assert!(range[0] <= range[1], "{context}: the parameter falls");
        let off = spline.eval(range[1]).unwrap().distance(line[1]) / options.tolerance;
        assert!(off < 0.01, "{context}: a vertex is {off} tolerances off the curve");
        // Each span that the line covers gets samples of its own.
        let knots = spline.knots().values();
        let inner =
            knots[knots.partition_point(|&knot| knot <= range[0])..].iter().take_while(|&&knot| knot < range[1]);
        let breaks: Vec<f64> = [range[0]].into_iter().chain(inner.copied()).chain([range[1]]).collect();
        let sags = breaks.windows(2).map(|part| sag(spline, [part[0], part[1]], line[0], line[1]));
        let error = sags.fold(0.0, f64::max) / options.tolerance;
        assert!(error <= 1.0, "{context}: {error} tolerances over {range:?}");
        assert!(
            line[0].distance(line[1]) <= options.max_length.unwrap_or(f64::INFINITY),
            "{context}: a line is too long"
        );
    }
}

/// Asserts the promise for unbroken curves on every backend, and returns each backend's number of lines.
pub fn assert_promise(curves: &[BSpline], options: FlattenOptions) -> Vec<usize> {
    let check = |(backend, result): (&str, super::Flattened)| {
        let polylines = result.unwrap_or_else(|error| panic!("{backend}: {error}"));
        assert!(
            polylines.iter().map(|polyline| polyline.curve).eq(0..curves.len()),
            "{backend}: one run for each curve"
        );
        for (spline, polyline) in curves.iter().zip(&polylines) {
            assert_polyline(spline, polyline, &options, &format!("{backend}, curve {}, {options:?}", polyline.curve));
        }
        polylines.iter().map(|polyline| polyline.points.len() - 1).sum()
    };
    #[cfg(feature = "gpu")]
    super::frame::assert_promise_in_frames(curves, &options);
    on_every_backend(curves, &options).into_iter().map(check).collect()
}

pub fn assert_promise_by_every_method(curves: &[BSpline], options: FlattenOptions) {
    for keep in [Keep::Knots, Keep::Corners, Keep::Ends] {
        assert_promise(curves, options.with_keep(keep));
    }
    for method in [Method::Midpoint, Method::Uniform { steps: None }] {
        assert_promise(curves, options.with_method(method));
    }
}

/// The number of lines when each is the longest that holds the tolerance, with a vertex at every knot.
pub fn fewest_lines(spline: &BSpline, tolerance: f64) -> usize {
    let holds = |from, to| sag(spline, [from, to], spline.eval(from).unwrap(), spline.eval(to).unwrap()) <= tolerance;
    let mut lines = 0;
    for span in spline.knots().spans() {
        let (mut from, end) = (spline.knots().values()[span], spline.knots().values()[span + 1]);
        lines += 1;
        while !holds(from, end) {
            let (mut good, mut bad) = (from, end);
            for _ in 0..22 {
                let middle = f64::midpoint(good, bad);
                *(if holds(from, middle) { &mut good } else { &mut bad }) = middle;
            }
            (from, lines) = (good, lines + 1);
        }
    }
    lines
}

/// The same wherever the knots are, along dense points of the curve.
pub fn fewest_free_lines(spline: &BSpline, tolerance: f64) -> usize {
    let knots = spline.knots().values();
    let samples = (40_000 / spline.knots().spans().count()).max(20);
    let in_span = |span: usize| {
        (0..samples).map(move |i| knots[span] + (knots[span + 1] - knots[span]) * i as f64 / samples as f64)
    };
    let parameters = spline.knots().spans().flat_map(in_span).chain([spline.domain()[1]]);
    let points: Vec<DVec3> = parameters.map(|parameter| spline.eval(parameter).unwrap()).collect();
    let (mut rest, mut lines) = (&points[..], 0);
    while rest.len() > 1 {
        let holds = |end: usize| {
            end < rest.len() && rest[..end].iter().all(|&at| distance_to_segment(at, rest[0], rest[end]) <= tolerance)
        };
        let (mut good, mut bad) = (1, 2);
        while holds(bad) {
            (good, bad) = (bad, 2 * bad);
        }
        while bad - good > 1 {
            let middle = usize::midpoint(good, bad);
            *(if holds(middle) { &mut good } else { &mut bad }) = middle;
        }
        (rest, lines) = (&rest[good..], lines + 1);
    }
    lines
}
