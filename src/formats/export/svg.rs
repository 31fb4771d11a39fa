//! SVG at true physical size, with a group for each layer.

use std::collections::HashMap;
use std::io::{self, Write};

use super::emit::emit;
use super::{Contour, FlatDrawing};
use crate::formats::buffer::decimals_for;
use crate::formats::names::NameRules;
use crate::formats::svg::write::{Sheet, escaped, paint, stroke_color};
use crate::scene::Group;

/// The share of itself that a width or a dash is rounded by.
const PEN_PRECISION: f64 = 1e-3;

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let styles = drawing.contours.iter().map(|contour| &drawing.curve(contour).style);
    let sheet = Sheet::around(drawing.bounds, drawing.scene.units, styles, |_| 0.5);
    let decimals = decimals_for(drawing.rounding.min(sheet.margin));
    sheet.write_start(out)?;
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
            let opacity = curve.group.iter().flat_map(Group::ancestors).map(Group::opacity).product();
            paint(buffer.text("<path"), ["stroke"; 2], stroke_color(&curve.style).faded(opacity));
            sheet.pen(buffer, &curve.style, PEN_PRECISION);
            buffer.text(" d=\"");
        }
        for vertex in part.corners() {
            let point = sheet.place(part.contour.points[vertex]);
            buffer.text(["M", " L", " "][vertex.min(2)]);
            buffer.rounded(point.x, decimals).text(",").rounded(point.y, decimals);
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
