//! Surfaces that files define by an operation: revolving, extruding, offsetting and moving.
//!
//! Each comes back as the simplest [`FaceSurface`] with the same points, and with whether its normals are the
//! opposite of those that the operation defines.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::arc::CircularArc;
use super::surface::{FaceSurface, Facets};
use crate::spline::BSpline;
use crate::surface::{BSplineSurface, SurfaceError};

/// Directions and places agree if they are within this share.
const ROUNDING: f64 = 1e-9;

/// A transform keeps shapes if it is within this share of doing so. Files give matrices to as few as six digits.
const SIMILAR: f64 = 1e-4;

impl FaceSurface {
    /// The frame at `origin` whose z is the unit vector `axis`.
    pub fn frame(origin: DVec3, axis: DVec3) -> DAffine3 {
        let x = axis.any_orthonormal_vector();
        DAffine3::from_cols(x, axis.cross(x), axis, origin)
    }

    /// What `profile` sweeps as it turns about the unit vector `axis`, with the turn as the first parameter.
    pub fn revolved(profile: &BSpline, origin: DVec3, axis: DVec3, sweep: f64) -> Result<(Self, bool), SurfaceError> {
        let radial = |point: DVec3| (point - origin).reject_from_normalized(axis);
        if let &[start, end] = profile.points() {
            let outward = if radial(start).length() > radial(end).length() { radial(start) } else { radial(end) };
            let (outward, step) = (outward.normalize_or_zero(), end - start);
            let (run, rise) = (step.dot(outward), step.dot(axis));
            if step.dot(axis.cross(outward)).abs() < ROUNDING * step.length() && outward != DVec3::ZERO {
                let frame = Self::frame(start - radial(start), axis);
                if rise.abs() <= ROUNDING * run.abs() {
                    return Ok((Self::Plane { frame }, run > 0.0));
                }
                let slope = if run.abs() <= ROUNDING * rise.abs() { 0.0 } else { run / rise };
                return Ok((Self::Cone { frame, radius: radial(start).dot(outward), slope }, rise < 0.0));
            }
        } else if let Some(arc) = CircularArc::of(profile) {
            let (major, minor) = (radial(arc.center).length(), arc.radius);
            let in_plane = arc.normal.dot(axis).abs() + arc.normal.dot(radial(arc.center)).abs() / (major + minor);
            // An open arc that reaches the axis stays a spline, whose own sides leave no doubt where the face is.
            if in_plane < ROUNDING && (major > minor || profile.is_closed()) {
                let outward = radial(arc.center).try_normalize().unwrap_or(axis.cross(arc.normal));
                let major = if major < ROUNDING * minor { 0.0 } else { major };
                let frame = Self::frame(arc.center - radial(arc.center), axis);
                return Ok((Self::Torus { frame, major, minor }, arc.normal.dot(outward.cross(axis)) < 0.0));
            }
        }
        Ok((BSplineSurface::revolve(profile, origin, axis, sweep.min(TAU))?.into(), false))
    }

    /// What `profile` sweeps as it moves from one offset to another, with the profile as the first parameter.
    pub fn extruded(profile: &BSpline, offsets: [DVec3; 2]) -> Result<(Self, bool), SurfaceError> {
        let along = (offsets[1] - offsets[0]).normalize_or_zero();
        if let &[start, end] = profile.points()
            && let Some(normal) = (end - start).cross(along).try_normalize()
        {
            return Ok((Self::Plane { frame: Self::frame(start + offsets[0], normal) }, false));
        }
        if let Some(arc) = CircularArc::of(profile).filter(|arc| arc.normal.cross(along).length() < ROUNDING) {
            let cylinder = Self::Cone { frame: Self::frame(arc.center, along), radius: arc.radius, slope: 0.0 };
            return Ok((cylinder, arc.normal.dot(along) < 0.0));
        }
        let points = profile.points().iter().flat_map(|&point| offsets.map(|offset| point + offset)).collect();
        let knots = [profile.knots().values().to_vec(), vec![0.0, 0.0, 1.0, 1.0]];
        let mut spline = BSplineSurface::new([profile.degree(), 1], [profile.points().len(), 2], points, knots)?;
        if profile.is_rational() {
            spline = spline.with_weights(profile.controls().flat_map(|control| [control.weight; 2]).collect())?;
        }
        Ok((spline.into(), false))
    }

    /// The surface that lies `distance` along this one's normals.
    pub fn offset(self, distance: f64) -> Self {
        match self {
            Self::Plane { frame } => Self::Plane { frame: frame * DAffine3::from_translation(DVec3::Z * distance) },
            Self::Cone { frame, radius, slope } => {
                Self::Cone { frame, radius: radius + distance * slope.hypot(1.0), slope }
            }
            Self::Torus { frame, major, minor } => Self::Torus { frame, major, minor: (minor + distance).abs() },
            Self::Spline { spline, offset } => Self::Spline { spline, offset: offset + distance },
            Self::Facets(_) => self,
        }
    }

    /// The surface under `map`. The operation's normals are those of the mapped parameters, which a mirror turns over.
    pub fn transformed(&self, map: &DAffine3) -> Result<(Self, bool), String> {
        if *map == DAffine3::IDENTITY {
            return Ok((self.clone(), false));
        }
        let determinant = map.matrix3.determinant();
        let (scale, mirrors) = (determinant.abs().cbrt(), determinant < 0.0);
        let is_similar =
            (map.matrix3.transpose() * map.matrix3 / (scale * scale)).abs_diff_eq(DMat3::IDENTITY, SIMILAR);
        let distorted = || format!("its transform distorts its {}", self.kind());
        let moved = |frame: &DAffine3| {
            let placed = *map * *frame;
            let normal = placed.x_axis.cross(placed.y_axis).try_normalize().ok_or_else(distorted)?;
            let x = placed.x_axis.normalize();
            Ok::<_, String>(DAffine3::from_cols(x, normal.cross(x), normal, placed.translation))
        };
        // A mirrored frame is made right-handed again by turning its axis round.
        let sign = if mirrors { -1.0 } else { 1.0 };
        Ok(match self {
            Self::Plane { frame } => (Self::Plane { frame: moved(frame)? }, false),
            Self::Spline { spline, offset } if is_similar || *offset == 0.0 => {
                let spline = Arc::new(spline.transformed(map).map_err(|error| error.to_string())?);
                (Self::Spline { spline, offset: offset * scale * sign }, false)
            }
            Self::Cone { frame, radius, slope } if is_similar => {
                (Self::Cone { frame: moved(frame)?, radius: radius * scale, slope: slope * sign }, mirrors)
            }
            Self::Torus { frame, major, minor } if is_similar => {
                (Self::Torus { frame: moved(frame)?, major: major * scale, minor: minor * scale }, mirrors)
            }
            Self::Facets(facets) if is_similar => {
                let points = facets.points.iter().map(|&point| map.transform_point3(point)).collect();
                let normals = facets.normals.iter().map(|&normal| map.matrix3 * normal * (sign / scale)).collect();
                (Self::Facets(Arc::new(Facets { points, normals, triangles: facets.triangles.clone() })), false)
            }
            _ => return Err(distorted()),
        })
    }
}
