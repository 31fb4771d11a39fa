//! A curve or a surface, seen as something with a name and with handles to drag.

use std::borrow::Cow;

use anyhow::Result;
use loftline::glam::{DAffine3, DVec3};
use loftline::scene::{Color, Curve, Scene, Shape, Surface};
use loftline::spline::{BSpline, Bounds};
use loftline::surface::Direction;

use crate::overlay::tangent_handle;

#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Curve(Curve),
    Surface(Surface),
}

/// Something on an object that can be dragged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Handle {
    /// An authored point, or a point of a surface's net, row by row.
    Point(usize),
    /// The tangent at a point of a Hermite curve.
    Tangent(usize),
}

impl Handle {
    /// The point that it belongs to.
    pub fn index(self) -> usize {
        let (Self::Point(index) | Self::Tangent(index)) = self;
        index
    }
}

impl Object {
    pub fn all_of(scene: Scene) -> impl Iterator<Item = Self> {
        scene.curves.into_iter().map(Self::Curve).chain(scene.surfaces.into_iter().map(Self::Surface))
    }

    pub fn as_curve(&self) -> Option<&Curve> {
        match self {
            Self::Curve(curve) => Some(curve),
            Self::Surface(_) => None,
        }
    }

    pub fn as_surface(&self) -> Option<&Surface> {
        match self {
            Self::Curve(_) => None,
            Self::Surface(surface) => Some(surface),
        }
    }

    pub fn name(&self) -> Option<&str> {
        let (Self::Curve(Curve { name, .. }) | Self::Surface(Surface { name, .. })) = self;
        name.as_deref()
    }

    pub fn layer(&self) -> Option<&str> {
        let (Self::Curve(Curve { layer, .. }) | Self::Surface(Surface { layer, .. })) = self;
        layer.as_deref()
    }

    pub fn name_and_layer_mut(&mut self) -> (&mut Option<String>, &mut Option<String>) {
        let (Self::Curve(Curve { name, layer, .. }) | Self::Surface(Surface { name, layer, .. })) = self;
        (name, layer)
    }

    /// The colour that it is known by: of its stroke if it has one, and else of its fill.
    pub fn color(&self) -> Option<Color> {
        match self {
            Self::Curve(curve) if curve.is_stroked => curve.style.color,
            Self::Curve(curve) => curve.fill()?.color,
            Self::Surface(surface) => surface.color,
        }
    }

    pub fn transform(&mut self, map: &DAffine3) -> Result<()> {
        match self {
            Self::Curve(curve) => {
                curve.transform(map)?;
                if curve.is_edge() {
                    // It has left its part, which would otherwise go on standing in for it.
                    curve.set_shape(curve.shape().into_owned())?;
                }
            }
            Self::Surface(surface) => surface.transform(map)?,
        }
        Ok(())
    }

    /// The curve itself, or a surface's four edges.
    pub fn outlines(&self) -> Vec<Cow<'_, BSpline>> {
        match self {
            Self::Curve(curve) => vec![Cow::Borrowed(curve.spline())],
            Self::Surface(surface) => {
                let [us, vs] = surface.spline().domain();
                let edges = vs.map(|v| (Direction::U, v)).into_iter().chain(us.map(|u| (Direction::V, u)));
                edges
                    .filter_map(|(direction, at)| surface.spline().isocurve(direction, at).ok())
                    .map(Cow::Owned)
                    .collect()
            }
        }
    }

    /// A box around its geometry, without the width of a stroke.
    pub fn bare_bounds(&self) -> Bounds {
        self.as_curve().map_or_else(|| self.bounds(), |curve| curve.spline().bounds())
    }

    /// A box around the object itself.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Curve(curve) => crate::common::extent::of_curve(curve, 0.0),
            Self::Surface(surface) => surface.spline().bounds(),
        }
    }

    /// The control points of its B-spline.
    pub fn controls(&self) -> &[DVec3] {
        match self {
            Self::Curve(curve) => curve.spline().points(),
            Self::Surface(surface) => surface.spline().points(),
        }
    }

    /// Every handle and where it is, with each tangent after its point.
    pub fn handles(&self) -> Vec<(Handle, DVec3)> {
        let numbered = |points: &[DVec3]| (0..).map(Handle::Point).zip(points.iter().copied()).collect();
        match self.as_curve().map(Curve::shape).as_deref() {
            Some(Shape::Hermite { points, tangents }) => (0..points.len())
                .flat_map(|i| {
                    [(Handle::Point(i), points[i]), (Handle::Tangent(i), tangent_handle(points[i], tangents[i]))]
                })
                .collect(),
            Some(shape) => numbered(shape.points()),
            None => numbered(self.controls()),
        }
    }

    pub fn position(&self, handle: Handle) -> Option<DVec3> {
        self.handles().into_iter().find(|&(other, _)| other == handle).map(|(_, position)| position)
    }

    /// The weight of a point, if this kind of object can have weights.
    pub fn weight(&self, index: usize) -> Option<f64> {
        let of = |weights: Option<&[f64]>| weights.map_or(Some(1.0), |weights| weights.get(index).copied());
        match self {
            Self::Surface(surface) => of(surface.spline().weights()),
            Self::Curve(curve) => match &*curve.shape() {
                Shape::BSpline { weights, .. } | Shape::Bezier { weights, .. } => of(weights.as_deref()),
                _ => None,
            },
        }
    }
}
