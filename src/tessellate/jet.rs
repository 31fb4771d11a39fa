//! A segment's point and derivative at one parameter. The twin of `shaders/curve/power.wgsl` and `bernstein.wgsl`.
//!
//! Coordinates are relative to the segment's first point, in tolerances.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, DVec4};

use super::bound::greater;
use crate::limits::MAX_DEGREE;
use crate::spline::WeightedPoint;

/// The numerator N and the weight W of the curve N / W, with their derivatives.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub value: DVec3,
    pub slope: DVec3,
    pub weight: f64,
    pub weight_slope: f64,
}

pub(super) trait Segment {
    /// Whether the weight can differ from 1.
    const RATIONAL: bool;

    fn jet(&self, t: f64) -> Jet;

    /// Over a step h, the cubic that matches two jets is within `h⁴ · remainder / weight` of the curve.
    fn remainder(&self) -> f64 {
        0.0
    }

    #[inline(always)]
    fn point(jet: &Jet) -> DVec3 {
        if Self::RATIONAL { jet.value * jet.weight.recip() } else { jet.value }
    }
}

/// Degree 3 or less in power form: the rows of M·G, from the constant term up.
pub(super) struct Power<const RATIONAL: bool> {
    values: [DVec3; 4],
    weights: [f64; 4],
}

/// The basis matrix of the degree times the control points.
#[inline(always)]
pub(super) fn power_coefficients<T>(degree: usize, [a, b, c, d]: [T; 4]) -> [T; 4]
where
    T: Copy + Default + Sub<Output = T> + Mul<f64, Output = T>,
{
    let (first, second, zero) = (b - a, c - b, T::default());
    match degree {
        1 => [a, first, zero, zero],
        2 => [a, first * 2.0, second - first, zero],
        _ => [a, first * 3.0, (second - first) * 3.0, (d - c - second) - (second - first)],
    }
}

impl<const RATIONAL: bool> Power<RATIONAL> {
    #[inline(always)]
    pub fn new(controls: &[WeightedPoint], scale: f64) -> Self {
        let (degree, first) = (controls.len() - 1, controls[0]);
        let (mut values, mut weights) = ([DVec3::ZERO; 4], [1.0; 4]);
        for i in 1..4 {
            let control = controls[i.min(degree)];
            weights[i] = if RATIONAL { control.weight / first.weight } else { 1.0 };
            values[i] = (control.position - first.position) * (scale * weights[i]);
        }
        Self { values: power_coefficients(degree, values), weights: power_coefficients(degree, weights) }
    }
}

impl<const RATIONAL: bool> Segment for Power<RATIONAL> {
    const RATIONAL: bool = RATIONAL;

    #[inline(always)]
    fn jet(&self, t: f64) -> Jet {
        let ([_, b, c, d], [_, wb, wc, wd]) = (self.values, self.weights);
        Jet {
            value: ((d * t + c) * t + b) * t,
            slope: (d * (3.0 * t) + c * 2.0) * t + b,
            weight: ((wd * t + wc) * t + wb) * t + 1.0,
            weight_slope: (wd * (3.0 * t) + wc * 2.0) * t + wb,
        }
    }
}

/// Any degree, in factored Bernstein form.
pub(super) struct Bernstein {
    controls: [DVec4; MAX_DEGREE + 1],
    degree: usize,
    remainder: f64,
}

impl Bernstein {
    pub fn new(points: &[WeightedPoint], scale: f64) -> Self {
        let mut controls = [DVec4::ZERO; MAX_DEGREE + 1];
        let mut radius = 0.0;
        for (control, point) in controls.iter_mut().zip(points) {
            let offset = (point.position - points[0].position) * scale;
            radius = greater(radius, offset.length());
            *control = offset.extend(1.0) * (point.weight / points[0].weight);
        }
        // Hermite's remainder is h⁴/384 times the fourth derivative, which lies in the hull of the fourth differences.
        let fourth = controls[..points.len()].windows(5).map(|c| c[0] + c[4] - 4.0 * (c[1] + c[3]) + 6.0 * c[2]);
        let largest = fourth.map(|d| d.truncate().length() + radius * d.w.abs()).fold(0.0, greater);
        let n = (points.len() - 1) as f64;
        Self { controls, degree: points.len() - 1, remainder: n * (n - 1.0) * (n - 2.0) * (n - 3.0) / 384.0 * largest }
    }
}

impl Segment for Bernstein {
    const RATIONAL: bool = true;

    fn jet(&self, t: f64) -> Jet {
        let [value, slope] = bernstein_jet(&self.controls[..=self.degree], t);
        Jet { value: value.truncate(), slope: slope.truncate(), weight: value.w, weight_slope: slope.w }
    }

    fn remainder(&self) -> f64 {
        self.remainder
    }
}

/// The value and the derivative of a Bézier curve in homogeneous space. They come from the last level of de Casteljau's
/// triangle, which is summed directly in time linear in the degree.
pub(super) fn bernstein_jet<T>(controls: &[T], t: f64) -> [T; 2]
where
    T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let (degree, mut left, mut step, mut term) = (controls.len() - 1, T::default(), T::default(), 1.0);
    for (i, pair) in controls.windows(2).enumerate() {
        left = left * (1.0 - t) + pair[0] * term;
        step = step * (1.0 - t) + (pair[1] - pair[0]) * term;
        term *= t * ((degree - 1 - i) as f64 / (i + 1) as f64);
    }
    [left + step * t, step * degree as f64]
}
