//! A thousand curves at once. Each takes the first of three ways that serves:
//!
//! 1. It goes [straight](super::pass) through the even kernel.
//! 2. If it is too large for `f32`, or has too many lines, it is cut into equal parts that do.
//! 3. It takes the way of [`flatten`](crate::flatten), which also finds what is wrong with a bad one.

use std::ops::Range;

use fearless_simd::Level;
use glam::DVec3;

use super::BezierPoint;
use super::pass::Pass;
use crate::limits::MAX_MAGNITUDE;
use crate::spline::{BezierSegment, WeightedPoint, varying_magnitude};
use crate::tessellate::adaptive::even::{LARGEST, MOST_LINES};
use crate::tessellate::adaptive::lanes::Scalar;
use crate::tessellate::adaptive::{Chains, Spacing, TooManyLines};
use crate::tessellate::runs::{budget_after, export_rounding};
use crate::tessellate::{Budget, FlattenError, FlattenOptions};

/// Curves in a block. Those that need another round then fill the lanes, and the vertices still fit in the cache.
pub(super) const BLOCK: usize = 1024;

/// Parts are this share of the largest that could do, since the bound on a curve's speed is not quite their size.
const PART_SHARE: f64 = 0.85;

const MOST_PARTS: usize = 64;

/// Each cut costs half a line. Where parts get fewer lines than this on average, they are not used.
const LEAST_PART_LINES: usize = 5;

/// The sizes in which vertices are copied.
const SHORT_COPY: usize = 4;
const LONGER_COPY: usize = 16;

pub(super) struct Block<P> {
    /// It ends up with the lines of every curve.
    whole: Pass<P>,
    parts: Pass<P>,
    part_points: Vec<P>,
    chains: Chains,
    /// The curves that are being flattened in one of the slower ways, each with its parts or its chains.
    members: Vec<(u32, Range<usize>)>,
}

impl<P: BezierPoint> Block<P> {
    pub fn new() -> Self {
        let (level, (part_points, members)) = (Level::new(), Default::default());
        Self { whole: Pass::new(level), parts: Pass::new(level), part_points, chains: Chains::new(level), members }
    }

    /// Calls `visit` with the ends of the lines of each of the `curves` that were last flattened.
    pub fn for_each<const N: usize>(&mut self, curves: &[[P; N]], mut visit: impl FnMut(usize, &[P])) {
        for (index, (curve, slot)) in curves.iter().zip(&self.whole.spread.slots).enumerate() {
            let ends = &mut self.whole.vertices[slot.range()];
            ends[ends.len() - 1] = curve[N - 1];
            visit(index, ends);
        }
    }

    /// Appends their polylines. `end` is that of the curve before.
    pub fn append<const N: usize>(
        &self,
        curves: &[[P; N]],
        mut end: Option<P>,
        points: &mut Vec<P>,
        starts: &mut Vec<usize>,
    ) {
        for (curve, slot) in curves.iter().zip(&self.whole.spread.slots) {
            if end.replace(curve[N - 1]) != Some(curve[0]) {
                starts.push(points.len());
                points.push(curve[0]);
            }
            // A copy of a known size is a few moves, where one of any size is a call and a branch that is hard to
            // predict. So a little too much is copied, and dropped again.
            let (from, inner) = (&self.whole.vertices[slot.start as usize..], slot.lines as usize - 1);
            let (head, length) = (&from[..LONGER_COPY], points.len() + inner);
            points.extend_from_slice(&head[..SHORT_COPY]);
            if inner > SHORT_COPY {
                points.extend_from_slice(&head[SHORT_COPY..]);
                if inner > LONGER_COPY {
                    points.extend_from_slice(&from[LONGER_COPY..inner]);
                }
            }
            points.truncate(length);
            points.push(curve[N - 1]);
        }
    }

    /// `first` is the index by which an error names the first of `curves`.
    pub fn flatten<const N: usize>(
        &mut self,
        curves: &[[P; N]],
        first: usize,
        options: &FlattenOptions,
    ) -> Result<(), FlattenError> {
        let budget = options.budget(0.0, 0.0)?;
        self.whole.flatten(curves, budget, 1.0);
        if !self.whole.spread.handed_back.is_empty() {
            self.flatten_in_parts(curves, budget);
        }
        if !self.whole.spread.handed_back.is_empty() {
            self.flatten_greedily(curves, first, options)?;
        }
        Ok(())
    }

    fn flatten_in_parts<const N: usize>(&mut self, curves: &[[P; N]], budget: Budget) {
        let Self { whole, parts, part_points, members, .. } = self;
        part_points.clear();
        members.clear();
        let longest = (LARGEST * budget.tolerance.min(budget.length / 2.0)).min(MOST_LINES as f64 * budget.length);
        whole.spread.handed_back.retain(|&index| {
            let points = curves[index as usize].map(P::to_space);
            let legs = points.windows(2).map(|leg| ((leg[1] - leg[0]) / (PART_SHARE * longest)).length());
            let count = ((N - 1) as f64 * legs.fold(0.0, f64::max)).round().max(1.0) as usize;
            // One more allows for the bend of each part, which adds to its size.
            let count = count.saturating_add(1);
            if count <= MOST_PARTS {
                members.push((index, part_points.len() / N..part_points.len() / N + count));
                cut(points, count, |part| part_points.extend(part.map(P::nearest)));
            }
            count > MOST_PARTS
        });
        // The parts' control points were rounded too.
        parts.flatten(part_points.as_chunks::<N>().0, budget, 2.0);
        for (index, range) in members.drain(..) {
            let slots = &parts.spread.slots[range.clone()];
            let lines: usize = slots.iter().map(|slot| slot.lines as usize).sum();
            if lines < LEAST_PART_LINES * slots.len() || slots.iter().any(|slot| slot.lines == 0) {
                whole.spread.handed_back.push(index);
                continue;
            }
            let mut room = whole.allot(index, lines);
            for (slot, part) in slots.iter().zip(&part_points.as_chunks::<N>().0[range]) {
                let next = room.split_off_mut(..slot.lines as usize).expect("there is room for all parts");
                next.copy_from_slice(&parts.vertices[slot.range()]);
                next[next.len() - 1] = part[N - 1];
            }
        }
    }

    fn flatten_greedily<const N: usize>(
        &mut self,
        curves: &[[P; N]],
        first: usize,
        options: &FlattenOptions,
    ) -> Result<(), FlattenError> {
        let Self { whole, chains, members, .. } = self;
        chains.clear();
        members.clear();
        whole.spread.handed_back.sort_unstable();
        for &index in &whole.spread.handed_back {
            let points = curves[index as usize].map(P::to_space);
            if !points.iter().all(|point| point.abs().cmple(DVec3::splat(MAX_MAGNITUDE)).all()) {
                return Err(FlattenError::Coordinate { curve: first + index as usize });
            }
            // Each coordinate of a vertex is rounded once more to become an `f32`.
            let narrowing = (f32::ROUNDING * varying_magnitude(&points)).max(f32::from_bits(1).into());
            let narrowing = if P::IS_SINGLE { narrowing * (P::DIMENSIONS as f64).sqrt() } else { 0.0 };
            let budget = budget_after(export_rounding(&points, N - 1) + narrowing, options)?;
            let (controls, chain) = (points.map(|point| WeightedPoint::new(point, 1.0)), chains.count());
            let segment = std::iter::once(BezierSegment::new(&controls, [0.0, 1.0]));
            chains.add(segment, budget, Spacing::Greedy).map_err(|TooManyLines| options.too_many_vertices())?;
            members.push((index, chain..chains.count()));
        }
        chains.solve();
        for (index, range) in members.drain(..) {
            let mut room = whole.allot(index, chains.lines(range.clone())).iter_mut();
            chains.for_each_point(range, |point| *room.next().expect("there is room for all") = P::nearest(point));
        }
        Ok(())
    }
}

/// Visits the control points of `count` parts of equal parameter, by de Casteljau's algorithm. Neighbours share their
/// end exactly.
fn cut<const N: usize>(mut rest: [DVec3; N], count: usize, mut visit: impl FnMut([DVec3; N])) {
    for parts in (2..=count).rev() {
        let (mut part, share) = (rest, 1.0 / parts as f64);
        for (level, point) in part.iter_mut().enumerate().skip(1) {
            (0..N - level).for_each(|i| rest[i] += (rest[i + 1] - rest[i]) * share);
            *point = rest[0];
        }
        visit(part);
    }
    visit(rest);
}
