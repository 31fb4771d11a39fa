//! The line of sight through a pixel, and what it passes.

use loftline::glam::{DAffine3, DMat3, DVec2, DVec3};
use loftline::spline::{BSpline, Bounds};

use super::Navigation;

/// A sphere around something, to rule it out quickly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ball {
    pub center: DVec3,
    pub radius: f64,
}

impl Ball {
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let of_box = |bounds: Bounds| Self { center: bounds.center(), radius: bounds.size().length() / 2.0 };
        Bounds::of(points).map(of_box).unwrap_or_default()
    }
}

/// Points whose hull holds a curve and, if it is an arc, its centre.
pub fn hull_with_center(spline: &BSpline) -> impl Iterator<Item = DVec3> {
    let start = spline.domain()[0];
    let center = || {
        let bend = spline.curvature_vector(start).ok()?;
        Some(spline.eval(start).ok()? + bend / bend.length_squared()).filter(|center| center.is_finite())
    };
    spline.points().iter().copied().chain(spline.is_rational().then(center).flatten())
}

/// A ray that is some pixels thick: a cylinder, or in perspective a cone.
pub struct Sight {
    pub pixel: DVec2,
    pub direction: DVec3,
    origin: DVec3,
    across: [DVec3; 2],
    /// Its radius at the origin, and how that grows with depth.
    radius: f64,
    spread: f64,
}

impl Sight {
    pub fn new(view: &Navigation, pixel: DVec2, reach: f64) -> Self {
        let origin = view.point_at(pixel, view.camera.target);
        let direction =
            if view.is_perspective() { (origin - view.camera.eye()).normalize() } else { -view.toward_eye() };
        let radius = reach * view.pixel_size(origin);
        let spread = if view.is_perspective() { radius / origin.distance(view.camera.eye()) } else { 0.0 };
        Self { pixel, direction, origin, across: direction.any_orthonormal_pair().into(), radius, spread }
    }

    pub fn depth(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    pub fn at(&self, depth: f64) -> DVec3 {
        self.origin + self.direction * depth
    }

    /// A vector as seen along the ray.
    pub fn seen(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.across[0]), vector.dot(self.across[1]))
    }

    fn radius_at(&self, depth: f64) -> f64 {
        self.radius + self.spread * depth
    }

    pub fn passes(&self, Ball { center, radius }: Ball) -> bool {
        let reach = radius + self.radius_at(self.depth(center) + radius);
        self.seen(center - self.origin).length_squared() <= reach * reach
    }

    /// Whether it may come near a box.
    pub fn passes_box(&self, bounds: Bounds) -> bool {
        let (center, half) = (bounds.center(), bounds.size() / 2.0);
        let radius = self.radius_at(self.depth(center) + self.direction.abs().dot(half));
        self.across.iter().all(|axis| axis.dot(center - self.origin).abs() <= axis.abs().dot(half) + radius)
    }

    /// Whether it comes near the box, as it sees it, around `points`.
    pub fn may_touch(&self, points: impl IntoIterator<Item = DVec3>) -> bool {
        let seen = points.into_iter().map(|point| self.seen(point - self.origin).extend(self.depth(point)));
        Bounds::of(seen)
            .is_some_and(|Bounds { min, max }| min.max(-max).truncate().max_element() <= self.radius_at(max.z))
    }

    /// The parameter at which a curve comes nearest to the ray.
    pub fn nearest_on(&self, spline: &BSpline) -> Option<f64> {
        let flatten = DMat3::from_cols(self.across[0], self.across[1], DVec3::ZERO).transpose();
        let seen = spline.transformed(&DAffine3::from_mat3_translation(flatten, -(flatten * self.origin))).ok()?;
        Some(seen.closest_point(DVec3::ZERO).ok()?.parameter)
    }

    /// Where the ray itself goes through a triangle, if that is before the eye.
    pub fn crossing(&self, corners: [DVec3; 3]) -> Option<DVec3> {
        let [a, b, c] = corners.map(|corner| self.seen(corner - self.origin));
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let shares = areas / areas.element_sum();
        let point = corners[0] + (corners[1] - corners[0]) * shares.y + (corners[2] - corners[0]) * shares.z;
        (shares.cmpge(DVec3::ZERO).all() && self.radius_at(self.depth(point)) > 0.0).then_some(point)
    }
}
