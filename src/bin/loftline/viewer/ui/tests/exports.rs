//! What an export makes of shapes, colours and styles.

use super::*;

const BARS: &str = r##"{"version": 1, "units": "mm", "curves": [
    {"type": "polyline", "points": [[0,0],[10,0]], "style": {"color": "#000000", "width": 20}},
    {"type": "polyline", "points": [[0,2],[10,2]], "style": {"color": "#ffffff", "width": 20, "taper": [1, 0.5]}},
    {"type": "polyline", "points": [[0,4],[10,4]], "style": {"gradient": ["#000040", "#000040"], "width": 20}},
    {"type": "polyline", "points": [[0,6],[10,6]], "style": {"width": 20}}]}"##;

impl Window {
    /// Exports under the suggested name, after clicking `choices` in the dialog.
    pub(super) fn export(&mut self, choices: &[&str]) {
        self.app().notice = None;
        self.keys(Modifiers::COMMAND, &[Key::E]);
        choices.iter().chain(&["Choose a file…"]).for_each(|choice| self.click(choice));
        self.keys(Modifiers::NONE, &[Key::Enter]);
        self.until(|app| app.notice.is_some());
    }
}

fn color_at(png: &[u8], view: &crate::viewer::editor::Navigation, point: DVec3) -> [u8; 4] {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    let pixel = view.pixel(point).unwrap().as_uvec2();
    bytes.as_chunks().0[(pixel.y * view.viewport.x + pixel.x) as usize]
}

#[test]
fn a_picture_of_artwork_has_its_own_colours_on_white_paper_in_either_theme() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><rect width="9" height="100" fill="red"/>
        <path d="M10 50H100" stroke="black" stroke-width="10"/></svg>"#;
    let (mut window, path) = Window::opening("art.svg", svg);
    for _ in 0..2 {
        window.keys(Modifiers::NONE, &[Key::L]);
        window.export(&["1×"]);
        let png = std::fs::read(path.with_extension("png")).unwrap();
        std::fs::remove_file(path.with_extension("png")).unwrap();
        let editor = &window.app().editor;
        let page = editor.document.page().unwrap();
        let at = |share: f64| color_at(&png, &editor.navigation, page.min.lerp(page.max, share));
        assert_eq!([0.52, 0.75].map(at), [[0, 0, 0, 255], [255; 4]]);
    }
}

#[test]
fn a_transparent_picture_has_the_scenes_own_colours_in_either_theme() {
    let (mut window, path) = Window::opening("bars.json", BARS);
    let pictures = [(); 2].map(|()| {
        window.keys(Modifiers::NONE, &[Key::L]);
        window.export(&["1×", "Transparent background"]);
        let png = std::fs::read(path.with_extension("png")).unwrap();
        std::fs::remove_file(path.with_extension("png")).unwrap();
        png
    });
    assert!(pictures[0] == pictures[1]);
    let view = window.app().editor.navigation;
    let at = |y| color_at(&pictures[0], &view, DVec3::new(5.0, y, 0.0));
    assert_eq!([0.0, 2.0, 4.0, 5.0].map(at), [[0, 0, 0, 255], [255; 4], [0, 0, 0x40, 255], [0; 4]]);
    assert_eq!(at(6.0), crate::overlay::Palette::LIGHT.ink.0);
}

#[test]
fn an_svg_export_says_what_it_leaves_out() {
    let (mut window, _) = Window::opening("bars.json", &BARS.replacen("#000040", "#ff0000", 1));
    window.export(&["Format", "SVG polylines"]);
    assert!(window.shows("tapers are written") && window.shows("gradients are written"));
}

#[test]
fn a_job_is_previewed_in_the_dialog_and_written_with_its_settings() {
    let (mut window, path) = Window::opening("bars.json", BARS);
    window.keys(Modifiers::COMMAND, &[Key::E]);
    ["Format", "G-code job for a cutter", "Mirror", "Keep position"].iter().for_each(|choice| window.click(choice));
    window.wait(|window| window.shows("10 × 6 mm from -10, 0"));
    window.click("Choose a file…");
    window.keys(Modifiers::NONE, &[Key::Enter]);
    window.until(|app| app.notice.is_some());
    assert!(window.shows("4 pierces (0 closed), 40 mm cut, 6 mm of travel"));
    assert!(std::fs::read_to_string(path.with_extension("gcode")).unwrap().contains("G1 X-10.0 Y0.0 F1000.0\n"));
}

#[test]
fn the_settings_of_a_job_stay_in_place_whatever_its_preview_shows() {
    // An empty drawing gets an error in place of the picture.
    let places = [(Window::opening("bars.json", BARS).0, true), (Window::new(), false)].map(|(mut window, has_job)| {
        window.keys(Modifiers::COMMAND, &[Key::E]);
        ["Format", "G-code job for a cutter"].iter().for_each(|choice| window.click(choice));
        let place = |window: &Window| ["Mirror", "Cancel"].map(|label| window.harness.get_by_label(label).rect());
        let first = place(&window);
        window.wait(|window| !window.shows("Planning…"));
        assert_eq!(window.shows("4 pierces"), has_job);
        [first, place(&window)]
    });
    assert_eq!(places, [[places[0][0]; 2]; 2]);
}

#[test]
fn a_solid_is_exported_as_stl_and_as_glb_with_its_volume() {
    let flange = include_str!("../../../../../../tests/cad/fixtures/flange.step");
    let (mut window, path) = Window::opening("flange.step", flange);
    let word = |bytes: &[u8], at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());

    window.export(&["Format", "STL mesh"]);
    assert!(window.shows(", watertight"));
    let stl = std::fs::read(path.with_extension("stl")).unwrap();
    let triangles = word(&stl, 80) as usize;
    assert_eq!(stl.len(), 84 + 50 * triangles);
    let volume_under = |facet: &[u8]| {
        let point = |at: usize| DVec3::from_array([0, 4, 8].map(|axis| f32::from_bits(word(facet, at + axis)).into()));
        point(12).dot(point(24).cross(point(36))) / 6.0
    };
    let volume: f64 = stl[84..].chunks(50).map(volume_under).sum();
    assert!((volume / 109_000.0 - 1.0).abs() < 0.01, "{volume}");

    window.export(&["Format", "GLB mesh"]);
    let glb = std::fs::read(path.with_extension("glb")).unwrap();
    assert_eq!((&glb[..4], word(&glb, 8) as usize), (&b"glTF"[..], glb.len()));
    let json: serde_json::Value = serde_json::from_slice(&glb[20..20 + word(&glb, 12) as usize]).unwrap();
    let primitives = json["meshes"].as_array().unwrap().iter().flat_map(|mesh| mesh["primitives"].as_array().unwrap());
    let indices = primitives.map(|it| json["accessors"][it["indices"].as_u64().unwrap() as usize]["count"].as_u64());
    // Each format keeps back its own share of the tolerance for rounding, so the two meshes differ a little.
    assert!((indices.sum::<Option<u64>>().unwrap() as usize / 3).abs_diff(triangles) < triangles / 100);
}

#[test]
fn an_exact_svg_keeps_cubics_as_cubics_and_leaves_out_a_hidden_layer() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    window.click("Show Rails");
    window.export(&["Format", "SVG curves, exact"]);
    let mut svg = scene_in(&path.with_extension("svg"));
    svg.convert_units(window.scene().units.unwrap()).unwrap();
    let [written] = &svg.curves[..] else { panic!("not one curve") };
    let (written, own) = (written.spline(), window.scene().curves.remove(1));
    assert_eq!((written.degree(), written.knots().spans().count()), (3, 3));
    // The page has an origin of its own, so points are compared from the curve's start.
    let at = |spline: &loftline::spline::BSpline, share: f64| {
        let [start, end] = spline.domain();
        spline.eval(start + (end - start) * share).unwrap() - spline.points()[0]
    };
    for share in [0.1, 0.5, 0.8, 1.0] {
        assert!(at(written, share).distance(at(own.spline(), share)) < 1e-4, "{share}");
    }
}
