//! Each family against its own textbook formula.

use std::f64::consts::{FRAC_PI_2, TAU};

use loftline::glam::{DQuat, DVec3, dvec3};
use loftline::spline::BSpline;
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

type Matrix = [[f64; 4]; 4];

const BEZIER: Matrix = [[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 3.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]];
const HERMITE: Matrix = [[2.0, -2.0, 1.0, 1.0], [-3.0, 3.0, -2.0, -1.0], [0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 0.0, 0.0]];
const SIX_B_SPLINES: Matrix =
    [[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 0.0, 3.0, 0.0], [1.0, 4.0, 1.0, 0.0]];

fn catmull_rom_matrix(s: f64) -> Matrix {
    [[-s, 2.0 - s, s - 2.0, s], [2.0 * s, s - 3.0, 3.0 - 2.0 * s, -s], [-s, 0.0, s, 0.0], [0.0, 1.0, 0.0, 0.0]]
}

fn power_form(basis: &Matrix, geometry: &[DVec3], u: f64) -> DVec3 {
    basis.iter().fold(DVec3::ZERO, |sum, row| sum * u + (0..4).map(|i| geometry[i] * row[i]).sum::<DVec3>())
}

/// Barry and Goldman's pyramid, at `share` of the way from the second point to the third.
fn pyramid(points: &[DVec3], alpha: f64, share: f64) -> DVec3 {
    let mut times = [0.0; 4];
    (1..4).for_each(|i| times[i] = times[i - 1] + points[i].distance(points[i - 1]).powf(alpha));
    let t = times[1] + share * (times[2] - times[1]);
    let blend = |a: DVec3, b: DVec3, from: usize, to: usize| a.lerp(b, (t - times[from]) / (times[to] - times[from]));
    let [a, b, c] = [0, 1, 2].map(|i| blend(points[i], points[i + 1], i, i + 1));
    blend(blend(a, b, 0, 2), blend(b, c, 1, 3), 1, 2)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_basis_matrix(basis in any_matrix(), step in 1..=4_usize, points in vec(point(), 16), u in 0.0..1.0) {
        let curve = BSpline::from_basis_matrix(&basis, step, &points).unwrap();
        prop_assert_eq!(curve.domain(), [0.0, (12 / step + 1) as f64]);
        for (piece, geometry) in points.windows(4).step_by(step).enumerate() {
            assert_near(curve.eval(piece as f64 + u).unwrap(), power_form(&basis, geometry, u), 1e-11);
        }
    }

    #[test]
    fn the_classic_matrices_give_their_families_unbroken(points in vec(point(), 7)) {
        let uniform = BSpline::new(3, points.clone(), (-3..8).map(f64::from).collect()).unwrap();
        let chain = BSpline::bezier_chain(3, points.clone()).unwrap();
        for (basis, step, family) in [(SIX_B_SPLINES.map(|row| row.map(|x| x / 6.0)), 1, uniform), (BEZIER, 3, chain)] {
            let curve = BSpline::from_basis_matrix(&basis, step, &points).unwrap();
            assert_same_shape(&curve, &family);
            prop_assert!(curve.joints().iter().all(|joint| joint.multiplicity == 3));
        }
    }

    #[test]
    fn hermite(points in vec(point(), 4), tangents in vec(point(), 4), u in 0.0..1.0) {
        let curve = BSpline::hermite(&points, &tangents).unwrap();
        for i in 0..3 {
            let geometry = [points[i], points[i + 1], tangents[i], tangents[i + 1]];
            assert_near(curve.eval(i as f64 + u).unwrap(), power_form(&HERMITE, &geometry, u), 1e-12);
        }
    }

    #[test]
    fn catmull_rom(p in vec(point(), 2..7), closed in any::<bool>(), tension in 0.0..1.5, alpha in 0.0..=1.0, u in 0.0..1.0) {
        let n = p.len();
        let padded = if closed {
            [&p[n - 1..], &p[..], &p[..2]].concat()
        } else {
            [&[2.0 * p[0] - p[1]], &p[..], &[2.0 * p[n - 1] - p[n - 2]]].concat()
        };
        let tense = BSpline::catmull_rom(&p, tension, 0.0, closed).unwrap();
        let uneven = BSpline::catmull_rom(&p, 0.5, alpha, closed).unwrap();
        prop_assert_eq!(tense.domain(), [0.0, (padded.len() - 3) as f64]);
        for (i, geometry) in padded.windows(4).enumerate() {
            assert_near(tense.eval(i as f64 + u).unwrap(), power_form(&catmull_rom_matrix(tension), geometry, u), 1e-11);
            assert_near(uneven.eval(i as f64 + u).unwrap(), pyramid(geometry, alpha, u), 1e-10);
        }
    }

    #[test]
    fn lagrange(points in vec(point(), 2..10), share in 0.0..=1.0) {
        let curve = BSpline::lagrange(&points).unwrap();
        let (u, n) = (at(&curve, share), points.len());
        let cardinal = |i: usize| (0..n).filter(|&j| j != i).map(|j| (u - j as f64) / (i as f64 - j as f64)).product::<f64>();
        assert_near(curve.eval(u).unwrap(), (0..n).map(|i| points[i] * cardinal(i)).sum(), 1e-9);
    }

    #[test]
    fn elliptical_arcs(center in point(), start in -20.0..20.0_f64, sweep in -TAU..TAU) {
        let (x_axis, y_axis) = (dvec3(3.0, 0.0, 0.0), dvec3(1.0, 2.0, 0.0));
        let arc = BSpline::ellipse_arc(center, x_axis, y_axis, start, sweep).unwrap();
        let place = |angle: f64| center + x_axis * angle.cos() + y_axis * angle.sin();
        for share in [0.0, 0.5, 1.0] {
            assert_near(arc.eval(at(&arc, share)).unwrap(), place(start + sweep * share), 1e-12);
        }
        for u in samples(&arc, 5) {
            let offset = arc.eval(u).unwrap() - center;
            assert_close(((offset.x - offset.y / 2.0) / 3.0).hypot(offset.y / 2.0), 1.0, 1e-13);
        }
        let whole = BSpline::ellipse_arc(center, x_axis, y_axis, start, (TAU - 1e-10).copysign(sweep)).unwrap();
        prop_assert_eq!((whole.points().len(), whole.points().first()), (9, whole.points().last()));
    }

    #[test]
    fn an_arc_between_two_points_is_the_arc_about_its_centre(center in point(), start in 0.0..TAU, sweep in -6.2..6.2) {
        let about_center = BSpline::arc(center, 2.0, start, sweep).unwrap();
        let ends = about_center.domain().map(|u| about_center.eval(u).unwrap());
        let between = BSpline::arc_between(ends[0], ends[1], DVec3::Z, sweep).unwrap();
        assert_same_shape(&between, &about_center);
        prop_assert_eq!(between.domain().map(|u| between.eval(u).unwrap()), ends);
    }
}

fn any_matrix() -> impl Strategy<Value = Matrix> {
    prop::array::uniform4(prop::array::uniform4(-3.0..3.0))
}

#[test]
fn catmull_rom_stays_finite_and_at_rest_on_repeated_points() {
    let points = plane([[0, 0], [0, 0], [1, 0], [1, 0], [1, 0], [2, 1], [0, 0]]);
    for (alpha, closed) in [(0.5, false), (0.5, true), (1.0, false), (1.0, true)] {
        let curve = BSpline::catmull_rom(&points, 0.5, alpha, closed).unwrap();
        assert_eq!((0..7).map(|i| curve.eval(i.into()).unwrap()).collect::<Vec<_>>(), points);
        assert_eq!(curve.eval(2.5), Ok(DVec3::X));
    }
}

#[test]
fn a_circle_has_exact_control_points() {
    let square = plane([[2, 0], [2, 2], [0, 2], [-2, 2], [-2, 0], [-2, -2], [0, -2], [2, -2], [2, 0]]);
    assert_eq!(BSpline::circle(DVec3::ZERO, 2.0).unwrap().points(), square);
    assert_eq!(BSpline::ellipse(DVec3::ZERO, DVec3::X * 2.0, DVec3::Y * 2.0).unwrap().points(), square);
    assert_eq!(BSpline::arc(DVec3::ZERO, 2.0, FRAC_PI_2, FRAC_PI_2).unwrap().points(), &square[2..5]);
}

#[test]
fn a_very_flat_arc_keeps_its_sagitta() {
    let tilt = DQuat::from_rotation_x(FRAC_PI_2);
    let arc = BSpline::arc_between(DVec3::ZERO, DVec3::X * 8.0, tilt * DVec3::Z, 1e-12).unwrap();
    assert_close(arc.eval(0.5).unwrap().z, -1e-12, 1e-24);
    assert_eq!(BSpline::arc_between(DVec3::ZERO, DVec3::X, DVec3::Z, 0.0), BSpline::line(DVec3::ZERO, DVec3::X));
}

#[test]
fn a_periodic_curve_may_have_fewer_points_than_its_degree() {
    let curve = BSpline::uniform_periodic(5, plane([[0, 0], [6, 0], [0, 6]])).unwrap();
    for order in 0..5 {
        assert_near(curve.derivative(0.0, order).unwrap(), curve.derivative(3.0, order).unwrap(), 1e-12);
    }
}
