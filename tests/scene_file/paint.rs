//! Fills, shadings, groups and the page.

use loftline::formats::{self, ReadOptions};
use loftline::glam::DVec2;
use loftline::scene::{Color, Curve, Role, Scene, Shading, Units};
use loftline::text::Fonts;

use super::{read, write};

const PAINTED: &str = r#"{"version": 1, "page": [[0, 0], [9, 9]],
  "shadings": [{"type": "linear", "origin": [1, 2], "x_axis": [3, 4], "stops": [[0, "red"], [1, "blue"]]}],
  "compounds": [{"fill": {"shading": 0, "rule": "evenodd"}}],
  "groups": [{"opacity": 0.5}, {"parent": 0, "clip": []}],
  "curves": [{"type": "polyline", "points": [[0, 0], [9, 0], [0, 9]], "compound": 0, "group": 1, "role": "solid-hatch"},
    {"type": "polyline", "points": [[0, 0], [9, 0]], "fill": {"shading": {"type": "radial", "x_axis": [2, 0], "stops": [[0, "red"]]}}}]}"#;

/// For each two curves: whether they have the same path, and the same group.
fn sharing(scene: &Scene) -> Vec<[bool; 2]> {
    let same_group = |a: &Curve, b: &Curve| a.group.as_ref().zip(b.group.as_ref()).is_some_and(|(a, b)| a.is(b));
    scene
        .curves
        .iter()
        .flat_map(|a| scene.curves.iter().map(move |b| [a.shares_path_with(b), same_group(a, b)]))
        .collect()
}

#[test]
fn a_painted_drawing_reads_back_equal_and_shares_what_it_shared() {
    let options = ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded);
    let mut scene = formats::read(include_bytes!("../drawings/fixtures/badge.svg"), "svg", &options).unwrap().scene;
    scene.unplotted_layers.insert("Art".to_owned());
    scene.convert_units(Units::Millimeters).unwrap();
    let text = write(&scene);
    let again = read(&text).unwrap();
    assert_eq!((&again, sharing(&again)), (&scene, sharing(&scene)));
    assert_eq!((text.matches("radial").count(), text.matches("\"clip\"").count()), (1, 1));
}

#[test]
fn shadings_mean_what_their_constructors_do() {
    let curves = read(PAINTED).unwrap().curves;
    let (red, blue) = (Color::rgb(255, 0, 0), Color::rgb(0, 0, 255));
    let shading = |index: usize| curves[index].fill().unwrap().shading.as_deref().unwrap();
    assert_eq!(shading(0), &Shading::linear(DVec2::new(1.0, 2.0), DVec2::new(4.0, 6.0), [(0.0, red), (1.0, blue)]));
    assert_eq!(shading(1), &Shading::radial(DVec2::ZERO, 2.0, [(0.0, red)]));
    assert_eq!((curves[0].role, curves[0].group.as_ref().unwrap().depth()), (Role::SolidHatch, 2));
}

#[test]
fn each_fault_names_its_line_and_its_cause() {
    for (old, new, expected) in [
        ("[9, 9]]", "[9, -9]]", "line 1: page: expected its lower left corner"),
        ("[1, \"blue\"]", "[-1, \"blue\"]", "line 2: shading 0: a shading cannot be drawn: the offsets"),
        ("[3, 4]", "[3, 4], \"focus\": [0, 0]", "line 2: shading 0: unknown field \"focus\""),
        ("\"shading\": 0", "\"shading\": 1", "line 3: compound 0: 1 is not one of the 1 shadings"),
        ("evenodd", "even-odd", "line 3: compound 0: unknown rule \"even-odd\"; did you mean \"evenodd\"?"),
        ("0.5", "50", "line 4: group 0: a group's opacity is 50"),
        ("\"parent\": 0", "\"parent\": 1", "line 4: group 1: 1 is not one of the 1 groups before it"),
        ("\"group\": 1", "\"group\": 2", "line 5: curve 0: 2 is not one of the 2 groups"),
        ("\"group\": 1", "\"fill\": {}", "line 5: curve 0: a curve of a compound has no fill of its own"),
    ] {
        let message = read(PAINTED.replace(old, new)).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
