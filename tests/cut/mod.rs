//! Arcs and jobs, read as a machine would read them and held against de Boor's algorithm.

mod arcs;
mod machine;
mod order;
mod shown;
mod solids;
mod writing;

use loftline::cut::{Job, JobOptions};
use loftline::formats::{self, ReadOptions};
use loftline::glam::{DVec2, DVec3, dvec2};
use loftline::scene::{Curve, Scene, Units};
use loftline::spline::BSpline;

const TOLERANCE: f64 = 0.02;

fn scene(curves: impl IntoIterator<Item = Curve>) -> Scene {
    let mut scene = Scene::new(curves.into_iter().collect());
    scene.units = Some(Units::Millimeters);
    scene
}

fn read(text: &str, name: &str) -> Scene {
    formats::read(text.as_bytes(), name, &ReadOptions::default().with_details(true)).unwrap().scene
}

fn space(points: &[[f64; 2]]) -> Vec<DVec3> {
    points.iter().map(|&point| DVec2::from(point).extend(0.0)).collect()
}

fn polyline(points: &[[f64; 2]]) -> Curve {
    BSpline::polyline(space(points), false).unwrap().into()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Curve {
    polyline(&[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])
}

fn circle([x, y]: [f64; 2], radius: f64) -> Curve {
    BSpline::circle(dvec2(x, y).extend(0.0), radius).unwrap().into()
}

fn on_layer(mut curve: Curve, layer: &str) -> Curve {
    curve.layer = Some(layer.to_owned());
    curve
}

/// The defaults, but where the drawing is.
fn in_place(change: impl FnOnce(&mut JobOptions)) -> JobOptions {
    let mut options = JobOptions::default();
    options.keeps_position = true;
    change(&mut options);
    options
}

fn plan(scene: &Scene) -> Job {
    Job::plan(scene, &in_place(|_| {})).unwrap()
}

/// Numbers from 0 to 1, by a linear congruence.
fn random(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Points of `spline` in order, between which it is within a five-hundredth of `tolerance` of straight.
fn sampled(spline: &BSpline, tolerance: f64) -> Vec<DVec2> {
    let at = |parameter: f64| spline.eval(parameter).unwrap().truncate();
    let knots = spline.knots().values();
    let steps =
        |span: usize| (0..16).map(move |step| knots[span] + (knots[span + 1] - knots[span]) * f64::from(step) / 16.0);
    let mut ahead: Vec<f64> = spline.knots().spans().flat_map(steps).chain([spline.domain()[1]]).rev().collect();
    let (mut last, mut points) = (spline.domain()[0], vec![at(spline.domain()[0])]);
    while let Some(&next) = ahead.last() {
        let (middle, end) = (last.midpoint(next), at(next));
        if last < middle
            && middle < next
            && at(middle).distance(end.midpoint(points[points.len() - 1])) > tolerance / 500.0
        {
            ahead.push(middle);
        } else {
            points.push(end);
            last = ahead.pop().unwrap();
        }
    }
    points
}

/// The greatest distance from some points along one set of polylines to the other set.
fn farthest(from: &[Vec<DVec2>], to: &[Vec<DVec2>]) -> f64 {
    let lines: Vec<[DVec2; 2]> = to.iter().flat_map(|path| path.array_windows().copied()).collect();
    let distance = |point: DVec2, [a, b]: [DVec2; 2]| {
        point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-300)).clamp(0.0, 1.0)))
    };
    // Runs of lines with a disc round each, most of which need no closer look.
    let runs: Vec<(f64, &[[DVec2; 2]])> = lines
        .chunks(64)
        .map(|run| (run.iter().flatten().map(|end| end.distance(run[0][0])).fold(0.0, f64::max), run))
        .collect();
    let nearest = |point: DVec2| {
        let first = runs.iter().map(|(_, run)| point.distance(run[0][0])).fold(f64::INFINITY, f64::min);
        let near = runs.iter().filter(|(radius, run)| point.distance(run[0][0]) - radius <= first);
        near.flat_map(|(_, run)| *run).map(|&line| distance(point, line)).fold(first, f64::min)
    };
    let probes = from.iter().flat_map(|path| {
        let lines = path.array_windows().step_by(path.len().div_ceil(300));
        lines.flat_map(|&[a, b]| [a, a.lerp(b, 0.5)]).chain(path.last().copied())
    });
    probes.map(nearest).fold(0.0, f64::max)
}

/// In both directions.
#[track_caller]
fn assert_within(got: &[Vec<DVec2>], drawn: &[Curve], tolerance: f64) {
    let drawn: Vec<_> = drawn.iter().map(|curve| sampled(curve.spline(), tolerance)).collect();
    let errors = [farthest(got, &drawn), farthest(&drawn, got)];
    assert!(errors.iter().all(|&error| error <= 1.004 * tolerance), "{errors:?} cut and not drawn, drawn and not cut");
}

/// Its G-code cuts `drawn` and nothing else, once, with one pierce for each.
#[track_caller]
fn assert_cuts(job: &Job, drawn: &[Curve]) {
    let cuts = machine::run(job);
    assert_within(&cuts.iter().map(|cut| cut.points.clone()).collect::<Vec<_>>(), drawn, job.tolerance);
    let length: f64 = drawn.iter().map(|curve| curve.spline().length(1e-6)).sum();
    let cut: f64 = cuts.iter().flat_map(|cut| cut.points.array_windows()).map(|[from, to]| from.distance(*to)).sum();
    assert!((cut - length).abs() < 2e-3 * length && (job.cut_length() - cut).abs() < 1e-3 * cut, "{cut} for {length}");
    assert_eq!(cuts.len(), drawn.len());
}
