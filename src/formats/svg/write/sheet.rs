//! The page and the pens, which SVG of curves and SVG of polylines have in common.
//!
//! Coordinates are in the scene's units, measured from the top left corner of the page, since viewers work in `f32` and
//! would lose a drawing that lies far from its origin.

use std::io::{self, Write};

use glam::{DVec2, DVec3};

use crate::formats::buffer::{Buffer, decimals_for};
use crate::scene::{Cap, Color, Join, Style, Units, Width};
use crate::spline::Bounds;

/// A width in pixels is in CSS pixels, but smaller on a drawing that would be fewer than this across.
const FEWEST_PIXELS_ACROSS: f64 = 500.0;

/// For what has no colour of its own.
pub(super) const INK: Color = Color::rgb(0, 0, 0);

/// All in the scene's units.
pub(in crate::formats) struct Sheet {
    top_left: DVec2,
    pub size: DVec2,
    /// The room that was left around the drawing.
    pub margin: f64,
    /// How large a stroke's pixel is.
    pixel: f64,
    /// In one unit.
    millimeters: f64,
}

impl Sheet {
    pub fn of_page(page: Bounds, units: Option<Units>) -> Self {
        let millimeters = units.unwrap_or(Units::Millimeters).millimeters();
        let (top_left, pixel) = (DVec2::new(page.min.x, page.max.y), Units::Pixels.millimeters() / millimeters);
        Self { top_left, size: page.size().truncate(), margin: 0.0, pixel, millimeters }
    }

    /// A page for curves within `bounds`, with room for strokes that each `reach` some of their widths from them.
    pub fn around<'a>(
        bounds: Bounds,
        units: Option<Units>,
        styles: impl Iterator<Item = &'a Style>,
        reach: fn(&Style) -> f64,
    ) -> Self {
        let mut sheet = Self::of_page(bounds, units);
        if sheet.size.max_element() > 0.0 {
            sheet.pixel = sheet.pixel.min(sheet.size.max_element() / FEWEST_PIXELS_ACROSS);
        }
        let margin = styles.map(|style| sheet.width(style) * reach(style)).fold(sheet.pixel / 2.0, f64::max);
        Self {
            top_left: sheet.top_left + DVec2::new(-margin, margin),
            size: sheet.size + 2.0 * margin,
            margin,
            ..sheet
        }
    }

    /// Where a point of the scene is on the page.
    pub fn place(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.x - self.top_left.x, self.top_left.y - point.y)
    }

    /// Writes all up to the end of the `svg` tag.
    pub fn write_start(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            concat!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" "#,
                r#"width="{}mm" height="{}mm" viewBox="0 0 {} {}" "#,
                r#"fill="none" stroke-linecap="round" stroke-linejoin="round">"#
            ),
            self.size.x * self.millimeters,
            self.size.y * self.millimeters,
            self.size.x,
            self.size.y
        )
    }

    fn width(&self, style: &Style) -> f64 {
        match style.width {
            Width::Pixels(width) => width * self.pixel,
            Width::Model(width) => width,
        }
    }

    /// Writes the attributes of a stroke, apart from its paint. Each length is right to the share `precision` of itself.
    pub fn pen(&self, buffer: &mut Buffer, style: &Style, precision: f64) {
        let length = |buffer: &mut Buffer, length: f64| {
            buffer.rounded(length, decimals_for(length.abs() * precision));
        };
        length(buffer.text(" stroke-width=\""), self.width(style));
        buffer.text(match style.cap {
            Cap::Round => "",
            Cap::Butt => "\" stroke-linecap=\"butt",
            Cap::Square => "\" stroke-linecap=\"square",
        });
        match style.join {
            Join::Round => buffer.text(""),
            Join::Bevel => buffer.text("\" stroke-linejoin=\"bevel"),
            Join::Miter => {
                buffer.text("\" stroke-linejoin=\"miter\" stroke-miterlimit=\"").rounded(style.miter_limit, 3)
            }
        };
        let dash_unit = if style.dashes_in_model_units() { 1.0 } else { self.pixel };
        for (index, &dash) in style.dash.iter().enumerate() {
            length(buffer.text(if index == 0 { "\" stroke-dasharray=\"" } else { " " }), dash * dash_unit);
        }
        if style.dash_offset != 0.0 {
            length(buffer.text("\" stroke-dashoffset=\""), style.dash_offset * dash_unit);
        }
        buffer.text("\"");
    }
}

pub(in crate::formats) fn stroke_color(style: &Style) -> Color {
    style.gradient.first().copied().or(style.color).unwrap_or(INK)
}

/// Writes a colour as the attribute `name`, and any transparency as the opacity whose name starts with `prefix`.
pub(in crate::formats) fn paint(buffer: &mut Buffer, [name, prefix]: [&str; 2], color: Color) {
    buffer.text(" ").text(name).text("=\"").text(color.with_alpha(u8::MAX).to_string());
    if color.0[3] < u8::MAX {
        buffer.text("\" ").text(prefix).text("-opacity=\"").rounded(f64::from(color.0[3]) / 255.0, 3);
    }
    buffer.text("\"");
}

/// Text that is safe in an attribute or an element. XML cannot hold most control characters, even escaped.
pub(in crate::formats) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => safe.push(' '),
            _ => safe.push(if letter.is_control() { ' ' } else { letter }),
        }
    }
    safe
}
