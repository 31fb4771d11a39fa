//! Which patches meet. Sides are matched by their points alone, so a seam, or the boundary between two surfaces, is no
//! different from a knot line: the sides may run opposite ways, or differ in degree or in the scale of their weights.
//!
//! Surfaces come and go one at a time, at a cost in proportion to their own patches and those that touch them.

mod edges;
mod twins;
mod weld;

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::measured::{MeasuredPatch, MeasuredSurface};
use super::side::Side;
use super::slots::Slots;
use crate::surface::{BezierPatch, Direction};
use edges::{EdgeUse, SharedEdge};
use twins::Twins;
use weld::Welder;

/// The widest gap that is ever closed, as a share of the surface's size: files hold six digits or more.
const WIDEST_GAP: f64 = 1e-6;

/// A patch that has area, and how it joins the others.
#[derive(Clone, Debug)]
pub(crate) struct JoinedPatch {
    pub surface: u32,
    piece: u32,
    /// Its corners among the topology's points.
    pub corners: [u32; 4],
    /// `None` for a side that is collapsed to a point.
    pub uses: [Option<EdgeUse>; 4],
    /// The fewest steps along u and v that keep a closed shape from falling flat, whatever the tolerance.
    pub least: [u32; 2],
}

#[derive(Debug)]
pub(crate) struct JoinedSurface {
    pub measured: Arc<MeasuredSurface>,
    /// How far its points may be from those that they are welded to, in each coordinate.
    pub reach: f64,
    pub faces: Vec<u32>,
}

/// The patches and edges that edits have touched. They may since have gone.
#[derive(Debug, Default)]
struct Changes {
    faces: Vec<u32>,
    edges: Vec<u32>,
}

/// The patches of some surfaces, with the corners and edges that they share.
#[derive(Debug, Default)]
pub(crate) struct PatchTopology {
    pub surfaces: Slots<JoinedSurface>,
    pub faces: Slots<JoinedPatch>,
    edges: Slots<SharedEdge>,
    welder: Welder,
    /// The latest edge with each pair of ends and middle.
    latest_edges: HashMap<([u32; 2], u32), u32>,
    twin_edges: Twins<[u32; 2]>,
    twin_faces: Twins<[u32; 4]>,
    changes: Changes,
}

impl PatchTopology {
    /// Joins whatever agrees to within rounding and a further `gap`. Surfaces and patches are numbered in order.
    pub fn new(surfaces: Vec<Arc<MeasuredSurface>>, gap: f64) -> Self {
        let mut topology = Self::default();
        for surface in surfaces {
            let order = 0..surface.pieces.len() as u32;
            topology.insert(surface, gap, order);
        }
        topology.settle();
        topology
    }

    /// Adds a surface's patches in the given order, and returns its number.
    pub fn insert(&mut self, measured: Arc<MeasuredSurface>, gap: f64, order: impl IntoIterator<Item = u32>) -> u32 {
        let reach = measured.rounding + gap.min(WIDEST_GAP * measured.hull.size().max_element());
        self.welder.admit(reach);
        let surface = self.surfaces.insert(JoinedSurface { measured: Arc::clone(&measured), reach, faces: Vec::new() });
        for piece in order {
            let whole @ MeasuredPatch { patch, .. } = &measured.pieces[piece as usize];
            let corners = patch.corners().map(|corner| self.welder.number(corner, reach));
            let face = self.faces.insert(JoinedPatch { surface, piece, corners, uses: [None; 4], least: [1; 2] });
            self.changes.faces.push(face);
            self.changes.faces.extend(self.twin_faces.insert(sorted(corners), face));
            Side::ALL.into_iter().for_each(|side| self.join(face, patch, side, reach));
            if self.faces[face].is_sliver(patch, reach) || is_straight(whole, measured.rounding) {
                self.remove_face(face);
            } else {
                self.surfaces[surface].faces.push(face);
            }
        }
        surface
    }

    /// Takes a surface out. One that is inserted next gets its number, and its patches' numbers in their order.
    pub fn remove(&mut self, surface: u32) {
        std::mem::take(&mut self.surfaces[surface].faces).into_iter().rev().for_each(|face| self.remove_face(face));
        self.welder.dismiss(self.surfaces.remove(surface).reach);
    }

    fn remove_face(&mut self, face: u32) {
        Side::ALL.into_iter().rev().for_each(|side| self.leave(face, side));
        self.piece(face).patch.corners().into_iter().rev().for_each(|corner| self.welder.release(corner));
        let corners = self.faces.remove(face).corners;
        self.changes.faces.push(face);
        self.changes.faces.extend(self.twin_faces.remove(sorted(corners), face));
    }

    /// Brings the patches' least steps up to date after edits. Returns, in order, the patches that came or went, and
    /// those that border on one that came, went or has new least steps.
    pub fn settle(&mut self) -> Vec<u32> {
        let Changes { mut faces, edges } = std::mem::take(&mut self.changes);
        faces.extend(self.users_of_all(edges));
        let (mut faces, mut edges) = (distinct(faces), Vec::new());
        for &index in &faces {
            let Some(face) = self.faces.get(index) else { continue };
            let least = self.least_steps(face);
            edges.extend((0..4).filter(|_| least != face.least).filter_map(|side| face.edge(side)));
            self.faces[index].least = least;
        }
        faces.extend(self.users_of_all(edges));
        distinct(faces)
    }

    /// Whether no patch has come or gone since the last [`settle`](Self::settle).
    pub fn is_settled(&self) -> bool {
        self.changes.faces.is_empty()
    }

    fn users_of_all(&self, edges: Vec<u32>) -> impl Iterator<Item = u32> {
        let remaining = distinct(edges).into_iter().filter_map(|edge| self.edges.get(edge));
        remaining.flat_map(|edge| &edge.users).map(|&(face, _)| face)
    }

    /// Three steps around a loop, and two where one would make different edges or faces coincide.
    fn least_steps(&self, face: &JoinedPatch) -> [u32; 2] {
        let is_twin = self.twin_faces.is_shared(sorted(face.corners));
        [0, 1].map(|axis| {
            let mut along = [axis, axis + 2].into_iter().filter_map(|side| Some(self.edges[face.edge(side)?].ends));
            let is_closed = face.edge(1 - axis).is_some() && face.edge(1 - axis) == face.edge(3 - axis);
            if is_closed || along.clone().any(|[from, to]| from == to) {
                return 3;
            }
            let spans_poles = face.edge(1 - axis).or(face.edge(3 - axis)).is_none();
            1 + u32::from(is_twin || spans_poles || along.any(|ends| self.twin_edges.is_shared(ends)))
        })
    }

    pub fn piece(&self, face: u32) -> &MeasuredPatch {
        let JoinedPatch { surface, piece, .. } = self.faces[face];
        &self.surfaces[surface].measured.pieces[piece as usize]
    }

    pub fn point(&self, number: u32) -> DVec3 {
        self.welder.point(number)
    }

    /// All points' numbers are below this.
    pub fn point_slots(&self) -> usize {
        self.welder.len()
    }

    /// All edges' numbers are below this.
    pub fn edge_slots(&self) -> usize {
        self.edges.len()
    }
}

impl JoinedPatch {
    pub fn edge(&self, side: usize) -> Option<u32> {
        self.uses[side].map(|edge_use| edge_use.edge)
    }

    /// Whether it has no width in one direction, so that its neighbours on either side already meet.
    fn is_sliver(&self, patch: &BezierPatch, reach: f64) -> bool {
        [0, 1].into_iter().any(|axis| {
            let mut lines = (0..=patch.degrees()[1 - axis]).map(|index| patch.line(Direction::BOTH[axis], index));
            self.edge(axis).or(self.edge(axis + 2)).is_none()
                && self.edge(1 - axis) == self.edge(3 - axis)
                && lines.all(|line| is_point(line.map(|control| control.position), reach))
        })
    }
}

/// Whether points are all one. Each may be a `reach` from the point that it is welded to.
fn is_point(mut points: impl Iterator<Item = DVec3>, reach: f64) -> bool {
    points.next().is_none_or(|first| points.all(|point| point.abs_diff_eq(first, 2.0 * reach)))
}

/// Whether the whole net lies on one line.
fn is_straight(MeasuredPatch { patch, frame, .. }: &MeasuredPatch, rounding: f64) -> bool {
    let first = patch.controls()[0].position;
    let mut offsets = patch.controls().iter().map(|control| (control.position - first) / frame.radius);
    let line = offsets.clone().find(|offset| offset.length_squared() > 0.25).unwrap_or_default().normalize_or_zero();
    offsets.all(|offset| offset.cross(line).length() * frame.radius <= rounding / 16.0)
}

fn sorted(mut corners: [u32; 4]) -> [u32; 4] {
    corners.sort_unstable();
    corners
}

fn distinct(mut items: Vec<u32>) -> Vec<u32> {
    items.sort_unstable();
    items.dedup();
    items
}
