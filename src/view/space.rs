use glam::{DMat4, DVec3, UVec2};

use super::{F32_ROUNDING, Projection};
use crate::limits::MAX_IMAGE_SIDE;
use crate::spline::Bounds;
use crate::tessellate::{Budget, FlattenError, FlattenOptions};

/// The roundings of a vertex's position, at the size of the window's diagonal or of the scene.
const POSITION_ROUNDINGS: f64 = 12.0;

/// Where a [`Tessellator`](crate::Tessellator) measures its tolerance, and what the positions of its vertices mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Space {
    /// In model units, with nothing culled. The result serves every view.
    Model {
        /// Positions are relative to this point. Put it amid the curves, since they are `f32`.
        origin: DVec3,
    },
    /// In pixels after projection. What is outside the view is left out, and the rest is clipped to the depth range.
    ///
    /// A position is x and y in pixels from the centre of the viewport, y up, and then the depth.
    Screen {
        /// The camera, with depth from 0 to 1 either way round.
        clip_from_model: DMat4,
        /// The viewport's size in pixels.
        viewport: UVec2,
    },
}

/// Why a space cannot serve a request.
pub(crate) enum ViewError {
    Flatten(FlattenError),
    Unfit(&'static str),
    Size(UVec2),
}

impl From<FlattenError> for ViewError {
    fn from(error: FlattenError) -> Self {
        Self::Flatten(error)
    }
}

/// A space made ready for one request.
pub(crate) struct ViewBudget {
    pub projection: Projection,
    /// What is left of the request, in its own units.
    pub budget: Budget,
    /// What was taken off it for the rounding of positions.
    pub allowance: f64,
}

impl Space {
    pub(crate) fn budget(&self, options: &FlattenOptions, bounds: Option<Bounds>) -> Result<ViewBudget, ViewError> {
        options.validate()?;
        match *self {
            Self::Model { origin } => {
                let reach =
                    bounds.map_or(0.0, |bounds| (bounds.min - origin).abs().max((bounds.max - origin).abs()).length());
                if !(0.0..f64::from(f32::MAX)).contains(&reach) {
                    return Err(ViewError::Unfit("the curves are too far from the origin for f32 positions"));
                }
                let allowance = POSITION_ROUNDINGS * F32_ROUNDING * reach + f64::from(f32::MIN_POSITIVE);
                let budget = options.budget(allowance, 2.0 * allowance)?;
                let budget = Budget { tolerance: budget.tolerance.min(4.0 * reach + allowance), ..budget };
                Ok(ViewBudget { projection: Projection::model(origin, budget.tolerance), budget, allowance })
            }
            Self::Screen { clip_from_model, viewport } => {
                check_size(viewport)?;
                let diagonal = viewport.as_dvec2().length();
                let allowance = POSITION_ROUNDINGS * F32_ROUNDING * diagonal;
                let budget = options.budget(allowance, 0.0)?;
                // Lengths are counted in tolerances, which must stay within the range of f32.
                let budget = Budget { tolerance: budget.tolerance.min(diagonal), ..budget };
                if budget.length < allowance {
                    return Err(options.too_many_vertices().into());
                }
                let projection = Projection::screen(clip_from_model, viewport.as_dvec2(), budget.tolerance, bounds);
                Ok(ViewBudget {
                    projection: projection.ok_or(ViewError::Unfit("its matrix is singular or not finite"))?,
                    budget,
                    allowance,
                })
            }
        }
    }
}

pub(crate) fn check_size(size: UVec2) -> Result<(), ViewError> {
    if size.min_element() == 0 || size.max_element() > MAX_IMAGE_SIDE {
        return Err(ViewError::Size(size));
    }
    Ok(())
}
