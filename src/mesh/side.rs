//! The four sides of a patch or a cell, anticlockwise in the parameter square.
//!
//! ```text
//!  v   3 <--2-- 2
//!  ^   |        ^      Side k runs from corner k to the next.
//!  |   3        1
//!  |   v        |
//!  |   0 --0--> 1
//!  +--------------> u
//! ```

use glam::DVec3;

use crate::limits::MAX_DEGREE;
use crate::spline::{BezierSegment, WeightedPoint};
use crate::surface::{BezierPatch, Direction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side(pub u8);

impl Side {
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The index of the parameter that changes along it.
    pub fn axis(self) -> usize {
        self.index() % 2
    }

    /// Whether that parameter falls.
    pub fn falls(self) -> bool {
        self.0 >= 2
    }

    /// Which end of its range the other parameter is at: 0 or 1.
    pub fn level(self) -> usize {
        usize::from(self.0 == 1 || self.0 == 2)
    }

    /// The corners that it runs from and to.
    pub fn corners(self) -> [usize; 2] {
        [self.index(), (self.index() + 1) % 4]
    }

    /// The parameters `share` of the way along it.
    pub fn parameters(self, share: f64) -> [f64; 2] {
        let mut at = [self.level() as f64; 2];
        at[self.axis()] = if self.falls() { 1.0 - share } else { share };
        at
    }

    /// Its control points by rising parameter, in which order two neighbouring patches of a surface both have them.
    pub fn controls(self, patch: &BezierPatch) -> impl DoubleEndedIterator<Item = WeightedPoint> + Clone {
        patch.line(Direction::BOTH[self.axis()], self.level() * patch.degrees()[1 - self.axis()])
    }

    /// The control points of its part between two shares of the way along it, running against it if `reversed`.
    pub fn part(self, patch: &BezierPatch, [start, end]: [f64; 2], reversed: bool) -> Vec<WeightedPoint> {
        let mut controls = Vec::from_iter(self.controls(patch));
        if self.falls() {
            controls.reverse();
        }
        if end < 1.0 {
            crate::surface::keep_before(&mut controls, end);
        }
        if start > 0.0 {
            crate::surface::keep_after(&mut controls, start / end);
        }
        if reversed {
            controls.reverse();
        }
        controls
    }

    /// The point `share` of the way along it.
    pub fn point(self, patch: &BezierPatch, share: f64) -> DVec3 {
        let mut controls = [WeightedPoint::default(); MAX_DEGREE + 1];
        controls.iter_mut().zip(self.controls(patch)).for_each(|(slot, control)| *slot = control);
        let curve = BezierSegment::new(&controls[..=patch.degrees()[self.axis()]], [0.0, 1.0]);
        curve.eval(self.parameters(share)[self.axis()])
    }
}
