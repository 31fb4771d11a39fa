//! An exclusive prefix sum of `u32` values, in place. `shaders/shared/prefix_sum.wgsl` has the method.

use super::Device;
use super::buffer::GrowingBuffer;
use super::passes::{Kernel, Passes, Threads};
use super::shader::{Shader, shader};
use crate::encode::layout::SUM_CHUNK;
use crate::gpu::GpuError;

const PREFIX_SUM: Shader = shader!("prefix sum": "shared/prefix_sum");
const REDUCE: Kernel = Kernel { shader: &PREFIX_SUM, entry: "reduce", bindings: &[0, 1] };
const SPREAD: Kernel = Kernel { shader: &PREFIX_SUM, entry: "spread", bindings: &[0, 1] };

struct Level {
    chunks: u32,
    params: GrowingBuffer,
}

/// The values, followed by the upper levels of their tree. After the sum, value `count` is the total.
pub(crate) struct PrefixSum {
    pub values: GrowingBuffer,
    count: u32,
    levels: Vec<Level>,
    /// How many of the levels this count needs.
    depth: usize,
}

impl PrefixSum {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { values: GrowingBuffer::storage(device, "prefix sum"), count: 0, levels: Vec::new(), depth: 0 }
    }

    /// Makes room for `count` values. Call it before binding [`values`](Self::values).
    pub fn resize(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, count: u32) -> Result<(), GpuError> {
        let (mut offset, mut chunks) = (0, count + 1);
        (self.count, self.depth) = (count, 0);
        while self.depth == 0 || chunks > 1 {
            chunks = chunks.div_ceil(SUM_CHUNK);
            if self.levels.len() == self.depth {
                self.levels.push(Level { chunks, params: GrowingBuffer::uniform(device, "prefix sum level") });
            }
            let (level, next_offset) = (&mut self.levels[self.depth], offset + chunks * SUM_CHUNK);
            level.chunks = chunks;
            level.params.write(queue, 0, &[offset, next_offset, chunks])?;
            (offset, self.depth) = (next_offset, self.depth + 1);
        }
        self.values.reserve::<u32>(device, offset as usize + 1);
        Ok(())
    }

    /// Adds the sum's dispatches to `passes`.
    pub fn push_to(&self, passes: &mut Passes, device: &mut Device) {
        let levels = &self.levels[..self.depth];
        let up = levels[..self.depth - 1].iter().map(|level| (level, &REDUCE));
        for (level, kernel) in up.chain(levels.iter().rev().map(|level| (level, &SPREAD))) {
            passes.push(device, (kernel, &[]), &[&level.params, &self.values], Threads::Count(level.chunks));
        }
    }

    /// Records a copy of the total into word `index` of `target`, such as the count of an indirect draw.
    pub fn copy_total(&self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Buffer, index: u64) {
        encoder.copy_buffer_to_buffer(&self.values, 4 * u64::from(self.count), target, 4 * index, 4);
    }
}
