use glam::{DAffine3, DVec3};

use super::Color;
use crate::surface::{BSplineSurface, Direction, SurfaceError};

/// A surface of a scene: its geometry, the kind that it was authored as, and how it looks.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    spline: BSplineSurface,
    bezier: bool,
    pub(crate) is_face: bool,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The layer that it is on, if any.
    pub layer: Option<String>,
    /// `None` takes the default. Surfaces are opaque, so the alpha is kept but not drawn.
    pub color: Option<Color>,
}

impl Surface {
    /// One Bézier patch, which is saved as such. See [`BSplineSurface::bezier`].
    pub fn bezier(counts: [usize; 2], points: Vec<DVec3>, weights: Option<Vec<f64>>) -> Result<Self, SurfaceError> {
        let mut spline = BSplineSurface::bezier(counts, points)?;
        if let Some(weights) = weights {
            spline = spline.with_weights(weights)?;
        }
        Ok(Self { bezier: true, ..Self::from(spline) })
    }

    /// The kind that it was authored as, which is its `type` in a scene file: `bezier` or `bspline`.
    #[must_use]
    pub fn family(&self) -> &'static str {
        if self.bezier { "bezier" } else { "bspline" }
    }

    /// The geometry.
    #[must_use]
    pub fn spline(&self) -> &BSplineSurface {
        &self.spline
    }

    /// Whether it is a placed copy of the surface under a face of the scene's [`assembly`](super::Scene::assembly).
    /// That face may use only a part of it. [`set_points`](Self::set_points) makes it a free surface;
    /// [`set_spline`](Self::set_spline) and [`transform`](Self::transform) do not.
    #[must_use]
    pub fn is_face(&self) -> bool {
        self.is_face
    }

    /// Replaces the geometry. A Bézier patch stays one if the new surface is a patch over the unit square too.
    pub fn set_spline(&mut self, spline: BSplineSurface) {
        self.bezier &= Direction::BOTH.into_iter().all(|direction| {
            let knots = spline.knots(direction);
            knots.distinct().eq([0.0, 1.0].map(|knot| (knot, knots.degree() + 1)))
        });
        self.spline = spline;
    }

    /// Replaces the control points, row by row. On an error the surface stays as it was.
    pub fn set_points(&mut self, points: Vec<DVec3>) -> Result<(), SurfaceError> {
        (self.spline, self.is_face) = (self.spline.with_points(points)?, false);
        Ok(())
    }

    /// Applies an affine map. On an error the surface stays as it was.
    pub fn transform(&mut self, map: &DAffine3) -> Result<(), SurfaceError> {
        self.spline = self.spline.transformed(map)?;
        Ok(())
    }

    /// The same surface in another colour.
    #[must_use]
    pub fn with_color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }
}

impl From<BSplineSurface> for Surface {
    fn from(spline: BSplineSurface) -> Self {
        Self { spline, bezier: false, is_face: false, name: None, layer: None, color: None }
    }
}

impl AsRef<BSplineSurface> for Surface {
    fn as_ref(&self) -> &BSplineSurface {
        &self.spline
    }
}
