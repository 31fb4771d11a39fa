//! Splitting a Bézier segment in `f64`, for precision and for visibility. Flatness is decided elsewhere.

use super::bound::lesser;
use crate::spline::WeightedPoint;

/// The widest ratio of weights within one piece. Past it, a curve does nearly all its travel in a sliver of its
/// parameter, where neither samples of its curvature nor `f32` parameters can follow.
pub(crate) const WIDEST_SPREAD: f64 = 16.0;

/// Halving has run through the whole exponent range of an `f64` by this depth. The judge is told, and must settle.
const DEEPEST: u32 = 1100;

/// Where a piece lies in its segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub start: f64,
    pub end: f64,
    /// The piece's own parameter maps to the segment's like a rational line with the weights 1 and `bias`.
    bias: f64,
    depth: u32,
}

impl Range {
    pub const WHOLE: Self = Self { start: 0.0, end: 1.0, bias: 1.0, depth: 0 };

    /// The segment's parameter at the piece's parameter `t`. It is exact at both ends.
    #[inline]
    pub fn at(&self, t: f64) -> f64 {
        let share = if self.bias == 1.0 { t } else { self.bias * t / (1.0 - t + self.bias * t) };
        if t == 1.0 { self.end } else { lesser(self.start + (self.end - self.start) * share, self.end) }
    }

    /// The same where what was split is only the `part` of a segment between two parameters.
    #[inline]
    pub fn within(&self, part: [f64; 2], t: f64) -> f64 {
        let share = self.at(t);
        if share == 1.0 { part[1] } else { part[0] + (part[1] - part[0]) * share }
    }

    fn halves(&self) -> [Self; 2] {
        let (middle, weight, depth) = (self.at(0.5), f64::midpoint(1.0, self.bias), self.depth + 1);
        [
            Self { end: middle, bias: weight, depth, ..*self },
            Self { start: middle, bias: self.bias / weight, depth, ..*self },
        ]
    }

    /// Whether a piece with this range can be split again.
    pub fn can_split(&self) -> bool {
        self.depth < DEEPEST
    }
}

/// What to do with a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The judge has used it or dropped it.
    Settled,
    Split,
}

/// Shows `judge` the segment, and then the halves of whatever it wants split, from the start to the end.
#[inline]
pub(crate) fn walk<E>(
    controls: &[WeightedPoint],
    mut judge: impl FnMut(&[WeightedPoint], Range) -> Result<Verdict, E>,
) -> Result<(), E> {
    if judge(controls, Range::WHOLE)? == Verdict::Settled {
        return Ok(());
    }
    // A stack of pieces, the next one on top.
    let (mut points, mut ranges) = (controls.to_vec(), vec![Range::WHOLE]);
    if !balance(&mut points, &mut ranges[0]) {
        split_top(&mut points, &mut ranges, controls.len());
    }
    while let Some(&range) = ranges.last() {
        let top = points.len() - controls.len();
        if judge(&points[top..], range)? == Verdict::Split && range.can_split() {
            split_top(&mut points, &mut ranges, controls.len());
        } else {
            points.truncate(top);
            ranges.pop();
        }
    }
    Ok(())
}

/// De Casteljau's algorithm at one half: the top piece becomes its right half, and its left half is pushed.
pub(super) fn split_top(points: &mut Vec<WeightedPoint>, ranges: &mut Vec<Range>, count: usize) {
    let top = points.len() - count;
    for remaining in (0..count).rev() {
        points.push(points[top]);
        for i in top..top + remaining {
            points[i] = points[i].lerp(points[i + 1], 0.5);
        }
    }
    let last = ranges.len() - 1;
    let [mut left, mut right] = ranges[last].halves();
    balance(&mut points[top..top + count], &mut right);
    balance(&mut points[top + count..], &mut left);
    ranges[last] = right;
    ranges.push(left);
}

/// Makes lopsided end weights equal, which changes the parameter but not the shape: wᵢ becomes wᵢ ρⁱ. Halving a
/// balanced piece takes about the square root of its spread, where plain halving would take half. Returns whether it
/// changed anything.
fn balance(controls: &mut [WeightedPoint], range: &mut Range) -> bool {
    let degree = controls.len() - 1;
    let ratio = controls[0].weight / controls[degree].weight;
    if (0.5..=2.0).contains(&ratio) {
        return false;
    }
    let rho = ratio.powf(1.0 / degree as f64);
    let mut factor = 1.0 / controls[0].weight;
    for point in controls {
        point.weight *= factor;
        factor *= rho;
    }
    range.bias *= rho;
    true
}
