//! Faces that are thinner or smaller than the tolerance, or whose edges cross or touch.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use loftline::formats::Import;
use loftline::glam::DVec3;

use super::lathe::{self, Stretch, Style};
use super::meshes::{assert_near, assert_watertight, farthest, only_mesh, volume};
use super::step_solids::turned;
use super::support::{clean, try_read};

/// A part from its vertices, from edges that are their ends and their curves' fields, and from its faces' fields.
fn part(vertices: &[[f64; 3]], edges: &[([usize; 2], String)], faces: &[String]) -> Import {
    let edges: Vec<_> =
        edges.iter().map(|(ends, curve)| format!(r#"{{"ends": {ends:?}, "curve": {{{curve}}}}}"#)).collect();
    let part =
        format!(r#""vertices": {vertices:?}, "edges": [{}], "faces": [{{{}}}]"#, edges.join(","), faces.join("},{"));
    clean(try_read(format!(r#"{{"version": 1, "parts": [{{{part}}}], "nodes": [{{"part": 0}}]}}"#), "json"))
}

fn bezier(points: &[[f64; 3]]) -> String {
    format!(r#""type": "bezier", "points": {points:?}"#)
}

fn plane(normal: DVec3, origin: [f64; 3], loops: &str) -> String {
    let z = normal.normalize();
    let x = z.any_orthonormal_vector();
    format!(r#""type": "plane", "frame": [{x}, {}, {z}, {origin:?}], "loops": {loops}"#, z.cross(x))
}

const CORNERS: [[f64; 3]; 4] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];

/// The lines from the last of the [`CORNERS`] to the others, as edges 4 to 6, and the three flat faces between them.
fn corner_of(mut edges: Vec<([usize; 2], String)>, mut faces: Vec<String>) -> Import {
    let more = edges.split_off(3);
    edges.extend((0..3).map(|end| ([3, end], bezier(&[CORNERS[3], CORNERS[end]]))).chain(more));
    let sides = [(DVec3::Z, "[[5, -1, -4]]"), (DVec3::X, "[[6, -2, -5]]"), (DVec3::Y, "[[4, -3, -6]]")];
    faces.extend(sides.map(|(inward, loops)| plane(-inward, [0.0; 3], loops)));
    part(&CORNERS, &edges, &faces)
}

#[test]
fn a_rounded_corner_far_smaller_than_the_tolerance_keeps_its_own_pole() {
    let arc = |from: usize| {
        let [start, end] = [CORNERS[from], CORNERS[(from + 1) % 3]];
        let points = [start, (DVec3::from(start) + DVec3::from(end)).into(), end];
        ([from, (from + 1) % 3], format!(r#"{}, "weights": [1, {FRAC_1_SQRT_2}, 1]"#, bezier(&points)))
    };
    for frame in ["[1,0,0], [0,1,0], [0,0,1]", "[0,1,0], [1,0,0], [0,0,-1]"] {
        let ball = format!(
            r#""type": "sphere", "radius": 1, "frame": [{frame}, [0,0,0]], "loops": [[1, 2, 3]], "directed": true"#
        );
        let mesh = only_mesh(&corner_of((0..3).map(arc).collect(), vec![ball]), 20.0).mesh;
        assert_watertight(&mesh);
        assert!((1.0 / 6.0 - 1e-9..PI / 6.0).contains(&volume(mesh.corners())) && mesh.triangles.len() == 4);
    }
}

#[test]
fn a_face_without_width_is_no_fault() {
    // The slanted side of a tetrahedron has a strip along one edge: straight, or bowed by far less than the tolerance.
    for bow in [0.0, 1e-5] {
        let mut edges: Vec<_> = (0..3)
            .map(|from| [from, (from + 1) % 3])
            .map(|ends| (ends, bezier(&ends.map(|end| CORNERS[end]))))
            .collect();
        let mut points = vec![CORNERS[0], [0.5 - bow, 0.5 - bow, 2.0 * bow], CORNERS[1]];
        points.retain(|point| bow > 0.0 || point[0] != 0.5);
        edges.push(([0, 1], bezier(&points)));
        let faces = ["[[7, 2, 3]]", "[[1, -7]]"].map(|loops| plane(DVec3::ONE, CORNERS[0], loops));
        let meshed = only_mesh(&corner_of(edges, faces.into()), 0.01);
        assert_watertight(&meshed.mesh);
        assert_near(meshed.volume, 1.0 / 6.0, 1e-9);
        assert_eq!(meshed.mesh.surfaces[1].is_empty(), bow == 0.0);
    }
}

#[test]
fn faces_that_lie_on_each_other_or_whose_edges_cross_still_give_a_manifold() {
    // Two faces back to back have the same diagonals. In the second pair the edges cross, a little before their tip.
    for dip in [0.3, -0.02] {
        let edges = [
            ([0, 1], bezier(&[[0.0; 3], [1.0, 0.0, 0.0]])),
            ([1, 0], bezier(&[[1.0, 0.0, 0.0], [0.7, dip, 0.0], [0.0, 0.8, 0.0], [0.0; 3]])),
        ];
        let faces = [plane(DVec3::Z, [0.0; 3], "[[1, 2]]"), plane(DVec3::NEG_Z, [0.0; 3], "[[-2, -1]]")];
        let import = part(&[[0.0; 3], [1.0, 0.0, 0.0]], &edges, &faces);
        for tolerance in [1e-3, 1e-4] {
            let mesh = only_mesh(&import, tolerance).mesh;
            assert_watertight(&mesh);
            assert_eq!(farthest(&mesh, |point| point.z.abs()), 0.0);
        }
    }
}

#[test]
fn a_thin_ring_takes_about_as_few_triangles_as_a_spline_as_it_does_as_a_torus() {
    let profile = [Stretch::Arc([3.0, 0.0], 0.03, [0.0, 2.0 * PI])];
    let [as_torus, as_spline] =
        [Style::Seams, Style::Splines].map(|style| only_mesh(&turned(&profile, style), 2e-3).mesh);
    assert!(farthest(&as_spline, |point| lathe::distance(&profile, point)) <= 2e-3);
    let counts = [as_torus.triangles.len(), as_spline.triangles.len()];
    assert!(2 * counts[1] <= 3 * counts[0], "{counts:?}");
}
