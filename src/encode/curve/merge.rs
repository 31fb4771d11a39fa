//! Runs of segments that one line can stand for, so that a curve seen from afar costs less than a line for each segment.
//!
//! The segments of a cluster pair up into aligned blocks of 2, 4, 8 and so on. Each half of a block is within its own
//! sag of its own chord, and those two chords are within the distance of their common end from the block's chord. So a
//! block's sag is at most that distance plus the larger sag of its halves.
//!
//! ```text
//! segment       0   1   2   3   4   5   6   7
//! its block    0-1 0-3 2-3 0-7 4-5 4-7 6-7        the one whose first half it ends
//! ```

use super::stored::{CLUSTER_SEGMENTS, SegmentFacts};
use crate::spline::BezierSegments;
use crate::tessellate::bound::greater;

/// Fills in `block_root_sag` for all of a curve's `facts`.
pub(super) fn measure_blocks(segments: &BezierSegments, facts: &mut [SegmentFacts]) {
    // A seam is shaped by a copy of the last item, which has the last line's direction only if it is that whole line.
    let last_drawn = facts.iter().rposition(|facts| !facts.is_skipped).unwrap_or(0);
    let end = if segments.is_closed() { last_drawn } else { facts.len() };
    for (index, cluster) in facts[..end].chunks_mut(CLUSTER_SEGMENTS).enumerate() {
        measure_cluster(segments, index * CLUSTER_SEGMENTS, cluster);
    }
}

fn measure_cluster(segments: &BezierSegments, first: usize, cluster: &mut [SegmentFacts]) {
    let point =
        |index: usize| segments.get(first + index).map(|segment| [segment.start(), segment.end()]).unwrap_or_default();
    for half in (0..cluster.len().ilog2()).map(|level| 1 << level) {
        for start in (0..=cluster.len() - 2 * half).step_by(2 * half) {
            let of_half = |start: usize| {
                if half == 1 { cluster[start].pace.root_sag } else { cluster[start + half / 2 - 1].block_root_sag }
            };
            let (from, middle, to) = (point(start)[0], point(start + half)[0], point(start + 2 * half - 1)[1]);
            let along =
                ((middle - from).dot(to - from) / (from.distance_squared(to) + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let halves = greater(of_half(start), of_half(start + half));
            let sag = (middle - from).distance((to - from) * along) + halves * halves;
            // A line of no length would spoil the join there.
            let is_line = from != to && !cluster[start + half].starts_run;
            cluster[start + half - 1].block_root_sag = if is_line { sag.sqrt() } else { f64::INFINITY };
        }
    }
}

/// How many segments from `start` on one line can stand for: the largest block there whose `block_root_sag` is at most
/// `most`, or 1.
#[inline]
pub(super) fn longest_block(cluster: &[SegmentFacts], start: usize, most: f64) -> usize {
    let mut size = 1;
    while start.is_multiple_of(2 * size)
        && start + 2 * size <= cluster.len()
        && cluster[start + size - 1].block_root_sag <= most
    {
        size *= 2;
    }
    size
}
