//! The camera of the canvas, and what its pixels mean. Pixels here are the panels' points, whatever the screen's density.

use loftline::glam::{DQuat, DVec2, DVec3, UVec2, uvec2};
use loftline::spline::Bounds;
use loftline::{Camera, Lens};

use crate::common::camera::{PERSPECTIVE, aspect, fitted};
use crate::common::number::round_numbers;

/// How far a drag of one pixel turns the camera, in radians.
const TURN_PER_PIXEL: f64 = 0.007;

/// The least room between grid lines, in pixels.
const GRID_PIXELS: f64 = 56.0;

/// A component of a direction below this is the rounding of a quarter turn.
const OFF_AXIS: f64 = 1e-9;

/// An axis shorter than this on screen, as a share of its length, points too nearly at the eye to be dragged along.
const FORESHORTENED: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Navigation {
    pub camera: Camera,
    pub viewport: UVec2,
    /// What the view was fitted to. It stays fitted through resizes until it is moved.
    framed: Option<Bounds>,
}

impl Default for Navigation {
    fn default() -> Self {
        let mut camera = Camera::default();
        camera.height = 100.0;
        Self { camera, viewport: uvec2(800, 600), framed: None }
    }
}

impl Navigation {
    pub fn aspect(&self) -> f64 {
        aspect(self.viewport)
    }

    pub fn resize(&mut self, viewport: UVec2) {
        if viewport != self.viewport {
            self.camera.height *= f64::from(viewport.y) / f64::from(self.viewport.y);
            self.viewport = viewport;
            self.refit();
        }
    }

    pub fn fit(&mut self, bounds: Option<Bounds>) {
        self.framed = bounds;
        self.refit();
    }

    fn refit(&mut self) {
        if let Some(bounds) = self.framed {
            self.camera = fitted(self.camera, bounds, self.aspect());
        }
    }

    pub fn set_camera(&mut self, camera: Camera) {
        (self.camera, self.framed) = (camera, None);
    }

    pub fn turn_to(&mut self, orientation: DQuat) {
        self.camera.orientation = orientation;
        self.refit();
    }

    pub fn is_perspective(&self) -> bool {
        self.camera.lens != Lens::Orthographic
    }

    pub fn set_perspective(&mut self, perspective: bool) {
        self.camera.lens = if perspective { PERSPECTIVE } else { Lens::Orthographic };
        self.refit();
    }

    pub fn pan(&mut self, pixels: DVec2) {
        self.camera.pan(pixels, self.viewport);
        self.framed = None;
    }

    pub fn orbit(&mut self, pixels: DVec2) {
        self.camera.orbit(-pixels.x * TURN_PER_PIXEL, -pixels.y * TURN_PER_PIXEL);
        self.framed = None;
    }

    pub fn zoom(&mut self, pixel: DVec2, factor: f64) {
        self.camera.zoom_at(pixel, factor, self.viewport);
        self.framed = None;
    }

    /// Slides the target along the line of sight to the depth of `point`. The picture stays as it is, but zooming now
    /// closes in on that point instead of passing through it, and orbiting turns about it.
    pub fn focus_on(&mut self, point: DVec3) {
        let height = self.pixel_size(point) * f64::from(self.viewport.y);
        if height > 0.0 {
            self.camera.target += self.toward_eye() * (point - self.camera.target).dot(self.toward_eye());
            self.camera.height = height;
        }
    }

    pub fn toward_eye(&self) -> DVec3 {
        self.in_model(DVec3::Z)
    }

    /// The axis that the camera looks along, if it does.
    pub fn facing_axis(&self) -> Option<usize> {
        let toward_eye = self.toward_eye();
        (0..3).find(|&axis| toward_eye[(axis + 1) % 3] == 0.0 && toward_eye[(axis + 2) % 3] == 0.0)
    }

    /// The model's axes, or their opposites, that are nearest to pointing right, down and at the eye.
    pub fn nearest_axes(&self) -> [DVec3; 3] {
        let nearest = |direction: DVec3| {
            let axis = direction.abs().max_position();
            DVec3::AXES[axis] * direction[axis].signum()
        };
        let toward_eye = nearest(self.toward_eye());
        let right = nearest(self.in_model(DVec3::X).reject_from_normalized(toward_eye));
        [right, right.cross(toward_eye), toward_eye]
    }

    /// Whether the view is a plan or an elevation, in which a plain drag selects and does not orbit.
    pub fn is_flat(&self) -> bool {
        !self.is_perspective() && self.facing_axis().is_some()
    }

    /// A direction of the view in the model. It is exact in the standard views, so that a flat curve stays flat.
    fn in_model(&self, direction: DVec3) -> DVec3 {
        let turned = self.camera.orientation * direction;
        turned.map(|component| if component.abs() < OFF_AXIS { 0.0 } else { component }).normalize()
    }

    pub fn pixel(&self, point: DVec3) -> Option<DVec2> {
        self.camera.pixel_of(point, self.viewport)
    }

    /// The length in the scene of one pixel at `point`.
    pub fn pixel_size(&self, point: DVec3) -> f64 {
        crate::overlay::pixel_size(&self.camera, self.viewport, point)
    }

    /// A step across the screen, with x to the right and y down, as a step in the scene of the same length.
    pub fn across(&self, step: DVec2) -> DVec3 {
        self.in_model(DVec3::X) * step.x - self.in_model(DVec3::Y) * step.y
    }

    /// The point under `pixel` that is as deep in the view as `reference`.
    pub fn point_at(&self, pixel: DVec2, reference: DVec3) -> DVec3 {
        let step = self.pixel(reference).map_or(DVec2::ZERO, |from| pixel - from);
        reference + self.across(step * self.pixel_size(reference))
    }

    /// The part of a step across the screen that lies along the one axis that it follows best.
    pub fn along_axis(&self, step: DVec3) -> DVec3 {
        let seen = DVec3::AXES.map(|axis| (axis, axis.reject_from_normalized(self.toward_eye())));
        let usable = seen.into_iter().filter(|(_, seen)| seen.length() > FORESHORTENED);
        let agreement = |seen: DVec3| seen.normalize().dot(step).abs();
        let best = usable.max_by(|a, b| agreement(a.1).total_cmp(&agreement(b.1)));
        best.map_or(step, |(axis, seen)| axis * seen.dot(step) / seen.length_squared())
    }

    /// The smallest round length, 1, 2 or 5 times a power of ten, that spans `pixels` at the target.
    pub fn round_length(&self, pixels: f64) -> f64 {
        let least = pixels * self.pixel_size(self.camera.target);
        round_numbers(least).find(|&round| round >= least).unwrap_or(least)
    }

    /// The side of a cell of the grid.
    pub fn grid_step(&self) -> f64 {
        self.round_length(GRID_PIXELS)
    }
}

#[cfg(test)]
mod tests {
    use loftline::glam::{dvec2, dvec3};

    use super::*;
    use crate::common::camera::orientation;

    #[test]
    fn a_point_follows_the_pointer_in_perspective_and_refocusing_moves_nothing() {
        let (mut view, point, pixel) = (Navigation::default(), dvec3(10.0, -20.0, 15.0), dvec2(123.0, 456.0));
        view.turn_to(orientation(30.0, 60.0));
        view.set_perspective(true);
        let moved = view.point_at(pixel, point);
        assert!(view.pixel(moved).unwrap().distance(pixel) < 1e-9);
        view.focus_on(dvec3(5.0, -30.0, 9.0));
        assert!(view.pixel(moved).unwrap().distance(pixel) < 1e-9);
        assert_eq!(view.along_axis(view.across(dvec2(0.1, -5.0))).truncate(), DVec2::ZERO);
    }

    #[test]
    fn a_drag_in_an_elevation_leaves_the_third_coordinate_alone() {
        let mut view = Navigation::default();
        view.turn_to(orientation(90.0, 90.0));
        assert_eq!((view.facing_axis(), view.point_at(dvec2(7.0, 9.0), DVec3::ZERO).x), (Some(0), 0.0));
    }

    #[test]
    fn resizing_a_moved_view_keeps_its_scale() {
        let mut view = Navigation::default();
        let before = view.pixel_size(DVec3::ZERO);
        view.resize(uvec2(300, 150));
        assert!((view.pixel_size(DVec3::ZERO) / before - 1.0).abs() < 1e-12);
        assert_eq!(view.round_length(100.0), 20.0);
    }
}
