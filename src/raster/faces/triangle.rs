//! Painting triangles as a device does: depth and coverage for each of four samples, and light once for each pixel. The
//! light is the twin of `shaders/shared/faces.wgsl`.
//!
//! A sample is inside if it is on the inner side of all three edges: Pineda, *A parallel algorithm for polygon
//! rasterization* (1988). Two triangles evaluate the edge that they share from the same end, and so get the same number
//! but for its sign. No sample falls between them, however it is rounded.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16};
use glam::Vec2;

use super::analysis::{curvature_color, dim_sidelong, stripe_color, stripe_phase};
use super::{Faces, Triangle};
use crate::display::Analysis;
use crate::raster::block::{
    Area, BAND_ROWS, Block, Colors, Place, SIDE, Shade, Wide, block_at, for_each_in_window, normalize, offsets, pixels,
    window_up_to,
};
use crate::raster::depth::DepthBuffer;
use crate::raster::light::{light, to_linear, to_srgb};
use crate::tessellate::adaptive::lanes::each;

pub(in crate::raster) const SAMPLES: usize = 4;

/// From a pixel's centre. It is the pattern that Vulkan, Direct3D and Metal share.
const OFFSETS: [Vec2; SAMPLES] =
    [Vec2::new(-0.125, -0.375), Vec2::new(0.375, -0.125), Vec2::new(-0.375, 0.125), Vec2::new(0.125, 0.375)];

/// A block's colours at each sample.
pub(in crate::raster) type Samples = [Block<u32>; SAMPLES];

/// A side of a triangle. Its value at a point is twice the area of the triangle that the two make.
#[derive(Clone, Copy)]
struct Edge {
    origin: Vec2,
    /// Towards the inside, and as long as the side.
    normal: Vec2,
}

impl Edge {
    #[inline(always)]
    fn new(start: Vec2, end: Vec2) -> Self {
        Self { origin: if (start.x, start.y) < (end.x, end.y) { start } else { end }, normal: (end - start).perp() }
    }

    #[inline(always)]
    fn at<S: Simd>(self, [x, y]: [Wide<S>; 2]) -> Wide<S> {
        (x - self.origin.x).mul_add(self.normal.x, (y - self.origin.y) * self.normal.y)
    }
}

impl Faces {
    #[inline(always)]
    pub(in crate::raster) fn paint<S: Simd>(
        &self,
        simd: S,
        band: usize,
        area: Area,
        samples: &mut [Samples],
        depths: &mut DepthBuffer,
    ) {
        let [x, y] = offsets(simd);
        let wires = self.wires.unwrap_or_default();
        let wire_color = each!(channel in 3 => to_linear(Wide::splat(simd, wires.0[channel])));
        let analysis = self.analysis.map(|analysis| (analysis, analysis.numbers()));
        let mut known = (glam::Vec3::NAN, wire_color);
        for &index in self.bins.of(band) {
            let triangle = &self.triangles[index as usize];
            if known.0 != triangle.color {
                known = (triangle.color, each!(channel in 3 => to_linear(Wide::splat(simd, triangle.color[channel]))));
            }
            let [a, b, c] = each!(at in 3 => triangle.corners[at].position);
            let (edges, low, high) =
                ([Edge::new(b, c), Edge::new(c, a), Edge::new(a, b)], a.min(b).min(c), a.max(b).max(c));
            let first = Place { column: block_at(low.x, area.columns), row: block_at(low.y - area.top, BAND_ROWS) };
            let last = Place { column: block_at(high.x, area.columns), row: block_at(high.y - area.top, BAND_ROWS) };
            for row in (first.row..last.row + 1).step_by(SIDE) {
                for column in (first.column..last.column + 1).step_by(SIDE) {
                    let middles = [
                        x.mul_add(pixels(1), pixels(column) + 2.0),
                        y.mul_add(pixels(1), pixels(row) + area.top + 2.0),
                    ];
                    let reaches =
                        each!(at in 3 => edges[at].at(middles).simd_ge(-2.0 * edges[at].normal.abs().element_sum()));
                    let corner = Place { column, row };
                    for_each_in_window(
                        corner,
                        (reaches[0] & reaches[1] & reaches[2]).to_bitmask() & window_up_to(corner, last),
                        #[inline(always)]
                        |place, _| {
                            let (block, centers) = (area.index(place), area.centers(simd, place));
                            let values = each!(at in 3 => edges[at].at(centers));
                            let Some(shown) = triangle.test(edges, values, depths.samples_mut(block)) else { return };
                            let mut color = known.1;
                            if triangle.is_lit {
                                let normal = triangle.normal(values);
                                color = match analysis {
                                    None => light(color, normal),
                                    Some((Analysis::Zebra { .. }, stripes)) => {
                                        dim_sidelong(triangle.stripes(edges, values, stripes), normal)
                                    }
                                    Some((Analysis::Curvature { .. }, _)) => {
                                        dim_sidelong(curvature_color(triangle.curvature(values)), normal)
                                    }
                                };
                                if wires.0.w > 0.0 {
                                    let coverage = triangle.wires(edges, values, wires.1) * wires.0.w;
                                    color = each!(channel in 3 => color[channel].mix(wire_color[channel], coverage));
                                }
                            }
                            let packed = Colors::opaque(each!(channel in 3 => to_srgb(color[channel]))).pack();
                            for (sample, is_shown) in samples[block].iter_mut().zip(shown) {
                                is_shown
                                    .select(packed, u32x16::load_array_ref(simd, &sample.0))
                                    .store_array(&mut sample.0);
                            }
                        },
                    );
                }
            }
        }
    }
}

impl Triangle {
    /// The samples at which it is in front, if there are any; their depths become its own. `values` are those of its edges at
    /// the pixels' centres.
    #[inline(always)]
    fn test<S: Simd>(
        &self,
        edges: [Edge; 3],
        values: [Wide<S>; 3],
        depths: &mut [Block<f32>],
    ) -> Option<[mask32x16<S>; SAMPLES]> {
        let (simd, [a, b, c]) = (values[0].token(), each!(at in 3 => self.corners[at].nearness));
        let per_area = edges[1].normal.perp_dot(edges[2].normal).max(1e-20).recip();
        let mut shown = [mask32x16::splat(simd, false); SAMPLES];
        for ((offset, depth), shown) in OFFSETS.into_iter().zip(depths).zip(&mut shown) {
            let at = each!(at in 3 => values[at] + edges[at].normal.dot(offset));
            // In a sliver, rounding could otherwise give any depth.
            let nearness = at[1].mul_add((b - a) * per_area, at[2].mul_add((c - a) * per_area, a));
            let (nearness, before) = (nearness.max(a.min(b).min(c)).min(a.max(b).max(c)), depth.load(simd));
            *shown = at[0].min(at[1]).min(at[2]).simd_ge(0.0) & nearness.simd_gt(before);
            depth.store(shown.select(nearness, before));
        }
        (shown[0] | shown[1] | shown[2] | shown[3]).any_true().then_some(shown)
    }

    #[inline(always)]
    fn normal<S: Simd>(&self, values: [Wide<S>; 3]) -> [Wide<S>; 3] {
        let [a, b, c] = each!(at in 3 => self.corners[at].normal);
        normalize(each!(axis in 3 => values[0].mul_add(a[axis], values[1].mul_add(b[axis], values[2] * c[axis]))))
    }

    #[inline(always)]
    fn curvature<S: Simd>(&self, values: [Wide<S>; 3]) -> Wide<S> {
        let [a, b, c] = each!(at in 3 => self.corners[at].curvature);
        let terms = each!(at in 2 => values[0].mul_add(a[at], values[1].mul_add(b[at], values[2] * c[at])));
        terms[0] / terms[1].max(1e-30)
    }

    /// As a device does, it takes the width of a stripe's edge from the next pixels to the right and below.
    #[inline(always)]
    fn stripes<S: Simd>(&self, edges: [Edge; 3], values: [Wide<S>; 3], stripes: Vec2) -> [Wide<S>; 3] {
        let phase = stripe_phase(self.normal(values), stripes);
        let beside = each!(axis in 2 => self.normal(each!(at in 3 => values[at] + edges[at].normal[axis])));
        let changes = each!(axis in 2 => (stripe_phase(beside[axis], stripes) - phase).abs());
        stripe_color(phase, changes[0] + changes[1])
    }

    /// How much of each pixel its sides cover, if they are `width` pixels wide.
    #[inline(always)]
    fn wires<S: Simd>(&self, edges: [Edge; 3], values: [Wide<S>; 3], width: f32) -> Wide<S> {
        let mut nearest = Wide::splat(values[0].token(), width + 1.0);
        for at in (0..3).filter(|&at| self.is_wired[at]) {
            nearest = nearest.min(values[at] * edges[at].normal.length_recip());
        }
        (-nearest + (0.5 * width + 0.5)).saturate()
    }
}
