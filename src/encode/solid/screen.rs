//! A tolerance in pixels as a distance in a part's own space.
//!
//! Moving a point that shows at (x, y) by e moves its image by (∇X·e - x ∇W·e, ∇Y·e - y ∇W·e) / W. That is largest at a
//! corner of the window, so the distance that covers a pixel is at least one factor times W. As for surfaces, the same
//! distance is allowed in depth.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

use crate::spline::Bounds;
use crate::view::largest_stretch;

/// Rasterisers place vertices on a grid of this many pixels, so a finer tolerance could not show.
const FINEST_PIXELS: f64 = 1.0 / 256.0;

/// The share of the tolerance that is left to rounding in `f32`.
const ROUNDING_SHARE: f64 = 1.0 / 16.0;

/// What is outside the window may be off by this share of its distance from there, and so stays outside.
const OUTSIDE_SHARE: f64 = 0.25;

/// How one placed part is seen. Depth plays no part, so that near and far planes may move freely.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PartScreen {
    /// The rows of the matrix for x, y and w.
    rows: [DVec4; 3],
    /// The tolerance where w is 1.
    tolerance: f64,
    /// The window's sides and the plane of the eye, each giving the distance on its inner side.
    planes: [DVec4; 5],
}

impl PartScreen {
    /// `None` if the matrix flattens the part.
    pub fn new(clip_from_part: DMat4, viewport: UVec2, pixels: f64) -> Option<Self> {
        let (rows @ [x, y, w], half) = ([0, 1, 3].map(|row| clip_from_part.row(row)), viewport.as_dvec2() / 2.0);
        let stretches = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(DVec2::from).map(|corner| {
            largest_stretch((x - w * corner.x).truncate() * half.x, (y - w * corner.y).truncate() * half.y)
        });
        let tolerance = (1.0 - ROUNDING_SHARE) * pixels.max(FINEST_PIXELS) / stretches.into_iter().fold(0.0, f64::max);
        // A silhouette reaches a little past its part.
        let wide = 1.0 + 4.0 / half;
        let planes = [w * wide.x - x, w * wide.x + x, w * wide.y - y, w * wide.y + y, w];
        let planes = planes.map(|plane| plane / plane.truncate().length().max(1e-100));
        (tolerance.is_normal() && planes.iter().all(|plane| plane.is_finite())).then_some(Self {
            rows,
            tolerance,
            planes,
        })
    }

    /// How far all of some points are beyond one side of the view, which is negative if they may show.
    fn outside(&self, points: &[DVec3]) -> f64 {
        let beyond = |plane: &DVec4| points.iter().map(|point| -plane.dot(point.extend(1.0))).fold(f64::MAX, f64::min);
        self.planes.iter().map(beyond).fold(f64::MIN, f64::max)
    }

    /// The tolerance for all that lies between some points.
    pub fn among(&self, points: &[DVec3]) -> f64 {
        let nearest = points.iter().map(|point| self.rows[2].dot(point.extend(1.0))).fold(f64::MAX, f64::min);
        (self.tolerance * nearest).max(OUTSIDE_SHARE * self.outside(points)).max(0.0)
    }

    /// The tolerance for all of a box, or `None` if it is out of sight.
    pub fn within(&self, bounds: Bounds) -> Option<f64> {
        let corners = bounds.corners();
        (self.outside(&corners) <= 0.0).then(|| self.among(&corners))
    }

    /// A frame whose z runs along the line of sight, through the middle of the window. In it, x and y are small for all
    /// that shows, so `f32` holds them at any zoom. Its origin is the eye, or else level with `center`.
    pub fn frame(&self, center: DVec3) -> DAffine3 {
        let [x, y, w] = self.rows.map(|row| row / row.truncate().length());
        let (right, back) = (x.truncate(), x.truncate().cross(y.truncate()).normalize());
        let third = if w.is_finite() { w } else { back.extend(-back.dot(center)) };
        let origin = DMat3::from_cols(right, y.truncate(), third.truncate()).transpose().inverse()
            * -DVec3::new(x.w, y.w, third.w);
        Some(DAffine3::from_cols(right, back.cross(right), back, origin))
            .filter(DAffine3::is_finite)
            .unwrap_or(DAffine3::from_translation(center))
    }
}
