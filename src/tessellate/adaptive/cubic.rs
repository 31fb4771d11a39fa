//! A rational cubic in each lane, in power form.

use std::ops::{Add, Mul, Sub};

use super::lanes::{Lanes, each, each_lane};

/// A vector of `D` coordinates in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<L, const D: usize>(pub [L; D]);

impl<L: Lanes, const D: usize> Vectors<L, D> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> L {
        let mut sum = self.0[0] * other.0[0];
        for axis in 1..D {
            sum = self.0[axis].mul_add(other.0[axis], sum);
        }
        sum
    }

    /// At least the length, and at most 18% more, without a root. The coordinates must not be negative.
    #[inline(always)]
    pub fn length_bound(self) -> L {
        let (mut sum, mut most) = (self.0[0], self.0[0]);
        for axis in 1..D {
            (sum, most) = (sum + self.0[axis], most.positive_max(self.0[axis]));
        }
        sum.mul_add(sum.splat(0.42), most * 0.59)
    }

    /// The squared area of the parallelogram that the two span.
    #[inline(always)]
    pub fn squared_area(self, other: Self) -> L {
        let minors = each!(i in D => self.0[i].mul_add(other.0[(i + 1) % D], -(self.0[(i + 1) % D] * other.0[i])));
        if D == 2 { minors[0] * minors[0] } else { Self(minors).dot(Self(minors)) }
    }

    /// `self` · `factor` + `term`.
    #[inline(always)]
    pub fn mul_add(self, factor: L, term: Self) -> Self {
        Self(each!(axis in D => self.0[axis].mul_add(factor, term.0[axis])))
    }

    #[inline(always)]
    pub fn replace(self, mask: L::Mask, other: Self) -> Self {
        Self(each!(axis in D => self.0[axis].replace(mask, other.0[axis])))
    }
}

impl<L: Lanes, const D: usize> Add for Vectors<L, D> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(each!(axis in D => self.0[axis] + other.0[axis]))
    }
}

impl<L: Lanes, const D: usize> Sub for Vectors<L, D> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(each!(axis in D => self.0[axis] - other.0[axis]))
    }
}

impl<L: Lanes, const D: usize> Mul<L> for Vectors<L, D> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: L) -> Self {
        Self(each!(axis in D => self.0[axis] * factor))
    }
}

/// The coefficients of 1, t, t² and t³.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial<L>(pub [L; 4]);

impl<L: Lanes> Polynomial<L> {
    #[inline(always)]
    pub fn at(self, t: L) -> L {
        let [a, b, c, d] = self.0;
        d.mul_add(t, c).mul_add(t, b).mul_add(t, a)
    }

    #[inline(always)]
    pub fn slope(self, t: L) -> L {
        let [_, b, c, d] = self.0;
        (d * 3.0).mul_add(t, c + c).mul_add(t, b)
    }

    /// The same function as a polynomial in s, where t = `start` + `width` · s.
    #[inline(always)]
    pub fn over(self, start: L, width: L) -> Self {
        let [a, b, c, d] = self.0;
        let (first, square) = (d.mul_add(start, c), width * width);
        let (second, value) = (d.mul_add(start, first), first.mul_add(start, b));
        let (slope, bend) = (second.mul_add(start, value), d.mul_add(start, second));
        Self([value.mul_add(start, a), slope * width, bend * square, d * (square * width)])
    }

    /// Its Bézier ordinates on 0 ≤ t ≤ 1.
    #[inline(always)]
    pub fn ordinates(self) -> [L; 4] {
        let [a, b, c, d] = self.0;
        let third = a.splat(1.0 / 3.0);
        let (second, sum) = (b.mul_add(third, a), b + c);
        [a, second, sum.mul_add(third, second), (a + d) + sum]
    }

    /// The sum of its coefficients' sizes, to which its rounding is in proportion.
    #[inline(always)]
    pub fn size(self) -> L {
        let [a, b, c, d] = self.0;
        (a.abs() + b.abs()) + (c.abs() + d.abs())
    }

    /// `self` + `other` · `factor`.
    #[inline(always)]
    pub fn plus(self, other: Self, factor: L) -> Self {
        Self(each!(power in 4 => other.0[power].mul_add(factor, self.0[power])))
    }

    #[inline(always)]
    pub fn times(self, factor: L) -> Self {
        Self(each!(power in 4 => self.0[power] * factor))
    }
}

/// The curve N(t) / W(t). Unless it is `RATIONAL`, W is 1 and `weight` is never read.
#[derive(Clone, Copy)]
pub(crate) struct Cubics<L, const D: usize, const RATIONAL: bool> {
    pub axes: [Polynomial<L>; D],
    pub weight: Polynomial<L>,
}

/// A point of a curve, and how it moves there.
#[derive(Clone, Copy)]
pub(crate) struct Jets<L, const D: usize> {
    pub point: Vectors<L, D>,
    /// The velocity times the weight.
    pub tangent: Vectors<L, D>,
    pub weight: L,
    pub weight_slope: L,
}

impl<L: Lanes, const D: usize> Jets<L, D> {
    #[inline(always)]
    pub fn velocity<const RATIONAL: bool>(&self) -> Vectors<L, D> {
        if RATIONAL { self.tangent * (self.weight.splat(1.0) / self.weight) } else { self.tangent }
    }
}

/// A cubic's coefficients in memory: one row for each axis, and then one for the weight if it is rational.
pub(crate) type Row<T> = [T; 4];

pub(crate) const fn rows_per_cubic(dimensions: usize, is_rational: bool) -> usize {
    dimensions + is_rational as usize
}

impl<L: Lanes, const D: usize, const RATIONAL: bool> Cubics<L, D, RATIONAL> {
    /// The cubics with the given `indices` among those whose rows follow each other in `rows`.
    #[inline(always)]
    pub fn gather(zero: L, rows: &[Row<L::Scalar>], indices: L::Each<u32>) -> Self {
        let count = rows_per_cubic(D, RATIONAL);
        let cubics =
            each_lane!(lane in L => &rows[indices[lane] as usize * count..indices[lane] as usize * count + count]);
        let axes = each!(axis in D => Polynomial(zero.transposed(each_lane!(lane in L => &cubics[lane][axis]))));
        let weight =
            if RATIONAL { Polynomial(zero.transposed(each_lane!(lane in L => &cubics[lane][D]))) } else { axes[0] };
        Self { axes, weight }
    }

    #[inline(always)]
    pub fn jet(&self, t: L) -> Jets<L, D> {
        let value = Vectors(each!(axis in D => self.axes[axis].at(t)));
        let slope = Vectors(each!(axis in D => self.axes[axis].slope(t)));
        if !RATIONAL {
            return Jets { point: value, tangent: slope, weight: t.splat(1.0), weight_slope: t.splat(0.0) };
        }
        let (weight, weight_slope) = (self.weight.at(t), self.weight.slope(t));
        let point = value * (t.splat(1.0) / weight);
        Jets { point, tangent: point.mul_add(-weight_slope, slope), weight, weight_slope }
    }

    /// The piece from `start` to `end`, on a parameter from 0 to 1, as seen from `origin`.
    #[inline(always)]
    pub fn piece(&self, start: L, end: L, origin: Vectors<L, D>) -> Self {
        let mut axes = self.axes;
        for (axis, origin) in axes.iter_mut().zip(origin.0) {
            if RATIONAL {
                *axis = axis.plus(self.weight, -origin);
            } else {
                axis.0[0] = axis.0[0] - origin;
            }
            *axis = axis.over(start, end - start);
        }
        Self { axes, weight: if RATIONAL { self.weight.over(start, end - start) } else { self.weight } }
    }
}
