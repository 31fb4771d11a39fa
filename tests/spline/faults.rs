//! Bad numbers give errors that name them, and never a panic.

use loftline::glam::{DAffine3, DVec3};
use loftline::spline::{Argument, BSpline, Ends, Frame, KnotVector, Spacing, SplineError, basis_function, bernstein};
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

fn five() -> Vec<DVec3> {
    plane([[0, 0], [1, 2], [3, 2], [4, 0], [5, 1]])
}

#[test]
fn messages_give_the_index_and_the_values() {
    let cubic = BSpline::clamped(3, five()).unwrap();
    let cases = [
        (BSpline::new(3, five(), numbers([0, 0, 1, 1])), "5 points of degree 3 need 9 or 7 knots, but there are 4"),
        (BSpline::new(3, five(), numbers([0, 0, 0, 2, 1, 3, 3])), "knot 4 (1.0) is below knot 3 (2.0)"),
        (BSpline::new(3, five(), vec![1.0; 9]), "no domain"),
        (BSpline::new(1, five(), vec![0.0, 1.0, f64::NAN, 3.0, 4.0]), "knot 2 (NaN)"),
        (BSpline::periodic(3, five(), &[0.0, 1.0]), "needs 6 knots, but there are 2"),
        (BSpline::clamped(0, five()), "degree 0"),
        (BSpline::clamped(7, five()), "degree 7 needs at least 8 points, but there are 5"),
        (BSpline::line(DVec3::ZERO, DVec3::INFINITY), "point 1 [inf, inf, inf]"),
        (cubic.clone().with_weights(numbers([1, 1, -1, 1, 1])), "weight 2 (-1.0)"),
        (cubic.clone().with_weights(numbers([1, 1])), "2 weights for 5 points"),
        (BSpline::bezier_chain(3, five()), "5 points leave a piece unfinished: 4 or 7 would fit"),
        (BSpline::bezier(vec![DVec3::ZERO; 27]), "27 points make one piece of degree 26"),
        (BSpline::hermite(&five(), &five()[..4]), "4 tangents for 5 points"),
        (BSpline::hermite(&five()[..2], &[DVec3::X, DVec3::NAN]), "tangent 1"),
        (BSpline::catmull_rom(&five(), 0.5, 2.0, false), "alpha is 2.0"),
        (BSpline::from_basis_matrix(&[[0.0; 4]; 4], 0, &five()), "step is 0"),
        (BSpline::interpolate(&[DVec3::X; 4], 3, Spacing::Chord), "2 different points"),
        (BSpline::fit(&five(), 3, 0.0), "tolerance is 0.0"),
        (BSpline::circle(DVec3::ZERO, -1.0), "radius is -1.0"),
        (BSpline::arc(DVec3::ZERO, 1.0, 0.0, 7.0), "sweep is 7.0"),
        (BSpline::join(&[]), "no pieces"),
        (cubic.insert_knot(2.5), "parameter 2.5 is outside the domain 0.0 to 2.0"),
        (cubic.trimmed(1.0, 1.0), "the range 1.0 to 1.0 is empty"),
        (cubic.raise_degree(23), "degree 26"),
        (BSpline::circle(DVec3::ZERO, 1.0).unwrap().derivative_curve(), "rational"),
    ];
    for (result, expected) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
}

#[test]
fn wild_counts_are_refused_before_any_work() {
    let circle = BSpline::circle(DVec3::ZERO, 1.0).unwrap();
    assert!(matches!(KnotVector::clamped(3, usize::MAX), Err(SplineError::TooMany { .. })));
    assert!(matches!(KnotVector::new(usize::MAX, usize::MAX, vec![]), Err(SplineError::Degree { .. })));
    assert!(KnotVector::new(3, usize::MAX, vec![]).unwrap_err().to_string().contains("but there are 0"));
    assert!(matches!(circle.arc_length(1.0).equal_steps(usize::MAX), Err(SplineError::TooMany { .. })));
    assert!(matches!(circle.derivative(0.5, usize::MAX), Err(SplineError::DerivativeOrder { .. })));
    assert!(matches!(circle.raise_degree(usize::MAX), Err(SplineError::Degree { .. })));
    assert!(matches!(circle.blossom(usize::MAX, &[]), Err(SplineError::Span { .. })));
    assert!(matches!(circle.frames(&[1.0, 0.5], DVec3::Z), Err(SplineError::ParameterOrder { index: 1, .. })));
    assert!(circle.bezier_segments().get(usize::MAX).is_none());
}

/// Valid, but at the edges of what an `f64` holds.
fn extreme() -> impl Strategy<Value = f64> + Clone {
    let edges = [0.0, -0.0, 1.0, 1.0_f64.next_up(), -1.0, 5e-324, 1e-300, 1e-160, 1e-20, 1e16, 1e100, -1e100];
    prop_oneof![prop::sample::select(edges.to_vec()), -2.0..2.0]
}

fn wild() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![8 => extreme(), 1 => prop::sample::select(vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX])]
}

/// Asks a curve everything. Whatever comes back without an error must be finite.
fn exercise(curve: &BSpline, [a, b]: [f64; 2], vector: DVec3) {
    let [start, end] = curve.domain();
    let middle = start.midpoint(end);
    assert!(curve.bounds().size().is_finite() && curve.length(a).is_finite());
    assert!(curve.joints().len() <= curve.knots().spans().count());
    assert!(curve.closest_point(vector).map_or(true, |closest| curve.eval(closest.parameter).is_ok()));
    for u in [a, start, middle, end] {
        let vectors = [curve.eval(u), curve.derivative(u, 3), curve.tangent(u), curve.curvature_vector(u)];
        assert!(vectors.iter().flatten().all(|value| value.is_finite()));
        assert!(curve.torsion(u).map_or(true, f64::is_finite));
        assert!(curve.knots().basis(u, 1).iter().flat_map(|basis| &basis.values).all(|value| value.is_finite()));
    }
    let span = curve.knots().span_at(middle).unwrap();
    assert!(curve.blossom(span, &vec![Argument::Point(a); curve.degree()]).map_or(true, |value| value.is_finite()));
    let ruler = curve.arc_length(b);
    assert!([ruler.distance_at(a), ruler.parameter_at(a)].iter().flatten().all(|value| value.is_finite()));
    assert!(ruler.equal_steps(3).unwrap().iter().all(|&u| curve.eval(u).is_ok()));
    if let Ok(mut frames) = curve.frames(&[start, middle, end], vector) {
        Frame::close_loop(&mut frames);
        assert!(frames.iter().all(|frame| frame.normal.is_normalized()));
    }
    let changes = [
        Ok(curve.reversed()),
        Ok(curve.to_bezier_form()),
        curve.raise_degree(1),
        curve.insert_knots(&[middle, a]),
        curve.trimmed(a, b),
        curve.split(middle).map(|parts| parts.0),
        curve.derivative_curve(),
        curve.osculant(span, &[a]),
        curve.transformed(&DAffine3::from_scale(vector)),
        BSpline::join(&[curve.clone(), curve.reversed()]),
    ];
    assert!(changes.iter().flatten().all(|changed| changed.bounds().size().is_finite()));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, ..seeded() })]

    #[test]
    fn no_number_causes_a_panic(
        points in vec(prop::array::uniform3(extreme()).prop_map(DVec3::from), 0..7),
        mut knots in vec(extreme(), 12),
        weights in vec(prop::sample::select(vec![1e-6, 1.0, 3.0, 1e6]), 7),
        degree in 0..4_usize,
        [a, b] in prop::array::uniform2(wild()),
        vector in prop::array::uniform3(wild()).prop_map(DVec3::from),
    ) {
        knots.truncate(points.len() + degree + 1);
        knots.sort_by(f64::total_cmp);
        prop_assert!(basis_function(&knots, a, degree).map_or(true, f64::is_finite));
        prop_assert!(bernstein(degree, 1, a).map_or(true, f64::is_finite));
        let plain = BSpline::new(degree, points.clone(), knots.clone());
        let curves = [
            plain.clone().and_then(|curve| curve.with_weights(weights[..points.len()].to_vec())),
            plain,
            BSpline::periodic(degree, points.clone(), &knots[..=points.len()]),
            BSpline::catmull_rom(&points, a, b, true),
            BSpline::lagrange(&points),
            BSpline::from_basis_matrix(&[[a, b, 1.0, 0.0]; 4], degree, &points),
            BSpline::interpolate(&points, degree, Spacing::Chord),
            BSpline::interpolate_cubic(&points, Spacing::Centripetal, Ends::Closed),
            BSpline::interpolate_cubic(&points, Spacing::Chord, Ends::Open { start: Some(vector), end: None }),
            BSpline::fit(&points, degree, a),
            BSpline::ellipse_arc(vector, vector, DVec3::Y, a, b),
            BSpline::arc_between(DVec3::ZERO, vector, DVec3::Z, a),
        ];
        curves.iter().flatten().for_each(|curve| exercise(curve, [a, b], vector));
    }
}
