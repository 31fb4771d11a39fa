//! IGES faces: each kind of surface, boundaries in parameter space, and sewing.

use std::f64::consts::{PI, TAU};

use loftline::glam::DVec3;

use super::iges_writer::Iges;
use super::meshes::{
    assert_kept_beside_faces, assert_near, assert_watertight, distance_to, farthest, only_mesh, volume,
};
use super::support::clean;

impl Iges {
    /// A curve on `surface` that is given only by these curves in its parameters.
    fn drawn(&mut self, surface: usize, curve: &str) -> usize {
        let curve = self.add(curve);
        self.add(&format!("142,0,{surface},{curve},0,1"))
    }

    fn flat_polygon(&mut self, corners: &[[f64; 3]]) -> usize {
        let [a, b, c] = [0, 1, corners.len() - 1].map(|index| DVec3::from(corners[index]));
        let normal = (b - a).cross(c - a);
        let plane = self.add(&format!("108,{:?},{:?},{:?},{:?},0", normal.x, normal.y, normal.z, normal.dot(a)));
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let lines: Vec<_> =
            sides.map(|(from, to)| self.add(&format!("110,{}", numbers(&[*from, *to].concat()))).to_string()).collect();
        let outline = self.add(&format!("102,{},{}", lines.len(), lines.join(",")));
        let boundary = self.add(&format!("142,0,{plane},0,{outline},2"));
        self.add(&format!("144,{plane},1,0,{boundary}"))
    }

    /// The six loose faces of a cube.
    fn cube(&mut self, corner: [f64; 3], side: f64) {
        for (axis, level) in (0..3).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]) {
            self.flat_polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[a, b]| {
                let mut shares = [level, a, b];
                shares.rotate_right(axis);
                (DVec3::from(corner) + DVec3::from(shares) * side).into()
            }));
        }
    }
}

fn numbers(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",")
}

#[test]
fn loose_faces_are_sewn_across_gaps_and_t_junctions_and_turned_outward() {
    let mut file = Iges::of(&[]);
    // A box of 4 by 3 by 2. Its lid is in two parts and a little too high, and the faces point any way.
    let lid = 2.0001;
    file.flat_polygon(&[[0.0, 0.0, lid], [1.0, 0.0, lid], [1.0, 3.0, lid], [0.0, 3.0, lid]]);
    file.flat_polygon(&[[1.0, 0.0, lid], [1.0, 3.0, lid], [4.0, 3.0, lid], [4.0, 0.0, lid]]);
    let plan = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];
    file.flat_polygon(&plan.map(|[x, y]| [x, y, 0.0]));
    for [[x, y], [p, q]] in [[0, 1], [2, 1], [2, 3], [0, 3]].map(|ends| ends.map(|end| plan[end])) {
        file.flat_polygon(&[[x, y, 0.0], [p, q, 0.0], [p, q, 2.0], [x, y, 2.0]]);
    }
    let meshed = only_mesh(&clean(file.read()), 0.01);
    assert_watertight(&meshed.mesh);
    assert_near(volume(meshed.mesh.corners()), 24.0, 1e-4);
    assert_near(meshed.gap, 1e-4, 0.01);
}

#[test]
fn a_cylinder_without_a_seam_is_cut_past_its_holes() {
    let mut file =
        Iges::of(&["116,0.,0.,0.", "123,0.,0.,1.", "123,1.,0.,0.", "192,1,3,5.,5"]).with(7, |entity| entity.form = 1);
    let rings = ["110,0.,0.,0.,360.,0.,0.", "110,0.,100.,0.,360.,100.,0."].map(|ring| file.drawn(7, ring));
    // The holes overlap in angle all the way round, so no straight cut misses them.
    let centers = [0.0, 72.0, 144.0, 216.0, 288.0].into_iter().zip([10.0, 30.0, 50.0, 70.0, 90.0]);
    let diamond = |(u, v): (f64, f64)| {
        format!("106,1,5,0.,{}", numbers(&[u - 50.0, v, u, v - 8.0, u + 50.0, v, u, v + 8.0, u - 50.0, v]))
    };
    let mut holes = Vec::new();
    for center in centers.clone() {
        holes.push(file.drawn(7, &diamond(center)).to_string());
        let curve = file.entities.len() - 2;
        file.entities[curve].form = 11;
    }
    file.add(&format!("144,7,1,6,{},{},{}", rings[0], rings[1], holes.join(",")));
    let meshed = only_mesh(&clean(file.read()), 0.002);
    assert!(farthest(&meshed.mesh, |point| (point.truncate().length() - 5.0).abs()) <= 0.002);
    assert_near(meshed.area, 5.0 * (TAU * 100.0 - 5.0 * 800.0_f64.to_radians()), 1e-3);
    for (u, v) in centers {
        assert!(distance_to(&meshed.mesh, DVec3::new(5.0 * u.to_radians().cos(), 5.0 * u.to_radians().sin(), v)) > 3.0);
    }
}

#[test]
fn swept_surfaces_are_faces_with_their_own_parameters() {
    let (axis, arc, lifted) = ("110,0.,0.,0.,0.,1.,0.", "100,0.,0.,0.,2.,0.,0.,2.", "100,3.,0.,0.,2.,0.,0.,2.");
    let to_ball: fn(DVec3) -> f64 = |point| (point.length() - 2.0).abs();
    let to_tube: fn(DVec3) -> f64 = |point| (point.truncate().length() - 2.0).abs();
    let to_wider: fn(DVec3) -> f64 = |point| (point.truncate().length() - 2.5).abs();
    // Each with the area of the whole, and of a square of its parameters from 0.25 to 0.75.
    let cases = [
        (vec![axis, arc, "120,1,3,0.,6.283185307179586"], to_ball, [8.0 * PI, 2.0 * (0.75_f64.sin() - 0.25_f64.sin())]),
        (vec![arc, "122,1,2.,0.,3."], to_tube, [3.0 * PI, 0.75 * PI]),
        (vec![arc, lifted, "118,1,3,0,0"], to_tube, [3.0 * PI, 0.75 * PI]),
        (vec![arc, "122,1,2.,0.,3.", "140,1.,1.,0.,0.5,3"], to_wider, [3.75 * PI, 0.9375 * PI]),
        (vec![arc, lifted, "118,1,3,0,0", "140,-1.,-1.,0.,-0.5,5"], to_wider, [3.75 * PI, 0.9375 * PI]),
    ];
    for (records, distance, areas) in cases {
        for (is_trimmed, area) in [false, true].into_iter().zip(areas) {
            println!("{records:?}, trimmed: {is_trimmed}");
            let (mut file, surface) = (Iges::of(&records), 2 * records.len() - 1);
            if is_trimmed {
                let square = file.drawn(surface, "106,1,4,0.,.25,.25,.75,.25,.75,.75,.25,.75");
                file = file.with(square - 2, |entity| entity.form = 63);
                file.add(&format!("144,{surface},1,0,{square}"));
            }
            let import = clean(file.read());
            let meshed = only_mesh(&import, 1e-3);
            assert!(farthest(&meshed.mesh, distance) <= 1e-3);
            assert_near(meshed.area, area, 2e-3);
            assert!(!import.scene.curves.is_empty() && import.scene.curves.iter().all(|curve| curve.is_edge()));
        }
    }
}

#[test]
fn a_solid_is_kept_once_in_its_subfigure() {
    // A cone of radius 3 and height 4 on a disc, with no seam.
    let records = [
        "116,0.,0.,0.",
        "123,0.,0.,-1.",
        "190,1,3",
        "194,1,3,3.,36.86989764584402",
        "100,0.,0.,0.,3.,0.,3.,0.",
        "502,1,3.,0.,0.",
        "504,1,9,11,1,11,1",
        "508,1,0,13,1,0,0",
        "508,1,0,13,1,1,0",
        "510,5,1,1,15",
        "510,7,1,0,17",
        "514,2,19,1,21,1",
        "186,23,1,0",
        "308,0,4HCone,1,25",
        "408,27,0.,0.,0.,1.",
        "408,27,10.,0.,0.,2.",
    ];
    let import = clean(Iges::of(&records).with(25, |entity| entity.color = 3).read());
    let meshed = only_mesh(&import, 0.002);
    assert_watertight(&meshed.mesh);
    assert_near(volume(meshed.mesh.corners()), 12.0 * PI, 1e-3);
    let assembly = &import.scene.assembly;
    assert_eq!(assembly.instances().iter().map(|placed| placed.scale()).collect::<Vec<_>>(), [1.0, 2.0]);
    assert!(assembly.parts()[0].faces().iter().all(|face| face.color == Some(loftline::scene::Color::rgb(0, 255, 0))));
}

#[test]
fn a_parametric_spline_surface_is_its_polynomials() {
    // Two patches along u, over which z = x² and y = 3 t.
    let patch = |x: f64| {
        let mut terms = [0.0; 96];
        [terms[0], terms[1], terms[20], terms[32], terms[33], terms[34]] = [x, 1.0, 3.0, x * x, 2.0 * x, 1.0];
        numbers(&terms)
    };
    let record = format!("114,3,1,2,1,0.,1.,3.,0.,2.,{},{},{}", patch(0.0), patch(1.0), numbers(&[0.0; 96]));
    let import = clean(Iges::of(&[&record]).read());
    let point = import.scene.surfaces[0].spline().eval(2.5, 0.5).unwrap();
    assert!(point.distance(DVec3::new(2.5, 1.5, 6.25)) < 1e-12, "{point}");
}

#[test]
fn a_trimmed_face_takes_nothing_from_the_list_of_surfaces() {
    let square =
        |z: u8| format!("128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,{z},2,0,{z},0,2,{z},2,2,{z},0,1,0,1");
    // One surface stands alone, and the other is under a face that ends where it does.
    let mut file = Iges::of(&[&square(1), &square(2), "144,3,0,0,0"]).with(1, |entity| entity.color = 3);
    let plain = clean(file.read());
    file.flat_polygon(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    assert_kept_beside_faces(&plain.scene, &clean(file.read()).scene, 4.0 + 4.0 + 0.5);
}

#[test]
fn a_sewn_shell_inside_another_is_a_cavity() {
    let mut file = Iges::of(&[]);
    // A body with a cavity, a loose piece in that, and a body that only pokes into the first.
    for (corner, side) in [([0.0; 3], 10.0), ([1.0; 3], 5.0), ([2.0; 3], 2.0), ([8.0; 3], 3.0)] {
        file.cube(corner, side);
    }
    let meshed = only_mesh(&clean(file.read()), 0.01);
    assert_watertight(&meshed.mesh);
    for found in [meshed.volume, volume(meshed.mesh.corners())] {
        assert_near(found, 1000.0 - 125.0 + 8.0 + 27.0, 1e-9);
    }
}
