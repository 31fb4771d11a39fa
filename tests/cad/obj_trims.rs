//! OBJ's trimmed surfaces.

use std::f64::consts::PI;

use super::meshes::{assert_kept_beside_faces, assert_near, farthest, only_mesh};
use super::support::{assert_warned, clean, try_read};

/// A square of 10 in parameters from 0 to 1, a circle of radius 0.2 about its middle, and a triangle round that.
const SHEET: &str = "v 0 0 0\nv 10 0 0\nv 0 10 0\nv 10 10 0
vp .7 .5\nvp .7 .7 .7071067811865476\nvp .5 .7\nvp .3 .7 .7071067811865476\nvp .3 .5
vp .3 .3 .7071067811865476\nvp .5 .3\nvp .7 .3 .7071067811865476\nvp 0 .1\nvp 1 .1\nvp .5 1
cstype rat bezier\ndeg 2\ncurv2 1 2 3 4 5 6 7 8 1\nparm u 0 1 2 3 4\nend
cstype bezier\ndeg 1\ncurv2 -3 -2 -1 -3\nparm u 0 1 2 3\nend
deg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\n";

#[test]
fn trims_and_holes_bound_regions() {
    let disc = 4.0 * PI;
    for (loops, area) in
        [("hole 0 4 1", 100.0 - disc), ("trim 0 3 2\nhole 4 0 1", 45.0 - disc), ("trim 0 2 1 2 4 1", disc)]
    {
        let import = clean(try_read(format!("{SHEET}{loops}\nend\n"), "obj"));
        assert_eq!((import.scene.surfaces.len(), import.scene.free_surfaces().count()), (1, 0));
        assert_near(only_mesh(&import, 1e-4).area, area, 1e-4);
    }
}

#[test]
fn a_trimmed_saddle_holds_the_tolerance() {
    let import = clean(try_read(format!("{}hole 0 4 1\nend\n", SHEET.replace("10 10 0", "10 10 8")), "obj"));
    // To first order, the distance from z = 0.08 x y.
    let away = farthest(&only_mesh(&import, 0.01).mesh, |at| {
        (at.z - 0.08 * at.x * at.y).abs() / (0.08 * at.truncate().length()).hypot(1.0)
    });
    assert!((0.005..=0.01).contains(&away), "{away}");
}

#[test]
fn a_fold_between_patches_holds_the_tolerance() {
    let roof = "v 0 0 0\nv 3 0 3\nv 10 0 -4\nv 0 10 0\nv 3 10 3\nv 10 10 -4\nvp .1 .1\nvp .9 .2\nvp .6 .9
cstype bspline\ndeg 1\ncurv2 1 2 3 1\nparm u 0 0 1 2 3 3\nend
deg 1 1\nsurf 0 1 0 1 1 2 3 4 5 6\nparm u 0 0 .3 1 1\nparm v 0 0 1 1\ntrim 0 3 1\nend\n";
    let mesh = only_mesh(&clean(try_read(roof, "obj")), 1e-3).mesh;
    assert!(farthest(&mesh, |at| (3.0 - (at.x - 3.0).abs() - at.z).abs() / 2.0_f64.sqrt()) <= 1e-3);
    assert!(mesh.triangles.len() < 200, "{}", mesh.triangles.len());
}

#[test]
fn a_damaged_loop_is_reported() {
    assert_warned(&try_read(format!("{SHEET}trim 0 2 2\nend\n"), "obj").unwrap(), "was closed with a line");
    for (trim, cause) in [("trim 0 2 9", "there is no curv2 9"), ("hole 0 2", "needs two parameters and a curv2")] {
        let import = try_read(format!("{SHEET}{trim}\nend\n"), "obj").unwrap();
        assert_warned(&import, cause);
        assert!(import.scene.free_surfaces().count() == 1 && import.scene.assembly.is_empty());
    }
}

#[test]
fn trims_take_nothing_from_the_list_of_surfaces() {
    let whole = "o Lid\nv 0 0 5\nv 10 0 5\nsurf 0 1 0 1 1 2 -2 -1\nparm u 0 1\nparm v 0 1\nend\n";
    let [plain, trimmed] =
        ["", "trim 0 3 2\n"].map(|trim| clean(try_read(format!("{SHEET}{trim}end\n{whole}"), "obj")));
    assert_kept_beside_faces(&plain.scene, &trimmed.scene, 45.0 + 50.0);
}
