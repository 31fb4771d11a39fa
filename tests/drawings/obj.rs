use loftline::glam::{DVec3, dvec3};

use super::support::*;

const FREE_FORM: &str = include_str!("fixtures/free_form.obj");
const POINTS: &str = "v 0 0 0\nv 1 2 0\nv 3 2 1\nv 4 0 0\nv 6 -1 2\n";

fn curve(statements: &str) -> loftline::scene::Curve {
    let mut import = import("a.obj", format!("{POINTS}{statements}"));
    assert!(import.report.is_clean(), "{:?}", import.report);
    import.scene.curves.remove(0)
}

#[test]
fn curves_lines_and_surfaces_keep_their_names() {
    let import = import("a.obj", FREE_FORM);
    let [quarter, wire, _] = &import.scene.curves[..] else { panic!("{:?}", import.scene.curves) };
    assert!(samples(quarter).iter().all(|point| (point.length() - 2.0).abs() < 1e-14));
    assert_eq!((quarter.name.as_deref(), quarter.layer.as_deref()), (Some("quarter"), Some("rim")));
    assert_eq!(wire.spline().points(), [dvec3(2.0, 0.0, 0.0), dvec3(2.0, 0.0, 3.0), dvec3(0.0, 2.0, 3.0)]);
    let root = std::f64::consts::SQRT_2;
    assert_near(import.scene.surfaces[0].spline().eval(0.5, 1.0).unwrap(), [root, root, 1.0]);
    assert_eq!(skipped(&import), [("polygon face", 1)]);
}

#[test]
fn line_ends_encodings_and_decimal_commas_change_nothing() {
    let expected = import("a.obj", FREE_FORM).scene;
    for text in [FREE_FORM.replace('\n', " \r\n"), FREE_FORM.replace('\n', "\r"), FREE_FORM.replace('.', ",")] {
        assert_eq!(import("a.obj", &text).scene, expected);
        assert_eq!(import("", utf_16(&text, u16::to_be_bytes)).scene, expected);
    }
}

#[test]
fn each_basis_follows_its_formula() {
    let [a, b, c, d] = [DVec3::ZERO, dvec3(1.0, 2.0, 0.0), dvec3(3.0, 2.0, 1.0), dvec3(4.0, 0.0, 0.0)];
    let bezier = curve("cstype bezier\ndeg 2\ncurv 0 6 1 2 3 4 5\nparm u 0 2 6\nend");
    assert_near(at(&bezier, 1.0), (a + 2.0 * b + c) / 4.0);
    assert_near(at(&bezier, 2.0), c);
    let cardinal = curve("cstype cardinal\ncurv 0 2 1 2 3 4 5\nparm u 0 1 2\nend");
    assert_near(at(&cardinal, 0.5), (9.0 * (b + c) - a - d) / 16.0);
    assert_eq!(cardinal.spline().points().len(), 7, "its pieces share their joint");
    let taylor = curve("cstype taylor\ndeg 3\ncurv 0 1 1 2 3 4\nparm u 0 1\nend");
    assert_near(at(&taylor, 0.1), a + 0.1 * b + 0.01 * c + 0.001 * d);
    let hermite =
        "cstype bmatrix\ndeg 3\nstep 2\nbmat u 1 0 -3 2 0 0 3 -2 0 1 -2 1 0 0 -1 1\ncurv 0 1 1 2 3 4\nparm u 0 1";
    assert_near(at(&curve(hermite), 0.5), (a + b) / 2.0 + (c - d) / 8.0);
}

#[test]
fn pieces_that_do_not_meet_jump() {
    let taylor = curve("cstype taylor\ndeg 1\ncurv 0 2 1 2 3 4\nparm u 0 1 2\nend");
    assert_near(at(&taylor, 0.5), [0.5, 1.0, 0.0]);
    assert_near(at(&taylor, 1.0), [3.0, 2.0, 1.0]);
}

#[test]
fn a_range_takes_part_of_the_curve_in_its_direction() {
    let with_range =
        |range: &str| curve(&format!("cstype bspline\ndeg 2\ncurv {range} 1 2 3 4\nparm u 0 1 2 3 4 5 6\nend"));
    let whole = with_range("0 6");
    assert_eq!(whole.spline().domain(), [2.0, 4.0]);
    assert_eq!(with_range("2.5 3.5").spline().domain(), [2.5, 3.5]);
    assert_near(samples(&with_range("3.5 2.5"))[0], at(&whole, 3.5));
}

#[test]
fn weights_count_only_for_a_rational_type() {
    let text = "v 0 0 0 1\nv 1 1 0 5\nv 2 0 0 0.2 0.4 0.6\ncstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend";
    assert_near(at(&import("a.obj", text).scene.curves[0], 0.5), [1.0, 0.5, 0.0]);
    assert_near(at(&import("a.obj", text.replace("bezier", "rat bezier")).scene.curves[0], 0.5), [1.0, 5.0 / 6.0, 0.0]);
}

#[test]
fn surfaces_list_u_fastest_in_every_basis() {
    // Every basis here reproduces the saddle z = xy from its values on a grid.
    let grid: String = (0..20).map(|i| format!("v {} {} {}\n", i % 5, i / 5, (i % 5) * (i / 5))).collect();
    let all: String = (1..=20).map(|i| format!(" {i}")).collect();
    for (attributes, range, parameters) in [
        ("bspline\ndeg 1 3", "1 3 1 2", "u 0 0 1 2 3 4 4\nparm v 0 0 0 0 3 3 3 3"),
        ("bezier\ndeg 2 1", "1 3 1 2", "u 0 2 4\nparm v 0 1 2 3"),
        ("cardinal", "0 9 0 9", "u 1 2 3\nparm v 1 2"),
    ] {
        let import = import("a.obj", format!("{grid}cstype {attributes}\nsurf {range}{all}\nparm {parameters}\nend"));
        let surface = import.scene.surfaces[0].spline();
        assert_eq!(surface.domain(), [[1.0, 3.0], [1.0, 2.0]]);
        assert_near(surface.eval(2.25, 1.5).unwrap(), [2.25, 1.5, 3.375]);
    }
}

#[test]
fn faults_are_skipped_with_their_line() {
    for (statements, expected) in [
        ("l 1 9", "line 7: there is no vertex 9"),
        ("l 0 1", "line 7: \"0\" is not the number of a vertex"),
        ("v 1 x 0\nl 1 6", "line 8: vertex 6 could not be read"),
        ("curv 0 1 1 2", "line 7: no cstype"),
        ("cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4 5", "line 9: 5 points make no whole number"),
        ("cstype bspline\ndeg 1\ncurv 0 1 1 2\nparm u 0 0 1 one", "line 10: \"one\""),
        ("cstype bezier\ndeg 1\ndeg x\ncurv 0 1 1 2", "line 10: no deg"),
        (
            "cstype bezier\ndeg 1 1\nsurf 0 1 0 1 1 2 3\nparm u 0 1\nparm v 0 1",
            "line 9: its parameters call for 2 by 2",
        ),
    ] {
        let import = import("a.obj", format!("{POINTS}l 1 2\n{statements}"));
        assert_eq!(import.scene.curves.len(), 1);
        assert_warned(&import, expected);
    }
}

#[test]
fn a_file_without_curves_says_what_it_holds() {
    assert_refused("a.obj", format!("{POINTS}f 1 2 3\nf 2 3 4"), "polygon face");
    assert_refused("a.obj", "call other.obj\ncsh date", "call of another file");
}

#[test]
fn basis_matrices_cannot_expand_without_limit() {
    let matrix = format!(" 1 1{}", " 0".repeat(26 * 26 - 2));
    let ends: String = (0..=200).map(|end| format!(" {end}")).collect();
    let attributes = format!("cstype bmatrix\ndeg 25 25\nstep 1 1\nbmat u{matrix}\nbmat v{matrix}");
    let surface = format!("surf 0 1 0 1{}\nparm u{ends}\nparm v{ends}", " 2".repeat(225 * 225));
    assert_refused("a.obj", format!("{POINTS}{attributes}\n{surface}"), "expand past the limit");
}
