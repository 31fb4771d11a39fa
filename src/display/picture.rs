//! What an offscreen picture is made of, and its pixels.

use glam::UVec2;

use super::{CurveSet, GpuError, SolidSet, SurfaceSet, ViewSettings};
use crate::view::check_size;

/// Something to draw in a [`Picture`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Layer<'a> {
    /// Curves, which hide each other by depth unless they are flat.
    Curves(&'a mut CurveSet),
    /// Curves that cover the layers before them, and never show their vertices.
    Overlay(&'a mut CurveSet),
    /// Shaded surfaces. They are drawn before all curves, and hide those that are behind them.
    Surfaces(&'a mut SurfaceSet),
    /// Shaded parts with their edges, refined for the picture first. Like surfaces, they come before all curves.
    Solids(&'a mut SolidSet),
}

/// Pixels from an offscreen frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height.
    pub size: UVec2,
    /// Four bytes for each pixel, row by row from the top: sRGB with straight alpha.
    pub rgba: Vec<u8>,
}

impl Picture {
    /// A transparent one.
    pub(crate) fn blank(size: UVec2) -> Result<Self, GpuError> {
        check_size(size)?;
        // Fresh pages are zero already, and are then first touched by the threads that paint them.
        let rgba = bytemuck::allocation::try_zeroed_vec((4 * size.x as usize).saturating_mul(size.y as usize))
            .map_err(|()| GpuError::View("there is not enough memory for a picture of this size"))?;
        Ok(Self { size, rgba })
    }
}

/// Whether any curve can be in front of another.
pub(crate) fn needs_depth(layers: &[Layer<'_>]) -> bool {
    let boxes = layers.iter().filter_map(|layer| match layer {
        Layer::Curves(curves) => curves.bounds(),
        Layer::Overlay(_) | Layer::Surfaces(_) | Layer::Solids(_) => None,
    });
    boxes.reduce(|a, b| a.union(b)).is_some_and(|bounds| bounds.size().z > 0.0)
}

/// Refines the solids among `layers` for a view, and returns whether there are any faces to draw.
pub(crate) fn refine_faces(layers: &mut [Layer<'_>], settings: &ViewSettings) -> Result<bool, GpuError> {
    layers.iter_mut().try_fold(false, |has_faces, layer| match layer {
        Layer::Surfaces(surfaces) => Ok(has_faces || !surfaces.is_empty()),
        Layer::Solids(solids) => solids.refine(settings).map(|()| true),
        Layer::Curves(_) | Layer::Overlay(_) => Ok(has_faces),
    })
}
