//! One batch's strip: the passes that lay it out, and its draws.

use super::pipelines::{CLASSIFY, Draw, LIST, Layouts, Variant};
use crate::encode::curve::Batch;
use crate::encode::curve::layout::{CHUNK_VERTICES, StrokeParams};
use crate::gpu::curve::passes::BatchPasses;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::Binding;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::readback::Readback;
use crate::gpu::{GpuError, PolylineBuffers};
use crate::render::Target;

/// A sharp joint takes an end, a bridge and a start.
const MOST_ENTRIES_PER_VERTEX: usize = 3;

/// What all batches of a view share.
pub(super) struct StrokeSetup<'a> {
    pub target: &'a Target,
    pub params: StrokeParams,
    pub draws: &'a [Draw],
}

pub(super) struct StrokePasses {
    layouts: Layouts,
    bindings: [Binding; 2],
    params: GrowingBuffer,
    masks: GrowingBuffer,
    sums: PrefixSum,
    entries: GrowingBuffer,
    indirect: GrowingBuffer,
    count: Option<Readback>,
    joints: Passes,
    /// For each draw of the view: its pipeline, and where its arguments are.
    draws: Vec<(wgpu::RenderPipeline, wgpu::Buffer, u64)>,
}

impl StrokePasses {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            layouts: Layouts::new(device),
            bindings: Default::default(),
            params: GrowingBuffer::uniform(device, "stroke parameters"),
            masks: GrowingBuffer::storage(device, "joint masks"),
            sums: PrefixSum::new(device),
            entries: GrowingBuffer::storage(device, "strip entries"),
            indirect: GrowingBuffer::total(device, "strip draw"),
            count: None,
            joints: Passes::default(),
            draws: Vec::new(),
        }
    }

    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (batch, polylines): (&Batch, &BatchPasses),
        setup: &StrokeSetup<'_>,
    ) -> Result<(), GpuError> {
        let chunks = (batch.load.vertices() as u32).div_ceil(CHUNK_VERTICES);
        self.params.write(queue, 0, &[StrokeParams { instances_at: batch.table_ends()[2], ..setup.params }])?;
        self.masks.reserve::<[u32; 4]>(device, chunks as usize);
        self.sums.resize(device, queue, chunks)?;
        self.entries.reserve::<u32>(device, MOST_ENTRIES_PER_VERTEX * batch.load.vertices() + 1);
        let [records, extras] = polylines.bound.as_ref().expect("the polylines have been staged");
        let buffers: [&wgpu::Buffer; 13] = [
            &self.params,
            &polylines.vertices,
            &polylines.details,
            records,
            extras,
            &polylines.items,
            &polylines.tables,
            &self.masks,
            &self.sums.values,
            &self.entries,
            &self.indirect,
            &polylines.draws,
            &polylines.chunk_total,
        ];
        self.bindings[0].update(device, &self.layouts.0[0], &buffers[..7]);
        self.bindings[1].update(device, &self.layouts.0[1], &[&self.entries]);

        let (variant, threads) = (Variant::of(batch), Threads::Indirect(polylines.chunk_total.clone()));
        self.joints.clear();
        self.joints.push(device, (&CLASSIFY, &variant.flags()), &buffers, threads.clone());
        self.sums.push_limited_to(&mut self.joints, device, &polylines.chunk_total);
        self.joints.push(device, (&LIST, &[]), &buffers, threads);
        self.draws.clear();
        self.draws.extend(setup.draws.iter().map(|&draw| {
            let (arguments, offset) =
                if draw.has_quads() { (&polylines.draws, PolylineBuffers::QUADS) } else { (&self.indirect, 0) };
            (self.layouts.pipeline(device, setup.target, variant, draw), wgpu::Buffer::clone(arguments), offset)
        }));
        Ok(())
    }

    pub fn record(&mut self, device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, is_counted: bool) {
        self.joints.record(encoder, "joints");
        self.count = is_counted.then(|| Readback::of::<u32>(device, encoder, &self.indirect, 1));
    }

    pub fn vertex_count(&self) -> Option<u64> {
        Some(u64::from(self.count.as_ref()?.get::<u32>()?[0]))
    }

    pub fn draw_count(&self) -> usize {
        self.draws.len()
    }

    pub fn draw(&self, index: usize, pass: &mut wgpu::RenderPass<'_>) {
        let (pipeline, arguments, offset) = &self.draws[index];
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, self.bindings[0].group(), &[]);
        pass.set_bind_group(1, self.bindings[1].group(), &[]);
        pass.draw_indirect(arguments, *offset);
    }

    pub fn dispatches(&self) -> usize {
        self.joints.len()
    }

    pub fn bytes(&self) -> u64 {
        self.masks.size() + self.sums.values.size() + self.entries.size()
    }
}
