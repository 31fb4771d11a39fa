//! Clipping polygons to a picture, for the CPU's rasteriser.
//!
//! Its points are homogeneous: x / w and y / w are pixels from the top left corner, and z / w is the depth.

use glam::{DMat4, DVec2, DVec4, dvec4};

use super::frustum::DEPTH_SLACK;

/// Polygons are cut this many pixels outside the picture, where their new edges cannot show.
const MARGIN: f64 = 2.0;

/// Each plane is positive on its inner side. The depth planes come first, since they leave w positive.
#[derive(Clone, Copy)]
pub(crate) struct Window([DVec4; 6]);

impl Window {
    pub fn new(size: DVec2) -> Self {
        Self([
            dvec4(0.0, 0.0, 1.0, DEPTH_SLACK),
            dvec4(0.0, 0.0, -1.0, 1.0 + DEPTH_SLACK),
            dvec4(1.0, 0.0, 0.0, MARGIN),
            dvec4(-1.0, 0.0, 0.0, size.x + MARGIN),
            dvec4(0.0, 1.0, 0.0, MARGIN),
            dvec4(0.0, -1.0, 0.0, size.y + MARGIN),
        ])
    }

    /// The map from a clip space in which x / w and y / w count `unit` pixels from the centre, y up.
    pub fn from_clip(size: DVec2, unit: DVec2) -> DMat4 {
        DMat4::from_cols(DVec4::X * unit.x, DVec4::Y * -unit.y, DVec4::Z, (size / 2.0).extend(0.0).extend(1.0))
    }

    /// A bit for each plane that a point is beyond.
    #[inline]
    pub fn beyond(&self, point: DVec4) -> u8 {
        self.0.iter().rev().fold(0, |bits, plane| bits << 1 | u8::from(plane.dot(point) < 0.0))
    }

    /// Cuts away what is outside, plane by plane: Sutherland and Hodgman, *Reentrant polygon clipping* (1974). Every
    /// point inside keeps its winding number. Each corner has some data, which `mix` finds for new ones.
    pub fn clip<T: Copy>(&self, polygon: &mut Vec<(DVec4, T)>, mix: impl Fn(T, T, f64) -> T) {
        let mut kept = Vec::with_capacity(polygon.len() + self.0.len());
        for plane in self.0 {
            let Some(mut previous) = polygon.last().copied() else { return };
            for &corner in &*polygon {
                let is_inside = [previous, corner].map(|(point, _)| plane.dot(point) >= 0.0);
                if is_inside[0] != is_inside[1] {
                    // Always from the inside, so that two triangles get the same point on the edge that they share.
                    let (inner, outer) = if is_inside[0] { (previous, corner) } else { (corner, previous) };
                    let share = plane.dot(inner.0) / (plane.dot(inner.0) - plane.dot(outer.0));
                    kept.push((inner.0.lerp(outer.0, share), mix(inner.1, outer.1, share)));
                }
                kept.extend(is_inside[1].then_some(corner));
                previous = corner;
            }
            std::mem::swap(polygon, &mut kept);
            kept.clear();
        }
    }
}
