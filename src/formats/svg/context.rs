//! What an element takes over from those around it.

use std::rc::Rc;

use glam::{DAffine2, DAffine3, DVec2};
use roxmltree::Node;

use super::cascade::Declared;
use super::length::{DEFAULT_FONT_SIZE, Length, Metrics};
use super::property::{PAINT_STEPS, Paint, PaintStep, PropertyValue};
use super::typography::{self, Typography};
use super::{transform, xml};
use crate::formats::text::excerpt;
use crate::scene::{Cap, Color, FillRule, Join, Style, Width};

/// The viewport of a file that gives no size at all, as in a browser.
const DEFAULT_VIEWPORT: DVec2 = DVec2::new(300.0, 150.0);

/// The properties that move an element, the outermost first.
pub(super) const TRANSFORMS: [&str; 4] = ["translate", "rotate", "scale", "transform"];

const BLACK: Color = Color::rgb(0, 0, 0);

#[derive(Clone)]
pub(super) struct GraphicsState {
    pub scene_from_user: DAffine2,
    /// The size that percentages refer to, in user units.
    pub viewport: DVec2,
    pub metrics: Metrics,
    pub layer: Option<Rc<str>>,
    /// How many elements are open around this one, through `use` as well.
    pub depth: usize,
    /// Whether a `use` is among them.
    pub is_copy: bool,
    /// Whether a `clipPath` is, so that only the geometry counts.
    pub is_in_clip: bool,
    pub is_on_hidden_layer: bool,
    pub stroke: Paint,
    pub fill: Paint,
    /// What `context-fill` and `context-stroke` stand for.
    pub context_paints: Option<Rc<[Paint; 2]>>,
    pub current_color: Color,
    pub fill_rule: FillRule,
    pub clip_rule: FillRule,
    pub paint_order: [PaintStep; 3],
    /// The ids of those at the start, in the middle and at the end.
    pub markers: [Option<Rc<str>>; 3],
    pub typography: Rc<Typography>,
    /// The element's own, which is not inherited.
    pub opacity: f64,
    pub stroke_opacity: f64,
    pub fill_opacity: f64,
    is_visible: bool,
    /// Whether it or an element around it has no opacity at all.
    is_transparent: bool,
    is_non_scaling: bool,
    width: Length,
    dash_offset: Length,
    dashes: Rc<[Length]>,
    cap: Cap,
    join: Join,
    miter_limit: f64,
}

impl Default for GraphicsState {
    fn default() -> Self {
        Self {
            scene_from_user: DAffine2::from_scale(DVec2::new(1.0, -1.0)),
            viewport: DEFAULT_VIEWPORT,
            metrics: Metrics {
                font_size: DEFAULT_FONT_SIZE,
                root_font_size: DEFAULT_FONT_SIZE,
                page: DEFAULT_VIEWPORT,
            },
            layer: None,
            depth: 0,
            is_copy: false,
            stroke: Paint::None,
            fill: Paint::Color(BLACK),
            current_color: BLACK,
            is_in_clip: false,
            is_on_hidden_layer: false,
            context_paints: None,
            fill_rule: FillRule::NonZero,
            clip_rule: FillRule::NonZero,
            paint_order: PAINT_STEPS,
            markers: Default::default(),
            typography: Rc::default(),
            is_visible: true,
            is_transparent: false,
            is_non_scaling: false,
            dash_offset: Length::default(),
            opacity: 1.0,
            stroke_opacity: 1.0,
            fill_opacity: 1.0,
            width: Length::from_pixels(1.0),
            dashes: Rc::new([]),
            cap: Cap::Butt,
            join: Join::Miter,
            miter_limit: 4.0,
        }
    }
}

impl GraphicsState {
    /// The context inside an element, all but its transform.
    pub(super) fn enter(&self, declared: &Declared) -> Self {
        let mut inner = Self { depth: self.depth + 1, ..self.clone() };
        inner.opacity = declared.number("opacity").unwrap_or(1.0);
        inner.is_transparent |= inner.opacity == 0.0 && !self.is_in_clip;
        inner.is_non_scaling = declared.flag("vector-effect") == Some(true);
        if let Some(&PropertyValue::Length(size)) = declared.get("font-size") {
            inner.metrics.font_size = self.pixels(size, self.metrics.font_size);
        }
        if self.depth == 0 {
            inner.metrics.root_font_size = inner.metrics.font_size;
        }
        let metrics = inner.metrics;
        for declaration in declared.iter() {
            match (declaration.name, declaration.value.clone()) {
                ("stroke", PropertyValue::Paint(paint)) => inner.stroke = paint,
                ("fill", PropertyValue::Paint(paint)) => inner.fill = paint,
                ("color", PropertyValue::Paint(Paint::Color(color))) => inner.current_color = color,
                ("stroke-width", PropertyValue::Length(width)) => inner.width = width.computed(&metrics),
                ("stroke-miterlimit", PropertyValue::Number(limit)) => inner.miter_limit = limit,
                ("stroke-opacity", PropertyValue::Number(opacity)) => inner.stroke_opacity = opacity,
                ("fill-opacity", PropertyValue::Number(opacity)) => inner.fill_opacity = opacity,
                ("visibility", PropertyValue::Flag(flag)) => inner.is_visible = flag,
                ("stroke-dashoffset", PropertyValue::Length(offset)) => inner.dash_offset = offset.computed(&metrics),
                ("fill-rule", PropertyValue::Rule(rule)) => inner.fill_rule = rule,
                ("clip-rule", PropertyValue::Rule(rule)) => inner.clip_rule = rule,
                (_, PropertyValue::Order(order)) => inner.paint_order = order,
                (_, PropertyValue::Unset) => {}
                ("marker-start", value) => inner.markers[0] = marker(value),
                ("marker-mid", value) => inner.markers[1] = marker(value),
                ("marker-end", value) => inner.markers[2] = marker(value),
                (_, PropertyValue::Lengths(dashes)) => {
                    inner.dashes = dashes.iter().map(|dash| dash.computed(&metrics)).collect()
                }
                (_, PropertyValue::Cap(cap)) => inner.cap = cap,
                (_, PropertyValue::Join(join)) => inner.join = join,
                (name, _) if typography::PROPERTIES.contains(&name) => {
                    Rc::make_mut(&mut inner.typography).set(declaration, &metrics);
                }
                _ => {}
            }
        }
        inner
    }

    /// The same properties for a clip path or a marker, where `user` uses it.
    pub(super) fn within(self, user: &Self) -> Self {
        Self {
            scene_from_user: user.scene_from_user,
            viewport: user.viewport,
            metrics: Metrics { page: user.metrics.page, ..self.metrics },
            layer: user.layer.clone(),
            depth: user.depth + 1,
            is_copy: true,
            is_on_hidden_layer: user.is_on_hidden_layer,
            is_transparent: false,
            ..self
        }
    }

    /// Lets `context-fill` and `context-stroke` stand for the paints of `user`.
    pub(super) fn take_context_paints(&mut self, user: &Self) {
        let resolved = |paint: &Paint| match (paint, &user.context_paints) {
            (Paint::CurrentColor, _) => Paint::Color(user.current_color),
            (Paint::OfContext(step), Some(outer)) => outer[*step as usize].clone(),
            (Paint::OfContext(_), None) => Paint::None,
            // Its fallback could lead back to the context.
            (Paint::Server(id, Some(fallback)), _) if matches!(**fallback, Paint::OfContext(_)) => {
                Paint::Server(Rc::clone(id), None)
            }
            _ => paint.clone(),
        };
        self.context_paints = Some(Rc::new([&user.fill, &user.stroke].map(resolved)));
    }

    /// Applies the element's own transforms. Their origin and percentages refer to a box: its corner and its size.
    pub(super) fn transform(&mut self, declared: &Declared, [corner, size]: [DVec2; 2]) {
        let maps = TRANSFORMS.into_iter().filter_map(|name| match declared.get(name)? {
            PropertyValue::Transform(transform) => Some(transform.resolve(&self.metrics, size)),
            _ => None,
        });
        let Some(map) = maps.reduce(|outer: DAffine3, inner| outer * inner).map(transform::on_page) else { return };
        let origin = corner
            + match declared.get("transform-origin") {
                Some(&PropertyValue::Origin([x, y])) => DVec2::new(self.pixels(x, size.x), self.pixels(y, size.y)),
                // The outermost element is a box of CSS, which turns about its middle.
                _ if self.depth == 1 => size / 2.0,
                _ => DVec2::ZERO,
            };
        self.scene_from_user *= DAffine2::from_translation(origin) * map * DAffine2::from_translation(-origin);
    }

    /// Whether anything here can be seen, given paint.
    pub(super) fn shows(&self) -> bool {
        self.is_visible && !self.is_transparent && self.scene_from_user.matrix2.determinant() != 0.0
    }

    pub(super) fn pixels(&self, length: Length, whole: f64) -> f64 {
        length.pixels(&self.metrics, whole)
    }

    /// What 100% is for a length that is neither across nor down.
    fn diagonal(&self) -> f64 {
        self.viewport.length() / std::f64::consts::SQRT_2
    }

    /// The attribute or CSS property `name`, in user units.
    pub(super) fn length(&self, node: Node, declared: &Declared, name: &str) -> Result<Option<f64>, String> {
        let whole = match name {
            "x" | "x1" | "x2" | "cx" | "rx" | "width" => self.viewport.x,
            "r" => self.diagonal(),
            _ => self.viewport.y,
        };
        Ok(written_length(node, declared, name)?.map(|length| self.pixels(length, whole)))
    }

    /// In user units.
    pub(super) fn stroke_width(&self) -> f64 {
        self.pixels(self.width, self.diagonal()) / if self.is_non_scaling { self.mean_scale() } else { 1.0 }
    }

    /// A stretched stroke has no one width. With this scale it covers the same area.
    fn mean_scale(&self) -> f64 {
        self.scene_from_user.matrix2.determinant().abs().sqrt()
    }

    /// The style of the stroke apart from its paint, unless it has no width. Its dashes are stretched by `dash_scale`.
    pub(super) fn stroke_style(&self, dash_scale: f64) -> Option<Style> {
        let scale = if self.is_non_scaling { 1.0 } else { self.mean_scale() };
        let measure = |length: Length| scale * self.pixels(length, self.diagonal());
        let width = Some(measure(self.width)).filter(|&width| width > 0.0)?;
        let mut style = Style::default().with_cap(self.cap).with_join(self.join).with_miter_limit(self.miter_limit);
        style.width = if self.is_non_scaling { Width::Pixels(width) } else { Width::Model(width) };
        if self.has_dashes() {
            style.dash = self.dashes.iter().map(|&dash| dash_scale * measure(dash)).collect();
            style.dash_offset = dash_scale * measure(self.dash_offset);
        }
        Some(style)
    }

    pub(super) fn has_dashes(&self) -> bool {
        self.dashes.iter().any(|dash| !dash.is_zero())
    }
}

fn marker(value: PropertyValue) -> Option<Rc<str>> {
    if let PropertyValue::Link(id) = value { Some(id) } else { None }
}

/// The attribute or CSS property `name`, as it is written.
pub(super) fn written_length(node: Node, declared: &Declared, name: &str) -> Result<Option<Length>, String> {
    match (declared.get(name), xml::attribute(node, name).map(str::trim)) {
        (Some(&PropertyValue::Length(length)), _) => Ok(Some(length)),
        (_, None | Some("" | "auto")) => Ok(None),
        (_, Some(text)) => {
            Length::parse(text).map(Some).ok_or_else(|| format!("{name} is {}, which is not a length", excerpt(text)))
        }
    }
}
