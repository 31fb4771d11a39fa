//! Holds the parts that are meshed together to one limit, and finds that it is passed before the memory is taken.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Failure;
use crate::limits::MAX_TRIANGLES;
use crate::mesh::MeshError;

/// Two lower bounds on the triangles so far, shared between all faces.
pub(in crate::solid) struct TriangleBudget {
    most: usize,
    along_edges: AtomicUsize,
    within_faces: AtomicUsize,
}

impl Default for TriangleBudget {
    fn default() -> Self {
        Self { most: MAX_TRIANGLES, along_edges: 0.into(), within_faces: 0.into() }
    }
}

impl TriangleBudget {
    /// Counts an edge's lines, each of which is a side of a triangle in every face that uses the edge.
    pub(super) fn claim_lines(&self, lines: usize, uses: usize) -> Result<(), MeshError> {
        self.claim(&self.along_edges, lines.saturating_mul(uses)).then_some(()).ok_or(MeshError::TooManyTriangles)
    }

    /// Counts the two triangles that each new point within a face brings.
    pub(super) fn claim_points(&self, points: usize) -> Result<(), Failure> {
        self.claim(&self.within_faces, points.saturating_mul(2)).then_some(()).ok_or(Failure::TooManyTriangles)
    }

    pub(super) fn release_points(&self, points: usize) {
        self.within_faces.fetch_sub(2 * points, Ordering::Relaxed);
    }

    fn claim(&self, total: &AtomicUsize, triangles: usize) -> bool {
        let triangles = triangles.min(self.most + 1);
        total.fetch_add(triangles, Ordering::Relaxed).saturating_add(triangles) <= self.most
    }
}

#[cfg(all(test, feature = "formats"))]
mod tests {
    use super::*;

    #[test]
    fn parts_that_each_fit_the_limit_can_pass_it_together() {
        let file = include_bytes!("../../../tests/cad/fixtures/flange.step");
        let one = crate::formats::read(file, "step", &Default::default()).unwrap().scene.assembly;
        let most = 2 * one.mesh(0.5).unwrap()[0].mesh.triangles.len();
        let mut many = one.clone();
        (0..8).for_each(|_| many.append(one.clone()));
        let results =
            [one, many].map(|each| each.mesh_within(0.5, &TriangleBudget { most, ..Default::default() }).err());
        assert_eq!(results, [None, Some(MeshError::TooManyTriangles)]);
    }

    #[test]
    fn a_tolerance_that_asks_for_a_billion_triangles_is_refused() {
        let file = include_bytes!("../../../tests/cad/fixtures/flange.step");
        let assembly = crate::formats::read(file, "step", &Default::default()).unwrap().scene.assembly;
        assert_eq!(assembly.mesh(1e-7).err(), Some(MeshError::TooManyTriangles));
    }
}
