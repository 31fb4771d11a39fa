//! Eight or sixteen numbers at once, on the instruction set that is found at run time.
//!
//! No approximate reciprocal is used, since those differ between makers. A multiply-add is fused where the processor
//! has that (AVX2, AVX-512 and NEON), and every allowance for rounding covers both ways. So a result never changes from
//! run to run, and depends neither on the neighbouring lanes nor on their number.
//!
//! A function that handles lanes must be inlined into [`vectorize`], or it would be compiled without that instruction
//! set. Hence `#[inline(always)]` on all of them, and [`each`] in place of closures.

use std::ops::{Add, Div, IndexMut, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f32x16, f64x4, f64x8, i32x8, i32x16, mask32x8, mask32x16, mask64x8};

pub(crate) const MOST_LANES: usize = 16;

/// Evaluates `$work` with `$zero` bound to [`Lanes`] of `f32` or `f64` for the best instruction set of `$level`. On x86-64
/// that is AVX-512, AVX2 or SSE2: each set adds a copy of the kernels, and those between would gain little.
macro_rules! vectorize {
    ($level:expr, $zero:ident: f32 => $work:expr) => {
        vectorize!(@choose $level, $zero: WideSingles | Singles => $work)
    };
    ($level:expr, $zero:ident: f64 => $work:expr) => {
        vectorize!(@choose $level, $zero: Doubles | Doubles => $work)
    };
    (@choose $level:expr, $zero:ident: $wide:ident | $lanes:ident => $work:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match ($level.as_avx512(), $level.as_avx2(), $level.as_sse2().expect("x86-64 includes SSE2")) {
            (Some(simd), ..) => vectorize!(@with simd, $zero: $wide => $work),
            (_, Some(simd), _) => vectorize!(@with simd, $zero: $lanes => $work),
            (.., simd) => vectorize!(@with simd, $zero: $lanes => $work),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!($level, simd => vectorize!(@with simd, $zero: $lanes => $work));
        result
    }};
    (@with $simd:ident, $zero:ident: $lanes:ident => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || {
                let $zero = $crate::tessellate::adaptive::lanes::$lanes::zero($simd);
                $work
            },
        )
    };
}

/// `std::array::from_fn` without a closure.
macro_rules! each {
    ($index:ident in $count:expr => $value:expr) => {{
        let $index = 0;
        let mut values = [$value; $count];
        #[allow(clippy::needless_range_loop, reason = "the index is the caller's")]
        for $index in 1..$count {
            values[$index] = $value;
        }
        values
    }};
}

/// The same for [`Lanes::Each`].
macro_rules! each_lane {
    ($lane:ident in $lanes:ident => $value:expr) => {{
        let $lane = 0;
        let mut values = $lanes::repeat($value);
        #[allow(clippy::needless_range_loop, reason = "the index is the caller's")]
        for $lane in 1..$lanes::COUNT {
            values[$lane] = $value;
        }
        values
    }};
}

pub(crate) use {each, each_lane, vectorize};

/// What one lane holds.
pub(crate) trait Scalar: Copy + Default + Into<f64> {
    /// The relative error of one rounding.
    const ROUNDING: f64;

    fn nearest(value: f64) -> Self;
}

impl Scalar for f32 {
    const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Scalar for f64 {
    const ROUNDING: f64 = f64::EPSILON / 2.0;

    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value
    }
}

/// A float in each lane. An `f64` operand is a constant for every lane.
pub(crate) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Token: Simd;
    type Scalar: Scalar;
    type Mask: SimdMask<Self::Token>;

    /// An array with an item for each lane.
    type Each<T: Copy>: Copy + IndexMut<usize, Output = T>;

    const COUNT: usize;

    fn repeat<T: Copy>(item: T) -> Self::Each<T>;
    fn token(self) -> Self::Token;
    /// `value` in every lane. Here, in `load` and in `transposed`, `self` only vouches for the instruction set.
    fn splat(self, value: f64) -> Self;
    fn load(self, values: Self::Each<Self::Scalar>) -> Self;
    /// Four numbers for each lane, as one vector for each number.
    fn transposed(self, rows: Self::Each<&[Self::Scalar; 4]>) -> [Self; 4];
    fn to_array(self) -> Self::Each<Self::Scalar>;
    /// The lanes must hold whole numbers below 2²³ in `f32`, and below 2³² in `f64`.
    fn to_indices(self) -> Self::Each<u32>;
    fn greatest(self) -> f64;
    /// Instruction sets differ on a NaN here and in `max`.
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `min` where at least one of the two is not negative. Their bits then compare as integers do, which more of the
    /// processor's units can take.
    fn positive_min(self, other: Self) -> Self;
    fn positive_max(self, other: Self) -> Self;
    /// Within 1.2%, for a positive normal number.
    fn rough_fourth_root(self) -> Self;
    /// `self` · `factor` + `term`.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn copysign(self, sign: Self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn is_below(self, other: Self) -> Self::Mask;
    fn is_at_most(self, other: Self) -> Self::Mask;
    /// `other` where `mask` is set, and `self` elsewhere.
    fn replace(self, mask: Self::Mask, other: Self) -> Self;

    /// The limits must not be negative.
    #[inline(always)]
    fn clamp(self, least: f64, most: f64) -> Self {
        self.positive_max(self.splat(least)).positive_min(self.splat(most))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Singles<S: Simd>(f32x8<S>);

#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct WideSingles<S: Simd>(f32x16<S>);

#[derive(Clone, Copy)]
pub(crate) struct Doubles<S: Simd>(f64x8<S>);

macro_rules! operators {
    ($lanes:ident: $($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for $lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $operator<f64> for $lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, constant: f64) -> Self {
                self.$method(self.splat(constant))
            }
        }
    )*};
}

/// Four vectors from a vector of four for each lane.
macro_rules! transposed {
    (8, $quads:ident) => {{
        let halves = each!(half in 2 => {
            let [a, b, c, d] = each!(i in 4 => $quads[4 * half + i]);
            let (ac, bd) = (a.interleave(c), b.interleave(d));
            let (early, late) = (ac.0.interleave(bd.0), ac.1.interleave(bd.1));
            [early.0, early.1, late.0, late.1]
        });
        each!(number in 4 => halves[0][number].combine(halves[1][number]))
    }};
    (16, $quads:ident) => {{
        let pairs = each!(i in 8 => $quads[2 * i].combine($quads[2 * i + 1]));
        let [a, b, c, d] = each!(i in 4 => pairs[2 * i].combine(pairs[2 * i + 1]));
        let (ab, cd) = (a.deinterleave(b), c.deinterleave(d));
        let (even, odd) = (ab.0.deinterleave(cd.0), ab.1.deinterleave(cd.1));
        [even.0, odd.0, even.1, odd.1]
    }};
}

macro_rules! lanes {
    ($lanes:ident, [$scalar:ident; $count:tt], $vector:ident, $quad:ident, $mask:ident, $($own:item)*) => {
        impl<S: Simd> $lanes<S> {
            #[inline(always)]
            #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
            pub fn zero(simd: S) -> Self {
                Self($vector::splat(simd, 0.0))
            }
        }

        operators!($lanes: Add add, Sub sub, Mul mul, Div div);

        impl<S: Simd> Neg for $lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl<S: Simd> Lanes for $lanes<S> {
            type Token = S;
            type Scalar = $scalar;
            type Mask = $mask<S>;
            type Each<T: Copy> = [T; $count];

            const COUNT: usize = $count;

            $($own)*

            #[inline(always)]
            fn repeat<T: Copy>(item: T) -> [T; $count] {
                [item; $count]
            }

            #[inline(always)]
            fn token(self) -> S {
                self.0.token()
            }

            #[inline(always)]
            fn transposed(self, rows: Self::Each<&[Self::Scalar; 4]>) -> [Self; 4] {
                let quads = each!(lane in $count => $quad::load_array_ref(self.token(), rows[lane]));
                let columns = transposed!($count, quads);
                each!(number in 4 => Self(columns[number]))
            }

            #[inline(always)]
            fn splat(self, value: f64) -> Self {
                Self($vector::splat(self.0.token(), Scalar::nearest(value)))
            }

            #[inline(always)]
            fn load(self, values: [$scalar; $count]) -> Self {
                Self($vector::load_array(self.token(), values))
            }

            #[inline(always)]
            fn to_array(self) -> [$scalar; $count] {
                self.0.to_array()
            }

            #[inline(always)]
            fn to_indices(self) -> [u32; $count] {
                // Adding the float whose last digit is worth 1 leaves a whole number in the low bits.
                let offset = $scalar::EPSILON.recip();
                let sums = (self.0 + offset).to_array();
                each!(lane in $count => sums[lane].to_bits().wrapping_sub(offset.to_bits()) as _)
            }

            #[inline(always)]
            fn greatest(self) -> f64 {
                self.0.reduce_max().into()
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                Self(self.0.mul_add(factor.0, term.0))
            }

            #[inline(always)]
            fn copysign(self, sign: Self) -> Self {
                Self(self.0.copysign(sign.0))
            }

            #[inline(always)]
            fn abs(self) -> Self {
                Self(self.0.abs())
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }

            #[inline(always)]
            fn floor(self) -> Self {
                Self(self.0.floor())
            }

            #[inline(always)]
            fn is_below(self, other: Self) -> Self::Mask {
                self.0.simd_lt(other.0)
            }

            #[inline(always)]
            fn is_at_most(self, other: Self) -> Self::Mask {
                self.0.simd_le(other.0)
            }

            #[inline(always)]
            fn replace(self, mask: Self::Mask, other: Self) -> Self {
                Self(mask.select(other.0, self.0))
            }
        }
    };
}

macro_rules! singles {
    ($lanes:ident, $count:tt, $vector:ident, $integers:ident, $mask:ident) => {
        lanes! {
            $lanes, [f32; $count], $vector, f32x4, $mask,

            #[inline(always)]
            fn positive_min(self, other: Self) -> Self {
                Self(self.0.bitcast::<$integers<S>>().min(other.0.bitcast::<$integers<S>>()).bitcast())
            }

            #[inline(always)]
            fn positive_max(self, other: Self) -> Self {
                Self(self.0.bitcast::<$integers<S>>().max(other.0.bitcast::<$integers<S>>()).bitcast())
            }

            // Two square roots would occupy the divider, which planning waits for. A float's bits are nearly its logarithm,
            // so a shift gives y = x^(-1/4) within 3%. Newton's method improves that without dividing, and the root is x y³.
            #[inline(always)]
            fn rough_fourth_root(self) -> Self {
                let bits = $integers::splat(self.token(), 0x4f58_cae5) - (self.0.bitcast::<$integers<S>>() >> 2);
                let guess = Self(bits.bitcast());
                let root = self * guess * (guess * guess);
                root * (root * guess).mul_add(self.splat(-0.75), self.splat(1.751))
            }
        }
    };
}

singles!(Singles, 8, f32x8, i32x8, mask32x8);
singles!(WideSingles, 16, f32x16, i32x16, mask32x16);

lanes! {
    Doubles, [f64; 8], f64x8, f64x4, mask64x8,

    #[inline(always)]
    fn positive_min(self, other: Self) -> Self {
        self.min(other)
    }

    #[inline(always)]
    fn positive_max(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline(always)]
    fn rough_fourth_root(self) -> Self {
        self.sqrt().sqrt()
    }
}

/// The lanes whose bits are set.
#[inline(always)]
pub(crate) fn lanes_in<L: Lanes>(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % L::COUNT);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
