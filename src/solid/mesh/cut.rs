//! Contours on a closed surface, opened into plain polygons.
//!
//! A face that goes all the way round lies between two rings. One of them may be a pole. It is cut from a point of the
//! lower ring to a point of the upper one, by way of any holes in between, and the cut becomes two sides, one period
//! apart, that share their points:
//!
//! ```text
//!    b <------- upper -------- b
//!     \                         \
//!      )  hole      O            (  hole
//!     /                         /
//!    a -------- lower -------> a
//! ```

use glam::{DVec2, DVec3};

use super::Failure;
use super::chart::{Chart, Corner};
use super::outline::{Contour, Node, OWN, along_pole, area, periods, sides, whole_periods};
use super::tolerance::Tolerance;

/// How many of the best placed ends are tried for a step of the cut.
const MOST_TRIES: usize = 48;

/// The most lines in one step of the cut.
const MOST_LINES: usize = 1 << 20;

/// No line is halved that is shorter than this share of its step of the cut.
const SHORTEST_SHARE: f64 = 1e-9;

/// Opens contours, and makes the points that this needs.
pub(super) struct Cutter<'a> {
    pub chart: &'a Chart,
    /// The face's own points.
    pub own: &'a mut Vec<DVec3>,
    pub tolerance: Tolerance<'a>,
    /// The share of the tolerance that a line of a cut may take.
    pub share: f64,
}

/// The way round the surface, and the way across that has the face on the left of it.
#[derive(Clone, Copy)]
struct Axes {
    around: usize,
    period: DVec2,
    up: DVec2,
}

impl Axes {
    fn new(around: usize, periods: DVec2) -> Self {
        Self { around, period: DVec2::AXES[around] * periods, up: DVec2::AXES[around].perp() }
    }

    fn height(self, node: &Node) -> f64 {
        node.at().dot(self.up)
    }

    fn mean_height(self, nodes: &[Node]) -> f64 {
        let weighted = nodes.windows(2).map(|pair| {
            ((pair[1].at() - pair[0].at())[self.around], self.height(&pair[0]).midpoint(self.height(&pair[1])))
        });
        let (sum, width) =
            weighted.fold((0.0, 0.0), |(sum, width), (step, height)| (sum + step * height, width + step));
        if width == 0.0 { self.height(&nodes[0]) } else { sum / width }
    }

    fn highest(self, nodes: &[Node]) -> usize {
        (0..nodes.len()).max_by(|&a, &b| self.height(&nodes[a]).total_cmp(&self.height(&nodes[b]))).unwrap_or(0)
    }

    /// A ring's nodes in rising order, with the first again at the end.
    fn rising(self, ring: Contour) -> Vec<Node> {
        let mut nodes = ring.nodes;
        nodes.push(nodes[0].moved(self.period * ring.turns));
        if ring.turns[self.around] < 0.0 {
            nodes.reverse();
        }
        nodes
    }

    /// A rising ring, once round from its node `start`.
    fn once_round(self, ring: &[Node], start: usize) -> impl DoubleEndedIterator<Item = Node> {
        ring[start..].iter().copied().chain(ring[1..=start].iter().map(move |node| node.moved(self.period)))
    }
}

impl Cutter<'_> {
    /// Polygons whose inside, by the even-odd rule, is the face. The first holds the others.
    pub fn polygons(&mut self, contours: Vec<Contour>, directed: bool) -> Result<Vec<Vec<Node>>, Failure> {
        let periods = periods(self.chart);
        let (rings, closed): (Vec<_>, Vec<_>) = contours.into_iter().partition(|contour| contour.turns != DVec2::ZERO);
        let mut polygons: Vec<_> = closed.into_iter().map(|contour| contour.nodes).collect();
        let areas: Vec<f64> = polygons.iter().map(|nodes| area(nodes)).collect();
        let largest = (0..areas.len()).max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));

        let around = rings.first().map_or(usize::from(periods.x == 0.0), |ring| usize::from(ring.turns.x == 0.0));
        let axes = Axes::new(around, periods);
        let poles = self.chart.poles().iter().filter(|pole| pole.axis != around).count();
        let is_closed = periods[around] > 0.0 && (periods[1 - around] > 0.0 || poles == 2);
        match largest {
            // On a surface without borders, a face whose loops all run clockwise is everything but their insides.
            Some(largest) if rings.is_empty() && !(is_closed && directed && areas.iter().all(|&area| area < 0.0)) => {
                polygons.swap(0, largest);
            }
            None if rings.is_empty() && !is_closed => return Err(Failure::Face("it has no boundary")),
            _ if rings.len() > 2 || rings.iter().any(|ring| ring.turns.abs() != DVec2::AXES[around]) => {
                return Err(Failure::Face("its loops wind round its surface in a way that bounds no region"));
            }
            _ => {
                let [lower, upper] = self.band(axes, rings, &polygons)?;
                let middle = axes.mean_height(&lower).midpoint(axes.mean_height(&upper));
                for hole in &mut polygons {
                    let turns = whole_periods(axes.up * (middle - axes.height(&hole[0])), periods);
                    shift(hole, turns * periods);
                }
                let opened = self.open(axes, &lower, &upper, &mut polygons);
                polygons.insert(0, opened);
            }
        }
        if periods != DVec2::ZERO {
            gather(&mut polygons, periods);
        }
        Ok(polygons)
    }

    /// The rising rings below and above the face.
    fn band(&mut self, axes: Axes, rings: Vec<Contour>, holes: &[Vec<Node>]) -> Result<[Vec<Node>; 2], Failure> {
        let across = periods(self.chart)[1 - axes.around];
        let is_lower: Vec<bool> = rings.iter().map(|ring| ring.turns[axes.around] > 0.0).collect();
        let mut rings = rings.into_iter().map(|ring| axes.rising(ring));
        let open = Failure::Face("a loop runs round its surface, and nothing bounds the face on the other side");
        match (rings.next(), rings.next()) {
            (Some(first), Some(mut second)) if across > 0.0 => {
                let rise = axes.mean_height(&second) - axes.mean_height(&first);
                let is_above =
                    if is_lower[0] == is_lower[1] { rise.rem_euclid(across) < across / 2.0 } else { is_lower[0] };
                let way = if is_above { 1.0 } else { -1.0 };
                shift(&mut second, axes.up * (way * across * (1.0 - (way * rise / across - 1e-9).ceil())));
                Ok(if is_above { [first, second] } else { [second, first] })
            }
            (Some(first), Some(second)) => Ok(if axes.mean_height(&first) <= axes.mean_height(&second) {
                [first, second]
            } else {
                [second, first]
            }),
            (Some(ring), None) => {
                let start = ring[axes.highest(&ring)].at()[axes.around];
                let cap = |side: bool| Some((side, self.pole_ring(axes, side, start)?));
                let (is_above, pole) = [is_lower[0], !is_lower[0]].into_iter().find_map(cap).ok_or(open)?;
                Ok(if is_above { [ring, pole] } else { [pole, ring] })
            }
            _ if across > 0.0 => {
                let height =
                    clear_height(axes, holes, across).ok_or(Failure::Face("its holes leave no way round it"))?;
                let start = self.own_node(axes.up * height);
                let end = start.moved(axes.period);
                let lower = [vec![start], self.between(start, end), vec![end]].concat();
                let upper = lower.iter().map(|node| node.moved(axes.up * across)).collect();
                Ok([lower, upper])
            }
            _ => Ok([self.pole_ring(axes, false, 0.0).ok_or(open)?, self.pole_ring(axes, true, 0.0).ok_or(open)?]),
        }
    }

    fn pole_ring(&mut self, axes: Axes, is_above: bool, start: f64) -> Option<Vec<Node>> {
        let is_upper = is_above == (axes.around == 0);
        let pole = self.chart.poles().iter().find(|pole| pole.axis != axes.around && pole.is_upper == is_upper)?;
        let (node, period) = (self.own_node(DVec2::AXES[pole.axis] * pole.value), axes.period[axes.around]);
        Some(along_pole(node, pole, [start, start + period], period).collect())
    }

    /// The band between two rings as one polygon. The holes that the cut passes through become part of it.
    fn open(&mut self, axes: Axes, lower: &[Node], upper: &[Node], holes: &mut Vec<Vec<Node>>) -> Vec<Node> {
        let start = axes.highest(lower);
        let mut right: Vec<Node> = axes.once_round(lower, start).collect();
        // The left side is gathered from the bottom up, and joined on backwards.
        let (mut left, mut from, mut passed) = (Vec::new(), lower[start], Vec::<Vec<Node>>::new());
        loop {
            let obstacles =
                [lower, upper].into_iter().flat_map(|ring| ring.windows(2).map(|pair| [&pair[0], &pair[1]]));
            let obstacles = obstacles.chain(holes.iter().chain(&passed).flat_map(|hole| sides(hole)));
            let (hole, index, offset) = next_stop(axes, from, upper, holes, obstacles);
            let to = hole.map_or(upper, |hole| &holes[hole])[index].moved(offset);
            let mut cut = self.between(from, to);
            right.extend(cut.iter().map(|node| node.moved(axes.period)));
            left.append(&mut cut);
            let Some(hole) = hole else {
                right.extend(axes.once_round(upper, index).rev().map(|node| node.moved(offset)));
                right.extend(left.into_iter().rev());
                return right;
            };
            let mut hole = holes.swap_remove(hole);
            shift(&mut hole, offset);
            hole.rotate_left(index);
            if area(&hole) > 0.0 {
                hole[1..].reverse();
            }
            // Clockwise from the bottom, a hole's own left side comes first, and that faces the end of the band.
            let top = axes.highest(&hole);
            right.extend(hole[..=top].iter().map(|node| node.moved(axes.period)));
            left.extend([hole[0]].into_iter().chain(hole[top..].iter().rev().copied()));
            from = hole[top];
            passed.push(hole);
        }
    }

    fn own_node(&mut self, at: DVec2) -> Node {
        let point = self.chart.point(at);
        self.own.push(point);
        Node { corner: Corner { at, point, free_axis: None }, vertex: OWN | (self.own.len() as u32 - 1), gap: 0.0 }
    }

    /// The nodes that divide a cut finely enough, without its ends.
    fn between(&mut self, from: Node, to: Node) -> Vec<Node> {
        let (span, periods) = (to.at() - from.at(), periods(self.chart));
        let thirds = DVec2::select(periods.cmpgt(DVec2::ZERO), 3.0 * span.abs() / periods, DVec2::ZERO);
        // Two poles need a point between them.
        let mut lines = (thirds.max_element().ceil() as usize)
            .max(1 + usize::from(from.corner.free_axis.and(to.corner.free_axis).is_some()));
        let corner = |share: f64| match share {
            0.0 => from.corner,
            1.0 => to.corner,
            _ => Corner {
                at: from.at() + span * share,
                point: self.chart.point(from.at() + span * share),
                free_axis: None,
            },
        };
        let holds = |shares: [f64; 2], tolerance: Tolerance<'_>| {
            let ends = shares.map(corner);
            self.chart.holds(&ends, self.share * tolerance.among(&ends.map(|end| end.point)))
        };
        let share_of = |step: usize, lines: usize| step as f64 / lines as f64;
        while lines < MOST_LINES
            && !(0..lines)
                .all(|step| holds([step, step + 1].map(|end| share_of(end, lines)), self.tolerance.everywhere()))
        {
            lines += 1 + lines / 6;
        }
        // Equal steps hold the base tolerance. Those in focus are halved further.
        let (mut pending, mut shares): (Vec<_>, _) =
            ((1..=lines).rev().map(|step| share_of(step, lines)).collect(), vec![0.0]);
        while let Some(&next) = pending.last() {
            let last = shares[shares.len() - 1];
            if self.tolerance.focus.is_none()
                || next - last < SHORTEST_SHARE
                || shares.len() > MOST_LINES
                || holds([last, next], self.tolerance)
            {
                shares.extend(pending.pop());
            } else {
                pending.push(last.midpoint(next));
            }
        }
        shares[1..shares.len() - 1].iter().map(|share| self.own_node(from.at() + span * *share)).collect()
    }
}

/// Where the cut goes next from `from`: a hole or else the upper ring, a node of it, and the whole periods by which
/// that is moved. It is the node most nearly straight above that can be reached without crossing anything.
fn next_stop<'a>(
    axes: Axes,
    from: Node,
    upper: &[Node],
    holes: &[Vec<Node>],
    obstacles: impl Iterator<Item = [&'a Node; 2]> + Clone,
) -> (Option<usize>, usize, DVec2) {
    let nearest_copy = |to: DVec2, at: DVec2| whole_periods(to - at, axes.period) * axes.period;
    let full_rise = (axes.mean_height(upper) - axes.height(&from)).abs().max(f64::MIN_POSITIVE);
    let on_holes = holes.iter().enumerate().flat_map(|(hole, nodes)| {
        let above = nodes.iter().enumerate().filter(|(_, node)| axes.height(node) > axes.height(&from));
        above.map(move |(index, node)| (Some(hole), index, node))
    });
    let on_upper = upper.iter().enumerate().map(|(index, node)| (None, index, node));
    let mut stops: Vec<_> = (on_upper.chain(on_holes))
        .map(|(hole, index, node)| {
            let offset = nearest_copy(from.at(), node.at());
            let way = node.at() + offset - from.at();
            let cost = way[axes.around].abs() / axes.period[axes.around] + 1e-3 * way.dot(axes.up).abs() / full_rise;
            (cost, way, (hole, index, offset))
        })
        .collect();
    stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let is_clear = |way: DVec2| {
        obstacles.clone().all(|[a, b]| {
            let offset = nearest_copy(from.at() + way / 2.0, a.at().midpoint(b.at())) - from.at();
            let (a, side) = (a.at() + offset, b.at() - a.at());
            let [along_way, along_side] = [side, way].map(|other| a.perp_dot(other) / way.perp_dot(side));
            !((1e-7..1.0 - 1e-7).contains(&along_way) && (-1e-7..1.0 + 1e-7).contains(&along_side))
        })
    };
    stops.iter().take(MOST_TRIES).find(|stop| is_clear(stop.1)).unwrap_or(&stops[0]).2
}

/// A height at which a ring meets no hole, in the middle of the widest such band.
fn clear_height(axes: Axes, holes: &[Vec<Node>], period: f64) -> Option<f64> {
    let range = |hole: &Vec<Node>| {
        let (low, high) = hole
            .iter()
            .map(|node| axes.height(node))
            .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        (low.rem_euclid(period), low.rem_euclid(period) + high - low)
    };
    let mut ranges: Vec<_> = holes.iter().map(range).collect();
    ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(mut covered) = ranges.iter().map(|range| range.1 - period).reduce(f64::max) else { return Some(0.0) };
    let gaps = ranges.into_iter().map(|(low, high)| {
        let gap = (low - covered, low.midpoint(covered));
        covered = covered.max(high);
        gap
    });
    gaps.filter(|gap| gap.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|gap| gap.1)
}

fn shift(nodes: &mut [Node], by: DVec2) {
    nodes.iter_mut().for_each(|node| node.corner.at += by);
}

/// Moves each hole by whole periods to where it lies inside the first polygon.
fn gather(polygons: &mut [Vec<Node>], periods: DVec2) {
    let Some((outer, holes)) = polygons.split_first_mut() else { return };
    let (low, high) =
        outer.iter().fold((DVec2::MAX, DVec2::MIN), |(low, high), node| (low.min(node.at()), high.max(node.at())));
    let is_inside = |at: DVec2| {
        let crosses = |[a, b]: &[&Node; 2]| {
            let (a, b) = (a.at() - at, b.at() - at);
            (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(b) > 0.0) == (b.y > a.y)
        };
        sides(outer).filter(crosses).count() % 2 == 1
    };
    for hole in holes {
        let probe = hole[0].at().midpoint(hole[hole.len() / 2].at());
        let central = whole_periods(low.midpoint(high) - probe, periods);
        let others = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|step| (central + step) * periods);
        let mut others =
            others.into_iter().filter(|&by| by != central * periods && (probe + by).clamp(low, high) == probe + by);
        shift(hole, others.find(|&by| is_inside(probe + by)).unwrap_or(central * periods));
    }
}
