//! Arrowheads and other markers on the vertices of a path, as SVG 2 section 13.7 places them.

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use super::TreeWalk;
use super::viewport::viewport_from_content;
use crate::formats::ReadError;
use crate::formats::angle::direction;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::css::Syntax;
use crate::formats::svg::length::Length;
use crate::formats::svg::vertices::Vertex;
use crate::formats::svg::{expansion, transform, xml};
use crate::scene::Role;

/// The side of a marker's viewport where it gives none.
const DEFAULT_SIZE: f64 = 3.0;

impl TreeWalk<'_> {
    pub(super) fn markers(&mut self, vertices: &[Vertex], context: &GraphicsState) -> Result<(), ReadError> {
        let (first, tally) = (self.curves.len(), self.tally);
        let [start, .., end] = vertices else { return Ok(()) };
        let places = [std::slice::from_ref(start), &vertices[1..vertices.len() - 1], std::slice::from_ref(end)];
        for (place, (id, vertices)) in context.markers.iter().zip(places).enumerate() {
            let marker = id.as_ref().and_then(|id| self.index.get(id)).filter(|&node| xml::tag(node) == Some("marker"));
            if let Some(marker) = marker
                && self.enter_definition(marker)?
            {
                vertices.iter().try_for_each(|vertex| self.marker(marker, vertex, place == 0, context))?;
                self.open_definitions.pop();
            }
        }
        self.curves[first..].iter_mut().for_each(|curve| curve.role = Role::Decoration);
        self.tally = tally;
        Ok(())
    }

    fn marker(&mut self, marker: Node, vertex: &Vertex, is_start: bool, path: &GraphicsState) -> Result<(), ReadError> {
        self.spend(marker, "markers", expansion::own_size(marker))?;
        let (declared, mut context) = (self.declared(marker, true)?, self.inherited(marker)?.within(path));
        context.take_context_paints(path);
        let attribute = |name| xml::attribute(marker, name).map(str::trim);
        let lengths = |names: [&'static str; 2], default: f64| {
            DVec2::from([0, 1].map(|axis| {
                let length = attribute(names[axis]).and_then(Length::parse);
                length.map_or(default, |length| context.pixels(length, context.viewport[axis]))
            }))
        };
        let (size, reference) =
            (lengths(["markerWidth", "markerHeight"], DEFAULT_SIZE), lengths(["refX", "refY"], 0.0));
        let x_axis = match attribute("orient").unwrap_or("0") {
            "auto-start-reverse" if is_start => -vertex.direction(),
            "auto" | "auto-start-reverse" => vertex.direction(),
            mut angle => direction(transform::take_angle(&mut angle, Syntax::Attribute).unwrap_or(0.0)),
        };
        let x_axis =
            x_axis * if attribute("markerUnits") == Some("userSpaceOnUse") { 1.0 } else { path.stroke_width() };
        if size.min_element() <= 0.0 || x_axis == DVec2::ZERO {
            return Ok(());
        }
        let (first, view) = (self.curves.len(), self.view_box(marker));
        context.scene_from_user *= DAffine2::from_cols(x_axis, x_axis.perp(), vertex.point)
            * DAffine2::from_translation(-viewport_from_content(marker, view, size).transform_point2(reference));
        self.clipped_viewport(marker, &declared, &context, size, view)?;
        self.apply_effects(&declared, &context, first)
    }
}
