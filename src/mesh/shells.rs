//! Groups surfaces into shells, and winds those of each shell alike.
//!
//! Two patches are wound alike when they run along their common edge in opposite directions. That settles an edge with
//! two patches. Where solids touch, an edge has more, and they are sorted out in three steps:
//!
//! 1. Two patches that coincide are the walls of two solids. They face opposite ways, and take no further part.
//! 2. What is closed through its edges of two patches alone is a shell, whatever else touches it.
//! 3. Around any other edge, solid and empty wedges alternate, so each patch is wound alike with the next in turn.

use std::collections::HashMap;

use glam::DVec3;

use super::side::Side;
use super::topology::{JoinedPatch, PatchTopology};

/// How far into a patch, in its parameter, the direction in which it leaves an edge is taken. It is more than a step of
/// rounding, so that patches which touch tangentially are told apart by how they bend.
const LEAVING_STEP: f64 = 0.01;

pub(super) struct Shells {
    /// For each surface, the first surface of its shell, and whether it is wound against that one.
    pub firsts: Vec<(usize, bool)>,
    /// For the first surface of each shell, whether the shell has a border.
    pub is_open: Vec<bool>,
    /// How many patches coincide with an earlier one.
    pub doubled_patches: usize,
}

/// One side of one patch on an edge.
#[derive(Clone, Copy)]
struct Incidence {
    edge: u32,
    patch: usize,
    side: Side,
    surface: usize,
    reversed: bool,
}

impl Shells {
    pub fn new(topology: &PatchTopology) -> Self {
        let mut all: Vec<_> = topology.faces.indices().flat_map(|patch| incidences(topology, patch as usize)).collect();
        all.sort_by_key(|incidence| incidence.edge);
        let twins = twins(topology);
        let mut is_twin = vec![false; topology.faces.len()];
        twins.iter().flatten().for_each(|&patch| is_twin[patch] = true);
        let single: Vec<_> = all.iter().copied().filter(|incidence| !is_twin[incidence.patch]).collect();
        let edges = || single.chunk_by(|a, b| a.edge == b.edge);

        let mut forest = Forest::new(topology.surfaces.len());
        edges().filter(|edge| edge.len() == 2).for_each(|edge| forest.wind_alike(edge[0], edge[1]));
        let is_open = forest.open_shells(edges());
        let is_unsettled: Vec<_> =
            (0..topology.surfaces.len()).map(|surface| is_open[forest.find(surface).0]).collect();
        for edge in edges().filter(|edge| edge.len() > 2) {
            let mut around: Vec<_> = edge.iter().copied().filter(|each| is_unsettled[each.surface]).collect();
            if around.len().is_multiple_of(2) {
                sort_around_edge(topology, &mut around);
                around.array_windows().for_each(|&[a, b]| forest.wind_alike(a, b));
            }
        }
        for &[first, second] in &twins {
            let Some(a) = incidences(topology, first).next() else { continue };
            let Some(b) = incidences(topology, second).find(|b| b.edge == a.edge) else { continue };
            let is_loose = forest.is_alone[a.surface] && forest.is_alone[b.surface];
            forest.wind_alike(a, b);
            // Either wall could be either solid's. The earlier one is given to the earliest solid along its edge.
            let mut neighbours = all[all.partition_point(|each| each.edge < a.edge)..].iter().take(2);
            if let Some(&earliest) = neighbours.find(|each| is_loose && each.edge == a.edge && each.patch != first) {
                forest.wind_alike(earliest, a);
            }
        }
        let firsts = (0..topology.surfaces.len()).map(|surface| forest.find(surface)).collect();
        Self { firsts, is_open: forest.open_shells(edges()), doubled_patches: twins.len() }
    }
}

fn incidences(topology: &PatchTopology, patch: usize) -> impl Iterator<Item = Incidence> {
    let JoinedPatch { surface, uses, .. } = topology.faces[patch as u32];
    Side::ALL.into_iter().zip(uses).filter_map(move |(side, edge_use)| {
        Some(Incidence { edge: edge_use?.edge, patch, side, surface: surface as usize, reversed: edge_use?.reversed })
    })
}

/// Pairs of patches with the same edges and the same middle. The two halves of a cushion have only the edges.
fn twins(topology: &PatchTopology) -> Vec<[usize; 2]> {
    let middle = |patch: usize| topology.piece(patch as u32).patch.eval(0.5, 0.5);
    let (mut twins, mut unmatched) = (Vec::new(), HashMap::new());
    for (patch, face) in topology.faces.indices().map(|patch| (patch as usize, &topology.faces[patch])) {
        let mut edges = face.uses.map(|edge_use| edge_use.map(|edge_use| edge_use.edge));
        edges.sort_unstable();
        let reach = 2.0 * topology.surfaces[face.surface].reach;
        if let Some(earlier) =
            unmatched.insert(edges, patch).filter(|&earlier| middle(earlier).abs_diff_eq(middle(patch), reach))
        {
            unmatched.remove(&edges);
            twins.push([earlier, patch]);
        }
    }
    twins
}

/// Sorts the patches on one edge by the angle at which they leave its middle.
fn sort_around_edge(topology: &PatchTopology, around: &mut [Incidence]) {
    let Some(&first) = around.first() else { return };
    let patch = |incidence: &Incidence| &topology.piece(incidence.patch as u32).patch;
    let along = |share: f64| first.side.point(patch(&first), share);
    let axis = (along(0.5 + LEAVING_STEP) - along(0.5 - LEAVING_STEP)).normalize_or(DVec3::Z);
    let (middle, (x_axis, y_axis)) = (along(0.5), axis.any_orthonormal_pair());
    let angle = |incidence: &Incidence| {
        let [u, v] = incidence.side.parameters(0.5).map(|parameter| parameter.clamp(LEAVING_STEP, 1.0 - LEAVING_STEP));
        let leaving = patch(incidence).eval(u, v) - middle;
        leaving.dot(y_axis).atan2(leaving.dot(x_axis))
    };
    around.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
}

/// Disjoint sets of surfaces, in which each surface knows whether it is wound against its parent. A root is the first
/// surface of its set.
struct Forest {
    parents: Vec<(usize, bool)>,
    /// Whether a surface is still a set of its own.
    is_alone: Vec<bool>,
}

impl Forest {
    fn new(count: usize) -> Self {
        Self { parents: (0..count).map(|surface| (surface, false)).collect(), is_alone: vec![true; count] }
    }

    /// The root, and whether the surface is wound against it. Each step also halves the path for the next search.
    fn find(&mut self, mut surface: usize) -> (usize, bool) {
        let mut is_against = false;
        while self.parents[surface].0 != surface {
            let (parent, against_parent) = self.parents[surface];
            let (grandparent, parent_against) = self.parents[parent];
            self.parents[surface] = (grandparent, against_parent ^ parent_against);
            (surface, is_against) = (grandparent, is_against ^ against_parent ^ parent_against);
        }
        (surface, is_against)
    }

    /// Joins two sets so that these patches run along their edge in opposite directions. In one set, nothing changes.
    fn wind_alike(&mut self, a: Incidence, b: Incidence) {
        let [(first, a_against), (second, b_against)] = [a, b].map(|incidence| self.find(incidence.surface));
        if first != second {
            self.parents[first.max(second)] = (first.min(second), a_against ^ b_against ^ (a.reversed == b.reversed));
            (self.is_alone[first], self.is_alone[second]) = (false, false);
        }
    }

    /// For each root, whether its set has an odd number of patches on some edge.
    fn open_shells<'a>(&mut self, edges: impl Iterator<Item = &'a [Incidence]>) -> Vec<bool> {
        let (mut is_open, mut roots) = (vec![false; self.parents.len()], Vec::new());
        for edge in edges {
            roots.clear();
            roots.extend(edge.iter().map(|incidence| self.find(incidence.surface).0));
            roots.sort_unstable();
            roots.chunk_by(|a, b| a == b).for_each(|run| is_open[run[0]] |= run.len() % 2 == 1);
        }
        is_open
    }
}
