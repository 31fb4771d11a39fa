use glam::DAffine3;

use super::*;
use crate::spline::{BSpline, Bounds};

fn embedded() -> Font {
    Font::default().with_fonts(Fonts::Embedded)
}

fn bounds(line: &Line) -> Bounds {
    let contours = line.glyphs.iter().flat_map(|glyph| glyph.placed(&DAffine3::IDENTITY).unwrap());
    contours.map(|contour| contour.bounds()).reduce(Bounds::union).unwrap()
}

#[test]
fn a_capital_stands_on_the_baseline_and_has_the_cap_height() {
    let line = Line::new("H", &embedded());
    let Bounds { min, max } = bounds(&line);
    assert_eq!(min.y, 0.0);
    assert!((max.y - line.metrics.cap_height).abs() < 0.01, "{max} {:?}", line.metrics);
    assert!(0.0 < min.x && max.x < line.advance);
}

#[test]
fn contours_are_closed_and_a_space_has_none() {
    let line = Line::new("B o\ti", &embedded());
    assert_eq!(line.glyphs.iter().map(|glyph| glyph.contours.len()).collect::<Vec<_>>(), [3, 0, 2, 0, 2]);
    assert!(line.glyphs.iter().flat_map(|glyph| glyph.contours.iter()).all(BSpline::is_closed));
    assert!(line.missing.is_empty());
}

#[test]
fn pairs_are_kerned_and_accents_composed() {
    let line = |text| Line::new(text, &embedded());
    assert!(line("AV").advance < line("A").advance + line("V").advance);
    assert_eq!(line("e\u{301}").glyphs, line("é").glyphs);
}

#[test]
fn missing_characters_are_named_and_hebrew_runs_to_the_left() {
    let line = Line::new("aאבz", &embedded());
    assert_eq!(line.missing, ['א', 'ב'].into());
    assert_eq!(line.glyphs.iter().map(|glyph| glyph.cluster).collect::<Vec<_>>(), [0, 3, 1, 5]);
}

#[test]
fn an_upright_face_is_slanted_for_italics() {
    let [upright, italic] = [false, true].map(|is_italic| bounds(&Line::new("H", &embedded().with_italic(is_italic))));
    assert!((italic.max.x - upright.max.x - upright.max.y / 4.0).abs() < 1e-12);
}

#[test]
fn an_unknown_family_falls_back_on_any_machine() {
    let line = Line::new("Größe", &Font::default().with_families(["No Such Family"]));
    assert!(line.missing.is_empty() && line.glyphs.iter().all(|glyph| !glyph.contours.is_empty()));
    assert_eq!(Line::new("e\u{301}", &Font::default()).glyphs, Line::new("é", &Font::default()).glyphs);
    assert_eq!(Line::new("", &Font::default()).advance, 0.0);
}
