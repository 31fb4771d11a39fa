//! Sewing loose faces into shells.
//!
//! An edge that only one face uses is free. Free edges are first split wherever another one ends on them, and then
//! each pair that runs between the same points along the same way becomes one edge. This is done at growing distances,
//! so that what fits closely is joined before anything looser can take its place.

use glam::DVec3;

use super::builder::Builder;
use super::part::{Coedge, Edge};
use super::surface::FaceSurface;
use crate::point_tree::PointTree;
use crate::spline::{BezierSegments, Bounds};

/// The distances within which edges are joined, as shares of the part's size.
const DISTANCE_SHARES: [f64; 5] = [1e-7, 2e-6, 2e-5, 1.5e-4, 1e-3];

/// Where along one edge it is held against the other.
const PROBES: [f64; 4] = [0.5, 0.2, 0.8, 0.35];

/// How many points near an edge or a vertex are looked at, so that a heap of coincident faces takes linear time.
const MOST_NEIGHBOURS: usize = 256;

/// A free edge, and its face.
struct FreeEdge {
    edge: usize,
    face: usize,
    segments: BezierSegments,
}

/// All the free edges. Points `2n` and `2n + 1` of the tree are the ends of edge `n`.
struct Rim {
    edges: Vec<FreeEdge>,
    ends: PointTree,
}

impl Rim {
    /// The ends in a box that is widened by `margin`.
    fn ends_near(&self, bounds: Bounds, margin: f64) -> Vec<usize> {
        self.ends.some_inside(Bounds { min: bounds.min - margin, max: bounds.max + margin }, MOST_NEIGHBOURS)
    }
}

impl Builder {
    /// Joins the faces along the free edges that they have in common.
    pub fn sew(&mut self) {
        let size = self.brep.rough_size();
        self.is_sewn = vec![false; self.brep.faces.len()];
        let mut rim = self.rim();
        rim.edges.iter().for_each(|own| self.is_sewn[own.face] = true);
        for near in DISTANCE_SHARES.map(|share| share * size) {
            // Most edges have a whole partner, which leaves few to split.
            if self.join(&rim, near) {
                rim = self.rim();
            }
            if self.split(&rim, near) {
                rim = self.rim();
                if self.join(&rim, near) {
                    rim = self.rim();
                }
            }
        }
    }

    fn rim(&mut self) -> Rim {
        let mut uses = vec![(0, 0); self.brep.edges.len()];
        for (index, face) in self.brep.faces.iter().enumerate() {
            face.loops.iter().flatten().for_each(|coedge| uses[coedge.edge] = (uses[coedge.edge].0 + 1, index));
        }
        let free = uses.into_iter().enumerate().filter(|(_, (count, _))| *count == 1);
        let described = free.map(|(edge, (_, face))| {
            self.brep.edges[edge].ends = self.brep.edges[edge].ends.map(|end| self.resolve(end));
            FreeEdge { edge, face, segments: self.brep.edges[edge].curve.bezier_segments() }
        });
        let edges: Vec<_> = described.collect();
        Rim { ends: PointTree::new(edges.iter().flat_map(|own| self.end_points(own))), edges }
    }

    fn end_points(&self, free: &FreeEdge) -> [DVec3; 2] {
        self.brep.edges[free.edge].ends.map(|end| self.brep.vertices[end])
    }

    /// A face may meet itself at a seam, unless it is flat.
    fn may_meet(&self, a: &FreeEdge, b: &FreeEdge) -> bool {
        a.edge != b.edge && (a.face != b.face || !matches!(self.brep.faces[a.face].surface, FaceSurface::Plane { .. }))
    }

    /// Splits the edges at the ends of others. Returns whether it did.
    fn split(&mut self, rim: &Rim, near: f64) -> bool {
        let (free, mut replaced) = (&rim.edges, vec![None; self.brep.edges.len()]);
        for own in free {
            let Edge { curve, ends: [mut start, end] } = self.brep.edges[own.edge].clone();
            let own_ends = self.end_points(own);
            // A vertex may have moved off its curve's end, and neither is a place to split at.
            let tips = curve.domain().map(|end| curve.eval(end).unwrap_or(own_ends[0]));
            let is_clear = |point: DVec3| own_ends.iter().chain(&tips).all(|end| end.distance(point) > 2.0 * near);
            let hull = Bounds::of(curve.points().iter().copied()).unwrap_or(Bounds::at(own_ends[0]));
            let mut stops: Vec<_> = (rim.ends_near(hull, near).into_iter())
                .map(|end| (self.end_points(&free[end / 2])[end % 2], free[end / 2].face))
                .filter(|&(point, face)| is_clear(point) && own.face != face)
                .filter_map(|(point, _)| nearest(&own.segments, point, near))
                .map(|(parameter, _)| parameter)
                .collect();
            stops.sort_by(f64::total_cmp);
            let point_at = |parameter: f64| curve.eval(parameter).unwrap_or(own_ends[0]);
            stops.dedup_by(|a, b| point_at(*a).distance(point_at(*b)) <= 2.0 * near);
            let breaks = [&curve.domain()[..1], &stops, &curve.domain()[1..]].concat();
            let pieces: Result<Vec<_>, _> = breaks.windows(2).map(|span| curve.trimmed(span[0], span[1])).collect();
            let (Ok(pieces), false) = (pieces, stops.is_empty()) else { continue };
            let mut coedges = Vec::new();
            for (index, piece) in pieces.into_iter().enumerate() {
                let next = stops.get(index).map_or(end, |&stop| self.vertex(point_at(stop)));
                coedges.push(Coedge { edge: self.brep.edges.len(), forward: true });
                self.brep.edges.push(Edge { curve: piece, ends: [std::mem::replace(&mut start, next), next] });
            }
            replaced[own.edge] = Some(coedges);
        }
        self.replace(&replaced)
    }

    /// Makes one edge of each pair within `near` of each other, the closest first. Returns whether an edge went.
    fn join(&mut self, rim: &Rim, near: f64) -> bool {
        let (free, mut pairs) = (&rim.edges, Vec::new());
        for (index, own) in free.iter().enumerate() {
            let mut others = rim.ends_near(Bounds::at(self.end_points(own)[0]), 2.0 * near);
            others.iter_mut().for_each(|end| *end /= 2);
            others.sort_unstable();
            others.dedup();
            for other in others.into_iter().filter(|&other| other > index && self.may_meet(own, &free[other])) {
                let fit = self.fit(own, &free[other], near);
                pairs.extend(
                    fit.map(|(distance, forward)| (own.face == free[other].face, distance, index, other, forward)),
                );
            }
        }
        // Two sides of a sliver are no seam while either has a neighbour.
        pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (mut is_joined, mut replaced) = (vec![false; free.len()], vec![None; self.brep.edges.len()]);
        for (_, _, kept, dropped, forward) in pairs {
            if !is_joined[kept] && !is_joined[dropped] {
                (is_joined[kept], is_joined[dropped]) = (true, true);
                let coedge = Coedge { edge: free[kept].edge, forward };
                for (a, b) in self.brep.ends(coedge).into_iter().zip(self.brep.edges[free[dropped].edge].ends) {
                    self.merge(a, b);
                }
                replaced[free[dropped].edge] = Some(vec![coedge]);
            }
        }
        // A speck of an edge, whose ends its neighbours have made one, is gone.
        for own in free.iter().zip(is_joined).filter(|(_, is_joined)| !is_joined).map(|(own, _)| own) {
            let [start, end] = self.brep.edges[own.edge].ends.map(|end| self.resolve(end));
            if start == end && own.segments.bounds().size().length() <= 4.0 * near {
                replaced[own.edge] = Some(Vec::new());
            }
        }
        self.replace(&replaced)
    }

    /// How far apart two edges are and whether they run the same way, if they are within `near`.
    fn fit(&self, a: &FreeEdge, b: &FreeEdge, near: f64) -> Option<(f64, bool)> {
        let ([a_start, a_end], [b_start, b_end]) = (self.end_points(a), self.end_points(b));
        let along = a_start.distance(b_start).max(a_end.distance(b_end));
        let against = a_start.distance(b_end).max(a_end.distance(b_start));
        let (mut distance, mut found) = (along.min(against), [0.0; PROBES.len()]);
        if distance > 2.0 * near {
            return None;
        }
        for (own, other) in [(b, a), (a, b)] {
            let ([start, end], curve) = (own.segments.domain(), &self.brep.edges[own.edge].curve);
            for (share, found) in PROBES.into_iter().zip(&mut found) {
                let (parameter, gap) = nearest(&other.segments, curve.eval(start + share * (end - start)).ok()?, near)?;
                (*found, distance) = (parameter, distance.max(gap));
            }
        }
        // The ends of a closed edge do not tell its direction.
        let is_closed = along.max(against) <= 2.0 * near && a.segments.bounds().size().length() > 8.0 * near;
        Some((distance, if is_closed { found[1] < found[2] } else { along < against }))
    }

    /// Puts other coedges in the place of each use of some edges. Returns whether there were any.
    fn replace(&mut self, replaced: &[Option<Vec<Coedge>>]) -> bool {
        for face in &mut self.brep.faces {
            for coedges in
                face.loops.iter_mut().filter(|coedges| coedges.iter().any(|used| replaced[used.edge].is_some()))
            {
                let mut new = Vec::with_capacity(coedges.len());
                for &coedge in &*coedges {
                    match &replaced[coedge.edge] {
                        None => new.push(coedge),
                        Some(others) if coedge.forward => new.extend(others),
                        Some(others) => new.extend(others.iter().rev().map(|other| other.reversed())),
                    }
                }
                // A loop is never emptied, since a face without loops would be its whole surface.
                if !new.is_empty() {
                    *coedges = new;
                }
            }
        }
        replaced.iter().any(Option::is_some)
    }
}

/// The parameter and distance of a curve's nearest point, if that is within `near`.
fn nearest(segments: &BezierSegments, point: DVec3, near: f64) -> Option<(f64, f64)> {
    let close = segments.iter().filter(|segment| segment.hull_bounds().distance(point) <= near);
    let found = close.filter_map(|segment| {
        segment.closest_point(point).ok().map(|found| (segment.parameter_at(found.parameter), found.distance))
    });
    found.filter(|found| found.1 <= near).min_by(|a, b| a.1.total_cmp(&b.1))
}
