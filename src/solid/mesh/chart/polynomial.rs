//! Exact arithmetic on polynomials in two variables, in a basis whose coefficients bound them.
//!
//! Over the unit square, a quotient of two polynomials of the same degrees is a weighted mean of the quotients of their
//! terms, if the denominator's are positive. So the largest of those bounds it.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, DVec4, Vec4Swizzles};

use crate::spline::binomials;

/// A polynomial as the coefficients of uⁱ (1 - u)ᵖ⁻ⁱ vʲ (1 - v)ᵠ⁻ʲ, row by row. These are Bézier points times their
/// binomials, which makes a product a plain convolution.
pub(super) struct Polynomial<T> {
    pub degrees: [usize; 2],
    pub terms: Vec<T>,
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Polynomial<T> {
    pub fn derivative(&self, axis: usize) -> Self {
        let (mut degrees, columns) = (self.degrees, self.degrees[1] + 1);
        degrees[axis] -= 1;
        let term = |at: [usize; 2]| {
            let (index, step) = (at[0] * columns + at[1], if axis == 0 { columns } else { 1 });
            self.terms[index + step] * (at[axis] + 1) as f64
                - self.terms[index] * (self.degrees[axis] - at[axis]) as f64
        };
        Self {
            degrees,
            terms: (0..=degrees[0]).flat_map(|i| (0..=degrees[1]).map(move |j| [i, j])).map(term).collect(),
        }
    }

    /// The product with `other`, where `times` multiplies two of their values and is linear in each.
    pub fn product<U: Copy, V: Copy + Default + Add<Output = V>>(
        &self,
        other: &Polynomial<U>,
        times: impl Fn(T, U) -> V,
    ) -> Polynomial<V> {
        let degrees = [0, 1].map(|axis| self.degrees[axis] + other.degrees[axis]);
        let (columns, own_columns) = (degrees[1] + 1, self.degrees[1] + 1);
        let mut terms = vec![V::default(); (degrees[0] + 1) * columns];
        for (index, &own) in self.terms.iter().enumerate() {
            for (row, others) in other.terms.chunks(other.degrees[1] + 1).enumerate() {
                let sums = &mut terms[(index / own_columns + row) * columns + index % own_columns..];
                sums.iter_mut().zip(others).for_each(|(sum, &other)| *sum = *sum + times(own, other));
            }
        }
        Polynomial { degrees, terms }
    }
}

impl Polynomial<DVec4> {
    /// A homogeneous net, moved so that `origin` is zero. About a point of its own, fewer digits cancel.
    pub fn about(origin: DVec3, degrees: [usize; 2], net: &[DVec4]) -> Self {
        let factors = binomials(degrees[0]).flat_map(|by_u| binomials(degrees[1]).map(move |by_v| by_u * by_v));
        let term = |(&control, factor): (&DVec4, f64)| (control - (origin * control.w).extend(0.0)) * factor;
        Self { degrees, terms: net.iter().zip(factors).map(term).collect() }
    }

    /// The same polynomial with more terms: its product with 1.
    pub fn raised(&self, by: [usize; 2]) -> Self {
        self.product(&Self::about(DVec3::ZERO, by, &vec![DVec4::W; (by[0] + 1) * (by[1] + 1)]), |own, one| own * one.w)
    }
}

/// The difference of two homogeneous points. For a derivative and its point, it is the quotient rule's numerator.
pub(super) fn difference(a: DVec4, b: DVec4) -> DVec4 {
    (a.xyz() * b.w - b.xyz() * a.w).extend(a.w * b.w)
}
