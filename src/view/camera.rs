//! A camera that orbits a target, in `f64`, so that a view stays steady at any zoom.

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, DVec4, UVec2};

use crate::spline::Bounds;

/// The share of the view that a fitted scene fills.
const FILL: f64 = 0.9;

/// The near plane of a perspective view is no closer than this share of the distance to the target.
const NEAREST: f64 = 1e-4;

/// Nor is it closer than this share of the way to the scene. Depth that is not reversed resolves distances only in
/// proportion to the near plane's, and at [`NEAREST`] it cannot tell apart what is a pixel behind.
const NEAREST_OF_GAP: f64 = 1.0 / 16.0;

/// Zooming stops when the view's height is this share of the target's coordinates: a pixel is then a few roundings.
const CLOSEST_ZOOM: f64 = 1e-13;

/// The heights of view between which the camera's matrix stays finite.
const HEIGHTS: (f64, f64) = (1e-110, 1e110);

/// How a camera projects.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Lens {
    /// Along parallel lines.
    #[default]
    Orthographic,
    /// Towards the eye.
    Perspective {
        /// The vertical field of view, in radians.
        fov: f64,
    },
}

/// A view of a scene. Pixels count from the viewport's top left corner, with y down.
///
/// The renderer only takes the matrix from [`clip_from_model`](Self::clip_from_model), so any other camera serves too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point at the centre of the view.
    pub target: DVec3,
    /// Turns the view's axes into the model's. The camera looks down its own -z, with y up.
    pub orientation: DQuat,
    /// How many model units the view shows from bottom to top, at the target.
    pub height: f64,
    /// How it projects.
    pub lens: Lens,
    /// Whether the near plane has depth 1 and the far plane 0, which suits a floating-point depth buffer.
    pub reversed_depth: bool,
}

impl Default for Camera {
    /// Looks down -z at the square from -1 to 1.
    fn default() -> Self {
        Self {
            target: DVec3::ZERO,
            orientation: DQuat::IDENTITY,
            height: 2.0,
            lens: Lens::Orthographic,
            reversed_depth: false,
        }
    }
}

impl Camera {
    /// A perspective camera at `eye`. `None` if the eye is on the target, `up` lies along the line of sight, or `fov`
    /// is not between 0 and π.
    #[must_use]
    pub fn look_at(eye: DVec3, target: DVec3, up: DVec3, fov: f64) -> Option<Self> {
        let back = (eye - target).try_normalize()?;
        let right = up.cross(back).try_normalize()?;
        let orientation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back));
        let height = 2.0 * eye.distance(target) * (fov / 2.0).tan();
        let lens = Lens::Perspective { fov };
        (fov > 0.0 && fov < std::f64::consts::PI).then_some(Self {
            target,
            orientation,
            height,
            lens,
            ..Self::default()
        })
    }

    /// Moves and zooms, without turning, so that `bounds` fills a view of `aspect` (width over height).
    pub fn fit(&mut self, bounds: Bounds, aspect: f64) {
        self.target = bounds.center();
        let heights = self.corners_in_view(bounds).map(|corner| {
            let flat = 2.0 * corner.y.abs().max(corner.x.abs() / aspect) / FILL;
            flat + corner.z * self.spread()
        });
        let height = heights.fold(0.0, f64::max);
        // A single point has no size of its own to show.
        self.set_height(if height > 0.0 { height } else { Self::default().height });
    }

    /// Where the camera is. An orthographic camera has no such place, and gives one a view's height from the target.
    #[must_use]
    pub fn eye(&self) -> DVec3 {
        self.target + self.orientation * DVec3::Z * self.distance()
    }

    /// The matrix for a view of `aspect` (width over height), with depth from 0 to 1. The near and far planes are
    /// fitted around `bounds`, which should hold everything that shares the depth buffer.
    #[must_use]
    pub fn clip_from_model(&self, aspect: f64, bounds: Option<Bounds>) -> DMat4 {
        let is_bounded = bounds.is_some();
        let bounds = bounds.unwrap_or(Bounds { min: self.target, max: self.target });
        let (back, front) =
            self.corners_in_view(bounds).fold((f64::MAX, f64::MIN), |(a, b), c| (a.min(c.z), b.max(c.z)));
        // Reversed depth is as fine wherever the near plane is.
        let gap = if is_bounded && !self.reversed_depth { self.distance() - front } else { 0.0 };
        // Room for control polygons and rounding, and for a scene that is flat.
        let room = bounds.size().length().max(self.height).max(1e-6 * back.abs());
        let (back, front) = (back - room, front + room);
        let (w, z) = match self.lens {
            Lens::Orthographic => (DVec4::W, DVec4::new(0.0, 0.0, -1.0, front) / (front - back)),
            Lens::Perspective { .. } => {
                let distance = self.distance();
                let near = (distance - front).max(NEAREST * distance.min((distance - back).abs()));
                let near = near.max(NEAREST_OF_GAP * gap);
                let far = (distance - back).max(2.0 * near);
                let w = DVec4::new(0.0, 0.0, -1.0 / distance, 1.0);
                (w, (w - DVec4::W * (near / distance)) * (far / (far - near)))
            }
        };
        let z = if self.reversed_depth { w - z } else { z };
        let (x, y) = (DVec4::X * (2.0 / (self.height * aspect)), DVec4::Y * (2.0 / self.height));
        let view_from_model = DMat4::from_quat(self.orientation.inverse()) * DMat4::from_translation(-self.target);
        DMat4::from_cols(x, y, z, w).transpose() * view_from_model
    }

    /// Drags the scene by `pixels`.
    pub fn pan(&mut self, pixels: DVec2, viewport: UVec2) {
        self.target -= self.in_target_plane(pixels, viewport);
    }

    /// Magnifies by `factor`, keeping the point of the target's plane under `pixel` where it is.
    pub fn zoom_at(&mut self, pixel: DVec2, factor: f64, viewport: UVec2) {
        let from_center = pixel - viewport.as_dvec2() / 2.0;
        let before = self.in_target_plane(from_center, viewport);
        self.set_height(self.height / factor);
        self.target += before - self.in_target_plane(from_center, viewport);
    }

    /// Turns the camera about the target: by `yaw` around the model's z axis, and by `pitch` around its own x axis.
    pub fn orbit(&mut self, yaw: f64, pitch: f64) {
        self.orientation = (DQuat::from_rotation_z(yaw) * self.orientation * DQuat::from_rotation_x(pitch)).normalize();
    }

    /// The point under `pixel`, in the plane through the target that faces the camera.
    #[must_use]
    pub fn point_at(&self, pixel: DVec2, viewport: UVec2) -> DVec3 {
        self.target + self.in_target_plane(pixel - viewport.as_dvec2() / 2.0, viewport)
    }

    /// Where `point` shows, or `None` if it is behind the eye.
    #[must_use]
    pub fn pixel_of(&self, point: DVec3, viewport: UVec2) -> Option<DVec2> {
        let seen = self.orientation.inverse() * (point - self.target);
        let height = self.height - seen.z * self.spread();
        (height > 0.0).then(|| viewport.as_dvec2() / 2.0 + DVec2::new(seen.x, -seen.y) * f64::from(viewport.y) / height)
    }

    /// How much taller the view gets for each unit of distance.
    fn spread(&self) -> f64 {
        match self.lens {
            Lens::Orthographic => 0.0,
            Lens::Perspective { fov } => 2.0 * (fov / 2.0).tan(),
        }
    }

    fn distance(&self) -> f64 {
        if self.lens == Lens::Orthographic { self.height } else { self.height / self.spread() }
    }

    fn set_height(&mut self, height: f64) {
        self.height = height.max(CLOSEST_ZOOM * self.target.abs().max_element()).clamp(HEIGHTS.0, HEIGHTS.1);
    }

    fn in_target_plane(&self, pixels: DVec2, viewport: UVec2) -> DVec3 {
        self.orientation * DVec3::new(pixels.x, -pixels.y, 0.0) * (self.height / f64::from(viewport.y.max(1)))
    }

    fn corners_in_view(&self, bounds: Bounds) -> impl Iterator<Item = DVec3> + use<> {
        let (view_from_model, target) = (self.orientation.inverse(), self.target);
        bounds.corners().into_iter().map(move |corner| view_from_model * (corner - target))
    }
}
