//! One face, from its edges' polylines to its triangles.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::DVec3;

use super::chart::{Chart, Corner, blend};
use super::cut::Cutter;
use super::edges::{Line, Polylines, distance_to_line};
use super::outline::{Node, OWN, Projector, periods, sides};
use super::refine::{Refiner, WIDEST_SHARE};
use super::seeds::Density;
use super::tolerance::Tolerance;
use super::triangulate::{BORDER, Defects, Triangles, triangulate};
use super::{Failure, TriangleBudget};
use crate::solid::Face;
use crate::solid::surface::FaceSurface;
use crate::spline::Bounds;

/// In the metric, a straight line across the whole face counts as this share of the tolerance away from it.
const STRAIGHT_SHARE: f64 = 0.01;

/// Crossing lines shorter than this share of the tolerance are not halved again.
const SHORTEST_SHARE: f64 = 0.25;

/// Refinement may add this many points for each that the face starts with, and for each tolerance of its size, which
/// a crease needs. Past that the surface is taken to be degenerate.
const MOST_POINTS: [usize; 2] = [60, 8];

/// A face with its border triangulated, which its neighbours may yet change.
pub(super) struct Draft<'a> {
    /// The lines of its edges that it would like halved.
    pub requests: Vec<Line>,
    pub seeds: usize,
    nodes: Vec<Node>,
    triangles: Triangles,
    own: Vec<DVec3>,
    /// The lines of the border that leave the triangles no room, with what those need.
    loose: HashMap<[u32; 2], f64>,
    tolerance: Tolerance<'a>,
    floor: f64,
    size: f64,
    gap: f64,
}

/// A face's triangles, anticlockwise about the side that the file says it faces.
#[derive(Default)]
pub(super) struct FaceMesh {
    /// Each corner is a point of the edges, or one of the face's [`OWN`].
    pub triangles: Vec<[u32; 3]>,
    pub triangle_normals: Vec<[u32; 3]>,
    pub own: Vec<DVec3>,
    pub normals: Vec<DVec3>,
    /// For each loop, whether the triangles run along it backwards.
    pub backwards: Vec<bool>,
    pub gap: f64,
    pub fault: Option<String>,
}

pub(super) fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Draft<'a> {
    pub fn new(
        face: &Face,
        chart: &Chart,
        polylines: &Polylines,
        tolerance: Tolerance<'a>,
        budget: &TriangleBudget,
    ) -> Result<Self, Failure> {
        let (tolerance, shares) = (Tolerance { base: tolerance.base - chart.error(), ..tolerance }, chart.shares());
        // Here the face is on the left as seen from the surface's own normal.
        let loops: Vec<Vec<u32>> = (face.loops.iter())
            .map(|coedges| {
                let mut vertices: Vec<u32> = polylines.lines(coedges).map(|(_, [start, _])| start).collect();
                if face.reversed {
                    vertices.reverse();
                }
                vertices
            })
            .collect();
        let extent = Bounds::of(loops.iter().flatten().map(|&vertex| polylines.points[vertex as usize]));
        let size =
            extent.or_else(|| face.surface.hull()).map_or(0.0, |bounds| bounds.size().length()).max(tolerance.base);
        let floor = 8.0 * STRAIGHT_SHARE * tolerance.base / (size * size);

        let mut projector = Projector::new(chart, &polylines.points, tolerance.base, size);
        let must_close = loops.len() == 1 && (!face.directed || chart.poles().len() < 2);
        let contours = loops.iter().filter_map(|vertices| projector.contour(vertices, must_close)).collect();
        let (mut own, gap) = (Vec::new(), projector.gap);
        let share = shares.edge * tolerance.everywhere().allowance(&[], &[gap]) / tolerance.base;
        let polygons = Cutter { chart, own: &mut own, tolerance, share }.polygons(contours, face.directed)?;

        let density = Density::new(chart, &polygons, floor, tolerance.base * shares.seeds.unwrap_or(1.0));
        let seeds = if shares.seeds.is_some() { density.seeds(&polygons, budget)? } else { Vec::new() };
        let mut nodes = polygons.concat();
        for &at in &seeds {
            let point = chart.point(at);
            nodes.push(Node {
                corner: Corner { at, point, free_axis: None },
                vertex: OWN | own.len() as u32,
                gap: 0.0,
            });
            own.push(point);
        }
        let (triangles, defects) = triangulate(&polygons, &nodes, density.mean())?;
        let (requests, loose, seeds) = (Vec::new(), HashMap::new(), seeds.len());
        let mut draft = Self { requests, seeds, nodes, triangles, own, loose, tolerance, floor, size, gap };
        let coarse = draft.test_border(chart, &polygons);
        draft.request(face, polylines, &coarse, &defects);
        Ok(draft)
    }

    /// The lines of the border that are too long for the surface.
    fn test_border(&mut self, chart: &Chart, polygons: &[Vec<Node>]) -> HashSet<[u32; 2]> {
        let (mut coarse, share, widest) = (HashSet::new(), chart.shares().border, periods(chart) * WIDEST_SHARE);
        for [from, to] in polygons.iter().flat_map(|nodes| sides(nodes)).filter(|[from, to]| from.vertex != to.vertex) {
            let (corners, line) = ([from.corner, to.corner], unordered([from.vertex, to.vertex]));
            let mut needed = self.tolerance.allowance(&corners.map(|corner| corner.point), &[from.gap, to.gap]);
            let span = (to.at() - from.at()).abs();
            if (0..2).any(|axis| widest[axis] > 0.0 && span[axis] > widest[axis]) {
                coarse.insert(line);
            }
            while needed < 4.0 * self.size && !chart.holds(&corners, needed * share) {
                needed *= 1.5;
                coarse.insert(line);
                self.loose.insert(line, needed);
            }
        }
        coarse
    }

    fn request(&mut self, face: &Face, polylines: &Polylines, coarse: &HashSet<[u32; 2]>, defects: &Defects) {
        let is_thin = self.is_thin_and_inverted(face, polylines);
        if coarse.is_empty() && defects.crossing.is_empty() && defects.stray.is_empty() && !is_thin {
            return;
        }
        let crossing: HashSet<_> = defects.crossing.iter().copied().map(unordered).collect();
        let mut uses = HashMap::<usize, usize>::new();
        face.loops.iter().flatten().for_each(|coedge| *uses.entry(coedge.edge).or_default() += 1);
        let point = |vertex: u32| polylines.points[vertex as usize];
        let strays: Vec<_> = defects.stray.iter().copied().filter(|vertex| vertex & OWN == 0).take(64).collect();
        for (line, ends) in face.loops.iter().flat_map(|coedges| polylines.lines(coedges)) {
            let [from, to] = ends.map(point);
            // A hole may lie between a chord and its arc.
            let passes = |&stray: &u32| {
                !ends.contains(&stray) && distance_to_line(point(stray), [from, to]) <= self.tolerance.base
            };
            let is_tangled =
                is_thin || crossing.contains(&unordered(ends)) && uses[&line.0] == 1 || strays.iter().any(passes);
            // A face smaller than the tolerance still deserves a triangle. In a plane, halving a straight edge moves nothing.
            let is_worthwhile = (self.triangles.count() == 0
                || from.distance(to) > SHORTEST_SHARE * self.tolerance.among(&[from, to]))
                && !(matches!(face.surface, FaceSurface::Plane { .. }) && polylines.is_straight(line.0));
            if coarse.contains(&unordered(ends)) || is_tangled && is_worthwhile {
                self.requests.push(line);
            }
        }
    }

    /// Whether the chords of a sliver have changed sides, which turns it over without any of them crossing.
    fn is_thin_and_inverted(&self, face: &Face, polylines: &Polylines) -> bool {
        let [coedges] = &face.loops[..] else { return false };
        let area = |triangle: usize| {
            let [a, b, c] = self.triangles.corners(triangle).map(|node| self.nodes[node].corner.point);
            (b - a).cross(c - a).length() / 2.0
        };
        face.directed
            && (0..self.triangles.count()).map(area).sum::<f64>() < self.tolerance.base * self.size
            && runs_backwards(polylines, coedges, &border(&self.triangles, &self.nodes, face.reversed))
    }

    pub fn finish(
        self,
        face: &Face,
        chart: &Chart,
        polylines: &Polylines,
        budget: &TriangleBudget,
    ) -> Result<FaceMesh, Failure> {
        let mut mesh = FaceMesh { gap: self.gap, ..FaceMesh::default() };
        let (nodes, triangles);
        if let Chart::Plane(frame) = chart {
            (nodes, triangles, mesh.own, mesh.normals) = (self.nodes, self.triangles, self.own, vec![frame.z_axis]);
        } else {
            let along_crease = if self.tolerance.focus.is_some() {
                1 << 15
            } else {
                ((self.size / self.tolerance.base) as usize).min(1 << 17)
            };
            let most_points = MOST_POINTS[0] * (self.nodes.len() + 32) + MOST_POINTS[1] * along_crease;
            let mut refiner = Refiner::new(chart, (self.tolerance, self.floor), self.nodes, self.triangles, self.own);
            let worst = self.loose.values().copied().fold(0.0, f64::max) * chart.shares().border;
            if !refiner.run(&self.loose, most_points, budget)? {
                mesh.fault = Some("may be off by more than the tolerance: its surface is degenerate".to_owned());
            } else if worst > self.tolerance.base + self.gap {
                mesh.fault = Some(format!("may be off by {worst:.1e} beside an edge that does not follow its surface"));
            }
            (nodes, triangles, mesh.own, mesh.normals) =
                (refiner.nodes, refiner.triangles, refiner.own, refiner.normals);
        }

        for indices in (0..triangles.count()).map(|triangle| triangles.corners(triangle)) {
            let (corners, mut points) =
                (indices.map(|node| nodes[node].corner), indices.map(|node| nodes[node].vertex));
            if points[0] == points[1] || points[1] == points[2] || points[2] == points[0] {
                continue;
            }
            let mut normals = [0, 1, 2].map(|corner| match (chart, corners[corner].free_axis) {
                (Chart::Plane(_), _) => 0,
                (_, None) => indices[corner] as u32,
                // A cone's tip has a normal for each triangle.
                (_, Some(_)) => {
                    mesh.normals.push(chart.normal(blend(&corners, [0, 1, 2].map(|i| f64::from(i == corner)))));
                    mesh.normals.len() as u32 - 1
                }
            });
            if face.reversed {
                points.reverse();
                normals.reverse();
            }
            mesh.triangles.push(points);
            mesh.triangle_normals.push(normals);
        }
        if face.reversed {
            mesh.normals.iter_mut().for_each(|normal| *normal = -*normal);
        }
        let border = border(&triangles, &nodes, face.reversed);
        mesh.backwards = face.loops.iter().map(|coedges| runs_backwards(polylines, coedges, &border)).collect();
        mesh.close_up(face, polylines, border, self.tolerance.base * self.size);
        // Different edges that lie on each other bound a face without width, and its neighbours meet across it.
        let mut edges = HashSet::new();
        let is_seamless = face.loops.iter().flatten().all(|coedge| edges.insert(coedge.edge));
        if mesh.triangles.is_empty() && !(is_seamless && edges.len() > 1) {
            mesh.fault = Some("is left out: its loops enclose no area".to_owned());
        }
        Ok(mesh)
    }
}

/// The sides of the triangles' border as pairs of points, sorted.
fn border(triangles: &Triangles, nodes: &[Node], reversed: bool) -> Vec<[u32; 2]> {
    let mut sides: Vec<_> = (0..triangles.twins.len())
        .filter(|&edge| triangles.twins[edge] == BORDER)
        .map(|edge| [edge, edge - edge % 3 + (edge + 1) % 3].map(|end| nodes[triangles.starts[end] as usize].vertex))
        .map(|[from, to]| if reversed { [to, from] } else { [from, to] })
        .collect();
    sides.sort_unstable();
    sides
}

fn runs_backwards(polylines: &Polylines, coedges: &[crate::solid::part::Coedge], border: &[[u32; 2]]) -> bool {
    let has = |side: [u32; 2]| f64::from(border.binary_search(&side).is_ok());
    let vote = |(_, [from, to]): (Line, [u32; 2])| {
        (has([from, to]) - has([to, from])) * polylines.points[from as usize].distance(polylines.points[to as usize])
    };
    polylines.lines(coedges).map(vote).sum::<f64>() < 0.0
}

impl FaceMesh {
    /// Makes the border of the triangles the face's loops exactly. Where edges cross or touch in the file, the two
    /// differ by some thin cycles, and each is filled. More than `most_area` of that is a fault.
    ///
    /// Between two crossings the loops run the other way round, so the triangles there face against them. Those are
    /// dropped first, or filling would cover them twice more.
    fn close_up(&mut self, face: &Face, polylines: &Polylines, border: Vec<[u32; 2]>, most_area: f64) {
        let signed =
            |[from, to]: [u32; 2], count: i32| if from < to { ([from, to], count) } else { ([to, from], -count) };
        let mut sides: Vec<_> = border.into_iter().map(|side| signed(side, -1)).collect();
        for (coedges, &backwards) in face.loops.iter().zip(&self.backwards) {
            sides.extend(polylines.lines(coedges).map(|(_, side)| signed(side, if backwards { -1 } else { 1 })));
        }
        sides.sort_unstable();
        let contrary: HashSet<_> = (sides.chunk_by(|a, b| a.0 == b.0))
            .filter(|same| same.len() == 2 && same[0].1 == same[1].1)
            .map(|same| same[0].0)
            .collect();
        if !contrary.is_empty() {
            let corners =
                std::mem::take(&mut self.triangles).into_iter().zip(std::mem::take(&mut self.triangle_normals));
            for (triangle @ [a, b, c], normals) in corners {
                let own = [[a, b], [b, c], [c, a]];
                if own.iter().any(|&side| contrary.contains(&unordered(side))) {
                    sides.extend(own.map(|side| signed(side, 1)));
                } else {
                    self.triangles.push(triangle);
                    self.triangle_normals.push(normals);
                }
            }
            sides.sort_unstable();
        }
        let mut missing = BTreeMap::<u32, Vec<u32>>::new();
        for same in sides.chunk_by(|a, b| a.0 == b.0).filter(|same| same[0].0[0] != same[0].0[1]) {
            let ([low, high], count) = (same[0].0, same.iter().map(|side| side.1).sum::<i32>());
            let (from, to) = if count > 0 { (low, high) } else { (high, low) };
            (0..count.abs()).for_each(|_| missing.entry(from).or_default().push(to));
        }

        let point = |vertex: u32| {
            if vertex & OWN == 0 { polylines.points[vertex as usize] } else { self.own[(vertex ^ OWN) as usize] }
        };
        let mut area = 0.0;
        while let Some((&start, _)) = missing.first_key_value() {
            let mut cycle = vec![start];
            while let Some(ends) = missing.get_mut(&cycle[cycle.len() - 1]) {
                let (from, to) = (cycle[cycle.len() - 1], ends.pop().unwrap_or(start));
                if ends.is_empty() {
                    missing.remove(&from);
                }
                if to == start {
                    break;
                }
                cycle.push(to);
            }
            // Zigzag between the two ends of the cycle, always by the shorter way, which keeps a sliver thin.
            let (mut low, mut high) = (0, cycle.len() - 1);
            while high > low + 1 {
                let length = |a: usize, b: usize| point(cycle[a]).distance(point(cycle[b]));
                let advances = length(low + 1, high) <= length(low, high - 1);
                let corners = [cycle[low], cycle[if advances { low + 1 } else { high - 1 }], cycle[high]];
                (low, high) = if advances { (low + 1, high) } else { (low, high - 1) };
                if corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0] {
                    let [a, b, c] = corners.map(point);
                    area += (b - a).cross(c - a).length() / 2.0;
                    self.triangles.push(corners);
                    self.triangle_normals.push([self.normals.len() as u32; 3]);
                    self.normals.push((b - a).cross(c - a).normalize_or_zero());
                }
            }
        }
        if area > most_area.max(self.gap * most_area.sqrt()) {
            self.fault.get_or_insert_with(|| "has loops that cross each other, and is only patched there".to_owned());
        }
    }
}
