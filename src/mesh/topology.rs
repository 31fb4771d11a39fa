//! Which patches meet. Sides are matched by their points alone, so a seam, or the boundary between two surfaces, is no
//! different from a knot line: the sides may run opposite ways, or differ in degree or in the scale of their weights.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::measured::{MeasuredPatch, MeasuredSurface};
use super::side::Side;
use super::weld::Welder;
use crate::surface::{BezierPatch, Direction};

/// The widest gap that is ever closed, as a share of the surface's size: files hold six digits or more.
const WIDEST_GAP: f64 = 1e-6;

/// The most different edges with the same ends and the same middle that a side is compared with.
const MOST_COMPARED: usize = 16;

/// A patch side's part in an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgeUse {
    pub edge: u32,
    /// Whether the side runs against the edge.
    pub reversed: bool,
}

/// A patch that has area, and how it joins the others.
#[derive(Clone, Debug)]
pub(super) struct JoinedPatch {
    pub surface: u32,
    piece: u32,
    /// Its corners among the topology's points.
    pub corners: [u32; 4],
    /// `None` for a side that is collapsed to a point.
    pub uses: [Option<EdgeUse>; 4],
    /// The fewest steps along u and v that keep a closed shape from falling flat, whatever the tolerance.
    pub least: [u32; 2],
}

/// The patches of some surfaces, with the corners and edges that they share.
#[derive(Debug)]
pub(crate) struct PatchTopology {
    pub(super) surfaces: Vec<Arc<MeasuredSurface>>,
    /// For each surface, how far its points may be from those that they are welded to, in each coordinate.
    pub(super) reaches: Vec<f64>,
    pub(super) faces: Vec<JoinedPatch>,
    pub(super) points: Vec<DVec3>,
}

impl PatchTopology {
    /// Joins whatever agrees to within rounding and a further `gap`.
    pub fn new(surfaces: Vec<Arc<MeasuredSurface>>, gap: f64) -> Self {
        let reaches: Vec<_> = surfaces
            .iter()
            .map(|surface| surface.rounding + gap.min(WIDEST_GAP * surface.hull.size().max_element()))
            .collect();
        let welder = Welder::new(reaches.iter().copied().fold(0.0, f64::max));
        let mut edges = Edges { welder, latest: HashMap::new(), all: Vec::new() };
        let mut faces = Vec::new();
        for (number, (surface, &reach)) in surfaces.iter().zip(&reaches).enumerate() {
            for (index, MeasuredPatch { patch, .. }) in surface.pieces.iter().enumerate() {
                let corners = patch.corners().map(|corner| edges.welder.number(corner, reach));
                let uses = Side::ALL.map(|side| edges.join(patch, side, side.corners().map(|k| corners[k]), reach));
                let face = JoinedPatch { surface: number as u32, piece: index as u32, corners, uses, least: [1; 2] };
                if !face.is_sliver(patch, reach) && !is_straight(&surface.pieces[index], surface.rounding) {
                    faces.push(face);
                }
            }
        }
        keep_open(&mut faces, &edges.all);
        let points = edges.welder.points;
        Self { surfaces, reaches, faces, points }
    }

    pub(super) fn piece(&self, face: &JoinedPatch) -> &MeasuredPatch {
        &self.surfaces[face.surface as usize].pieces[face.piece as usize]
    }
}

impl JoinedPatch {
    fn edge(&self, side: usize) -> Option<u32> {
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

struct SharedEdge<'a> {
    patch: &'a BezierPatch,
    side: Side,
    /// Its ends' numbers, the lower first.
    ends: [u32; 2],
    /// The edge before it with the same ends and middle.
    earlier: Option<u32>,
}

struct Edges<'a> {
    welder: Welder,
    /// The latest edge with each pair of ends and middle.
    latest: HashMap<([u32; 2], u32), u32>,
    all: Vec<SharedEdge<'a>>,
}

impl<'a> Edges<'a> {
    fn join(&mut self, patch: &'a BezierPatch, side: Side, [from, to]: [u32; 2], reach: f64) -> Option<EdgeUse> {
        if from == to && is_point(side.controls(patch).map(|control| control.position), reach) {
            return None;
        }
        let ends = [from.min(to), from.max(to)];
        let key = (ends, self.welder.number(side.point(patch, 0.5), reach));
        let earlier = self.latest.get(&key).copied();
        let candidates = std::iter::successors(earlier, |&edge| self.all[edge as usize].earlier).take(MOST_COMPARED);
        let mut uses = candidates.flat_map(|edge| [true, false].map(|reversed| EdgeUse { edge, reversed }));
        uses.find(|edge_use| self.all[edge_use.edge as usize].is_along(patch, side, edge_use.reversed, reach)).or_else(
            || {
                let edge = self.all.len() as u32;
                self.latest.insert(key, edge);
                self.all.push(SharedEdge { patch, side, ends, earlier });
                Some(EdgeUse { edge, reversed: false })
            },
        )
    }
}

impl SharedEdge<'_> {
    /// Whether a side has the same point at every parameter. Two rational curves of degrees m and n that agree at
    /// m + n + 1 parameters are the same.
    fn is_along(&self, patch: &BezierPatch, side: Side, reversed: bool, reach: f64) -> bool {
        let same_order = (self.side.falls() != side.falls()) == reversed;
        if same_order && self.side.controls(self.patch).eq(side.controls(patch)) {
            return true;
        }
        let steps = self.patch.degrees()[self.side.axis()] + patch.degrees()[side.axis()];
        (0..=steps).map(|step| step as f64 / steps as f64).all(|share| {
            let other = side.point(patch, if reversed { 1.0 - share } else { share });
            self.side.point(self.patch, share).abs_diff_eq(other, 2.0 * reach)
        })
    }
}

/// Sets each face's least steps: three around a loop, and two where one would make different edges or faces coincide.
fn keep_open(faces: &mut [JoinedPatch], edges: &[SharedEdge]) {
    let sorted = |mut corners: [u32; 4]| {
        corners.sort_unstable();
        corners
    };
    let twin_edges = repeated(edges.iter().map(|edge| edge.ends).collect());
    let twin_faces = repeated(faces.iter().map(|face| sorted(face.corners)).collect());
    for face in faces {
        let is_twin = twin_faces.binary_search(&sorted(face.corners)).is_ok();
        face.least = [0, 1].map(|axis| {
            let mut along = [axis, axis + 2].into_iter().filter_map(|side| Some(edges[face.edge(side)? as usize].ends));
            let is_closed = face.edge(1 - axis).is_some() && face.edge(1 - axis) == face.edge(3 - axis);
            if is_closed || along.clone().any(|[from, to]| from == to) {
                return 3;
            }
            let spans_poles = face.edge(1 - axis).or(face.edge(3 - axis)).is_none();
            1 + u32::from(is_twin || spans_poles || along.any(|ends| twin_edges.binary_search(&ends).is_ok()))
        });
    }
}

/// The items that occur more than once, in order.
fn repeated<T: Ord + Copy>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]).collect()
}
