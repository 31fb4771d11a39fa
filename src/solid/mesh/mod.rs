//! Trimmed faces to triangles, within a tolerance and without cracks.
//!
//! ```text
//!  edges ----> outline ---------> cut ---------> triangulate --------> refine ---------> assemble
//!  flattened   each loop in the   opened along   constrained Delaunay  split until the   wound alike,
//!  once        surface's (u, v)   a seam         with seeds inside     bound holds       facing outward
//!    ^                                               |
//!    '------- lines that cross, or stray from the surface, are halved for both their faces
//! ```
//!
//! A face never adds a point to an edge on its own, which is what makes the mesh watertight. Each `chart` bounds the
//! distance from a triangle to its surface. The other direction follows from that: the triangles map onto the surface
//! continuously and their border follows the face's edges, so they leave no part of the face uncovered.

mod assemble;
mod budget;
mod chart;
mod crowded;
mod curvature;
mod cut;
mod edges;
mod face;
mod outline;
mod refine;
pub(super) mod section;
mod seeds;
mod tolerance;
mod triangulate;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use self::budget::TriangleBudget;
use self::chart::{Chart, Patches};
use self::edges::Polylines;
use self::face::{Draft, FaceMesh};
use self::tolerance::{Focus, Tolerance};
use super::part::{Brep, Part};
use super::surface::FaceSurface;
use crate::mesh::MeshError;
use crate::scene::Mesh;

/// How often faces may ask for lines of their edges to be halved. What still crosses then does so in the file too.
const MOST_ROUNDS: usize = 10;

/// The finest tolerance, as a share of the largest coordinate.
const FINEST_SHARE: f64 = 1e-12;

/// Where there is a focus, an offset surface is fitted for this share of the base tolerance.
const FOCUSED_OFFSET_SHARE: f64 = 1e-3;

/// The triangles of one part, in its own space and units.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PartMesh {
    /// The triangles. Its `surfaces` are the part's faces.
    pub mesh: Mesh,
    /// The area of the triangles.
    pub area: f64,
    /// The volume that its closed shells enclose.
    pub volume: f64,
    /// The farthest that the file's own edges and vertices were found from their faces. Up to half the tolerance, it
    /// is made up for. Past that, the mesh beside those edges may be off by this and half the tolerance.
    pub gap: f64,
    /// The faces that have no triangles, or whose triangles are not known to hold the tolerance.
    pub faults: Vec<FaceFault>,
}

/// A face that could not be meshed as promised.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FaceFault {
    /// Its index in the part.
    pub face: usize,
    /// The number of the entity that it was read from.
    pub entity: Option<u64>,
    /// What is wrong, and what became of the face.
    pub cause: String,
}

impl fmt::Display for FaceFault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entity {
            Some(entity) => write!(formatter, "the face at entity {entity} {}", self.cause),
            None => write!(formatter, "face {} {}", self.face, self.cause),
        }
    }
}

/// Why a face has no triangles.
#[derive(Clone, Copy, Debug)]
enum Failure {
    Face(&'static str),
    TooManyTriangles,
}

impl Part {
    /// Triangles that follow the faces to within `tolerance`, made on every core.
    ///
    /// The tolerance is a promise in both directions, but for what [`PartMesh::gap`] and [`PartMesh::faults`] report.
    /// Faces share the points of their common edges, so a closed solid is watertight, and it faces outward.
    pub fn mesh(&self, tolerance: f64) -> Result<PartMesh, MeshError> {
        self.mesh_in_focus(tolerance, None)
    }

    /// The same, and finer wherever `focus` asks for that.
    pub(crate) fn mesh_in_focus(&self, tolerance: f64, focus: Option<Focus<'_>>) -> Result<PartMesh, MeshError> {
        self.mesh_within(tolerance, focus, &TriangleBudget::default())
    }

    pub(super) fn mesh_within(
        &self,
        tolerance: f64,
        focus: Option<Focus<'_>>,
        budget: &TriangleBudget,
    ) -> Result<PartMesh, MeshError> {
        let brep = &*self.brep;
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(MeshError::Tolerance(tolerance));
        }
        let magnitude = brep.vertices.iter().map(|vertex| vertex.length()).fold(brep.rough_size(), f64::max);
        if tolerance < FINEST_SHARE * magnitude {
            return Err(MeshError::PartTooFine { finest: 1.05 * FINEST_SHARE * magnitude });
        }
        let tolerance = Tolerance { base: tolerance, focus };
        let charts = charts(brep, tolerance);
        let mut polylines = Polylines::new(brep, &charts, tolerance, budget)?;

        let mut drafts: Vec<Option<Result<Draft, Failure>>> = brep.faces.iter().map(|_| None).collect();
        for round in 0..=MOST_ROUNDS {
            // Faces with seeds go first. It is they that pass the limit, and they know so before any long work.
            for has_seeds in [true, false] {
                drafts.par_iter_mut().zip(&brep.faces).zip(&charts).for_each(|((draft, face), chart)| {
                    let is_due = has_seeds == chart.as_ref().is_ok_and(|chart| chart.shares().seeds.is_some());
                    if is_due && draft.is_none() && !matches!(face.surface, FaceSurface::Facets(_)) {
                        let chart = chart.as_ref().map_err(|&failure| failure);
                        *draft = Some(chart.and_then(|chart| Draft::new(face, chart, &polylines, tolerance, budget)));
                    }
                });
                if drafts.iter().any(|draft| matches!(draft, Some(Err(Failure::TooManyTriangles)))) {
                    return Err(MeshError::TooManyTriangles);
                }
            }
            let requests = drafts.iter().flatten().flatten().flat_map(|draft| draft.requests.iter().copied());
            let changed = if round < MOST_ROUNDS { polylines.halve(brep, requests.collect()) } else { Vec::new() };
            if !changed.contains(&true) {
                break;
            }
            for (draft, face) in drafts.iter_mut().zip(&brep.faces) {
                if face.loops.iter().flatten().any(|coedge| changed[coedge.edge])
                    && let Some(Ok(stale)) = draft.take()
                {
                    budget.release_points(stale.seeds);
                }
            }
        }

        let mut faces: Vec<_> = (drafts.into_par_iter().zip(&brep.faces).zip(&charts))
            .map(|((draft, face), chart)| match (draft.transpose()?, chart) {
                (Some(draft), Ok(chart)) => draft.finish(face, chart, &polylines, budget),
                _ => Ok(FaceMesh::default()),
            })
            .collect();
        if faces.iter().any(|face| matches!(face, Err(Failure::TooManyTriangles))) {
            return Err(MeshError::TooManyTriangles);
        }
        crowded::part_sides(&mut Vec::from_iter(faces.iter_mut().flatten()), &polylines);
        Ok(assemble::assemble(brep, &polylines, faces))
    }
}

/// Each face's chart. A spline surface is prepared once, however many faces lie on it.
fn charts(brep: &Brep, tolerance: Tolerance<'_>) -> Vec<Result<Chart, Failure>> {
    let key = |spline: &Arc<_>, offset: f64| (Arc::as_ptr(spline) as usize, offset.to_bits());
    let splines: HashMap<_, _> = (brep.faces.iter())
        .filter_map(|face| match &face.surface {
            FaceSurface::Spline { spline, offset } => Some((key(spline, *offset), (spline, *offset))),
            _ => None,
        })
        .collect();
    let prepared: HashMap<_, _> = (splines.into_par_iter())
        .map(|(key, (spline, offset))| {
            let patches = |share: f64| Patches::new(spline, offset, share * tolerance.base);
            let prepared = if tolerance.focus.is_some() {
                patches(FOCUSED_OFFSET_SHARE).or_else(|_| patches(1.0))
            } else {
                patches(1.0)
            };
            (key, prepared.map(Arc::new))
        })
        .collect();
    let chart = |face: &super::Face| match &face.surface {
        FaceSurface::Spline { spline, offset } => prepared[&key(spline, *offset)].clone().map(Chart::Spline),
        surface => Chart::analytic(surface, face.loops.iter().flatten().map(|coedge| &brep.edges[coedge.edge].curve)),
    };
    brep.faces.iter().map(chart).collect()
}
