//! Typing, dragging and backing out of either.

use super::*;

const ARCH: &str = r#"{"version": 1, "curves": [
    {"type": "bspline", "name": "Arch", "degree": 2, "knots": [0,0,0,1,3,3,3], "points": [[0,0],[1,2],[3,2],[4,0]]},
    {"type": "polyline", "name": "Floor", "layer": "G", "points": [[0,-1],[4,-1]]}]}"#;

impl Window {
    /// The arch, with its last point selected.
    fn arch() -> (Self, PathBuf) {
        let (mut window, path) = Self::opening("arch.json", ARCH);
        window.keys(Modifiers::NONE, &[Key::OpenBracket]);
        (window, path)
    }

    /// Types over a field's text, a letter to a frame, and does not confirm it.
    fn type_in(&mut self, field: &str, text: &str) {
        self.click(field);
        self.keys(Modifiers::COMMAND, &[Key::A]);
        text.chars().for_each(|letter| self.harness.event(Event::Text(letter.into())));
        self.settle();
    }

    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        events.into_iter().for_each(|event| self.harness.event(event));
        self.settle();
    }
}

fn xs(scene: &Scene) -> Vec<f64> {
    scene.curves[0].shape().points().iter().map(|point| point.x).collect()
}

#[test]
fn a_typed_coordinate_moves_one_point_once_it_is_confirmed() {
    let (mut window, _) = Window::arch();
    window.type_in("Point x", "0.5");
    assert!(!window.app().editor.document.is_modified());
    window.keys(Modifiers::NONE, &[Key::Enter]);
    assert_eq!(xs(&window.scene()), [0.0, 1.0, 3.0, 0.5]);
    window.keys(Modifiers::COMMAND, &[Key::Z]);
    assert!(!window.app().editor.document.is_modified());
}

#[test]
fn escape_drops_what_was_typed_in_any_field() {
    let (mut window, _) = Window::arch();
    for field in ["Point x", "Weight value", "Degree", "Name", "Layer"] {
        window.type_in(field, "3");
        window.keys(Modifiers::NONE, &[Key::Escape]);
        let document = &window.app().editor.document;
        assert!(document.undo_label().is_none() && document.selected_handle().is_some(), "{field}");
    }
}

#[test]
fn a_layer_is_typed_past_the_name_of_a_hidden_one() {
    let (mut window, _) = Window::arch();
    window.click("Show G");
    window.type_in("Layer", "Gate");
    window.keys(Modifiers::NONE, &[Key::Enter]);
    assert_eq!(window.scene().curves[0].layer.as_deref(), Some("Gate"));
}

#[test]
fn a_value_that_is_still_being_typed_is_taken_by_whatever_comes_next() {
    let (mut window, path) = Window::arch();
    window.type_in("Point x", "5");
    window.keys(Modifiers::COMMAND, &[Key::S]);
    assert_eq!(xs(&scene_in(&path)), [0.0, 1.0, 3.0, 5.0]);

    window.type_in("Point x", "6");
    let other = window.on_canvas(DVec3::new(1.0, 2.0, 0.0));
    window.drag(other, other);
    assert_eq!(xs(&window.scene()), [0.0, 1.0, 3.0, 6.0]);

    window.type_in("Point x", "2");
    let row = window.harness.get_by_label("Floor").rect().center();
    window.harness.input_mut().events.extend([Event::PointerMoved(row), button(row, true), button(row, false)]);
    window.settle();
    assert_eq!((xs(&window.scene()), window.shape().family()), (vec![0.0, 2.0, 3.0, 6.0], "polyline"));

    window.type_in("Name", "Sill");
    window.send([Event::WindowFocused(false), Event::WindowFocused(true)]);
    assert_eq!(window.scene().curves[1].name.as_deref(), Some("Sill"));

    window.keys(Modifiers::COMMAND, &[Key::S]);
    window.type_in("Name", "Step");
    let context = window.harness.ctx.clone();
    let (panels, app) = window.harness.state_mut();
    panels.request_quit(app, &context);
    window.settle();
    assert!(matches!(window.app().prompt, Some(Prompt::Unsaved(FileAction::Quit))));
}

#[test]
fn escape_cancels_any_drag_and_the_rest_of_it_is_ignored() {
    let (mut window, _) = Window::arch();
    window.keys(Modifiers::NONE, &[Key::K]);
    let (scene, view) = (window.scene(), window.app().editor.navigation);
    let on_curve = scene.curves[0].spline().eval(1.5).unwrap();
    let slider = window.harness.get_by_role_and_label(egui::accesskit::Role::Slider, "Weight").rect();
    let knot = window.harness.get_by_label("Knot bar").rect().lerp_inside(vec2((1.0 / 3.0 + 0.015) / 1.03, 0.2));
    let field = window.harness.get_by_label("Point x").rect().center();
    let on_canvas = [DVec3::new(1.0, 2.0, 0.0), on_curve, DVec3::new(2.0, 0.0, 0.0)].map(|at| window.on_canvas(at));
    let drags = [field, slider.center(), knot].into_iter().chain(on_canvas).map(|from| (from, vec2(30.0, 0.0)));
    let press_only = (slider.left_center() + vec2(15.0, 0.0), egui::Vec2::ZERO);
    for (from, step) in [press_only].into_iter().chain(drags) {
        let moved = |share: f32| Event::PointerMoved(from + step * share);
        window.send([moved(0.0), button(from, true), moved(0.5), moved(1.0)]);
        let has_box = window.app().editor.pointer.selecting_box().is_some();
        assert!(window.scene() != scene || has_box, "nothing moved from {from}");
        window.keys(Modifiers::NONE, &[Key::Escape]);
        window.send([moved(2.0), button(from + step * 2.0, false)]);
        assert_eq!((&window.scene(), window.app().editor.navigation), (&scene, view), "from {from}");
        let document = &window.app().editor.document;
        assert!(document.undo_label().is_none() && document.selection().is_some(), "from {from}");
    }
}

#[test]
fn undo_brings_back_a_curve_that_escape_discarded() {
    let mut window = Window::new();
    window.keys(Modifiers::NONE, &[Key::N]);
    for x in [-20.0, 0.0, 20.0] {
        let place = window.on_canvas(DVec3::new(x, x.abs(), 0.0));
        window.drag(place, place);
    }
    window.keys(Modifiers::NONE, &[Key::Escape]);
    assert!(window.app().editor.document.draft().is_none());
    window.keys(Modifiers::COMMAND, &[Key::Z]);
    window.keys(Modifiers::NONE, &[Key::Enter]);
    assert_eq!(window.shape().points().len(), 3);
}

#[test]
fn a_copied_curve_is_pasted_whole_and_at_its_true_size() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Track");
    let (track, text) = (window.scene().curves[0].clone(), window.app().selection_as_text().unwrap());
    window.send([Event::Cut, Event::Paste(text.clone())]);
    assert_eq!(window.scene().curves[1..], [track]);
    window.send([Event::Paste(text.replace("\"mm\"", "\"cm\""))]);
    assert_eq!(window.shape().points()[1], DVec3::new(100.0, 200.0, 0.0));
    window.click("Edit");
    window.send([Event::Paste("Dear Sir".to_owned())]);
    assert!(window.shows("Cannot paste") && window.scene().curves.len() == 3);
    window.send([Event::Paste(include_str!("../../../../../../tests/cad/fixtures/flange.step").to_owned())]);
    assert!(window.shows("Cannot paste parts") && window.scene().curves.len() == 3);
}
