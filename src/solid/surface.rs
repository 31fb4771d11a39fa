//! The surfaces that faces lie on.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::spline::Bounds;
use crate::surface::BSplineSurface;

/// A whole surface. Each `frame` is orthonormal and right-handed, and its z is the plane's normal or the axis. The
/// normals of the round ones point away from the axis, the centre or the middle of the tube.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FaceSurface {
    Plane {
        frame: DAffine3,
    },
    /// At height z its radius is `radius + slope * z`, so a cylinder has no slope.
    Cone {
        frame: DAffine3,
        radius: f64,
        slope: f64,
    },
    /// A sphere has no `major` radius. If that is below `minor`, this is the outer, apple-shaped sheet, and if it is
    /// negative, the inner, lemon-shaped one.
    Torus {
        frame: DAffine3,
        major: f64,
        minor: f64,
    },
    /// A B-spline surface, moved by `offset` along its normals.
    Spline {
        spline: Arc<BSplineSurface>,
        offset: f64,
    },
    /// A face that comes as triangles, and needs no loops.
    Facets(Arc<Facets>),
}

/// Triangles whose corners are all among the `points`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facets {
    pub points: Vec<DVec3>,
    /// One for each point, or none.
    pub normals: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl FaceSurface {
    pub fn kind(&self) -> &'static str {
        match *self {
            Self::Plane { .. } => "plane",
            Self::Cone { slope: 0.0, .. } => "cylinder",
            Self::Cone { .. } => "cone",
            Self::Torus { major: 0.0, .. } => "sphere",
            Self::Torus { .. } => "torus",
            Self::Spline { offset: 0.0, .. } => "bspline",
            Self::Spline { .. } => "offset",
            Self::Facets(_) => "triangles",
        }
    }

    /// A box around the whole of it, unless it is endless.
    pub fn hull(&self) -> Option<Bounds> {
        match self {
            Self::Plane { .. } | Self::Cone { .. } => None,
            Self::Torus { frame, major, minor } => {
                Bounds::of([-1.0, 1.0].map(|side| frame.translation + side * (major.abs() + minor)))
            }
            Self::Spline { spline, .. } => Bounds::of(spline.points().iter().copied()),
            Self::Facets(facets) => Bounds::of(facets.points.iter().copied()),
        }
    }

    /// Why it is no surface, if it is not.
    pub fn check(&self) -> Result<(), &'static str> {
        let is_length = |value: f64| value.abs() <= crate::limits::MAX_MAGNITUDE;
        let is_sound = match *self {
            Self::Plane { frame } => is_length(frame.translation.length()),
            Self::Cone { frame, radius, slope } => {
                [frame.translation.length(), radius, slope].into_iter().all(is_length) && (radius > 0.0 || slope != 0.0)
            }
            Self::Torus { frame, major, minor } => {
                [frame.translation.length(), major, minor].into_iter().all(is_length) && minor > (-major).max(0.0)
            }
            Self::Spline { offset, .. } => is_length(offset),
            Self::Facets(ref facets) => facets.points.iter().all(|point| is_length(point.length())),
        };
        if is_sound { Ok(()) } else { Err("its surface has no radius, or a size past the limit on magnitudes") }
    }
}

impl From<BSplineSurface> for FaceSurface {
    fn from(spline: BSplineSurface) -> Self {
        Self::Spline { spline: Arc::new(spline), offset: 0.0 }
    }
}
