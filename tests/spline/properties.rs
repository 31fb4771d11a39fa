//! What makes a curve a B-spline.

use loftline::glam::{DAffine3, DVec3};
use loftline::spline::BSpline;
use proptest::collection::vec;
use proptest::prelude::*;

use super::support::*;

fn crossings(points: impl Iterator<Item = DVec3>, normal: DVec3, offset: f64) -> usize {
    let sides: Vec<bool> = points.map(|point| point.dot(normal) > offset).collect();
    sides.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn de_boor_agrees_with_the_definition(curve in any_curve()) {
        for u in samples(&curve, 2).into_iter().chain([curve.domain()[0]]) {
            assert_near(curve.eval(u).unwrap(), defined_point(&curve, u), 1e-12);
        }
        let end = curve.domain()[1];
        assert_near(curve.eval(end).unwrap(), defined_point(&curve, end - 1e-12), 1e-7);
    }

    #[test]
    fn affine_invariance(curve in any_curve(), columns in prop::array::uniform4(point())) {
        let map = DAffine3::from_cols(columns[0], columns[1], columns[2], columns[3]);
        let image = curve.transformed(&map).unwrap();
        for u in samples(&curve, 2) {
            assert_near(image.eval(u).unwrap(), map.transform_point3(curve.eval(u).unwrap()), 1e-11);
        }
    }

    #[test]
    fn convex_hull(curve in any_curve(), direction in point()) {
        for u in samples(&curve, 4) {
            let span = curve.knots().span_at(u).unwrap();
            let reach = curve.points()[span - curve.degree()..=span].iter().map(|point| point.dot(direction));
            prop_assert!(curve.eval(u).unwrap().dot(direction) <= reach.fold(f64::MIN, f64::max) + 1e-12);
        }
    }

    #[test]
    fn end_points_and_end_tangents(degree in 1..=7_usize, points in vec(point(), 8..12)) {
        let (curve, last) = (BSpline::clamped(degree, points.clone()).unwrap(), points.len() - 1);
        let [start, end] = curve.domain();
        prop_assert_eq!([curve.eval(start), curve.eval(end)], [Ok(points[0]), Ok(points[last])]);
        assert_near(curve.derivative(start, 1).unwrap(), (points[1] - points[0]) * degree as f64, 1e-12);
        assert_near(curve.derivative(end, 1).unwrap(), (points[last] - points[last - 1]) * degree as f64, 1e-12);
    }

    #[test]
    fn local_control(degree in 1..=5_usize, mut points in vec(point(), 14), moved in 0..14_usize) {
        let before = BSpline::clamped(degree, points.clone()).unwrap();
        points[moved] += DVec3::ONE;
        let after = BSpline::clamped(degree, points).unwrap();
        for (segment, u) in samples(&before, 1).into_iter().enumerate() {
            prop_assert_eq!(before.eval(u) != after.eval(u), (segment..=segment + degree).contains(&moved));
        }
    }

    #[test]
    fn variation_diminishing(curve in any_curve(), normal in point(), offset in -20.0..20.0) {
        let on_curve = samples(&curve, 20).into_iter().map(|u| curve.eval(u).unwrap());
        prop_assert!(crossings(on_curve, normal, offset) <= crossings(curve.points().iter().copied(), normal, offset));
    }

    #[test]
    fn knots_have_no_preferred_scale(curve in any_curve(), exponent in -250..250) {
        let scale = 2_f64.powi(exponent);
        let over = |scale: f64| {
            let knots = curve.knots().values().iter().map(|knot| knot * scale).collect();
            BSpline::new(curve.degree(), curve.points().to_vec(), knots).unwrap()
        };
        let (plain, scaled, u) = (over(1.0), over(scale), at(&curve, 0.3));
        prop_assert_eq!(scaled.eval(u * scale), plain.eval(u));
        let changed = |curve: &BSpline, u| curve.insert_knot(u).unwrap().raise_degree(1).unwrap().points().to_vec();
        prop_assert_eq!(changed(&scaled, u * scale), changed(&plain, u));
    }

    #[test]
    fn segments_follow_the_curve_and_meet_exactly(curve in unbroken_curve(), t in 0.0..1.0) {
        let segments = curve.bezier_segments();
        for segment in segments.iter() {
            assert_near(segment.eval(t), curve.eval(segment.parameter_at(t)).unwrap(), 1e-11);
        }
        prop_assert!(segments.iter().zip(segments.iter().skip(1)).all(|(a, b)| a.end() == b.start()));
        prop_assert_eq!(segments.is_closed(), curve.is_periodic());
    }
}
