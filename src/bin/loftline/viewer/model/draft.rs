//! Drawing a new curve, point by point. Each point is a step of the history until the curve is finished, and then the
//! whole curve is one.

use std::sync::Arc;

use anyhow::Result;
use loftline::glam::DVec3;
use loftline::scene::{Curve, Style, Width};

use super::{Document, Family, Object, Snapshot};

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
    }

    pub fn extend_draft(&mut self, point: DVec3) {
        self.commit_with(PLACE, [], |state| state.draft.get_or_insert_default().push(point));
        self.end_gesture();
    }

    pub fn shorten_draft(&mut self) {
        if let Some((_, rest)) = self.draft().and_then(<[_]>::split_last) {
            let rest = rest.to_vec();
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
        let curve = new_curve(family, points)?;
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
            .extend(new_curve(family, points).or_else(|_| new_curve(Family::BSpline, points)).map(Arc::new));
        snapshot
    }
}

fn new_curve(family: Family, points: &[DVec3]) -> Result<Object> {
    let curve = Curve::from_shape(family.over(points.to_vec())?)?;
    Ok(Object::Curve(curve.with_style(Style::default().with_width(Width::Pixels(NEW_WIDTH)))))
}
