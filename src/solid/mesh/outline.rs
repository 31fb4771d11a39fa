//! A face's loops in the plane of its surface's parameters.
//!
//! Few files give their edges there, so each point is projected. On a closed surface the result is known only up to
//! whole periods, and each point takes the copy nearest to the last. A loop that goes round the surface then ends one
//! period from its start. A pole is a whole side of the plane, along which the loop runs with the face on its left.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::chart::{Chart, Corner, Pole};

/// Marks a point that belongs to one face alone. The other bits are its index among that face's own points.
pub(super) const OWN: u32 = 1 << 31;

/// A point is at a pole if it is nearer to it than this share of the way to its neighbours.
const POLE_SHARE: f64 = 0.02;

/// Within this share of the farthest that it may be, it is at the pole however near its neighbours are.
const AT_POLE: f64 = 1e-3;

/// A projection within this share of the tolerance needs no wider search.
const NEAR_SHARE: f64 = 0.05;

/// How many nodes a pole has along a whole period, so that each triangle there finds one close by.
const POLE_NODES: f64 = 16.0;

/// A point of the mesh at one place in the plane. On a seam or at a pole, one point has several.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub corner: Corner,
    /// Its index among the points of the edges, or among the face's [`OWN`].
    pub vertex: u32,
    /// How far that point is from the surface.
    pub gap: f64,
}

/// A loop, whose last node is followed by its first, moved by `turns` periods.
#[derive(Clone, Debug)]
pub(super) struct Contour {
    pub nodes: Vec<Node>,
    pub turns: DVec2,
}

impl Node {
    pub fn at(&self) -> DVec2 {
        self.corner.at
    }

    pub fn moved(mut self, shift: DVec2) -> Self {
        self.corner.at += shift;
        self
    }
}

/// Each period, or zero.
pub(super) fn periods(chart: &Chart) -> DVec2 {
    chart.periods().map(Option::unwrap_or_default).into()
}

/// How many periods along each axis come nearest to `distance`.
pub(super) fn whole_periods(distance: DVec2, periods: DVec2) -> DVec2 {
    DVec2::select(periods.cmpgt(DVec2::ZERO), (distance / periods).round(), DVec2::ZERO)
}

/// The area that a polygon encloses, positive if it runs anticlockwise.
pub(super) fn area(nodes: &[Node]) -> f64 {
    let from_first = |node: &Node| node.at() - nodes[0].at();
    nodes.windows(2).map(|pair| from_first(&pair[0]).perp_dot(from_first(&pair[1]))).sum::<f64>() / 2.0
}

/// Each node of a polygon with the next.
pub(super) fn sides(nodes: &[Node]) -> impl Iterator<Item = [&Node; 2]> + Clone {
    nodes.iter().zip(nodes.iter().cycle().skip(1)).map(|(from, to)| [from, to])
}

/// The nodes along a pole from one value of its free parameter to another, both included.
pub(super) fn along_pole(node: Node, pole: &Pole, [from, to]: [f64; 2], period: f64) -> impl Iterator<Item = Node> {
    let steps = ((to - from).abs() / if period > 0.0 { period } else { 1.0 } * POLE_NODES).ceil().min(2.0 * POLE_NODES);
    let (free, value) = (1 - pole.axis, pole.value);
    (0..=steps as usize).map(move |step| {
        let mut node = node;
        node.corner.at = DVec2::splat(value);
        node.corner.at[free] = if step as f64 == steps { to } else { from + (to - from) * step as f64 / steps };
        node.corner.free_axis = Some(free);
        node
    })
}

/// Projects the loops of one face.
pub(super) struct Projector<'a> {
    chart: &'a Chart,
    points: &'a [DVec3],
    tolerance: f64,
    /// The farthest from a pole that a point may be taken for it.
    pole_radius: f64,
    /// So that a point that comes twice has the very same parameters.
    known: HashMap<u32, Node>,
    /// The largest gap so far.
    pub gap: f64,
}

impl<'a> Projector<'a> {
    pub fn new(chart: &'a Chart, points: &'a [DVec3], tolerance: f64, size: f64) -> Self {
        let pole_radius = (tolerance / 4.0).max(1e-4 * size);
        Self { chart, points, tolerance, pole_radius, known: HashMap::new(), gap: 0.0 }
    }

    /// The contour through some points, or `None` if they all lie at poles. With `must_close`, a loop that touches a
    /// pole is made to end where it starts.
    pub fn contour(&mut self, vertices: &[u32], must_close: bool) -> Option<Contour> {
        let mut poles: Vec<_> = (0..vertices.len()).map(|index| self.pole_at(vertices, index)).collect();
        let first = poles.iter().position(Option::is_none)?;
        let mut near = None;
        let mut nodes: Vec<Node> = Vec::with_capacity(vertices.len());
        poles.rotate_left(first);
        for (&vertex, pole) in vertices[first..].iter().chain(&vertices[..first]).zip(&poles) {
            nodes.push(match pole {
                Some(pole) => self.node(vertex, DVec2::ZERO, pole.point),
                None => self.project(vertex, &mut near),
            });
        }
        let mut contour = self.unwrap(&nodes, &poles, DVec2::ZERO);
        if contour.turns != DVec2::ZERO && (must_close || contour.turns.abs().max_element() > 1.0) {
            contour = self.unwrap(&nodes, &poles, contour.turns);
        }
        Some(contour)
    }

    fn pole_at(&self, vertices: &[u32], index: usize) -> Option<Pole> {
        let point = |step: usize| self.points[vertices[(index + step) % vertices.len()] as usize];
        self.chart.poles().iter().copied().find(|pole| {
            let [distance, next, last] = [0, 1, vertices.len() - 1].map(|step| point(step).distance(pole.point));
            distance <= self.pole_radius && distance <= (POLE_SHARE * next.max(last)).max(AT_POLE * self.pole_radius)
        })
    }

    fn node(&mut self, vertex: u32, at: DVec2, point: DVec3) -> Node {
        let gap = point.distance(self.points[vertex as usize]);
        self.gap = self.gap.max(gap);
        Node { corner: Corner { at, point, free_axis: None }, vertex, gap }
    }

    fn project(&mut self, vertex: u32, near: &mut Option<DVec2>) -> Node {
        let searches = matches!(self.chart, Chart::Spline(_));
        // On a surface that does not quite close, the two sides of a seam are different places.
        let is_same_place = |node: &&Node| {
            let distance = (node.at() - near.unwrap_or(node.at())).abs();
            (0..2).all(|axis| distance[axis] < 0.9 || self.chart.periods()[axis].is_some())
        };
        let known = searches.then(|| self.known.get(&vertex).filter(is_same_place).copied()).flatten();
        let node = known.unwrap_or_else(|| {
            let enough = (NEAR_SHARE * self.tolerance).max((2.0 * self.gap).min(self.pole_radius * 4.0));
            let at = self.chart.project(self.points[vertex as usize], *near, enough);
            self.node(vertex, at, self.chart.point(at))
        });
        if searches {
            self.known.insert(vertex, node);
        }
        *near = Some(node.at());
        node
    }

    /// Lays the nodes out in the plane, with `surplus` periods taken out at the first pole. The first is at no pole.
    fn unwrap(&self, nodes: &[Node], poles: &[Option<Pole>], mut surplus: DVec2) -> Contour {
        let periods = periods(self.chart);
        let mut laid = vec![nodes[0]];
        let (mut last, mut passed, mut turns) = (nodes[0], None::<(Node, Pole)>, DVec2::ZERO);
        for index in (1..nodes.len()).chain([0]) {
            let node = nodes[index];
            if let Some(pole) = poles[index] {
                passed = passed.or(Some((node, pole)));
                continue;
            }
            turns = whole_periods(last.at() - node.at(), periods);
            if let Some((at_pole, pole)) = passed.take() {
                let free = 1 - pole.axis;
                let way = if pole.is_upper == (pole.axis == 0) { 1.0 } else { -1.0 };
                let ahead = way * (node.at()[free] + turns[free] * periods[free] - last.at()[free]);
                if periods[free] > 0.0 {
                    // Out and back along one seam is a whole turn, and two edges that only touch there are none.
                    let is_behind = ahead < -1e-6 * periods[free] || node.vertex == last.vertex;
                    turns[free] += way * f64::from(is_behind) - std::mem::take(&mut surplus[free]);
                }
                let range = [last.at()[free], node.at()[free] + turns[free] * periods[free]];
                // A torus that touches its axis has both poles in one place, and the loop is at the one beside it.
                let near = self.pole_radius.min(POLE_SHARE * last.corner.point.distance(pole.point));
                let twins = self.chart.poles().iter().filter(|twin| twin.point.distance(pole.point) <= near);
                let away = |twin: &&Pole| (twin.value - last.at()[twin.axis]).abs();
                let pole = twins
                    .filter(|twin| twin.axis == pole.axis)
                    .min_by(|a, b| away(a).total_cmp(&away(b)))
                    .unwrap_or(&pole);
                laid.extend(along_pole(at_pole, pole, range, periods[free]));
            }
            last = node.moved(turns * periods);
            laid.push(last);
        }
        laid.pop();
        Contour { nodes: laid, turns }
    }
}
