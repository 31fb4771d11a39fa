//! One batch's strip: the passes that lay it out, and its draws. A batch of a sheet has no strip, and draws only its halos
//! and dots here.

use glam::UVec2;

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
    pub viewport: UVec2,
    /// In pixels.
    pub tolerance: f64,
    /// Whether the curves are tested against a depth buffer, and whether they can be in front of each other there.
    pub is_tested: bool,
    pub has_depth: bool,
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
    /// For each draw of the view that it has a part in: its pipeline, and where its arguments are.
    draws: Vec<Option<(wgpu::RenderPipeline, wgpu::Buffer, u64)>>,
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
        let (place, has_strip) = (batch.sheet.unwrap_or_default(), batch.sheet.is_none());
        let (first_instance, starts_sheet) = (place.first_view as u32, u32::from(place.batches == 0));
        let params = StrokeParams {
            instances_at: batch.table_ends()[2],
            first_instance,
            starts_sheet,
            has_sheet_page: u32::from(place.page == batch.page),
            ..setup.params
        };
        self.params.write(queue, 0, &[params])?;
        let inputs = self.inputs(polylines).map(wgpu::Buffer::clone);
        self.joints.clear();
        if has_strip {
            self.list_joints(device, queue, (batch, polylines), &inputs)?;
        }
        self.bindings[0].update(device, &self.layouts.0[0], &inputs.each_ref());
        self.bindings[1].update(device, &self.layouts.0[1], &[&self.entries]);
        self.draws.clear();
        self.draws.extend(setup.draws.iter().map(|&draw| {
            let (arguments, offset) =
                if draw.has_quads() { (&polylines.draws, PolylineBuffers::QUADS) } else { (&self.indirect, 0) };
            let pipeline = || self.layouts.pipeline(device, setup.target, Variant::of(batch), draw);
            (has_strip || draw.has_quads())
                .then(pipeline)
                .map(|pipeline| (pipeline, wgpu::Buffer::clone(arguments), offset))
        }));
        Ok(())
    }

    /// The buffers that every shader of its strokes binds first.
    pub fn inputs<'a>(&'a self, polylines: &'a BatchPasses) -> [&'a wgpu::Buffer; 7] {
        let [records, extras] = polylines.bound.as_ref().expect("the polylines have been staged");
        [&self.params, extras, &polylines.vertices, &polylines.details, records, &polylines.items, &polylines.tables]
    }

    fn list_joints(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (batch, polylines): (&Batch, &BatchPasses),
        inputs: &[wgpu::Buffer; 7],
    ) -> Result<(), GpuError> {
        let chunks = (batch.load.vertices() as u32).div_ceil(CHUNK_VERTICES);
        self.masks.reserve::<[u32; 4]>(device, chunks as usize);
        self.sums.resize(device, queue, chunks)?;
        self.entries.reserve::<u32>(device, MOST_ENTRIES_PER_VERTEX * batch.load.vertices() + 1);
        let own: [&wgpu::Buffer; 6] =
            [&self.masks, &self.sums.values, &self.entries, &self.indirect, &polylines.draws, &polylines.chunk_total];
        let (buffers, threads) =
            ([&inputs.each_ref()[..], &own].concat(), Threads::Indirect(polylines.chunk_total.clone()));
        self.joints.push(device, (&CLASSIFY, &Variant::of(batch).flags()), &buffers, threads.clone());
        self.sums.push_limited_to(&mut self.joints, device, &polylines.chunk_total);
        self.joints.push(device, (&LIST, &[]), &buffers, threads);
        Ok(())
    }

    pub fn record(&mut self, device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, is_counted: bool) {
        if self.has_strip() {
            self.joints.record(encoder, "joints");
        }
        self.count = (is_counted && self.has_strip()).then(|| Readback::of::<u32>(device, encoder, &self.indirect, 1));
    }

    pub fn has_strip(&self) -> bool {
        self.joints.len() > 0
    }

    pub fn vertex_count(&self) -> Option<u64> {
        Some(u64::from(self.count.as_ref()?.get::<u32>()?[0]))
    }

    pub fn draw_count(&self) -> usize {
        self.draws.len()
    }

    pub fn draw(&self, index: usize, pass: &mut wgpu::RenderPass<'_>) {
        let Some((pipeline, arguments, offset)) = &self.draws[index] else { return };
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
