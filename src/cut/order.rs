//! The order, the directions and the starting points that keep travel short.
//!
//! The first tour always goes to the nearest start that need not wait. It is then improved by reversing stretches (2-opt)
//! and by moving a few cuts elsewhere (Or-opt), each tried only toward ends that are nearer than the travel that it would
//! replace: Bentley, *Fast algorithms for geometric traveling salesman problems* (1992). No step makes it longer.

use std::collections::VecDeque;

use glam::DVec2;

use super::nesting::Successors;
use crate::point_tree::PointTree;
use crate::scene::{Move, Polyarc};
use crate::spline::nearest_share;

/// The first tour chooses between at most this many vertices of a closed contour. All are tried later.
const MOST_STARTS: usize = 8;

/// How many of the ends near a travel are tried.
const MOST_NEIGHBOURS: usize = 12;

/// The most cuts that are moved together.
const LONGEST_RUN: usize = 3;

/// A change may shift this many cuts for each average travel that it saves, which keeps the whole time linear.
const SHIFTS_PER_TRAVEL: f64 = 4000.0;

/// A smaller share of the average travel is not worth saving.
const LEAST_GAIN: f64 = 1e-3;

/// How often the starts are chosen anew, each time with the order improved after it.
const ROUNDS: usize = 2;

/// A circle's start is chosen among its present one and this many others, toward its neighbours.
const CIRCLE_STARTS: usize = 3;

/// Turns and restarts the contours, and returns their order. One that `returns` ends where it starts though it is open.
pub(super) fn arrange(contours: &mut [Polyarc], returns: &[bool], successors: Successors) -> Vec<usize> {
    let mut tour = Tour::nearest_first(contours, returns, successors);
    for _ in 0..ROUNDS {
        tour.choose_starts(contours, returns);
        tour.improve();
    }
    tour.choose_starts(contours, returns);
    for (contour, &[start, _]) in contours.iter_mut().zip(&tour.ends) {
        start_at(contour, start);
    }
    tour.order
}

fn start_at(contour: &mut Polyarc, start: DVec2) {
    if contour.points[0] == start {
    } else if !contour.is_closed() {
        contour.reverse();
    } else if let Some(vertex) = contour.points.iter().position(|&point| point == start) {
        contour.points.pop();
        contour.points.rotate_left(vertex);
        contour.points.push(start);
        contour.bulges.rotate_left(vertex);
    } else if let Some((center, _)) = contour.circle() {
        contour.points = vec![start, center - (start - center), start];
    }
}

/// Gap `g` is the travel that leads to place `g` of the order. One more after the last cut costs nothing.
struct Tour {
    order: Vec<usize>,
    /// Each contour's place in the order.
    places: Vec<usize>,
    /// Where each contour starts and ends, as it is turned now.
    ends: Vec<[DVec2; 2]>,
    successors: Successors,
    predecessors: Successors,
}

impl Tour {
    fn nearest_first(contours: &[Polyarc], returns: &[bool], mut successors: Successors) -> Self {
        let (count, mut starts, mut firsts) = (contours.len(), Vec::new(), vec![0]);
        for (index, contour) in contours.iter().enumerate() {
            let points = &contour.points;
            match contour.circle() {
                Some(_) => {
                    starts.extend(contour.moves().flat_map(|half: Move| [(index, half.start), (index, half.middle())]))
                }
                None if contour.is_closed() => starts.extend(
                    points[1..].iter().rev().step_by(points.len().div_ceil(MOST_STARTS)).map(|&point| (index, point)),
                ),
                None => starts.extend(contour.ends().map(|end| (index, end))),
            }
            firsts.push(starts.len());
        }
        let mut tree = PointTree::new(starts.iter().map(|start| start.1.extend(0.0)));
        let mut waits = vec![0_usize; successors.len()];
        successors.iter().flatten().for_each(|&later| waits[later] += 1);
        (0..starts.len()).for_each(|start| tree.remove(start));
        let mut ready: Vec<usize> = (0..waits.len()).filter(|&node| waits[node] == 0).collect();
        let mut release = |node: usize, ready: &mut Vec<usize>| {
            for &later in &successors[node] {
                waits[later] -= 1;
                ready.extend((waits[later] == 0).then_some(later));
            }
        };
        let (mut order, mut ends, mut at) = (Vec::with_capacity(count), vec![[DVec2::ZERO; 2]; count], DVec2::ZERO);
        loop {
            while let Some(node) = ready.pop() {
                match node < count {
                    true => (firsts[node]..firsts[node + 1]).for_each(|start| tree.restore(start)),
                    false => release(node, &mut ready),
                }
            }
            let Some((nearest, _)) = tree.nearest_to(at.extend(0.0), f64::INFINITY, |_| true) else { break };
            let ((index, start), [first, last]) = (starts[nearest], contours[starts[nearest].0].ends());
            at = if returns[index] || first == last {
                start
            } else if start == first {
                last
            } else {
                first
            };
            ends[index] = [start, at];
            order.push(index);
            (firsts[index]..firsts[index + 1]).for_each(|start| tree.remove(start));
            release(index, &mut ready);
        }
        assert_eq!(order.len(), count, "the constraints have no cycle");
        let mut places = vec![0; count];
        order.iter().enumerate().for_each(|(place, &index)| places[index] = place);

        // From here on, the first contour of each web stands for the web.
        let webs = successors.split_off(count);
        let leaders: Vec<Option<usize>> =
            webs.iter().map(|web| web.iter().copied().min_by_key(|&member| places[member])).collect();
        for later in &mut successors {
            *later = later
                .iter()
                .filter_map(|&node| node.checked_sub(count).map_or(Some(node), |web| leaders[web]))
                .collect();
        }
        for (web, leader) in webs.into_iter().zip(leaders).filter_map(|(web, leader)| Some((web, leader?))) {
            successors[leader].extend(web.into_iter().filter(|&member| member != leader));
        }
        let mut predecessors = vec![Vec::new(); count];
        for (index, later) in successors.iter().enumerate() {
            later.iter().for_each(|&later| predecessors[later].push(index));
        }
        Self { order, places, ends, successors, predecessors }
    }

    /// Where a gap starts.
    fn from(&self, gap: usize) -> DVec2 {
        gap.checked_sub(1).map_or(DVec2::ZERO, |place| self.ends[self.order[place]][1])
    }

    /// Where it ends, unless it is the last.
    fn to(&self, gap: usize) -> Option<DVec2> {
        self.order.get(gap).map(|&index| self.ends[index][0])
    }

    /// The travel from `point` to where a gap ends.
    fn onward(&self, point: DVec2, gap: usize) -> f64 {
        self.to(gap).map_or(0.0, |to| point.distance(to))
    }

    fn length(&self, gap: usize) -> f64 {
        self.onward(self.from(gap), gap)
    }

    /// Starts each contour that ends where it starts at the point that is best between its neighbours.
    fn choose_starts(&mut self, contours: &[Polyarc], returns: &[bool]) {
        for place in 0..self.order.len() {
            let (index, from) = (self.order[place], self.from(place));
            let (contour, now) = (&contours[index], self.ends[index][0]);
            let detour = |point: &DVec2| from.distance(*point) + self.onward(*point, place + 1);
            let best = |starts: &[DVec2]| {
                starts
                    .iter()
                    .fold((now, detour(&now)), |best, start| {
                        Some((*start, detour(start))).filter(|next| next.1 < best.1).unwrap_or(best)
                    })
                    .0
            };
            self.ends[index] = [match contour.circle() {
                Some((center, radius)) => {
                    let to = self.to(place + 1).unwrap_or(from);
                    let passing = from.lerp(to, nearest_share(center.extend(0.0), from.extend(0.0), to.extend(0.0)));
                    let targets: [DVec2; CIRCLE_STARTS] = [from, to, passing];
                    best(
                        &targets
                            .map(|target| (target - center).try_normalize().map_or(now, |way| center + way * radius)),
                    )
                }
                None if contour.is_closed() => best(&contour.points),
                None if returns[index] => best(&contour.ends()),
                None => continue,
            }; 2];
        }
    }

    fn improve(&mut self) {
        let count = self.order.len();
        let average = (0..count).map(|gap| self.length(gap)).sum::<f64>() / count as f64;
        let ends = self.ends.iter().enumerate().flat_map(|(index, ends)| {
            ends.iter().take(1 + usize::from(ends[0] != ends[1])).map(move |&end| (index, end))
        });
        let ends: Vec<(usize, DVec2)> = ends.collect();
        let tree = PointTree::new(ends.iter().map(|end| end.1.extend(0.0)));
        let (mut queue, mut is_queued, mut near) = (VecDeque::from(self.order.clone()), vec![true; count], Vec::new());
        while let Some(index) = queue.pop_front() {
            is_queued[index] = false;
            let mut best: Option<(f64, Change)> = None;
            for side in 0..2 {
                let (gap, point) = (self.places[index] + side, self.ends[index][side]);
                tree.some_within(point.extend(0.0), self.length(gap), MOST_NEIGHBOURS, &mut near);
                for &(other, end) in near.iter().map(|&slot| &ends[slot]).filter(|&&(other, _)| other != index) {
                    for other_side in (0..2).filter(|&other_side| self.ends[other][other_side] == end) {
                        for change in self.changes([(index, side), (other, other_side)]) {
                            let gain = self.gain(change);
                            let is_better = gain > best.map_or(LEAST_GAIN * average, |best| best.0);
                            if is_better
                                && change.reach().len() as f64 * average <= SHIFTS_PER_TRAVEL * gain
                                && self.allows(change)
                            {
                                best = Some((gain, change));
                            }
                        }
                    }
                }
            }
            let Some((_, change)) = best else { continue };
            let beside = change.gaps().into_iter().flat_map(|gap| [gap.wrapping_sub(1), gap]);
            for &touched in beside.filter_map(|place| self.order.get(place)) {
                queue.extend((!std::mem::replace(&mut is_queued[touched], true)).then_some(touched));
            }
            self.apply(change);
        }
    }

    /// The changes that put two ends side by side. Each is a contour, and 0 for its start or 1 for its end.
    fn changes(&self, ends: [(usize, usize); 2]) -> impl Iterator<Item = Change> {
        let [a, b] = ends.map(|(index, side)| (self.places[index] + side, side));
        let reversal = (a.1 == b.1 && a.0 != b.0).then_some(Change::Reverse { from: a.0.min(b.0), to: a.0.max(b.0) });
        let moves = [(a, b), (b, a)].into_iter().flat_map(move |((edge, side), (gap, gap_side))| {
            (1..=LONGEST_RUN).filter_map(move |run| {
                let (from, to) = if side == 0 { (edge, edge + run) } else { (edge.checked_sub(run)?, edge) };
                let is_turned = side == gap_side;
                (to <= self.order.len() && !(from..=to).contains(&gap)).then_some(Change::Move {
                    from,
                    to,
                    gap,
                    is_turned,
                })
            })
        });
        reversal.into_iter().chain(moves)
    }

    fn gain(&self, change: Change) -> f64 {
        let (Change::Reverse { from, to } | Change::Move { from, to, .. }) = change;
        let (first, last, old) = (self.ends[self.order[from]][0], self.from(to), self.length(from) + self.length(to));
        match change {
            Change::Reverse { .. } => old - self.from(from).distance(last) - self.onward(first, to),
            Change::Move { gap, is_turned, .. } => {
                let (first, last) = if is_turned { (last, first) } else { (first, last) };
                old + self.length(gap)
                    - self.onward(self.from(from), to)
                    - self.from(gap).distance(first)
                    - self.onward(last, gap)
            }
        }
    }

    /// Whether everything is still cut before what waits for it.
    fn allows(&self, change: Change) -> bool {
        let (Change::Reverse { from, to } | Change::Move { from, to, .. }) = change;
        let has_none_in = |others: &Successors, places: std::ops::Range<usize>| {
            self.order[from..to]
                .iter()
                .flat_map(|&index| &others[index])
                .all(|&other| !places.contains(&self.places[other]))
        };
        match change {
            Change::Reverse { .. } => has_none_in(&self.successors, from..to),
            Change::Move { is_turned: true, .. } if !has_none_in(&self.successors, from..to) => false,
            Change::Move { gap, .. } if gap > to => has_none_in(&self.successors, to..gap),
            Change::Move { gap, .. } => has_none_in(&self.predecessors, gap..from),
        }
    }

    fn apply(&mut self, change: Change) {
        let (Change::Reverse { from, to } | Change::Move { from, to, .. }) = change;
        if !matches!(change, Change::Move { is_turned: false, .. }) {
            self.order[from..to].reverse();
            self.order[from..to].iter().for_each(|&index| self.ends[index].reverse());
        }
        match change {
            Change::Reverse { .. } => {}
            Change::Move { gap, .. } if gap > to => self.order[from..gap].rotate_left(to - from),
            Change::Move { gap, .. } => self.order[gap..to].rotate_right(to - from),
        }
        change.reach().for_each(|place| self.places[self.order[place]] = place);
    }
}

/// Each is done to the cuts between the gaps `from` and `to`.
#[derive(Clone, Copy)]
enum Change {
    Reverse { from: usize, to: usize },
    Move { from: usize, to: usize, gap: usize, is_turned: bool },
}

impl Change {
    /// The gaps that it replaces.
    fn gaps(self) -> [usize; 3] {
        match self {
            Self::Reverse { from, to } => [from, to, to],
            Self::Move { from, to, gap, .. } => [from, to, gap],
        }
    }

    /// The places that get other cuts.
    fn reach(self) -> std::ops::Range<usize> {
        let [from, to, gap] = self.gaps();
        from.min(gap)..to.max(gap)
    }
}
