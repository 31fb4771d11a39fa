use super::polylines::{FlattenRequest, Source};
use super::{DeviceCurves, FrameInfo, Tessellation};
use crate::display::is_flat;
use crate::gpu::device::Device;
use crate::gpu::{CurveSet, GpuError};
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

    /// Waits for a browser's word on the calls so far, as [`Renderer::check_async`](crate::Renderer::check_async) does.
    pub async fn check_async(&mut self) -> Result<(), GpuError> {
        self.device.check().await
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
        let uploaded = curves.upload(&mut self.device, queue).inspect_err(|_| output.polylines.forget())?;
        let info = self.prepare_from(queue, encoder, Source::Set(curves), output, space, options)?;
        Ok(FrameInfo { uploaded_bytes: uploaded + info.uploaded_bytes, ..info })
    }

    /// Like [`prepare`](Self::prepare), for control points that earlier passes of `encoder` may have moved.
    pub fn prepare_device_curves(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        curves: &DeviceCurves,
        output: &mut Tessellation,
        space: &Space,
        options: &FlattenOptions,
    ) -> Result<FrameInfo, GpuError> {
        self.prepare_from(queue, encoder, Source::Device(curves), output, space, options)
    }

    fn prepare_from(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        source: Source<'_>,
        output: &mut Tessellation,
        space: &Space,
        options: &FlattenOptions,
    ) -> Result<FrameInfo, GpuError> {
        let (polylines, compiled) =
            (output.polylines.get_or_make(&self.device, Default::default), self.device.pipeline_count());
        let staged = self.device.attempt(|device| {
            let bounds = source.bounds()?;
            let request = FlattenRequest {
                view: &space.budget(options, bounds)?,
                options,
                measures_depth: !is_flat(bounds),
                strokes: None,
                wants_details: output.wants_details,
                geometry_origin: output.geometry_origin,
                counts_lines: output.wants_line_count,
            };
            polylines.stage(device, queue, source, &request)
        });
        match &staged {
            Ok(_) => polylines.record(&self.device, encoder),
            Err(_) => output.polylines.forget(),
        }
        staged.map(|info| FrameInfo { compiled_pipelines: self.device.pipeline_count() - compiled, ..info })
    }
}
