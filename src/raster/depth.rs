//! A band's depth buffer. It holds *nearness*: the depth, or minus the depth, whichever rises towards the eye.

use fearless_simd::prelude::*;

use super::block::{Block, Wide};
use crate::view::Projection;

/// A shape writes its depth where it covers this much of a pixel. A fringe that did would leave a halo of background.
const HIDING_COVERAGE: f32 = 0.9;

/// What a shape does with the depth buffer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Ignore,
    Test,
    /// It writes its depth where it is opaque, and paints nothing.
    Write,
}

/// How a view's depths are compared and biased.
#[derive(Clone, Copy)]
pub(super) struct DepthScale {
    /// 1 if larger depths are nearer, and else -1.
    pub nearer: f32,
    /// [`Projection::depth_step`], for a pixel.
    step: [f32; 3],
}

impl DepthScale {
    pub fn new(projection: &Projection, nearer: f32) -> Self {
        Self { nearer, step: projection.depth_step.map(|term| (term / projection.tolerance) as f32) }
    }

    /// The change of depth, at `depth`, that counts as one pixel.
    pub fn per_pixel(self, depth: f32) -> f32 {
        let [a, b, c] = self.step;
        (a + b * depth).abs().max(c * depth.abs()).max(1e-30)
    }

    /// The nearness of what is `lift` pixels in front of `depth`.
    #[inline(always)]
    pub fn lifted<S: Simd>(self, depth: Wide<S>, lift: Wide<S>) -> Wide<S> {
        let [a, b, c] = self.step;
        lift.mul_add(depth.mul_add(b, a).abs().max(depth.abs() * c), depth * self.nearer)
    }
}

#[derive(Default)]
pub(super) struct DepthBuffer {
    /// The samples of each block follow each other.
    blocks: Vec<Block<f32>>,
    samples: usize,
}

impl DepthBuffer {
    pub fn clear(&mut self, blocks: usize, samples: usize) {
        self.blocks.clear();
        self.blocks.resize(blocks * samples, Block([f32::NEG_INFINITY; 16]));
        self.samples = samples;
    }

    #[inline(always)]
    pub fn samples_mut(&mut self, block: usize) -> &mut [Block<f32>] {
        &mut self.blocks[block * self.samples..][..self.samples]
    }

    /// The share of each pixel's samples at which nothing is in front of `nearness`.
    #[inline(always)]
    pub fn test<S: Simd>(&self, block: usize, nearness: Wide<S>) -> Wide<S> {
        let (simd, share) = (nearness.token(), (self.samples as f32).recip());
        let mut shown = Wide::splat(simd, 0.0);
        for sample in &self.blocks[block * self.samples..][..self.samples] {
            shown = nearness.simd_ge(sample.load(simd)).select(shown + share, shown);
        }
        shown
    }

    /// Makes the pixels that have enough `coverage` hide what is behind `nearness`.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, block: usize, nearness: Wide<S>, coverage: Wide<S>) {
        for sample in self.samples_mut(block) {
            let before = sample.load(nearness.token());
            sample.store(coverage.simd_ge(HIDING_COVERAGE).select(before.max(nearness), before));
        }
    }
}
