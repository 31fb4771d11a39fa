//! Small cases that can be checked by hand.

use loftline::glam::{DVec3, dvec3};
use loftline::spline::{BSpline, KnotVector, basis_function};

use super::support::*;

fn six_point_cubic() -> BSpline {
    BSpline::new(3, plane([[0, 0], [1, 3], [3, 4], [5, 1], [7, 3], [8, 0]]), numbers([0, 0, 0, 1, 2, 3, 3, 3])).unwrap()
}

#[test]
fn knots_give_the_segments_and_the_domain() {
    for (values, segments, domain) in [
        ([0, 0, 0, 1, 2, 3, 4, 4, 4], 4, [0.0, 4.0]),
        ([0, 0, 0, 1, 1, 1, 2, 2, 2], 2, [0.0, 2.0]),
        ([0, 1, 2, 3, 4, 5, 6, 7, 8], 4, [2.0, 6.0]),
    ] {
        let knots = KnotVector::new(3, 7, numbers(values)).unwrap();
        assert_eq!((knots.point_count(), knots.spans().count(), knots.domain()), (7, segments, domain));
        assert_eq!(knots.short_form(), numbers(values));
        assert_eq!(knots.span_at(domain[1]).ok(), knots.spans().last());
    }
}

#[test]
fn a_triple_knot_puts_a_control_point_on_a_cubic() {
    let points = plane([[0, 0], [1, 3], [3, 4], [5, 1], [7, 3], [8, 0], [9, 9]]);
    let curve = BSpline::new(3, points.clone(), numbers([0, 0, 0, 1, 1, 1, 2, 2, 2])).unwrap();
    assert_eq!(curve.eval(1.0), Ok(points[3]));
}

#[test]
fn distinct_knots_and_their_multiplicities() {
    let knots = KnotVector::new(2, 8, numbers([0, 0, 0, 1, 2, 3, 3, 4, 5, 5, 5])).unwrap();
    let (values, multiplicities): (Vec<f64>, Vec<usize>) = knots.distinct().unzip();
    assert_eq!((values, multiplicities), (numbers([0, 1, 2, 3, 4, 5]), vec![3, 1, 1, 2, 1, 3]));
    assert_eq!([3.0, 3.5].map(|knot| knots.multiplicity(knot)), [2, 0]);
}

#[test]
fn a_linear_spline() {
    let curve = BSpline::new(1, plane([[-1, 0], [0, 1], [1, 1], [1, 2]]), numbers([0, 1, 2, 3])).unwrap();
    assert_eq!(curve.eval(1.5), Ok(dvec3(0.5, 1.0, 0.0)));
}

#[test]
fn a_cubic_with_its_derivatives_and_its_triangle() {
    let points = plane([[-1, 0], [0, 1], [1, 0], [0, -1]]);
    let curve = BSpline::new(3, points.clone(), numbers([0, 0, 0, 2, 2, 2])).unwrap();
    let derivatives = [0, 1, 2].map(|order| curve.derivative(1.0, order).unwrap() * 4.0);
    assert_eq!(derivatives.to_vec(), plane([[1, 1], [3, -3], [-6, -6]]));

    let triangle = curve.de_boor_triangle(1.0).unwrap();
    let row = |level: usize| triangle[level].iter().map(|point| point.position * 4.0).collect::<Vec<_>>();
    assert_eq!(row(0), plane([[-4, 0], [0, 4], [4, 0], [0, -4]]));
    assert_eq!(row(1), plane([[-2, 2], [2, 2], [2, -2]]));
    assert_eq!(row(2), plane([[0, 2], [2, 0]]));
    assert_eq!(row(3), plane([[1, 1]]));
    assert_eq!(curve.bezier_segments().get(0).unwrap().de_casteljau_triangle(0.5), triangle);
}

#[test]
fn greville_abscissae() {
    let knots = KnotVector::new(3, 6, numbers([0, 0, 0, 3, 6, 12, 12, 12])).unwrap();
    assert_eq!(knots.greville(), numbers([0, 1, 3, 7, 10, 12]));
}

#[test]
fn one_inserted_knot() {
    let refined = six_point_cubic().insert_knot(1.5).unwrap();
    let quadrupled: Vec<DVec3> = refined.points().iter().map(|point| point * 4.0).collect();
    assert_eq!(quadrupled, plane([[0, 0], [4, 12], [10, 15], [16, 10], [22, 6], [28, 12], [32, 0]]));
}

#[test]
fn bezier_form() {
    let expected =
        plane([[0, 0], [12, 36], [24, 42], [34, 39], [44, 36], [52, 24], [62, 24], [72, 24], [84, 36], [96, 0]]);
    let bezier = six_point_cubic().to_bezier_form();
    assert_eq!(bezier.knots().short_form(), numbers([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]));
    for (point, expected) in bezier.points().iter().zip(expected) {
        assert_near(point * 12.0, expected, 1e-13);
    }
}

#[test]
fn low_degree_basis_functions() {
    for t in [0.0, 0.125, 0.25, 0.375, 0.5] {
        assert_eq!(basis_function(&[0.0, 0.25, 0.5], t, 0), Ok(if t <= 0.25 { 4.0 * t } else { 2.0 - 4.0 * t }));
    }
    let quadratic = [0.5, 1.5, 2.5].map(|u| basis_function(&numbers([0, 1, 2, 3]), u, 0).unwrap());
    assert_eq!(quadratic, [0.125, 0.75, 0.125]);
}

#[test]
fn a_natural_cubic() {
    let curve = BSpline::natural(&plane([[0, 0], [1, 2], [3, 3], [4, 0]]), false).unwrap();
    assert_near(curve.eval(0.5).unwrap(), dvec3(0.375, 1.0, 0.0), 1e-14);
    assert_near(curve.eval(1.5).unwrap(), dvec3(2.0, 2.875, 0.0), 1e-14);
}

#[test]
fn curves_that_fool_a_test_on_the_chord() {
    let there_and_back = BSpline::bezier(plane([[0, 0], [0, 90], [0, -90], [0, 0]])).unwrap();
    let reach = 15.0 * 3_f64.sqrt();
    assert_near(there_and_back.bounds().min, DVec3::Y * -reach, 1e-12);
    assert_near(there_and_back.bounds().max, DVec3::Y * reach, 1e-12);
    assert_close(there_and_back.length(0.0), 4.0 * reach, 1e-11);

    let wave = BSpline::bezier(plane([[0, 0], [10, 30], [20, -30], [30, 0]])).unwrap();
    assert_eq!(wave.eval(0.5), Ok(dvec3(15.0, 0.0, 0.0)));
    assert_close(wave.bounds().max.y, 5.0 * 3_f64.sqrt(), 1e-12);

    let overshoot = BSpline::bezier(plane([[0, 0], [30, 0], [10, 0]])).unwrap();
    assert_close(overshoot.bounds().max.x, 18.0, 1e-12);
    assert_close(overshoot.length(0.0), 26.0, 1e-12);

    let cusp = BSpline::bezier(plane([[0, 0], [100, 100], [0, 100], [100, 0]])).unwrap();
    assert_eq!((cusp.eval(0.5), cusp.derivative(0.5, 1)), (Ok(dvec3(50.0, 75.0, 0.0)), Ok(DVec3::ZERO)));
    assert_eq!(cusp.tangent(0.5), Ok(DVec3::NEG_Y));
    assert_close(cusp.length(0.0), 100.0 * (8_f64.sqrt() - 1.0), 1e-11);
}
