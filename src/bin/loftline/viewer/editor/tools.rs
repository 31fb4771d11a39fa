//! The tools, and what a click does with those that place a point.

use anyhow::{Context, Result, ensure};
use loftline::glam::{DVec2, DVec3};

use super::{Editor, Snap, SnapKind};
use crate::viewer::model::{Id, Object};

/// How near a click must come to the first anchor to close the path, and to the last point to end it, in pixels.
const CLOSING_REACH: f64 = 8.0;
const ENDING_REACH: f64 = 3.0;

/// What the primary button does while no curve is being drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    /// Selects too, but shows a frame in place of the control points.
    Transform,
    Pan,
    Split,
    Measure,
}

impl Editor {
    pub fn set_tool(&mut self, tool: Tool) {
        self.keep_draft();
        self.ruler.clear();
        self.tool = tool;
        if tool != Tool::Select {
            self.document.select_handle(None);
        }
    }

    /// Whether a click places a point, and selects nothing.
    pub fn is_placing(&self) -> bool {
        self.document.draft().is_some() || matches!(self.tool, Tool::Split | Tool::Measure)
    }

    /// The point that a click at `pixel` would place.
    pub fn placed_at(&self, pixel: DVec2) -> Snap {
        let view = &self.navigation;
        if let Some(&[_, first, _, _, ..]) = self.document.draft().filter(|_| self.document.is_pen_draft())
            && self.is_near(first, pixel, CLOSING_REACH)
        {
            return Snap { point: first, kind: SnapKind::End };
        }
        self.snap(pixel, self.ruler.last().map_or(view.camera.target, |last| last.point), |_| true)
    }

    fn is_near(&self, point: DVec3, pixel: DVec2, reach: f64) -> bool {
        self.navigation.pixel(point).is_some_and(|at| at.distance(pixel) < reach)
    }

    /// Whether a click is on the draft's last point, as the second of a double click is, and so ends the curve.
    pub(super) fn ends_draft(&self, pixel: DVec2) -> bool {
        let last = self.document.draft().unwrap_or_default().iter().nth_back(usize::from(self.document.is_pen_draft()));
        last.is_some_and(|&last| self.is_near(last, pixel, ENDING_REACH) || last == self.placed_at(pixel).point)
    }

    pub(super) fn place(&mut self, pixel: DVec2) -> Result<()> {
        let snap = self.placed_at(pixel);
        // The pen places its anchors at the press, so it comes here only to end the path.
        if self.document.is_pen_draft() || self.ends_draft(pixel) {
            return self.finish_draft();
        } else if self.document.draft().is_some() {
            self.document.extend_draft(snap.point);
        } else if self.tool == Tool::Split {
            let (id, parameter) = self.split_at(pixel).context("click on the curve that is to be split")?;
            self.document.split(id, parameter)?;
            self.tool = Tool::Select;
        } else {
            ensure!(snap.kind != SnapKind::Free || self.navigation.is_flat(), "in space, click on a curve or a part");
            if self.ruler.len() == 3 {
                self.ruler.clear();
            }
            if self.ruler.last().is_none_or(|last| last.point != snap.point) {
                self.ruler.push(snap);
            }
        }
        Ok(())
    }

    /// The curve at `pixel`, and its parameter where the pointer snaps. At a crossing, the selected curve is meant.
    fn split_at(&self, pixel: DVec2) -> Option<(Id, f64)> {
        let (pick, point) = (self.pick_curve(pixel), self.placed_at(pixel).point);
        let through_point = |id: Id| {
            let nearest = self.document.get(id).and_then(Object::as_curve)?.spline().closest_point(point).ok()?;
            (nearest.distance < self.navigation.pixel_size(point) / 2.0).then_some((id, nearest.parameter))
        };
        let mut meant = self.document.selection().into_iter().chain(pick.map(|pick| pick.what));
        meant.find_map(|it| through_point(it.id)).or_else(|| Some((pick?.what.id, pick?.parameter?)))
    }
}
