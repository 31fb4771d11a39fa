//! What an element takes over from those around it.

use std::rc::Rc;

use glam::{DAffine2, DAffine3, DVec2};
use roxmltree::Node;

use super::cascade::Declared;
use super::length::{DEFAULT_FONT_SIZE, Length, Metrics};
use super::property::{Paint, PropertyValue};
use super::{transform, xml};
use crate::formats::text::excerpt;
use crate::scene::{Cap, Color, Join, Style, Width};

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
    pub stroke: Paint,
    pub fill: Paint,
    pub current_color: Color,
    pub has_dash_offset: bool,
    /// At the start, in the middle and at the end.
    pub markers: [bool; 3],
    is_visible: bool,
    /// The product of the opacities of the groups around.
    opacity: f64,
    stroke_opacity: f64,
    fill_opacity: f64,
    width: Length,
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
            has_dash_offset: false,
            markers: [false; 3],
            is_visible: true,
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
                ("opacity", PropertyValue::Number(opacity)) => inner.opacity *= opacity,
                ("visibility", PropertyValue::Flag(flag)) => inner.is_visible = flag,
                ("stroke-dashoffset", PropertyValue::Flag(flag)) => inner.has_dash_offset = flag,
                ("marker-start", PropertyValue::Flag(flag)) => inner.markers[0] = flag,
                ("marker-mid", PropertyValue::Flag(flag)) => inner.markers[1] = flag,
                ("marker-end", PropertyValue::Flag(flag)) => inner.markers[2] = flag,
                (_, PropertyValue::Lengths(dashes)) => {
                    inner.dashes = dashes.iter().map(|dash| dash.computed(&metrics)).collect()
                }
                (_, PropertyValue::Cap(cap)) => inner.cap = cap,
                (_, PropertyValue::Join(join)) => inner.join = join,
                _ => {}
            }
        }
        inner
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
        self.is_visible && self.opacity > 0.0 && self.scene_from_user.matrix2.determinant() != 0.0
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

    /// The style of a stroke in `color`, unless it cannot be seen. Its dashes are stretched by `dash_scale`.
    pub(super) fn stroke_style(&self, color: Color, is_non_scaling: bool, dash_scale: f64) -> Option<Style> {
        // A stretched stroke has no one width. This one covers the same area.
        let scale = if is_non_scaling { 1.0 } else { self.scene_from_user.matrix2.determinant().abs().sqrt() };
        let measure = |length: Length| scale * self.pixels(length, self.diagonal());
        let width = Some(measure(self.width)).filter(|&width| width > 0.0)?;
        let dashes = self.dashes.iter().filter(|_| self.has_dashes()).map(|&dash| dash_scale * measure(dash));
        let style = Style::default()
            .with_color(self.fade(color, self.stroke_opacity)?)
            .with_width(if is_non_scaling { Width::Pixels(width) } else { Width::Model(width) })
            .with_dash(dashes.collect::<Vec<_>>());
        Some(style.with_cap(self.cap).with_join(self.join).with_miter_limit(self.miter_limit))
    }

    pub(super) fn has_dashes(&self) -> bool {
        self.dashes.iter().any(|dash| !dash.is_zero())
    }

    /// The style of the outline that stands for a fill in `color`, unless that cannot be seen.
    pub(super) fn outline_style(&self, color: Color) -> Option<Style> {
        Some(Style::default().with_color(self.fade(color, self.fill_opacity)?))
    }

    fn fade(&self, color: Color, opacity: f64) -> Option<Color> {
        let alpha = f64::from(color.0[3]) * opacity * self.opacity;
        (alpha > 0.0).then(|| color.with_alpha(alpha.round().max(1.0) as u8))
    }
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
