//! How far a stroke reaches from its curve.

use super::PlanSettings;
use crate::encode::curve::layout::LONGEST_MITER;
use crate::encode::curve::stored::StoredCurve;
use crate::limits::MAX_STROKE_PIXELS;

/// Antialiasing reaches this many pixels past a stroke.
const FRINGE_PIXELS: f64 = 2.0;

/// The stroke's largest radius in pixels.
#[inline]
pub(super) fn radius_in_pixels(curve: &StoredCurve, settings: &PlanSettings<'_>) -> f64 {
    let projection = settings.projection;
    let scale = if curve.style.is_in_model_units() {
        projection.largest_scale(curve.bounds) * projection.tolerance
    } else {
        settings.pixel_scale()
    };
    (curve.style.radius * scale).min(MAX_STROKE_PIXELS / 2.0)
}

/// How far outside the window a curve can be and still show, in tolerances.
#[inline]
pub(super) fn margin(curve: &StoredCurve, settings: &PlanSettings<'_>) -> f64 {
    let reach = (radius_in_pixels(curve, settings) + FRINGE_PIXELS) * curve.style.reach;
    reach.min(f64::from(LONGEST_MITER) * MAX_STROKE_PIXELS) / settings.projection.tolerance
}
