//! Which IGES entities are drawn, where, how often and in what look.

use std::f64::consts::{FRAC_PI_2, TAU};

use loftline::glam::dvec3;
use loftline::limits::MAX_NESTING;
use loftline::scene::Color;

use super::iges_writer::Iges;
use super::support::{assert_ends, assert_refused, assert_traces, assert_warned, clean, skipped};

const STICK: &str = "110,1.,0.,0.,3.,0.,0.";
const QUARTER_TURN: &str = "124,0.,-1.,0.,0.,1.,0.,0.,0.,0.,0.,1.,0.";
const SHIFT: &str = "124,1.,0.,0.,10.,0.,1.,0.,0.,0.,0.,1.,0.";
const SQUARE: &str = "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,0.,1.,0.,1.,1.,0.";

#[test]
fn chained_matrices_apply_from_the_entity_outwards() {
    let file = Iges::of(&[STICK, SHIFT, QUARTER_TURN, "102,1,1"]);
    let file = file.with(1, |line| line.matrix = 3).with(3, |shift| shift.matrix = 5).with(7, |path| path.matrix = 3);
    let curves = clean(file.read()).scene.curves;
    assert_eq!(curves.len(), 1);
    assert_ends(&curves[0], [-11.0, 10.0, 0.0], [-13.0, 10.0, 0.0]);
}

#[test]
fn subfigures_are_scaled_then_moved_then_transformed() {
    let records =
        [STICK, SQUARE, "308,0,3Hpin,2,1,3", "408,5,0.,0.,5.,2.", "308,1,3Hrig,1,7", "408,9,1.,0.,0.", QUARTER_TURN];
    let scene = clean(Iges::of(&records).with(11, |instance| instance.matrix = 13).read()).scene;
    assert_eq!((scene.curves.len(), scene.curves[0].layer.as_deref()), (1, Some("pin")));
    assert_ends(&scene.curves[0], [0.0, 3.0, 5.0], [0.0, 7.0, 5.0]);
    assert_eq!(scene.surfaces[0].spline().eval(1.0, 1.0).unwrap(), dvec3(-2.0, 3.0, 5.0));
}

#[test]
fn a_boundary_is_drawn_once_in_model_space_whatever_the_flags_say() {
    let in_parameters = "110,0.,0.,0.,0.5,0.5,0.";
    for boundary in [["142,0,1,3,5,1", "144,1,1,0,7"], ["141,1,0,1,1,5,1,1,3", "143,1,1,1,7"]] {
        for status in ["00000000", "01010000"] {
            let file = Iges::of(&[SQUARE, in_parameters, STICK, boundary[0], boundary[1]]);
            let scene = file.with(5, |line| line.status = status).read().unwrap().scene;
            assert_eq!((scene.curves.len(), scene.surfaces.len()), (1, 0));
            assert_ends(&scene.curves[0], [1.0, 0.0, 0.0], [3.0, 0.0, 0.0]);
        }
    }
    let no_model_curve = Iges::of(&[SQUARE, in_parameters, "142,0,1,3,0,1", "144,1,1,0,5"]);
    let traced = no_model_curve.read().unwrap().scene.curves;
    assert_eq!(traced.len(), 1);
    assert_ends(&traced[0], [0.0; 3], [0.5, 0.5, 0.0]);
}

#[test]
fn the_edges_of_a_solid_are_drawn_once_and_cut_to_their_vertices() {
    let records = [
        "100,0.,0.,0.,1.,0.,1.,0.",
        "502,2,0.,1.,0.,0.,-1.,0.",
        "504,2,1,3,1,3,2,1,3,2,3,1",
        "110,0.,0.,0.,0.5,0.5,0.",
        "508,2,0,5,1,1,1,0,7,0,5,2,1,0",
        "508,2,0,5,2,0,0,0,5,1,0,0",
        SQUARE,
        "510,13,1,1,9",
        "510,13,1,1,11",
        "514,2,15,1,17,1",
        "186,19,1,0",
        SHIFT,
        "184,2,21,21,0,23",
    ];
    let scene = clean(Iges::of(&records).read()).scene;
    assert_eq!((scene.curves.len(), scene.surfaces.len()), (4, 0));
    for (curves, x) in scene.curves.chunks(2).zip([0.0, 10.0]) {
        let circle = |t: f64| dvec3(x + t.cos(), t.sin(), 0.0);
        assert_traces(&curves[0], circle, FRAC_PI_2, TAU - FRAC_PI_2);
        assert_traces(&curves[1], circle, -FRAC_PI_2, FRAC_PI_2);
    }
    assert_eq!(clean(Iges::of(&records[..3]).read()).scene.curves.len(), 2);
}

#[test]
fn a_member_of_several_groups_is_drawn_once() {
    let file = Iges::of(&[STICK, "402,1,1", "402,2,1,3"]).with(1, |line| line.status = "00010000");
    assert_eq!(
        clean(file.with(3, |group| group.form = 7).with(5, |group| group.form = 1).read()).scene.curves.len(),
        1
    );
}

#[test]
fn what_is_not_drawn_is_counted() {
    let file = Iges::of(&[STICK, "116,0.,0.,0.", "212,0", STICK, STICK, "308,0,,1,9", STICK, STICK, "130,15", STICK]);
    let file = file.with(7, |line| line.status = "00010100").with(13, |line| line.status = "00000500");
    let import = file.with(19, |line| line.form = 2).read().unwrap();
    assert_eq!(import.scene.curves.len(), 1);
    let kinds = [
        "curve in parameter space",
        "offset curve (130)",
        "part of a skipped entity",
        "point (116)",
        "text (212)",
        "unbounded line (110)",
        "unused subfigure (308)",
    ];
    assert_eq!(skipped(&import), kinds.map(|kind| (kind, 1)));
}

#[test]
fn an_entity_with_a_damaged_matrix_is_left_out() {
    let import = Iges::of(&[STICK, STICK, "102,1,3"]).with(5, |path| path.matrix = 1).read().unwrap();
    assert_eq!(import.scene.curves.len(), 1);
    assert_warned(&import, "entity 5: entity 1 must be of type 124");
}

#[test]
fn names_levels_and_colours_are_kept() {
    let named = format!("{STICK},0,1,7");
    let file = Iges::of(&[STICK, &named, STICK, "406,1,6Hkeel,;", "406,2,4,4HHull", "314,100.,40.,0."])
        .with(1, |line| (line.label, line.level, line.color) = ("STEM", 4, 2))
        .with(3, |line| (line.level, line.color) = (9, -11))
        .with(5, |line| line.color = 8)
        .with(7, |name| name.form = 15)
        .with(9, |level| level.form = 3);
    let curves = clean(file.read()).scene.curves;
    let looks: Vec<_> =
        curves.iter().map(|curve| (curve.name.as_deref(), curve.layer.as_deref(), curve.style.color)).collect();
    let expected = [
        (Some("STEM"), Some("Hull"), Some(Color::rgb(255, 0, 0))),
        (Some("keel,;"), Some("9"), Some(Color::rgb(255, 102, 0))),
        (None, None, None),
    ];
    assert_eq!(looks, expected);
}

#[test]
fn cycles_are_refused_even_where_nothing_leads_to_them() {
    assert_refused(Iges::of(&[STICK, "102,1,5", "102,1,3"]).read(), "cycle");
    assert_refused(Iges::of(&[STICK, "308,0,,2,1,5", "408,3", "408,3"]).read(), "cycle");
    assert_refused(Iges::of(&["102,1,1", "122,1,0.,0.,1."]).read(), "cycle");
    assert_refused(
        Iges::of(&[STICK, SHIFT]).with(1, |line| line.matrix = 3).with(3, |shift| shift.matrix = 3).read(),
        "cycle",
    );
}

#[test]
fn deep_nests_and_runaway_expansion_are_refused() {
    let nest = |levels: usize, copies: usize| {
        let mut file = Iges::of(&[STICK]);
        (0..levels).fold(1, |inner, _| file.add(&format!("102,{copies}{}", format!(",{inner}").repeat(copies))));
        file.read()
    };
    assert_eq!(clean(nest(MAX_NESTING, 1)).scene.curves.len(), 1);
    assert_refused(nest(20 * MAX_NESTING, 1), "deeper than the limit");
    assert_refused(nest(40, 10), "expand past the limit");
}

#[test]
fn the_names_that_copies_inherit_count_towards_the_expansion() {
    // Two million lines are within the limit, but not with a long name each.
    let mut file = Iges::of(&[STICK]);
    [2000, 1000].into_iter().fold(1, |inner, copies| {
        let figure = file.add(&format!("308,0,250H{},{copies}{}", "x".repeat(250), format!(",{inner}").repeat(copies)));
        file.add(&format!("408,{figure}"))
    });
    assert_refused(file.read(), "expand past the limit");
}
