//! SVG at true physical size, with a group for each layer.
//!
//! Coordinates are in the scene's units, measured from the top left corner of the drawing, since viewers work in `f32`
//! and would lose a drawing that lies far from its origin.

use std::collections::HashMap;
use std::io::{self, Write};

use super::emit::emit;
use super::{Contour, FlatDrawing};
use crate::formats::buffer::{Buffer, decimals_for};
use crate::formats::names::NameRules;
use crate::scene::{Cap, Color, Join, Style, Units, Width};

/// A width in pixels is in CSS pixels, but smaller on a drawing that would be fewer than this across.
const FEWEST_PIXELS_ACROSS: f64 = 500.0;

const BLACK: Color = Color::rgb(0, 0, 0);

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let millimeters = drawing.scene.units.unwrap_or(Units::Millimeters).millimeters();
    let size = drawing.bounds.size().truncate();
    let mut pixel = Units::Pixels.millimeters() / millimeters;
    if size.max_element() > 0.0 {
        pixel = pixel.min(size.max_element() / FEWEST_PIXELS_ACROSS);
    }
    let widths = drawing.contours.iter().map(|contour| &drawing.curve(contour).style);
    let margin = widths.map(|style| style.width.value() * unit(style, pixel)).fold(pixel, f64::max) / 2.0;
    let (left, top) = (drawing.bounds.min.x - margin, drawing.bounds.max.y + margin);
    let page = size + 2.0 * margin;
    let decimals = decimals_for(drawing.rounding.min(margin));

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        concat!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" "#,
            r#"width="{}mm" height="{}mm" viewBox="0 0 {} {}" "#,
            r#"fill="none" stroke-linecap="round" stroke-linejoin="round">"#
        ),
        page.x * millimeters,
        page.y * millimeters,
        page.x,
        page.y
    )?;
    let (order, labels) = (by_layer(drawing), drawing.layers(NameRules::FREE));
    let layer = |index: usize| order.get(index).and_then(|contour| drawing.curve(contour).layer.as_deref());
    emit(order.iter().copied(), out, |buffer, part| {
        let curve = drawing.curve(part.contour);
        if part.is_first() {
            if let Some(name) = layer(part.index).filter(|&name| layer(part.index.wrapping_sub(1)) != Some(name)) {
                buffer
                    .text(r#"<g inkscape:groupmode="layer" inkscape:label=""#)
                    .text(escaped(labels.of(name)))
                    .text("\">\n");
            }
            stroke(buffer.text("<path"), &curve.style, pixel);
            buffer.text(" d=\"");
        }
        for vertex in part.corners() {
            let point = part.contour.points[vertex];
            buffer.text(["M", " L", " "][vertex.min(2)]);
            buffer.rounded(point.x - left, decimals).text(",").rounded(top - point.y, decimals);
        }
        if part.is_last() {
            buffer.text(if part.contour.is_closed() { " Z\"" } else { "\"" });
            match &curve.name {
                Some(name) => buffer.text("><title>").text(escaped(name)).text("</title></path>\n"),
                None => buffer.text("/>\n"),
            };
            if curve.layer.is_some() && layer(part.index + 1) != layer(part.index) {
                buffer.text("</g>\n");
            }
        }
    })?;
    writeln!(out, "</svg>")
}

/// The contours with each layer's together, and otherwise in their order.
fn by_layer<'a>(drawing: &FlatDrawing<'a>) -> Vec<&'a Contour<'a>> {
    let mut ranks = HashMap::new();
    let mut order: Vec<_> = drawing.contours.iter().collect();
    order.sort_by_cached_key(|contour| {
        let next = ranks.len();
        *ranks.entry(drawing.curve(contour).layer.as_deref()).or_insert(next)
    });
    order
}

/// What the style's width is measured in, in the scene's units.
fn unit(style: &Style, pixel: f64) -> f64 {
    match style.width {
        Width::Pixels(_) => pixel,
        Width::Model(_) => 1.0,
    }
}

fn stroke(buffer: &mut Buffer, style: &Style, pixel: f64) {
    let length = |buffer: &mut Buffer, length: f64| {
        buffer.rounded(length, decimals_for(length / 1000.0));
    };
    let color = style.gradient.first().copied().or(style.color).unwrap_or(BLACK);
    buffer.text(" stroke=\"").text(color.with_alpha(u8::MAX).to_string());
    if color.0[3] < u8::MAX {
        buffer.text("\" stroke-opacity=\"").rounded(f64::from(color.0[3]) / 255.0, 3);
    }
    length(buffer.text("\" stroke-width=\""), style.width.value() * unit(style, pixel));
    buffer.text(match style.cap {
        Cap::Round => "",
        Cap::Butt => "\" stroke-linecap=\"butt",
        Cap::Square => "\" stroke-linecap=\"square",
    });
    match style.join {
        Join::Round => buffer.text(""),
        Join::Bevel => buffer.text("\" stroke-linejoin=\"bevel"),
        Join::Miter => buffer.text("\" stroke-linejoin=\"miter\" stroke-miterlimit=\"").rounded(style.miter_limit, 3),
    };
    let dash_unit = if style.dashes_in_model_units() { 1.0 } else { pixel };
    for (index, &dash) in style.dash.iter().enumerate() {
        length(buffer.text(if index == 0 { "\" stroke-dasharray=\"" } else { " " }), dash * dash_unit);
    }
    buffer.text("\"");
}

/// Text that is safe in an attribute or an element. XML cannot hold most control characters, even escaped.
fn escaped(text: &str) -> String {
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
