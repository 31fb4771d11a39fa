use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::spline::{BSpline, SplineError};
use proptest::prelude::*;

use super::support::*;

fn orders(curve: &BSpline) -> Vec<(Option<usize>, Option<usize>)> {
    curve.joints().iter().map(|joint| (joint.parametric, joint.geometric)).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_derivative_is_the_slope_of_the_one_before(curve in any_curve(), order in 1..=9_usize) {
        for u in samples(&curve, 1) {
            let [before, here, after] = [-1e-6, 0.0, 1e-6].map(|step| curve.derivative(u + step, order - 1).unwrap());
            let derivative = curve.derivative(u, order).unwrap();
            assert_near(derivative, (after - before) / 2e-6, 1e-5 * (1.0 + here.length() + derivative.length()));
        }
    }

    #[test]
    fn the_derivative_curve(curve in polynomial_curve()) {
        prop_assume!(curve.degree() > 1);
        let hodograph = curve.derivative_curve().unwrap();
        prop_assert_eq!((hodograph.degree() + 1, hodograph.is_periodic()), (curve.degree(), curve.is_periodic()));
        for u in samples(&curve, 2).into_iter().chain(curve.domain()) {
            assert_near(hodograph.eval(u).unwrap(), curve.derivative(u, 1).unwrap(), 1e-10);
        }
    }

    #[test]
    fn a_segment_has_the_velocity_of_its_span(curve in any_curve(), t in 0.0..1.0) {
        for segment in curve.bezier_segments().iter() {
            let [start, end] = segment.domain();
            assert_near(segment.velocity(t), curve.derivative(segment.parameter_at(t), 1).unwrap() * (end - start), 1e-9);
        }
    }

    #[test]
    fn random_points_give_just_the_continuity_that_the_knots_promise(curve in any_curve()) {
        for joint in curve.joints() {
            prop_assert_eq!(joint.parametric, curve.degree().checked_sub(joint.multiplicity));
            prop_assert_eq!(joint.geometric, joint.parametric.map(|order| order.min(2)));
        }
    }

    #[test]
    fn continuity_is_measured_and_so_survives_bezier_form(curve in any_curve()) {
        prop_assert_eq!(orders(&curve.to_bezier_form()), orders(&curve));
    }
}

#[test]
fn a_circle_has_the_curvature_of_its_radius_even_far_away() {
    for center in [DVec3::ZERO, dvec3(4e6, -5e6, 100.0)] {
        let circle = BSpline::circle(center, 2.0).unwrap();
        for u in samples(&circle, 3).into_iter().chain(circle.domain()) {
            let outward = (circle.eval(u).unwrap() - center) / 2.0;
            assert_near(circle.tangent(u).unwrap(), DVec3::Z.cross(outward), 1e-8);
            assert_near(circle.curvature_vector(u).unwrap(), outward * -0.5, 1e-8);
            assert_close(circle.curvature(u).unwrap(), 0.5, 1e-8);
        }
        assert_eq!(orders(&circle), [(Some(1), Some(2)); 4]);
    }
}

#[test]
fn the_twisted_cubic_has_its_known_torsion() {
    // (t, t², t³)
    let thirds = [DVec3::ZERO, dvec3(1.0, 0.0, 0.0), dvec3(2.0, 1.0, 0.0), DVec3::splat(3.0)];
    let curve = BSpline::bezier(thirds.map(|point| point / 3.0).to_vec()).unwrap();
    for t in [0.0_f64, 0.4, 1.0] {
        assert_close(curve.torsion(t).unwrap(), 3.0 / (9.0 * t.powi(4) + 9.0 * t * t + 1.0), 1e-13);
    }
    assert_eq!(BSpline::line(DVec3::ZERO, DVec3::ONE).unwrap().torsion(0.5), Ok(0.0));
}

#[test]
fn repeated_end_points_still_have_a_tangent() {
    let curve = BSpline::bezier(plane([[0, 0], [0, 0], [3, 0], [3, 4], [3, 4]])).unwrap();
    assert_eq!([curve.tangent(0.0), curve.tangent(1.0)], [Ok(DVec3::X), Ok(DVec3::Y)]);
    assert_eq!(curve.curvature(0.0), Err(SplineError::Stationary { parameter: 0.0 }));
    let dot = BSpline::line(DVec3::ONE, DVec3::ONE).unwrap();
    assert_eq!(dot.tangent(0.5), Err(SplineError::Stationary { parameter: 0.5 }));
}

#[test]
fn each_family_has_its_known_continuity_at_any_scale() {
    let points = plane([[0, 0], [1, 3], [4, 4], [5, 1], [9, 2]]);
    let line_into_arc = [
        BSpline::line(DVec3::NEG_ONE.with_z(0.0), DVec3::NEG_Y),
        BSpline::arc(DVec3::ZERO, 1.0, -std::f64::consts::FRAC_PI_2, 1.0),
    ];
    for (curve, parametric, geometric) in [
        (BSpline::polyline(points.clone(), true), 0, 0),
        (BSpline::polyline(plane([[0, 0], [1, 1], [3, 3]]), false), 0, 2),
        (BSpline::catmull_rom(&points, 0.5, 0.0, true), 1, 1),
        (BSpline::catmull_rom(&points, 0.5, 0.5, true), 0, 1),
        (BSpline::natural(&points, true), 2, 2),
        (BSpline::lagrange(&points).unwrap().insert_knot(1.5), 4, 2),
        (BSpline::join(&line_into_arc.map(Result::unwrap)), 0, 1),
    ] {
        for scale in [1e-40, 1.0, 1e40] {
            let scaled = curve.as_ref().unwrap().transformed(&DAffine3::from_scale(DVec3::splat(scale))).unwrap();
            assert_eq!(orders(&scaled).into_iter().min(), Some((Some(parametric), Some(geometric))), "{curve:?}");
        }
    }
}
