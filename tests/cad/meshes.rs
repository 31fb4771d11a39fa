//! Measurements on meshes that owe nothing to the mesher.

use std::collections::HashMap;

use loftline::formats::Import;
use loftline::glam::DVec3;
use loftline::scene::Mesh;
use loftline::solid::PartMesh;

/// The mesh of a file's one part, which must have no faults.
#[track_caller]
pub fn only_mesh(import: &Import, tolerance: f64) -> PartMesh {
    let [meshed] = import.scene.assembly.mesh(tolerance).unwrap().try_into().unwrap();
    assert_eq!(meshed.faults, []);
    meshed
}

pub fn volume(triangles: impl Iterator<Item = [DVec3; 3]>) -> f64 {
    triangles.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// Every side is run exactly once each way.
#[track_caller]
pub fn assert_watertight(mesh: &Mesh) {
    let mut runs = HashMap::<[u32; 2], usize>::new();
    for &[a, b, c] in &mesh.triangles {
        [[a, b], [b, c], [c, a]].into_iter().for_each(|side| *runs.entry(side).or_default() += 1);
    }
    assert_eq!((mesh.border_edges, mesh.non_manifold_edges), (0, 0));
    assert!(!runs.is_empty() && runs.iter().all(|(&[a, b], &count)| count == 1 && runs.get(&[b, a]) == Some(&1)));
}

/// The greatest `distance` of a point of the triangles.
pub fn farthest(mesh: &Mesh, distance: impl Fn(DVec3) -> f64) -> f64 {
    const STEPS: usize = 6;
    let shares = (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| [i, j].map(|step| step as f64 / STEPS as f64)));
    let points = mesh.corners().flat_map(|[a, b, c]| shares.clone().map(move |[s, t]| a + (b - a) * s + (c - a) * t));
    points.map(distance).fold(0.0, f64::max)
}

pub fn distance_to(mesh: &Mesh, point: DVec3) -> f64 {
    let to_triangle = |[a, b, c]: [DVec3; 3]| {
        let (normal, sides) = ((b - a).cross(c - a), [[a, b], [b, c], [c, a]]);
        if sides.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
            return (point - a).dot(normal.normalize()).abs();
        }
        let to_side = |[from, to]: [DVec3; 2]| {
            from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)).distance(point)
        };
        sides.into_iter().map(to_side).fold(f64::MAX, f64::min)
    };
    mesh.corners().map(to_triangle).fold(f64::MAX, f64::min)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}
