//! Commands that read the same points as another curve: closed or open, of another degree, in another family.
//!
//! The new curve may have no place for the old one's knots, weights or tangents. The history still has them, so
//! switching back looks there, and a curve that is closed and opened again is the curve that it was.

use anyhow::{Result, bail};
use loftline::scene::Shape;

use super::arrange::{MIRROR, MOVE, ROTATE, SCALE};
use super::point_edits::{CHANGE_WEIGHT, MOVE_POINT};
use super::{Document, Family, family, is_closed};

const CLOSE: &str = "close curve";
const OPEN: &str = "open curve";
const CHANGE_DEGREE: &str = "change degree";
const CHANGE_FAMILY: &str = "change family";

impl Document {
    pub fn set_family(&mut self, family: Family) -> Result<()> {
        self.reinterpret(CHANGE_FAMILY, |shape| family::change(shape, family))
    }

    pub fn set_closed(&mut self, closed: bool) -> Result<()> {
        self.reinterpret(if closed { CLOSE } else { OPEN }, |shape| family::set_closed(shape, closed))
    }

    /// Gives a B-spline another degree over the same points, with even knots.
    pub fn set_degree(&mut self, wanted: usize) -> Result<()> {
        self.reinterpret(CHANGE_DEGREE, |shape| {
            let Shape::BSpline { degree, knots, multiplicities, .. } = shape else {
                bail!("only a B-spline's degree can be chosen");
            };
            if *degree != wanted {
                (*degree, *knots, *multiplicities) = (wanted, None, None);
            }
            Ok(())
        })
    }

    fn reinterpret(&mut self, label: &'static str, change: impl FnOnce(&mut Shape) -> Result<()>) -> Result<()> {
        let Some(before) = self.selected_curve().map(|curve| curve.shape().into_owned()) else {
            bail!("select a curve first");
        };
        let mut shape = before.clone();
        change(&mut shape)?;
        if shape != before {
            self.recall(&mut shape, before, label != CHANGE_FAMILY);
        }
        self.set_shape(label, shape)
    }

    /// Looks for the last time that the selected curve, now `present`, was of the same kind as `shape`. If it has only
    /// been reinterpreted since, `shape` becomes what it was then. If its points have moved too, it takes only the knots.
    fn recall(&self, shape: &mut Shape, present: Shape, needs_degree: bool) {
        let kind = |shape: &Shape| {
            let degree = if let Shape::BSpline { degree, .. } = *shape { Some(degree) } else { None };
            (shape.family(), is_closed(shape), degree.filter(|_| needs_degree))
        };
        let (mut later, mut has_moved) = (present, false);
        for (label, object) in self.selection().into_iter().flat_map(|selection| self.past_of(selection.id)) {
            let Some(earlier) = object.and_then(|object| Some(object.as_curve()?.shape().into_owned())) else { return };
            match label {
                MOVE | ROTATE | SCALE | MIRROR | MOVE_POINT | CHANGE_WEIGHT => has_moved = true,
                CLOSE | OPEN | CHANGE_DEGREE | CHANGE_FAMILY => {}
                // A new name or style.
                _ if earlier == later => {}
                _ => return,
            }
            if kind(&earlier) == kind(shape) {
                return if has_moved { take_knots(shape, earlier) } else { *shape = earlier };
            }
            later = earlier;
        }
    }
}

/// Gives a B-spline the degree and the knots of another, if they fit its points.
fn take_knots(shape: &mut Shape, other: Shape) {
    let fits = (shape.points().len(), shape.is_closed()) == (other.points().len(), other.is_closed());
    if let Shape::BSpline { degree, knots, multiplicities, .. } = shape
        && let Shape::BSpline { degree: its_degree, knots: its_knots, multiplicities: its_counts, .. } = other
        && fits
    {
        (*degree, *knots, *multiplicities) = (its_degree, its_knots, its_counts);
    }
}
