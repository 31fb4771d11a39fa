//! Runs of segments that one line can stand for, so that a curve seen from afar costs less than a line for each segment.
//!
//! A *cluster* is 32 segments of a curve. They pair up into aligned blocks of 2, 4, 8 and so on. Each half of a block is
//! within its own sag of its own chord, and those two chords are within the distance of their common end from the
//! block's chord. So a block's sag is at most that distance plus the larger sag of its halves.
//!
//! ```text
//! segment       0   1   2   3   4   5   6   7
//! its block    0-1 0-3 2-3 0-7 4-5 4-7 6-7        the one whose first half it ends
//! ```
//!
//! The vertex in the middle of a block goes if the block is flat enough. No block is flatter than its halves, so the
//! vertices that go always make up whole blocks, though each thread looks at only its own two.

use std::ops::Range;

use super::Chunk;
use super::measure::{farthest_corner, round_up};
use crate::encode::curve::layout::{CLUSTER_RECORDS, RECORD_GHOST, RECORD_STARTS_RUN};
use crate::encode::curve::rounding::{CLUSTER_ROUNDINGS, WIDEST_POWER_SPREAD};
use crate::spline::Bounds;
use crate::tessellate::bound::greater;

pub(super) const CLUSTER_SEGMENTS: usize = CLUSTER_RECORDS as usize;

/// Perspective can send a cubic to the Bernstein form, which rounds this many times as much.
pub(super) const STEEP_ROUNDING: f32 = 1.375;

pub(super) struct Cluster {
    /// Of a ball about its first point that holds every member's box.
    pub radius: f32,
    /// For each segment, the root of the sag of the block whose first half it ends.
    pub root_sags: [f32; CLUSTER_SEGMENTS],
}

impl Chunk {
    pub(super) fn cluster(&self, members: Range<usize>) -> Cluster {
        let (first, segments) = (members.start, &self.segments[members.clone()]);
        let start_of = |index: usize| self.positions(first + index)[0];
        let end_of = |index: usize| self.positions(first + index).last().copied().unwrap_or_default();
        let bounds = members.map(|at| self.hull(at)).fold(Bounds::at(start_of(0)), Bounds::union);
        let rounding = segments.iter().map(|segment| segment.rounding() * segment.spread()).fold(0.0, f32::max);
        let radius =
            round_up(farthest_corner(bounds, start_of(0))).max(STEEP_ROUNDING * rounding / CLUSTER_ROUNDINGS as f32);
        if !radius.is_finite() || segments.iter().any(|segment| segment.spread() > 2.0 * WIDEST_POWER_SPREAD as f32) {
            return Cluster { radius: 0.0, root_sags: [f32::MAX; CLUSTER_SEGMENTS] };
        }

        // A seam is shaped by ghosts of the two end segments, which have their lines only if those stay as they are.
        let curve = self.curve_of(first).segments();
        let is_ghost = |at: usize| curve.contains(&at) && self.segments[at].has(RECORD_GHOST);
        let own_root_sag = |index: usize| {
            let is_at_seam = ((first + index).saturating_sub(1)..=first + index + 1).any(is_ghost);
            if is_at_seam { f64::INFINITY } else { f64::from(segments[index].root_sag) }
        };
        let mut root_sags = [f64::INFINITY; CLUSTER_SEGMENTS];
        for half in (0..segments.len().ilog2()).map(|level| 1 << level) {
            for start in (0..=segments.len() - 2 * half).step_by(2 * half) {
                let of_half =
                    |start: usize| if half == 1 { own_root_sag(start) } else { root_sags[start + half / 2 - 1] };
                let (from, middle, to) = (start_of(start), start_of(start + half), end_of(start + 2 * half - 1));
                let along = (middle - from).dot(to - from) / (from.distance_squared(to) + f64::MIN_POSITIVE);
                let halves = greater(of_half(start), of_half(start + half));
                let sag = (middle - from).distance((to - from) * along.clamp(0.0, 1.0)) + halves * halves;
                // A line of no length would spoil the join there.
                let is_line = from != to && !segments[start + half].has(RECORD_STARTS_RUN);
                root_sags[start + half - 1] = if is_line { greater(sag.sqrt(), halves) } else { f64::INFINITY };
            }
        }
        Cluster { radius, root_sags: root_sags.map(|root| round_up(root).min(f32::MAX)) }
    }
}
