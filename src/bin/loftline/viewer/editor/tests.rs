//! The tools, driven by presses and drags at the pixels of known points.

use std::time::{Duration, Instant};

use loftline::formats::{ReadOptions, read};
use loftline::glam::{DVec2, DVec3, dvec2, dvec3};
use loftline::scene::{Compound, Curve, Fill, FillRule, Shape};
use loftline::spline::BSpline;

use super::*;
use crate::common::camera::orientation;
use crate::common::section::Section;

const PLAIN: Keys = Keys { shift: false, command: false, alt: false };
const SHIFT: Keys = Keys { shift: true, ..PLAIN };

fn at(x: f64, y: f64) -> DVec3 {
    dvec3(x, y, 0.0)
}

/// A filled ring of radii 10 and 5, and beside it two lines that cross at (23, 3).
fn drawing() -> Editor {
    let path = Compound::new(Fill::default().with_rule(FillRule::EvenOdd));
    let ring = [10.0, 5.0]
        .map(|radius| Curve::from(BSpline::circle(DVec3::ZERO, radius).unwrap()).with_compound(path.clone()));
    let lines = [[at(20.0, 0.0), at(30.0, 10.0)], [at(20.0, 3.0), at(36.0, 3.0)]];
    let curves = ring.into_iter().chain(lines.map(|[from, to]| BSpline::line(from, to).unwrap().into()));
    Editor::new(Scene::new(curves.collect()), Origin::Blank, Palette::DARK).unwrap()
}

/// A plate 10 thick, with a bore of diameter 26 along z.
fn flange() -> Editor {
    let file = include_bytes!("../../../../../tests/cad/fixtures/flange.step");
    let scene = read(file, "flange.step", &ReadOptions::default()).unwrap().scene;
    let (mut editor, deadline) =
        (Editor::new(scene, Origin::Blank, Palette::DARK).unwrap(), Instant::now() + Duration::from_secs(300));
    while !editor.sets.part_shapes.is_ready() {
        assert!(Instant::now() < deadline, "the part was never meshed");
        std::thread::sleep(Duration::from_millis(10));
    }
    editor.navigation.set_perspective(false);
    editor
}

impl Editor {
    /// Two pixels off, as a hand is.
    fn near(&self, point: DVec3) -> DVec2 {
        self.navigation.pixel(point).unwrap() + dvec2(1.6, -1.2)
    }

    fn stroke(&mut self, from: DVec2, to: DVec2, keys: Keys) {
        self.pointer.keys = keys;
        self.press(Button::Primary, from);
        [from.midpoint(to), to].into_iter().for_each(|pixel| self.drag_to(pixel).unwrap());
        self.release(Button::Primary).unwrap();
        self.sets.update(&mut self.document, Palette::DARK, false).unwrap();
    }

    fn pull(&mut self, from: DVec3, to: DVec3, keys: Keys) {
        self.stroke(self.near(from), self.near(to), keys);
    }

    fn tap(&mut self, point: DVec3) {
        self.pull(point, point, PLAIN);
    }

    fn ids(&self) -> Vec<Id> {
        self.document.selected_objects().map(|(id, _)| id).collect()
    }
}

fn row(facts: &Facts, name: &str) -> String {
    facts.rows.iter().find(|row| row.0 == name).unwrap_or_else(|| panic!("no {name} in {facts:?}")).1.clone()
}

#[test]
fn a_click_in_a_fill_selects_its_path_and_shift_adds_and_takes_away() {
    let mut editor = drawing();
    editor.tap(at(0.0, 7.5));
    assert_eq!(editor.ids(), [0, 1]);
    for expected in [&[0, 1, 2][..], &[0, 1]] {
        editor.pull(at(28.0, 8.0), at(28.0, 8.0), SHIFT);
        assert_eq!(editor.ids(), expected);
    }
    editor.tap(at(1.0, 1.0));
    assert!(editor.ids().is_empty() && !editor.document.is_modified());
}

#[test]
fn a_box_takes_what_it_holds_and_drawn_leftwards_what_it_touches() {
    let mut editor = drawing();
    editor.pull(at(15.0, -5.0), at(32.0, 12.0), PLAIN);
    assert_eq!(editor.ids(), [2]);
    editor.pull(at(34.0, 5.0), at(31.0, 1.0), PLAIN);
    assert_eq!(editor.ids(), [3]);
    editor.pull(at(-6.0, -6.0), at(6.0, 6.0), SHIFT);
    assert_eq!(editor.ids(), [1, 3]);
}

#[test]
fn a_selection_is_dragged_by_an_end_onto_a_centre_in_one_step() {
    let mut editor = drawing();
    editor.document.select_many([2, 3]);
    editor.pull(at(20.0, 3.0), DVec3::ZERO, PLAIN);
    assert!(editor.selected_bounds().unwrap().min.distance(at(0.0, -3.0)) < 1e-12);
    editor.document.undo();
    assert!(!editor.document.is_modified() && editor.ids() == [2, 3]);
}

#[test]
fn the_frame_scales_from_the_opposite_corner_and_turns_in_steps() {
    let mut editor = drawing();
    editor.document.select_many([2, 3]);
    let grip = |editor: &Editor, wanted| editor.frame().unwrap().grips().find(|(grip, _)| *grip == wanted).unwrap().1;
    let (corner, pixel) = (grip(&editor, Grip::Scale(dvec2(1.0, -1.0))), editor.navigation.pixel_size(DVec3::ZERO));
    editor.stroke(corner, corner + dvec2(4.0, -20.0) / pixel, PLAIN);
    let bounds = editor.selected_bounds().unwrap();
    assert!(bounds.min.distance(at(20.0, 0.0)) + bounds.max.distance(at(40.0, 30.0)) < 1e-9);
    editor.stroke(grip(&editor, Grip::Rotate), editor.near(at(60.0, 15.0)), SHIFT);
    // A quarter turn clockwise about (30, 15).
    assert!(editor.document.selected().unwrap().controls()[0].distance(at(15.0, 25.0)) < 1e-9);
}

#[test]
fn the_pen_draws_cubic_pieces_and_closes_on_its_first_anchor() {
    let mut editor = drawing();
    editor.document.begin_pen_draft();
    editor.tap(at(20.0, 0.0));
    editor.pull(at(36.0, 3.0), at(36.0, 9.0), SHIFT);
    editor.tap(at(30.0, 10.0));
    editor.tap(at(20.0, 0.0));
    let shape = editor.document.selected_curve().unwrap().shape().into_owned();
    let Shape::Bezier { degree: Some(3), points, .. } = shape else { panic!("{shape:?}") };
    assert_eq!([0, 3, 6, 9].map(|i| points[i]), [at(20.0, 0.0), at(36.0, 3.0), at(30.0, 10.0), at(20.0, 0.0)]);
    assert!(points[4].distance(at(36.0, 9.0)) < 0.2 && points[2].midpoint(points[4]).distance(points[3]) < 1e-12);
    editor.document.undo();
    assert!(!editor.document.is_modified() && editor.document.draft().is_none());
}

#[test]
fn a_press_on_the_pens_last_anchor_ends_the_path_even_if_the_view_moves_before_the_release() {
    let mut editor = drawing();
    editor.document.begin_pen_draft();
    editor.tap(at(20.0, 0.0));
    editor.tap(at(30.0, 10.0));
    editor.press(Button::Primary, editor.near(at(30.0, 10.0)));
    editor.navigation.pan(dvec2(80.0, 0.0));
    editor.release(Button::Primary).unwrap();
    assert!(editor.document.draft().is_none());
    assert_eq!(editor.document.selected_curve().unwrap().spline().points().last(), Some(&at(30.0, 10.0)));
}

#[test]
fn a_pasted_edge_is_a_curve_of_its_own() {
    let mut editor = flange();
    let mut edge = editor.document.scene(|id| id == 0);
    assert!(edge.curves[0].is_edge());
    edge.assembly = Default::default();
    editor.document.paste(edge).unwrap();
    assert!(!editor.document.selected_curve().unwrap().is_edge());
}

#[test]
fn a_line_is_split_where_another_crosses_it() {
    let mut editor = drawing();
    editor.document.select(3, None);
    editor.set_tool(Tool::Split);
    editor.tap(at(23.0, 3.0));
    assert_eq!((editor.facts().title.as_str(), row(&editor.facts(), "Length").as_str()), ("Line", "13"));
}

#[test]
fn the_ruler_reads_a_distance_and_then_an_angle() {
    let mut editor = drawing();
    editor.set_tool(Tool::Measure);
    [DVec3::ZERO, at(20.0, 0.0)].into_iter().for_each(|point| editor.tap(point));
    assert_eq!(row(&editor.reading(), "Distance"), "20");
    editor.tap(at(25.0, 5.0));
    assert_eq!(row(&editor.reading(), "Angle"), "135°");
}

#[test]
fn a_bore_and_a_wall_are_measured_on_a_part() {
    let mut editor = flange();
    editor.set_tool(Tool::Measure);
    for (tilt, point) in [(0.0, dvec3(31.0, 0.0, 10.0)), (180.0, at(0.0, 22.0))] {
        editor.navigation.turn_to(orientation(0.0, tilt));
        editor.tap(point);
    }
    assert_eq!(row(&editor.reading(), "Planes apart"), "10 mm");

    editor.set_tool(Tool::Select);
    editor.navigation.turn_to(orientation(0.0, 90.0));
    editor.parts.section = Some(Section { axis: 1, at: 0.0, keeps_above: true });
    editor.tap(dvec3(6.0, 0.0, 5.0));
    assert_eq!(
        (editor.facts().title.as_str(), row(&editor.facts(), "Diameter").as_str()),
        ("Cylinder, hollow", "26 mm")
    );
    editor.tap(dvec3(20.0, 0.0, 5.0));
    assert_eq!((editor.facts().title.as_str(), row(&editor.facts(), "Volume").as_str()), ("Part", "about 109000 mm³"));
    assert_eq!(row(&editor.facts(), "Size"), "about 100 × 100 × 44 mm");
    editor.document.hide_selected().unwrap();
    assert_eq!((editor.pick_part(editor.near(dvec3(20.0, 0.0, 5.0))), editor.document.selected_part()), (None, None));
}
