//! Splitting triangles until each holds the tolerance.
//!
//! A triangle that fails has its longest side halved, and the sides around the new point are flipped until they are
//! Delaunay again (Lawson, *Software for C¹ surface interpolation*, 1977). Lengths and angles are measured in the
//! surface's own metric of bending, which changes from place to place, so triangles grow long where it is straight.

use std::collections::{HashMap, VecDeque};

use glam::{DVec2, DVec3};

use super::chart::{Chart, Corner, blend};
use super::outline::{Node, OWN, periods};
use super::tolerance::Tolerance;
use super::triangulate::{BORDER, Triangles};
use super::{Failure, TriangleBudget};

/// In a metric that changes, flips could go round in circles, so each side that is checked earns only so many.
const FLIPS_PER_SIDE: usize = 24;

/// The share of a period that a side may span. Past a half, two sides could join the same two points.
pub(super) const WIDEST_SHARE: f64 = 0.34;

/// A triangle that faces backwards is split unless it is thinner than this share of the tolerance.
const THINNEST_FOLD: f64 = 0.02;

/// A triangle this thin in the plane of parameters has its width from rounding.
const FLAT_WIDTH: f64 = 1e-14;

/// A line points at a pole if the cosine of its angle from there is above this.
const MERIDIAN_COSINE: f64 = 0.9;

/// How many points are claimed from the budget at a time.
const CLAIM: usize = 1024;

pub(super) struct Refiner<'a> {
    chart: &'a Chart,
    tolerance: Tolerance<'a>,
    floor: f64,
    pub nodes: Vec<Node>,
    pub normals: Vec<DVec3>,
    metrics: Vec<DVec2>,
    pub triangles: Triangles,
    pub own: Vec<DVec3>,
    /// The triangles that have changed since they were tested, each listed once.
    pending: VecDeque<u32>,
    is_pending: Vec<bool>,
    /// The half-edges that may no longer be Delaunay.
    suspects: Vec<u32>,
}

fn next(half_edge: usize) -> usize {
    if half_edge % 3 == 2 { half_edge - 2 } else { half_edge + 1 }
}

impl<'a> Refiner<'a> {
    pub fn new(
        chart: &'a Chart,
        (tolerance, floor): (Tolerance<'a>, f64),
        nodes: Vec<Node>,
        triangles: Triangles,
        own: Vec<DVec3>,
    ) -> Self {
        Self {
            normals: nodes.iter().map(|node| chart.normal(node.at())).collect(),
            metrics: nodes.iter().map(|node| chart.metric(node.at(), floor)).collect(),
            pending: (0..triangles.count() as u32).collect(),
            is_pending: vec![true; triangles.count()],
            suspects: (0..triangles.twins.len() as u32).filter(|&edge| edge < triangles.twins[edge as usize]).collect(),
            chart,
            tolerance,
            floor,
            nodes,
            triangles,
            own,
        }
    }

    /// Returns whether every triangle holds with at most `most_points` new points. `loose` gives the error of each line
    /// of the border that is itself too far from the surface, by its two points.
    pub fn run(
        &mut self,
        loose: &HashMap<[u32; 2], f64>,
        most_points: usize,
        budget: &TriangleBudget,
    ) -> Result<bool, Failure> {
        self.flip_suspects();
        let mut added = 0;
        // Folds break no bound, so they get only so many points, in case the surface itself is folded.
        let mut fold_points = self.nodes.len() + 16;
        while let Some(triangle) = self.pending.pop_front() {
            let triangle = triangle as usize;
            self.is_pending[triangle] = false;
            if self.holds(triangle, loose) {
                if fold_points == 0
                    || !(self.is_folded(triangle)
                        || (3 * triangle..3 * triangle + 3).any(|edge| self.points_at_pole(edge, next(next(edge)))))
                {
                    continue;
                }
                fold_points -= 1;
            } else if added >= most_points {
                return Ok(false);
            }
            added += 1;
            if added % CLAIM == 0 {
                budget.claim_points(CLAIM)?;
            }
            self.split(triangle);
            self.flip_suspects();
        }
        Ok(true)
    }

    fn nodes_of(&self, triangle: usize) -> [&Node; 3] {
        self.triangles.corners(triangle).map(|node| &self.nodes[node])
    }

    fn holds(&self, triangle: usize, loose: &HashMap<[u32; 2], f64>) -> bool {
        let nodes = self.nodes_of(triangle);
        let mut allowance = self.tolerance.allowance(&nodes.map(|node| node.corner.point), &nodes.map(|node| node.gap));
        let widest = periods(self.chart) * WIDEST_SHARE;
        let mut is_too_wide = false;
        for side in 0..3 {
            let (from, to) = (nodes[side], nodes[(side + 1) % 3]);
            let at_pole = from.corner.free_axis.or(to.corner.free_axis);
            if from.vertex == to.vertex && at_pole.is_some() {
                // It lies along a pole, and will be dropped.
                return true;
            } else if self.triangles.twins[3 * triangle + side] != BORDER {
                let span = (to.at() - from.at()).abs();
                is_too_wide |=
                    (0..2).any(|axis| widest[axis] > 0.0 && span[axis] > widest[axis] && at_pole != Some(axis));
            } else if let Some(&error) = loose.get(&[from.vertex.min(to.vertex), from.vertex.max(to.vertex)]) {
                allowance = allowance.max(error);
            }
        }
        // Edges that overshoot a surface are pressed onto its side, where they can enclose triangles without area.
        // Those lie along lines of the border, which have been tested, and no new point could mend them.
        let [along, across] = [1, 2].map(|corner| nodes[corner].at() - nodes[0].at());
        let is_flat = matches!(self.chart, Chart::Spline(_))
            && along.perp_dot(across).abs() <= FLAT_WIDTH * (along.length() + across.length());
        is_flat || !is_too_wide && self.chart.holds(&nodes.map(|node| node.corner), allowance)
    }

    fn is_folded(&self, triangle: usize) -> bool {
        let [a, b, c] = self.nodes_of(triangle).map(|node| node.corner.point);
        let normal: DVec3 = self.triangles.corners(triangle).into_iter().map(|node| self.normals[node]).sum();
        let (twice_area, longest) = ((b - a).cross(c - a), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        twice_area.dot(normal) < 0.0 && twice_area.length() > THINNEST_FOLD * self.tolerance.among(&[a, b, c]) * longest
    }

    /// Whether `apex` is a pole, and `edge` a line of the border that points at it. Their triangle has area only in
    /// the plane, and the face across that line could have the same one.
    fn points_at_pole(&self, edge: usize, apex: usize) -> bool {
        let node = |edge: usize| &self.nodes[self.triangles.starts[edge] as usize].corner;
        let (from, to, apex) = (node(edge), node(next(edge)), node(apex));
        self.triangles.twins[edge] == BORDER
            && apex.free_axis.is_some()
            && from.free_axis.or(to.free_axis).is_none()
            && (from.point.distance(apex.point) - to.point.distance(apex.point)).abs()
                > MERIDIAN_COSINE * from.point.distance(to.point)
    }

    /// Halves the longest side that is not on the border. If those are all short, the middle gets the point. A side
    /// across a crease is split there instead, and no flip crosses that again, so the triangles come to follow it.
    fn split(&mut self, triangle: usize) {
        let (indices, corners) = (self.triangles.corners(triangle), self.nodes_of(triangle).map(|node| node.corner));
        for edge in (3 * triangle..3 * triangle + 3).filter(|&edge| self.triangles.twins[edge] != BORDER) {
            if let Some(at) = self.crease_between([edge, next(edge)].map(|end| self.triangles.starts[end] as usize)) {
                return self.split_side(edge, Some(at));
            }
        }
        let metric: DVec2 = indices.into_iter().map(|node| self.metrics[node]).sum();
        let lengths = [0, 1, 2].map(|side| {
            let ends = [corners[side], corners[(side + 1) % 3]];
            let span = blend(&ends, [0.0, 1.0, 0.0]) - blend(&ends, [1.0, 0.0, 0.0]);
            metric.dot(span * span)
        });
        let inner = (0..3).filter(|side| self.triangles.twins[3 * triangle + side] != BORDER);
        let longest = inner.max_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        match longest.filter(|&side| lengths.iter().all(|&other| lengths[side] >= 0.3 * other)) {
            Some(side) => self.split_side(3 * triangle + side, None),
            None => {
                let middle = corners.iter().map(|corner| corner.at).sum::<DVec2>() / 3.0;
                self.fan(&[0, 1, 2].map(|side| 3 * triangle + side), &[triangle], middle);
            }
        }
    }

    /// Where the line between two nodes crosses a crease that takes it well away from the surface.
    fn crease_between(&self, ends: [usize; 2]) -> Option<DVec2> {
        let Chart::Spline(patches) = self.chart else { return None };
        let [from, to] = ends.map(|node| self.nodes[node].corner);
        patches
            .crease_between(from.at, to.at, self.tolerance.among(&[from.point, to.point]))
            .filter(|_| from.free_axis.or(to.free_axis).is_none())
    }

    fn split_side(&mut self, edge: usize, at: Option<DVec2>) {
        let twin = self.triangles.twins[edge] as usize;
        let rim = [next(edge), next(next(edge)), next(twin), next(next(twin))];
        let corner = |edge: usize| self.nodes[self.triangles.starts[edge] as usize].corner;
        // From a pole, the straight way to a point is along that point's own meridian.
        let straight = blend(&[corner(edge), corner(twin)], [0.5, 0.5, 0.0]);
        let sees_rim =
            rim.iter().all(|&side| (corner(side).at - straight).perp_dot(corner(next(side)).at - straight) > 0.0);
        let middle = if sees_rim { straight } else { corner(edge).at.midpoint(corner(twin).at) };
        self.fan(&rim, &[edge / 3, twin / 3], at.unwrap_or(middle));
    }

    /// Replaces some triangles by a fan from a new point to each half-edge of their `rim`.
    fn fan(&mut self, rim: &[usize], replaced: &[usize], at: DVec2) {
        let (point, center) = (self.chart.point(at), self.nodes.len() as u32);
        self.nodes.push(Node {
            corner: Corner { at, point, free_axis: None },
            vertex: OWN | self.own.len() as u32,
            gap: 0.0,
        });
        self.own.push(point);
        self.normals.push(self.chart.normal(at));
        self.metrics.push(self.chart.metric(at, self.floor));

        let (mut old, mut slots, count) = ([(0, 0); 4], [0; 4], rim.len());
        for (index, &edge) in rim.iter().enumerate() {
            old[index] = (self.triangles.starts[edge], self.triangles.twins[edge]);
            slots[index] =
                replaced.get(index).copied().unwrap_or_else(|| self.triangles.count() + index - replaced.len());
        }
        self.triangles.starts.extend([0; 6]);
        self.triangles.twins.extend([BORDER; 6]);
        self.is_pending.extend([false; 2]);
        for index in 0..count {
            let (slot, following) = (slots[index], (index + 1) % count);
            self.set(slot, [old[index].0, old[following].0, center]);
            self.link(3 * slot, old[index].1);
            self.link(3 * slot + 1, 3 * slots[following] as u32 + 2);
            self.suspects.push(3 * slot as u32);
        }
    }

    fn set(&mut self, triangle: usize, corners: [u32; 3]) {
        self.triangles.starts[3 * triangle..][..3].copy_from_slice(&corners);
        if !std::mem::replace(&mut self.is_pending[triangle], true) {
            self.pending.push_back(triangle as u32);
        }
    }

    fn link(&mut self, edge: usize, twin: u32) {
        self.triangles.twins[edge] = twin;
        if twin != BORDER {
            self.triangles.twins[twin as usize] = edge as u32;
        }
    }

    fn flip_suspects(&mut self) {
        let mut flips = FLIPS_PER_SIDE * self.suspects.len();
        while let Some(edge) = self.suspects.pop() {
            let (edge, twin) = (edge as usize, self.triangles.twins[edge as usize]);
            if twin == BORDER || flips == 0 {
                continue;
            }
            // The side runs from a to b, with c on its left and d on its right.
            let twin = twin as usize;
            let rim = [next(edge), next(next(edge)), next(twin), next(next(twin))];
            let [b, c, a, d] = rim.map(|side| self.triangles.starts[side]);
            let quad = [a, b, c, d].map(|node| node as usize);
            let crosses = |ends| self.crease_between(ends).is_some();
            if self.should_flip(quad) && (!crosses([quad[2], quad[3]]) || crosses([quad[0], quad[1]])) {
                let [bc, ca, ad, db] = rim.map(|side| self.triangles.twins[side]);
                let (left, right) = (edge / 3, twin / 3);
                self.set(left, [c, a, d]);
                self.set(right, [d, b, c]);
                for (side, twin) in [(3 * left, ca), (3 * left + 1, ad), (3 * right, db), (3 * right + 1, bc)] {
                    self.link(side, twin);
                    self.suspects.push(side as u32);
                }
                self.link(3 * left + 2, 3 * right as u32 + 2);
                flips -= 1;
            }
        }
    }

    /// Whether the angles at c and d add up to more than a half turn, and the other diagonal is inside the four.
    fn should_flip(&self, quad: [usize; 4]) -> bool {
        let scale = quad.into_iter().map(|node| self.metrics[node]).sum::<DVec2>().map(f64::sqrt);
        let [a, b, c, d] = quad.map(|node| (self.nodes[node].at() - self.nodes[quad[0]].at()) * scale);
        let (at_c, at_d) = ([a - c, b - c], [b - d, a - d]);
        let sine_of_sum =
            at_c[0].perp_dot(at_c[1]) * at_d[0].dot(at_d[1]) + at_c[0].dot(at_c[1]) * at_d[0].perp_dot(at_d[1]);
        let size = b.length_squared() + c.distance_squared(d);
        sine_of_sum < -1e-12 * size * size && (a - c).perp_dot(d - c).min((b - d).perp_dot(c - d)) > 1e-12 * size
    }
}
