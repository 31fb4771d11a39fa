//! Length, the closest point, bounds and frames.

use std::f64::consts::{PI, TAU};

use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::spline::{BSpline, Bounds, Frame, Spacing};
use proptest::prelude::*;

use super::support::*;

fn dense_points(curve: &BSpline, per_segment: u32) -> Vec<Vec<DVec3>> {
    let steps = || (0..=per_segment).map(|i| f64::from(i) / f64::from(per_segment));
    curve.bezier_segments().iter().map(|segment| steps().map(|t| segment.eval(t)).collect()).collect()
}

fn chord_length(curve: &BSpline, per_segment: u32) -> f64 {
    dense_points(curve, per_segment).iter().flat_map(|run| run.windows(2)).map(|pair| pair[0].distance(pair[1])).sum()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..seeded() })]

    #[test]
    fn length_is_the_limit_of_chords(curve in any_curve()) {
        // The error of the chords falls with the square of their number, so it can be extrapolated away.
        let (coarse, fine) = (chord_length(&curve, 1000), chord_length(&curve, 2000));
        assert_close(curve.length(1e-9), fine + (fine - coarse) / 3.0, 1e-6);
    }

    #[test]
    fn length_keeps_its_accuracy(curve in any_curve(), digits in 0..10, flatness in 0..8) {
        // Squeezed toward a line, a curve turns back ever more sharply.
        let squeeze = DAffine3::from_scale(dvec3(1.0, 0.1_f64.powi(flatness), 0.0));
        let (curve, accuracy) = (curve.transformed(&squeeze).unwrap(), 0.1_f64.powi(digits));
        let finely_cut = curve.insert_knots(&samples(&curve, 7)).unwrap();
        assert_close(curve.length(accuracy), finely_cut.length(0.0), accuracy);
    }

    #[test]
    fn equal_steps_cut_parts_of_equal_length(curve in any_curve(), steps in 1..9_usize) {
        let ruler = curve.arc_length(1e-9);
        let parameters = ruler.equal_steps(steps).unwrap();
        prop_assert_eq!([parameters[0], parameters[steps]], curve.domain());
        let part = ruler.total() / steps as f64;
        for (index, pair) in parameters.windows(2).enumerate() {
            assert_close(curve.trimmed(pair[0], pair[1]).unwrap().length(1e-10), part, 1e-8);
            assert_close(ruler.distance_at(pair[1]).unwrap(), part * (index + 1) as f64, 1e-9);
        }
    }

    #[test]
    fn parts_of_a_segment_add_up(curve in any_curve(), t in 0.0..1.0) {
        for segment in curve.bezier_segments().iter() {
            assert_close(segment.length_between(0.0, t, 0.0) + segment.length_between(t, 1.0, 0.0), segment.length(0.0), 1e-10);
        }
    }

    #[test]
    fn no_sample_is_closer_than_the_closest_point(curve in unbroken_curve(), target in point()) {
        let closest = curve.closest_point(target).unwrap();
        assert_near(closest.point, curve.eval(closest.parameter).unwrap(), 1e-10);
        prop_assert_eq!(closest.distance, closest.point.distance(target));
        prop_assert!(dense_points(&curve, 300).concat().iter().all(|point| point.distance(target) >= closest.distance - 1e-12));
    }

    #[test]
    fn a_point_of_the_curve_is_its_own_closest(curve in any_curve(), share in 0.0..=1.0) {
        prop_assert!(curve.closest_point(curve.eval(at(&curve, share)).unwrap()).unwrap().distance < 1e-10);
    }

    #[test]
    fn bounds_hold_the_curve_and_touch_it(curve in any_curve()) {
        let (bounds, sampled) = (curve.bounds(), Bounds::of(dense_points(&curve, 2000).concat()).unwrap());
        for slack in [bounds.max - sampled.max, sampled.min - bounds.min] {
            prop_assert!(slack.min_element() > -1e-12 && slack.max_element() < 1e-3, "{slack}");
        }
        prop_assert_eq!(curve.bezier_segments().iter().map(|segment| segment.bounds()).reduce(Bounds::union), Some(bounds));
    }

    #[test]
    fn frames_are_orthonormal_and_do_not_depend_on_their_spacing(curve in any_curve(), up in point()) {
        let [start, end] = curve.domain();
        let many = curve.frames(&[&[start], &samples(&curve, 9)[..], &[end]].concat(), up).unwrap();
        for frame in &many {
            assert_near(frame.tangent, curve.tangent(frame.parameter).unwrap(), 1e-12);
            assert_near(frame.normal.cross(frame.binormal), frame.tangent, 1e-12);
            assert_close(frame.normal.length(), 1.0, 1e-12);
        }
        assert_near(many[0].normal, up.reject_from(many[0].tangent).normalize(), 1e-10);
        assert_near(curve.frames(&[start, end], up).unwrap()[1].normal, many[many.len() - 1].normal, 1e-6);
    }
}

#[test]
fn lengths_in_closed_form() {
    assert_close(BSpline::circle(dvec3(1e6, 0.0, 0.0), 3.0).unwrap().length(0.0), 6.0 * PI, 1e-13);
    let parabola = BSpline::bezier(vec![DVec3::ZERO, dvec3(0.5, 0.0, 0.0), dvec3(1.0, 1.0, 0.0)]).unwrap();
    assert_close(parabola.length(0.0), 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0, 1e-15);
}

#[test]
fn a_cusp_between_the_nodes_of_the_rule_is_not_missed() {
    // x = 2t - 1000t² turns back at t = 0.001, having reached 0.001.
    let curve = BSpline::bezier(plane([[0, 0], [1, 0], [-998, 0]])).unwrap();
    assert_close(curve.length(1e-9), 998.002, 1e-9);
}

#[test]
fn extreme_weights_hide_nothing() {
    let corner = plane([[0, 0], [3, 4], [6, 0]]);
    for (weights, length, top) in [([1.0, 1e12, 1.0], 10.0, 4.0), ([1e12, 1.0, 1e12], 6.0, 0.0)] {
        let curve = BSpline::bezier(corner.clone()).unwrap().with_weights(weights.to_vec()).unwrap();
        assert_close(curve.length(1e-10), length, 1e-9);
        assert_close(curve.bounds().max.y, top, 1e-9);
        assert_close(curve.closest_point(dvec3(top * 0.375, top * 0.5, 0.0)).unwrap().distance, 0.0, 1e-9);
    }
}

#[test]
fn the_centre_of_a_circle_has_a_closest_point() {
    assert_close(BSpline::circle(DVec3::ZERO, 2.0).unwrap().closest_point(DVec3::ZERO).unwrap().distance, 2.0, 1e-14);
}

#[test]
fn on_a_helix_the_frame_lags_the_frenet_frame_by_the_torsion() {
    let (radius, pitch) = (2.0_f64, 0.7);
    let helix = |t: f64| dvec3(radius * t.cos(), radius * t.sin(), pitch * t);
    let points: Vec<DVec3> = (0..=200).map(|i| helix(TAU * f64::from(i) / 200.0)).collect();
    let curve = BSpline::interpolate(&points, 7, Spacing::Uniform).unwrap();
    let last = curve.frames(&curve.domain(), DVec3::NEG_X).unwrap()[1];
    let lag = TAU * pitch / radius.hypot(pitch);
    assert_near(last.normal, DVec3::NEG_X * lag.cos() - last.tangent.cross(DVec3::NEG_X) * lag.sin(), 1e-7);
}

#[test]
fn frames_cross_corners_cusps_and_rests() {
    let with_rests = BSpline::polyline(plane([[0, 0], [0, 0], [2, 0], [2, 0], [2, 2], [2, 1], [2, 1]]), false).unwrap();
    let cusp = BSpline::bezier(plane([[0, 0], [100, 100], [0, 100], [100, 0]])).unwrap();
    for curve in [with_rests, cusp] {
        for frame in curve.frames(&samples(&curve, 3), DVec3::Z).unwrap() {
            assert_near(frame.normal, DVec3::Z, 1e-9);
        }
    }
    let upright = BSpline::line(DVec3::ZERO, DVec3::Z).unwrap().frames(&[0.5], DVec3::Z).unwrap()[0];
    assert_near(upright.normal.cross(upright.binormal), DVec3::Z, 1e-15);
}

#[test]
fn closing_a_loop_spreads_its_twist() {
    let points =
        [[0.0, 0.0, 0.0], [5.0, 0.0, 2.0], [6.0, 5.0, -3.0], [1.0, 4.0, 4.0], [-3.0, 2.0, -1.0]].map(DVec3::from);
    let track = BSpline::natural(&points, true).unwrap();
    let open = track.frames(&track.arc_length(1e-9).equal_steps(400).unwrap(), DVec3::Z).unwrap();
    let mut closed = open.clone();
    Frame::close_loop(&mut closed);
    let twist = |index: usize| open[index].normal.angle_between(closed[index].normal);
    assert!(twist(400) > 0.1);
    assert_near(closed[400].normal, closed[0].normal, 1e-12);
    assert_close(twist(100), twist(400) / 4.0, 1e-3);
}

#[test]
fn the_closed_form_for_arcs_agrees_with_quadrature_on_and_near_them() {
    for sweep in [1e-6, 1e-3, 0.3, 1.5] {
        let arc = BSpline::arc(DVec3::ZERO, 7.0, 0.4, sweep).unwrap();
        for (nudge, factor) in [(0.0, 1.0), (1e-9, 1.0), (1e-4, 1.0), (0.0, 1.0 - 1e-9), (0.0, 0.9999), (0.0, 3.0)] {
            let (mut points, mut weights) = (arc.points().to_vec(), arc.weights().unwrap().to_vec());
            (points[1], weights[1]) = (points[1] + nudge * DVec3::ONE, weights[1] * factor);
            let segments = BSpline::bezier(points).unwrap().with_weights(weights).unwrap().bezier_segments();
            let segment = segments.get(0).unwrap();
            for accuracy in [1e-12, 1e-8, 1e-3] {
                let error = segment.length(accuracy) - segment.length_between(0.0, 1.0, 0.0);
                assert!(error.abs() <= accuracy, "{sweep} {nudge} {factor}: {error:e}");
            }
        }
    }
}
