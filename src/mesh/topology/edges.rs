//! Matches patches' sides to the edges that they share.

use glam::DVec3;

use super::{PatchTopology, is_point};
use crate::mesh::side::Side;
use crate::surface::BezierPatch;

/// The most different edges with the same ends and the same middle that a side is compared with.
const MOST_COMPARED: usize = 16;

/// A patch side's part in an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeUse {
    pub edge: u32,
    /// Whether the side runs against the edge.
    pub reversed: bool,
}

#[derive(Debug)]
pub(super) struct SharedEdge {
    /// The patches that border on it, with their sides. The first stands for its shape.
    pub users: Vec<(u32, Side)>,
    /// Its ends' numbers, the lower first.
    pub ends: [u32; 2],
    /// Its middle, and the number of that.
    middle: (DVec3, u32),
    /// The edge before it with the same ends and middle.
    earlier: Option<u32>,
}

impl PatchTopology {
    /// Puts a side of `face` on the edge that it lies along, or on a new one, unless it is collapsed to a point.
    pub(super) fn join(&mut self, face: u32, patch: &BezierPatch, side: Side, reach: f64) {
        let [from, to] = side.corners().map(|corner| self.faces[face].corners[corner]);
        if from == to && is_point(side.controls(patch).map(|control| control.position), reach) {
            return;
        }
        let (ends, middle) = ([from.min(to), from.max(to)], side.point(patch, 0.5));
        let middle = (middle, self.welder.number(middle, reach));
        let earlier = self.latest_edges.get(&(ends, middle.1)).copied();
        let candidates = std::iter::successors(earlier, |&edge| self.edges[edge].earlier).take(MOST_COMPARED);
        let mut uses = candidates.flat_map(|edge| [true, false].map(|reversed| EdgeUse { edge, reversed }));
        let found = uses.find(|&edge_use| self.is_along(edge_use, patch, side, reach));
        let edge_use = found.inspect(|_| self.welder.release(middle.0)).unwrap_or_else(|| {
            let edge = self.edges.insert(SharedEdge { users: Vec::with_capacity(2), ends, middle, earlier });
            self.latest_edges.insert((ends, middle.1), edge);
            self.changes.edges.extend(self.twin_edges.insert(ends, edge));
            EdgeUse { edge, reversed: false }
        });
        self.edges[edge_use.edge].users.push((face, side));
        self.changes.edges.push(edge_use.edge);
        self.faces[face].uses[side.index()] = Some(edge_use);
    }

    /// Takes a side of `face` off its edge, which goes if no other is on it.
    pub(super) fn leave(&mut self, face: u32, side: Side) {
        let Some(EdgeUse { edge, .. }) = self.faces[face].uses[side.index()].take() else { return };
        self.edges[edge].users.retain(|&user| user != (face, side));
        if !self.edges[edge].users.is_empty() {
            return self.changes.edges.push(edge);
        }
        let SharedEdge { ends, middle, earlier, .. } = self.edges.remove(edge);
        let key = (ends, middle.1);
        let mut later = std::iter::successors(self.latest_edges.get(&key).copied(), |&at| self.edges.get(at)?.earlier);
        match (later.find(|&at| self.edges.get(at).is_some_and(|each| each.earlier == Some(edge))), earlier) {
            (Some(later), _) => self.edges[later].earlier = earlier,
            (None, Some(earlier)) => _ = self.latest_edges.insert(key, earlier),
            (None, None) => _ = self.latest_edges.remove(&key),
        }
        self.changes.edges.extend(self.twin_edges.remove(ends, edge));
        self.welder.release(middle.0);
    }

    /// The patches that border on an edge, with their sides.
    pub fn users(&self, edge: u32) -> &[(u32, Side)] {
        &self.edges[edge].users
    }

    /// The side that stands for an edge's shape, and whether it runs against the edge.
    pub fn shape_of(&self, edge: u32) -> (&BezierPatch, Side, bool) {
        let (face, side) = self.users(edge)[0];
        (&self.piece(face).patch, side, self.faces[face].uses[side.index()].is_some_and(|own| own.reversed))
    }

    /// Whether a side has the edge's point at every parameter. Two rational curves of degrees m and n that agree at
    /// m + n + 1 parameters are the same.
    fn is_along(&self, EdgeUse { edge, reversed }: EdgeUse, patch: &BezierPatch, side: Side, reach: f64) -> bool {
        let (known_patch, known_side, is_known_reversed) = self.shape_of(edge);
        let is_opposed = reversed != is_known_reversed;
        let same_order = (known_side.falls() != side.falls()) == is_opposed;
        if same_order && known_side.controls(known_patch).eq(side.controls(patch)) {
            return true;
        }
        let steps = known_patch.degrees()[known_side.axis()] + patch.degrees()[side.axis()];
        (0..=steps).map(|step| step as f64 / steps as f64).all(|share| {
            let other = side.point(patch, if is_opposed { 1.0 - share } else { share });
            known_side.point(known_patch, share).abs_diff_eq(other, 2.0 * reach)
        })
    }
}
