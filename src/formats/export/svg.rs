//! SVG at true physical size, with a group for each layer.

use std::collections::HashMap;
use std::io::{self, Write};

use glam::DVec3;

use super::emit::emit;
use super::{Contour, FlatDrawing};
use crate::formats::buffer::{Buffer, as_rounded, decimals_for};
use crate::formats::names::NameRules;
use crate::formats::svg::write::{Sheet, escaped, paint, stroke_color};
use crate::scene::Group;
use crate::spline::Bounds;

/// The share of itself that a width or a dash is rounded by.
const PEN_PRECISION: f64 = 1e-3;

/// An arc with a larger bulge, a third of a turn, is written as two. Toward half a turn, the rounding of its radius would
/// move its middle by many times as much.
const GREATEST_BULGE: f64 = 0.577;

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let styles = drawing.contours.iter().map(|contour| &drawing.curve(contour).style);
    let mut sheet = Sheet::around(drawing.bounds, drawing.scene.units, styles, |_| 0.5);
    let decimals = decimals_for(drawing.rounding.min(sheet.margin));
    // A job's page starts at its origin, so that the jobs of single layers stay in register.
    if drawing.is_job && drawing.bounds.min.min_element() >= -drawing.rounding {
        let round = |size: f64| as_rounded(size.max(sheet.margin), decimals);
        let max = drawing.bounds.max.map(round);
        sheet = Sheet::of_page(Bounds { min: DVec3::ZERO, max }, drawing.scene.units);
    }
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
        let at = |buffer: &mut Buffer, point: DVec3| {
            let point = sheet.place(point);
            buffer.rounded(point.x, decimals).text(",").rounded(point.y, decimals);
        };
        for vertex in part.vertices.clone() {
            let arc_to = |vertex: usize| part.contour.arc_from(vertex.checked_sub(1)?);
            if let Some(whole) = arc_to(vertex) {
                let halves: &[[f64; 2]] =
                    if whole.bulge.abs() > GREATEST_BULGE { &[[0.0, 0.5], [0.5, 1.0]] } else { &[[0.0, 1.0]] };
                for arc in halves.iter().map(|&range| whole.part(range)) {
                    buffer.text(" A").rounded(arc.radius(), decimals).text(",").rounded(arc.radius(), decimals);
                    // With y down, anticlockwise is SVG's negative direction.
                    at(buffer.text(if arc.bulge > 0.0 { " 0 0,0 " } else { " 0 0,1 " }), arc.end.extend(0.0));
                }
            } else if part.corners().contains(&vertex) {
                let follows_line = vertex > 1 && arc_to(vertex - 1).is_none();
                at(
                    buffer.text(if vertex == 0 {
                        "M"
                    } else if follows_line {
                        " "
                    } else {
                        " L"
                    }),
                    part.contour.points[vertex],
                );
            }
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

/// The contours with each layer's together, and otherwise in their order. A job keeps its own.
fn by_layer<'a>(drawing: &FlatDrawing<'a>) -> Vec<&'a Contour<'a>> {
    let mut ranks = HashMap::new();
    let mut order: Vec<_> = drawing.contours.iter().collect();
    if drawing.is_job {
        return order;
    }
    order.sort_by_cached_key(|contour| {
        let next = ranks.len();
        *ranks.entry(drawing.curve(contour).layer.as_deref()).or_insert(next)
    });
    order
}
