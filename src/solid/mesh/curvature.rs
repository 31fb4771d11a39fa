//! The curvature of a part's faces at the corners of a mesh of them.
//!
//! A mesh keeps no parameters, and may have been cut since it was made. So each corner is projected onto its face again,
//! starting from a neighbour. That keeps the cost away from all the meshes that are not coloured by curvature.

use std::collections::HashMap;

use glam::DVec2;
use rayon::prelude::*;

use super::chart::Chart;
use super::charts;
use super::tolerance::Tolerance;
use crate::solid::{Part, PartMesh};
use crate::surface::Curvature;

/// A curvature as a quotient, whose two terms are each blended across a triangle.
///
/// A cone is meshed from rim to rim, and its curvature goes by one over the distance from its axis. With that distance as
/// the divisor, the blend is exact all the way to the tip. On any other surface the divisor is 1.
pub(crate) type Quotient = [f64; 2];

impl Part {
    /// For each normal of `meshed`, which was made within `tolerance`, the curvature there as seen from that normal's side.
    pub(crate) fn curvatures(&self, meshed: &PartMesh, tolerance: f64, kind: Curvature) -> Vec<Quotient> {
        let (mesh, charts) = (&meshed.mesh, charts(&self.brep, Tolerance { base: tolerance, focus: None }));
        let of_face = |(chart, range): (&Result<Chart, _>, &std::ops::Range<usize>)| {
            let (mut known, mut last) = (HashMap::<u32, (DVec2, Quotient)>::new(), None);
            let Ok(chart @ (Chart::Revolved(_) | Chart::Spline(_))) = chart else { return known };
            for (points, normals) in mesh.triangles[range.clone()].iter().zip(&mesh.triangle_normals[range.clone()]) {
                last = normals.iter().find_map(|normal| Some(known.get(normal)?.0)).or(last);
                for (&point, &normal) in points.iter().zip(normals) {
                    known.entry(normal).or_insert_with(|| {
                        let at = chart.project(mesh.positions[point as usize], last, tolerance + meshed.gap);
                        let (curvatures, divisor) = chart.principal_curvatures(at, mesh.normals[normal as usize]);
                        (*last.insert(at), [kind.of(curvatures), divisor])
                    });
                }
            }
            known
        };
        let found: Vec<_> = charts.par_iter().zip(&mesh.surfaces).map(of_face).collect();
        let mut quotients = vec![[0.0, 1.0]; mesh.normals.len()];
        found.into_iter().flatten().for_each(|(normal, (_, quotient))| quotients[normal as usize] = quotient);
        quotients
    }
}
