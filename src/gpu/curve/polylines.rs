//! The buffers that one request's polylines are made in.

use super::passes::{FlattenPasses, FlattenSetup, Output};
use super::tessellator::FlattenRequest;
use super::{CurveSet, FrameInfo};
use crate::encode::curve::layout::FlattenParams;
use crate::encode::curve::{Plan, PlanSettings};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::readback::Readback;
use crate::view::ViewBudget;

#[derive(Default)]
pub(crate) struct Polylines {
    pub plan: Plan,
    pub passes: Vec<FlattenPasses>,
    tally: Option<GrowingBuffer>,
    lines: Option<Readback>,
}

impl Polylines {
    /// Plans the work, and readies everything that [`record`](Self::record) uses.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        curves: &mut CurveSet,
        request: &FlattenRequest<'_>,
    ) -> Result<FrameInfo, GpuError> {
        let (ViewBudget { projection, budget, allowance }, options) = (request.view, request.options);
        let (length, allowance) = (budget.length / budget.tolerance, allowance / budget.tolerance);
        let settings = PlanSettings {
            projection,
            options,
            length,
            allowance,
            measures_depth: request.measures_depth,
            strokes: request.strokes,
        };
        self.plan.make(&curves.store, &settings).map_err(|_| options.too_many_vertices())?;

        let batches = self.plan.batches();
        let mut info = FrameInfo {
            segments: self.plan.segments,
            refined_segments: self.plan.refined,
            batches: batches.len(),
            ..FrameInfo::default()
        };
        info.uploaded_bytes = curves.sync(device, queue, batches)?;
        let resident = curves.resident.get().expect("the set has just been uploaded");
        info.segment_bytes = resident.bytes();
        info.has_grown = batches.len() > self.passes.len();
        self.passes.resize_with(batches.len(), || FlattenPasses::new(device));
        let tally = self.tally.get_or_insert_with(|| GrowingBuffer::storage(device, "line count"));
        // Even a frame with nothing in view writes something, which is how a lost device shows.
        tally.write(queue, 0, &[0u32])?;
        for (batch, passes) in batches.iter().zip(&mut self.passes) {
            let (page, before) = (&resident.pages[batch.page], passes.bytes());
            let has_details = request.wants_details || batch.is_styled;
            let setup = FlattenSetup {
                params: FlattenParams { retained_base: page.base as u32, ..projection.params(length.recip()) },
                method: options.method,
                is_planar: !request.measures_depth,
                output: if has_details { Output::VerticesAndDetails } else { Output::Vertices },
                page: Some(&page.buffer),
                tally,
                counts_lines: request.counts_lines,
            };
            info.uploaded_bytes += passes.stage(device, queue, batch, &setup)?;
            info.dispatches += passes.dispatches();
            info.vertex_bound += batch.slots as usize;
            info.has_grown |= passes.bytes() != before;
            info.segment_bytes += passes.bytes()[0];
            info.vertex_bytes += passes.bytes()[1];
        }
        Ok(info)
    }

    pub fn record(&mut self, device: &Device, encoder: &mut wgpu::CommandEncoder, counts_lines: bool) {
        let tally = self.tally.as_ref().filter(|_| counts_lines);
        tally.iter().for_each(|tally| encoder.clear_buffer(tally, 0, None));
        self.passes.iter().for_each(|passes| passes.record(encoder));
        self.lines = tally.map(|tally| Readback::of::<u32>(device, encoder, tally, 1));
    }

    /// Writes something that does not matter, which is how a lost device shows in a frame that needs nothing else.
    pub fn touch(&self, queue: &wgpu::Queue) -> Result<(), GpuError> {
        self.tally.iter().try_for_each(|tally| tally.write(queue, 0, &[0u32]))
    }

    pub fn line_count(&self) -> Option<u64> {
        Some(u64::from(self.lines.as_ref()?.get::<u32>()?[0]))
    }
}
