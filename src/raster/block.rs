//! A *block* is four pixels by four, and one vector holds a number for each.
//!
//! A square suits thin lines in any direction, where a row of sixteen would mostly miss them, and a block's colours are
//! one line of the cache. As in [`lanes`](crate::tessellate::adaptive::lanes), whatever handles vectors must be inlined
//! into [`widest`].

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u16x32, u32x16};
use glam::Vec3;

/// The side of a block, in pixels.
pub(super) const SIDE: usize = 4;

/// The rows of blocks in a *band*, which is the part of the picture that one thread paints at a time. At 1,920 pixels
/// across, its colours take 240 KiB and stay in the core's own cache.
pub(super) const BAND_ROWS: usize = 8;
pub(super) const BAND_HEIGHT: usize = BAND_ROWS * SIDE;

/// A number for each pixel of a block, row by row.
pub(super) type Wide<S> = f32x16<S>;

/// The same in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Block<T>(pub [T; SIDE * SIDE]);

/// Evaluates `$work` with `$simd` bound to a token for the widest instruction set of `$level`.
macro_rules! widest {
    (@with $simd:expr => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
    ($level:expr, $simd:ident => $work:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match ($level.as_avx512(), $level.as_avx2(), $level.as_sse2().expect("x86-64 includes SSE2")) {
            (Some($simd), ..) => widest!(@with $simd => $work),
            (_, Some($simd), _) => widest!(@with $simd => $work),
            (.., $simd) => widest!(@with $simd => $work),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!($level, $simd => $work);
        result
    }};
}

pub(super) use widest;

/// A block's column and row in its band.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub column: usize,
    pub row: usize,
}

/// Where a band is.
#[derive(Clone, Copy)]
pub(super) struct Area {
    /// The picture's width in blocks.
    pub columns: usize,
    /// Its first row of pixels.
    pub top: f32,
}

impl Area {
    pub fn blocks(self) -> usize {
        self.columns * BAND_ROWS
    }

    #[inline(always)]
    pub fn index(self, place: Place) -> usize {
        place.row * self.columns + place.column
    }

    /// The centres of a block's pixels in the picture.
    #[inline(always)]
    pub fn centers<S: Simd>(self, simd: S, place: Place) -> [Wide<S>; 2] {
        let [x, y] = offsets(simd);
        [x + (pixels(place.column) + 0.5), y + (pixels(place.row) + self.top + 0.5)]
    }
}

/// The length of so many blocks.
#[inline(always)]
pub(super) fn pixels(blocks: usize) -> f32 {
    (blocks * SIDE) as i32 as f32
}

/// The block of `count` that holds the coordinate `at`, or the nearest one. On a border it is either.
#[inline(always)]
pub(super) fn block_at(at: f32, count: usize) -> usize {
    step_at(at * (SIDE as f32).recip(), count - 1)
}

/// The whole part of `at`, kept from 0 to `last`; a whole number may give the one before it. It is 0 for no number.
///
/// Adding the float whose last digit is worth 1 rounds to a whole number, and leaves that in the low bits. A cast would
/// take three times as long, for its care at the limits.
#[inline(always)]
pub(super) fn step_at(at: f32, last: usize) -> usize {
    let offset = f32::EPSILON.recip();
    ((lesser(greater(at - 0.5, 0.0), last as i32 as f32) + offset).to_bits() - offset.to_bits()) as usize
}

/// `f32::max` without its care for NaN, which costs several instructions.
#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Each lane's column, and each lane's row.
pub(super) const LANES: [[f32; SIDE * SIDE]; 2] = [
    [0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0],
    [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0, 3.0],
];

#[inline(always)]
pub(super) fn offsets<S: Simd>(simd: S) -> [Wide<S>; 2] {
    [Wide::load_array(simd, LANES[0]), Wide::load_array(simd, LANES[1])]
}

/// Calls `visit` with the blocks of a *window* of four blocks by four whose bits are set, and with their lanes.
///
/// Testing a window's blocks as one vector, and then taking the bits in turn, makes one branch that is hard to predict
/// where two nested loops would make five.
#[inline(always)]
pub(super) fn for_each_in_window(first: Place, mut bits: u64, mut visit: impl FnMut(Place, usize)) {
    while bits != 0 {
        let lane = bits.trailing_zeros() as usize % (SIDE * SIDE);
        bits &= bits - 1;
        visit(Place { column: first.column + lane % SIDE, row: first.row + lane / SIDE }, lane);
    }
}

/// The bits of the window from `first` for the blocks that are not past `last`.
#[inline(always)]
pub(super) fn window_up_to(first: Place, last: Place) -> u64 {
    let [columns, rows] = [(last.column - first.column).min(SIDE - 1), (last.row - first.row).min(SIDE - 1)];
    (((2 << columns) - 1) * 0x1111) & ((16 << (SIDE * rows)) - 1)
}

impl Block<f32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Wide<S> {
        Wide::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: Wide<S>) {
        values.store_array(&mut self.0);
    }

    /// Loads it, and leaves zeros.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S) -> Wide<S> {
        let values = self.load(simd);
        self.store(Wide::splat(simd, 0.0));
        values
    }
}

/// The shaders' arithmetic, on a block.
pub(super) trait Shade: Copy {
    fn saturate(self) -> Self;
    fn mix(self, other: Self, share: Self) -> Self;
    /// From `ends[0]` where this is 0 to `ends[1]` where it is 1.
    fn between(self, ends: [f32; 2]) -> Self;
    /// Within 0.02% for a number from 10⁻⁹ to 1 and an exponent up to 3.
    fn pow(self, exponent: f32) -> Self;
}

impl<S: Simd> Shade for Wide<S> {
    #[inline(always)]
    fn saturate(self) -> Self {
        self.max(0.0).min(1.0)
    }

    #[inline(always)]
    fn mix(self, other: Self, share: Self) -> Self {
        (other - self).mul_add(share, self)
    }

    #[inline(always)]
    fn between(self, ends: [f32; 2]) -> Self {
        self.mul_add(ends[1] - ends[0], ends[0])
    }

    // A float is m · 2ᵉ with m from 1 to 2, and log₂ m = 2 / ln 2 · (s + s³/3 + s⁵/5 + s⁷/7 …) for s = (m - 1) / (m + 1).
    // Raising 2 to a power adds its nearest whole number to an exponent, and leaves the rest to Taylor's series.
    #[inline(always)]
    fn pow(self, exponent: f32) -> Self {
        let bits: i32x16<S> = self.max(1e-9).bitcast();
        let mantissa: Self = ((bits & 0x007f_ffff) | 0x3f80_0000).bitcast();
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        let series = (s * s).mul_add(1.0 / 7.0, 1.0 / 5.0).mul_add(s * s, 1.0 / 3.0).mul_add(s * s, 1.0) * s;
        let power = series.mul_add(2.0 * std::f32::consts::LOG2_E, ((bits >> 23) - 127).to_float::<Self>()) * exponent;
        let whole = power.round_ties_even();
        let x = (power - whole) * std::f32::consts::LN_2;
        let rest = x.mul_add(1.0 / 24.0, 1.0 / 6.0).mul_add(x, 0.5).mul_add(x, 1.0).mul_add(x, 1.0);
        (rest.bitcast::<i32x16<S>>() + (whole.to_int::<i32x16<S>>() << 23)).bitcast()
    }
}

#[inline(always)]
pub(super) fn dot<S: Simd>([x, y, z]: [Wide<S>; 3], with: Vec3) -> Wide<S> {
    x.mul_add(with.x, y.mul_add(with.y, z * with.z))
}

/// A vector of no length stays so.
#[inline(always)]
pub(super) fn normalize<S: Simd>([x, y, z]: [Wide<S>; 3]) -> [Wide<S>; 3] {
    let factor = x.mul_add(x, y.mul_add(y, z.mul_add(z, 1e-30))).sqrt().recip();
    [x * factor, y * factor, z * factor]
}

/// Sixteen colours of four bytes, as two vectors with 16 bits for each byte: red and blue, and green and alpha. That
/// leaves room for a product, and takes no shuffle.
#[derive(Clone, Copy)]
pub(super) struct Colors<S: Simd>([u16x32<S>; 2]);

impl<S: Simd> Colors<S> {
    #[inline(always)]
    pub fn load(simd: S, block: &Block<u32>) -> Self {
        Self::unpack(u32x16::load_array_ref(simd, &block.0))
    }

    /// Red is in each lowest byte.
    #[inline(always)]
    pub fn unpack(packed: u32x16<S>) -> Self {
        let pairs: u16x32<S> = packed.bitcast();
        Self([pairs & 0xff, pairs >> 8])
    }

    /// From red, green and blue from 0 to 1.
    #[inline(always)]
    pub fn opaque([red, green, blue]: [Wide<S>; 3]) -> Self {
        Self([(to_byte(red) | (to_byte(blue) << 16)).bitcast(), (to_byte(green) | 0x00ff_0000).bitcast()])
    }

    #[inline(always)]
    pub fn pack(self) -> u32x16<S> {
        (self.0[0] | (self.0[1] << 8)).bitcast()
    }

    #[inline(always)]
    pub fn store(self, block: &mut Block<u32>) {
        self.pack().store_array(&mut block.0);
    }

    /// These opaque colours with an `alpha` from 0 to 1, over premultiplied ones.
    #[inline(always)]
    pub fn over(self, alpha: Wide<S>, below: Self) -> Self {
        let alpha = for_both(to_byte(alpha));
        let ([own, below], rest) = ([self.0, below.0], alpha ^ 0xff);
        Self([over_255(own[0] * alpha + below[0] * rest), over_255(own[1] * alpha + below[1] * rest)])
    }

    /// These premultiplied colours times a `factor` from 0 to 1, over others.
    #[inline(always)]
    pub fn faded_over(self, factor: Wide<S>, below: Self) -> Self {
        let factor = for_both(to_byte(factor));
        let own = [over_255(self.0[0] * factor), over_255(self.0[1] * factor)];
        let rest = for_both(own[1].bitcast::<u32x16<S>>() >> 16) ^ 0xff;
        Self([own[0] + over_255(below.0[0] * rest), own[1] + over_255(below.0[1] * rest)])
    }

    /// The mean of four.
    #[inline(always)]
    pub fn mean([a, b, c, d]: [Self; 4]) -> Self {
        Self([(a.0[0] + b.0[0] + c.0[0] + d.0[0] + 2) >> 2, (a.0[1] + b.0[1] + c.0[1] + d.0[1] + 2) >> 2])
    }
}

/// Premultiplied pixels with their colours divided by their alphas.
#[inline(always)]
pub(super) fn straight<S: Simd>(packed: u32x16<S>) -> u32x16<S> {
    let factor = byte(packed, 3).max(1.0).recip();
    let divided = crate::tessellate::adaptive::lanes::each!(at in 3 => to_byte((byte(packed, at) * factor).min(1.0)));
    divided[0] | (divided[1] << 8) | (divided[2] << 16) | (packed & 0xff00_0000)
}

#[inline(always)]
fn byte<S: Simd>(packed: u32x16<S>, at: usize) -> Wide<S> {
    ((packed >> (8 * at as u32)) & 0xff).bitcast::<i32x16<S>>().to_float()
}

#[inline(always)]
fn to_byte<S: Simd>(share: Wide<S>) -> u32x16<S> {
    share.mul_add(255.0, 0.5).to_int::<i32x16<S>>().bitcast()
}

/// Each byte in both halves of its lane.
#[inline(always)]
fn for_both<S: Simd>(bytes: u32x16<S>) -> u16x32<S> {
    (bytes | (bytes << 16)).bitcast()
}

/// The nearest whole quotient, for a product of two bytes.
#[inline(always)]
fn over_255<S: Simd>(product: u16x32<S>) -> u16x32<S> {
    let rounded = product + 128;
    (rounded + (rounded >> 8)) >> 8
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;

    #[test]
    fn powers_are_as_accurate_as_they_claim() {
        for (step, exponent) in (1..2000).flat_map(|step| [(step, 2.4), (step, 1.0 / 2.4)]) {
            let base = (step as f32 / 2000.0).powi(2);
            let power = widest!(Level::new(), simd => Wide::splat(simd, base).pow(exponent)[0]);
            assert!((power / base.powf(exponent) - 1.0).abs() < 2e-4, "{base}^{exponent} is not {power}");
        }
    }

    #[test]
    fn a_product_of_bytes_is_rounded_to_the_nearest() {
        for product in 0..=255 * 255 {
            let quotient = widest!(Level::new(), simd => over_255(u16x32::splat(simd, product))[0]);
            assert_eq!(f64::from(quotient), (f64::from(product) / 255.0).round());
        }
    }
}
