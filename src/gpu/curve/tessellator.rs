use super::polylines::FlattenRequest;
use super::{CurveSet, FrameInfo, Tessellation};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::tessellate::FlattenOptions;
use crate::view::Space;

/// Flattens curves in a compute pass, into buffers for shaders of your own.
///
/// It keeps [the promise](crate::flatten#the-promise). The vertices never visit the CPU, and their order is deterministic.
pub struct Tessellator {
    device: Device,
}

impl std::fmt::Debug for Tessellator {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Tessellator").finish_non_exhaustive()
    }
}

impl Tessellator {
    /// A tessellator on `device`, which needs no more than WebGPU's default limits.
    pub fn new(device: &wgpu::Device) -> Result<Self, GpuError> {
        Ok(Self { device: Device::new(device)? })
    }

    /// Sets the most device memory that one [`Tessellation`] may take; [`MAX_FRAME_BYTES`](crate::limits::MAX_FRAME_BYTES)
    /// at first. A request that could need more is refused before anything is allocated for it.
    pub fn set_memory_limit(&mut self, bytes: u64) {
        self.device.memory_limit = bytes;
    }

    /// Sends the changes to `curves` to the device, and returns their size in bytes. [`prepare`](Self::prepare) does
    /// this too.
    pub fn upload(&mut self, queue: &wgpu::Queue, curves: &mut CurveSet) -> Result<usize, GpuError> {
        curves.upload(&mut self.device, queue)
    }

    /// Records the passes that fill `output` into `encoder`. It neither submits nor blocks.
    ///
    /// Uploads go through `queue`, and so come before all of `encoder`: make a frame's edits before its first
    /// `prepare`, and give each request of a frame its own `output`. After an error that is empty, and `encoder` is
    /// untouched.
    pub fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        curves: &mut CurveSet,
        output: &mut Tessellation,
        space: &Space,
        options: &FlattenOptions,
    ) -> Result<FrameInfo, GpuError> {
        let (wants_details, counts_lines) = (output.wants_details, output.wants_line_count);
        let polylines = output.polylines.get_or_make(&self.device, Default::default);
        let staged = self.device.attempt(|device| {
            let (view, measures_depth) = (&space.budget(options, curves.bounds())?, !curves.is_flat());
            let request = FlattenRequest { view, options, measures_depth, strokes: None, wants_details, counts_lines };
            let (compiled, uploaded) = (device.pipeline_count(), curves.sync(device, queue)?);
            let info = polylines.stage(device, queue, curves, &request)?;
            let compiled_pipelines = device.pipeline_count() - compiled;
            Ok(FrameInfo { uploaded_bytes: uploaded + info.uploaded_bytes, compiled_pipelines, ..info })
        });
        match &staged {
            Ok(_) => polylines.record(&self.device, encoder, counts_lines),
            Err(error) => {
                output.polylines.forget();
                curves.recover_from(error);
            }
        }
        staged
    }
}
