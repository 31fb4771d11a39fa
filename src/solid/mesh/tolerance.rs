//! A tolerance that may be finer in some places, as it must be where a view is zoomed far in.

use glam::DVec3;

/// The tolerance for all that lies between some points.
pub(crate) type Focus<'a> = &'a (dyn Fn(&[DVec3]) -> f64 + Sync);

#[derive(Clone, Copy)]
pub(super) struct Tolerance<'a> {
    /// It holds everywhere.
    pub base: f64,
    pub focus: Option<Focus<'a>>,
}

impl Tolerance<'_> {
    /// The part of it that holds everywhere.
    pub fn everywhere(self) -> Self {
        Self { focus: None, ..self }
    }

    pub fn among(self, points: &[DVec3]) -> f64 {
        self.focus.map_or(self.base, |focus| focus(points).min(self.base))
    }

    /// How far a line or a triangle may be from its surface. A corner that is itself off the surface, by one of the
    /// `gaps`, takes that much of the tolerance, but never more than half.
    pub fn allowance(self, points: &[DVec3], gaps: &[f64]) -> f64 {
        let tolerance = self.among(points);
        tolerance - gaps.iter().copied().fold(0.0, f64::max).min(tolerance / 2.0)
    }
}
