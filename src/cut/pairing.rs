//! Which pieces continue each other, where their ends touch.
//!
//! Ends are paired off, the closest first, so a generous distance does not skip over short pieces. Every end has at most
//! one partner, so the pieces form plain paths and loops. Piece `i` has the ends `2i` (its start) and `2i + 1`.
//!
//! The two ends of a short piece are often nearer to each other than to its neighbours, so a path's own ends are paired
//! only if it comes round: if it is several times as long as the gap between them.

use glam::DVec3;

use crate::point_tree::PointTree;

/// A path can be closed once it is this many times as long as its gap, which three sides of a square are and a
/// half circle is not.
const COMES_ROUND: f64 = 2.0;

/// One that is shorter than the distance to join is first offered to its neighbours, unless it is this many times as long
/// as its gap. Only a generous distance makes a true loop that short.
const PLAINLY_A_LOOP: f64 = 10.0;

pub(crate) struct EndPairing {
    points: Vec<DVec3>,
    /// The widest gap that is bridged in the group at hand.
    distance: f64,
    partners: Vec<Option<usize>>,
    /// For an end without a partner: the other end of the path that it ends, and the length of that path.
    paths: Vec<(usize, f64)>,
}

impl EndPairing {
    /// From the two ends and the length of each piece.
    pub fn new(pieces: impl Iterator<Item = ([DVec3; 2], f64)>) -> Self {
        let (mut points, mut paths) = (Vec::new(), Vec::new());
        for (ends, length) in pieces {
            paths.extend([(points.len() + 1, length), (points.len(), length)]);
            points.extend(ends);
        }
        Self { distance: 0.0, partners: vec![None; points.len()], points, paths }
    }

    /// Pairs the ends of some open pieces that are at most `distance` apart. Those within `touching` that follow each other
    /// in the group come first.
    pub fn pair_up(&mut self, group: &[usize], distance: f64, touching: f64) {
        self.distance = distance;
        self.pair_in_order(group, touching);
        self.pair_nearest(group);
        self.close_the_rest(group);
    }

    /// The path that piece `first` is in, running the same way as that piece: the end by which it enters each of its pieces,
    /// and whether it is a loop.
    pub fn path(&self, first: usize) -> (impl Iterator<Item = usize>, bool) {
        let mut head = 2 * first;
        while let Some(before) = self.partners[head] {
            head = before ^ 1;
            if head == 2 * first {
                break;
            }
        }
        let entries = std::iter::successors(Some(head), move |end| self.partners[end ^ 1].filter(|&next| next != head));
        (entries, self.partners[head].is_some())
    }

    fn gap(&self, a: usize, b: usize) -> f64 {
        self.point(a).distance(self.point(b))
    }

    fn point(&self, end: usize) -> DVec3 {
        self.points[end]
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

    /// The two ends of each gap that is bridged.
    #[cfg(feature = "formats")]
    pub fn gaps(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let pairs = self.partners.iter().enumerate().filter_map(|(a, b)| Some([a, b.filter(|&b| a < b)?]));
        pairs.map(|pair| pair.map(|end| self.point(end)))
    }
}
