//! How many lines each part of a segment needs. Lengths are in tolerances. It is an estimate, and only affects economy.

use super::chord::TINY;
use super::cubic::{Cubics, Vectors};
use super::lanes::{Lanes, each};

/// The least lines in a bin, so that a straight stretch still maps lines to parameter one to one.
const LEAST_LINES: f64 = 0.005;

/// The density of lines along a cubic in each lane, taken as constant over each of `BINS` equal steps of its parameter.
pub(super) struct LineDensity<L, const BINS: usize> {
    /// The lines needed before each bin.
    before: [L; BINS],
    /// By how much the parameter for each line grows there.
    bends: [L; BINS],
    offset: L,
    pub total: L,
}

/// Whether each cubic seems to need more than `lines`, judged as one bin that turns as its control polygon does.
#[inline(always)]
pub(super) fn needs_more_than<L: Lanes, const D: usize, const RATIONAL: bool>(
    lines: f64,
    cubics: &Cubics<L, D, RATIONAL>,
    inverse_length: L,
) -> L::Mask {
    let [b, c, d] = each!(power in 3 => Vectors(each!(axis in D => cubics.axes[axis].0[power + 1])));
    // Three times the legs of the control polygon.
    let legs = [b, b + c, d.mul_add(b.0[0].splat(3.0), b + c + c)];
    let squares = legs[0].dot(legs[0]) + legs[1].dot(legs[1]) + legs[2].dot(legs[2]);
    let turns = legs[0].squared_area(legs[1]) + legs[1].squared_area(legs[2]);
    let is_bent = (squares * (lines.powi(4) * 32.0 / 3.0)).is_below(turns);
    is_bent | squares.splat(3.0 * lines * lines).is_below(squares * (inverse_length * inverse_length))
}

impl<L: Lanes, const BINS: usize> LineDensity<L, BINS> {
    /// A line over a step h sags by h²/8 · |x′ × x″| / |x′|. Over a bin, h x′ × x″ is about the cross product of the
    /// velocities at its ends.
    #[inline(always)]
    pub fn of<const D: usize, const RATIONAL: bool>(cubics: &Cubics<L, D, RATIONAL>, inverse_length: L) -> Self {
        let (zero, one, width) = (inverse_length.splat(0.0), inverse_length.splat(1.0), 1.0 / BINS as f64);
        // Both lead to the fourth power of the lines in a bin. The mean squared speed is half of a sum.
        let for_sag = width * width / 32.0;
        let for_length = inverse_length * inverse_length * (width * width / 2.0);
        // Each stage is a loop of its own. Short loops let the processor overlap many of their turns.
        let (mut t, mut from, mut lines) = (zero, cubics.jet(zero).velocity::<RATIONAL>(), [zero; BINS]);
        let mut from_square = from.dot(from) + TINY;
        for lines in &mut lines {
            t = t + width;
            let to = cubics.jet(t).velocity::<RATIONAL>();
            let to_square = to.dot(to) + TINY;
            let sum = from_square + to_square;
            let (sag, length) = (from.squared_area(to) * for_sag / sum, sum * for_length);
            *lines = length.mul_add(length, one.splat(LEAST_LINES.powi(4))).positive_max(sag);
            (from, from_square) = (to, to_square);
        }
        for lines in &mut lines {
            *lines = lines.rough_fourth_root();
        }
        let (mut density, mut slope) = (Self { before: lines, bends: lines, offset: zero, total: zero }, zero);
        for (bin, &lines) in lines.iter().enumerate() {
            let next_slope = one.splat(width) / lines;
            (density.before[bin], density.bends[bin]) = (density.total, next_slope - slope);
            density.offset = (slope - next_slope).mul_add(density.total, density.offset);
            (density.total, slope) = (density.total + lines, next_slope);
        }
        density
    }

    /// The parameter by which `lines` are needed: a piecewise linear function, as a sum of hinges. Its rounding can
    /// make it fall a little as they rise.
    #[inline(always)]
    pub fn parameter(&self, lines: L) -> L {
        let mut sums = each!(bin in 2 => self.bends[bin] * lines.positive_max(self.before[bin]));
        for bin in 2..BINS {
            sums[bin % 2] = self.bends[bin].mul_add(lines.positive_max(self.before[bin]), sums[bin % 2]);
        }
        sums[0] + (sums[1] + self.offset)
    }
}
