use glam::DVec2;

use crate::display::{CurveSet, DepthUse, ViewSettings, is_flat};
use crate::encode::curve::{self, DrawRules, Hit};
use crate::tessellate::Method;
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
        curve::pick(&self.store, &self.projection_around(view, pixel, radius)?, radius)
    }

    /// The curve whose stroke a frame with `view` shows at `pixel`: by width, depth and drawing order, instances
    /// included. The middle of the first pixel is (0.5, 0.5).
    ///
    /// Like [`pick`](Self::pick) it needs no frame. Give it [`DepthUse::Test`] if the target has no depth. A dashed stroke
    /// is hit in its gaps too, and a corner counts as round. Under an orthographic matrix, the model must be right-handed.
    #[must_use]
    pub fn pick_drawn(&self, view: &ViewSettings, pixel: DVec2) -> Option<Hit> {
        let measures_depth = view.depth != DepthUse::OnTop && !is_flat(self.bounds());
        let (writes_depth, flatten) = (measures_depth && view.depth == DepthUse::Write, view.flatten);
        let rules = DrawRules {
            pixel_scale: view.pixel_scale,
            least_radius: view.least_radius(),
            is_default_opaque: view.default_color.0[3] == 255,
            tolerance: (flatten.method == Method::Adaptive && flatten.max_length.is_none())
                .then_some(flatten.tolerance),
            measures_depth,
            depth: writes_depth.then(|| (view.depth_bias, if view.is_depth_reversed() { 1.0 } else { -1.0 })),
        };
        // Widths and depths are measured as the whole view measures them, at its centre.
        let whole = Projection::screen(view.clip_from_model, view.viewport.as_dvec2(), 1.0, self.bounds())?;
        let Projection { scale, depth_step, .. } = whole;
        curve::pick_drawn(
            &self.store,
            &Projection { scale, depth_step, ..self.projection_around(view, pixel, 1.0)? },
            &rules,
        )
    }

    /// The view of the pixels within `radius` of `pixel`.
    fn projection_around(&self, view: &ViewSettings, pixel: DVec2, radius: f64) -> Option<Projection> {
        let window = DVec2::splat(2.0 * radius.clamp(0.5, LARGEST_RADIUS));
        Projection::screen(view.clip_from_model_within(pixel - window / 2.0, window), window, 1.0, self.bounds())
    }
}
