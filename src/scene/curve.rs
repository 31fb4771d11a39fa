use std::borrow::Cow;

use glam::DAffine3;

use super::{Shape, Style};
use crate::spline::{BSpline, SplineError};

/// A curve of a scene: the shape that was authored, the B-spline derived from it, and how it looks.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// `None` when the spline is all there is, as for imported curves, so that large drawings are held once.
    authored: Option<Box<Shape>>,
    spline: BSpline,
    pub(crate) is_edge: bool,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The layer that it is on, if any.
    pub layer: Option<String>,
    /// How it is stroked.
    pub style: Style,
}

impl Curve {
    /// A curve that remembers its family and fields.
    pub fn from_shape(shape: Shape) -> Result<Self, SplineError> {
        let curve = Self::from(shape.to_spline()?);
        Ok(Self { authored: unless_plain(shape), ..curve })
    }

    /// The family and fields as they were authored.
    #[must_use]
    pub fn shape(&self) -> Cow<'_, Shape> {
        self.authored.as_deref().map_or_else(|| Cow::Owned(Shape::from(&self.spline)), Cow::Borrowed)
    }

    /// The curve as a B-spline, exactly.
    #[must_use]
    pub fn spline(&self) -> &BSpline {
        &self.spline
    }

    /// Whether it is a placed copy of an edge of the scene's [`assembly`](super::Scene::assembly), and no free curve.
    /// [`set_shape`](Self::set_shape) makes it a free one.
    #[must_use]
    pub fn is_edge(&self) -> bool {
        self.is_edge
    }

    /// Replaces the geometry. On an error the curve stays as it was.
    pub fn set_shape(&mut self, shape: Shape) -> Result<(), SplineError> {
        self.spline = shape.to_spline()?;
        (self.authored, self.is_edge) = (unless_plain(shape), false);
        Ok(())
    }

    /// Replaces the geometry by a plain B-spline.
    pub fn set_spline(&mut self, spline: BSpline) {
        self.spline = spline;
        self.authored = None;
    }

    /// Maps the geometry, and leaves the style alone. On an error the curve stays as it was.
    ///
    /// The family is kept wherever mapping its fields maps the curve. Otherwise, as when a centripetal Catmull-Rom
    /// curve is stretched one way, the curve becomes a plain B-spline.
    pub fn transform(&mut self, map: &DAffine3) -> Result<(), SplineError> {
        match self.authored.as_deref().and_then(|shape| shape.transformed(map)) {
            Some(shape) => (self.spline, self.authored) = (shape.to_spline()?, unless_plain(shape)),
            None => self.set_spline(self.spline.transformed(map)?),
        }
        Ok(())
    }

    /// The same curve in another style.
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }
}

/// Keeps a valid shape only if it says more than its B-spline does.
fn unless_plain(shape: Shape) -> Option<Box<Shape>> {
    let plain = matches!(&shape, Shape::BSpline { degree, points, knots: Some(knots), multiplicities: None, closed, .. }
        if *closed || knots.len() == points.len() + degree + 1);
    (!plain).then(|| Box::new(shape))
}

impl From<BSpline> for Curve {
    fn from(spline: BSpline) -> Self {
        Self { authored: None, spline, is_edge: false, name: None, layer: None, style: Style::default() }
    }
}

impl AsRef<BSpline> for Curve {
    fn as_ref(&self) -> &BSpline {
        &self.spline
    }
}
