//! IGES curves and surfaces against their formulas.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use loftline::glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use loftline::scene::Curve;

use super::iges_writer::Iges;
use super::support::{assert_ends, assert_traces, assert_warned, clean, skipped};

/// The saddle (u, v, uv) for u from 0 to 2 and v from 0 to 1, with three points along u and two along v.
const SADDLE: &str = "128,2,1,2,1,0,0,1,0,0,0.,0.,0.,2.,2.,2.,0.,0.,1.,1.,1.,1.,1.,1.,1.,1.,\
                      0.,0.,0.,1.,0.,0.,2.,0.,0.,0.,1.,0.,1.,1.,1.,2.,1.,2.";

#[track_caller]
fn curve(record: &str, form: i32) -> Curve {
    let mut curves = clean(Iges::of(&[record]).with(1, |entity| entity.form = form).read()).scene.curves;
    assert_eq!(curves.len(), 1);
    curves.remove(0)
}

#[test]
fn circular_arcs_run_anticlockwise() {
    let circle = |t: f64| dvec3(1.0 + 2.0 * t.cos(), 5.0 + 2.0 * t.sin(), 7.0);
    assert_traces(&curve("100,7.,1.,5.,1.,7.,3.,5.", 0), circle, FRAC_PI_2, TAU);
    assert_traces(&curve("100,7.,1.,5.,3.,5.,1.,7.", 0), circle, 0.0, FRAC_PI_2);
    assert_traces(&curve("100,7.,1.,5.,-1.,5.,-1.,5.", 0), circle, PI, PI + TAU);
}

#[test]
fn conics_of_every_kind_are_read_in_any_position() {
    type Case = (i32, [f64; 4], fn(f64) -> DVec2, [f64; 2]);
    // The form, a, c, d and f of a x² + c y² + d x + f = 0, and an arc of that conic.
    let cases: [Case; 7] = [
        (1, [4.0, 9.0, 0.0, -36.0], |t| dvec2(3.0 * t.cos(), 2.0 * t.sin()), [2.0, 7.0]),
        (1, [-9.0, -4.0, 0.0, 36.0], |t| dvec2(2.0 * t.cos(), 3.0 * t.sin()), [1.0, 1.0 + TAU]),
        (2, [4.0, -9.0, 0.0, -36.0], |t| dvec2(3.0 * t.cosh(), 2.0 * t.sinh()), [-2.0, 3.0]),
        (2, [4.0, -9.0, 0.0, -36.0], |t| dvec2(-3.0 * t.cosh(), 2.0 * t.sinh()), [1.0, -0.5]),
        (2, [-4.0, 9.0, 0.0, -36.0], |t| dvec2(3.0 * t.sinh(), -2.0 * t.cosh()), [-1.0, 1.0]),
        (3, [0.0, 1.0, -4.0, 0.0], |t| dvec2(t * t, 2.0 * t), [-1.0, 2.0]),
        (3, [0.0, 1.0, 4.0, 0.0], |t| dvec2(-t * t, 2.0 * t), [2.0, 0.0]),
    ];
    for (form, [a, c, d, f], formula, [from, to]) in cases {
        for (angle, offset, form) in
            [(0.0, DVec2::ZERO, form), (FRAC_PI_2, DVec2::ZERO, form), (2.2, dvec2(5.0, -3.0), 0)]
        {
            let moved = DMat3::from_translation(offset) * DMat3::from_angle(angle);
            let standard = DMat3::from_cols_array(&[a, 0.0, d / 2.0, 0.0, c, 0.0, d / 2.0, 0.0, f]);
            let [[a, b, d], [_, c, e], [_, _, f]] =
                (moved.inverse().transpose() * standard * moved.inverse()).to_cols_array_2d();
            let point = |t: f64| moved.transform_point2(formula(t)).extend(4.0);
            let numbers =
                [a, 2.0 * b, c, 2.0 * d, 2.0 * e, f, 4.0, point(from).x, point(from).y, point(to).x, point(to).y];
            let record = format!("104,{}", numbers.map(|number| format!("{number:?}")).join(","));
            assert_traces(&curve(&record, form), point, from, to);
        }
    }
}

#[test]
fn a_parabola_whose_coefficients_are_in_another_unit_follows_its_ends() {
    assert_traces(&curve("104,0.,0.,1.,-101.6,0.,0.,0.,1.,-2.,4.,4.", 3), |t| dvec3(t * t, 2.0 * t, 0.0), -1.0, 2.0);
}

#[test]
fn copious_data_gives_polylines_in_each_layout() {
    let corners = [dvec3(0.0, 0.0, 3.0), dvec3(1.0, 0.0, 3.0), dvec3(1.0, 2.0, 3.0)];
    assert_eq!(curve("106,1,3,3.,0.,0.,1.,0.,1.,2.", 11).spline().points(), corners);
    assert_eq!(curve("106,2,3,0.,0.,3.,1.,0.,3.,1.,2.,3.", 12).spline().points(), corners);
    assert_eq!(curve("106,3,3,0.,0.,3.,9.,9.,9.,1.,0.,3.,9.,9.,9.,1.,2.,3.,9.,9.,9.", 13).spline().points(), corners);
    assert_eq!(curve("106,1,3,3.,0.,0.,1.,0.,1.,2.", 63).spline().points(), [0, 1, 2, 0].map(|i| corners[i]));
}

#[test]
fn a_parametric_spline_keeps_its_parameter() {
    // (t, t², t³) about t = 1 and about t = 3.
    let twisted =
        curve("112,3,2,3,2,1.,3.,3.5,1.,1.,0.,0.,1.,2.,1.,0.,1.,3.,3.,1.,3.,1.,0.,0.,9.,6.,1.,0.,27.,27.,9.,1.", 0);
    assert_eq!((twisted.spline().domain(), twisted.spline().points().len()), ([1.0, 3.5], 7));
    for t in [1.0, 1.7, 3.0, 3.2, 3.5] {
        assert!(twisted.spline().eval(t).unwrap().distance(dvec3(t, t * t, t * t * t)) < 1e-12);
    }
}

#[test]
fn a_b_spline_is_cut_to_its_range() {
    let parabola = "126,2,2,0,0,1,0,0.,0.,0.,2.,2.,2.,1.,1.,1.,0.,0.,0.,1.,0.,0.,2.,4.,0.";
    for (range, from, to) in [("0.5,1.25", 0.5, 1.25), ("-1.D-9,2.000001", 0.0, 2.0), ("0.,0.", 0.0, 2.0)] {
        assert_traces(&curve(&format!("{parabola},{range}"), 0), |t| dvec3(t, t * t, 0.0), from, to);
    }
    let quarter = "126,2,2,1,0,0,0,0.,0.,0.,1.,1.,1.,1.,1.,2.,1.,0.,0.,1.,1.,0.,0.,1.,0.,0.,0.5,0.,0.,1.";
    assert_traces(&curve(quarter, 0), |t| dvec3(t.cos(), t.sin(), 0.0), 0.0, 0.8_f64.asin());

    let triangle = "126,3,1,1,1,1,1,0.,0.,1.,2.,3.,3.,1.,1.,1.,1.,0.,0.,0.,2.,0.,0.,0.,2.,0.,0.,0.,0.,2.5,3.5";
    assert_eq!(curve(triangle, 0).spline().points(), [DVec3::Y, DVec3::ZERO, DVec3::X]);
}

#[test]
fn an_untrimmed_surface_is_a_surface_over_its_range() {
    let scene = clean(Iges::of(&[&format!("{SADDLE},0.5,2.,0.,0.75")]).read()).scene;
    let surface = scene.surfaces[0].spline();
    assert_eq!((scene.curves.len(), surface.domain()), (0, [[0.5, 2.0], [0.0, 0.75]]));
    for (u, v) in [(0.5, 0.0), (1.3, 0.2), (2.0, 0.75)] {
        assert!(surface.eval(u, v).unwrap().distance(dvec3(u, v, u * v)) < 1e-12);
    }

    let tube = "128,2,1,2,1,0,0,0,0,0,0.,0.,0.,1.,1.,1.,0.,0.,1.,1.,1.,1.,2.,1.,1.,2.,\
                1.,0.,0.,1.,1.,0.,0.,1.,0.,1.,0.,5.,1.,1.,5.,0.,1.,5.,0.,1.,0.,1.";
    let point = clean(Iges::of(&[tube]).read()).scene.surfaces[0].spline().eval(0.5, 0.4).unwrap();
    assert!(point.distance(dvec3(0.6, 0.8, 2.0)) < 1e-12);
}

#[test]
fn a_face_stays_a_plain_surface_only_if_nothing_trims_it() {
    let read = |face: &str| {
        clean(Iges::of(&[&format!("{SADDLE},0.,2.,0.,1."), "100,0.,1.,.5,1.2,.5,1.2,.5", "142,0,1,0,3,2", face]).read())
    };
    for (face, curves) in [("144,1,1,0,5", 1), ("144,1,0,1,0,5", 5)] {
        let import = read(face);
        assert_eq!((import.scene.curves.len(), import.scene.surfaces.len()), (curves, 0));
        assert_eq!(import.scene.assembly.parts()[0].faces().len(), 1);
    }
    let whole = clean(Iges::of(&[&format!("{SADDLE},0.,2.,0.,1."), "144,1,0,0,0"]).read()).scene;
    assert_eq!((whole.curves.len(), whole.surfaces.len()), (4, 1));
    assert_ends(&whole.curves[2], [0.0, 1.0, 0.0], [2.0, 1.0, 2.0]);
}

#[test]
fn swept_surfaces_show_their_sides() {
    let (axis, slant) = ("110,0.,0.,0.,0.,0.,1.", "110,2.,0.,0.,0.,0.,3.");
    let cone = clean(Iges::of(&[axis, slant, &format!("120,1,3,{FRAC_PI_2},{PI}")]).read()).scene.curves;
    assert_eq!(cone.len(), 3);
    assert_ends(&cone[0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]);
    assert_ends(&cone[1], [-2.0, 0.0, 0.0], [0.0, 0.0, 3.0]);
    assert_traces(&cone[2], |t| 2.0 * dvec3(t.cos(), t.sin(), 0.0), FRAC_PI_2, PI);

    let wall = clean(Iges::of(&[slant, "122,1,2.,5.,0."]).read()).scene.curves;
    assert_ends(&wall[1], [2.0, 5.0, 0.0], [0.0, 5.0, 3.0]);
    assert_ends(&wall[3], [0.0, 0.0, 3.0], [0.0, 5.0, 3.0]);

    let crossed = clean(Iges::of(&["110,0.,4.,0.,0.,4.,1.", slant, "118,1,3,1,0"]).read()).scene.curves;
    assert_ends(&crossed[2], [0.0, 4.0, 0.0], [0.0, 0.0, 3.0]);
}

#[test]
fn a_damaged_entity_is_named_and_the_rest_is_kept() {
    for (record, expected) in [
        ("110,0.,0.,0.,1.", "entity 3: parameter 5 is missing"),
        ("110,0.,0.,0.,1.,one,0.", "entity 3: parameter 5 must be a finite number, but it is \"one\""),
        ("110,0.,0.,0.,1.,1.D999,0.", "must be a finite number"),
        ("100,0.,1.,1.,1.,1.,1.,1.", "entity 3: the size of a circle"),
        ("104,1.,0.,1.,0.,0.,1.,0.,1.,0.,0.,1.", "describe no curve"),
        ("104,1.,0.,1.,0.,0.,-1.,0.,5.,0.,0.,5.", "do not lie on its conic"),
        ("126,2000000000,3,0,0,1,0", "is a count of 2000000000"),
        ("126,1,1,0,0,1,0,0.,0.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,4.,5.", "is outside its knots"),
        ("126,1,1,0,0,0,0,0.,0.,1.,1.,1.,-1.,0.,0.,0.,1.,0.,0.,0.,1.", "weight 1"),
        ("102,1,99", "it points to entity 99, which is not in the directory"),
    ] {
        let import = Iges::of(&["110,0.,0.,0.,1.,1.,1.", record]).read().unwrap();
        assert_eq!((import.scene.curves.len(), skipped(&import).len()), (1, 1));
        assert_warned(&import, expected);
    }
}
