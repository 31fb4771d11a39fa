use glam::DVec2;

use crate::display::{SurfaceSet, ViewSettings};
use crate::encode::surface::{SurfaceHit, pick};

impl SurfaceSet {
    /// The nearest visible surface at `pixel`, which counts from the viewport's top left corner: the middle of the
    /// first pixel is (0.5, 0.5).
    ///
    /// It intersects the exact surfaces on the CPU, so it needs no frame, and differs from the picture only within the
    /// tolerance of an outline. Under an orthographic matrix, the model must be right-handed.
    #[must_use]
    pub fn pick_drawn(&self, view: &ViewSettings, pixel: DVec2) -> Option<SurfaceHit> {
        let clip_from_model = view.clip_from_model_within(pixel - 1.0, DVec2::splat(2.0));
        clip_from_model.is_finite().then(|| pick(&self.store, clip_from_model, view.is_depth_reversed()))?
    }
}
