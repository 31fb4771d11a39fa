//! The depth, the colour and the light of a bar's pixels. The twin of `shaders/stroke/paint.wgsl` and `tube.wgsl`.

use fearless_simd::prelude::*;
use glam::Vec2;

use super::Shades;
use super::bar::OVERLAP;
use crate::raster::block::{Area, Block, Place, Shade, Wide, normalize};
use crate::raster::depth::{Depth, DepthBuffer, DepthScale};
use crate::raster::light::light_tube;
use crate::raster::mask::Mask;
use crate::raster::sheet::Sheets;
use crate::tessellate::adaptive::lanes::each;

/// A tube's lift in pixels, and the least sine of its angle to the line of sight.
const LIT_BIAS: f32 = 0.25;
const LEAST_SINE: f32 = 0.5;

/// A block's pixels under a bar.
pub(super) struct Fragments<S: Simd> {
    pub coverage: Wide<S>,
    /// How far along the line each is, from 0 to 1.
    pub share: Wide<S>,
    pub radius: Wide<S>,
    /// From the nearest point of the line, along it and across it.
    pub offset: [Wide<S>; 2],
}

/// Where they go.
pub(in crate::raster) struct Target<'a> {
    pub area: Area,
    pub mask: &'a mut Mask,
    /// Red, green, blue and alpha by slot, if the colour changes along the path.
    pub colors: Option<&'a mut [[Block<f32>; 4]]>,
    pub buffer: &'a mut DepthBuffer,
    /// What they clip or fade writes no depth.
    pub sheets: &'a Sheets,
    pub depth: Depth,
    pub scale: DepthScale,
    /// How far a stroke is lifted towards the eye besides its radius, in pixels.
    pub bias: f32,
}

impl Target<'_> {
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, place: Place, fragments: Fragments<S>, line: &Shades, direction: Vec2) {
        let Fragments { mut coverage, share, radius, offset: [along, across] } = fragments;
        let (simd, block, writes) = (share.token(), self.area.index(place), self.depth == Depth::Write);
        let mut color = each!(channel in 4 => share.between([line.colors[0][channel], line.colors[1][channel]]));

        // A flat stroke is tested as near as the front of a tube would be, so that it shows on a surface that it lies on.
        let (mut lift, mut tube) = (if writes { Wide::splat(simd, 0.0) } else { radius + self.bias }, None);
        if let Some([start, end]) = line.tangents {
            let per_radius = along.mul_add(along, across * across).sqrt().max(radius).recip();
            let x = along.mul_add(direction.x, across * -direction.y) * per_radius;
            let y = along.mul_add(direction.y, across * direction.x) * -per_radius;
            let height = (-x.mul_add(x, y * y) + 1.0).saturate().sqrt();
            let tangent = normalize(each!(axis in 3 => share.between([start[axis], end[axis]])));
            let sine = tangent[0].mul_add(tangent[0], tangent[1] * tangent[1]).sqrt();
            lift = radius * height / sine.max(LEAST_SINE) + if writes { 0.0 } else { LIT_BIAS };
            tube = Some(([x, y, height], tangent));
        }
        if self.depth != Depth::Ignore {
            let nearness = self.scale.lifted(share.between(line.depths), lift);
            if writes {
                let coverage = color[3].simd_gt(0.999).select(coverage, Wide::splat(simd, 0.0));
                return self.buffer.write(block, nearness, coverage * self.sheets.shown(simd, block));
            }
            coverage *= self.buffer.test(block, nearness);
            if !coverage.simd_gt(0.0).any_true() {
                return;
            }
        }

        let slot = self.mask.touch(place);
        let before = self.mask.coverage[slot].load(simd);
        let after = before.max(coverage);
        self.mask.coverage[slot].store(after);
        if let Some(colors) = &mut self.colors {
            if let Some((outward, tangent)) = tube {
                let lit = light_tube([color[0], color[1], color[2]], radius, outward, tangent);
                color[..3].copy_from_slice(&lit);
            }
            // Where a path crosses itself, the later line's colour is on top, but for its round start.
            let weight = (along.simd_lt(-OVERLAP).select(after - before, coverage) / after.max(1e-9)).saturate();
            for (stored, own) in colors[slot].iter_mut().zip(color) {
                stored.store(stored.load(simd).mix(own, weight));
            }
        }
    }
}
