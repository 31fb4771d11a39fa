//! A view in `f64`.
//!
//! Three spaces are involved.
//!
//! - *Clip space* is homogeneous. x / w and y / w count from the centre of the window, in tolerances; z / w is depth.
//! - Retained records are in model space, which the shader takes relative to an *anchor* on the line of sight, so that
//!   large coordinates cancel before they are scaled.
//! - *Refined space* is (x, y, w) in perspective and (x, y, z) otherwise. It is an affine image of model space, so a
//!   Bézier segment can be split there, and its coordinates are small wherever the window is.

use super::frustum::largest_stretch_of;
use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4};

use crate::spline::{Bounds, WeightedPoint};

/// The relative error of one rounding to `f32`.
pub(crate) const F32_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// About three steps of an `f32` depth near 1. A finer difference in depth is not worth a line or a bias.
const DEPTH_RESOLUTION: f64 = 2e-7;

#[derive(Clone, Debug)]
pub(crate) struct Projection {
    /// The rows of the matrix from model space to clip space.
    pub x: DVec4,
    pub y: DVec4,
    pub z: DVec4,
    pub w: DVec4,
    pub clip_from_refined: DMat4,
    pub anchor: DVec3,
    /// Half the window, in tolerances. `None` in model space, where nothing is culled and z is a length like x and y.
    pub half_window: Option<DVec2>,
    /// The most that x and y together change over one model unit.
    pub scale: f64,
    /// How much w changes over one model unit; 0 in an orthographic view.
    pub recession: f64,
    /// The size of a tolerance, in pixels or model units.
    pub tolerance: f64,
    /// One tolerance along the line of sight changes the depth z by `|a + b z|`, or at least by `c |z|`.
    pub depth_step: [f64; 3],
    /// The most that the map of an instance stretches anything. It is part of the scale and the recession.
    pub stretch: f64,
}

impl Projection {
    /// The view of a window of `pixels` through `clip_from_model`, for a scene within `bounds`. `None` if the matrix
    /// is not finite or has no line of sight.
    pub fn screen(clip_from_model: DMat4, pixels: DVec2, tolerance: f64, bounds: Option<Bounds>) -> Option<Self> {
        let half_window = pixels / (2.0 * tolerance);
        let bounds = bounds.unwrap_or(Bounds::at(DVec3::ZERO));
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_model.row(row));
        // Any positive multiple of the matrix is the same view. This one makes w about 1 across the scene.
        let typical_w = w.dot(bounds.center().extend(1.0)).abs() + w.truncate().abs().dot(bounds.size());
        let factor = if typical_w > 0.0 { typical_w.recip() } else { 1.0 };
        let (x, y, z, w) = (x * (factor * half_window.x), y * (factor * half_window.y), z * factor, w * factor);

        // Unit rows keep the products below in range at any zoom.
        let unit = |row: DVec4| row / row.truncate().length();
        let (across, up, recession) = (unit(x), unit(y), w.truncate().length());
        let (anchor, clip_from_refined) = if recession > 0.0 {
            let inverse = DMat3::from_cols(across.truncate(), up.truncate(), unit(w).truncate()).transpose().inverse();
            let eye = -(inverse * DVec3::new(across.w, up.w, unit(w).w));
            let lengths = DVec3::new(x.truncate().length(), y.truncate().length(), recession);
            let depth = (inverse.transpose() * z.truncate() / lengths).extend(z.dot(eye.extend(1.0)));
            (eye, DMat4::from_cols(DVec4::X, DVec4::Y, depth, DVec4::Z).transpose())
        } else {
            let sight = across.truncate().cross(up.truncate()).normalize();
            let inverse = DMat3::from_cols(across.truncate(), up.truncate(), sight).transpose().inverse();
            (
                inverse * DVec3::new(-across.w, -up.w, sight.dot(bounds.center())),
                DMat4::from_diagonal(DVec3::ONE.extend(w.w)),
            )
        };
        let scale = largest_stretch(x.truncate(), y.truncate());

        let is_finite =
            anchor.is_finite() && clip_from_refined.is_finite() && scale.is_finite() && z.is_finite() && w.is_finite();
        (is_finite && w != DVec4::ZERO).then(|| {
            Self {
                x,
                y,
                z,
                w,
                clip_from_refined,
                anchor,
                half_window: Some(half_window),
                scale,
                recession,
                tolerance,
                depth_step: [0.0; 3],
                stretch: 1.0,
            }
            .with_depth_step()
        })
    }

    /// Model space itself, relative to `origin`.
    pub fn model(origin: DVec3, tolerance: f64) -> Self {
        let [x, y, z] = DVec3::AXES.map(|axis| axis.extend(-axis.dot(origin)) / tolerance);
        let (clip_from_refined, scale) = (DMat4::IDENTITY, tolerance.recip());
        Self {
            x,
            y,
            z,
            w: DVec4::W,
            clip_from_refined,
            anchor: origin,
            half_window: None,
            scale,
            recession: 0.0,
            tolerance,
            depth_step: [1.0, 0.0, 0.0],
            stretch: 1.0,
        }
    }

    /// The matrix that this was made from, times the factor that makes w about 1 across the scene.
    pub fn clip_from_model(&self) -> DMat4 {
        let half = self.half_window.unwrap_or(DVec2::ONE);
        DMat4::from_cols(self.x / half.x, self.y / half.y, self.z, self.w).transpose()
    }

    /// The eye, or in an orthographic view the point of the line of sight that is amid the scene.
    pub fn anchor(&self) -> DVec3 {
        self.anchor
    }

    pub fn is_perspective(&self) -> bool {
        self.recession > 0.0
    }

    /// The window's diagonal in tolerances; infinite in model space.
    pub fn diagonal(&self) -> f64 {
        self.half_window.map_or(f64::INFINITY, |half| 2.0 * half.length())
    }

    /// Whether the view multiplies every length in a plane of constant z by its scale.
    pub fn is_frontal(&self) -> bool {
        let (x, y) = (self.x.truncate() / self.scale, self.y.truncate() / self.scale);
        !self.is_perspective() && (x.cross(y).z.abs() - 1.0).abs() < 1e-12
    }

    /// The same view of an object that `model_from_object` places, in the object's coordinates. Its anchor is kept within
    /// the object's `bounds`, so precision goes by the object's size wherever it is placed.
    pub fn placed(&self, model_from_object: &DAffine3, bounds: Option<Bounds>) -> Self {
        let DAffine3 { matrix3, translation } = *model_from_object;
        let place = |row: DVec4| matrix3.transpose_mul_vec3(row.truncate()).extend(row.dot(translation.extend(1.0)));
        let [x, y, z, w] = [self.x, self.y, self.z, self.w].map(place);
        // A map that flattens everything to a point must not make a perspective view look orthographic.
        let stretch = largest_stretch_of(&matrix3).max(1e-150);
        let anchor = bounds.map_or(DVec3::ZERO, |bounds| {
            let sighted = (matrix3.determinant().is_normal()).then(|| matrix3.inverse() * (self.anchor - translation));
            sighted
                .filter(|point| point.is_finite())
                .map_or(bounds.center(), |point| point.clamp(bounds.min, bounds.max))
        });
        Self { x, y, z, w, anchor, scale: self.scale * stretch, recession: self.recession * stretch, stretch, ..*self }
    }

    /// The map from clip space to model space less the anchor, unless an orthographic matrix gives no depth.
    pub fn anchored_from_clip(&self) -> Option<DMat4> {
        let third = if self.is_perspective() { self.w } else { self.z };
        let lengths = DVec3::from_array([self.x, self.y, third].map(|row| row.truncate().length()));
        let unit_rows = DMat3::from_cols(
            self.x.truncate() / lengths.x,
            self.y.truncate() / lengths.y,
            third.truncate() / lengths.z,
        );
        let inverse = Some(unit_rows.transpose()).filter(|rows| rows.determinant().is_normal())?.inverse();
        let [x, y, third] = [0, 1, 2].map(|axis| (inverse.col(axis) / lengths[axis]).extend(0.0));
        let (z, w) = if self.is_perspective() { (DVec4::ZERO, third) } else { (third, DVec4::ZERO) };
        // Where w is the same everywhere, it carries what the anchor itself maps to.
        let at_anchor = DVec3::from_array([self.x, self.y, self.z].map(|row| row.dot(self.anchor.extend(1.0))));
        let shift = if self.is_perspective() {
            DVec4::ZERO
        } else {
            (x * at_anchor.x + y * at_anchor.y + z * at_anchor.z) / self.w.w
        };
        Some(DMat4::from_cols(x, y, z, w - shift))
    }

    fn with_depth_step(self) -> Self {
        let floor = DEPTH_RESOLUTION * self.tolerance;
        let depth_step = if self.is_perspective() {
            let slope = self.recession / self.scale;
            [-self.clip_from_refined.z_axis.z * slope, slope, floor]
        } else {
            let sight = (self.x.truncate() / self.scale).cross(self.y.truncate() / self.scale).normalize_or_zero();
            [(self.z.truncate().dot(sight).abs() / self.scale).max(floor), 0.0, 0.0]
        };
        Self { depth_step, ..self }
    }

    /// At the depth z, a model unit covers `a + b z` pixels: in perspective, both z and the scale are linear in 1 / w.
    pub fn pixels_per_unit(&self) -> [f64; 2] {
        // A window that is off the line of sight, such as a picture's tile, shears x and y by w. That changes no width.
        let ahead = self.w.truncate().normalize_or_zero();
        let [x, y] = [self.x, self.y].map(|row| row.truncate() - ahead * ahead.dot(row.truncate()));
        let (pixels, at_infinity, per_inverse_w) =
            (largest_stretch(x, y) * self.tolerance, self.clip_from_refined.z_axis.z, self.clip_from_refined.w_axis.z);
        if self.is_perspective() && per_inverse_w != 0.0 {
            [-at_infinity, 1.0].map(|term| term * pixels / per_inverse_w)
        } else {
            [pixels, 0.0]
        }
    }

    /// A control point in refined space.
    pub fn refine(&self, point: WeightedPoint) -> WeightedPoint {
        let third = if self.is_perspective() { self.w } else { self.z };
        let position = DVec3::from_array([self.x, self.y, third].map(|row| row.dot(point.position.extend(1.0))));
        WeightedPoint { position, ..point }
    }
}

/// The most that a matrix of two rows stretches any vector: its larger singular value.
pub(crate) fn largest_stretch(a: DVec3, b: DVec3) -> f64 {
    // Dividing by the largest entry keeps the squares in range at any zoom.
    let gain = a.abs().max(b.abs()).max_element();
    let (a, b) = (a / gain, b / gain);
    let (aa, bb) = (a.length_squared(), b.length_squared());
    gain * f64::midpoint(aa + bb, (aa - bb).hypot(2.0 * a.dot(b))).sqrt()
}
