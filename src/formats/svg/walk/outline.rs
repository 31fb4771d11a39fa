//! A path or basic shape to its curves, with their style and name.

use glam::DVec2;
use roxmltree::Node;

use super::TreeWalk;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::length::Length;
use crate::formats::svg::path::Path;
use crate::formats::svg::property::PropertyValue;
use crate::formats::svg::xml::{self, INKSCAPE};
use crate::formats::svg::{expansion, shapes};
use crate::formats::{ReadError, text};
use crate::limits::MAX_EXPANDED_POINTS;
use crate::scene::{Cap, Curve, Style};

impl TreeWalk<'_> {
    // Kept out of `element`, whose frame is on the stack once for each level of nesting.
    #[inline(never)]
    pub(super) fn shape(
        &mut self,
        node: Node,
        tag: &str,
        declared: &Declared,
        mut context: GraphicsState,
    ) -> Result<(), ReadError> {
        let data = self.styled_data(node, declared)?;
        let (mut path, fault) = shapes::outline(node, tag, data, &|name| context.length(node, declared, name));
        let is_own_box = declared.flag("transform-box") == Some(true);
        context.transform(declared, if is_own_box { path.bounding_box() } else { [DVec2::ZERO, context.viewport] });
        if !context.shows() {
            self.hidden += 1;
            return Ok(());
        }
        let stroke = self.color(&context.stroke, &context)?;
        let (is_non_scaling, dash_scale) =
            (declared.flag("vector-effect") == Some(true), dash_scale(node, &path, &context));
        let stroke = stroke.and_then(|color| context.stroke_style(color, is_non_scaling, dash_scale));
        let has_dots = stroke.as_ref().is_some_and(|style| style.cap != Cap::Butt);
        let fill = self.color(&context.fill, &context)?.filter(|_| tag != "line");
        let style = match (stroke, fill.and_then(|color| context.outline_style(color))) {
            (Some(stroke), fill) => {
                self.open_fills += usize::from(fill.is_some() && path.has_open_area());
                stroke
            }
            (None, Some(fill)) => {
                path.close_areas();
                fill
            }
            // A cutter needs no paint, and an editor's outline view shows such shapes, so their geometry is kept.
            (None, None) => {
                self.unpainted += 1;
                Style::default()
            }
        };
        if context.markers.contains(&true) && matches!(tag, "path" | "line" | "polyline" | "polygon") {
            self.report.skip("marker", 1);
        }
        if context.has_dash_offset && !style.dash.is_empty() {
            self.report.note("dashes start at the start of each curve: stroke-dashoffset is not applied");
        }
        let style = style
            .validate()
            .map_or_else(|error| self.plain_style(node, &style, &error.to_string()), |()| style.clone());
        let name = name(node);
        for spline in path.splines(context.scene_from_user, has_dots) {
            match spline {
                Ok(spline) => {
                    let mut curve = Curve::from(spline).with_style(style.clone());
                    curve.name.clone_from(&name);
                    curve.layer = context.layer.as_deref().map(str::to_owned);
                    self.curves.push(curve);
                }
                Err(error) => self.skip_invalid(node, tag, &error.to_string())?,
            }
        }
        fault.map_or(Ok(()), |cause| self.skip_invalid(node, tag, &cause))
    }

    /// The path data that CSS gives an element. One rule can give it to many, so it is held against the limit on copies.
    fn styled_data<'d>(&mut self, node: Node, declared: &'d Declared) -> Result<Option<&'d str>, ReadError> {
        let Some(PropertyValue::PathData(data)) = declared.get("d") else { return Ok(None) };
        self.styled_points += expansion::path_points(data);
        if self.styled_points > MAX_EXPANDED_POINTS {
            let cause = format!("paths given in CSS expand past the limit of {MAX_EXPANDED_POINTS} control points");
            return Err(self.index.fault(node, cause));
        }
        Ok(Some(data))
    }

    fn plain_style(&mut self, node: Node, style: &Style, cause: &str) -> Style {
        self.report.warn(&self.index.fault(node, format!("the stroke is drawn plain, since its {cause}")));
        style.color.map_or_else(Style::default, |color| Style::default().with_color(color))
    }
}

/// `pathLength` says how long the outline counts as when dashes are laid along it.
fn dash_scale(node: Node, path: &Path, context: &GraphicsState) -> f64 {
    let stated = xml::attribute(node, "pathLength").and_then(|text| Length::parse(text)?.number());
    stated.filter(|&stated| stated > 0.0 && context.has_dashes()).map_or(1.0, |stated| path.length() / stated)
}

fn name(node: Node) -> Option<String> {
    let title = node.children().find(|&child| xml::tag(child) == Some("title")).and_then(|title| title.text());
    [node.attribute((INKSCAPE, "label")), title, xml::attribute(node, "id")].into_iter().flatten().find_map(text::name)
}
