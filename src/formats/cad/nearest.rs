//! The point of a spline that is nearest to a vertex.
//!
//! A tree of boxes over the Bézier segments leaves few to search, so that many edges can share one long curve.

use glam::DVec3;

use super::{Fault, WorkBudget};
use crate::spline::{BSpline, BezierSegment, BezierSegments, Bounds};

/// What searching one segment costs, for each pair of its control points.
const SEARCH_COST: usize = 4;

pub(super) struct SegmentTree {
    segments: BezierSegments,
    /// A binary heap: node i has the children 2i and 2i + 1, and the second half holds the segments' own boxes.
    boxes: Vec<Bounds>,
}

impl SegmentTree {
    pub(super) fn new(spline: &BSpline) -> Self {
        let segments = spline.bezier_segments();
        let mut boxes: Vec<Bounds> = segments.iter().map(BezierSegment::hull_bounds).collect();
        boxes.extend_from_within(..);
        for node in (1..boxes.len() / 2).rev() {
            boxes[node] = boxes[2 * node].union(boxes[2 * node + 1]);
        }
        Self { segments, boxes }
    }

    /// The parameter of the nearest point.
    pub(super) fn nearest(&self, target: DVec3, budget: &mut WorkBudget) -> Result<f64, Fault> {
        let to_box = |node: usize| self.boxes[node].distance(target);
        let (mut least, mut parameter) = (f64::INFINITY, 0.0);
        let mut pending = vec![1];
        while let Some(node) = pending.pop() {
            budget.spend(1)?;
            if to_box(node) >= least {
                continue;
            }
            if let Some(segment) = node.checked_sub(self.boxes.len() / 2).and_then(|leaf| self.segments.get(leaf)) {
                budget.spend(SEARCH_COST * segment.controls().len().pow(2))?;
                let found = segment.closest_point(target)?;
                if found.distance < least {
                    (least, parameter) = (found.distance, segment.parameter_at(found.parameter));
                }
            } else {
                let (left, right) = (2 * node, 2 * node + 1);
                pending.extend(if to_box(left) <= to_box(right) { [right, left] } else { [left, right] });
            }
        }
        Ok(parameter)
    }
}
