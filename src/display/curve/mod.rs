mod objects;
mod pick;

use glam::DVec3;

use super::{DeviceCopy, GpuError};
use crate::encode::curve::{CurveId, Store};
use crate::scene::{Color, Curve, Style};
use crate::spline::{BSpline, Bounds};

/// Curves and their styles, kept for drawing under stable handles. They are drawn in the order they were inserted.
///
/// A set needs no device, so it can be built on any thread. The next `prepare` uploads only what has changed, or
/// everything if it was last prepared by another renderer, as after a lost device.
pub struct CurveSet {
    pub(crate) store: Store,
    pub(crate) resident: DeviceCopy,
}

impl std::fmt::Debug for CurveSet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("CurveSet").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl Default for CurveSet {
    fn default() -> Self {
        Self::new()
    }
}

impl CurveSet {
    /// An empty set.
    #[must_use]
    pub fn new() -> Self {
        Self { store: Store::default(), resident: DeviceCopy::default() }
    }

    /// The set of a scene's curves, and their handles. It is built on every core.
    pub fn of(curves: &[Curve]) -> Result<(Self, Vec<CurveId>), GpuError> {
        let mut set = Self::new();
        let ids = set.extend(curves)?;
        Ok((set, ids))
    }

    /// Adds a curve, to be drawn over the others.
    pub fn insert(&mut self, spline: &BSpline, style: &Style) -> Result<CurveId, GpuError> {
        Ok(self.store.insert(spline, style)?)
    }

    /// Adds a scene's curve with its fill and its groups, to be drawn over the others. It joins the path and the groups of
    /// the curve that was added last, where it has the same.
    pub fn push(&mut self, curve: &Curve) -> Result<CurveId, GpuError> {
        Ok(self.store.push(curve)?)
    }

    /// Adds many curves as [`push`](Self::push) does, on every core. After an error none of them is added.
    pub fn extend(&mut self, curves: &[Curve]) -> Result<Vec<CurveId>, GpuError> {
        Ok(self.store.extend(curves)?)
    }

    /// Changes a curve. It keeps its handle, its visibility, its fill, its groups and its place in the drawing order.
    pub fn replace(&mut self, id: CurveId, spline: &BSpline, style: &Style) -> Result<(), GpuError> {
        Ok(self.store.replace(id, spline, style)?)
    }

    /// Gives a curve another colour, or with `None` the view's default. That is one write of 16 bytes, and nothing is
    /// flattened again unless it turns an opaque curve translucent or back.
    pub fn set_color(&mut self, id: CurveId, color: impl Into<Option<Color>>) -> Result<(), GpuError> {
        Ok(self.store.set_color(id, color.into())?)
    }

    /// The same for the fill of a curve's path, if it has one.
    pub fn set_fill_color(&mut self, id: CurveId, color: impl Into<Option<Color>>) -> Result<(), GpuError> {
        Ok(self.store.set_fill_color(id, color.into())?)
    }

    /// Gives many curves new control points at once, on every core, and keeps their styles.
    ///
    /// Each gets the degree, knots and weights of `like`, whose own points do not matter, and as many of `points` as
    /// `like` was made from. It is quickest when the curves had those knots already. After an error nothing has changed.
    pub fn set_points(&mut self, ids: &[CurveId], like: &BSpline, points: &[DVec3]) -> Result<(), GpuError> {
        Ok(self.store.set_points(ids, like, points)?)
    }

    /// Brings a curve to the front within an outline, or takes it back; [`ViewSettings::highlight`](crate::ViewSettings::highlight)
    /// says how that looks. Its style stays as it is, and nothing is flattened again.
    pub fn set_highlighted(&mut self, id: CurveId, is_highlighted: bool) -> Result<(), GpuError> {
        Ok(self.store.set_highlighted(id, is_highlighted)?)
    }

    /// Takes a curve out.
    pub fn remove(&mut self, id: CurveId) -> Result<(), GpuError> {
        Ok(self.store.remove(id)?)
    }

    /// Shows or hides a curve. Only its style is uploaded again.
    pub fn set_visible(&mut self, id: CurveId, is_visible: bool) -> Result<(), GpuError> {
        Ok(self.store.set_visible(id, is_visible)?)
    }

    /// Takes every curve out, and keeps the buffers for the next ones.
    pub fn clear(&mut self) {
        self.store.clear();
    }

    /// The number of curves, hidden ones included. Those of an object count once.
    #[must_use]
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether it has no curves.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A box around its own curves and its instances, hidden ones included. It is not the tightest one.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        self.store.bounds()
    }
}
