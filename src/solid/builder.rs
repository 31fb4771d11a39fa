//! Putting a part together from what a file says, and mending its loops on the way.

use std::collections::HashMap;

use glam::DVec3;

use super::cavities;
use super::part::{Brep, Coedge, Edge, Face};
use super::surface::FaceSurface;
use super::trace::{point_on, trace};
use crate::spline::{BSpline, SplineError, diagonal};
use crate::surface::{BSplineSurface, Direction, SurfaceError};

/// Consecutive edges meet if their ends are within this share of the loop's size.
const MEETING_SHARE: f64 = 2e-3;

/// A side shorter than this share of its surface is a pole, and two sides as close as this are one seam.
const COLLAPSED_SHARE: f64 = 1e-7;

/// A longer loop that is out of order is not sorted, since that takes quadratic time.
const MOST_SORTED_EDGES: usize = 2000;

/// A part in the making.
#[derive(Default)]
pub(crate) struct Builder {
    pub brep: Brep,
    /// For a vertex that has been found to be another, that other.
    merged: HashMap<usize, usize>,
    /// For each face, whether it had a free edge before sewing.
    pub(super) is_sewn: Vec<bool>,
}

impl Builder {
    pub fn vertex(&mut self, point: DVec3) -> usize {
        self.brep.vertices.push(point);
        self.brep.vertices.len() - 1
    }

    /// The edges along `pieces`, which follow each other from one vertex to another.
    pub fn edges(&mut self, pieces: Vec<BSpline>, [mut start, end]: [usize; 2]) -> Result<Vec<Coedge>, SplineError> {
        let (count, mut coedges) = (pieces.len(), Vec::new());
        for (index, curve) in pieces.into_iter().enumerate() {
            let next = if index + 1 == count { end } else { self.vertex(curve.eval(curve.domain()[1])?) };
            coedges.push(Coedge { edge: self.brep.edges.len(), forward: true });
            self.brep.edges.push(Edge { curve, ends: [std::mem::replace(&mut start, next), next] });
        }
        Ok(coedges)
    }

    /// An edge along each curve, with vertices of its own. Curves without length are passed over.
    pub fn loose_edges(&mut self, curves: Vec<BSpline>) -> Result<Vec<Coedge>, SplineError> {
        let size = |curve: &BSpline| diagonal(curve.points().iter().copied());
        let shortest = COLLAPSED_SHARE * curves.iter().map(size).fold(0.0, f64::max);
        let mut coedges = Vec::new();
        for curve in curves.into_iter().filter(|curve| size(curve) > shortest) {
            let [start, end] = curve.domain();
            let ends = [self.vertex(curve.eval(start)?), self.vertex(curve.eval(end)?)];
            coedges.extend(self.edges(vec![curve], ends)?);
        }
        Ok(coedges)
    }

    /// The loop round the whole of a surface or of its `offset`, with a seam used twice and nothing along a pole.
    pub fn outline(&mut self, surface: &BSplineSurface, offset: f64) -> Result<Vec<Coedge>, SurfaceError> {
        let [u, v] = surface.domain();
        let sides = [(Direction::U, v[0]), (Direction::V, u[1]), (Direction::U, v[1]), (Direction::V, u[0])];
        let near = COLLAPSED_SHARE * diagonal(surface.points().iter().copied());
        let curves =
            sides.into_iter().map(|(direction, at)| surface.isocurve(direction, at)).collect::<Result<Vec<_>, _>>()?;
        let mut used: Vec<Vec<Coedge>> = Vec::new();
        for (index, ((direction, at), side)) in sides.into_iter().zip(&curves).enumerate() {
            let is_same =
                |&other: &usize| curves[other].points().iter().zip(side.points()).all(|(a, b)| a.distance(*b) <= near);
            let place = |along: f64| if direction == Direction::U { [along, at] } else { [at, along] };
            used.push(match index.checked_sub(2).filter(is_same) {
                Some(seam) => used[seam].clone(),
                None if diagonal(side.points().iter().copied()) <= near => Vec::new(),
                None if offset == 0.0 => self.loose_edges(vec![side.clone()])?,
                None => {
                    self.loose_edges(vec![trace(&side.domain(), |along| point_on(surface, place(along), offset))?])?
                }
            });
        }
        let [bottom, right, top, left] = [0, 1, 2, 3].map(|side| used[side].iter().copied());
        let mut coedges = bottom.chain(right).chain(top.chain(left).map(Coedge::reversed)).collect();
        self.close(&mut coedges)?;
        Ok(coedges)
    }

    /// Makes each edge of a loop start where the last one ends. Edges that are out of order or run backwards are put
    /// right. A gap that is left is bridged by a line, and the widest of those is returned.
    pub fn close(&mut self, coedges: &mut Vec<Coedge>) -> Result<Option<f64>, SplineError> {
        let pairs = |coedges: &[Coedge], brep: &Brep| -> Vec<[usize; 2]> {
            let next = coedges.iter().cycle().skip(1);
            coedges.iter().zip(next).map(|(&this, &next)| [brep.ends(this)[1], brep.ends(next)[0]]).collect()
        };
        if pairs(coedges, &self.brep).iter().all(|[end, start]| end == start) {
            return Ok(None);
        }
        let near = MEETING_SHARE * diagonal(self.brep.control_points(std::slice::from_ref(coedges)));
        let width = |[end, start]: [usize; 2], brep: &Brep| brep.vertices[end].distance(brep.vertices[start]);
        let total = |coedges: &[Coedge]| pairs(coedges, &self.brep).iter().map(|&pair| width(pair, &self.brep)).sum();
        let given: f64 = total(coedges);
        if given > near && coedges.len() <= MOST_SORTED_EDGES {
            let sorted = self.sorted(coedges.clone());
            if total(&sorted) < given / 2.0 {
                *coedges = sorted;
            }
        }
        let (mut closed, mut widest) = (Vec::new(), None::<f64>);
        for (&coedge, pair) in coedges.iter().zip(pairs(coedges, &self.brep)) {
            closed.push(coedge);
            let gap = width(pair, &self.brep);
            if gap <= near {
                self.merge(pair[0], pair[1]);
            } else {
                let [from, to] = pair.map(|vertex| self.brep.vertices[vertex]);
                closed.extend(self.edges(vec![BSpline::line(from, to)?], pair)?);
                widest = Some(widest.map_or(gap, |widest| widest.max(gap)));
            }
        }
        *coedges = closed;
        Ok(widest)
    }

    /// The same edges, each followed by the one that starts or ends nearest to its end.
    fn sorted(&self, mut coedges: Vec<Coedge>) -> Vec<Coedge> {
        for next in 1..coedges.len() {
            let end = self.brep.vertices[self.brep.ends(coedges[next - 1])[1]];
            let gap = |coedge: Coedge| self.brep.vertices[self.brep.ends(coedge)[0]].distance_squared(end);
            let as_given = (next..coedges.len()).map(|index| (index, coedges[index]));
            let choices = as_given.clone().chain(as_given.map(|(index, coedge)| (index, coedge.reversed())));
            if let Some((index, coedge)) = choices.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))) {
                coedges[index] = coedge;
                coedges[next..=index].rotate_right(1);
            }
        }
        coedges
    }

    pub(super) fn merge(&mut self, a: usize, b: usize) {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a != b {
            self.merged.insert(a.max(b), a.min(b));
        }
    }

    /// The vertex that stands for this one.
    pub(super) fn resolve(&mut self, mut vertex: usize) -> usize {
        while let Some(&parent) = self.merged.get(&vertex) {
            let Some(&grandparent) = self.merged.get(&parent) else { return parent };
            self.merged.insert(vertex, grandparent);
            vertex = grandparent;
        }
        vertex
    }

    /// Adds a face. One on a spline surface that has no loops gets the surface's own outline.
    pub fn face(&mut self, mut face: Face) -> Result<(), String> {
        face.loops.retain(|coedges| !coedges.is_empty());
        face.surface.check()?;
        if let (FaceSurface::Spline { spline, offset }, true) = (&face.surface, face.loops.is_empty()) {
            face.loops.push(self.outline(spline, *offset).map_err(|error| error.to_string())?);
            face.directed = false;
        }
        self.brep.faces.push(face);
        Ok(())
    }

    /// The part, without the edges and vertices that no face uses.
    pub fn finish(mut self) -> Brep {
        for edge in 0..self.brep.edges.len() {
            self.brep.edges[edge].ends = self.brep.edges[edge].ends.map(|end| self.resolve(end));
        }
        self.brep.prune();
        let is_directed: Vec<bool> = self.brep.faces.iter().map(|face| face.directed).collect();
        self.doubt_directions();
        // A face that is closed on its own needs no sewing, but no shell has given it a direction either.
        cavities::mark(&mut self.brep, |shell| {
            shell.iter().any(|&face| self.is_sewn.get(face) == Some(&true))
                || shell.iter().all(|&face| !is_directed[face])
        });
        self.brep
    }

    /// Some writers give a loop backwards, which on a closed surface would make the face all but itself. So a face's
    /// direction is not trusted if it has a seam, which says where it lies, or if it runs against all its neighbours.
    fn doubt_directions(&mut self) {
        let uses = self.brep.uses();
        for face in self.brep.faces.iter_mut().filter(|face| face.surface.hull().is_some()) {
            let pairs =
                || face.loops.iter().flatten().filter_map(|coedge| <[_; 2]>::try_from(&uses[coedge.edge][..]).ok());
            let has_seam = pairs().any(|[a, b]| a.0 == b.0);
            let is_contrary = pairs().next().is_some() && pairs().all(|[a, b]| a.1 == b.1);
            face.directed &= !(has_seam || is_contrary);
        }
    }

    /// The plane of some loops, facing the side from which the largest runs anticlockwise.
    pub fn plane_of(&self, loops: &[Vec<Coedge>]) -> Option<FaceSurface> {
        let origin = self.brep.control_points(loops).next()?;
        let area = |coedges: &Vec<Coedge>| -> DVec3 {
            let of_coedge = |coedge: &Coedge| {
                let legs = self.brep.edges[coedge.edge].curve.points().windows(2);
                legs.map(|leg| (leg[0] - origin).cross(leg[1] - origin)).sum::<DVec3>()
                    * if coedge.forward { 1.0 } else { -1.0 }
            };
            coedges.iter().map(of_coedge).sum()
        };
        let normal = loops.iter().map(area).max_by(|a, b| a.length().total_cmp(&b.length()))?.try_normalize()?;
        Some(FaceSurface::Plane { frame: FaceSurface::frame(origin, normal) })
    }
}
