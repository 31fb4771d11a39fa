//! Surfaces to triangles, within a tolerance and without cracks.
//!
//! ```text
//! surface -> patches -> topology ----> cells --------> links --------> rates -> segments -> triangles
//!            measured   shared edges   light enough    shared parts    bend     the finer    stitch
//!                                      for a thread    of their sides           neighbour's
//!            '----------------------- in f64 ----------------------'   '-- here, or in shaders/surface --'
//! ```

mod assemble;
mod bend;
mod box_tree;
mod budget;
mod cells;
mod complex;
mod error;
mod flat;
mod measured;
mod orient;
mod shells;
mod side;
mod slots;
mod stitch;
mod sweep;
mod terms;
mod topology;

use std::sync::Arc;

use rayon::prelude::*;

pub use error::MeshError;

pub(crate) use {
    assemble::{CellVertex, assemble, vertices_of},
    budget::Budget,
    cells::{Cell, LocalTolerance, MOST_RATE, ToleranceField, cut},
    complex::{CellComplex, Link},
    measured::{MeasuredPatch, MeasuredSurface, check_patch_points},
    side::Side,
    stitch::Division,
    topology::PatchTopology,
};
#[cfg(all(test, feature = "gpu"))]
pub(crate) use {
    stitch::SIDE_TICKS,
    terms::{BOUND_SHARE, SHORTCUT_SHARE},
};

use crate::scene::Mesh;
use crate::surface::BSplineSurface;

/// The share of the tolerance within which boundaries that a file has rounded apart are still joined.
const JOINING_SHARE: f64 = 1e-3;

/// Triangles that follow `surfaces` to within `tolerance`, in model units, made on the CPU.
///
/// The tolerance is a promise in both directions: no point of a triangle is farther from the surfaces, and no point of
/// a surface is farther from the triangles. Surfaces that share a boundary are welded along it and wound alike, and a
/// closed shell faces outward.
///
/// ```
/// use loftline::{glam::DVec3, mesh::mesh, surface::BSplineSurface};
///
/// let ball = mesh(&[BSplineSurface::sphere(DVec3::ZERO, 10.0)?], 0.05)?;
/// assert_eq!(ball.border_edges, 0);
/// assert!(ball.corners().all(|[a, b, c]| ((a + b + c) / 3.0).length() >= 9.95));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn mesh<S: AsRef<BSplineSurface> + Sync>(surfaces: &[S], tolerance: f64) -> Result<Mesh, MeshError> {
    let topology = join(surfaces, tolerance)?;
    let complex = cells_of(&topology, tolerance)?;
    Ok(assemble(&complex, Division::of(&complex)))
}

/// The surfaces as patches that know their neighbours, which is where both backends start.
pub(crate) fn join<S: AsRef<BSplineSurface> + Sync>(
    surfaces: &[S],
    tolerance: f64,
) -> Result<PatchTopology, MeshError> {
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(MeshError::Tolerance(tolerance));
    }
    check_patch_points(surfaces.iter().map(|surface| surface.as_ref().patch_points()))?;
    let surfaces: Result<_, _> =
        surfaces.par_iter().map(|surface| MeasuredSurface::new(surface.as_ref()).map(Arc::new)).collect();
    Ok(PatchTopology::new(surfaces?, tolerance * JOINING_SHARE))
}

/// The cells whose rates and triangles a backend chooses. [`assemble`] then evaluates their vertices, always in `f64`.
pub(crate) fn cells_of(topology: &PatchTopology, tolerance: f64) -> Result<CellComplex<'_>, MeshError> {
    let (faces, field) = (Vec::from_iter(topology.faces.indices()), cells::UniformTolerance::new(topology, tolerance)?);
    Ok(CellComplex::new(topology, Budget::hold(0, |budget| cut(topology, &faces, &field, budget))?))
}
