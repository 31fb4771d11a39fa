//! The triangles of one view: all its batches, and what they share.

use super::passes::{SharedBuffers, SurfacePasses};
use crate::display::Analysis;
use crate::encode::surface::batch::CellBatches;
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::mirror::Mirror;

pub(crate) struct SurfaceFrame {
    shared: SharedBuffers,
    runs: usize,
    /// Each kind keeps its own buffers, so that none must grow when the other kind needs one batch more or less.
    resident: Vec<SurfacePasses>,
    cut: Vec<SurfacePasses>,
}

impl SurfaceFrame {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { shared: SharedBuffers::new(device, true), runs: 0, resident: Vec::new(), cut: Vec::new() }
    }

    /// Uploads the batches, and readies everything that [`record`](Self::record) uses. Returns the number of bytes.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        batches: &CellBatches,
        records: &Mirror,
        analysis: Option<Analysis>,
    ) -> Result<usize, GpuError> {
        let mut bytes = size_of_val(&batches.instances[..]);
        (self.runs, self.shared.analysis) = (batches.runs, analysis);
        self.shared.instances.fill(device, queue, &batches.instances)?;
        self.shared.demands.reserve::<u32>(device, batches.runs);
        self.resident.resize_with(batches.resident.len(), || SurfacePasses::new(device));
        self.cut.resize_with(batches.cut.len(), || SurfacePasses::new(device));
        for (passes, batch) in self.resident.iter_mut().zip(&batches.resident) {
            bytes += passes.stage_resident(device, queue, &self.shared, batch, &records.pages[batch.source.page])?;
        }
        for (passes, batch) in self.cut.iter_mut().zip(&batches.cut) {
            bytes += passes.stage_cut(device, queue, &self.shared, batch)?;
        }
        Ok(bytes)
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.shared.demands, 0, Some(4 * self.runs as u64));
        self.batches().for_each(|passes| passes.record_demands(encoder));
        self.batches().for_each(|passes| passes.record_output(encoder));
    }

    pub fn batches(&self) -> impl Iterator<Item = &SurfacePasses> {
        self.resident.iter().chain(&self.cut)
    }

    /// How many dispatches [`record`](Self::record) makes.
    pub fn dispatches(&self) -> usize {
        self.batches().map(SurfacePasses::dispatches).sum()
    }
}
