//! From coverage to colours.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u32x16;
use glam::{Vec2, Vec4};

use super::block::{Area, Block, Colors, Place, Shade, Wide, dot, widest};
use crate::encode::curve::trace::ProjectedShading;
use crate::scene::{ShadingKind, Spread};
use crate::tessellate::adaptive::lanes::each;

/// With more stops than this, finding those that a block lies between is quicker than taking each.
const FEW_STOPS: usize = 4;

/// What a shape is painted with.
#[derive(Clone, Copy)]
pub(super) enum Paint<'a> {
    /// An opaque colour's bytes, and its alpha.
    Solid(u32, f32),
    Shading(&'a ProjectedShading),
}

impl Paint<'_> {
    pub fn solid(color: Vec4) -> Self {
        let bytes = color * 255.0 + 0.5;
        Self::Solid(u32::from_le_bytes([bytes.x as u8, bytes.y as u8, bytes.z as u8, 255]), color.w)
    }

    pub fn is_opaque(self) -> bool {
        match self {
            Self::Solid(_, alpha) => alpha == 1.0,
            Self::Shading(shading) => shading.stops.iter().all(|(_, color)| color.w == 1.0),
        }
    }

    /// Paints some blocks of a row that all have the same `coverage`.
    #[inline(always)]
    pub fn span<S: Simd>(
        self,
        blocks: &mut [Block<u32>],
        area: Area,
        row: usize,
        columns: Range<usize>,
        coverage: Wide<S>,
    ) {
        let blocks = &mut blocks[row * area.columns..][columns.clone()];
        match self {
            Self::Solid(color, alpha) if blocks.len() > 1 && (coverage * alpha).simd_gt(0.999).all_true() => {
                blocks.fill(Block([color; 16]));
            }
            _ => {
                for (column, block) in columns.zip(blocks) {
                    self.block(block, area, Place { column, row }, coverage);
                }
            }
        }
    }

    #[inline(always)]
    pub fn block<S: Simd>(self, block: &mut Block<u32>, area: Area, place: Place, coverage: Wide<S>) {
        let simd = coverage.token();
        match self {
            Self::Solid(color, alpha) => {
                Colors::unpack(u32x16::splat(simd, color))
                    .over(coverage * alpha, Colors::load(simd, block))
                    .store(block);
            }
            Self::Shading(shading) => blend_shading(block, shading, area.centers(simd, place), coverage),
        }
    }
}

/// Paints straight red, green, blue and alpha from 0 to 1.
#[inline(always)]
pub(super) fn blend<S: Simd>(block: &mut Block<u32>, [red, green, blue, alpha]: [Wide<S>; 4], coverage: Wide<S>) {
    let colors = Colors::opaque([red.saturate(), green.saturate(), blue.saturate()]);
    colors.over(coverage * alpha.saturate(), Colors::load(coverage.token(), block)).store(block);
}

/// It is compiled once, and not into every loop that paints.
#[inline(never)]
fn blend_shading<S: Simd>(
    block: &mut Block<u32>,
    shading: &ProjectedShading,
    centers: [Wide<S>; 2],
    coverage: Wide<S>,
) {
    widest!(@with coverage.token() => blend(block, shade(shading, centers), coverage));
}

/// A shading's colours at some pixels.
#[inline(always)]
fn shade<S: Simd>(shading: &ProjectedShading, [x, y]: [Wide<S>; 2]) -> [Wide<S>; 4] {
    let (simd, matrix) = (x.token(), shading.plane_from_pixel);
    let [u, v, w] = each!(row in 3 => dot([x, y, Wide::splat(simd, 1.0)], matrix.row(row)));
    let (offset, is_painted) = match shading.kind {
        ShadingKind::Linear => (u / w, Wide::splat(simd, 1.0)),
        ShadingKind::Radial { focus, focal_radius } => {
            radial_offset([u / w, v / w], focus.as_vec2(), focal_radius as f32)
        }
    };
    let offset = match shading.spread {
        Spread::Pad => offset,
        Spread::Repeat => offset - offset.floor(),
        Spread::Reflect => (offset * 0.5).round_ties_even().mul_add(-2.0, offset).abs(),
    };
    let offset = offset.is_finite().select(offset, Wide::splat(simd, 1.0));

    // Each pair of stops adds as much of its change of colour as the offset has passed of it.
    let mut stops = &shading.stops[..];
    if stops.len() > FEW_STOPS {
        let (least, most) = (offset.reduce_min(), offset.reduce_max());
        stops = &stops[stops.partition_point(|stop| stop.0 < least).saturating_sub(1)..];
        stops = &stops[..stops.len().min(stops.partition_point(|stop| stop.0 <= most) + 1)];
    }
    let mut color = each!(channel in 4 => Wide::splat(simd, stops[0].1[channel]));
    for pair in stops.windows(2) {
        let share = ((offset - pair[0].0) * (pair[1].0 - pair[0].0).max(1e-12).recip()).saturate();
        color = each!(channel in 4 => share.mul_add(pair[1].1[channel] - pair[0].1[channel], color[channel]));
    }
    [color[0], color[1], color[2], color[3] * is_painted]
}

/// The largest t for which a point is on the circle about (1 - t) `focus` of radius (1 - t) `focal_radius` + t, and
/// that radius is not negative; and 1 where there is such a t, or else 0.
///
/// Squaring gives a t² - 2 b t + c = 0. With k = b ± √(b² - a c) of the sign of b, the roots are k / a and c / k, neither
/// of which cancels.
#[inline(always)]
fn radial_offset<S: Simd>([x, y]: [Wide<S>; 2], focus: Vec2, focal_radius: f32) -> (Wide<S>, Wide<S>) {
    let (x, y, growth) = (x - focus.x, y - focus.y, 1.0 - focal_radius);
    let a = focus.length_squared() - growth * growth;
    let b = x.mul_add(-focus.x, y.mul_add(-focus.y, focal_radius * growth));
    let c = x.mul_add(x, y.mul_add(y, -focal_radius * focal_radius));
    let k = b + (b.mul_add(b, c * -a).sqrt() + 1e-30).copysign(b);
    let (none, roots) = (Wide::splat(x.token(), f32::MIN), [k * a.recip(), c / k]);
    let valid = each!(at in 2 => {
        (roots[at].is_finite() & roots[at].mul_add(growth, focal_radius).simd_ge(0.0)).select(roots[at], none)
    });
    let offset = valid[0].max(valid[1]);
    (offset, offset.simd_gt(none).select(Wide::splat(x.token(), 1.0), Wide::splat(x.token(), 0.0)))
}
