//! The gallery's lessons, worked through.

use loftline::glam::dvec2;

use super::*;
use crate::overlay::Show;

impl Window {
    fn go_to(&mut self, name: &str) {
        self.app().request(FileAction::Example(gallery::names().position(|other| other == name).unwrap()));
        self.settle();
    }

    fn at_lesson(name: &str) -> Self {
        let mut window = Self::new();
        window.go_to(name);
        window
    }

    fn on_curve(&mut self, parameter: f64) -> Pos2 {
        let point = self.shape().to_spline().unwrap().eval(parameter).unwrap();
        self.on_canvas(point)
    }

    fn type_knots(&mut self, text: &str) {
        self.click("Knot values");
        self.type_path(Path::new(text));
    }

    fn caption(&mut self) -> String {
        let editor = &self.app().editor;
        editor.study.caption.of(editor.document.selected_curve().unwrap()).unwrap()
    }
}

#[test]
fn the_point_on_the_curve_drags_the_parameter_and_not_the_curve() {
    let mut window = Window::at_lesson("basis");
    for (from, to) in [(1.6, 3.1), (3.1, 0.0), (0.0, 0.7)] {
        let [from_place, to_place] = [from, to].map(|parameter| window.on_curve(parameter));
        window.drag(from_place, to_place);
        assert!((window.app().editor.parameter().unwrap() - to).abs() < 1e-3, "{to}");
    }
    assert!(!window.app().editor.document.is_modified());

    let (place, editor) = (window.on_curve(0.7) - window.harness.state().0.canvas.min, &mut window.app().editor);
    let (pixel, before) = (dvec2(place.x.into(), place.y.into()), editor.parameter());
    editor.press(crate::viewer::editor::Button::Primary, pixel);
    editor.drag_to(pixel + 80.0).unwrap();
    assert!(editor.parameter() != before && editor.cancel_drag() && editor.parameter() == before);
}

#[test]
fn play_goes_round_the_curve_and_through_a_subdivision_to_its_end() {
    let mut window = Window::at_lesson("de-casteljau");
    let editor = &mut window.app().editor;
    editor.toggle_playing();
    editor.advance(6.0);
    assert!((editor.parameter().unwrap() - 0.15).abs() < 1e-12);
    window.settle();
    window.click("Pause");
    assert!(!window.app().editor.is_playing());

    window.go_to("by-flatness");
    window.click("Step");
    assert_eq!(window.app().editor.study.step, Some(1));
    window.click("Play");
    window.until(|app| !app.editor.is_playing());
    assert!(window.shows("The curve stays within the tolerance"));
}

#[test]
fn typed_knots_change_the_caption_and_wrong_ones_change_nothing() {
    let mut window = Window::at_lesson("continuity");
    assert_eq!(window.caption(), "Inner knots 1 2 3 4");
    window.type_knots("0, 0, 0, 1, 2.5, 2.5, 4, 5, 5, 5");
    assert_eq!(window.caption(), "Inner knots 1 2.5 2.5 4");
    let shape = window.shape();
    let wrong =
        [("0 1", "takes 12 knots, or 10"), ("0 0 x", "“x” is not"), ("0 0 0 3 2 2 4 5 5 5", "knot"), ("", "not 0")];
    for (text, cause) in wrong.into_iter().chain([("0 0 0 1 2 nan 4 5 5 5", "knot")]) {
        let error = format!("{:#}", window.app().editor.document.type_knots(text).unwrap_err());
        assert!(error.contains(cause) && window.shape() == shape, "{error}");
    }
    window.keys(Modifiers::COMMAND, &[Key::Z]);
    assert!(!window.app().editor.document.is_modified());

    window.go_to("periodic");
    let document = &mut window.app().editor.document;
    document.select(1, None);
    assert_eq!(document.knots_as_text().unwrap(), "0  1  2  3  4  5  6  7  8  9  10");
    document.type_knots("0 1 1 3 4 5 6 7 8 9 10").unwrap();
    assert_eq!(document.selected_curve().unwrap().spline().knots().multiplicity(1.0), 2);
}

#[test]
fn a_click_on_the_background_does_not_end_a_lesson() {
    for name in ["local-control", "de-boor", "by-length"] {
        let mut window = Window::at_lesson(name);
        let (corner, selection) =
            (window.harness.state().0.canvas.min + vec2(9.0, 9.0), window.app().editor.document.selection());
        window.drag(corner, corner);
        assert!(selection.is_some() && window.app().editor.document.selection() == selection, "{name}");
    }
}

#[test]
fn a_lessons_tolerance_stays_in_the_lesson() {
    let mut window = Window::new();
    window.app().appearance.flatten.tolerance = 2.0;
    window.go_to("steps");
    window.app().appearance.flatten.tolerance = 30.0;
    window.click("Next");
    assert_eq!(window.app().appearance.flatten.tolerance, 2.0);
}

#[test]
fn quitting_asks_once_about_all_edited_examples() {
    let edited = || {
        let mut window = Window::new();
        for name in ["hull", "blossom", "de-boor"] {
            window.go_to(name);
            window.nudge();
        }
        window.keys(Modifiers::COMMAND, &[Key::Q]);
        assert!(window.shows("“De Boor's construction”, “The convex hull”, “Blossoms”"));
        window
    };
    let mut window = edited();
    window.click("Discard all");
    assert!(window.app().has_quit);

    let mut window = edited();
    for name in ["a.json", "b.json", "c.json"] {
        assert!(!window.app().has_quit);
        window.click("Save each…");
        window.type_path(&window.folder.path().join(name));
    }
    assert!(
        window.app().has_quit && scene_in(&window.folder.path().join("c.json")).curves[0].shape().points()[0].x > 0.0
    );
}

#[test]
fn constructions_are_offered_for_a_spline_and_not_for_a_drawings_circle() {
    let (window, _) = Window::opening("track.json", TRACK);
    assert!(window.shows("De Boor"));
    let (mut window, _) = Window::opening("washer.dxf", &WASHER.replace("CIRCLE\n", "CIRCLE\n8\nHoles\n"));
    window.keys(Modifiers::NONE, &[Key::Period]);
    assert!(window.app().editor.shows(Show::Polygon) && !window.shows("Understand") && !window.shows("De Boor"));
    window.keys(Modifiers::NONE, &[Key::R]);
    assert!(window.shows("Understand") && !window.shows("De Boor"));
}

#[test]
fn every_lesson_leaves_room_for_its_curve_in_a_small_window() {
    let mut window = Window::new();
    // The harness keeps a margin of 8 points.
    window.harness.set_size(vec2(900.0, 650.0) + vec2(16.0, 16.0));
    for name in gallery::names().take_while(|&name| name != "strokes") {
        window.go_to(name);
        let canvas = window.harness.state().0.canvas.size();
        assert!(canvas.x >= 600.0 && canvas.y >= 240.0, "{name}: {canvas:?}");
    }
}
