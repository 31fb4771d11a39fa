//! A tolerance in pixels as a distance in an object's space, and what the shader can be trusted with.
//!
//! Moving a point that shows at (x, y) by e moves its image by (∇X·e - x ∇W·e, ∇Y·e - y ∇W·e) / W, where W is that of
//! the moved point. This is largest at a corner of the window, so one factor over a piece's smallest W bounds it. A
//! piece that crosses the near plane needs no clipping, since nothing nearer than that plane is seen.
//!
//! The distance is allowed equally in depth. A surface that faces the camera would otherwise be drawn flat, and be
//! wrongly shaded and wrongly cut by others. An instance divides it by the most that its map stretches any length.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

use super::layout::InstanceRecord;
use crate::encode::layout::high_and_low;
use crate::mesh::{LocalTolerance, ToleranceField};
use crate::spline::Bounds;
use crate::surface::BezierPatch;
use crate::view::{F32_ROUNDING, Frustum, Projection, ViewError, check_size, largest_stretch, largest_stretch_of};

/// Rasterisers place vertices on a grid of this many pixels, so a finer tolerance could not show.
const FINEST_PIXELS: f64 = 1.0 / 256.0;

/// The share of the tolerance that is left to rounding in `f32`: half for evaluating nets and curves, and half for
/// projecting corners.
const ROUNDING_SHARE: f64 = 1.0 / 16.0;

/// The largest radius of a cell times the ratio of its weights, in tolerances. An evaluation errs by up to about 60
/// roundings of that at the highest degree, and 60 × 2⁻²⁴ × 8192 is under half of [`ROUNDING_SHARE`].
pub(super) const LARGEST_RADIUS: f64 = 8192.0;

/// The share of its w by which the shader may misjudge a patch's depth. The tolerance follows w, and the bound has a
/// thousandth to spare.
const DEPTH_SHARE: f64 = 1.0 / 4096.0;

/// Makes the host's bounds a little more cautious than the shader's arithmetic could ever be.
const CAUTION: f64 = 1.002;

/// The largest entries of a matrix for which lengths, and their products with it, are well within the range of `f32`.
const RESIDENT_GAINS: std::ops::RangeInclusive<f64> = 1e-15..=1e15;

/// The largest coordinate, and the least error, of a point that the shader projects.
const RESIDENT_LENGTHS: [f64; 2] = [1e30, 1e-25];

/// The least w that is ever assumed, for a camera without a near plane. Across the scene, w is about 1.
const LEAST_W: f64 = 1e-20;

/// How far outside the window, in pixels, a piece is still kept.
const MARGIN_PIXELS: f64 = 1.0;

/// A view of a whole set.
pub(crate) struct Screen {
    /// Scaled so that w is about 1 across the scene.
    pub(super) clip_from_model: DMat4,
    /// The eye, or for an orthographic view a point on the line of sight.
    anchor: DVec3,
    /// The largest x / w and y / w at which a piece is kept.
    pub(super) window: DVec2,
    /// The tolerance in model units, where w is 1.
    tolerance: f64,
    /// The window's diagonal, in tolerances.
    diagonal: f64,
    near: f64,
}

impl Screen {
    /// The view of a scene within `bounds`, with a tolerance of `pixels`.
    pub fn new(
        clip_from_model: DMat4,
        viewport: UVec2,
        pixels: f64,
        bounds: Option<Bounds>,
    ) -> Result<Self, ViewError> {
        check_size(viewport)?;
        let (size, pixels) = (viewport.as_dvec2(), pixels.clamp(FINEST_PIXELS, viewport.as_dvec2().length()));
        let projection = Projection::screen(clip_from_model, size, 1.0, bounds)
            .ok_or(ViewError::Unfit("its matrix is singular or not finite"))?;
        let clip_from_model = projection.clip_from_model();
        let ([x, y, z, w], gain) = ([0, 1, 2, 3].map(|row| clip_from_model.row(row)), gain_of(&clip_from_model));
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(DVec2::from);
        let stretches = corners.map(|corner| {
            let [across, up] = [x - w * corner.x, y - w * corner.y].map(|row| row.truncate() / gain);
            largest_stretch(across * (size.x / 2.0), up * (size.y / 2.0)) * gain
        });
        Ok(Self {
            clip_from_model,
            anchor: projection.anchor(),
            window: 1.0 + 2.0 * MARGIN_PIXELS / size,
            tolerance: (1.0 - ROUNDING_SHARE) * pixels / stretches.into_iter().fold(0.0, f64::max),
            diagonal: size.length() / pixels,
            near: nearest_w(z, w),
        })
    }

    /// The rotation, or reflection, that takes a direction to how it shows: x right, y up, z towards the eye.
    pub fn view_from_model(&self) -> DMat3 {
        let gain = gain_of(&self.clip_from_model);
        let [x, y, w] = [0, 1, 3].map(|row| self.clip_from_model.row(row).truncate() / gain);
        let ahead = w.normalize_or_zero();
        let right = x.reject_from_normalized(ahead).normalize();
        let up = y.reject_from_normalized(ahead).reject_from_normalized(right).normalize();
        DMat3::from_cols(right, up, right.cross(up)).transpose()
    }

    /// How an object within `hull` shows under `map`. `None` if it is out of sight, or the map leaves it no area.
    pub(super) fn place(&self, map: &DAffine3, hull: Bounds) -> Option<ScreenTolerance> {
        let clip_from_object = self.clip_from_model * DMat4::from(*map);
        let frustum = Frustum::new(&clip_from_object, -self.window, self.window);
        if frustum.hides_box(hull) {
            return None;
        }
        // With its largest stretch taken out, products of the map's entries stay in range.
        let stretch = largest_stretch_of(&map.matrix3);
        let [x, y, z] = [0, 1, 2].map(|axis| map.matrix3.col(axis) / stretch);
        let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let (gain, largest_cofactor) = (gain_of(&clip_from_object), gain_of(&DMat4::from_mat3(cofactors)));
        if !(gain.is_normal() && largest_cofactor.is_normal()) {
            return None;
        }
        // Any anchor gives the right answer. One near the eye gives it with the least rounding.
        let eye = cofactors.transpose() * (self.anchor - map.translation) / (x.dot(cofactors.x_axis) * stretch);
        let anchor = if eye.is_finite() { eye.clamp(hull.min, hull.max) } else { hull.center() };
        let (tolerance, is_resident) = (self.tolerance / stretch, RESIDENT_GAINS.contains(&gain));
        let recession = self.clip_from_model.row(3).truncate().length() * stretch;
        Some(ScreenTolerance {
            clip_from_object,
            frustum,
            normal_matrix: cofactors / largest_cofactor,
            size: x.dot(cofactors.x_axis).cbrt() * stretch,
            anchor,
            anchor_distance: map.transform_point3(anchor).distance(self.anchor) / stretch,
            allowed_error: (ROUNDING_SHARE / 2.0 * tolerance).min(DEPTH_SHARE / recession),
            is_resident: is_resident && anchor.abs().max_element() < RESIDENT_LENGTHS[0],
            unit: if is_resident { 1.0 } else { gain },
            tolerance,
            diagonal: self.diagonal,
            near: self.near,
        })
    }
}

/// A view of one instance, in its object's space.
pub(crate) struct ScreenTolerance {
    pub(super) clip_from_object: DMat4,
    pub(super) frustum: Frustum,
    pub(super) normal_matrix: DMat3,
    /// The even scaling that changes volumes as its map does, with the sign.
    pub(super) size: f64,
    anchor: DVec3,
    /// From the view's own anchor.
    anchor_distance: f64,
    /// How far the shader may misplace a corner, where w is 1.
    allowed_error: f64,
    /// Whether the resident records are in a range that the shader can use.
    is_resident: bool,
    /// The factor on the lengths that the host gives the shader. It is 1 wherever resident records are used.
    pub(super) unit: f64,
    /// Where w is 1.
    tolerance: f64,
    diagonal: f64,
    near: f64,
}

impl ScreenTolerance {
    pub(super) fn clip(&self, point: DVec3) -> DVec4 {
        self.clip_from_object * point.extend(1.0)
    }

    /// The least and the greatest w in a box.
    fn w_range(&self, bounds: Bounds) -> [f64; 2] {
        let w = self.clip_from_object.row(3);
        let (middle, reach) = (w.dot(bounds.center().extend(1.0)), w.truncate().abs().dot(bounds.size()) / 2.0);
        [middle - reach, middle + reach]
    }

    /// The least and the greatest w at which part of a box can be seen.
    pub(super) fn depths(&self, bounds: Bounds) -> [f64; 2] {
        self.w_range(bounds).map(|depth| depth.max(self.near))
    }

    /// The tolerance where it is least in a box.
    pub(super) fn within(&self, bounds: Bounds) -> f64 {
        self.tolerance * self.depths(bounds)[0]
    }

    /// About how many times as long as the window's diagonal a box is, where it is nearest.
    pub(super) fn windows_across(&self, bounds: Bounds) -> f64 {
        bounds.size().length() / (self.within(bounds) * self.diagonal)
    }

    /// The most that the shader can find for one over the square root of the tolerance in a box.
    pub(super) fn step_scale(&self, bounds: Bounds) -> f64 {
        CAUTION / self.within(bounds).sqrt()
    }

    /// Whether the shader can project every point of a box precisely enough.
    pub(super) fn can_project_box(&self, bounds: Bounds) -> bool {
        self.is_precise(bounds, CAUTION)
    }

    /// Whether the shader can project a corner. That is so for any point of a box that passes its test, so a corner
    /// that a resident patch shares with the host's cells is projected by the shader for all of them.
    pub(super) fn can_project(&self, corner: DVec3) -> bool {
        self.is_precise(Bounds::at(corner), 1.0)
    }

    fn is_precise(&self, bounds: Bounds, caution: f64) -> bool {
        let distance = ((bounds.center() - self.anchor).abs() + bounds.size() / 2.0).length();
        let magnitude = self.anchor.abs().max_element() + distance;
        // Six roundings are of the size of the distance: the difference of the high parts, the sum with that of the low
        // ones, the matrix, the products, and their sums. The two low parts, of 24 bits each, round as well.
        let error = F32_ROUNDING * (6.0 * (distance + self.anchor_distance) + 4.0 * F32_ROUNDING * magnitude);
        let is_within = caution * (error + RESIDENT_LENGTHS[1]) <= self.allowed_error * self.w_range(bounds)[0];
        is_within && self.is_resident && magnitude < RESIDENT_LENGTHS[0]
    }

    /// The record, but for its place among the demands.
    pub(super) fn record(&self, tint: u32) -> InstanceRecord {
        let [anchor_high, anchor_low] = high_and_low(self.anchor);
        let [normal_x, normal_y, normal_z] = self.normal_matrix.as_mat3().to_cols_array_2d();
        InstanceRecord {
            clip_from_offset: [0, 1, 2].map(|axis| (self.clip_from_object.col(axis) / self.unit).as_vec4().to_array()),
            anchor_clip: self.clip(self.anchor).as_vec4().to_array(),
            anchor_high,
            tolerance: self.tolerance as f32,
            anchor_low,
            first_run: 0,
            normal_x,
            tint,
            normal_y,
            near: self.near as f32,
            normal_z,
            size: (self.size / self.unit) as f32,
        }
    }
}

impl ToleranceField for ScreenTolerance {
    const IS_STRICT: bool = false;
    const LARGEST_RADIUS: f64 = LARGEST_RADIUS;

    fn allowance(&self, hull: Bounds, _: usize) -> Option<LocalTolerance> {
        let [nearest, farthest] = self.depths(hull);
        let allowance = LocalTolerance { tolerance: self.tolerance * nearest, spread: farthest / nearest };
        (!self.frustum.hides_box(hull)).then_some(allowance)
    }

    fn hides(&self, patch: &BezierPatch) -> bool {
        self.frustum.hides_points(patch.controls().iter().map(|control| control.position))
    }
}

/// The largest entry of a matrix's linear part.
fn gain_of(matrix: &DMat4) -> f64 {
    matrix.x_axis.abs().max(matrix.y_axis.abs()).max(matrix.z_axis.abs()).max_element()
}

/// The w of the near plane. In perspective z = a w + b, and the depth range ends where z = 0 and where z = w.
fn nearest_w(z: DVec4, w: DVec4) -> f64 {
    let Some(ahead) = w.truncate().try_normalize() else { return w.w.max(LEAST_W) };
    let a = z.truncate().dot(ahead) / w.truncate().dot(ahead);
    let b = z.w - a * w.w;
    let ends = [-b / a, b / (1.0 - a)].into_iter().filter(|end| *end > 0.0 && end.is_finite());
    ends.reduce(f64::min).unwrap_or(0.0).max(LEAST_W)
}
