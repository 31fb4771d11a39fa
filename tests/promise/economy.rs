use loftline::glam::{DVec3, dvec3};
use loftline::spline::BSpline;
use loftline::{FlattenOptions, Keep};

use super::oracle::{assert_promise, fewest_free_lines, fewest_lines};
use crate::curves::{Random, flat};

/// By default, lines are held against the fewest of any polyline. With a vertex at every knot they may be `most` times
/// the fewest of such polylines.
fn assert_economy(curves: &[BSpline], tolerance: f64, most: f64) {
    let options = FlattenOptions::new(tolerance);
    assert_near_fewest(curves, options, fewest_free_lines, 1.06);
    assert_near_fewest(curves, options.with_keep(Keep::Knots), fewest_lines, most);
}

pub fn assert_near_fewest(curves: &[BSpline], options: FlattenOptions, fewest: fn(&BSpline, f64) -> usize, most: f64) {
    let fewest: usize = curves.iter().map(|curve| fewest(curve, options.tolerance)).sum();
    for lines in assert_promise(curves, options) {
        let ratio = lines as f64 / fewest as f64;
        println!("{ratio:.3} times the fewest lines, of {most} allowed");
        assert!(ratio <= most, "{lines} lines where {fewest} would do");
    }
}

#[test]
fn cubics() {
    let mut random = Random(1);
    assert_economy(&[BSpline::clamped(3, random.walk(500, dvec3(35.0, 35.0, 0.0))).unwrap()], 0.25, 1.1);
    assert_economy(&[BSpline::clamped(3, random.walk(60, DVec3::splat(400.0))).unwrap()], 0.05, 1.1);
}

#[test]
fn rational_and_higher_degrees() {
    let mut random = Random(2);
    for (degree, spread) in [(2, 4.0), (3, 4.0), (5, 4.0), (9, 1.0), (25, 4.0)] {
        assert_economy(&[(); 3].map(|()| random.spline(degree, DVec3::splat(70.0), spread)), 0.02, 1.15);
    }
}

#[test]
fn single_spans_of_high_degree() {
    let mut random = Random(3);
    for degree in [7, 12, 25] {
        assert_economy(
            &[(); 3].map(|()| BSpline::bezier(random.walk(degree + 1, DVec3::splat(70.0))).unwrap()),
            0.1,
            1.3,
        );
    }
}

#[test]
fn weights_far_apart() {
    let mut random = Random(4);
    assert_economy(&[1, 2, 2, 3, 3, 3, 5, 5].map(|degree| random.spline(degree, DVec3::splat(70.0), 1e4)), 0.02, 1.3);
}

#[test]
fn a_tolerance_finer_than_f32() {
    // A chord of angle a sags by r (1 - cos(a / 2)).
    let (radius, tolerance) = (1000.0_f64, 2e-6);
    let fewest = std::f64::consts::PI / (1.0 - tolerance / radius).acos();
    for lines in assert_promise(&[BSpline::circle(DVec3::ZERO, radius).unwrap()], FlattenOptions::new(tolerance)) {
        assert!(lines as f64 <= 1.06 * fewest, "{lines} lines where {fewest} would do");
    }
}

#[test]
fn a_straight_cubic_is_one_line_and_overshoot_takes_few() {
    let straight = BSpline::bezier(flat(&[[0.0, 0.0], [30.0, 40.0], [60.0, 80.0], [9e3, 12e3]])).unwrap();
    assert!(assert_promise(&[straight], FlattenOptions::new(1e-3)).iter().all(|&lines| lines == 1));
    let overshoot = BSpline::bezier(flat(&[[0.0, 0.0], [400.0, 0.0], [-300.0, 0.0], [100.0, 0.0]])).unwrap();
    for (tolerance, keep) in [(0.02, Keep::Corners), (1e-3, Keep::Knots), (1e-6, Keep::Corners)] {
        let lines = assert_promise(std::slice::from_ref(&overshoot), FlattenOptions::new(tolerance).with_keep(keep));
        assert!(lines.iter().all(|&lines| lines == 3), "{lines:?} at {tolerance}");
    }
}

#[test]
fn a_zigzag_of_high_degree_and_uneven_weights() {
    let points = (0..13).map(|i| dvec3(4.0 * f64::from(i), if i % 2 == 0 { 100.0 } else { -100.0 }, 0.0)).collect();
    let weights = (0..13).map(|i| if i % 2 == 0 { 1.0 } else { 10.0 }).collect();
    let zigzag = BSpline::bezier(points).unwrap().with_weights(weights).unwrap();
    assert_near_fewest(&[zigzag], FlattenOptions::new(0.01), fewest_free_lines, 1.06);
}

#[test]
fn lines_come_near_their_maximum_length() {
    let curves = [Random(5).spline(3, DVec3::splat(70.0), 3.0)];
    let fewest = curves[0].length(1e-6) / 0.5;
    for lines in assert_promise(&curves, FlattenOptions::new(1.0).with_max_length(Some(0.5))) {
        assert!(lines as f64 <= 1.06 * fewest, "{lines} lines where {fewest} would do");
    }
}
