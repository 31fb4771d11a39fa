//! Zebra stripes and the colours of curvature. The twin of those in `shaders/shared/faces.wgsl`, which explains them.

use fearless_simd::prelude::*;
use glam::Vec2;

use crate::display::SCALE;
use crate::raster::block::{Shade, Wide};
use crate::raster::light::to_linear;
use crate::tessellate::adaptive::lanes::each;

const STRIPE_COLORS: [f32; 2] = [0.045, 0.9];
const SIDELONG: f32 = 0.6;

/// How many stripes the ray that is reflected at a unit normal has crossed.
#[inline(always)]
pub(super) fn stripe_phase<S: Simd>([x, y, z]: [Wide<S>; 3], stripes: Vec2) -> Wide<S> {
    x.mul_add(stripes.x, y * stripes.y) * z * 2.0
}

/// `width` is the change of the phase across a pixel.
#[inline(always)]
pub(super) fn stripe_color<S: Simd>(phase: Wide<S>, width: Wide<S>) -> [Wide<S>; 3] {
    let from_white = (phase - phase.round_ties_even()).abs();
    [((-from_white + 0.25) / width.max(1e-6) + 0.5).saturate().between(STRIPE_COLORS); 3]
}

#[inline(always)]
pub(super) fn curvature_color<S: Simd>(share: Wide<S>) -> [Wide<S>; 3] {
    each!(channel in 3 => {
        let mut color = Wide::splat(share.token(), f32::from(SCALE[0].0[channel]));
        for (stop, start) in SCALE[1..].iter().zip([2.0, 1.0, 0.0, -1.0]) {
            color = color.mix(Wide::splat(share.token(), f32::from(stop.0[channel])), share.mul_add(2.0, start).saturate());
        }
        to_linear(color * (1.0 / 255.0))
    })
}

#[inline(always)]
pub(super) fn dim_sidelong<S: Simd>(color: [Wide<S>; 3], normal: [Wide<S>; 3]) -> [Wide<S>; 3] {
    each!(channel in 3 => color[channel] * normal[2].abs().between([SIDELONG, 1.0]))
}
