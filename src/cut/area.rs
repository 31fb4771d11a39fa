//! Parts of the plane that are bounded by lines and arcs.
//!
//! Polygon libraries would turn the arcs into lines. All that a job needs is where a move crosses an outline, and what is
//! inside it.

use std::ops::ControlFlow;

use glam::{DVec2, dvec2};

use super::boxes::{BoxTree, Extent};
use crate::scene::{FillRule, Move, Polyarc};

/// A flatter arc counts as its chord when a ray is cast, since its centre is too far away to be of use.
const FLATTEST_BULGE: f64 = 1e-8;

/// The union of some regions, each with its own rule.
pub(super) struct Area {
    /// Each with the index of its region.
    moves: Vec<(Move, usize)>,
    rules: Vec<FillRule>,
    tree: BoxTree<2>,
}

impl Area {
    /// Each contour is closed by a straight line.
    pub fn new<'a, C: IntoIterator<Item = &'a Polyarc>>(regions: impl IntoIterator<Item = (C, FillRule)>) -> Self {
        let (mut moves, mut rules) = (Vec::new(), Vec::new());
        for (contours, rule) in regions {
            for contour in contours {
                let [start, end] = contour.ends();
                let closing = (start != end).then(|| Move::line(end, start));
                moves.extend(contour.moves().chain(closing).map(|next| (next, rules.len())));
            }
            rules.push(rule);
        }
        Self { tree: BoxTree::new(moves.iter().map(|(next, _)| Extent::around(next.corners(), 0.0))), moves, rules }
    }

    /// Visits the moves of its outlines whose boxes meet `extent`.
    pub fn for_each_move(&self, extent: &Extent<2>, mut visit: impl FnMut(Move)) {
        self.tree.for_each_meeting(extent, |index| visit(self.moves[index].0));
    }

    /// Whether an outline may pass through `extent`.
    pub fn may_cross(&self, extent: &Extent<2>) -> bool {
        self.tree.search(|other| extent.meets(other), |_| ControlFlow::Break(())).is_break()
    }

    /// By the winding numbers that a ray toward +x finds.
    pub fn contains(&self, point: DVec2) -> bool {
        let mut crossings = Vec::new();
        self.tree.for_each_meeting(&Extent::around([point, point.with_x(f64::INFINITY)], 0.0), |index| {
            crossings.push((self.moves[index].1, winding(self.moves[index].0, point)));
        });
        crossings.sort_unstable();
        crossings.chunk_by(|a, b| a.0 == b.0).any(|region| {
            let turns: i32 = region.iter().map(|crossing| crossing.1).sum();
            if self.rules[region[0].0] == FillRule::EvenOdd { turns % 2 != 0 } else { turns != 0 }
        })
    }

    /// Whether an outline passes within `reach` of `point`.
    pub fn is_beside(&self, point: DVec2, reach: f64) -> bool {
        let mut is_beside = false;
        self.for_each_move(&Extent::around([point; 2], reach), |next| is_beside |= next.distance(point) <= reach);
        is_beside
    }

    /// Appends the shares of `path` at which it may cross an outline. Some may be at no crossing.
    pub fn crossings(&self, path: Move, shares: &mut Vec<f64>) {
        self.for_each_move(&Extent::around(path.corners(), 0.0), |outline| {
            // Where the two run together, their ends are all that tells.
            let points = carrier_crossings(path, outline).into_iter().chain([outline.start, outline.end]);
            shares.extend(points.map(|point| path.share_of(point)).filter(|&share| 0.0 < share && share < 1.0));
        });
    }
}

/// How often `path` crosses the ray from `point` toward +x upward, less how often downward.
fn winding(path: Move, point: DVec2) -> i32 {
    let center = path.center().filter(|_| path.bulge.abs() > FLATTEST_BULGE);
    let (mut from, mut turns) = (path.start, 0);
    // Between these points it only rises or only falls.
    for to in path.extremes().map(|share| path.point_at(share)).chain([path.end]) {
        if (from.y <= point.y) != (to.y <= point.y) {
            let x = match center {
                None => from.x + (to.x - from.x) * ((point.y - from.y) / (to.y - from.y)),
                Some(center) => {
                    let half_width = (path.radius().powi(2) - (point.y - center.y).powi(2)).max(0.0).sqrt();
                    center.x + half_width.copysign(path.bulge * (to.y - from.y))
                }
            };
            turns += i32::from(x > point.x) * if to.y > from.y { 1 } else { -1 };
        }
        from = to;
    }
    turns
}

/// Where the carriers of two moves cross. A crossing that does not exist is no number.
///
/// With complex numbers, an arc is A + (B - A) s / D(s), where D(s) = s + (1 - s) u and u turns by half its sweep. The
/// other carrier's implicit function there, times |D|², is a quadratic in s, and three values of it give its coefficients.
fn carrier_crossings(path: Move, other: Move) -> [DVec2; 2] {
    let (carrier, turn) = (other.carrier(), path.half_turn());
    let divisor = |s: f64| turn.lerp(DVec2::X, s);
    let point =
        |s: f64| path.start + path.chord().rotate(divisor(s) * dvec2(1.0, -1.0)) * (s / divisor(s).length_squared());
    let [start, middle, end] = [0.0, 0.5, 1.0].map(|s| carrier.level(point(s)) * divisor(s).length_squared());
    let (a, b, c) = (2.0 * (start + end) - 4.0 * middle, 4.0 * middle - 3.0 * start - end, start);
    let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
    [q / a, c / q].map(point)
}

/// Puts into `kept` the ranges between the `cuts` of a move for which `keeps` holds, with neighbours made one.
pub(super) fn sift(cuts: &mut Vec<f64>, mut keeps: impl FnMut([f64; 2]) -> bool, kept: &mut Vec<[f64; 2]>) {
    cuts.extend([0.0, 1.0]);
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup();
    kept.clear();
    for &range in cuts.array_windows().filter(|&&range| keeps(range)) {
        match kept.last_mut() {
            Some(last) if last[1] == range[0] => last[1] = range[1],
            _ => kept.push(range),
        }
    }
    cuts.clear();
}

/// Appends what is left of `path`, where `kept` puts the ranges that stay of each move, by its index, into its argument.
pub(super) fn trim(path: &Polyarc, mut kept: impl FnMut(usize, &mut Vec<[f64; 2]>), out: &mut Vec<Polyarc>) {
    let (mut ranges, mut piece) = (Vec::new(), path.emptied());
    for (index, whole) in path.moves().enumerate() {
        kept(index, &mut ranges);
        for part in ranges.iter().map(|&range| whole.part(range)).filter(|part| part.start != part.end) {
            if piece.points.last().is_some_and(|&end| end != part.start) {
                out.push(std::mem::replace(&mut piece, path.emptied()));
            }
            piece.push(part);
        }
    }
    out.extend(Some(piece).filter(|piece| !piece.bulges.is_empty()));
}
