//! Changes that keep the shape.

use std::f64::consts::PI;

use loftline::glam::{DVec3, dvec3};
use loftline::spline::BSpline;
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

fn inner_knots(curve: &BSpline) -> Vec<(f64, usize)> {
    let [start, end] = curve.domain();
    curve.knots().distinct().filter(|&(knot, _)| start < knot && knot < end).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_order_of_insertions_does_not_matter(curve in any_curve(), shares in vec(0.0..1.0, 1..6)) {
        let knots: Vec<f64> = shares.iter().map(|&share| at(&curve, share)).collect();
        let together = curve.insert_knots(&knots).unwrap();
        prop_assert_eq!(together.points().len(), curve.points().len() + knots.len());
        assert_same_shape(&together, &curve);
        for order in [knots.clone(), knots.into_iter().rev().collect()] {
            let singly = order.into_iter().fold(curve.clone(), |curve, knot| curve.insert_knot(knot).unwrap());
            prop_assert_eq!(singly.knots(), together.knots());
            singly.points().iter().zip(together.points()).for_each(|(&a, &b)| assert_near(a, b, 1e-11));
        }
    }

    #[test]
    fn insertion_stops_at_full_multiplicity(curve in any_curve()) {
        let breaks: Vec<f64> = inner_knots(&curve).iter().map(|knot| knot.0).chain(curve.domain()).collect();
        let full = curve.insert_knots(&breaks.repeat(9)).unwrap();
        assert_same_shape(&full, &curve);
        for knot in breaks {
            prop_assert_eq!(full.knots().multiplicity(knot), curve.knots().multiplicity(knot).max(curve.degree()));
        }
    }

    #[test]
    fn bezier_form_and_clamping(curve in any_curve()) {
        let (bezier, clamped) = (curve.to_bezier_form(), curve.to_clamped());
        prop_assert!(inner_knots(&bezier).iter().all(|knot| knot.1 >= curve.degree()));
        prop_assert_eq!(inner_knots(&clamped), inner_knots(&curve));
        for changed in [bezier, clamped] {
            assert_same_shape(&changed, &curve);
            prop_assert_eq!(changed.domain(), curve.domain());
            prop_assert_eq!(changed.domain().map(|end| changed.knots().multiplicity(end)), [curve.degree() + 1; 2]);
            prop_assert_eq!(changed.points().first() == changed.points().last(), curve.is_closed());
        }
    }

    #[test]
    fn raising_the_degree_keeps_the_continuity(curve in any_curve(), by in 0..4_usize) {
        let raised = curve.raise_degree(by).unwrap();
        prop_assert_eq!((raised.degree(), raised.domain()), (curve.degree() + by, curve.domain()));
        assert_same_shape(&raised, &curve);
        let expected = inner_knots(&curve).into_iter().map(|(knot, count)| (knot, count.min(curve.degree() + 1) + by));
        prop_assert_eq!(inner_knots(&raised), expected.collect::<Vec<_>>());
    }

    #[test]
    fn trimming(curve in any_curve(), from in 0.0..0.5, to in 0.5..=1.0) {
        let range = [at(&curve, from), at(&curve, to)];
        let part = curve.trimmed(range[0], range[1]).unwrap();
        prop_assert_eq!(part.domain(), range);
        assert_same_shape(&part, &curve);
    }

    #[test]
    fn splitting_between_knots_and_at_them(curve in any_curve(), share in 0.01..0.99) {
        for (u, multiplicity) in inner_knots(&curve).into_iter().chain([(at(&curve, share), 0)]) {
            let (before, after) = curve.split(u).unwrap();
            prop_assert_eq!([before.domain(), after.domain()], [[curve.domain()[0], u], [u, curve.domain()[1]]]);
            assert_same_shape(&before, &curve);
            assert_same_shape(&after, &curve);
            prop_assert_eq!(before.points().last() == after.points().first(), multiplicity <= curve.degree());
        }
    }

    #[test]
    fn reversing(curve in any_curve()) {
        let (reversed, [start, end]) = (curve.reversed(), curve.domain());
        prop_assert_eq!((reversed.domain(), reversed.is_periodic()), (curve.domain(), curve.is_periodic()));
        for u in samples(&curve, 3) {
            assert_near(reversed.eval(start + end - u).unwrap(), curve.eval(u).unwrap(), 1e-10);
        }
    }

    #[test]
    fn joining_keeps_every_piece(curves in vec(unbroken_curve(), 1..4), bridged in any::<bool>()) {
        let mut pieces: Vec<BSpline> = Vec::new();
        for curve in curves {
            if let Some(last) = pieces.last().filter(|_| bridged) {
                pieces.push(BSpline::line(last.eval(at(last, 1.0)).unwrap(), curve.eval(at(&curve, 0.0)).unwrap()).unwrap());
            }
            pieces.push(curve);
        }
        let joined = BSpline::join(&pieces).unwrap();
        for (index, piece) in pieces.iter().enumerate() {
            for share in [0.01, 0.3, 0.6, 0.99] {
                assert_near(joined.eval(index as f64 + share).unwrap(), piece.eval(at(piece, share)).unwrap(), 1e-9);
            }
        }
        let segments = joined.bezier_segments();
        let jumps = segments.iter().zip(segments.iter().skip(1)).filter(|(a, b)| a.end() != b.start()).count();
        prop_assert_eq!(jumps, if bridged { 0 } else { pieces.len() - 1 });
    }
}

#[test]
fn raising_to_the_highest_degree_loses_no_digits() {
    let curve = BSpline::uniform_periodic(2, plane([[0, 0], [9, 1], [7, 8], [-2, 5]])).unwrap();
    assert_same_shape(&curve.raise_degree(23).unwrap(), &curve);
}

#[test]
fn joining_welds_an_arc_to_the_exact_ends_of_a_line() {
    let arc = BSpline::arc(DVec3::ZERO, 1.0, 1e-9, PI).unwrap();
    let joined = BSpline::join(&[arc, BSpline::line(DVec3::NEG_X, DVec3::X).unwrap()]).unwrap();
    assert_eq!([0.0, 1.0, 2.0].map(|u| joined.eval(u).unwrap()), [DVec3::X, DVec3::NEG_X, DVec3::X]);
}

#[test]
fn a_long_chain_of_lopsided_weights_stays_within_the_limit() {
    let piece = |i: i32| {
        BSpline::bezier(plane([[2 * i, 0], [2 * i + 1, 1], [2 * i + 2, 0]]))?.with_weights(numbers([1, 2, 50]))
    };
    let pieces: Vec<BSpline> = (0..200).map(|i| piece(i).unwrap()).collect();
    let joined = BSpline::join(&pieces).unwrap();
    assert_near(joined.eval(199.25).unwrap(), pieces[199].eval(0.25).unwrap(), 1e-10);
    assert!(joined.joints().iter().all(|joint| joint.parametric.is_some()));
}

#[test]
fn reversing_keeps_a_span_that_rounding_would_close() {
    let curve = BSpline::new(1, plane([[0, 0], [5, 0], [5, 5]]), vec![0.0, 1e-30, 1.0]).unwrap();
    let ends: Vec<DVec3> = curve.reversed().bezier_segments().iter().map(|segment| segment.end()).collect();
    assert_eq!(ends, [dvec3(5.0, 0.0, 0.0), DVec3::ZERO]);
}
