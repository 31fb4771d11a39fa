//! The marks on what is selected and on what the pointer is over. They must leave a curve's own look to be seen.

use loftline::FlattenOptions;
use loftline::scene::{Cap, Curve, Width};

use super::overlays::FINE;
use crate::common::extent;
use crate::overlay::{Show, Sketch};
use crate::viewer::appearance::Appearance;
use crate::viewer::editor::Editor;
use crate::viewer::model::{Object, geometry};

/// Only so many objects or edges are marked, since the marks are made again at each move. The frame shows the rest.
const MOST_MARKED: usize = 5_000;

/// A stroke up to this many pixels wide gets a glow around it, and a wider one a hairline along its middle.
const WIDEST_GLOWING: f64 = 8.0;

/// The halo goes while a look is being changed in the panel, and comes back with the pointer.
pub fn has_halo(editor: &Editor) -> bool {
    let is_styling = editor.document.was_just_styled() && editor.pointer.pixel.is_none();
    // A glow would be taken for a subdivision's band of tolerance.
    !editor.is_comparing() && !is_styling && !editor.shows(Show::Subdivision)
}

pub fn draw(sketch: &mut Sketch, editor: &Editor, appearance: &Appearance) {
    let (document, palette) = (&editor.document, sketch.palette);
    // Its own lines are not to be covered if they are what is being studied.
    let is_studied = appearance.vertex_dots || appearance.flatten != FlattenOptions::new(FINE);
    let hovered = editor.pointer.hover.into_iter().flat_map(|pick| editor.picked_ids(pick));
    let hovered = hovered.filter(|&id| !document.is_selected(id)).filter_map(|id| Some((document.get(id)?, 90)));
    let selected = document.selected_objects().take_while(|_| has_halo(editor)).map(|(_, object)| (object, 60));
    for (object, alpha) in hovered.chain(selected).take(MOST_MARKED) {
        match object {
            Object::Curve(curve) => mark(sketch, editor, curve, alpha, is_studied),
            Object::Surface(_) => {
                let pen = Sketch::pen(palette.accent.with_alpha(alpha + 90), 2.5);
                object.outlines().into_iter().for_each(|edge| sketch.stroke(edge.into_owned(), pen.clone()));
            }
        }
    }
    let parts =
        [(editor.pointer.part_hover.map(|hit| hit.what), palette.accent), (document.selected_part(), palette.chosen)];
    for (part, color) in parts {
        let lines = part.into_iter().flat_map(|part| editor.part_outlines(part)).take(MOST_MARKED);
        let lines: Vec<_> = match editor.section_plane() {
            Some(plane) => lines.flat_map(|line| geometry::kept_by(&line, plane)).collect(),
            None => lines.collect(),
        };
        // The edge of background keeps them in sight on a face of their own colour.
        for pen in [Sketch::pen(palette.background, 4.0), Sketch::pen(color, 2.0)] {
            lines.iter().for_each(|line| sketch.stroke(line.clone(), pen.clone()));
        }
    }
}

fn mark(sketch: &mut Sketch, editor: &Editor, curve: &Curve, alpha: u8, is_studied: bool) {
    let (palette, spline) = (sketch.palette, curve.spline());
    let (style, pixel) = (editor.sets.look(curve, &palette).0, sketch.pixel_size(spline.points()[0]).abs());
    let (color, width) = (style.color.unwrap_or(palette.ink), 2.0 * extent::radius(curve, pixel) / pixel);
    // A glow tints the curve, which is therefore drawn over it again. That takes one that looks the same drawn twice.
    let is_opaque = style.gradient.iter().chain([&color]).all(|color| color.0[3] == 255);
    if !curve.is_stroked || width > WIDEST_GLOWING || !is_opaque || style.shading.is_some() || curve.group.is_some() {
        return sketch.stroke(spline.clone(), Sketch::pen(palette.accent, 1.0));
    }
    let mut glow = Sketch::pen(palette.accent.with_alpha(alpha), width + 5.0);
    if style.is_dashed() {
        // The gaps stay clear.
        glow = glow.with_dash(style.dash.clone()).with_dash_offset(style.dash_offset).with_cap(Cap::Butt);
        glow.has_model_dashes = style.has_model_dashes || matches!(style.width, Width::Model(_));
    }
    sketch.stroke(spline.clone(), glow);
    if !is_studied {
        sketch.stroke(spline.clone(), style.with_color(color));
    }
}
