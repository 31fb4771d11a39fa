//! The tolerance of an export for which the user gives none.

use loftline::scene::Scene;

use super::number::round_numbers;

/// The default tolerance as a share of the drawing's diagonal: a tenth of a pixel when it fills a small screen.
const DEFAULT_SHARE: f64 = 1e-4;

/// On a large sheet the default stays below this, about what a cutter can position to.
const COARSEST_DEFAULT_MILLIMETERS: f64 = 0.05;

/// A site plan is not for cutting, so the default never goes below this share of the diagonal.
const FINEST_DEFAULT_SHARE: f64 = 1e-5;

/// Nor below this share of the largest coordinate, of which an `f64` holds only a few more digits.
const FINEST_DEFAULT_MAGNITUDE_SHARE: f64 = 1e-11;

/// A round figure, 1, 2 or 5 times a power of ten, that suits the drawing's size.
pub fn default_tolerance(scene: &Scene) -> f64 {
    let Some(bounds) = scene.bounds() else { return DEFAULT_SHARE };
    let (diagonal, magnitude) = (bounds.size().length(), bounds.min.abs().max(bounds.max.abs()).max_element());
    let coarsest = scene.units.map_or(f64::INFINITY, |units| COARSEST_DEFAULT_MILLIMETERS / units.millimeters());
    let finest = (FINEST_DEFAULT_SHARE * diagonal).max(FINEST_DEFAULT_MAGNITUDE_SHARE * magnitude);
    let most = (DEFAULT_SHARE * diagonal).min(coarsest).max(finest);
    round_numbers(most).filter(|&round| round <= most).last().unwrap_or(DEFAULT_SHARE)
}
