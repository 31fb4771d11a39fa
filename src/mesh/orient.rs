//! Which surfaces are turned over, so that neighbours are wound alike and closed shells face outward.

use glam::DVec3;

use super::shells::Shells;
use super::topology::PatchTopology;
use crate::spline::Bounds;

/// For each surface, whether to turn it over. `volume` gives the signed volume between its triangles and a point.
///
/// An open shell follows its first surface. So does a closed one inside another's box, which may be meant as a cavity.
pub(super) fn turned_surfaces(
    topology: &PatchTopology,
    shells: &Shells,
    volume: impl Fn(usize, DVec3) -> f64,
) -> Vec<bool> {
    // A shell's box and volume are kept at its first surface.
    let mut hulls: Vec<_> = topology.surfaces.iter().map(|surface| surface.measured.hull).collect();
    for (surface, &(first, _)) in shells.firsts.iter().enumerate() {
        hulls[first] = hulls[first].union(hulls[surface]);
    }
    let mut volumes = vec![0.0; hulls.len()];
    let of_closed = || shells.firsts.iter().enumerate().filter(|(_, (first, _))| !shells.is_open[*first]);
    for (surface, &(first, is_against)) in of_closed() {
        volumes[first] += volume(surface, hulls[first].center()) * if is_against { -1.0 } else { 1.0 };
    }
    let closed = of_closed().filter(|&(surface, &(first, _))| surface == first);
    let tree = BoxTree::new(&mut closed.map(|(first, _)| hulls[first]).collect::<Vec<_>>());
    let is_enclosed = |first: usize| tree.as_ref().is_some_and(|tree| tree.has_one_around(hulls[first]));
    let is_inside_out: Vec<_> = (0..hulls.len()).map(|first| volumes[first] < 0.0 && !is_enclosed(first)).collect();
    shells.firsts.iter().map(|&(first, is_against)| is_against != is_inside_out[first]).collect()
}

/// Boxes halved by their centres, so that a search among many shells passes over those that are far away.
struct BoxTree {
    /// The box around all of them.
    bounds: Bounds,
    halves: Option<Box<[Self; 2]>>,
}

impl BoxTree {
    fn new(boxes: &mut [Bounds]) -> Option<Self> {
        let bounds = boxes.iter().copied().reduce(Bounds::union)?;
        if boxes.len() == 1 {
            return Some(Self { bounds, halves: None });
        }
        let (axis, half) = (Bounds::of(boxes.iter().map(|each| each.center()))?.size().max_position(), boxes.len() / 2);
        boxes.select_nth_unstable_by(half, |a, b| a.center()[axis].total_cmp(&b.center()[axis]));
        let (low, high) = boxes.split_at_mut(half);
        Some(Self { bounds, halves: Some(Box::new([Self::new(low)?, Self::new(high)?])) })
    }

    /// Whether one of the boxes reaches past `inner` on every side.
    fn has_one_around(&self, inner: Bounds) -> bool {
        self.bounds.min.cmplt(inner.min).all()
            && self.bounds.max.cmpgt(inner.max).all()
            && self.halves.as_ref().is_none_or(|halves| halves.iter().any(|half| half.has_one_around(inner)))
    }
}
