//! The six planes of a view, in the space of whatever is seen. They need no inverse, so any map may come before the
//! camera.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use crate::spline::Bounds;

/// A point this little past the near or far plane is still inside: flat drawings often lie in the near plane itself.
pub(crate) const DEPTH_SLACK: f64 = 1e-9;

/// Each plane is positive on its inner side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frustum([DVec4; 6]);

impl Frustum {
    /// The points whose x / w and y / w are from `low` to `high`, and whose depth is from 0 to 1.
    pub fn new(clip_from_space: &DMat4, low: DVec2, high: DVec2) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_space.row(row));
        let slack = w * DEPTH_SLACK;
        Self([x - w * low.x, w * high.x - x, y - w * low.y, w * high.y - y, z + slack, w - z + slack])
    }

    /// Whether a box is wholly beyond one of the planes.
    #[inline]
    pub fn hides_box(&self, bounds: Bounds) -> bool {
        self.0.iter().any(|plane| {
            let innermost = DVec3::select(plane.truncate().cmpge(DVec3::ZERO), bounds.max, bounds.min);
            plane.dot(innermost.extend(1.0)) < 0.0
        })
    }

    /// Whether some points, and so all between them, are beyond one of the planes.
    pub fn hides_points(&self, points: impl Iterator<Item = DVec3> + Clone) -> bool {
        self.0.iter().any(|plane| points.clone().all(|point| plane.dot(point.extend(1.0)) < 0.0))
    }
}

/// A bound on how many times longer a linear map makes any vector, which is exact if its columns are orthogonal.
///
/// The square of that is the largest eigenvalue of MᵀM, which is at most its trace and, by Gershgorin's theorem, at
/// most the largest sum of magnitudes in a column.
pub(crate) fn largest_stretch_of(map: &DMat3) -> f64 {
    let unit = map.x_axis.abs().max(map.y_axis.abs()).max(map.z_axis.abs()).max_element().max(f64::MIN_POSITIVE);
    let gram = (*map / unit).transpose() * (*map / unit);
    let sums = gram.x_axis.abs() + gram.y_axis.abs() + gram.z_axis.abs();
    sums.max_element().min(gram.x_axis.x + gram.y_axis.y + gram.z_axis.z).sqrt() * unit
}
