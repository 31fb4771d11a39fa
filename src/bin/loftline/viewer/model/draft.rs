//! Drawing a new curve, point by point. Each point is a step of the history until the curve is finished, and then the
//! whole curve is one.

use std::sync::Arc;

use anyhow::Result;
use loftline::glam::DVec3;
use loftline::scene::{Curve, Shape, Style, Width};

use super::{Document, Family, Object, Snapshot, anchors};

/// The width of a new curve, in pixels.
const NEW_WIDTH: f64 = 2.5;

const PLACE: &str = "place point";
const TAKE_BACK: &str = "take back point";

impl Document {
    /// The points of the curve that is being drawn, if one is.
    pub fn draft(&self) -> Option<&[DVec3]> {
        self.state.draft.as_deref()
    }

    pub fn begin_draft(&mut self) {
        self.deselect();
        self.state.draft.get_or_insert_default();
        self.state.is_pen = false;
    }

    /// Begins a chain of cubic pieces. The draft then has three points for each anchor, which is the middle one.
    pub fn begin_pen_draft(&mut self) {
        self.begin_draft();
        self.state.is_pen = true;
    }

    pub fn is_pen_draft(&self) -> bool {
        self.state.is_pen && self.draft().is_some()
    }

    /// Whether the pen has come back to its first anchor.
    pub fn is_draft_closed(&self) -> bool {
        self.is_pen_draft() && matches!(self.draft(), Some([_, first, _, .., last, _]) if first == last)
    }

    /// Puts down a corner, or closes the path with the handles that it began with. The gesture stays open, for
    /// [`pull_handles`](Self::pull_handles).
    pub fn place_anchor(&mut self, anchor: DVec3) {
        self.commit_with(PLACE, [], |state| match state.draft.get_or_insert_default() {
            points if points.get(1) == Some(&anchor) => points.extend_from_within(..3),
            points => points.extend([anchor; 3]),
        });
    }

    /// Makes the last anchor smooth, with its leaving handle `offset` away.
    pub fn pull_handles(&mut self, offset: DVec3) {
        self.commit_with(PLACE, [], |state| {
            if let Some([.., arriving, anchor, leaving]) = state.draft.as_deref_mut() {
                (*arriving, *leaving) = (*anchor - offset, *anchor + offset);
            }
        });
    }

    /// The shape that `points` would have as the draft. Only the pen's does not depend on `family`.
    pub fn draft_shape(&self, family: Family, points: &[DVec3]) -> Result<Shape> {
        if self.state.is_pen { anchors::chain(points) } else { family.over(points.to_vec()) }
    }

    fn new_curve(&self, family: Family, points: &[DVec3]) -> Result<Object> {
        let curve = Curve::from_shape(self.draft_shape(family, points)?)?;
        Ok(Object::Curve(curve.with_style(Style::default().with_width(Width::Pixels(NEW_WIDTH)))))
    }

    pub fn extend_draft(&mut self, point: DVec3) {
        self.commit_with(PLACE, [], |state| state.draft.get_or_insert_default().push(point));
        self.end_gesture();
    }

    pub fn shorten_draft(&mut self) {
        if let Some(points) = self.draft().filter(|points| !points.is_empty()) {
            let rest = points[..points.len() - if self.state.is_pen { 3 } else { 1 }].to_vec();
            self.commit_with(TAKE_BACK, [], |state| state.draft = Some(rest));
            self.end_gesture();
        }
    }

    /// Stops drawing. Undo brings the points back.
    pub fn discard_draft(&mut self) {
        if self.state.draft.take_if(|points| points.is_empty()).is_none() && self.draft().is_some() {
            self.commit_with("discard curve", [], |state| state.draft = None);
            self.end_gesture();
        }
    }

    /// Adds the curve that is being drawn, and selects it. One with too few points for `family` stays as it is.
    pub fn finish_draft(&mut self, family: Family) -> Result<()> {
        let Some(points) = self.draft().filter(|points| !points.is_empty()) else {
            self.discard_draft();
            return Ok(());
        };
        let curve = self.new_curve(family, points)?;
        self.retract(&[PLACE, TAKE_BACK]);
        self.state.draft.take_if(|points| points.is_empty());
        self.add("add curve", vec![curve]);
        self.state.draft = None;
        Ok(())
    }

    /// Makes the curve being drawn an edit like any other, so that it is not lost unasked. With too few points for
    /// `family` it becomes a B-spline, and a single point is discarded.
    pub fn keep_draft(&mut self, family: Family) {
        if self.finish_draft(family).or_else(|_| self.finish_draft(Family::BSpline)).is_err() {
            self.discard_draft();
        }
    }

    /// Every object, and what [`keep_draft`](Self::keep_draft) would add.
    pub fn snapshot_with_draft(&self, family: Family) -> Snapshot {
        let (mut snapshot, points) = (self.snapshot(|_| true), self.draft().unwrap_or_default());
        snapshot
            .objects
            .extend(self.new_curve(family, points).or_else(|_| self.new_curve(Family::BSpline, points)).map(Arc::new));
        snapshot
    }
}
