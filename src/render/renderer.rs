use super::Target;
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
        formatter.debug_struct("Renderer").field("target", &self.target).finish_non_exhaustive()
    }
}

impl Renderer {
    /// A renderer for passes with the attachments of `target`. Pipelines are compiled as they are first needed.
    pub fn new(device: &wgpu::Device, target: Target) -> Result<Self, GpuError> {
        Ok(Self { device: Device::new(device)?, target })
    }
}
