//! Conics in their natural parameters, and their arcs as exact quadratic splines.

use glam::{DAffine3, DVec3};

use super::Fault;
use crate::spline::BSpline;

/// The longest step of a hyperbola's parameter in one span. It keeps the weights between 1 and cosh 1.
const HYPERBOLA_STEP: f64 = 2.0;

/// Which function of the parameter t multiplies each of a conic's axes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum ConicKind {
    /// cos t and sin t.
    Ellipse,
    /// t² and t.
    Parabola,
    /// cosh t and sinh t.
    Hyperbola,
}

/// A whole conic. Its axes are perpendicular and carry its size.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Conic {
    kind: ConicKind,
    origin: DVec3,
    x: DVec3,
    y: DVec3,
}

impl Conic {
    pub(in crate::formats) fn new(kind: ConicKind, origin: DVec3, x: DVec3, y: DVec3) -> Result<Self, Fault> {
        if !(origin.is_finite() && x.length_squared().is_normal() && y.length_squared().is_normal()) {
            return Err(Fault::invalid("the size of a circle or conic must be finite and above zero"));
        }
        Ok(Self { kind, origin, x, y })
    }

    pub(super) fn kind(&self) -> ConicKind {
        self.kind
    }

    /// The length of its longer axis.
    pub(super) fn size(&self) -> f64 {
        self.x.length().max(self.y.length())
    }

    /// `similarity` must keep right angles.
    pub(super) fn transformed(&self, similarity: DAffine3) -> Result<Self, Fault> {
        let [x, y] = [self.x, self.y].map(|axis| similarity.transform_vector3(axis));
        Self::new(self.kind, similarity.transform_point3(self.origin), x, y)
    }

    pub(super) fn point(&self, t: f64) -> DVec3 {
        let (along_x, along_y) = match self.kind {
            ConicKind::Ellipse => (t.cos(), t.sin()),
            ConicKind::Parabola => (t * t, t),
            ConicKind::Hyperbola => (t.cosh(), t.sinh()),
        };
        self.origin + along_x * self.x + along_y * self.y
    }

    /// The parameter of a point on the conic, or near it.
    pub(super) fn parameter_of(&self, point: DVec3) -> f64 {
        let [x, y] = [self.x, self.y].map(|axis| (point - self.origin).dot(axis) / axis.length_squared());
        match self.kind {
            ConicKind::Ellipse => y.atan2(x),
            ConicKind::Parabola => y,
            ConicKind::Hyperbola => y.asinh(),
        }
    }

    /// The arc between two rising parameters.
    pub(super) fn arc(&self, from: f64, to: f64) -> Result<BSpline, Fault> {
        if !(self.point(from).is_finite() && self.point(to).is_finite()) {
            return Err(Fault::invalid(format!("the conic has no finite points at parameters {from:?} and {to:?}")));
        }
        Ok(match self.kind {
            ConicKind::Ellipse => BSpline::ellipse_arc(self.origin, self.x, self.y, from, to - from)?,
            ConicKind::Parabola => {
                // The blossom of t² is the product of its arguments.
                let middle = self.origin + from * to * self.x + from.midpoint(to) * self.y;
                BSpline::bezier(vec![self.point(from), middle, self.point(to)])?
            }
            ConicKind::Hyperbola => {
                // As for a circle, with cosh for cos: over a step of 2h the middle weight is cosh h, and the tangents
                // meet on the middle point's ray from the centre, at 1 / cosh h of the way.
                let spans = ((to - from) / HYPERBOLA_STEP).ceil().max(1.0) as usize;
                let half = (to - from) / (2 * spans) as f64;
                let weights: Vec<f64> = (0..=2 * spans).map(|i| if i % 2 == 0 { 1.0 } else { half.cosh() }).collect();
                let points = (weights.iter().enumerate())
                    .map(|(i, weight)| self.origin + (self.point(from + i as f64 * half) - self.origin) / *weight);
                BSpline::bezier_chain(2, points.collect())?.with_weights(weights)?
            }
        })
    }
}
