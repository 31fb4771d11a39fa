//! How much of the tolerance `f32` takes.
//!
//! Errors are counted in *roundings*: 2⁻²⁴ times the size of the value that is rounded. A segment is evaluated as
//! offsets from its first point, so that size is a multiple of its *speed* S, the bound n · max |Pᵢ₊₁ − Pᵢ| on its
//! derivative. No offset is longer than S. For a point of a cubic in power form, on any one axis:
//!
//! | Step | Why | Roundings of S |
//! |---|---|---|
//! | Storing the offsets and the matrix | one each; the Bernstein weights sum to 1 | 2 |
//! | Projecting them | a dot product of three terms | 3 |
//! | The coefficients M·G | a = 3P₁ − 3P₂ + P₃ has terms of S, 2S and S, and partial sums up to 4S/3; b = 3P₂ − 6P₁ has terms of 2S and a sum up to 2S; c = 3P₁ is up to S | 6 + 6 + 1 |
//! | Horner's rule | three products and three sums, of up to 4S/3, 2S and S | 9 |
//! | The vertex | adding the first point and scaling are paid for by the view's allowance | 0 |
//!
//! That is 27 on an axis, and √3 times as much in any direction: 47. The chord test reads the same computed ends and
//! their derivatives times a third of a step, so it judges the curve that these coefficients describe. Weights and
//! perspective multiply the speed by their spread, which covers the divide. A straight line has no coefficients to form,
//! and one product and one sum: 2 + 3 + 2 on an axis, and 2 more to clip it. A Bernstein sum has no cancellation, but
//! each of its terms passes through up to three operations for each degree, for the value and again for its weight.
//!
//! Every rounding is taken to err by its most and the same way, so real errors are about a tenth of these. A divide or
//! an inverse square root may be off by 2.5 roundings on real hardware; the one divide of a point is within that slack.

use super::layout::{ITEM_BERNSTEIN, ITEM_ROUNDING_SHIFT};
use crate::view::F32_ROUNDING;

pub(crate) const LINE_ROUNDINGS: u32 = 16;
pub(crate) const CUBIC_ROUNDINGS: u32 = 48;
pub(crate) const ROUNDINGS_PER_DEGREE: u32 = 6;

/// A cluster's radius is made large enough that this many roundings of it cover those of any member.
pub(crate) const CLUSTER_ROUNDINGS: u32 = 256;

/// The widest ratio of weights that is evaluated in power form, whose terms cancel as the weights fall.
pub(crate) const WIDEST_POWER_SPREAD: u32 = 4;

/// An item's rounding counts in these parts of the tolerance.
pub(crate) const ROUNDING_PARTS: u32 = 256;
/// A retained record may take up to this many, which costs 15% more lines, before the host has to refine it.
pub(crate) const MOST_ROUNDING: u32 = 64;
/// A record that the host makes anyway is halved until it takes no more than this.
const MOST_REFINED_ROUNDING: u32 = 15;

/// The share of the tolerance and of the maximum length that is left to such a record.
pub(super) const LEAST_SHARE: f64 = 1.0 - MOST_REFINED_ROUNDING as f64 / ROUNDING_PARTS as f64;

/// The roundings of its speed by which a point of a segment may be off.
pub(super) fn roundings(degree: usize, is_line: bool, is_bernstein: bool) -> f64 {
    let per_degree = if is_bernstein { ROUNDINGS_PER_DEGREE * degree.max(3) as u32 } else { 0 };
    f64::from(if is_line { LINE_ROUNDINGS } else { CUBIC_ROUNDINGS + per_degree })
}

/// The parts of the tolerance that an `error` takes, where `length` is the longest line. Both are in tolerances.
#[inline]
pub(super) fn parts_taken(error: f64, length: f64) -> f64 {
    // Both ends of a line can move, so a length needs twice the allowance.
    error * f64::from(ROUNDING_PARTS) / (length / 2.0).min(1.0)
}

/// How the shader is to evaluate a record that the host makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Evaluation {
    pub is_bernstein: bool,
    pub is_rational: bool,
    /// The parts of the tolerance that are set aside for rounding.
    pub rounding: u32,
}

impl Evaluation {
    /// `None` if `f32` is not accurate enough. All lengths are in tolerances: `speed` bounds the segment's derivative,
    /// `misplacement` is an error of its position that nothing else allows for, and `length` is the longest line.
    #[inline]
    pub fn of(degree: usize, spread: f64, speed: f64, misplacement: f64, length: f64) -> Option<Self> {
        let is_bernstein = degree > 3 || spread > f64::from(WIDEST_POWER_SPREAD);
        let parts = parts_taken(roundings(degree, false, is_bernstein) * F32_ROUNDING * speed + misplacement, length);
        let is_accurate = parts < f64::from(MOST_REFINED_ROUNDING);
        is_accurate.then(|| Self { is_bernstein, is_rational: spread > 1.0, rounding: parts as u32 + 1 })
    }

    pub fn item_flags(self) -> u32 {
        self.rounding << ITEM_ROUNDING_SHIFT | if self.is_bernstein { ITEM_BERNSTEIN } else { 0 }
    }
}
