//! Telling the cavities among sewn shells from the bodies.
//!
//! Loose faces do not say which side is material. A closed shell that lies inside an odd number of others is taken for
//! a cavity, as a hole is in a polygon by the even-odd rule. Solids that a file declares are left as they are, since
//! one body may well be cast into another.

use std::f64::consts::TAU;

use glam::DVec3;

use super::part::{Brep, Part};
use crate::scene::Mesh;
use crate::spline::Bounds;

/// The shells are compared as meshes whose tolerance is this share of the part's size.
const TOLERANCE_SHARE: f64 = 1e-3;

/// How many points of a shell must lie inside another.
const PROBES: usize = 12;

/// Each shell is held against every other, so in a part with more of them all are bodies.
const MOST_SHELLS: usize = 4000;

/// How many triangles the probes may be held against in all: about a second's work. The shells left are bodies.
const MOST_WORK: usize = 30_000_000;

/// Marks the faces of cavities. `is_loose` tells the shells that the file did not declare.
pub(super) fn mark(brep: &mut Brep, is_loose: impl Fn(&[usize]) -> bool) {
    let mut shells = closed_shells(brep);
    shells.retain(|faces| is_loose(faces) && faces.iter().all(|&face| !brep.faces[face].void));
    if !(2..=MOST_SHELLS).contains(&shells.len()) || !may_nest(brep, &shells) {
        return;
    }
    let tolerance = TOLERANCE_SHARE * brep.rough_size();
    let Ok(mesh) = Part::new(None, brep.clone()).mesh(tolerance).map(|meshed| meshed.mesh) else { return };
    let meshes: Vec<_> = shells.iter().map(|faces| triangles_of(&mesh, faces)).collect();
    let boxes: Vec<_> = meshes.iter().map(|own| Bounds::of(own.iter().flatten().copied())).collect();
    let mut work = 0;
    for (inner, faces) in shells.iter().enumerate() {
        // The probes lie a little inside the shell, clear of any face that it touches.
        let depth = (2.0 * tolerance).min(boxes[inner].map_or(0.0, |own| own.size().min_element() / 4.0));
        let probes = meshes[inner].iter().step_by(meshes[inner].len().div_ceil(PROBES).max(1));
        let probes = probes.map(|&[a, b, c]| (a + b + c) / 3.0 - (b - a).cross(c - a).normalize_or_zero() * depth);
        let is_around = |&outer: &usize| {
            let mut is_inside = |probe: DVec3| {
                work += meshes[outer].len();
                work <= MOST_WORK && solid_angle(&meshes[outer], probe) > TAU
            };
            // Two copies of one body are not in each other.
            holds(boxes[outer], boxes[inner], tolerance)
                && !holds(boxes[inner], boxes[outer], tolerance / 1e3)
                && probes.clone().all(&mut is_inside)
        };
        if (0..shells.len()).filter(is_around).count() % 2 == 1 && work <= MOST_WORK {
            faces.iter().for_each(|&face| brep.faces[face].void = true);
        }
    }
}

/// The faces of each connected set that uses all its edges twice.
fn closed_shells(brep: &Brep) -> Vec<Vec<usize>> {
    let (uses, mut is_met, mut shells) = (brep.uses(), vec![false; brep.faces.len()], Vec::new());
    for start in 0..brep.faces.len() {
        let (mut pending, mut shell, mut is_closed) = (vec![start], Vec::new(), true);
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut is_met[face], true) {
                shell.push(face);
                for coedge in brep.faces[face].loops.iter().flatten() {
                    match uses[coedge.edge][..] {
                        [a, b] => pending.extend([a.0, b.0]),
                        _ => is_closed = false,
                    }
                }
            }
        }
        shells.extend((is_closed && !shell.is_empty() && brep.faces[start].kind() != "triangles").then_some(shell));
    }
    shells
}

/// Whether any shell's vertices lie in the hull of another, which most parts can deny without being meshed.
fn may_nest(brep: &Brep, shells: &[Vec<usize>]) -> bool {
    let boxes = |faces: &Vec<usize>| {
        let faces = faces.iter().map(|&face| &brep.faces[face]);
        let of_edges = Bounds::of(faces.clone().flat_map(|face| brep.control_points(&face.loops)));
        let hull = faces.clone().filter_map(|face| face.surface.hull()).chain(of_edges).reduce(Bounds::union);
        let coedges = faces.flat_map(|face| face.loops.iter().flatten());
        let of_vertices = Bounds::of(coedges.map(|&coedge| brep.vertices[brep.ends(coedge)[0]]));
        (hull, of_vertices.or(hull.map(|hull| Bounds::at(hull.center()))))
    };
    let boxes: Vec<_> = shells.iter().map(boxes).collect();
    (0..boxes.len()).any(|a| (0..boxes.len()).any(|b| a != b && holds(boxes[a].0, boxes[b].1, 0.0)))
}

fn holds(outer: Option<Bounds>, inner: Option<Bounds>, margin: f64) -> bool {
    outer
        .zip(inner)
        .is_some_and(|(outer, inner)| (outer.min - inner.min).max(inner.max - outer.max).max_element() <= margin)
}

fn triangles_of(mesh: &Mesh, faces: &[usize]) -> Vec<[DVec3; 3]> {
    let triangles = faces.iter().flat_map(|&face| &mesh.triangles[mesh.surfaces[face].clone()]);
    triangles.map(|corners| corners.map(|corner| mesh.positions[corner as usize])).collect()
}

/// The signed solid angle that triangles fill as seen from `eye`, by Van Oosterom and Strackee's formula. It is 4π
/// inside a closed shell and 0 outside.
fn solid_angle(triangles: &[[DVec3; 3]], eye: DVec3) -> f64 {
    let of_triangle = |corners: &[DVec3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - eye).normalize_or_zero());
        2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.iter().map(of_triangle).sum()
}
