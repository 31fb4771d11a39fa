use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::spline::BSpline;
use loftline::{FlattenOptions, Method};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::on_every_backend;
use super::oracle::{assert_promise, assert_promise_by_every_method};
use crate::curves::{Random, flat};

const FLAT: DVec3 = dvec3(60.0, 60.0, 0.0);
const SPACE: DVec3 = DVec3::splat(60.0);

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn holds_for_any_degree_weights_and_tolerance(
        seed: u64,
        degree in prop_oneof![3 => 1..=5usize, 1 => 6..=25usize],
        spread in prop::sample::select(vec![1.0, 4.0, 100.0, 1e4]),
        step in prop::sample::select(vec![FLAT, SPACE]),
        tolerance in -2.5..1.0f64,
        max_length in prop::option::weighted(0.3, 1.0..50.0f64),
    ) {
        let mut random = Random(seed);
        let curves = [random.spline(degree, step, spread), BSpline::bezier(random.walk(degree + 1, step)).unwrap()];
        assert_promise_by_every_method(&curves, FlattenOptions::new(10f64.powf(tolerance)).with_max_length(max_length));
    }
}

#[test]
fn holds_on_every_cubic_of_a_small_grid() {
    // Cusps, loops, repeated points, chords of no length and collinear overshoot are all among these.
    let point = |digit: usize| [(digit % 3) as f64 * 50.0, (digit / 3 % 3) as f64 * 50.0];
    let cubic = |i| BSpline::bezier(flat(&[point(i), point(i / 9), point(i / 81), point(i / 729)])).unwrap();
    let curves: Vec<_> = (0..2 * 729).map(cubic).collect();
    assert_promise_by_every_method(&curves, FlattenOptions::new(2.0));
    assert_promise(&curves, FlattenOptions::new(0.05));
}

#[test]
fn holds_far_from_the_origin_and_at_any_scale() {
    let mut random = Random(2);
    let curves = [random.spline(3, FLAT, 1.0), random.spline(2, SPACE, 10.0), random.spline(7, SPACE, 3.0)];
    let moved = |map: DAffine3| curves.each_ref().map(|curve| curve.transformed(&map).unwrap());
    assert_promise_by_every_method(
        &moved(DAffine3::from_translation(dvec3(5e8, -4e8, 3e8))),
        FlattenOptions::new(0.01),
    );
    for scale in [1e-90, 1e-25, 1e25, 1e90] {
        assert_promise_by_every_method(
            &moved(DAffine3::from_scale(DVec3::splat(scale))),
            FlattenOptions::new(0.05 * scale),
        );
    }
}

#[test]
fn holds_with_weights_at_their_limit() {
    let points = flat(&[[0.0, 0.0], [40.0, 90.0], [100.0, 70.0], [120.0, 0.0]]);
    let weighted = |weights: [f64; 4]| BSpline::bezier(points.clone()).unwrap().with_weights(weights.to_vec()).unwrap();
    let curves = [[1.0, 1e9, 1.0, 1.0], [1e9, 1.0, 1.0, 1e9], [1.0, 1e3, 1e6, 1e9], [1.0, 1e9, 1e9, 1.0]].map(weighted);
    assert_promise_by_every_method(&curves, FlattenOptions::new(0.01));
}

#[test]
fn the_maximum_length_holds_where_vertices_share_a_parameter() {
    let line = BSpline::bezier(flat(&[[0.0, 0.0], [100.0, 0.0]])).unwrap();
    let curves = [[1e12, 1.0], [1.0, 1e12]].map(|weights| line.clone().with_weights(weights.to_vec()).unwrap());
    for method in [Method::Adaptive, Method::Midpoint, Method::Uniform { steps: None }] {
        let options = FlattenOptions::new(0.01).with_max_length(Some(0.002)).with_method(method);
        for (backend, result) in on_every_backend(&curves, &options) {
            for polyline in result.unwrap() {
                let steps = polyline.points.windows(2).map(|line| line[1].x - line[0].x);
                assert!(steps.into_iter().all(|step| (0.0..=0.002).contains(&step)), "{backend}, {method:?}");
                assert!(polyline.parameters.is_sorted() && polyline.points.last() == line.points().last());
            }
        }
    }
}

#[test]
fn a_curve_whose_squares_underflow_gets_the_lines_of_a_larger_copy() {
    let mut random = Random(7);
    let curves = [random.spline(3, FLAT, 1.0), random.spline(2, SPACE, 100.0), random.spline(5, SPACE, 1.0)];
    // A power of two changes no digit.
    let scale = 0.5f64.powi(900);
    let tiny = curves.each_ref().map(|curve| curve.transformed(&DAffine3::from_scale(DVec3::splat(scale))).unwrap());
    for method in [Method::Adaptive, Method::Midpoint, Method::Uniform { steps: None }] {
        let options = |scale| FlattenOptions::new(0.05 * scale).with_max_length(Some(9.0 * scale)).with_method(method);
        let results =
            on_every_backend(&curves, &options(1.0)).into_iter().zip(on_every_backend(&tiny, &options(scale)));
        for ((backend, large), (_, small)) in results {
            for (large, small) in large.unwrap().iter().zip(small.unwrap()) {
                assert_eq!(large.parameters, small.parameters, "{backend}, {method:?}");
            }
        }
    }
}

#[test]
fn a_huge_height_costs_a_flat_curve_nothing() {
    let mut random = Random(8);
    let raise = DAffine3::from_translation(dvec3(0.0, 0.0, -3e17));
    let curves = [(2, 1.0), (3, 50.0), (6, 2.0)].map(|(degree, spread)| random.spline(degree, FLAT, spread));
    let raised = curves.each_ref().map(|curve| curve.transformed(&raise).unwrap());
    assert_promise_by_every_method(&raised, FlattenOptions::new(0.01));
    assert_eq!(assert_promise(&raised, FlattenOptions::new(0.01)), assert_promise(&curves, FlattenOptions::new(0.01)));
}

#[test]
fn a_huge_tolerance_leaves_the_maximum_length_in_force() {
    let curves = [Random(3).spline(3, FLAT, 1.0)];
    assert_promise_by_every_method(&curves, FlattenOptions::new(1e300).with_max_length(Some(2.0)));
    assert!(assert_promise(&curves, FlattenOptions::new(1e300)).iter().all(|&lines| lines == 1));
}

#[test]
fn a_jump_starts_a_new_polyline_and_a_closed_curve_ends_on_its_start() {
    let points = Random(4).walk(8, FLAT);
    let broken = BSpline::new(3, points.clone(), [[0.0; 4], [1.0; 4], [2.0; 4]].concat()).unwrap();
    let closed = BSpline::periodic(3, points[..5].to_vec(), &[0.1, 0.7, 1.0, 2.3, 2.9, 4.4]).unwrap();
    for (backend, result) in on_every_backend(&[broken, closed], &FlattenOptions::new(0.05)) {
        let polylines = result.unwrap();
        let ends: Vec<_> =
            polylines[..2].iter().flat_map(|run| [run.points[0], run.points[run.points.len() - 1]]).collect();
        assert_eq!(ends, [0, 3, 4, 7].map(|i| points[i]), "{backend}");
        assert!(polylines.len() == 3 && polylines[2].is_closed(), "{backend}");
    }
}

#[test]
fn fixed_steps_are_equal_in_each_span() {
    let spline = Random(5).spline(4, SPACE, 1000.0);
    let knots = spline.knots().values();
    for steps in [1, 7, 200] {
        let in_span = |span: usize| {
            (0..steps).map(move |i| knots[span] + (knots[span + 1] - knots[span]) * f64::from(i) / f64::from(steps))
        };
        let expected: Vec<f64> = spline.knots().spans().flat_map(in_span).chain([spline.domain()[1]]).collect();
        let options = FlattenOptions::new(1.0).with_method(Method::Uniform { steps: Some(steps) });
        for (backend, result) in on_every_backend(std::slice::from_ref(&spline), &options) {
            let points = &result.unwrap()[0].points;
            assert_eq!(points.len(), expected.len(), "{backend}");
            assert!(
                points.iter().zip(&expected).all(|(point, &u)| point.distance(spline.eval(u).unwrap()) < 1e-9),
                "{backend}"
            );
        }
    }
}

#[test]
fn a_curve_longer_than_a_task_or_a_batch_stays_one_polyline() {
    let curves = [BSpline::clamped(3, Random(6).walk(20_000, FLAT)).unwrap()];
    assert_promise(&curves, FlattenOptions::new(5.0));
}
