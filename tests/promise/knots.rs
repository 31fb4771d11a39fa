//! Lines that pass over knots, and the knots that they may not pass.

use std::f64::consts::TAU;

use loftline::glam::{DVec3, dvec3};
use loftline::spline::BSpline;
use loftline::{FlattenOptions, Keep, flatten};

use super::economy::assert_near_fewest;
use super::on_every_backend;
use super::oracle::{assert_promise, fewest_free_lines};
use crate::curves::{Random, flat};

fn ring(count: u32) -> Vec<DVec3> {
    let turns = (0..count).map(|i| TAU * f64::from(i) / f64::from(count));
    turns.map(|turn| dvec3(50.0 * turn.cos(), 30.0 * turn.sin() + 5.0 * (3.0 * turn + 1.0).sin(), 0.0)).collect()
}

fn assert_vertices(curve: BSpline, options: FlattenOptions, expected: &[[f64; 2]]) {
    for (backend, result) in on_every_backend(&[curve], &options) {
        assert_eq!(result.unwrap()[0].points, flat(expected), "{backend}");
    }
}

#[test]
fn a_dense_spline_takes_near_the_fewest_lines() {
    for degree in [2, 3, 5] {
        let curve = BSpline::uniform_periodic(degree, ring(2000)).unwrap();
        assert_near_fewest(&[curve], FlattenOptions::new(0.02), fewest_free_lines, 1.06);
    }
}

#[test]
fn noise_within_the_tolerance_costs_no_line_however_long_the_curve() {
    let mut random = Random(1);
    let points = (0..20_000).map(|i| dvec3(f64::from(i), random.between(-0.04, 0.04), 0.0)).collect();
    let lines = assert_promise(&[BSpline::clamped(3, points).unwrap()], FlattenOptions::new(0.1));
    assert!(lines.iter().all(|&lines| lines == 1), "{lines:?}");
}

#[test]
fn a_polyline_keeps_its_corners_unless_it_may_be_simplified() {
    let (curves, options) = ([BSpline::clamped(1, ring(1000)).unwrap()], FlattenOptions::new(0.05));
    assert!(assert_promise(&curves, options).iter().all(|&lines| lines == 999));
    assert_near_fewest(&curves, options.with_keep(Keep::Ends), fewest_free_lines, 1.06);
}

#[test]
fn the_slightest_turn_of_a_polyline_is_a_corner_and_rounding_is_not() {
    let points = [[0.1, 0.3], [0.2, 0.6], [0.7, 2.1], [1.0, 3.0 + 1e-11]];
    assert_vertices(
        BSpline::clamped(1, flat(&points)).unwrap(),
        FlattenOptions::new(0.1),
        &[0, 2, 3].map(|i| points[i]),
    );
}

#[test]
fn simplifying_leaves_plain_corners_sharp() {
    let points = flat(&[[0.0, 0.0], [5.0, 0.01], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, 0.0]]);
    let square = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, 0.0]];
    assert_vertices(BSpline::clamped(1, points).unwrap(), FlattenOptions::new(0.1).with_keep(Keep::Ends), &square);
}

#[test]
fn a_corner_made_by_repeated_points_is_one_vertex_at_any_tolerance() {
    for (degree, repeats) in [(1, 2), (2, 2), (2, 3), (3, 3), (3, 5)] {
        let points = flat(&[&[[0.0, 0.0]][..], &vec![[10.0, 0.0]; repeats], &[[20.0, 0.1]]].concat());
        let curve = BSpline::clamped(degree, points).unwrap();
        assert_vertices(curve, FlattenOptions::new(5.0), &[[0.0, 0.0], [10.0, 0.0], [20.0, 0.1]]);
    }
}

#[test]
fn every_knot_can_be_kept() {
    let curves = [BSpline::clamped(3, ring(300)).unwrap()];
    for (backend, result) in on_every_backend(&curves, &FlattenOptions::new(0.5).with_keep(Keep::Knots)) {
        assert!(result.unwrap()[0].parameters.iter().copied().eq((0..=297).map(f64::from)), "{backend}");
    }
}

#[test]
fn a_hole_smaller_than_the_tolerance_stays_a_closed_contour() {
    let curves = [BSpline::circle(DVec3::ZERO, 0.3).unwrap(), BSpline::uniform_periodic(3, ring(60)).unwrap()];
    for (backend, result) in on_every_backend(&curves, &FlattenOptions::new(100.0)) {
        assert!(result.unwrap().iter().all(|run| run.is_closed() && (4..=5).contains(&run.points.len())), "{backend}");
    }
}

#[test]
fn a_curve_gets_the_same_lines_in_any_company_and_on_any_number_of_threads() {
    let mut random = Random(2);
    let mut curves: Vec<_> = (0..200)
        .map(|i| random.spline(1 + i % 5, dvec3(60.0, 60.0, (i % 3 * 30) as f64), 1.0 + (i % 2) as f64))
        .collect();
    curves.push(BSpline::clamped(3, random.walk(10_000, DVec3::splat(5.0))).unwrap());
    for keep in [Keep::Knots, Keep::Corners] {
        let options = FlattenOptions::new(0.1).with_keep(keep);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
        for run in pool.install(|| flatten(&curves, &options)).unwrap() {
            let alone = &flatten(&[&curves[run.curve]], &options).unwrap()[0];
            assert!(alone.points == run.points && alone.parameters == run.parameters, "curve {}", run.curve);
        }
    }
}
