use glam::DVec2;

use super::ViewSettings;
use crate::encode::curve::{self, Hit};
use crate::gpu::CurveSet;
use crate::view::Projection;

/// A search goes no farther than this many pixels, so that an infinite radius still makes a window.
const LARGEST_RADIUS: f64 = 1e9;

impl CurveSet {
    /// The visible curve whose centre line is nearest to `pixel`, within `radius` pixels. Pixels count from the
    /// viewport's top left corner.
    ///
    /// It measures the exact curves on the CPU, so it needs no frame. Of two at one distance, the one drawn later wins.
    #[must_use]
    pub fn pick(&self, view: &ViewSettings, pixel: DVec2, radius: f64) -> Option<Hit> {
        let window = DVec2::splat(2.0 * radius.clamp(0.5, LARGEST_RADIUS));
        let projection =
            Projection::screen(view.clip_from_model_within(pixel - window / 2.0, window), window, 1.0, self.bounds())?;
        curve::pick(&self.store, &projection, radius)
    }
}
