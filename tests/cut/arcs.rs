//! `fit_arcs`: the promise, the tangents and the number of moves.

use std::f64::consts::PI;

use loftline::scene::{Move, Polyarc};
use loftline::{FlattenError, FlattenOptions, fit_arcs, flatten};

use super::*;

/// By its centre and its sweep, which the fitter does not use.
fn traced(path: &Polyarc, tolerance: f64) -> Vec<DVec2> {
    let mut points = vec![path.points[0]];
    for next in path.moves() {
        if let Some(center) = next.center().filter(|_| next.bulge.abs() > 1e-7) {
            let steps = (next.sweep().abs() * (next.radius() * 100.0 / tolerance).sqrt()).ceil();
            let turned = |step: u32| {
                center + DVec2::from_angle(next.sweep() * f64::from(step) / steps).rotate(next.start - center)
            };
            points.extend((1..steps as u32).map(turned));
        }
        points.push(next.end);
    }
    points
}

#[track_caller]
fn checked(spline: &BSpline, tolerance: f64) -> Polyarc {
    let [path] = <[Polyarc; 1]>::try_from(fit_arcs(&[spline], tolerance).unwrap()).unwrap();
    assert_within(&[traced(&path, tolerance)], &[spline.clone().into()], tolerance);
    assert!(
        path.error <= tolerance * (1.0 + 1e-9)
            && path.moves().all(|next| next.length() > 0.0 && next.bulge.abs() < 1.000_001)
    );
    assert_eq!(path.is_closed(), spline.is_closed());
    path
}

fn wandering(random: &mut impl FnMut() -> f64, degree: usize, weight_ratio: f64) -> BSpline {
    let points: Vec<[f64; 2]> = (0..degree + 4).map(|_| [100.0 * random(), 100.0 * random()]).collect();
    let weights = points.iter().map(|_| weight_ratio.powf(random())).collect();
    BSpline::clamped(degree, space(&points)).unwrap().with_weights(weights).unwrap()
}

#[test]
fn any_degree_and_weights_keep_the_promise_in_under_half_the_moves() {
    let (mut random, mut moves, mut lines) = (random(1), 0, 0);
    for (degree, weight_ratio) in [(2, 1.0), (2, 9.0), (3, 1.0), (3, 5.0), (4, 1.0), (5, 4.0), (9, 1.0), (3, 1e4)] {
        let spline = wandering(&mut random, degree, weight_ratio);
        checked(&spline, 0.5);
        moves += checked(&spline, 0.01).moves().len();
        lines += flatten(&[spline], &FlattenOptions::new(0.01)).unwrap()[0].points.len() - 1;
    }
    assert!(2 * moves < lines, "{moves} moves for {lines} lines");
}

#[test]
fn cusps_loops_overshoot_and_repeated_points_keep_the_promise() {
    for points in [
        &[[0.0, 0.0], [40.0, 40.0], [0.0, 40.0], [40.0, 0.0]][..],
        &[[0.0, 0.0], [60.0, 30.0], [-60.0, 30.0], [0.0, 0.0]],
        &[[0.0, 0.0], [90.0, 0.0], [-60.0, 0.0], [30.0, 0.0]],
        &[[0.0, 0.0], [0.0, 0.0], [30.0, 20.0], [30.0, 20.0], [30.0, 20.0], [30.0, 20.0], [50.0, 0.0], [9.0, 9.0]],
        &[[0.0, 0.0], [0.03, 0.04], [0.06, -0.04], [0.01, 0.0]],
    ] {
        let far: Vec<DVec3> = space(points).iter().map(|point| point + 1e7).collect();
        for points in [space(points), far] {
            assert!(checked(&BSpline::clamped(3, points).unwrap(), 0.01).moves().len() < 50);
        }
    }
}

#[test]
fn arcs_share_their_tangents_where_the_curve_is_smooth() {
    let ring: Vec<[f64; 2]> =
        (0..9).map(|i| (DVec2::from_angle(f64::from(i) * 0.7) * f64::from(30 + i % 3 * 9)).into()).collect();
    let path = checked(&BSpline::uniform_periodic(3, space(&ring)).unwrap(), 0.01);
    let heading = |next: Move, side: f64| (next.end - next.start).to_angle() + side * next.sweep() / 2.0;
    for (before, after) in path.moves().zip(path.moves().cycle().skip(1)) {
        assert!(((heading(after, -1.0) - heading(before, 1.0)) / 2.0).sin().abs() < 2e-4);
    }
}

#[test]
fn lines_and_circles_stay_what_they_are_at_any_degree() {
    let half = BSpline::arc(DVec3::ZERO, 7.0, 0.0, PI).unwrap();
    let shape = BSpline::join(&[half, BSpline::line(DVec3::X * -7.0, DVec3::X * 7.0).unwrap()]).unwrap();
    for raise in [0, 1, 4] {
        let path = checked(&shape.raise_degree(raise).unwrap(), 0.1);
        assert!(matches!(path.bulges[..], [bulge, 0.0] if (bulge - 1.0).abs() < 1e-12), "{path:?}");
    }
    for radius in [0.01, 1.6, 4000.0] {
        let (center, found) = checked(circle([3.0, -8.0], radius).spline(), 0.02).circle().unwrap();
        assert!(center.distance(dvec2(3.0, -8.0)) < 1e-9 && (found - radius).abs() < 1e-9);
    }
    assert_eq!(
        checked(polyline(&[[0.0, 0.0], [1.0, 1.0], [3.0, 3.0], [3.0, 3.0], [2.0, 2.0]]).spline(), 0.1).bulges,
        [0.0; 2]
    );
}

#[test]
fn the_four_cubics_of_a_drawing_program_are_one_circle() {
    let k = 5.522_847_498;
    let quarter = [dvec2(10.0, 0.0), dvec2(10.0, k), dvec2(k, 10.0)];
    let turned = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
        .into_iter()
        .flat_map(|turn| quarter.map(|point| turn.rotate(point)));
    let spline = BSpline::bezier_chain(3, turned.chain([quarter[0]]).map(|point| point.extend(0.0)).collect()).unwrap();
    assert!(checked(&spline, 0.02).circle().is_some());
    assert!(checked(&spline, 0.001).circle().is_none());
}

#[test]
fn a_jump_gives_two_paths_a_point_none_and_a_bad_tolerance_an_error() {
    let points = space(&[[0.0, 0.0], [1.0, 0.0], [5.0, 5.0], [6.0, 5.0]]);
    let curves = [
        BSpline::line(DVec3::X, DVec3::X).unwrap(),
        BSpline::new(1, points, vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).unwrap(),
    ];
    assert_eq!(fit_arcs(&curves, 0.1).unwrap().iter().map(|path| path.curve).collect::<Vec<_>>(), [1, 1]);
    assert_eq!(fit_arcs(&curves, 0.0), Err(FlattenError::Tolerance(0.0)));
    assert!(matches!(fit_arcs(&curves, 1e-20), Err(FlattenError::TooFine { .. })));
}
