//! What an offscreen picture is made of, and its pixels.

use glam::UVec2;

use super::{CurveSet, GpuError, SolidSet, SurfaceSet};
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
        let (mut rgba, bytes) = (Vec::new(), 4 * size.x as usize * size.y as usize);
        rgba.try_reserve_exact(bytes)
            .map_err(|_| GpuError::View("there is not enough memory for a picture of this size"))?;
        rgba.resize(bytes, 0);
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

/// A premultiplied pixel, with its colour divided by its alpha.
pub(crate) fn straight_alpha([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divide = |value: u8| ((u32::from(value) * 255 + u32::from(alpha) / 2) / u32::from(alpha)).min(255) as u8;
    if alpha == 0 || alpha == 255 {
        [red, green, blue, alpha]
    } else {
        [divide(red), divide(green), divide(blue), alpha]
    }
}
