//! The panels, driven as a user drives them, without a window.

mod disk;
mod editing;
mod exports;
mod input;
mod lessons;
mod recovery;
mod touch;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use loftline::FlattenOptions;
use loftline::formats::{ReadOptions, read};
use loftline::glam::DVec3;
use loftline::scene::{Scene, Shape};
use tempfile::TempDir;

use super::*;
use crate::gallery;
use crate::platform::desktop::RecoveryFolder;
use crate::viewer::app::{FileAction, Prompt};

const TRACK: &str = r#"{"version": 1, "units": "mm", "curves": [
    {"type": "catmull-rom", "name": "Track", "layer": "Rails", "tension": 0.4, "points": [[0,0],[10,20],[30,5],[40,25]]},
    {"type": "bspline", "name": "Fence", "layer": "Ground", "points": [[0,-10],[9,-5],[20,-15],[30,-5],[35,-15],[40,-10]]}]}"#;

const WASHER: &str = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n5\n0\nOLE2FRAME\n0\nENDSEC\n0\nEOF\n";

struct Window {
    harness: egui_kittest::Harness<'static, (Panels, App)>,
    folder: Rc<TempDir>,
}

impl Window {
    fn new() -> Self {
        Self::in_folder(Rc::new(TempDir::new().unwrap()))
    }

    /// A window that keeps its recovery copies under `folder`.
    fn in_folder(folder: Rc<TempDir>) -> Self {
        let store = Box::new(RecoveryFolder::at(Some(folder.path().join("recovery"))));
        let state = (Panels::new(false), App::new(FlattenOptions::new(0.25), store, || {}).unwrap());
        let builder = egui_kittest::Harness::builder().with_size(vec2(1400.0, 1100.0)).with_context_setup(install);
        let harness = builder.build_ui_state(|ui, (panels, app): &mut (Panels, App)| panels.show(ui, app), state);
        Self { harness, folder }
    }

    fn opening(name: &str, content: &str) -> (Self, PathBuf) {
        let mut window = Self::new();
        let path = window.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        window.open(&path);
        (window, path)
    }

    fn open(&mut self, path: &Path) {
        self.app().open(vec![path.to_owned()]);
        self.until(|app| app.tasks.loading.is_none());
    }

    /// Moves the first point of the first object.
    fn nudge(&mut self) {
        self.keys(Modifiers::NONE, &[Key::CloseBracket, Key::ArrowRight]);
    }

    fn scene(&mut self) -> Scene {
        self.app().editor.document.scene(|_| true)
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn app(&mut self) -> &mut App {
        &mut self.harness.state_mut().1
    }

    /// A click goes to where its widget last was, so nothing may be left to arrive and move that.
    fn settle(&mut self) {
        self.harness.step();
        self.step_until(|window| window.app().editor.sets.part_shapes.is_ready());
        self.harness.run_steps(2);
    }

    fn until(&mut self, condition: impl Fn(&App) -> bool) {
        self.wait(|window| condition(window.app()));
    }

    fn wait(&mut self, condition: impl Fn(&mut Self) -> bool) {
        self.step_until(condition);
        self.settle();
    }

    fn step_until(&mut self, condition: impl Fn(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !condition(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    fn click(&mut self, label: &str) {
        // A field follows the caption of the same name.
        self.harness.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    fn keys(&mut self, modifiers: Modifiers, keys: &[Key]) {
        keys.iter().for_each(|&key| self.harness.key_press_modifiers(modifiers, key));
        self.settle();
    }

    fn on_canvas(&mut self, point: DVec3) -> Pos2 {
        let pixel = self.app().editor.navigation.pixel(point).unwrap();
        self.harness.state().0.canvas.min + vec2(pixel.x as f32, pixel.y as f32)
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let moves = [from.lerp(to, 0.5), to].map(Event::PointerMoved);
        let events =
            [Event::PointerMoved(from), button(from, true)].into_iter().chain(moves).chain([button(to, false)]);
        events.for_each(|event| self.harness.event(event));
        self.settle();
    }

    fn type_path(&mut self, path: &Path) {
        self.keys(Modifiers::COMMAND, &[Key::A]);
        self.harness.event(Event::Text(path.to_str().unwrap().to_owned()));
        self.keys(Modifiers::NONE, &[Key::Enter]);
    }

    fn shape(&mut self) -> Shape {
        self.app().editor.document.selected_curve().unwrap().shape().into_owned()
    }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

fn scene_in(path: &Path) -> Scene {
    read(&std::fs::read(path).unwrap(), path, &ReadOptions::default()).unwrap().scene
}

#[test]
fn a_dragged_point_is_saved_with_its_family_and_one_undo_takes_it_back() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    let (original, goal) = (scene_in(&path), DVec3::new(15.0, 12.0, 0.0));
    window.click("Track");
    let (from, to) = (window.on_canvas(DVec3::new(10.0, 20.0, 0.0)), window.on_canvas(goal));
    window.drag(from, to);
    window.keys(Modifiers::COMMAND, &[Key::S]);
    let saved = scene_in(&path);
    assert!(
        matches!(&*saved.curves[0].shape(), Shape::CatmullRom { tension: 0.4, points, .. } if points[1].distance(goal) < 1e-3)
    );
    assert_eq!((&saved.curves[1], saved.units), (&original.curves[1], original.units));
    window.keys(Modifiers::COMMAND, &[Key::Z, Key::S]);
    assert_eq!(scene_in(&path), original);
}

#[test]
fn an_imported_file_shows_what_was_skipped_and_is_never_overwritten() {
    let (mut window, path) = Window::opening("washer.dxf", WASHER);
    window.harness.get_by_label_contains("skipped 1 OLE2FRAME");
    window.keys(Modifiers::NONE, &[Key::CloseBracket, Key::ArrowUp]);
    window.keys(Modifiers::COMMAND, &[Key::S]);
    window.type_path(&path);
    window.harness.get_by_label_contains("never overwritten");
    window.type_path(&path.with_extension(""));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), WASHER);
    assert_eq!(scene_in(&path.with_extension("json")).curves[0].shape().points(), window.shape().points());
    assert_eq!(window.app().title(), "washer.json - Loftline");
}

#[test]
fn quitting_with_edits_asks_first() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    window.nudge();
    window.keys(Modifiers::COMMAND, &[Key::Q]);
    window.click("Cancel");
    assert!(!window.app().has_quit && window.app().prompt.is_none());
    window.keys(Modifiers::COMMAND, &[Key::Q]);
    window.click("Save");
    assert!(window.app().has_quit && scene_in(&path).curves[0].shape().points()[0].x > 0.0);
}

#[test]
fn a_changed_file_is_reloaded_unless_that_would_lose_edits() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    let first_name = |app: &App| app.editor.document.get(0).unwrap().name().unwrap().to_owned();
    window.keys(Modifiers::NONE, &[Key::Plus]);
    let view = window.app().editor.navigation;
    std::fs::write(&path, TRACK.replace("Track", "Second")).unwrap();
    window.until(|app| first_name(app) == "Second");
    assert_eq!(window.app().editor.navigation, view);

    std::fs::write(&path, &TRACK[..100]).unwrap();
    window.until(|app| app.notice.as_ref().is_some_and(|notice| notice.is_error));
    window.nudge();
    std::fs::write(&path, TRACK).unwrap();
    window.until(|app| matches!(app.prompt, Some(Prompt::ChangedOnDisk)));
    assert_eq!(first_name(window.app()), "Second");
    window.click("Reload");
    window.until(|app| first_name(app) == "Track");
}

#[test]
fn layers_hide_and_only_what_is_shown_is_exported() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    window.click("Show Rails");
    window.keys(Modifiers::COMMAND, &[Key::E]);
    window.click("Format");
    window.harness.get_by_label_contains("CSV").click();
    window.settle();
    window.click("Choose a file…");
    window.keys(Modifiers::NONE, &[Key::Enter]);
    window.until(|app| app.notice.is_some());
    let rows = std::fs::read_to_string(path.with_extension("csv")).unwrap();
    let heights: Vec<f64> = rows.lines().skip(1).map(|row| row.split(',').nth(4).unwrap().parse().unwrap()).collect();
    assert!(heights.len() > 10 && heights.iter().all(|&y| y < 0.0));
}

#[test]
fn the_inspector_edits_the_curve_and_typing_is_not_taken_for_commands() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Track");
    window.click("Closed");
    window.click("Family");
    window.click("Natural cubic");
    assert!(matches!(window.shape(), Shape::Natural { closed: true, .. }));
    window.click("Name");
    window.harness.event(Event::Text("r".to_owned()));
    window.keys(Modifiers::NONE, &[Key::R, Key::Enter]);
    assert_eq!((window.shape().family(), window.app().editor.document.undo_label()), ("natural", Some("rename")));
    window.click("Raise degree");
    assert!(matches!(window.shape(), Shape::BSpline { degree: 4, .. }));
}

#[test]
fn the_escape_that_leaves_a_field_or_a_menu_keeps_the_selection() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Track");
    for widget in ["Name", "View", "Family"] {
        window.click(widget);
        window.keys(Modifiers::NONE, &[Key::Escape]);
        assert!(window.app().editor.document.selection().is_some(), "{widget}");
    }
    window.keys(Modifiers::NONE, &[Key::Escape]);
    assert!(window.app().editor.document.selection().is_none());
}

#[test]
fn a_tap_within_one_frame_moves_a_slider() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Track");
    let slider = window.harness.get_by_role_and_label(egui::accesskit::Role::Slider, "Tension");
    let pos = slider.rect().center();
    let tap = [true, false].map(|pressed| button(pos, pressed));
    window.harness.input_mut().events.extend([Event::PointerMoved(pos)].into_iter().chain(tap));
    window.settle();
    assert!(matches!(window.shape(), Shape::CatmullRom { tension, .. } if (tension - 0.75).abs() < 0.05));
}

#[test]
fn long_names_that_start_alike_can_be_told_apart() {
    let long = |end: &str| format!("xref-Bishop-Overland-08$0${end}");
    let (window, _) =
        Window::opening("plan.json", &TRACK.replace("Rails", &long("WALL")).replace("Ground", &long("DOOR")));
    for end in ["WALL", "DOOR"] {
        let shows_end = |text: &egui::Galley| !text.elided && text.text().contains('…') && text.text().ends_with(end);
        let mut painted = window.harness.output().shapes.iter().map(|clipped| &clipped.shape);
        assert!(painted.any(|shape| matches!(shape, egui::Shape::Text(text) if shows_end(&text.galley))), "{end}");
    }
}

#[test]
fn a_knot_dragged_onto_the_next_doubles_it() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Fence");
    window.keys(Modifiers::NONE, &[Key::K]);
    let bar = window.harness.get_by_label("Knot bar").rect();
    let at = |knot: f32| bar.lerp_inside(vec2((knot / 3.0 + 0.015) / 1.03, 0.2));
    window.drag(at(1.0), at(2.0));
    assert_eq!(window.shape().to_spline().unwrap().knots().multiplicity(2.0), 2);
    window.keys(Modifiers::COMMAND, &[Key::Z]);
    assert!(!window.app().editor.document.is_modified());
}

#[test]
fn the_plotted_functions_of_a_rational_curve_sum_to_one() {
    let circle = loftline::spline::BSpline::circle(DVec3::ZERO, 1.0).unwrap();
    let graphs = crate::viewer::worksheet::graphs(&circle, circle.domain(), None);
    for &[u, _] in &graphs[&1] {
        let total: f64 = graphs.values().flatten().filter(|sample| sample[0] == u).map(|sample| sample[1]).sum();
        assert!((total - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_curve_is_drawn_by_clicking_and_found_again_by_a_click() {
    let mut window = Window::new();
    window.keys(Modifiers::NONE, &[Key::N]);
    for (x, y) in [(-20.0, 0.0), (0.0, 30.0), (20.0, 0.0), (20.0, 0.0)] {
        let place = window.on_canvas(DVec3::new(x, y, 0.0));
        window.drag(place, place);
    }
    assert!(matches!(window.shape(), Shape::BSpline { degree: 2, .. }));
    window.keys(Modifiers::NONE, &[Key::Escape]);
    assert!(window.app().editor.document.selection().is_none());
    let apex = window.on_canvas(DVec3::new(0.0, 15.0, 0.0));
    window.drag(apex, apex);
    assert!((window.app().editor.parameter().unwrap() - 0.5).abs() < 0.01);
}

#[test]
fn the_tour_keeps_edits_and_quitting_asks_about_them() {
    let mut window = Window::new();
    window.app().request(FileAction::Example(0));
    window.keys(Modifiers::NONE, &[Key::ArrowUp, Key::K]);
    for _ in 1..gallery::ENTRIES.len() {
        window.click("Next");
        window.keys(Modifiers::NONE, &[Key::CloseBracket]);
    }
    window.keys(Modifiers::COMMAND, &[Key::Q]);
    assert!(window.shows("not saved in “Welcome to Loftline”.") && !window.app().has_quit);
    window.click("Discard all");
    assert!(window.app().has_quit);
}

#[test]
fn a_long_list_lays_out_only_the_rows_in_view() {
    let lines: Vec<_> = (0..20_000).map(|i| format!(r#"{{"type":"polyline","points":[[{i},0],[{i},1]]}}"#)).collect();
    let (mut window, _) = Window::opening("comb.json", &format!(r#"{{"version":1,"curves":[{}]}}"#, lines.join(",")));
    assert!((10..100).contains(&window.harness.query_all_by_label_contains("Show Curve").count()));
    window.keys(Modifiers::NONE, &[Key::Comma]);
    window.harness.get_by_label("Show Curve 19999");
}

#[test]
fn every_panel_bears_a_tiny_window() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.keys(Modifiers::NONE, &[Key::CloseBracket, Key::K, Key::M, Key::Questionmark]);
    window.harness.get_by_label("Zoom at the pointer");
    for size in [vec2(700.0, 200.0), vec2(40.0, 30.0), vec2(1.0, 1.0), vec2(1400.0, 900.0)] {
        window.harness.set_size(size);
        window.settle();
        assert!(window.app().editor.navigation.camera.height.is_normal());
    }
}

#[test]
fn quitting_asks_about_a_curve_that_is_still_being_drawn() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    for point in [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE] {
        window.app().editor.document.extend_draft(point);
    }
    window.keys(Modifiers::COMMAND, &[Key::Q]);
    assert!(matches!(window.app().prompt, Some(Prompt::Unsaved(FileAction::Quit))));
    assert_eq!(window.app().editor.document.objects().count(), 3);
}

#[test]
fn a_drag_uploads_only_its_curve() {
    let long = serde_json::json!({"type": "polyline", "points": (0..1000).map(|x| [x as f64 * 0.04, -20.0]).collect::<Vec<_>>()});
    let (mut window, _) = Window::opening("track.json", &TRACK.replacen("]}]}", &format!("]}}, {long}]}}"), 1));
    crate::platform::desktop::test_on_gpu(|gpu| {
        let mut tessellator = loftline::Tessellator::new(&gpu.device).unwrap();
        let mut upload = |app: &mut App| tessellator.upload(&gpu.queue, &mut app.editor.sets.curves).unwrap();
        let all = upload(window.app());

        window.click("Track");
        assert_eq!(upload(window.app()), 0);
        let from = window.on_canvas(DVec3::new(10.0, 20.0, 0.0));
        window.drag(from, from + vec2(40.0, 30.0));
        let dragged = upload(window.app());
        assert!((1..all / 50).contains(&dragged), "{dragged} of {all} bytes");
    });
}

#[test]
fn a_dropped_file_is_opened() {
    #[derive(Debug)]
    struct Dropped(PathBuf);

    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }

    let mut window = Window::new();
    let path = window.folder.path().join("track.json");
    std::fs::write(&path, TRACK).unwrap();
    window.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
    window.until(|app| app.title() == "track.json - Loftline");
    assert_eq!(window.app().editor.document.objects().count(), 2);
}
