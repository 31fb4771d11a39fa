//! The caller's curves through the [even](crate::tessellate::adaptive::even) kernel.
//!
//! In `f32` the kernel reads the curves where they are, and writes their points. In `f64` it gets small copies and
//! writes parameters, from which the points are evaluated.

use fearless_simd::Level;
use glam::DVec3;

use super::BezierPoint;
use crate::limits::MAX_MAGNITUDE;
use crate::tessellate::Budget;
use crate::tessellate::adaptive::cubic::{Cubics, Polynomial, Vectors};
use crate::tessellate::adaptive::even::{MOST_LINES, Segments, Slot, Source, Spread};
use crate::tessellate::adaptive::lanes::{Lanes, Scalar, each, each_lane, vectorize};
use crate::tessellate::jet::power_coefficients;

/// Against 1.02, this costs 1% more lines and saves 5% of the time.
const MARGIN: f64 = 1.04;

/// Tolerances that can be scaled to 1 within `f32`. Under any other, all curves are handed back.
const SINGLE_TOLERANCES: std::ops::Range<f64> = 1e-28..1e28;

/// The share of the tolerance and of the maximum length that is set aside for the rounding of `f64`,
const DOUBLE_ROUNDING: f64 = 1.0 / 4096.0;
/// which covers 512 roundings of coordinates up to this many times either. Evaluating takes 56, and cutting 64 parts
/// 6 each.
const FARTHEST_DOUBLE: f64 = DOUBLE_ROUNDING / (2.0 * 512.0 * f64::ROUNDING);

pub(super) struct Pass<P> {
    pub spread: Spread,
    /// At least [`MOST_LINES`] follow the start of any slot.
    pub vertices: Vec<P>,
    copies: Vec<f32>,
    parameters: Vec<f32>,
    level: Level,
}

impl<P: BezierPoint> Pass<P> {
    pub fn new(level: Level) -> Self {
        let (spread, vertices, copies, parameters) = Default::default();
        Self { spread, vertices, copies, parameters, level }
    }

    /// Gives curve `index` a new slot.
    pub fn allot(&mut self, index: u32, lines: usize) -> &mut [P] {
        let slot = Slot { start: self.spread.used as u32, lines: lines as u32 };
        (self.spread.slots[index as usize], self.spread.used) = (slot, slot.range().end);
        self.make_room();
        &mut self.vertices[slot.range()]
    }

    fn make_room(&mut self) {
        self.vertices.resize(self.vertices.len().max(self.spread.used + MOST_LINES), P::zeroed());
    }

    /// The last vertex of a curve is only near its end.
    ///
    /// A point in `f32` may be `placings` roundings of its coordinates from where it should be.
    pub fn flatten<const N: usize>(&mut self, curves: &[[P; N]], budget: Budget, placings: f64) {
        if const { P::IS_SINGLE && P::DIMENSIONS == 2 } {
            self.in_singles::<2, N>(curves, budget, placings);
        } else if const { P::IS_SINGLE } {
            self.in_singles::<3, N>(curves, budget, placings);
        } else if const { P::DIMENSIONS == 2 } {
            self.in_doubles::<2, N>(curves, budget);
        } else {
            self.in_doubles::<3, N>(curves, budget);
        }
    }

    fn in_singles<const D: usize, const N: usize>(&mut self, curves: &[[P; N]], budget: Budget, placings: f64) {
        let unit = if SINGLE_TOLERANCES.contains(&budget.tolerance) { budget.tolerance } else { f64::NAN };
        let source = Beziers::<N>::new(bytemuck::cast_slice(curves.as_flattened()), unit, budget.length, placings);
        let (level, Self { spread, vertices, .. }) = (self.level, self);
        vectorize!(level, zero: f32 => spread.run::<_, _, D, false, D>(zero, &source, curves.len(), vertices));
    }

    fn in_doubles<const D: usize, const N: usize>(&mut self, curves: &[[P; N]], budget: Budget) {
        let (level, Self { spread, copies, parameters, .. }) = (self.level, &mut *self);
        let farthest = (FARTHEST_DOUBLE * budget.tolerance.min(budget.length)).min(MAX_MAGNITUDE / 2.0);
        let scale = ((1.0 - DOUBLE_ROUNDING) * budget.tolerance).recip();
        copies.resize(curves.len() * N * D, 0.0);
        for (copy, curve) in copies.as_chunks_mut::<D>().0.as_chunks_mut::<N>().0.iter_mut().zip(curves) {
            // The copy of a curve that is too far out is no number, and so is handed back.
            let is_near = curve.iter().all(|point| point.to_space().abs().cmple(DVec3::splat(farthest)).all());
            for (copy, point) in copy.iter_mut().zip(curve) {
                let offset = (point.to_space() - curve[0].to_space()) * if is_near { scale } else { f64::NAN };
                *copy = each!(axis in D => offset[axis] as f32);
            }
        }
        let source = Beziers::<N>::new(copies, 1.0, (1.0 - DOUBLE_ROUNDING) * budget.length * scale, 0.0);
        vectorize!(level, zero: f32 => spread.run::<_, _, D, false, 1>(zero, &source, curves.len(), parameters));

        self.make_room();
        for (curve, slot) in curves.iter().zip(&self.spread.slots) {
            let [a, b, c, d] = power_coefficients(N - 1, each!(i in 4 => curve[i.min(N - 1)].to_space()));
            for (vertex, &t) in self.vertices[slot.range()].iter_mut().zip(&self.parameters[slot.range()]) {
                let t = f64::from(t);
                *vertex = P::nearest(((d * t + c) * t + b) * t + a);
            }
        }
    }
}

/// Curves of `N` control points in `f32`.
struct Beziers<'a, const N: usize> {
    coordinates: &'a [f32],
    unit: f32,
    scale: f32,
    placing: f32,
    inverse_length: f32,
}

impl<'a, const N: usize> Beziers<'a, N> {
    fn new(coordinates: &'a [f32], unit: f64, length: f64, placings: f64) -> Self {
        let figures = [unit, 1.0 / unit, placings * f32::ROUNDING / unit, unit / length];
        let [unit, scale, placing, inverse_length] = figures.map(f32::nearest);
        Self { coordinates, unit, scale, placing, inverse_length }
    }
}

impl<const D: usize, const N: usize> Source<D, false> for Beziers<'_, N> {
    #[inline(always)]
    fn load<L: Lanes<Scalar = f32>>(&self, zero: L, indices: L::Each<u32>) -> Segments<L, D, false> {
        let all = self.coordinates.as_chunks::<D>().0.as_chunks::<N>().0;
        let curves = each_lane!(lane in L => all[indices[lane] as usize].as_flattened());
        // Coordinates are loaded four at a time. The last four may overlap those before.
        let first_of = |quad: usize| (4 * quad).min(N * D - 4);
        let quads = each!(quad in 3 => zero.transposed(each_lane!(lane in L => {
            curves[lane][first_of(quad)..].first_chunk().expect("a curve has at least four coordinates")
        })));
        let points = each!(point in 4 => Vectors(each!(axis in D => {
            let index = point.min(N - 1) * D + axis;
            quads[index / 4][index - first_of(index / 4)]
        })));

        let scale = zero.splat(self.scale.into());
        let legs = each!(leg in 3 => (points[leg + 1] - points[leg]) * scale);
        let axes = each!(axis in D => {
            let [first, second, third] = each!(leg in 3 => legs[leg].0[axis]);
            Polynomial(match N {
                2 => [zero, first, zero, zero],
                3 => [zero, first + first, second - first, zero],
                _ => [zero, first * 3.0, (second - first) * 3.0, (third - second) - (second - first)],
            })
        });
        let (origin, place) = (points[0], Vectors(each!(axis in D => points[0].0[axis].abs())));
        Segments {
            cubics: Cubics { axes, weight: axes[0] },
            origin,
            unit: zero.splat(self.unit.into()),
            placing: place.length_bound() * f64::from(self.placing),
            inverse_length: zero.splat(self.inverse_length.into()),
            margin: MARGIN,
        }
    }
}
