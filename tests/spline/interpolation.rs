use loftline::glam::{DVec3, dvec3};
use loftline::spline::{BSpline, Ends, Spacing};
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

fn spacing() -> impl Strategy<Value = (Spacing, f64)> {
    prop::sample::select(vec![(Spacing::Uniform, 0.0), (Spacing::Centripetal, 0.5), (Spacing::Chord, 1.0)])
}

#[track_caller]
fn assert_passes(curve: &BSpline, points: &[DVec3], exponent: f64, tolerance: f64) {
    let mut parameter = 0.0;
    assert_eq!(curve.domain()[0], 0.0);
    assert_near(curve.eval(0.0).unwrap(), points[0], tolerance);
    for pair in points.windows(2) {
        parameter += pair[0].distance(pair[1]).powf(exponent);
        assert_near(curve.eval(parameter.min(curve.domain()[1])).unwrap(), pair[1], tolerance);
    }
    assert_close(curve.domain()[1], parameter, 1e-12 * parameter);
}

fn helix(count: usize) -> Vec<DVec3> {
    (0..count).map(|i| i as f64 / 50.0).map(|t| dvec3(t.cos(), t.sin(), t / 10.0)).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_degree(points in vec(point(), 2..30), degree in 1..=9_usize, (spacing, exponent) in spacing()) {
        let curve = BSpline::interpolate(&points, degree, spacing).unwrap();
        prop_assert_eq!((curve.degree(), curve.points().len()), (degree.min(points.len() - 1), points.len()));
        assert_passes(&curve, &points, exponent, 1e-8);
    }

    #[test]
    fn an_open_cubic(
        points in vec(point(), 2..12), (spacing, exponent) in spacing(),
        start in prop::option::of(point()), end in prop::option::of(point()),
    ) {
        let curve = BSpline::interpolate_cubic(&points, spacing, Ends::Open { start, end }).unwrap();
        assert_passes(&curve, &points, exponent, 1e-10);
        for (u, tangent) in curve.domain().into_iter().zip([start, end]) {
            let order = if tangent.is_some() { 1 } else { 2 };
            assert_near(curve.derivative(u, order).unwrap(), tangent.unwrap_or(DVec3::ZERO), 1e-10);
        }
    }

    #[test]
    fn a_closed_cubic(points in vec(point(), 2..12), (spacing, exponent) in spacing()) {
        let curve = BSpline::interpolate_cubic(&points, spacing, Ends::Closed).unwrap();
        prop_assert!(curve.is_periodic());
        assert_passes(&curve, &[&points[..], &points[..1]].concat(), exponent, 1e-10);
    }

    #[test]
    fn a_fit_keeps_its_tolerance_even_on_noise(points in vec(point(), 2..60), degree in 1..=5_usize, digits in -1.0..7.0) {
        let tolerance = 0.1_f64.powf(digits);
        let curve = BSpline::fit(&points, degree, tolerance).unwrap();
        assert_passes(&curve, &points, 1.0, tolerance + 1e-10);
        prop_assert_eq!([curve.points().first(), curve.points().last()], [points.first(), points.last()]);
    }
}

#[test]
fn a_polynomial_of_the_same_degree_is_reproduced() {
    let quartic = |t: f64| dvec3(t, t * t, (t - 3.0).powi(4));
    let points: Vec<DVec3> = (0..9).map(|i| quartic(i.into())).collect();
    let curve = BSpline::interpolate(&points, 4, Spacing::Uniform).unwrap();
    samples(&curve, 3).into_iter().for_each(|u| assert_near(curve.eval(u).unwrap(), quartic(u), 1e-10));
}

#[test]
fn repeated_points_count_once() {
    let (clean, repeated) = (plane([[0, 0], [4, 0], [4, 3]]), plane([[0, 0], [0, 0], [4, 0], [4, 0], [4, 3], [0, 0]]));
    let closed = |points: &[DVec3]| BSpline::interpolate_cubic(points, Spacing::Chord, Ends::Closed).unwrap();
    assert_eq!(closed(&repeated), closed(&clean));
    let open = |points: &[DVec3]| BSpline::interpolate(points, 3, Spacing::Centripetal).unwrap();
    assert_eq!(open(&repeated[..5]), open(&clean));
}

#[test]
fn a_fit_of_smooth_data_is_far_smaller_than_the_data() {
    let points = helix(2000);
    let counts = [1e-2, 1e-4].map(|tolerance| {
        let curve = BSpline::fit(&points, 3, tolerance).unwrap();
        assert_passes(&curve, &points, 1.0, tolerance);
        curve.points().len()
    });
    assert!(counts[0] < counts[1] && counts[1] < 200, "{counts:?}");
}

#[test]
fn one_outlier_adds_knots_only_near_itself() {
    let mut points = helix(2000);
    points[700].z += 0.5;
    let curve = BSpline::fit(&points, 3, 1e-2).unwrap();
    assert_passes(&curve, &points, 1.0, 1e-2);
    assert!(curve.points().len() < 200, "{}", curve.points().len());
}

#[test]
fn a_hundred_thousand_points() {
    let points = helix(100_000);
    assert_passes(&BSpline::interpolate(&points, 5, Spacing::Chord).unwrap(), &points, 1.0, 1e-9);
    assert_passes(&BSpline::natural(&points, false).unwrap(), &points, 0.0, 1e-9);
}
