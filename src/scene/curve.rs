use std::borrow::Cow;

use glam::DAffine3;

use super::grouping::surely_within;
use super::{Compound, Fill, Group, Shape, Style};
use crate::spline::{BSpline, SplineError};

/// What a curve is to its drawing. A reader gives nothing but [`Geometry`](Self::Geometry) unless
/// `ReadOptions::has_details` is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// What was drawn.
    #[default]
    Geometry,
    /// The outline of a letter that is part of the artwork, as in SVG.
    Lettering,
    /// A note on the geometry: a CAD drawing's text, dimensions and leaders.
    Annotation,
    /// The boundary of a solid hatch.
    SolidHatch,
    /// A line of a hatch pattern.
    Pattern,
    /// What only the picture needs, such as an arrowhead on a line, or the area of a polyline with widths.
    Decoration,
}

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
    /// Whether it is stroked at all. If not, it only bounds a fill or is unpainted, and its style is for exports.
    pub is_stroked: bool,
    /// The path that it shares with its neighbours, which has their fill.
    pub compound: Option<Compound>,
    /// The innermost group that it is in.
    pub group: Option<Group>,
    /// What it is to the drawing.
    pub role: Role,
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
    /// [`set_shape`](Self::set_shape) makes it a free one. [`set_spline`](Self::set_spline) and
    /// [`transform`](Self::transform) do not, since they also serve to put an edge in another form or other units.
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

    /// The same curve as a path of its own with a fill. For holes, give several curves one [`Compound`].
    #[must_use]
    pub fn with_fill(self, fill: Fill) -> Self {
        self.with_compound(Compound::new(fill))
    }

    /// Sets [`compound`](Self::compound).
    #[must_use]
    pub fn with_compound(self, compound: Compound) -> Self {
        Self { compound: Some(compound), ..self }
    }

    /// Sets [`group`](Self::group).
    #[must_use]
    pub fn with_group(self, group: Group) -> Self {
        Self { group: Some(group), ..self }
    }

    /// Sets [`is_stroked`](Self::is_stroked).
    #[must_use]
    pub fn with_stroked(self, is_stroked: bool) -> Self {
        Self { is_stroked, ..self }
    }

    /// Whether both have the same [`compound`](Self::compound), in the same [`group`](Self::group). With `chunk_by`,
    /// it divides a drawing into its paths.
    #[must_use]
    pub fn shares_path_with(&self, other: &Self) -> bool {
        self.compound.as_ref().zip(other.compound.as_ref()).is_some_and(|(own, theirs)| own.is(theirs))
            && self.group.as_ref().map(Group::key) == other.group.as_ref().map(Group::key)
    }

    /// Whether a clip may hide some of the curve itself, and not just of its stroke's width. It is `false` only where
    /// that is plain to see: within every clip's rectangle, give or take 0.2% of its sides for rounded coordinates.
    #[must_use]
    pub fn may_be_clipped(&self) -> bool {
        let mut clips = self.group.iter().flat_map(Group::ancestors).filter_map(Group::clip);
        clips.any(|clip| !surely_within(clip, &self.spline, 0.0, 2e-3))
    }

    /// How the region of its path is painted, if it is.
    #[must_use]
    pub fn fill(&self) -> Option<&Fill> {
        self.compound.as_ref()?.fill()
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
        Self {
            authored: None,
            spline,
            is_edge: false,
            name: None,
            layer: None,
            style: Style::default(),
            is_stroked: true,
            compound: None,
            group: None,
            role: Role::Geometry,
        }
    }
}

impl AsRef<BSpline> for Curve {
    fn as_ref(&self) -> &BSpline {
        &self.spline
    }
}
