//! The passes of an export. The host makes its items, so it only needs count, sum and gather.

use super::kernels::{GATHER, binding, count_kernels};
use crate::encode::curve::ExportBatch;
use crate::encode::curve::layout::{BatchParams, Total};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::readback::Readback;
use crate::gpu::device::shader::flag;
use crate::tessellate::Method;

pub(super) struct ExportPasses {
    passes: Passes,
    params: GrowingBuffer,
    total: GrowingBuffer,
    items: GrowingBuffer,
    records: GrowingBuffer,
    scratch: GrowingBuffer,
    counts: PrefixSum,
    parameters: GrowingBuffer,
}

impl ExportPasses {
    pub fn new(device: &wgpu::Device) -> Self {
        let [items, records, scratch, parameters] =
            ["work items", "records", "vertex parameters", "gathered parameters"]
                .map(|label| GrowingBuffer::storage(device, label));
        let [params, total] = ["export parameters", "item total"].map(|label| GrowingBuffer::uniform(device, label));
        Self {
            passes: Passes::default(),
            params,
            total,
            items,
            records,
            scratch,
            counts: PrefixSum::new(device),
            parameters,
        }
    }

    /// Submits a batch. What comes back is the index of each item's first parameter, and the parameters.
    pub fn run(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        batch: &ExportBatch,
        method: Method,
    ) -> Result<[Readback; 2], GpuError> {
        let (count, slots) = (batch.items.len() as u32, batch.slots as usize);
        self.params.fill(device, queue, &[BatchParams::for_export()])?;
        self.total.fill(device, queue, &[Total { workgroups: [0; 3], count }])?;
        self.items.fill(device, queue, &batch.items)?;
        self.records.fill(device, queue, &batch.records)?;
        self.counts.resize(device, queue, count)?;
        self.scratch.reserve::<f32>(device, slots);
        self.parameters.reserve::<f32>(device, slots);

        // The tables are bound, but never read.
        let mut buffers = [&*self.records; binding::COUNT];
        buffers[binding::PARAMS as usize] = &self.params;
        buffers[binding::ITEMS as usize] = &self.items;
        buffers[binding::SCRATCH as usize] = &self.scratch;
        buffers[binding::COUNTS as usize] = &self.counts.values;
        buffers[binding::VERTICES as usize] = &self.parameters;
        buffers[binding::ITEM_TOTAL as usize] = &self.total;
        self.passes.clear();
        for (kernel, constants) in count_kernels(batch.forms, method, false, flag("INSTANCED", false)) {
            self.passes.push(device, (kernel, &constants), &buffers, Threads::Count(count));
        }
        self.counts.push_to(&mut self.passes, device);
        self.passes.push(device, (&GATHER, &[]), &buffers, Threads::Count(count));

        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        self.passes.record(&mut encoder, "export");
        let firsts = Readback::of::<u32>(device, &mut encoder, &self.counts.values, batch.items.len() + 1);
        let parameters = Readback::of::<f32>(device, &mut encoder, &self.parameters, slots);
        queue.submit([encoder.finish()]);
        Ok([firsts, parameters])
    }
}
