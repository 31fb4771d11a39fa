//! Measurements on meshes that owe nothing to the mesher.

use std::collections::HashMap;

use loftline::formats::{Import, MeshFormat, write_mesh, write_meshes, write_scene};
use loftline::glam::DVec3;
use loftline::mesh::MeshError;
use loftline::scene::{Mesh, Scene};
use loftline::solid::PartMesh;

use super::support::try_read;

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

/// A file with trimmed faces lists the two surfaces that its `plain` twin does, and has the `area` only once.
#[track_caller]
pub fn assert_kept_beside_faces(plain: &Scene, trimmed: &Scene, area: f64) {
    assert_eq!([plain.free_surfaces().count(), trimmed.surfaces.len(), trimmed.free_surfaces().count()], [2, 2, 0]);
    for (a, b) in plain.surfaces.iter().zip(&trimmed.surfaces) {
        assert_eq!((a.spline(), &a.name, &a.layer, a.color), (b.spline(), &b.name, &b.layer, b.color));
    }
    let (whole, parts) = (loftline::mesh::mesh(&trimmed.surfaces, 0.01).unwrap(), trimmed.assembly.mesh(0.01).unwrap());
    assert_near(parts.iter().map(|part| part.area).sum(), area, 1e-6);
    write_mesh(MeshFormat::Obj, trimmed, &whole, &mut Vec::new()).unwrap();
    write_meshes(MeshFormat::Obj, trimmed, &Mesh::default(), &parts, &mut Vec::new()).unwrap();
    assert!(write_meshes(MeshFormat::Obj, trimmed, &whole, &parts, &mut Vec::new()).is_err());

    let mut file = Vec::new();
    write_scene(trimmed, &mut file).unwrap();
    assert_eq!(try_read(file, "json").unwrap().scene.surfaces, trimmed.surfaces);
}

#[test]
fn edges_that_would_take_too_many_triangles_are_refused_before_any_are_made() {
    // So many discs, all within one edge that goes so many times round the unit circle.
    let mesh = |discs: usize, turns: usize, tolerance: f64| {
        let points = "[1,0],[1,1],[0,1],[-1,1],[-1,0],[-1,-1],[0,-1],[1,-1],".repeat(turns);
        let weights = format!("1,{},", 0.5_f64.sqrt()).repeat(4 * turns);
        let curve = format!(r#"{{"type":"bezier","degree":2,"points":[{points}[1,0]],"weights":[{weights}1]}}"#);
        let disc = r#"{"type":"plane","frame":[[1,0,0],[0,1,0],[0,0,1],[0,0,0]],"loops":[[1]]}"#;
        let faces = vec![disc; discs].join(",");
        let part = format!(r#"{{"vertices":[[1,0]],"edges":[{{"ends":[0,0],"curve":{curve}}}],"faces":[{faces}]}}"#);
        let file = format!(r#"{{"version":1,"parts":[{part}],"nodes":[{{"part":0}}]}}"#);
        try_read(file, "json").unwrap().scene.assembly.mesh(tolerance).map(|meshes| meshes[0].area)
    };
    assert!((mesh(1, 1, 1e-4).unwrap() - std::f64::consts::PI).abs() < 1e-3);
    assert_eq!(mesh(2000, 1, 1e-8), Err(MeshError::TooManyTriangles));
    assert_eq!(mesh(1, 2000, 1e-11), Err(MeshError::TooManyTriangles));
}
