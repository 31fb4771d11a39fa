//! Surfaces as maps from a plane of parameters (u, v), with all that meshing asks of them.
//!
//! Anticlockwise in the plane is anticlockwise about the surface's normal. On a closed surface the plane repeats.

mod bend;
mod offset;
mod offset_bound;
mod patches;
mod polynomial;
mod project;
mod revolved;
mod sampled;

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

pub(super) use self::patches::Patches;
use self::revolved::Revolved;
use super::Failure;
use crate::solid::surface::FaceSurface;
use crate::spline::BSpline;

pub(super) enum Chart {
    Plane(DAffine3),
    Revolved(Revolved),
    Spline(Arc<Patches>),
}

/// A side of the plane of parameters that is a single point of the surface, like a cone's tip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pole {
    /// The parameter that is constant along the side: 0 for u, and 1 for v.
    pub axis: usize,
    pub value: f64,
    /// Whether that is the parameter's greatest value.
    pub is_upper: bool,
    pub point: DVec3,
}

/// A corner of a triangle on the surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub at: DVec2,
    /// The surface's own point there.
    pub point: DVec3,
    /// At a pole, the parameter whose value makes no difference.
    pub free_axis: Option<usize>,
}

/// How much of the tolerance is spent where. A triangle on a surface that bends both ways is farther from it than any
/// of its sides, so the sides must leave room.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    /// The share to which the face's edges are flattened.
    pub edge: f64,
    /// The share past which a line of the border is halved.
    pub border: f64,
    /// The share that the grid of seeds aims at, if there is one.
    pub seeds: Option<f64>,
}

impl Chart {
    /// The chart of any surface but a spline. The face's `edges` tell which sheet of a cone or torus is meant.
    pub fn analytic<'a>(surface: &FaceSurface, edges: impl Iterator<Item = &'a BSpline>) -> Result<Self, Failure> {
        let samples = edges.filter_map(|curve| curve.eval(curve.domain()[0].midpoint(curve.domain()[1])).ok());
        match *surface {
            FaceSurface::Plane { frame } => Ok(Self::Plane(frame)),
            FaceSurface::Cone { frame, radius, slope } => {
                Ok(Self::Revolved(Revolved::cone(frame, radius, slope, samples)))
            }
            FaceSurface::Torus { frame, major, minor } => {
                Ok(Self::Revolved(Revolved::torus(frame, major, minor, samples)))
            }
            _ => Err(Failure::Face("its surface has no parameters")),
        }
    }

    pub fn shares(&self) -> Shares {
        match self {
            Self::Plane(_) => Shares { edge: 0.999, border: 1.0, seeds: None },
            Self::Revolved(surface) => surface.shares(),
            Self::Spline(patches) if patches.is_ruled() => Shares { edge: 0.75, border: 0.9, seeds: Some(0.8) },
            Self::Spline(_) => Shares { edge: 0.6, border: 0.85, seeds: Some(0.85) },
        }
    }

    /// How far the chart itself may be from the surface that it stands for.
    pub fn error(&self) -> f64 {
        if let Self::Spline(patches) = self { patches.error } else { 0.0 }
    }

    /// After how much of each parameter the surface repeats.
    pub fn periods(&self) -> [Option<f64>; 2] {
        match self {
            Self::Plane(_) => [None; 2],
            Self::Revolved(surface) => surface.periods(),
            Self::Spline(patches) => patches.periods,
        }
    }

    pub fn poles(&self) -> &[Pole] {
        match self {
            Self::Plane(_) => &[],
            Self::Revolved(surface) => &surface.poles,
            Self::Spline(patches) => &patches.poles,
        }
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        match self {
            Self::Plane(frame) => frame.transform_point3(at.extend(0.0)),
            Self::Revolved(surface) => surface.point(at),
            Self::Spline(patches) => patches.point(at),
        }
    }

    /// The unit normal, or zero where there is none.
    pub fn normal(&self, at: DVec2) -> DVec3 {
        match self {
            Self::Plane(frame) => frame.z_axis,
            Self::Revolved(surface) => surface.normal(at),
            Self::Spline(patches) => patches.normal(at),
        }
    }

    /// The principal curvatures as seen from the side that `normal` points to, and what both are to be divided by.
    pub fn principal_curvatures(&self, at: DVec2, normal: DVec3) -> ([f64; 2], f64) {
        match self {
            Self::Plane(_) => ([0.0; 2], 1.0),
            Self::Revolved(surface) => surface.principal_curvatures(at, normal),
            Self::Spline(patches) => (patches.principal_curvatures(at, normal), 1.0),
        }
    }

    /// An estimate that guides where points go, and promises nothing: a chord over (du, dv) is about
    /// (x du² + y dv²) / 8 from the surface. Straight directions count as bent by the curvature `floor`.
    pub fn metric(&self, at: DVec2, floor: f64) -> DVec2 {
        match self {
            Self::Plane(_) => DVec2::splat(floor),
            Self::Revolved(surface) => surface.metric(at, floor),
            Self::Spline(patches) => patches.metric(at, floor),
        }
    }

    /// How many samples along each parameter it takes to see the metric's changes between two corners.
    pub fn resolution(&self, low: DVec2, high: DVec2) -> [usize; 2] {
        if let Self::Spline(patches) = self { patches.resolution(low, high) } else { [1, 32] }
    }

    /// The parameters of the surface's point nearest to `target`. The search starts at `near`, and looks no further if
    /// it gets within `enough`.
    pub fn project(&self, target: DVec3, near: Option<DVec2>, enough: f64) -> DVec2 {
        match self {
            Self::Plane(frame) => (frame.matrix3.transpose() * (target - frame.translation)).truncate(),
            Self::Revolved(surface) => surface.project(target),
            Self::Spline(patches) => patches.project(target, near, enough),
        }
    }

    /// Whether every point of a line or a triangle is sure to be within `allowance` of the surface.
    pub fn holds(&self, corners: &[Corner], allowance: f64) -> bool {
        match self {
            Self::Plane(_) => true,
            Self::Revolved(surface) => surface.holds([corners[0], corners[1], corners[corners.len() - 1]], allowance),
            Self::Spline(patches) => patches.holds(corners, allowance),
        }
    }
}

/// The parameters at some `weights` of the corners. A pole has no say in its free parameter.
pub(super) fn blend(corners: &[Corner], weights: [f64; 3]) -> DVec2 {
    DVec2::from([0, 1].map(|axis| {
        let mean = |weight_of: &dyn Fn(&Corner, f64) -> f64| {
            let terms =
                corners.iter().zip(weights).map(|(corner, weight)| (corner.at[axis], weight_of(corner, weight)));
            let (sum, total) = terms.fold((0.0, 0.0), |(sum, total), (at, weight)| (sum + at * weight, total + weight));
            (total > 0.0).then(|| sum / total)
        };
        let counts = |corner: &Corner| f64::from(corner.free_axis != Some(axis));
        (mean(&|corner, weight| weight * counts(corner)).or_else(|| mean(&|corner, _| counts(corner))))
            .unwrap_or(corners[0].at[axis])
    }))
}
