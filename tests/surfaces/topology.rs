//! No cracks, no degenerate triangles, and one winding.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::scene::Mesh;
use loftline::surface::{BSplineSurface, Direction};

use super::meshes;
use super::shapes::{Random, crumpled, cube, hump, net, sphere, turned};

const TOLERANCES: [f64; 4] = [100.0, 0.3, 0.02, 0.001];

/// The triangle sides that no other runs back along, after checking that none occurs twice and none is degenerate.
#[track_caller]
fn border(mesh: &Mesh) -> Vec<[DVec3; 2]> {
    let mut sides = HashSet::new();
    for (&[a, b, c], [p, q, r]) in mesh.triangles.iter().zip(mesh.corners()) {
        assert!((q - p).cross(r - p).length() > 1e-12, "no area at {p}");
        assert!([(a, b), (b, c), (c, a)].into_iter().all(|side| sides.insert(side)), "a side occurs twice at {p}");
    }
    let distinct: HashSet<_> = mesh.positions.iter().map(|point| (point + 0.0).to_array().map(f64::to_bits)).collect();
    assert_eq!(distinct.len(), mesh.positions.len(), "a position is not welded");
    let open = sides.iter().filter(|&&(from, to)| !sides.contains(&(to, from)));
    let open: Vec<_> = open.map(|&(from, to)| [from, to].map(|index| mesh.positions[index as usize])).collect();
    assert_eq!(open.len(), mesh.border_edges);
    open
}

fn volume(mesh: &Mesh) -> f64 {
    mesh.corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// Watertight and facing outward at every tolerance, with `holes` handles.
#[track_caller]
fn assert_solid(surfaces: &[BSplineSurface], holes: usize, exact_volume: Option<f64>) {
    for tolerance in TOLERANCES {
        for mesh in meshes(surfaces, tolerance) {
            assert!(border(&mesh).is_empty(), "open at tolerance {tolerance}");
            assert_eq!(mesh.positions.len() + 2 * holes, 2 + mesh.triangles.len() / 2);
            assert!(volume(&mesh) > 0.0, "inside out at tolerance {tolerance}");
            if tolerance == TOLERANCES[3] {
                assert!(exact_volume.is_none_or(|exact| (volume(&mesh) / exact - 1.0).abs() < 0.005));
                for (normals, [a, b, c]) in mesh.triangle_normals.iter().zip(mesh.corners()) {
                    let facing = (b - a).cross(c - a).normalize();
                    assert!(normals.iter().all(|&normal| mesh.normals[normal as usize].dot(facing) > 0.5), "at {a}");
                }
            }
        }
    }
}

#[test]
fn seams_and_poles_close() {
    assert_solid(&[sphere(1.0)], 0, Some(4.0 / 3.0 * PI));
    assert_solid(&[sphere(1.0).reversed(Direction::V)], 0, Some(4.0 / 3.0 * PI));
    assert_solid(&[BSplineSurface::torus(DVec3::ZERO, 2.0, 0.5).unwrap()], 1, Some(PI * PI));
    assert_solid(&[turned(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 5.0]])], 0, Some(3.0 * PI));
}

#[test]
fn a_periodic_net_closes_though_its_knots_round_differently_at_each_end() {
    let point = |i: f64, j: f64| {
        let (around, tube) = (i * TAU / 5.0, j * TAU / 4.0);
        DVec3::X.rotate_z(around) * (3.0 + tube.cos()) + DVec3::Z * tube.sin()
    };
    let knots = [12, 9].map(|count| (0..count).map(|index| 0.1 * f64::from(index) + 0.7).collect());
    assert_solid(&[BSplineSurface::new([3, 2], [8, 6], net([8, 6], point), knots).unwrap()], 1, None);
}

#[test]
fn a_single_patch_can_close_on_itself() {
    let outline = [[0.0, 0.0], [4.0, -2.0], [4.0, 2.0], [0.0, 0.0]];
    let point = |i: f64, j: f64| {
        let [x, y] = outline[i as usize].map(|value| if j % 3.0 == 0.0 { 0.0 } else { value });
        dvec3(x + f64::from(j % 3.0 > 0.0), y, j)
    };
    for tolerance in TOLERANCES {
        for mesh in meshes(&[BSplineSurface::bezier([4, 4], net([4, 4], point)).unwrap()], tolerance) {
            assert!(border(&mesh).is_empty() && volume(&mesh) > 0.1);
        }
    }
}

#[test]
fn separate_surfaces_join_whichever_way_they_run() {
    assert_solid(&cube(), 0, Some(1.0));
    assert_solid(&[hump(1.0), hump(-3.0).reversed(Direction::U)], 0, Some(9.0));
    // The lid is of another degree, its weights are scaled, and it needs far finer triangles than the wall.
    let lid = sphere(1.0).restricted([0.0, 4.0], [1.0, 2.0]).unwrap().raise_degree(Direction::U, 3).unwrap();
    let weights = lid.weights().unwrap().iter().map(|weight| weight * 7.0).collect();
    let lid = lid.with_weights(weights).unwrap().reversed(Direction::U);
    let can = [lid, turned(&[[1.0, 0.0], [1.0, -2.0]]), turned(&[[1.0, -2.0], [0.0, -2.0]])];
    assert_solid(&can, 0, Some(8.0 / 3.0 * PI));
}

#[test]
fn boundaries_that_a_file_rounded_apart_still_join() {
    let nudge = DAffine3::from_translation(DVec3::splat(4e-7));
    assert_solid(&[hump(1.0), hump(-1.0).transformed(&nudge).unwrap()], 0, Some(4.5));
}

#[test]
fn a_cavity_keeps_its_winding() {
    for mesh in meshes(&[sphere(2.0), sphere(1.0).reversed(Direction::U)], 0.001) {
        assert!((volume(&mesh) / (28.0 / 3.0 * PI) - 1.0).abs() < 0.005);
    }
}

#[test]
fn uneven_detail_leaves_only_the_outline_open() {
    for seed in 0..6 {
        let mut random = Random(seed);
        let point = |i: f64, j: f64| dvec3(i, j, if random.share() < 0.1 { 20.0 * random.share() } else { 0.0 });
        let sheet = BSplineSurface::clamped([1 + seed as usize % 4, 2], [9, 9], net([9, 9], point)).unwrap();
        for mesh in meshes(&[sheet], 0.01) {
            let on_outline = |[a, b]: [DVec3; 2]| (0..2).any(|axis| a[axis] == b[axis] && a[axis] % 8.0 == 0.0);
            assert!(border(&mesh).into_iter().all(on_outline));
            let area: f64 = mesh.corners().map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).sum();
            assert!((area - 64.0).abs() < 1e-9);
        }
    }
    for mesh in meshes(&[crumpled(&mut Random(9), [3, 2], 3, 50.0)], 0.003) {
        assert_eq!(2 * mesh.positions.len(), 2 + mesh.triangles.len() + border(&mesh).len(), "it is not a disc");
    }
}

#[test]
fn creases_keep_both_normals_and_smooth_seams_one() {
    for mesh in meshes(&cube(), 0.1) {
        assert_eq!((mesh.positions.len(), mesh.normals.len()), (8, 24));
    }
    for mesh in meshes(&[sphere(1.0)], 0.001) {
        assert_eq!(mesh.positions.len(), mesh.normals.len());
    }
}

#[test]
fn patches_without_area_vanish_and_jumps_stay_open() {
    assert_solid(&[turned(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [0.0, 3.0], [0.0, 3.0]])], 0, Some(PI));
    let point = BSplineSurface::bezier([3, 3], vec![DVec3::ONE; 9]).unwrap();
    let line = BSplineSurface::bezier([2, 3], net([2, 3], |i, j| DVec3::ONE * (i + j * j))).unwrap();
    let knots = [vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0], vec![0.0, 1.0]];
    let torn = BSplineSurface::new([1, 1], [4, 2], net([4, 2], |i, j| dvec3(i, j, 9.0)), knots).unwrap();
    for mesh in meshes(&[point, torn, line], 0.1) {
        assert_eq!((mesh.surfaces.clone(), border(&mesh).len()), (vec![0..0, 0..4, 4..4], 8));
    }
    assert_eq!(meshes(&[], 1.0), [Mesh::default(), Mesh::default()]);
}

/// Unit cubes at these corners, with each face turned at random and the faces of all in a random order.
fn cubes(corners: impl IntoIterator<Item = DVec3>, random: &mut Random) -> Vec<BSplineSurface> {
    let mut faces = Vec::new();
    for corner in corners {
        for face in cube() {
            let face = face.transformed(&DAffine3::from_translation(corner)).unwrap();
            faces.push(if random.share() < 0.5 { face.reversed(Direction::U) } else { face });
            let (last, other) = (faces.len() - 1, random.below(faces.len()));
            faces.swap(last, other);
        }
    }
    faces
}

#[test]
fn shells_that_touch_along_edges_or_faces_all_face_outward() {
    let grid = || (0..64).map(|i| dvec3(f64::from(i % 4), f64::from(i / 4 % 4), f64::from(i / 16)));
    let mut random = Random(7);
    let mut layouts = vec![
        vec![DVec3::ZERO, dvec3(1.0, 1.0, 0.0)],
        vec![DVec3::ZERO, DVec3::X],
        grid().filter(|corner| corner.element_sum() % 2.0 == 0.0).collect(),
        grid().collect(),
    ];
    // Two layers leave no room for a cavity, which would keep its random winding.
    layouts.extend((0..20).map(|_| grid().filter(|corner| corner.z < 2.0 && random.share() < 0.6).collect()));
    for corners in layouts {
        let mesh = loftline::mesh::mesh(&cubes(corners.iter().copied(), &mut random), 0.1).unwrap();
        assert!((volume(&mesh) - corners.len() as f64).abs() < 1e-9, "{} for {corners:?}", volume(&mesh));
        assert!(mesh.border_edges == 0 && mesh.non_manifold_edges > 0 && !mesh.is_watertight());
    }
}

#[test]
fn a_shell_is_a_cavity_only_inside_another_and_not_merely_in_its_box() {
    let ring = BSplineSurface::torus(DVec3::ZERO, 4.0, 2.0).unwrap();
    let of_ring = volume(&loftline::mesh::mesh(&[&ring], 0.05).unwrap());
    for (corner, expected) in [(DVec3::ZERO, 1.0), (dvec3(4.8, 4.8, 0.0), 1.0), (dvec3(4.0, 0.0, 0.0), -1.0)] {
        // The first face of a cube points inward.
        let mut surfaces = vec![ring.clone()];
        surfaces.extend(cube().iter().map(|face| face.transformed(&DAffine3::from_translation(corner)).unwrap()));
        let added = volume(&loftline::mesh::mesh(&surfaces, 0.05).unwrap()) - of_ring;
        assert!((added - expected).abs() < 0.01, "{added} at {corner}");
    }
}

#[test]
fn a_sheet_given_twice_is_not_watertight() {
    let sheet = &cube()[0];
    for copy in [sheet.clone(), sheet.reversed(Direction::V)] {
        let mesh = loftline::mesh::mesh(&[sheet.clone(), copy], 0.1).unwrap();
        assert!(mesh.doubled_patches == 1 && !mesh.is_watertight());
    }
}

#[test]
fn each_of_many_shells_faces_outward() {
    let corners = (0..2000).map(|i| dvec3(f64::from(i % 50), f64::from(i / 50), 0.0) * 2.0);
    let mesh = loftline::mesh::mesh(&cubes(corners, &mut Random(1)), 0.1).unwrap();
    assert!(mesh.is_watertight() && (volume(&mesh) - 2000.0).abs() < 1e-6);
}
