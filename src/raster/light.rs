//! The lights that move with the camera. The twin of `shaders/shared/light.wgsl`, and of the shading in
//! `shaders/stroke/tube.wgsl`.

use fearless_simd::prelude::*;
use glam::{Vec3, vec3};

use super::block::{Shade, Wide, dot, normalize};
use crate::tessellate::adaptive::lanes::each;

/// In view space: a main light from the upper left, a weak one from the right, and the main one's mirror direction.
const KEY: Vec3 = vec3(-0.40, 0.56, 0.7256);
const FILL: Vec3 = vec3(0.78, -0.30, 0.5492);
const GLINT: Vec3 = vec3(-0.2153, 0.3014, 0.9289);

/// What a linear colour looks like where the unit normal is `normal`.
#[inline(always)]
pub(super) fn light<S: Simd>(color: [Wide<S>; 3], normal: [Wide<S>; 3]) -> [Wide<S>; 3] {
    let sky = normal[1].mul_add(0.06, 0.16);
    let diffuse = sky + dot(normal, KEY).saturate() * 0.80 + dot(normal, FILL).saturate() * 0.18;
    let glint = fortieth_power(dot(normal, GLINT).max(0.25)) * 0.14;
    each!(channel in 3 => color[channel].mul_add(diffuse, glint).saturate())
}

/// What a round tube of an sRGB `color` looks like. `outward` is a pixel's offset from its axis in radii, and then its
/// height there; `tangent` is the unit direction of that axis.
#[inline(always)]
pub(super) fn light_tube<S: Simd>(
    color: [Wide<S>; 3],
    radius: Wide<S>,
    outward: [Wide<S>; 3],
    tangent: [Wide<S>; 3],
) -> [Wide<S>; 3] {
    let [x, y, z] = each!(axis in 3 => -tangent[axis] * tangent[2]);
    let (facing, height) = (normalize([x, y, z + 1.001]), outward[2]);
    let normal = [facing[0].mul_add(height, outward[0]), facing[1].mul_add(height, outward[1]), facing[2] * height];
    let linear = each!(channel in 3 => to_linear(color[channel]));
    let as_tube = light(linear, normalize(normal));

    // A strand too thin to show its normals is lit by its tangent alone.
    let cosines = [dot(tangent, KEY), dot(tangent, GLINT)];
    let sines = each!(at in 2 => (-cosines[at]).mul_add(cosines[at], 1.0).saturate().sqrt());
    // Fainter glints than this allows would be too small for a normal `f32`, and slow.
    let glint = fortieth_power((sines[1] * sines[1]).max(0.25)) * 0.1;
    each!(channel in 3 => {
        let as_strand = linear[channel].mul_add(sines[0].mul_add(0.6, 0.2), glint).saturate();
        to_srgb(as_strand.mix(as_tube[channel], (radius - 0.75).saturate()))
    })
}

#[inline(always)]
fn fortieth_power<S: Simd>(base: Wide<S>) -> Wide<S> {
    let square = base * base;
    let fifth = square * square * base;
    let twentieth = (fifth * fifth) * (fifth * fifth);
    twentieth * twentieth
}

#[inline(always)]
pub(super) fn to_linear<S: Simd>(srgb: Wide<S>) -> Wide<S> {
    srgb.simd_le(0.04045).select(srgb * (1.0 / 12.92), ((srgb + 0.055) * (1.0 / 1.055)).pow(2.4))
}

#[inline(always)]
pub(super) fn to_srgb<S: Simd>(linear: Wide<S>) -> Wide<S> {
    linear.simd_le(0.003_130_8).select(linear * 12.92, linear.pow(1.0 / 2.4).mul_add(1.055, -0.055)).saturate()
}
