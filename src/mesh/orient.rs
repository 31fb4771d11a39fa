//! Which surfaces are turned over, so that neighbours are wound alike and closed shells face outward.

use glam::DVec3;

use super::topology::PatchTopology;
use crate::spline::Bounds;

/// Surfaces that are joined along edges of two faces each.
struct Shell {
    surfaces: Vec<usize>,
    is_closed: bool,
}

/// For each surface, whether to turn it over. `volume` gives the signed volume between its triangles and a point.
///
/// An open shell follows its first surface. So does a closed one inside another's box, which may be meant as a cavity.
pub(super) fn turned_surfaces(topology: &PatchTopology, volume: impl Fn(usize, DVec3) -> f64) -> Vec<bool> {
    let (shells, mut turned) = find_shells(topology);
    let hulls =
        |shell: &Shell| shell.surfaces.iter().map(|&surface| topology.surfaces[surface].hull).reduce(Bounds::union);
    let closed: Vec<_> =
        shells.iter().filter(|shell| shell.is_closed).filter_map(|shell| Some((shell, hulls(shell)?))).collect();
    for &(shell, hull) in &closed {
        let signed = |&surface: &usize| volume(surface, hull.center()) * if turned[surface] { -1.0 } else { 1.0 };
        let surrounds = |other: &Bounds| other.min.cmplt(hull.min).all() && other.max.cmpgt(hull.max).all();
        if shell.surfaces.iter().map(signed).sum::<f64>() < 0.0 && !closed.iter().any(|(_, other)| surrounds(other)) {
            shell.surfaces.iter().for_each(|&surface| turned[surface] ^= true);
        }
    }
    turned
}

/// The shells, and which surfaces are wound against the first of their shell.
fn find_shells(topology: &PatchTopology) -> (Vec<Shell>, Vec<bool>) {
    let uses = topology
        .faces
        .iter()
        .flat_map(|face| face.uses.iter().flatten().map(|edge_use| (edge_use, face.surface as usize)));
    let mut uses: Vec<_> = uses.map(|(edge_use, surface)| (edge_use.edge, surface, edge_use.reversed)).collect();
    uses.sort_unstable();
    let count = topology.surfaces.len();
    let (mut neighbours, mut is_open) = (vec![Vec::new(); count], vec![false; count]);
    for edge in uses.chunk_by(|a, b| a.0 == b.0) {
        match *edge {
            [(_, a, _), (_, b, _)] if a == b => {}
            // Faces that are wound alike run along their common edge in opposite directions.
            [(_, a, a_reversed), (_, b, b_reversed)] => {
                neighbours[a].push((b, a_reversed == b_reversed));
                neighbours[b].push((a, a_reversed == b_reversed));
            }
            _ => edge.iter().for_each(|&(_, surface, _)| is_open[surface] = true),
        }
    }
    let (mut shells, mut turned, mut is_seen) = (Vec::new(), vec![false; count], vec![false; count]);
    for first in 0..count {
        if std::mem::replace(&mut is_seen[first], true) {
            continue;
        }
        let (mut surfaces, mut visited) = (vec![first], 0);
        while let Some(&surface) = surfaces.get(visited) {
            visited += 1;
            for &(other, is_against) in &neighbours[surface] {
                if !std::mem::replace(&mut is_seen[other], true) {
                    turned[other] = turned[surface] != is_against;
                    surfaces.push(other);
                }
            }
        }
        shells.push(Shell { is_closed: !surfaces.iter().any(|&surface| is_open[surface]), surfaces });
    }
    (shells, turned)
}
