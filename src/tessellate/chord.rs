//! The test of a line within one segment. The twin of `shaders/curve/chord.wgsl`.
//!
//! Two jets give a cubic Bézier piece P₀..P₃, which is the curve itself up to degree 3. Let e₁ and e₂ lead from the
//! chord *segment* to P₁ and P₂ by the shortest way. Moving both points onto the chord gives a curve that lies on the
//! chord, and the piece differs from that one by
//!
//! ```text
//! B₁(t) e₁ + B₂(t) e₂  =  ¾ (1 - s²) (m + s d),    s = 1 - 2t,  m = (e₁ + e₂) / 2,  d = (e₁ - e₂) / 2.
//! ```
//!
//! Its length is at most ¾ (1 - s²) (|m| + s |d|), which peaks at s = |d| / (|m| + √(|m|² + 3 |d|²)). That is exact for
//! a planar piece, and it counts overshoot past the chord's ends, chords of no length and cusps.
//!
//! A rational piece is first reparametrised so that its inner weights are both 1. Its end weights are then w₀w₂/w₁² and
//! w₁w₃/w₂², and the same expression is divided by a weight no less than the smallest of these.

use glam::DVec3;

use super::bound::greater;
use super::jet::{Jet, Segment};

/// Whether the line between two jets, `step` apart, keeps within the maximum length and a tolerance of 1.
#[inline(always)]
pub(super) fn passes<S: Segment>(segment: &S, from: &Jet, to: &Jet, step: f64, inverse_length: f64) -> bool {
    let third = step * (1.0 / 3.0);
    let (start, end) = (S::point(from), S::point(to));
    let chord = end - start;
    let too_long = chord.dot(chord) * (inverse_length * inverse_length);
    if !S::RATIONAL {
        return greater(too_long, cubic_sag(from.slope * third, chord - to.slope * third, chord, 1.0, 0.0)) <= 1.0;
    }
    let (w0, w1, w2, w3) =
        (from.weight, from.weight + from.weight_slope * third, to.weight - to.weight_slope * third, to.weight);
    let lightest = w0.min(w1).min(w2).min(w3);
    if lightest <= 0.0 {
        return false;
    }
    let first = (from.slope - start * from.weight_slope) * (third / w1);
    let second = chord - (to.slope - end * to.weight_slope) * (third / w2);
    let stretch = greater(1.0, greater(w1 * w1 / (w0 * w2), w2 * w2 / (w1 * w3)));
    let remainder = segment.remainder() * (step * step) * (step * step) / lightest;
    greater(too_long, cubic_sag(first, second, chord, stretch, remainder)) <= 1.0
}

/// `stretch` times the bound for the control points 0, `first`, `second` and `chord`, plus `remainder`; or 0 where a
/// quicker bound shows that to be at most 1.
#[inline(always)]
fn cubic_sag(first: DVec3, second: DVec3, chord: DVec3, stretch: f64, remainder: f64) -> f64 {
    let inverse = 1.0 / (chord.dot(chord) + f64::MIN_POSITIVE);
    let off_chord = |point: DVec3| point - chord * (point.dot(chord) * inverse).clamp(0.0, 1.0);
    let (e1, e2) = (off_chord(first), off_chord(second));
    // Both m and d are doubled here.
    let (sum, difference, factor) = ((e1 + e2).dot(e1 + e2), (e1 - e2).dot(e1 - e2), 0.375 * stretch);
    // By Cauchy and Schwarz, (1 - s²)² (|m| + s |d|)² ≤ |m|² + |d|² / 2. Most lines pass on that, without a root.
    if remainder <= 1.0 && factor * factor * (sum + 0.5 * difference) <= (1.0 - remainder) * (1.0 - remainder) {
        return 0.0;
    }
    // With q = 1 / (|m| + √(|m|² + 3 |d|²)), the peak is at s = |d| q.
    let mean = sum.sqrt();
    let q = 1.0 / (mean + (sum + 3.0 * difference).sqrt() + f64::MIN_POSITIVE);
    let lean = difference * q;
    factor * (1.0 - lean * q) * (mean + lean) + remainder
}
