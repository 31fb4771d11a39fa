use loftline::glam::DVec4;
use loftline::spline::Argument::{Point, Vector};
use loftline::spline::{Argument, BSpline};
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

/// A curve, one of its spans, and `degree` parameters in and around that span.
fn case(curves: impl Strategy<Value = BSpline>) -> impl Strategy<Value = (BSpline, usize, Vec<f64>)> {
    (curves, 0.0..1.0, vec(-0.3..1.3, 7)).prop_map(|(curve, share, places)| {
        let (span, knots) = (curve.knots().span_at(at(&curve, share)).unwrap(), curve.knots().values());
        let values =
            places[..curve.degree()].iter().map(|t| knots[span] + t * (knots[span + 1] - knots[span])).collect();
        (curve, span, values)
    })
}

fn points(values: &[f64]) -> Vec<Argument> {
    values.iter().copied().map(Point).collect()
}

#[track_caller]
fn assert_equal(a: DVec4, b: DVec4) {
    assert!(a.distance(b) <= 1e-9 * (1.0 + a.length()), "{a} and {b}");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn symmetry((curve, span, values) in case(any_curve()), other in 0..7_usize) {
        let mut arguments = points(&values);
        arguments[0] = Vector(0.7);
        let before = curve.blossom(span, &arguments).unwrap();
        arguments.swap(0, other % values.len());
        arguments.reverse();
        assert_equal(curve.blossom(span, &arguments).unwrap(), before);
    }

    #[test]
    fn multi_affinity((curve, span, values) in case(any_curve()), slot in 0..7_usize, share in -1.0..2.0) {
        let slot = slot % values.len();
        let with = |argument| {
            let mut arguments = points(&values);
            arguments[slot] = argument;
            curve.blossom(span, &arguments).unwrap()
        };
        let (a, b) = (values[slot], values[slot] + 0.4);
        assert_equal(with(Point(a + (b - a) * share)), with(Point(a)).lerp(with(Point(b)), share));
        assert_equal(with(Vector(b - a)), with(Point(b)) - with(Point(a)));
    }

    #[test]
    fn the_diagonal_is_the_curve(curve in any_curve(), share in 0.0..1.0) {
        let u = at(&curve, share);
        let value = curve.blossom(curve.knots().span_at(u).unwrap(), &vec![Point(u); curve.degree()]).unwrap();
        assert_near(value.truncate() / value.w, defined_point(&curve, u), 1e-11);
    }

    #[test]
    fn consecutive_knots_give_the_control_points((curve, span, _) in case(any_curve())) {
        for i in span - curve.degree()..=span {
            let value = curve.blossom(span, &points(&curve.knots().short_form()[i..i + curve.degree()])).unwrap();
            assert_near(value.truncate() / value.w, curve.points()[i], 1e-5);
        }
    }

    /// b[(αr + βs)ⁿ] is the sum of C(n, i) αⁱ βⁿ⁻ⁱ b[rⁱ, sⁿ⁻ⁱ].
    #[test]
    fn leibniz_formula((curve, span, values) in case(any_curve()), alpha in 0.0..1.0_f64) {
        let (n, r, s) = (curve.degree(), values[0], curve.knots().values()[span]);
        let (mut sum, mut binomial) = (DVec4::ZERO, 1.0);
        for i in 0..=n {
            let mixed = curve.blossom(span, &[vec![Point(r); i], vec![Point(s); n - i]].concat()).unwrap();
            sum += mixed * binomial * alpha.powi(i as i32) * (1.0 - alpha).powi((n - i) as i32);
            binomial *= (n - i) as f64 / (i + 1) as f64;
        }
        assert_equal(curve.blossom(span, &vec![Point(alpha * r + (1.0 - alpha) * s); n]).unwrap(), sum);
    }

    #[test]
    fn vector_arguments_give_derivatives(curve in polynomial_curve(), share in 0.0..1.0, order in 1..=7_usize) {
        let (n, order, u) = (curve.degree(), order.min(curve.degree()), at(&curve, share));
        let arguments = [vec![Point(u); n - order], vec![Vector(1.0); order]].concat();
        let factor: f64 = (n - order + 1..=n).map(|k| k as f64).product();
        let value = curve.blossom(curve.knots().span_at(u).unwrap(), &arguments).unwrap();
        assert_equal(value * factor, curve.derivative(u, order).unwrap().extend(0.0));
    }

    #[test]
    fn a_segment_has_the_blossom_of_its_span((curve, span, values) in case(any_curve())) {
        let segments = curve.bezier_segments();
        let segment = segments.get(curve.knots().spans().position(|other| other == span).unwrap()).unwrap();
        let [start, end] = segment.domain();
        let local: Vec<f64> = values.iter().map(|u| (u - start) / (end - start)).collect();
        assert_equal(segment.blossom(&points(&local)).unwrap(), curve.blossom(span, &points(&values)).unwrap());
    }

    #[test]
    fn an_osculant_touches_the_curve_where_it_is_fixed(curve in any_curve(), share in 0.0..1.0) {
        let u = at(&curve, share);
        let osculant = curve.osculant(curve.knots().span_at(u).unwrap(), &vec![u; curve.degree() / 2]).unwrap();
        prop_assert_eq!(osculant.degree(), curve.degree().div_ceil(2));
        assert_near(osculant.eval(u).unwrap(), curve.eval(u).unwrap(), 1e-11);
        assert_near(osculant.tangent(u).unwrap(), curve.tangent(u).unwrap(), 1e-9);
    }
}
