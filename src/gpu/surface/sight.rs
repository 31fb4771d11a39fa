//! A tolerance in pixels as a distance in model space.
//!
//! Moving a point that shows at (x, y) by e moves its image by (∇X·e - x ∇W·e, ∇Y·e - y ∇W·e) / W, where W is that of
//! the moved point. This is largest at a corner of the window, so one factor over a piece's smallest W bounds it. A
//! piece that crosses the near plane needs no clipping, since nothing nearer than that plane is seen.
//!
//! The distance is allowed equally in depth. A surface that faces the camera would otherwise be drawn flat, and be
//! wrongly shaded and wrongly cut by others.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

use super::layout::SurfaceParams;
use crate::gpu::GpuError;
use crate::mesh::{LocalTolerance, ToleranceField};
use crate::spline::Bounds;
use crate::surface::BezierPatch;
use crate::view::check_size;
use crate::view::{Projection, Seen, largest_stretch};

/// Rasterisers place vertices on a grid of this many pixels, so a finer tolerance could not show.
const FINEST_PIXELS: f64 = 1.0 / 256.0;

/// The share of the tolerance that is left to the rounding of vertices in `f32`.
const ROUNDING_SHARE: f64 = 1.0 / 16.0;

/// The least w that is ever assumed, for a camera without a near plane. Across the scene, w is about 1.
const LEAST_W: f64 = 1e-20;

/// How far outside the window, in pixels, a piece is still kept.
const MARGIN_PIXELS: f64 = 1.0;

pub(crate) struct ScreenTolerance {
    /// With a tolerance of one pixel, so that it measures in pixels.
    projection: Projection,
    clip_from_model: DMat4,
    /// The largest entry of the matrix's linear part.
    gain: f64,
    /// The tolerance in model units, where w is 1.
    tolerance: f64,
    near: f64,
}

impl ScreenTolerance {
    /// The view of a scene within `bounds`, with a tolerance of `pixels`.
    pub fn new(clip_from_model: DMat4, viewport: UVec2, pixels: f64, bounds: Option<Bounds>) -> Result<Self, GpuError> {
        check_size(viewport)?;
        let (window, pixels) = (viewport.as_dvec2(), pixels.clamp(FINEST_PIXELS, viewport.as_dvec2().length()));
        let projection = Projection::screen(clip_from_model, window, 1.0, bounds)
            .ok_or(GpuError::View("its matrix is singular or not finite"))?;
        let clip_from_model = projection.clip_from_model();
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_model.row(row));
        let gain = [x, y, z, w].iter().fold(0.0, |most: f64, row| most.max(row.truncate().abs().max_element()));
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(DVec2::from);
        let stretches = corners.map(|corner| {
            let [across, up] = [x - w * corner.x, y - w * corner.y].map(|row| row.truncate() / gain);
            largest_stretch(across * (window.x / 2.0), up * (window.y / 2.0)) * gain
        });
        let tolerance = (1.0 - ROUNDING_SHARE) * pixels / stretches.into_iter().fold(0.0, f64::max);
        Ok(Self { projection, clip_from_model, gain, tolerance, near: nearest_w(z, w) })
    }

    pub fn clip(&self, point: DVec3) -> [f32; 4] {
        (self.clip_from_model * point.extend(1.0)).as_vec4().to_array()
    }

    /// A length in the units that the shader's matrix takes.
    pub fn scaled(&self, length: f64) -> f32 {
        (length * self.gain) as f32
    }

    /// The least and the greatest w at which part of a box can be seen.
    pub fn depths(&self, bounds: Bounds) -> [f64; 2] {
        let w = self.clip_from_model.row(3);
        let (middle, reach) = (w.dot(bounds.center().extend(1.0)), w.truncate().abs().dot(bounds.size()) / 2.0);
        [middle - reach, middle + reach].map(|depth| depth.max(self.near))
    }

    pub fn params(&self) -> SurfaceParams {
        let clip_from_offset = [0, 1, 2].map(|axis| (self.clip_from_model.col(axis) / self.gain).as_vec4().to_array());
        SurfaceParams { clip_from_offset, near: self.near as f32, ..SurfaceParams::default() }
    }

    /// The rotation, or reflection, that takes a direction to how it shows: x right, y up, z towards the eye.
    pub fn view_from_model(&self) -> DMat3 {
        let [x, y, w] = [0, 1, 3].map(|row| self.clip_from_model.row(row).truncate() / self.gain);
        let ahead = w.normalize_or_zero();
        let right = x.reject_from_normalized(ahead).normalize();
        let up = y.reject_from_normalized(ahead).reject_from_normalized(right).normalize();
        DMat3::from_cols(right, up, right.cross(up)).transpose()
    }
}

impl ToleranceField for ScreenTolerance {
    const IS_STRICT: bool = false;

    /// An evaluation in `f32` errs by up to about 60 roundings of the radius at the highest degree, which this keeps
    /// under [`ROUNDING_SHARE`].
    const LARGEST_RADIUS: f64 = 16_384.0;

    fn allowance(&self, hull: Bounds, _: usize) -> Option<LocalTolerance> {
        let [nearest, farthest] = self.depths(hull);
        let is_seen = !matches!(self.projection.see(hull, MARGIN_PIXELS), Seen::Outside);
        is_seen.then_some(LocalTolerance { tolerance: self.tolerance * nearest, spread: farthest / nearest })
    }

    fn hides(&self, patch: &BezierPatch) -> bool {
        let refined: Vec<_> = patch.controls().iter().map(|&control| self.projection.refine(control)).collect();
        matches!(self.projection.project(&refined, MARGIN_PIXELS, false, &mut Vec::new()), Seen::Outside)
    }
}

/// The w of the near plane. In perspective z = a w + b, and the depth range ends where z = 0 and where z = w.
fn nearest_w(z: DVec4, w: DVec4) -> f64 {
    let Some(ahead) = w.truncate().try_normalize() else { return w.w.max(LEAST_W) };
    let a = z.truncate().dot(ahead) / w.truncate().dot(ahead);
    let b = z.w - a * w.w;
    let ends = [-b / a, b / (1.0 - a)].into_iter().filter(|end| *end > 0.0 && end.is_finite());
    ends.reduce(f64::min).unwrap_or(0.0).max(LEAST_W)
}
