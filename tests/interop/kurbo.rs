use loftline::glam::{DVec3, dvec3};
use loftline::kurbo::{BezPath, ParamCurve, PathEl, Point, Shape};
use loftline::spline::BSpline;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn lifted(point: Point) -> DVec3 {
    dvec3(point.x, point.y, 0.0)
}

fn steps(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| f64::from(step) / f64::from(count))
}

#[test]
fn a_path_comes_in_segment_for_segment_as_kurbo_evaluates_it() {
    let mut path = BezPath::from_svg("M9,9 M0,0 L4,0 Q5,3 2,4 C1,6 -2,3 -1,1 Z M7,7 L8,9 L7,7 Z M3,3 Z").unwrap();
    path.line_to((4.0, 5.0));
    let curves = BSpline::from_bez_path(&path).unwrap();
    let kinds: Vec<_> = curves.iter().map(|curve| (curve.degree(), curve.domain()[1], curve.is_closed())).collect();
    assert_eq!(kinds, [(3, 4.0, true), (1, 2.0, true), (1, 1.0, false)]);
    let spans = curves.iter().flat_map(|curve| (0..curve.domain()[1] as u32).map(move |span| (curve, f64::from(span))));
    assert_eq!(spans.clone().count(), path.segments().count());
    for (segment, (curve, start)) in path.segments().zip(spans) {
        assert!(steps(8).all(|t| curve.eval(start + t).unwrap().distance(lifted(segment.eval(t))) < 1e-14));
    }
}

#[test]
fn odd_paths_give_nothing_or_an_error() {
    assert_eq!(BSpline::from_bez_path([PathEl::ClosePath, PathEl::MoveTo(Point::ZERO)]), Ok(Vec::new()));
    assert!(BSpline::from_bez_path([PathEl::MoveTo(Point::ZERO), PathEl::LineTo(Point::new(f64::NAN, 0.0))]).is_err());
    let circle = BSpline::circle(DVec3::ZERO, 1.0).unwrap();
    assert!([0.0, -1.0, f64::NAN, 1e-15].iter().all(|&tolerance| circle.to_bez_path(tolerance).is_err()));
}

#[test]
fn a_path_of_one_degree_goes_there_and_back_unchanged() {
    for text in ["M0,0 L1,0.1 L0.3,7", "M0,0 Q1,2 2,0.1 Q3,3 0,0 Z", "M0.1,0 C1,2 2,0.7 3,3 C4,4 5,1 6,0.3"] {
        let path = BezPath::from_svg(text).unwrap();
        assert_eq!(BSpline::from_bez_path(&path).unwrap()[0].to_bez_path(1e-300).unwrap(), path);
    }
}

#[test]
fn a_jump_starts_a_subpath_and_a_periodic_curve_is_closed() {
    let square = vec![DVec3::ZERO, DVec3::X, DVec3::ONE, DVec3::Y];
    let broken = BSpline::new(1, square.clone(), vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).unwrap();
    assert_eq!(broken.to_bez_path(0.1).unwrap(), BezPath::from_svg("M0,0 L1,0 M1,1 L0,1").unwrap());
    let path = BSpline::periodic(3, square, &[0.0, 0.3, 1.0, 1.1, 2.7]).unwrap().to_bez_path(0.1).unwrap();
    assert!(matches!(path.elements(), [PathEl::MoveTo(_), _, _, _, _, PathEl::ClosePath]));
}

#[test]
fn a_circle_is_round_within_each_tolerance_and_takes_few_cubics() {
    let circle = BSpline::circle(dvec3(0.0, 0.0, 5.0), 100.0).unwrap();
    for (tolerance, most) in [(1.0, 8), (1e-3, 64), (1e-8, 1024)] {
        let path = circle.to_bez_path(tolerance).unwrap();
        let mut radii = path.segments().flat_map(|segment| steps(16).map(move |t| segment.eval(t).to_vec2().hypot()));
        assert!(radii.all(|radius| (radius - 100.0).abs() <= tolerance) && path.segments().count() <= most);
        assert!((path.area() - std::f64::consts::PI * 1e4).abs() <= 629.0 * tolerance);
    }
}

#[test]
fn the_steepest_weights_end_at_the_finest_tolerance() {
    let corner = BSpline::bezier(vec![DVec3::X, DVec3::ZERO, DVec3::Y]).unwrap().with_weights(vec![1e-6, 1e6, 1e-6]);
    let path = corner.unwrap().to_bez_path(2e-12).unwrap();
    // The curve is within 1e-12 of its control polygon.
    let mut points = path.segments().flat_map(|segment| steps(4).map(move |t| segment.eval(t)));
    assert!(points.all(|point| point.x.abs().min(point.y.abs()) <= 3e-12) && (path.perimeter(1e-9) - 2.0).abs() < 1e-6);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_path_and_the_curve_are_within_the_tolerance_of_each_other(
        controls in prop::collection::vec((-10.0..10.0_f64, -10.0..10.0_f64, -2.0..2.0_f64), 8..12),
        degree in 2..8_usize,
        digits in 0..6_i32,
    ) {
        let curve = BSpline::clamped(degree, controls.iter().map(|&(x, y, _)| dvec3(x, y, 0.0)).collect()).unwrap();
        let curve = curve.with_weights(controls.iter().map(|control| 10_f64.powf(control.2)).collect()).unwrap();
        let tolerance = 0.1_f64.powi(digits);
        let path = curve.to_bez_path(tolerance).unwrap();
        for point in path.segments().flat_map(|segment| [0.3, 0.5].map(|t| lifted(segment.eval(t)))) {
            prop_assert!(curve.closest_point(point).unwrap().distance <= tolerance);
        }
        let back = &BSpline::from_bez_path(&path).unwrap()[0];
        for point in steps(40).map(|t| curve.eval(t * curve.domain()[1]).unwrap()) {
            prop_assert!(back.closest_point(point).unwrap().distance <= tolerance);
        }
    }
}
