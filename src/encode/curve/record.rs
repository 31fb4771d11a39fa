//! One Bézier segment in `f32`.

use super::layout::{RECORD_CONTROLS, RECORD_DEGREE_SHIFT};
use crate::encode::layout::{Word, high_and_low};
use crate::spline::WeightedPoint;

/// The most steps of a record that the host makes. Their parameters are then far apart in `f32`.
pub(super) const MOST_STEPS: u32 = 1 << 15;

/// The degree that the shader sees. Quadratics and rational lines are raised to 3, so one basis matrix serves them.
#[inline]
pub(super) fn record_degree(controls: &[WeightedPoint]) -> usize {
    match controls {
        [a, b] if a.weight == b.weight => 1,
        _ => (controls.len() - 1).max(3),
    }
}

#[inline]
pub(super) fn word([x, y, z]: [f32; 3], last: u32) -> Word {
    [x.to_bits(), y.to_bits(), z.to_bits(), last]
}

/// The same curve as a cubic, if it is a quadratic or a rational line.
#[inline(always)]
pub(super) fn raised(controls: &[WeightedPoint]) -> Option<[WeightedPoint; 4]> {
    match *controls {
        [a, b] if a.weight != b.weight => Some([a, a.lerp(b, 1.0 / 3.0), a.lerp(b, 2.0 / 3.0), b]),
        [a, b, c] => Some([a, a.lerp(b, 2.0 / 3.0), b.lerp(c, 1.0 / 3.0), c]),
        _ => None,
    }
}

/// Writes a word for each control point after the first, up to the [`record_degree`].
#[inline(always)]
pub(super) fn write_controls(words: &mut [Word], controls: &[WeightedPoint]) {
    let cubic = raised(controls);
    let controls = cubic.as_ref().map_or(controls, |cubic| cubic);
    let first = controls[0];
    for (out, point) in words.iter_mut().zip(&controls[1..]) {
        let weight = if point.weight == first.weight { 1.0 } else { (point.weight / first.weight) as f32 };
        *out = word((point.position - first.position).as_vec3().to_array(), weight.to_bits());
    }
}

/// Appends a record for one view or an export, and returns its address. `fractions` are its start and end as shares of
/// its curve's domain.
pub(super) fn push_record(words: &mut Vec<Word>, controls: &[WeightedPoint], fractions: [f64; 2]) -> u32 {
    let (address, degree, [high, low]) = (words.len(), record_degree(controls), high_and_low(controls[0].position));
    let shares = [fractions[0] as f32, fractions[1] as f32, 0.0];
    words.extend([word(high, 0), word(low, (degree as u32) << RECORD_DEGREE_SHIFT), word(shares, 0)]);
    words.resize(words.len() + degree.max(3), Word::default());
    write_controls(&mut words[address + RECORD_CONTROLS as usize..], controls);
    address as u32
}
