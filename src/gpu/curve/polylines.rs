//! The buffers that one request's polylines are made in.

use super::kernels::{Features, Step};
use super::passes::{BatchPasses, BatchSetup};
use super::{CurveSet, FrameInfo};
use crate::encode::curve::{Plan, PlanSettings, Strokes};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::readback::Readback;
use crate::tessellate::{FlattenOptions, Method};
use crate::view::ViewBudget;

/// One flattening of a set.
pub(crate) struct FlattenRequest<'a> {
    pub view: &'a ViewBudget,
    pub options: &'a FlattenOptions,
    pub measures_depth: bool,
    /// `None` if the polylines are not for the renderer.
    pub strokes: Option<Strokes>,
    pub wants_details: bool,
    pub counts_lines: bool,
}

#[derive(Default)]
pub(crate) struct Polylines {
    pub plan: Plan,
    pub passes: Vec<BatchPasses>,
    /// The lines and the segments that are drawn.
    tally: Option<GrowingBuffer>,
    counted: Option<Readback>,
}

impl Polylines {
    /// Compiles every pass that a request for `method` can call for.
    pub fn compile_ahead(device: &mut Device, method: Method) {
        PrefixSum::compile_ahead(device);
        for step in Features::all(method).flat_map(|features| features.steps()) {
            if let Step::Run(kernel, constants, _) = step {
                device.compute_pipeline(kernel, &constants);
            }
        }
    }

    /// Plans the host's share of the work, and readies everything that [`record`](Self::record) uses. The set must have
    /// just been uploaded.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        curves: &CurveSet,
        request: &FlattenRequest<'_>,
    ) -> Result<FrameInfo, GpuError> {
        let (ViewBudget { projection, budget, allowance }, options) = (request.view, request.options);
        let settings = &PlanSettings {
            projection,
            options,
            length: budget.length / budget.tolerance,
            allowance: allowance / budget.tolerance,
            measures_depth: request.measures_depth,
            strokes: request.strokes,
            most_bytes: device.memory_limit,
        };
        self.plan.make(&curves.store, settings).map_err(|_| options.too_many_vertices())?;

        let (batches, resident) = (self.plan.batches(), curves.resident());
        let mut info = FrameInfo {
            refined_segments: self.plan.refined,
            batches: batches.len(),
            has_grown: batches.len() > self.passes.len(),
            segment_bytes: resident.bytes(),
            ..FrameInfo::default()
        };
        self.passes.resize_with(batches.len(), || BatchPasses::new(device));
        let tally = &*self.tally.get_or_insert_with(|| GrowingBuffer::storage(device, "line count"));
        for (batch, passes) in batches.iter().zip(&mut self.passes) {
            let (before, has_details) = (passes.bytes(), request.wants_details || batch.is_styled);
            let (records, extras) = (&resident.pages[batch.page], resident.extras());
            let setup =
                BatchSetup { settings, has_details, counts_lines: request.counts_lines, records, extras, tally };
            info.uploaded_bytes += passes.stage(device, queue, batch, &setup)?;
            info.segments += batch.load.segments;
            info.vertex_bound += batch.load.vertices();
            info.dispatches += passes.dispatches();
            info.has_grown |= passes.bytes() != before;
            info.segment_bytes += passes.bytes()[0];
            info.vertex_bytes += passes.bytes()[1];
        }
        self.notice_loss(queue)?;
        Ok(info)
    }

    /// Writes something if no batch does, which is how a lost device shows in a frame with nothing in view.
    pub fn notice_loss(&self, queue: &wgpu::Queue) -> Result<(), GpuError> {
        self.tally.iter().filter(|_| self.passes.is_empty()).try_for_each(|tally| tally.write(queue, 0, &[0u32]))
    }

    pub fn record(&mut self, device: &Device, encoder: &mut wgpu::CommandEncoder, counts_lines: bool) {
        let tally = self.tally.as_ref().filter(|_| counts_lines);
        tally.iter().for_each(|tally| encoder.clear_buffer(tally, 0, None));
        self.passes.iter().for_each(|passes| passes.record(encoder));
        self.counted = tally.map(|tally| Readback::of::<u32>(device, encoder, tally, 2));
    }

    /// The lines and the segments, if they were counted and have arrived.
    pub fn counts(&self) -> Option<[u64; 2]> {
        Some(self.counted.as_ref()?.get::<[u32; 2]>()?[0].map(u64::from))
    }
}
