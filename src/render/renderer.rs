use super::{Target, ViewSettings};
use crate::gpu::GpuError;
use crate::gpu::device::Device;

/// Draws curves and surfaces as a guest in your frame: [`prepare`](Self::prepare) records into your encoder,
/// [`render`](Self::render) draws in your pass, and you submit. Neither blocks.
pub struct Renderer {
    pub(super) device: Device,
    pub(super) target: Target,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Renderer")
            .field("target", &self.target)
            .field("pipelines", &self.device.pipeline_count())
            .finish_non_exhaustive()
    }
}

impl Renderer {
    /// A renderer for passes with the attachments of `target`. Pipelines are compiled as they are first needed,
    /// or by [`compile_ahead`](Self::compile_ahead).
    pub fn new(device: &wgpu::Device, target: Target) -> Result<Self, GpuError> {
        Ok(Self { device: Device::new(device)?, target })
    }

    /// Compiles every pipeline that curves, surfaces and solids can need with the method, the use of depth, the dots, the
    /// wireframe and the kind of analysis of `settings`, whatever the camera and the geometry. So no later frame stalls on
    /// its first deep zoom or translucent curve.
    ///
    /// It blocks while the driver compiles, so call it while loading, on any thread.
    pub fn compile_ahead(&mut self, settings: &ViewSettings) -> Result<(), GpuError> {
        self.device.attempt(|device| {
            Self::compile_strokes(device, &self.target, settings);
            Self::compile_surfaces(device, &self.target, settings)?;
            Self::compile_solids(device, &self.target, settings)
        })
    }

    /// [`compile_ahead`](Self::compile_ahead) for a browser, which compiles in the background. It ends when that is done.
    /// Elsewhere the driver compiles on the thread that polls it.
    pub async fn compile_ahead_async(&mut self, settings: &ViewSettings) -> Result<(), GpuError> {
        self.compile_ahead(settings)?;
        self.check_async().await
    }

    /// Waits for what the device says of the calls so far, and returns a fault that none of them has returned.
    ///
    /// Only a browser needs this, since it reports a fault after the call that caused it has returned. Without it, the
    /// next call that uses the device returns that fault. Either way all views must then be prepared again.
    pub async fn check_async(&mut self) -> Result<(), GpuError> {
        self.device.check().await
    }

    /// Sets the most device memory that one [`View`](crate::View) may take;
    /// [`MAX_FRAME_BYTES`](crate::limits::MAX_FRAME_BYTES) at first. wgpu cannot say how much a device has. A frame that
    /// could need more is refused before anything is allocated for it. The meshes that one
    /// [`SolidView`](crate::SolidView) shows are held to the same limit, and so are their edges.
    pub fn set_memory_limit(&mut self, bytes: u64) {
        self.device.memory_limit = bytes;
    }
}
