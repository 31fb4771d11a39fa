//! What an export makes of colours and styles.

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
    let mut reader = png::Decoder::new(std::io::Cursor::new(&pictures[0])).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    let view = window.app().editor.navigation;
    let at = |y| {
        let pixel = view.pixel(DVec3::new(5.0, y, 0.0)).unwrap().as_uvec2();
        bytes.as_chunks::<4>().0[(pixel.y * view.viewport.x + pixel.x) as usize]
    };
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
