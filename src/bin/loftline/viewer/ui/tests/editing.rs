//! Drawing, styling, arranging and inspecting through the panels.

use loftline::Analysis;
use loftline::scene::Color;
use loftline::surface::Curvature;

use super::*;
use crate::overlay::Palette;
use crate::viewer::editor::{Editor, Origin};

const BRACKET: &str = include_str!("../../../../../../tests/cad/fixtures/bracket.step");

#[test]
fn a_shape_is_drawn_with_the_pen_filled_by_hex_mirrored_and_saved() {
    let mut window = Window::new();
    window.click("Pen tool");
    for (x, y) in [(-20.0, 0.0), (-20.0, 30.0), (20.0, 0.0), (-20.0, 0.0)] {
        let place = window.on_canvas(DVec3::new(x, y, 0.0));
        window.drag(place, place);
    }
    window.click("Fill");
    for text in ["ff8800", "no colour"] {
        window.click("Fill colour hex");
        window.harness.event(Event::Text(text.to_owned()));
        window.keys(Modifiers::NONE, &[Key::Enter]);
    }
    assert!(window.shows("!"));
    window.keys(Modifiers::SHIFT, &[Key::X]);
    let path = window.folder.path().join("logo.json");
    window.keys(Modifiers::COMMAND, &[Key::S]);
    window.type_path(&path);
    let curve = &scene_in(&path).curves[0];
    assert_eq!(curve.fill().unwrap().color, Some(Color::rgb(255, 136, 0)));
    assert!(curve.spline().points()[3].distance(DVec3::new(20.0, 30.0, 0.0)) < 0.01);
}

#[test]
fn several_curves_are_copied_and_pasted_together() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.keys(Modifiers::COMMAND, &[Key::A]);
    let text = window.app().selection_as_text().unwrap();
    window.harness.event(Event::Paste(text));
    window.keys(Modifiers::NONE, &[Key::ArrowUp]);
    let heights: Vec<_> = window.scene().curves.iter().map(|curve| curve.spline().points()[0].y).collect();
    assert!(heights[..2] == [0.0, -10.0] && heights[2] > 0.0 && heights[3] > -10.0, "{heights:?}");
}

#[test]
fn a_part_is_isolated_from_the_tree_and_exported_alone() {
    let (mut window, path) = Window::opening("bracket.step", BRACKET);
    window.click("Stütze");
    window.click("Isolate");
    assert_eq!([1, 2].map(|node| window.app().editor.document.is_node_visible(node)), [false, true]);
    // It lies past x = 20, and the other part ends at 10.
    window.export(&["Format", "OBJ mesh"]);
    let obj = std::fs::read_to_string(path.with_extension("obj")).unwrap();
    let xs = obj.lines().filter_map(|line| line.strip_prefix("v ")?.split(' ').next()?.parse::<f64>().ok());
    assert!(obj.contains("\nf ") && xs.reduce(f64::min).unwrap() > 15.0);
    window.export(&["Format", "DXF curves, exact"]);
    let edges = scene_in(&path.with_extension("dxf"));
    assert!(edges.curves.len() == 3 && edges.bounds().unwrap().min.x > 15.0);
}

#[test]
fn a_hidden_part_stays_hidden_among_edges_only() {
    let (mut window, _) = Window::opening("bracket.step", BRACKET);
    ["Edges only", "Plan"].iter().for_each(|label| window.click(label));
    // Whether a curve is drawn through the middle of each part's straight edge.
    let drawn = |window: &mut Window| {
        let app = window.app();
        let (view, sets) = (&app.editor.navigation, &app.editor.sets);
        let settings = crate::viewer::paint::settings(view, &app.appearance, sets.bounds(), 1.0);
        [0.0, 30.0].map(|x| sets.curves.pick(&settings, view.pixel(DVec3::X * x).unwrap(), 2.0).is_some())
    };
    assert_eq!(drawn(&mut window), [true, true]);
    window.click("Show Stütze");
    assert_eq!(drawn(&mut window), [true, false]);
    window.keys(Modifiers::COMMAND, &[Key::Z]);
    assert_eq!(drawn(&mut window), [true, true]);
}

#[test]
fn a_layers_swatch_recolours_what_is_on_it_in_one_step() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    ["Colour of Rails", "Layer colour hex"].iter().for_each(|label| window.click(label));
    window.harness.event(Event::Text("ff8800".to_owned()));
    window.keys(Modifiers::NONE, &[Key::Enter]);
    let colors: Vec<_> = window.scene().curves.iter().map(|curve| curve.style.color).collect();
    assert_eq!(colors, [Some(Color::rgb(255, 136, 0)), None]);
    window.app().editor.document.undo();
    assert!(!window.app().editor.document.is_modified());
}

#[test]
fn curvature_is_shown_on_a_scale_that_suits_the_model_and_only_where_there_are_faces() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.keys(Modifiers::SHIFT, &[Key::Z]);
    assert!(window.shows("no surfaces or parts") && !window.shows("Shading"));

    let ball = loftline::surface::BSplineSurface::sphere(DVec3::ZERO, 7.0).unwrap();
    let mut scene = Scene::default();
    scene.surfaces.push(ball.into());
    window.app().editor = Editor::new(scene, Origin::Blank, Palette::DARK).unwrap();
    window.keys(Modifiers::NONE, &[Key::Z]);
    assert!(matches!(window.app().editor.analysis(), Some(Analysis::Zebra { .. })));
    ["Shading", "Gaussian curvature"].iter().for_each(|label| window.click(label));
    assert_eq!(window.app().editor.analysis(), Some(Analysis::Curvature { kind: Curvature::Gaussian, radius: 7.0 }));
    window.keys(Modifiers::SHIFT, &[Key::Z]);
    assert_eq!(window.app().editor.analysis(), None);
}

#[test]
fn both_panels_can_be_reached_in_a_narrow_window() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.harness.set_size(vec2(900.0, 700.0));
    window.settle();
    assert!(window.shows("Show Track") && window.shows("Nothing selected"));
    window.harness.set_size(vec2(640.0, 700.0));
    window.settle();
    ["Contents and gallery", "Track", "Inspector"].iter().for_each(|label| window.click(label));
    assert!(window.shows("Open curve"));
}
