//! Cylinders, cones, spheres and tori, with closed forms for a triangle's distance from them.
//!
//! u is the angle about the axis, and v runs along the profile. Take a triangle's point with barycentric coordinates λ.
//! Its height is the mean of the corners' heights, but its distance ρ from the axis falls short of the mean r̄ of their
//! radii, and exactly
//!
//! ```text
//! r̄² - ρ² = Σ λi λj qij,   qij = 4 ri rj sin²((ui - uj) / 2),   summed over the three sides.
//! ```
//!
//! If the corners span the angle Δ then ρ ≥ r̄ cos(Δ/2), so the shortfall s = r̄ - ρ is at most that sum divided by
//! r̄ (1 + cos(Δ/2)). Each test below is then the sign of a quadratic in λ, whose greatest value has a closed form.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use super::{Corner, Pole, Shares};

/// The sides of a triangle, by their corners.
const SIDES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];

/// Where a torus is a saddle the bending one way offsets that the other way, but in the metric they add. They count
/// this much there.
const SADDLE_SHARE: f64 = 0.7;

pub(in crate::solid::mesh) struct Revolved {
    frame: DAffine3,
    profile: Profile,
    pub poles: Vec<Pole>,
}

/// A curve in the half plane of radius and height.
#[derive(Clone, Copy)]
enum Profile {
    /// `direction` has unit length and rises.
    Line {
        radius: f64,
        direction: DVec2,
    },
    Circle {
        major: f64,
        minor: f64,
    },
}

impl Revolved {
    /// The half of a double cone that most of the `samples` lie on.
    pub fn cone(frame: DAffine3, radius: f64, slope: f64, samples: impl Iterator<Item = DVec3>) -> Self {
        let side = if slope == 0.0 {
            1.0
        } else {
            samples.map(|point| radius + slope * (point - frame.translation).dot(frame.z_axis)).sum::<f64>().signum()
        };
        let (radius, direction) = (radius * side, dvec2(slope * side, 1.0).normalize());
        let tip = (slope != 0.0).then(|| (-radius / direction.x, direction.x < 0.0));
        Self::with_poles(frame, Profile::Line { radius, direction }, tip)
    }

    /// A torus that crosses its axis has two sheets, and this is the one nearer to the `samples`.
    pub fn torus(frame: DAffine3, mut major: f64, minor: f64, samples: impl Iterator<Item = DVec3>) -> Self {
        if major != 0.0 && major.abs() < minor {
            let misfit = |major: f64, point: DVec3| {
                let local = frame.matrix3.transpose() * (point - frame.translation);
                ((local.truncate().length() - major).hypot(local.z) - minor).abs()
            };
            if samples.map(|point| misfit(major, point) - misfit(-major, point)).sum::<f64>() > 1e-9 * minor {
                major = -major;
            }
        }
        // One that just touches its axis has its poles in one place.
        let reach = (major <= minor * (1.0 + 1e-9)).then(|| (-major / minor).max(-1.0).acos());
        let poles = reach.into_iter().flat_map(|reach| [(-reach, false), (reach, true)]);
        Self::with_poles(frame, Profile::Circle { major, minor }, poles)
    }

    fn with_poles(frame: DAffine3, profile: Profile, poles: impl IntoIterator<Item = (f64, bool)>) -> Self {
        let mut surface = Self { frame, profile, poles: Vec::new() };
        for (value, is_upper) in poles {
            surface.poles.push(Pole { axis: 1, value, is_upper, point: surface.point(dvec2(0.0, value)) });
        }
        surface
    }

    pub fn shares(&self) -> Shares {
        match self.profile {
            Profile::Line { direction: DVec2 { x: 0.0, .. }, .. } => Shares { edge: 0.99, border: 1.0, seeds: None },
            Profile::Line { .. } => Shares { edge: 0.9, border: 0.97, seeds: None },
            Profile::Circle { .. } => Shares { edge: 0.55, border: 0.85, seeds: Some(0.92) },
        }
    }

    pub fn periods(&self) -> [Option<f64>; 2] {
        [Some(TAU), (matches!(self.profile, Profile::Circle { .. }) && self.poles.is_empty()).then_some(TAU)]
    }

    /// The radius and height at `v`, and the profile's unit normal.
    fn meridian(&self, v: f64) -> [DVec2; 2] {
        match self.profile {
            Profile::Line { radius, direction } => [dvec2(radius, 0.0) + v * direction, -direction.perp()],
            Profile::Circle { major, minor } => {
                let normal = DVec2::from_angle(v);
                [dvec2(major, 0.0) + minor * normal, normal]
            }
        }
    }

    fn turned(&self, in_meridian: DVec2, u: f64) -> DVec3 {
        let (sine, cosine) = u.sin_cos();
        self.frame.matrix3 * dvec3(in_meridian.x * cosine, in_meridian.x * sine, in_meridian.y)
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        self.frame.translation + self.turned(self.meridian(at.y)[0], at.x)
    }

    pub fn normal(&self, at: DVec2) -> DVec3 {
        self.turned(self.meridian(at.y)[1], at.x)
    }

    /// Along the profile it bends as that does. Around the axis it bends as a circle, by the share of its normal that
    /// points away from the axis (Meusnier's theorem).
    pub fn principal_curvatures(&self, at: DVec2, seen_from: DVec3) -> ([f64; 2], f64) {
        let ([DVec2 { x: radius, .. }, normal], side) = (self.meridian(at.y), self.normal(at).dot(seen_from).signum());
        match self.profile {
            Profile::Line { direction: DVec2 { x: 0.0, .. }, .. } => ([side / radius, 0.0], 1.0),
            // The tip has no u, so the side is told along the axis.
            Profile::Line { .. } => {
                ([normal.x * (normal.y * self.frame.z_axis.dot(seen_from)).signum(), 0.0], radius.max(0.0))
            }
            Profile::Circle { major: 0.0, minor } => ([side / minor; 2], 1.0),
            Profile::Circle { minor, .. } => ([side * normal.x / radius.max(1e-3 * minor), side / minor], 1.0),
        }
    }

    pub fn metric(&self, at: DVec2, floor: f64) -> DVec2 {
        let [DVec2 { x: radius, .. }, normal] = self.meridian(at.y);
        let around = (radius * normal.x).abs() + floor * radius * radius;
        match self.profile {
            Profile::Line { .. } => dvec2(around, floor),
            Profile::Circle { minor, .. } => {
                // Along the top of the tube a parallel's chord leaves the surface only at second order, but the rows
                // beside it bend, and its triangles reach them.
                let metric = dvec2(around.max(0.2 * radius.abs()), minor + floor * minor * minor);
                if normal.x < 0.0 { metric * SADDLE_SHARE } else { metric }
            }
        }
    }

    pub fn project(&self, target: DVec3) -> DVec2 {
        let local = self.frame.matrix3.transpose() * (target - self.frame.translation);
        let in_meridian = dvec2(local.truncate().length(), local.z);
        let mut v = match self.profile {
            Profile::Line { radius, direction } => (in_meridian - dvec2(radius, 0.0)).dot(direction),
            Profile::Circle { major, .. } => (in_meridian - dvec2(major, 0.0)).to_angle(),
        };
        for pole in &self.poles {
            v = if pole.is_upper { v.min(pole.value) } else { v.max(pole.value) };
        }
        dvec2(local.y.atan2(local.x), v)
    }

    pub fn holds(&self, corners: [Corner; 3], allowance: f64) -> bool {
        let chords = SIDES.map(|[i, j]| corners[i].point.distance_squared(corners[j].point));
        if let Profile::Circle { major: 0.0, minor } = self.profile {
            // The squared distance from a sphere's centre is r² - Σ λi λj |Pi - Pj|².
            return greatest([0.0; 3], chords) <= deepest(minor, allowance);
        }
        let angles = corners.iter().filter(|corner| corner.free_axis.is_none()).map(|corner| corner.at.x);
        let spread = (angles.clone().fold(f64::MIN, f64::max) - angles.fold(f64::MAX, f64::min)).max(0.0);
        let cosine = (spread.min(PI) / 2.0).cos();
        let places = corners.map(|corner| self.meridian(corner.at.y)[0]);
        let radii = places.map(|place| place.x.max(0.0));
        // A chord's square is that of its part in the profile's plane, plus q.
        let across = SIDES.map(|[i, j]| places[i].distance_squared(places[j]));
        let q =
            SIDES.map(|[i, j]| 4.0 * radii[i] * radii[j] * ((corners[i].at.x - corners[j].at.x) / 2.0).sin().powi(2));
        match self.profile {
            // The distance from a cone is s times the cosine of its half angle.
            Profile::Line { direction, .. } => {
                greatest(radii.map(|radius| -allowance / direction.y * (1.0 + cosine) * radius), q)
                    <= 1e-9 * allowance * allowance
            }
            // From the middle of the tube, whose radius is a, the squared distance is a² - Σ λi λj across - 2 s m + s²,
            // where m is r̄ less the major radius.
            Profile::Circle { major, minor } => {
                let (least, most) = (radii.into_iter().fold(f64::MAX, f64::min), radii.into_iter().fold(0.0, f64::max));
                let longest = most * (1.0 - cosine);
                // s is between these multiples of Σ λi λj q. Beside the axis only `longest` is of use.
                let (low, high) = (0.5 / most, 1.0 / (least * (1.0 + cosine)));
                let is_within = |sign: f64, factor: f64, limit: f64| {
                    let sides = |of_q: f64| [0, 1, 2].map(|side| sign * across[side] + of_q * q[side]);
                    greatest([0.0; 3], sides(0.0)) + factor.max(0.0) * longest <= limit
                        || least > 0.0
                            && greatest([0.0; 3], sides(factor * if factor > 0.0 { high } else { low })) <= limit
                };
                is_within(1.0, 2.0 * (most - major), deepest(minor, allowance))
                    && is_within(-1.0, longest - 2.0 * (least - major), allowance * (2.0 * minor + allowance))
            }
        }
    }
}

/// How far the squared distance from a centre may fall below `radius`², for a point within `allowance` of that radius.
fn deepest(radius: f64, allowance: f64) -> f64 {
    if allowance < radius { allowance * (2.0 * radius - allowance) } else { f64::INFINITY }
}

/// The greatest value over a triangle of Σ λi `corners[i]` + Σ λi λj `sides[ij]`: at a corner, at the top of a side's
/// parabola, or where the gradient vanishes.
fn greatest(corners: [f64; 3], sides: [f64; 3]) -> f64 {
    let mut most = corners.into_iter().fold(f64::MIN, f64::max);
    for ([i, j], bulge) in SIDES.into_iter().zip(sides) {
        let rise = corners[j] - corners[i];
        if bulge > rise.abs() {
            most = most.max(corners[i] + (rise + bulge).powi(2) / (4.0 * bulge));
        }
    }
    // In x = λ1 and y = λ2 it is corners[0] + g·(x, y) - a x² - b x y - c y².
    let (a, b, c) = (sides[0], sides[0] + sides[2] - sides[1], sides[2]);
    let (gradient, determinant) = (dvec2(corners[1] + a, corners[2] + c) - corners[0], 4.0 * a * c - b * b);
    let top = dvec2(2.0 * c * gradient.x - b * gradient.y, 2.0 * a * gradient.y - b * gradient.x) / determinant;
    if a > 0.0 && determinant > 0.0 && top.min_element() > 0.0 && top.element_sum() < 1.0 {
        most = most.max(corners[0] + gradient.dot(top) / 2.0);
    }
    most
}
