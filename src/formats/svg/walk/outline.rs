//! A path or basic shape to its curves, with their paint and name.

use std::cell::LazyCell;

use glam::DVec2;
use roxmltree::Node;

use super::TreeWalk;
use super::paint::Figure;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::length::Length;
use crate::formats::svg::path::Path;
use crate::formats::svg::property::{Paint, PropertyValue};
use crate::formats::svg::xml::{self, INKSCAPE};
use crate::formats::svg::{expansion, shapes};
use crate::formats::{ReadError, text};
use crate::scene::Role;

impl TreeWalk<'_> {
    // Kept out of `element`, whose frame is on the stack once for each level of nesting.
    #[inline(never)]
    pub(super) fn shape(
        &mut self,
        node: Node,
        tag: &str,
        declared: &Declared,
        context: &mut GraphicsState,
    ) -> Result<(), ReadError> {
        let has_markers = context.markers.iter().any(Option::is_some)
            && !context.is_in_clip
            && matches!(tag, "path" | "line" | "polyline" | "polygon");
        let mut path = if has_markers && self.options.has_details { Path::with_vertices() } else { Path::default() };
        let fault = self.trace(node, declared, context, &mut path)?;
        let is_own_box = declared.flag("transform-box") == Some(true);
        context.transform(declared, if is_own_box { path.bounding_box() } else { [DVec2::ZERO, context.viewport] });
        if !context.shows() {
            self.tally.hidden += 1;
            return Ok(());
        }
        if has_markers && !self.options.has_details {
            self.report.skip("marker", 1);
        }
        if tag == "line" {
            context.fill = Paint::None;
        }
        let bounding_box = LazyCell::new(|| path.bounding_box());
        let brush = self.brush(node, context, &|| *bounding_box, dash_scale(node, &path, context))?;
        // A cutter needs no paint, and an editor's outline view shows such shapes, so their geometry is kept.
        self.tally.unpainted += usize::from(!brush.is_stroked && brush.fill.is_none());
        if brush.is_outline_of_fill {
            path.close_areas();
        } else if brush.fill.is_some() && path.has_open_area() {
            self.tally.open_fills += 1;
        }
        let mut splines = Vec::new();
        for spline in path.splines(context.scene_from_user, brush.has_dots()) {
            match spline {
                Ok(spline) => splines.push(spline),
                Err(error) => self.skip_invalid(node, tag, &error.to_string())?,
            }
        }
        let figure = Figure { splines, name: name(node), role: Role::Geometry };
        self.paint(node, figure, brush, context, path.vertices())?;
        fault.map_or(Ok(()), |cause| self.skip_invalid(node, tag, &cause))
    }

    /// Adds as much of a shape's outline to `path` as can be read, and says what is wrong with the rest.
    pub(super) fn trace(
        &mut self,
        node: Node,
        declared: &Declared,
        context: &GraphicsState,
        path: &mut Path,
    ) -> Result<Option<String>, ReadError> {
        let data = if let Some(PropertyValue::PathData(data)) = declared.get("d") { Some(&**data) } else { None };
        // One rule can give the same data to many elements.
        self.spend(node, "paths given in CSS", data.map_or(0, expansion::path_points))?;
        let lengths = |name: &str| context.length(node, declared, name);
        Ok(shapes::trace(node, node.tag_name().name(), data, &lengths, path).err())
    }
}

/// `pathLength`: how long an outline counts as when dashes or letters are laid along it.
pub(super) fn stated_length(node: Node) -> Option<f64> {
    xml::attribute(node, "pathLength").and_then(|text| Length::parse(text)?.number()).filter(|&stated| stated > 0.0)
}

fn dash_scale(node: Node, path: &Path, context: &GraphicsState) -> f64 {
    stated_length(node).filter(|_| context.has_dashes()).map_or(1.0, |stated| path.length() / stated)
}

pub(super) fn name(node: Node) -> Option<String> {
    let title = node.children().find(|&child| xml::tag(child) == Some("title")).and_then(|title| title.text());
    [node.attribute((INKSCAPE, "label")), title, xml::attribute(node, "id")].into_iter().flatten().find_map(text::name)
}
