//! Each patch gets the triangles that it needs, and no more.

use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::surface::BSplineSurface;

use super::meshes;
use super::shapes::{Random, crumpled, cube, net, quadrilateral, sphere, turned};

/// The larger count of the two backends, which may differ by rounding alone.
fn triangles(surfaces: &[BSplineSurface], tolerance: f64) -> usize {
    let [cpu, gpu] = meshes(surfaces, tolerance).map(|mesh| mesh.triangles.len());
    assert!(cpu.abs_diff(gpu) * 20 <= cpu, "{cpu} triangles on the CPU, and {gpu} on the GPU");
    cpu.max(gpu)
}

#[test]
fn a_flat_patch_with_straight_sides_is_two_triangles() {
    assert_eq!(triangles(&cube(), 1e-9), 12);
    assert_eq!(triangles(&[quadrilateral([DVec3::ZERO, DVec3::X, dvec3(3.0, 2.0, 0.0), DVec3::Y])], 1e-9), 2);
    let mut random = Random(1);
    let jostled = net([6, 6], |i, j| {
        let is_inner = dvec3(i % 5.0, j % 5.0, 0.0).cmpgt(DVec3::ZERO);
        dvec3(i, j, 0.0) + DVec3::select(is_inner, random.vector() * 0.9, DVec3::ZERO)
    });
    let tilt = DAffine3::from_axis_angle(DVec3::ONE.normalize(), 1.0);
    assert_eq!(triangles(&[BSplineSurface::bezier([6, 6], jostled).unwrap().transformed(&tilt).unwrap()], 1e-9), 2);
}

#[test]
fn flat_and_ruled_shapes_pay_only_for_their_outline() {
    // A unit circle needs at least 223 chords at this tolerance.
    let chords = 223;
    assert!(triangles(&[turned(&[[0.0, 0.0], [1.0, 0.0]])], 1e-4) < chords * 3 / 2);
    assert!(triangles(&[turned(&[[1.0, 0.0], [0.0, 50.0]])], 1e-4) < chords * 3);
    assert!(triangles(&[turned(&[[1.0, 0.0], [1.0, 1.0]])], 1e-4) < chords * 3);
    assert!(triangles(&[turned(&[[1.0, 0.0], [1.0, 1000.0]])], 1e-4) < chords * 4);
    let mut random = Random(2);
    let points = net([4, 4], |i, j| dvec3(i, j, 0.0) + random.vector().with_z(0.0) * 0.2);
    let plate = [BSplineSurface::bezier([4, 4], points).unwrap()];
    assert!(triangles(&plate, 1e-2) < 40);
    assert!(triangles(&plate, 1e-3) < 150);
}

#[test]
fn triangles_grow_with_the_inverse_of_the_tolerance() {
    for surface in [sphere(1.0), crumpled(&mut Random(3), [3, 3], 2, 1.0)] {
        let [coarse, fine] = [1e-3, 1e-4].map(|tolerance| triangles(std::slice::from_ref(&surface), tolerance) as f64);
        assert!((6.0..10.5).contains(&(fine / coarse)), "{coarse} and {fine}");
    }
    // Equilateral triangles that sag by the whole tolerance would number 48,400.
    assert!(triangles(&[sphere(1.0)], 1e-4) < 125_000);
}
