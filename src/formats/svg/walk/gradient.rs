//! `linearGradient` and `radialGradient`, as SVG 2 section 14.2 defines them.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use super::TreeWalk;
use super::paint::{BoundingBox, Ink, Look};
use crate::formats::ReadError;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::css::Syntax;
use crate::formats::svg::length::Length;
use crate::formats::svg::path::in_space;
use crate::formats::svg::property::{Paint, PropertyValue};
use crate::formats::svg::transform::{self, Transform};
use crate::formats::svg::xml;
use crate::limits::MAX_SHADING_STOPS;
use crate::scene::{Color, Shading, ShadingKind, Spread};

/// How many gradients are followed in search of stops and attributes. Editors write chains of two.
const LONGEST_CHAIN: usize = 8;

const LINEAR_LENGTHS: [&str; 4] = ["x1", "y1", "x2", "y2"];
const RADIAL_LENGTHS: [&str; 6] = ["cx", "cy", "fx", "fy", "r", "fr"];

/// A gradient with all that it takes from its templates.
pub(super) struct Gradient {
    is_radial: bool,
    /// The [`LINEAR_LENGTHS`] or the [`RADIAL_LENGTHS`].
    lengths: Vec<Option<Length>>,
    is_in_user_space: bool,
    transform: Transform,
    spread: Spread,
    stops: Vec<(f64, Color)>,
    /// The mean of their colours, opaque.
    mean: Color,
}

impl TreeWalk<'_> {
    /// The ink of a gradient on one element, or `None` if it has no stops. Only its shading has `opacity` applied.
    pub(super) fn gradient(
        &mut self,
        server: Node,
        opacity: f64,
        context: &GraphicsState,
        bounding_box: BoundingBox,
    ) -> Result<Option<Ink>, ReadError> {
        if !self.gradients.contains_key(&server.id()) {
            let gradient = self.read_gradient(server)?;
            self.gradients.insert(server.id(), Rc::new(gradient));
        }
        let gradient = Rc::clone(&self.gradients[&server.id()]);
        let Some(&(_, last)) = gradient.stops.last() else { return Ok(None) };
        let ink = |look| Ok(Some(Ink { color: gradient.mean, look }));
        let (user_from_units, whole) = if gradient.is_in_user_space {
            (DAffine2::IDENTITY, context.viewport)
        } else {
            let [corner, size] = bounding_box();
            (DAffine2::from_translation(corner) * DAffine2::from_scale(size), DVec2::ONE)
        };
        let units_from_own = transform::on_page(gradient.transform.resolve(&context.metrics, whole));
        let scene_from_own = context.scene_from_user * user_from_units * units_from_own;
        if scene_from_own.matrix2.determinant() == 0.0 {
            return ink(Look::Blank);
        }
        let (kind, origin, axis) = gradient.geometry(context, whole);
        let scene_from_shading = scene_from_own * DAffine2::from_cols(axis, axis.perp(), origin);
        // The viewport stands for the kind, which percentages make depend on it.
        let numbers = scene_from_shading.to_cols_array().into_iter().chain([opacity, whole.x, whole.y]);
        let key = (server.id(), numbers.map(f64::to_bits).collect());
        if let Some(known) = self.shadings.get(&key) {
            return ink(Look::Shaded(Arc::clone(known)));
        }
        self.spend(server, "gradients", gradient.stops.len())?;
        let stops: Vec<_> = gradient.stops.iter().map(|&(offset, color)| (offset, color.faded(opacity))).collect();
        let mut shading = Shading::new(kind, in_space(scene_from_shading), stops).with_spread(gradient.spread);
        if shading.validate().is_err() {
            // It has no length or radius, and so shows its last colour everywhere.
            shading = Shading::linear(DVec2::ZERO, DVec2::X, [(0.0, last.faded(opacity))]);
        }
        ink(Look::Shaded(Arc::clone(self.shadings.entry(key).or_insert(shading.into()))))
    }

    fn read_gradient(&mut self, server: Node) -> Result<Gradient, ReadError> {
        let is_gradient = |node: &Node| matches!(xml::tag(*node), Some("linearGradient" | "radialGradient"));
        let index = self.index;
        let templates = std::iter::successors(index.target(server), |&node| index.target(node));
        let chain: Vec<Node> =
            [server].into_iter().chain(templates.take_while(is_gradient).take(LONGEST_CHAIN)).collect();
        let attribute = |name: &str| chain.iter().find_map(|&node| xml::attribute(node, name)).map(str::trim);
        let is_radial = xml::tag(server) == Some("radialGradient");
        let names: &[&str] = if is_radial { &RADIAL_LENGTHS } else { &LINEAR_LENGTHS };
        let of_its_kind = chain.iter().filter(|&&node| xml::tag(node) == xml::tag(server));
        let length = |name: &&str| Length::parse(of_its_kind.clone().find_map(|&node| xml::attribute(node, name))?);
        let mut stops = Vec::new();
        for &node in &chain {
            if stops.is_empty() {
                stops = self.stops(node)?;
            }
        }
        let mean = |channel: usize| {
            (stops.iter().map(|(_, color)| usize::from(color.0[channel])).sum::<usize>() / stops.len().max(1)) as u8
        };
        let transform = attribute("gradientTransform").map(str::to_ascii_lowercase);
        Ok(Gradient {
            is_radial,
            lengths: names.iter().map(length).collect(),
            is_in_user_space: attribute("gradientUnits") == Some("userSpaceOnUse"),
            transform: transform.and_then(|text| Transform::parse_list(&text, Syntax::Attribute)).unwrap_or_default(),
            spread: match attribute("spreadMethod") {
                Some("repeat") => Spread::Repeat,
                Some("reflect") => Spread::Reflect,
                _ => Spread::Pad,
            },
            mean: Color::rgb(mean(0), mean(1), mean(2)),
            stops,
        })
    }

    fn stops(&mut self, gradient: Node) -> Result<Vec<(f64, Color)>, ReadError> {
        let (mut stops, mut offset, around) = (Vec::new(), 0.0, self.inherited(gradient)?);
        let of_gradient = self.declared(gradient, true)?;
        for stop in gradient.children().filter(|&child| xml::tag(child) == Some("stop")) {
            let declared = self.declared(stop, false)?;
            let value = |name| match declared.get(name) {
                Some(PropertyValue::Unset) => of_gradient.get(name),
                own => own,
            };
            let given = xml::attribute(stop, "offset").and_then(|text| Length::parse(text)?.factor());
            offset = given.unwrap_or(0.0).clamp(offset, 1.0);
            let color = match value("stop-color") {
                Some(&PropertyValue::Paint(Paint::Color(color))) => color,
                Some(PropertyValue::Paint(Paint::CurrentColor)) => around.enter(&declared).current_color,
                _ => Color::rgb(0, 0, 0),
            };
            stops.push((offset, color.faded(declared.number("stop-opacity").unwrap_or(1.0))));
        }
        self.spend(gradient, "gradients", stops.len())?;
        if stops.len() > MAX_SHADING_STOPS {
            let cause = format!("the gradient is thinned to the limit of {MAX_SHADING_STOPS} stops");
            self.report.warn(&self.index.fault(gradient, cause));
            stops = (0..MAX_SHADING_STOPS).map(|i| stops[i * (stops.len() - 1) / (MAX_SHADING_STOPS - 1)]).collect();
        }
        Ok(stops)
    }
}

impl Gradient {
    /// Its kind, with the origin and the x axis of its plane. `whole` is what percentages refer to.
    fn geometry(&self, context: &GraphicsState, whole: DVec2) -> (ShadingKind, DVec2, DVec2) {
        let length = |index: usize, whole: f64, default: f64| {
            self.lengths[index].map_or(default, |length| context.pixels(length, whole))
        };
        let point = |index, default: DVec2| {
            DVec2::new(length(index, whole.x, default.x), length(index + 1, whole.y, default.y))
        };
        if !self.is_radial {
            let start = point(0, DVec2::ZERO);
            return (ShadingKind::Linear, start, point(2, whole.with_y(0.0)) - start);
        }
        let (center, diagonal) = (point(0, whole / 2.0), whole.length() / std::f64::consts::SQRT_2);
        let (radius, focal_radius) = (length(4, diagonal, diagonal / 2.0).max(0.0), length(5, diagonal, 0.0).max(0.0));
        let kind =
            ShadingKind::Radial { focus: (point(2, center) - center) / radius, focal_radius: focal_radius / radius };
        (kind, center, DVec2::X * radius)
    }
}
