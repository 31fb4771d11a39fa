//! The tolerance, measured both ways between the triangles and the surface itself.

use std::f64::consts::{PI, TAU};

use loftline::glam::{DAffine3, DMat2, DVec2, DVec3, dvec3};
use loftline::mesh::{MeshError, mesh};
use loftline::spline::BSpline;
use loftline::surface::BSplineSurface;

use super::meshes;
use super::shapes::{Random, crumpled, hump, net, parameter_grid, quadrilateral, sphere, turned};

/// The most triangles of one mesh that are measured.
const MEASURED: usize = 400;

/// The distance from `point` to the nearest place on the surface that a descent from `start` finds.
fn descend(surface: &BSplineSurface, point: DVec3, start: [f64; 2], enough: f64) -> f64 {
    let [u, v] = surface.domain();
    let (low, high) = (DVec2::new(u[0], v[0]), DVec2::new(u[1], v[1]));
    let miss = |at: DVec2| point - surface.eval(at.x, at.y).unwrap();
    let mut at = DVec2::from(start);
    for _ in 0..40 {
        let offset = miss(at);
        if offset.length() <= enough {
            break;
        }
        let [a, b] = [[1, 0], [0, 1]].map(|orders| surface.derivative(at.x, at.y, orders).unwrap());
        let (pull, squares) = (DVec2::new(a.dot(offset), b.dot(offset)), DVec2::new(a.dot(a), b.dot(b)));
        let newton = DMat2::from_cols_array(&[squares.x, a.dot(b), a.dot(b), squares.y]).inverse() * pull;
        let steps = [newton, newton / 4.0, newton / 32.0, pull / squares * DVec2::X, pull / squares * DVec2::Y];
        let moves = steps.into_iter().filter(|step| step.is_finite()).map(|step| (at + step).clamp(low, high));
        at = moves.fold(at, |best, moved| if miss(moved).length() < miss(best).length() { moved } else { best });
    }
    miss(at).length()
}

fn distance_to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal.normalize()).abs();
    }
    let to_side = |(from, to): (DVec3, DVec3)| {
        point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)))
    };
    sides.map(to_side).into_iter().fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn assert_within(surface: &BSplineSurface, tolerance: f64) {
    let sampled =
        |steps| parameter_grid(surface, steps).into_iter().map(|at| (at, surface.eval(at[0], at[1]).unwrap()));
    let mut starts: Vec<_> = sampled(24).collect();
    for mesh in meshes(std::slice::from_ref(surface), tolerance) {
        for [a, b, c] in mesh.corners().step_by(mesh.triangles.len().div_ceil(MEASURED)) {
            for point in [(a + b + c) / 3.0, a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
                starts.select_nth_unstable_by(0, |a, b| {
                    a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point))
                });
                let is_near = starts.iter().any(|&(start, _)| descend(surface, point, start, tolerance) <= tolerance);
                assert!(is_near, "the mesh leaves the surface at {point}");
            }
        }
        for (at, point) in sampled(13) {
            let is_near = |[a, b, c]: [DVec3; 3]| {
                point.clamp(a.min(b).min(c), a.max(b).max(c)).distance(point) <= tolerance
                    && distance_to_triangle(point, [a, b, c]) <= tolerance
            };
            assert!(mesh.corners().any(is_near), "the surface leaves the mesh at {at:?}");
        }
    }
}

#[test]
fn crumpled_sheets_of_any_degree_and_weights() {
    let cases = [([1, 1], 1.0), ([3, 3], 1.0), ([2, 2], 10.0), ([1, 4], 3.0), ([6, 5], 1.0), ([25, 2], 2.0)];
    for ((degrees, spread), seed) in cases.into_iter().zip(1..) {
        assert_within(&crumpled(&mut Random(seed), degrees, 2, spread), 0.004);
    }
}

#[test]
fn a_hump_whose_straight_sides_ask_for_nothing() {
    for tolerance in [1.0, 0.1, 0.001] {
        assert_within(&hump(4.0), tolerance);
    }
}

#[test]
fn very_uneven_weights() {
    let weights = (0..16).map(|index| if index == 5 { 1e4 } else { 1.0 }).collect();
    assert_within(&hump(2.0).with_weights(weights).unwrap(), 0.02);
}

#[test]
fn sweeps_whose_twist_is_left_out() {
    let vase =
        BSpline::clamped(3, net([6, 1], |i, _| dvec3([0.0, 3.0, 0.2, 1.0, 4.0, 0.5][i as usize], 0.0, i))).unwrap();
    assert_within(&BSplineSurface::revolve(&vase, DVec3::ZERO, DVec3::Z, TAU).unwrap(), 0.01);
    assert_within(&turned(&[[0.0, 0.0], [5.0, 0.0], [4.9, 0.0], [0.1, 3.0], [0.0, 9.0]]), 0.01);
    let uneven = |i: f64, j: f64| dvec3(i, (i * 2.0).sin(), [0.0, 0.1, 0.2, 5.0][j as usize]);
    assert_within(&BSplineSurface::bezier([4, 4], net([4, 4], uneven)).unwrap(), 0.002);
}

#[test]
fn twists_that_only_look_like_sweeps() {
    assert_within(&quadrilateral([DVec3::ZERO, DVec3::X, DVec3::ONE, DVec3::Y]), 0.001);
    // A line that crosses the axis, so that its scale changes sign, and one that passes it by.
    assert_within(&turned(&[[-1.0, 0.0], [2.0, 3.0]]), 0.005);
    let skew = BSpline::line(dvec3(1.0, -2.0, 0.0), dvec3(1.0, 2.0, 3.0)).unwrap();
    assert_within(&BSplineSurface::revolve(&skew, DVec3::ZERO, DVec3::Z, PI).unwrap(), 0.005);
    let overshooting = |i: f64, j: f64| dvec3(i, i * i, [0.0, 4.0, -3.0, 1.0][j as usize] + i * 0.1);
    assert_within(&BSplineSurface::bezier([3, 4], net([3, 4], overshooting)).unwrap(), 0.005);
}

#[test]
fn flat_patches_that_bulge_fold_or_have_a_notch() {
    assert_within(&quadrilateral([DVec3::ZERO, DVec3::X * 3.0, dvec3(0.6, 0.6, 0.0), DVec3::Y * 3.0]), 0.005);
    for (seed, disorder) in (1..).zip([0.1, 0.2, 0.3, 0.5, 1.0, 3.0]) {
        let mut random = Random(seed);
        let points = net([4, 4], |i, j| dvec3(i, j, 0.0) + random.vector().with_z(0.0) * disorder);
        assert_within(&BSplineSurface::bezier([4, 4], points).unwrap(), 0.005);
    }
}

#[test]
fn every_triangle_of_a_sphere_wherever_and_however_large_it_is() {
    for (center, radius) in
        [(DVec3::ZERO, 1.0), (dvec3(3e8, -1e9, 5e7), 1.0), (DVec3::ZERO, 1e90), (DVec3::ZERO, 1e-90)]
    {
        let place = DAffine3::from_translation(center) * DAffine3::from_rotation_x(0.4);
        for mesh in meshes(&[sphere(radius).transformed(&place).unwrap()], 0.002 * radius) {
            let unit = |point: DVec3| (point - center) / radius;
            let deepest = mesh.corners().map(|corners| 1.0 - distance_to_triangle(DVec3::ZERO, corners.map(unit)));
            assert!((0.0008..=0.002).contains(&deepest.fold(0.0, f64::max)));
            assert_eq!(mesh.border_edges, 0);
            for (positions, normals) in mesh.triangles.iter().flatten().zip(mesh.triangle_normals.iter().flatten()) {
                let arm = unit(mesh.positions[*positions as usize]);
                let tilt = arm.distance(mesh.normals[*normals as usize]);
                assert!((arm.length() - 1.0).abs() < 1e-6 && tilt < 0.02, "{tilt} at {arm} of radius {radius}");
            }
        }
    }
}

#[test]
fn what_cannot_be_promised_is_refused() {
    let ball = [sphere(1.0)];
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(mesh(&ball, tolerance), Err(MeshError::Tolerance(_))));
    }
    assert_eq!(mesh(&ball, 1e-10), Err(MeshError::TooManyTriangles));
    assert!(matches!(mesh(&ball, 1e-15), Err(MeshError::TooFine { surface: 0, .. })));
    let dense = BSplineSurface::clamped([25, 25], [300, 300], net([300, 300], |i, j| dvec3(i, j, 0.0))).unwrap();
    assert_eq!(mesh(&[dense], 1.0), Err(MeshError::TooManyPatches));
}
