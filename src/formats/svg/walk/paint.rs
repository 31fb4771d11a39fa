//! The fill, stroke and markers of a shape or of some letters, as curves in the order in which they are painted.

use std::sync::Arc;

use glam::DVec2;
use roxmltree::Node;

use super::{TreeWalk, stretch};
use crate::formats::ReadError;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::property::{Paint, PaintStep};
use crate::formats::svg::vertices::Vertex;
use crate::formats::svg::xml;
use crate::scene::{Cap, Color, Compound, Curve, Fill, Role, Shading, Style};
use crate::spline::BSpline;

/// Gives the corner and size of the box round what is painted, in user space.
pub(super) type BoundingBox<'a> = &'a dyn Fn() -> [DVec2; 2];

/// What a paint comes to on one element.
pub(super) struct Ink {
    /// The one colour that stands for it in a list of curves.
    pub color: Color,
    pub look: Look,
}

pub(super) enum Look {
    Plain,
    Shaded(Arc<Shading>),
    /// A pattern, which is not read.
    Unknown,
    /// A paint that is at fault, so that a browser shows nothing.
    Blank,
}

impl Ink {
    pub fn plain(color: Color) -> Self {
        Self { color, look: Look::Plain }
    }

    fn shading(&self) -> Option<Arc<Shading>> {
        if let Look::Shaded(shading) = &self.look { Some(Arc::clone(shading)) } else { None }
    }
}

/// How one element is painted.
#[derive(Clone, Default)]
pub(super) struct Brush {
    style: Style,
    pub is_stroked: bool,
    pub fill: Option<Fill>,
    /// Whether there is only a fill, so that the curves are its outline.
    pub is_outline_of_fill: bool,
    has_stroke: bool,
}

impl Brush {
    /// Whether a subpath that goes nowhere has caps to show.
    pub fn has_dots(&self) -> bool {
        self.has_stroke && self.style.cap != Cap::Butt
    }

    /// A brush for the same fill alone.
    fn filling(fill: Fill) -> Self {
        Self { style: Style { color: fill.color, ..Style::default() }, fill: Some(fill), ..Self::default() }
    }
}

/// Curves that are painted as one, in the scene's space.
pub(super) struct Figure {
    pub splines: Vec<BSpline>,
    pub name: Option<String>,
    pub role: Role,
}

impl TreeWalk<'_> {
    /// The dashes are stretched by `dash_scale`.
    pub(super) fn brush(
        &mut self,
        node: Node,
        context: &GraphicsState,
        bounding_box: BoundingBox,
        dash_scale: f64,
    ) -> Result<Brush, ReadError> {
        if context.is_in_clip {
            return Ok(Brush::filling(Fill::default().with_rule(context.clip_rule)));
        }
        let fill = self.ink(&context.fill, context.fill_opacity, context, bounding_box)?;
        let stroke = self.ink(&context.stroke, context.stroke_opacity, context, bounding_box)?;
        let mut brush = Brush::default();
        if let Some(ink) = &fill {
            (brush.style.color, brush.is_outline_of_fill) = (Some(ink.color), true);
            match ink.look {
                Look::Plain | Look::Shaded(_) => {
                    brush.fill = Some(Fill { color: Some(ink.color), shading: ink.shading(), rule: context.fill_rule });
                }
                // Its outline shows where the pattern would be.
                Look::Unknown => brush.is_stroked = true,
                Look::Blank => {}
            }
        }
        if let Some((ink, style)) = stroke.and_then(|ink| Some((ink, context.stroke_style(dash_scale)?))) {
            brush.style = Style { color: Some(ink.color), shading: ink.shading(), ..style };
            brush.is_stroked = !matches!(ink.look, Look::Blank);
            (brush.has_stroke, brush.is_outline_of_fill) = (true, false);
            if let Err(error) = brush.style.validate() {
                self.report.warn(&self.index.fault(node, format!("the stroke is drawn plain, since its {error}")));
                brush.style = Style::default().with_color(ink.color).with_cap(brush.style.cap);
            }
        }
        Ok(brush)
    }

    /// `None` for no paint, or one that is wholly transparent.
    fn ink(
        &mut self,
        paint: &Paint,
        opacity: f64,
        context: &GraphicsState,
        bounding_box: BoundingBox,
    ) -> Result<Option<Ink>, ReadError> {
        let stand_in = |look| Ink { color: context.current_color, look };
        let ink = match paint {
            Paint::None => return Ok(None),
            Paint::CurrentColor => Ink::plain(context.current_color),
            Paint::Color(color) => Ink::plain(*color),
            Paint::OfContext(step) => match context.context_paints.as_deref().map(|paints| &paints[*step as usize]) {
                Some(Paint::None) | None => stand_in(Look::Blank),
                Some(paint) => return self.ink(paint, opacity, context, bounding_box),
            },
            Paint::Server(id, fallback) => match self.index.get(id).map(|server| (server, xml::tag(server))) {
                Some((server, Some("linearGradient" | "radialGradient"))) => {
                    match (self.gradient(server, opacity, context, bounding_box)?, fallback.as_deref()) {
                        (Some(Ink { look: Look::Blank, .. }), Some(&Paint::Color(color))) => Ink::plain(color),
                        (ink, _) => ink.unwrap_or(stand_in(Look::Blank)),
                    }
                }
                Some((_, Some(tag @ ("pattern" | "hatch" | "meshgradient" | "solidColor")))) => {
                    if self.options.has_details {
                        self.report.skip(tag, 1);
                    }
                    self.report.note("a pattern is drawn as its shape's outline, in plain ink");
                    stand_in(Look::Unknown)
                }
                server => match fallback.as_deref() {
                    Some(Paint::None) if server.is_some() => stand_in(Look::Blank),
                    Some(fallback) => return self.ink(fallback, opacity, context, bounding_box),
                    None => stand_in(Look::Blank),
                },
            },
        };
        Ok((ink.color.0[3] > 0 && opacity > 0.0).then(|| Ink { color: ink.color.faded(opacity), ..ink }))
    }

    /// Adds the curves of `figure`. With details, there are further ones for what those cannot show by themselves.
    pub(super) fn paint(
        &mut self,
        node: Node,
        figure: Figure,
        mut brush: Brush,
        context: &GraphicsState,
        vertices: &[Vertex],
    ) -> Result<(), ReadError> {
        let decoration = |splines| Figure { splines, name: figure.name.clone(), role: Role::Decoration };
        let (mut separate_fill, mut true_stroke) = (None, None);
        if self.options.has_details && brush.is_stroked && brush.has_stroke {
            // A scene strokes a path right after filling it, so any other order takes a copy.
            let steps =
                context.paint_order.into_iter().filter(|&step| step != PaintStep::Markers || !vertices.is_empty());
            if steps.skip_while(|&step| step != PaintStep::Fill).nth(1) != Some(PaintStep::Stroke) {
                separate_fill = brush.fill.take().map(|fill| (decoration(figure.splines.clone()), fill));
            }
            if let Some(outline) = stretch::outline(&figure.splines, &brush.style, context) {
                self.spend_on(node, "stretched strokes", &outline)?;
                // The curves keep their stroke for exports and cutters, but paint nothing with it.
                let clear = Shading::linear(DVec2::ZERO, DVec2::X, [(0.0, Color::TRANSPARENT)]);
                let fill = Fill {
                    color: brush.style.color,
                    shading: brush.style.shading.replace(clear.into()),
                    ..Fill::default()
                };
                true_stroke = Some((decoration(outline), fill));
            }
        }
        let own_step = if brush.is_stroked { PaintStep::Stroke } else { PaintStep::Fill };
        let mut own = Some((figure, brush));
        for step in context.paint_order {
            if let Some((figure, brush)) = own.take_if(|_| step == own_step) {
                self.push(figure, brush, context);
            }
            let further = match step {
                PaintStep::Fill => separate_fill.take(),
                PaintStep::Stroke => true_stroke.take(),
                PaintStep::Markers => self.markers(vertices, context).map(|()| None)?,
            };
            if let Some((figure, fill)) = further {
                self.push(figure, Brush::filling(fill), context);
            }
        }
        Ok(())
    }

    fn push(&mut self, figure: Figure, brush: Brush, context: &GraphicsState) {
        let compound = (brush.fill.is_some() || figure.splines.len() > 1).then(|| Compound::new(brush.fill));
        let first = self.curves.len();
        for spline in figure.splines {
            let mut curve = Curve::from(spline).with_style(brush.style.clone()).with_stroked(brush.is_stroked);
            curve.name.clone_from(&figure.name);
            curve.layer = context.layer.as_deref().map(str::to_owned);
            (curve.compound, curve.role) = (compound.clone(), figure.role);
            self.curves.push(curve);
        }
        if context.is_on_hidden_layer && !context.is_in_clip {
            self.on_hidden_layers.extend(first..self.curves.len());
        }
    }
}
