//! The text of labels.

use loftline::glam::DAffine3;
use loftline::scene::{Color, Compound, Curve, Fill};
use loftline::text::{Font, Fonts, Line};

use super::Sketch;

/// The width of the stroke that clears the drawing away around the letters, in pixels.
const HALO_WIDTH: f64 = 4.5;

/// The embedded font is a light one. A stroke of this many pixels gives it a regular weight.
const THICKENING: f64 = 0.4;

/// `text` in the panels' own font, so that a picture is the same on any machine, unless that lacks some of its letters.
pub fn shaped(text: &str) -> Line {
    let embedded = Line::new(text, &Font::default().with_fonts(Fonts::Embedded));
    if embedded.missing.is_empty() { embedded } else { Line::new(text, &Font::default()) }
}

/// A halo in `background`, and the letters on it.
pub fn curves(line: &Line, model_from_line: &DAffine3, color: Color, background: Color) -> Vec<Curve> {
    let contours: Vec<_> = line.glyphs.iter().flat_map(|glyph| glyph.placed(model_from_line)).flatten().collect();
    let (halo, letters) = (Sketch::pen(background, HALO_WIDTH), Sketch::pen(color, THICKENING));
    let path = Compound::new(Fill::default().with_color(color));
    let halo = contours.iter().map(|contour| Curve::from(contour.clone()).with_style(halo.clone()));
    let letter = |contour| Curve::from(contour).with_style(letters.clone()).with_compound(path.clone());
    halo.chain(contours.iter().cloned().map(letter)).collect()
}

/// A number for a label: to `digits` significant digits, without trailing zeros.
pub fn number(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
