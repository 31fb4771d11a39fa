//! Chains polylines whose ends touch into longer ones, closed where they come round.
//!
//! Ends are paired off, the closest first, so a generous distance does not skip over short pieces. Every end has at most
//! one partner, so the pieces form plain paths and loops. Polyline `i` has the ends `2i` (its start) and `2i + 1`.
//!
//! The two ends of a short piece are often nearer to each other than to its neighbours, so a path's own ends are paired
//! only if it comes round: if it is several times as long as the gap between them.

use std::collections::HashMap;

use glam::DVec3;

use super::contour::{Contour, OwnedContour};
use super::nearest::PointTree;
use crate::limits::MAX_VERTICES;
use crate::scene::{Polyline, Scene};

/// A path can be closed once it is this many times as long as its gap, which three sides of a square are and a
/// half circle is not.
const COMES_ROUND: f64 = 2.0;

/// One that is shorter than the distance to join is first offered to its neighbours, unless it is this many times as long
/// as its gap. Only a generous distance makes a true loop that short.
const PLAINLY_A_LOOP: f64 = 10.0;

/// What becomes of the gap between two ends.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// Up to this width the ends become one vertex.
    pub snap: f64,
    /// Up to this width the gap is bridged.
    pub widest: f64,
    /// The longest line of a bridge.
    pub longest: f64,
}

impl Gaps {
    /// How many equal lines a bridge has.
    fn lines(self, from: DVec3, to: DVec3) -> usize {
        ((from.distance(to) / self.longest) as usize).saturating_add(1)
    }

    /// Adds the vertices between the chain's end and `to`. They are on no curve, so they repeat the end's parameter.
    fn bridge(self, chain: &mut OwnedContour, to: DVec3) {
        let Some(last) = chain.curves.len().checked_sub(1) else { return };
        let (curve, parameter, from) =
            (chain.curves[last], chain.polyline.parameters[last], chain.polyline.points[last]);
        let lines = self.lines(from, to);
        (1..lines).for_each(|step| chain.push(curve, parameter, from + (to - from) * (step as f64 / lines as f64)));
    }
}

pub(super) fn join<'a>(scene: &Scene, polylines: &'a [Polyline], gaps: Gaps) -> Result<Vec<Contour<'a>>, String> {
    // Cutters tell cutting from engraving by layer or colour, so those never mix.
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, polyline) in polylines.iter().enumerate().filter(|(_, polyline)| !polyline.is_closed()) {
        let curve = &scene.curves[polyline.curve];
        groups.entry((curve.layer.as_deref(), curve.style.color)).or_default().push(index);
    }
    let mut ends = EndPairing::new(polylines, gaps.widest);
    for group in groups.values() {
        ends.pair_in_order(group, gaps.snap);
        ends.pair_nearest(group);
        ends.close_the_rest(group);
    }
    if ends.bridge_vertices(gaps) > MAX_VERTICES {
        return Err(format!("bridging the gaps would take more than the limit of {MAX_VERTICES} vertices"));
    }
    let mut taken = vec![false; polylines.len()];
    let mut contours = Vec::new();
    for first in 0..polylines.len() {
        if !taken[first] {
            contours.push(ends.contour(first, gaps, &mut taken));
        }
    }
    Ok(contours)
}

struct EndPairing<'a> {
    polylines: &'a [Polyline],
    /// The widest gap that is bridged.
    distance: f64,
    partners: Vec<Option<usize>>,
    /// For an end without a partner: the other end of the path that it ends, and the length of that path.
    paths: Vec<(usize, f64)>,
}

impl<'a> EndPairing<'a> {
    fn new(polylines: &'a [Polyline], distance: f64) -> Self {
        let paths = polylines.iter().enumerate().flat_map(|(index, polyline)| {
            let length = polyline.points.array_windows().map(|[from, to]| from.distance(*to)).sum();
            [(2 * index + 1, length), (2 * index, length)]
        });
        Self { polylines, distance, partners: vec![None; 2 * polylines.len()], paths: paths.collect() }
    }

    fn gap(&self, a: usize, b: usize) -> f64 {
        self.point(a).distance(self.point(b))
    }

    fn point(&self, end: usize) -> DVec3 {
        let points = &self.polylines[end / 2].points;
        points[end % 2 * (points.len() - 1)]
    }

    /// Whether two ends without partners may be paired while others still compete for them.
    fn may_pair(&self, a: usize, b: usize) -> bool {
        let (other, length) = self.paths[a];
        if b != other {
            return a != b;
        }
        let gap = self.gap(a, b);
        length > (COMES_ROUND * gap).max(self.distance.min(PLAINLY_A_LOOP * gap))
    }

    fn pair(&mut self, a: usize, b: usize) {
        (self.partners[a], self.partners[b]) = (Some(b), Some(a));
        let [(first, before), (last, after)] = [self.paths[a], self.paths[b]];
        let length = before + self.gap(a, b) + after;
        (self.paths[first], self.paths[last]) = ((last, length), (first, length));
    }

    /// Pairs pieces that follow on from each other in the file, which settles where three or more ends meet.
    fn pair_in_order(&mut self, group: &[usize], snap: f64) {
        let mut run_start = None;
        for (place, &piece) in group.iter().enumerate() {
            let (start, end) = (*run_start.get_or_insert(2 * piece), 2 * piece + 1);
            let next = group.get(place + 1).map(|next| 2 * next);
            let gap = |other: usize| self.gap(end, other);
            let touching = [Some(start), next].into_iter().flatten().filter(|&other| self.may_pair(end, other));
            let partner = touching.min_by(|&a, &b| gap(a).total_cmp(&gap(b))).filter(|&other| gap(other) <= snap);
            if let Some(partner) = partner {
                self.pair(end, partner);
            }
            if partner != next {
                run_start = None;
            }
        }
    }

    /// Pairs the remaining ends by following each to its nearest neighbour until two are each other's: the
    /// nearest-neighbour chain, which takes a number of searches linear in the number of ends.
    fn pair_nearest(&mut self, group: &[usize]) {
        let all = group.iter().flat_map(|piece| [2 * piece, 2 * piece + 1]);
        let free: Vec<usize> = all.filter(|&end| self.partners[end].is_none()).collect();
        let mut tree = PointTree::new(free.iter().map(|&end| self.point(end)));
        // Each link holds the squared distance to the one before, which the next must beat.
        let mut chain = Vec::new();
        for root in 0..free.len() {
            if tree.contains(root) {
                chain.push((root, (self.distance * self.distance).next_up()));
            }
            while let Some(&(last, to_beat)) = chain.last() {
                if let Some(nearer) = tree.nearest(last, to_beat, |other| self.may_pair(free[last], free[other])) {
                    chain.push(nearer);
                    continue;
                }
                chain.pop();
                match chain.last() {
                    None => tree.remove(last),
                    Some(&(previous, _)) if self.may_pair(free[last], free[previous]) => {
                        chain.pop();
                        tree.remove(last);
                        tree.remove(previous);
                        self.pair(free[last], free[previous]);
                    }
                    // Pairs made since the link was found have put both ends on one path, so each searches again.
                    Some(_) => {}
                }
            }
        }
    }

    /// Closes the short paths that come round and have found no neighbour.
    fn close_the_rest(&mut self, group: &[usize]) {
        for end in group.iter().flat_map(|piece| [2 * piece, 2 * piece + 1]) {
            let (other, length) = self.paths[end];
            let gap = self.gap(end, other);
            if self.partners[end].is_none() && gap <= self.distance && length > COMES_ROUND * gap {
                self.pair(end, other);
            }
        }
    }

    fn bridge_vertices(&self, gaps: Gaps) -> usize {
        let pairs = self.partners.iter().enumerate().filter_map(|(a, b)| Some((a, b.filter(|&b| a < b)?)));
        pairs.map(|(a, b)| gaps.lines(self.point(a), self.point(b)) - 1).fold(0, usize::saturating_add)
    }

    /// The path or loop that piece `first` is in, running the same way as that piece.
    fn contour(&self, first: usize, gaps: Gaps, taken: &mut [bool]) -> Contour<'a> {
        if self.partners[2 * first..][..2] == [None, None] {
            return Contour::Run(&self.polylines[first]);
        }
        let mut head = 2 * first;
        while let Some(before) = self.partners[head] {
            head = before ^ 1;
            if head == 2 * first {
                break;
            }
        }
        let mut chain = Box::<OwnedContour>::default();
        chain.polyline.curve = self.polylines[first].curve;
        let mut entry = Some(head);
        while let Some(end) = entry.filter(|end| !taken[end / 2]) {
            taken[end / 2] = true;
            let piece = &self.polylines[end / 2];
            let merged = chain.polyline.points.last().is_some_and(|last| last.distance(self.point(end)) <= gaps.snap);
            gaps.bridge(&mut chain, self.point(end));
            for step in usize::from(merged)..piece.points.len() {
                let vertex = if end % 2 == 0 { step } else { piece.points.len() - 1 - step };
                chain.push(piece.curve, piece.parameters[vertex], piece.points[vertex]);
            }
            entry = self.partners[end ^ 1];
        }
        if entry.is_some() {
            let (start, last) = (chain.polyline.points[0], chain.polyline.points.len() - 1);
            if chain.polyline.points[last].distance(start) <= gaps.snap {
                chain.polyline.points[last] = start;
            } else {
                let (curve, parameter) = (chain.curves[0], chain.polyline.parameters[0]);
                gaps.bridge(&mut chain, start);
                chain.push(curve, parameter, start);
            }
        }
        Contour::Chain(chain)
    }
}
