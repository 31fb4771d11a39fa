//! One Bézier segment in `f32`, and how much that costs in accuracy.

use super::layout::{MOST_ROUNDING, RECORD_HEADER, ROUNDING_PARTS};
use crate::encode::layout::{Word, high_and_low};
use crate::spline::WeightedPoint;
use crate::view::F32_ROUNDING;

/// The share of the tolerance and of the maximum length that is left when an item has the most rounding allowed.
pub(super) const LEAST_SHARE: f64 = 1.0 - MOST_ROUNDING as f64 / ROUNDING_PARTS as f64;

/// The most steps of one record: they must fit half of a `u32`, after rounding up to a power of two.
pub(super) const MOST_STEPS: u32 = 1 << 15;

/// The widest ratio of weights that is evaluated in power form, whose terms cancel as the weights fall.
const WIDEST_POWER_SPREAD: f64 = 4.0;

/// Lower degrees are raised to 3, so that one basis matrix serves them all.
pub(super) fn record_words(degree: usize) -> usize {
    RECORD_HEADER as usize + degree.max(3)
}

/// What a record holds besides its geometry.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub curve: u32,
    /// The segment's start and end as shares of its curve's domain.
    pub fractions: [f64; 2],
}

#[inline]
pub(super) fn write_record(words: &mut [Word], controls: &[WeightedPoint], label: Label) {
    let raised;
    let controls = match *controls {
        [a, b] => {
            raised = [a, a.lerp(b, 1.0 / 3.0), a.lerp(b, 2.0 / 3.0), b];
            &raised
        }
        [a, b, c] => {
            raised = [a, a.lerp(b, 2.0 / 3.0), b.lerp(c, 1.0 / 3.0), c];
            &raised
        }
        _ => controls,
    };
    let word = |[x, y, z]: [f32; 3], last: u32| [x.to_bits(), y.to_bits(), z.to_bits(), last];
    let (first, [high, low]) = (controls[0], high_and_low(controls[0].position));
    words[0] = word(high, label.curve);
    words[1] = word(low, controls.len() as u32 - 1);
    words[2] = word([label.fractions[0] as f32, label.fractions[1] as f32, 0.0], 0);
    for (out, point) in words[RECORD_HEADER as usize..].iter_mut().zip(&controls[1..]) {
        *out = word(
            (point.position - first.position).as_vec3().to_array(),
            ((point.weight / first.weight) as f32).to_bits(),
        );
    }
}

/// How the shader is to treat a record.
#[derive(Clone, Copy, Debug)]
pub(super) struct Treatment {
    pub is_bernstein: bool,
    pub is_rational: bool,
    /// The parts of the tolerance that are set aside for rounding.
    pub rounding: u32,
}

impl Treatment {
    /// `None` if `f32` is not accurate enough. All lengths are in tolerances: `speed` bounds the segment's derivative,
    /// `misplacement` is an error of its position that nothing else allows for, and `length` is the longest line.
    ///
    /// The bound on the derivative also bounds every coefficient that the shader forms, to within a factor of 4.4 in
    /// power form. Storing, projecting, evaluating and testing a cubic round about 48 times at that size in the worst
    /// case. The Bernstein sum adds 6 roundings for each degree.
    #[inline]
    pub fn of(degree: usize, spread: f64, speed: f64, misplacement: f64, length: f64) -> Option<Self> {
        let is_bernstein = degree > 3 || spread > WIDEST_POWER_SPREAD;
        let roundings = if is_bernstein { 48.0 + 6.0 * degree as f64 } else { 48.0 };
        // Both ends of a line can move, so a length needs twice the allowance.
        let share = (roundings * F32_ROUNDING * speed + misplacement) / (length / 2.0).min(1.0);
        let parts = share * f64::from(ROUNDING_PARTS);
        (parts < f64::from(MOST_ROUNDING)).then(|| Self {
            is_bernstein,
            is_rational: spread > 1.0,
            rounding: parts as u32 + 1,
        })
    }
}
