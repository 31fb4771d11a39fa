//! An exclusive prefix sum of `u32` values, in place. `shaders/shared/prefix_sum.wgsl` has the method.

use super::Device;
use super::buffer::GrowingBuffer;
use super::passes::{Kernel, Passes, Threads};
use super::shader::{Shader, shader};
use crate::encode::layout::SUM_CHUNK;
use crate::gpu::GpuError;

const OF_ONE: Shader = shader!("prefix sum": "shared/sum_of_one", "shared/prefix_sum");
const OF_TWO: Shader = shader!("two prefix sums": "shared/sum_of_two", "shared/prefix_sum");

/// The values, followed by the upper levels of their tree. After the sum, value `count` is the total.
pub(crate) struct PrefixSum {
    pub values: GrowingBuffer,
    shader: &'static Shader,
    /// The `u32`s in each value.
    lanes: usize,
    count: u32,
    /// The count that the levels are laid out for, so that a frame writes nothing until it outgrows them.
    capacity: Option<u32>,
    /// The capacity, as the shader takes a count.
    limit: GrowingBuffer,
    levels: Vec<GrowingBuffer>,
}

impl PrefixSum {
    pub fn new(device: &wgpu::Device) -> Self {
        let (values, limit) =
            (GrowingBuffer::storage(device, "prefix sum"), GrowingBuffer::uniform(device, "sum limit"));
        Self { values, shader: &OF_ONE, lanes: 1, count: 0, capacity: None, limit, levels: Vec::new() }
    }

    /// Two sums at once, over values of `vec2u`.
    pub fn of_two(device: &wgpu::Device) -> Self {
        Self { shader: &OF_TWO, lanes: 2, ..Self::new(device) }
    }

    pub fn compile_ahead(device: &mut Device) {
        [&OF_ONE, &OF_TWO].into_iter().flat_map(kernels).for_each(|kernel| _ = device.compute_pipeline(&kernel, &[]));
    }

    /// Makes room for `count` values. Call it before binding [`values`](Self::values).
    pub fn resize(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, count: u32) -> Result<(), GpuError> {
        self.count = count;
        if self.capacity.is_some_and(|capacity| count <= capacity) {
            return Ok(());
        }
        let (capacity, mut offset) = (count + count / 4, 0);
        for (level, chunks) in chunks_of_levels(capacity).enumerate() {
            if level == self.levels.len() {
                self.levels.push(GrowingBuffer::uniform(device, "prefix sum level"));
            }
            let next_offset = offset + chunks * SUM_CHUNK;
            self.levels[level].write(queue, 0, &[offset, next_offset, SUM_CHUNK.ilog2() * (level as u32 + 1)])?;
            offset = next_offset;
        }
        self.limit.write(queue, 0, &[0, 0, 0, capacity])?;
        self.values.reserve::<u32>(device, self.lanes * (offset as usize + 1));
        self.capacity = Some(capacity);
        Ok(())
    }

    /// Adds the sum's dispatches to `passes`.
    pub fn push_to(&self, passes: &mut Passes, device: &mut Device) {
        self.push_limited_to(passes, device, &self.limit);
    }

    /// The same for only as many values as the fourth word of the uniform buffer `total` says, up to the count.
    pub fn push_limited_to(&self, passes: &mut Passes, device: &mut Device, total: &wgpu::Buffer) {
        let (levels, [reduce, spread]) =
            (Vec::from_iter(chunks_of_levels(self.count).zip(&self.levels)), kernels(self.shader));
        let up = levels[..levels.len() - 1].iter().map(|level| (level, &reduce));
        for (&(chunks, level), kernel) in up.chain(levels.iter().rev().map(|level| (level, &spread))) {
            passes.push(device, (kernel, &[]), &[level, &self.values, total], Threads::Count(chunks));
        }
    }

    /// Records a copy of the total into word `index` of `target`, such as the count of an indirect draw.
    pub fn copy_total(&self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Buffer, index: u64) {
        encoder.copy_buffer_to_buffer(&self.values, 4 * u64::from(self.count), target, 4 * index, 4);
    }
}

fn kernels(shader: &'static Shader) -> [Kernel; 2] {
    ["reduce", "spread"].map(|entry| Kernel { shader, entry, bindings: &[0, 1, 2] })
}

/// From the values up to the level with one chunk.
fn chunks_of_levels(count: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(count / SUM_CHUNK + 1), |&chunks| (chunks > 1).then(|| chunks.div_ceil(SUM_CHUNK)))
}
