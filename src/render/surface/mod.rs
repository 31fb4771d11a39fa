//! Surfaces in the same frame as curves: the same renderer, camera, settings and depth buffer.

mod draw;
mod view;

pub(super) use draw::opaque_state;
pub use view::{SurfaceFrameInfo, SurfaceView};

use super::{Renderer, Target, ViewSettings};
use crate::encode::surface::batch::{BATCH_POINTS, CellBatches};
use crate::encode::surface::plan::FramePlan;
use crate::encode::surface::screen::Screen;
use crate::gpu::device::Device;
use crate::gpu::device::readback::Readback;
use crate::gpu::surface::frame::SurfaceFrame;
use crate::gpu::surface::passes::{SurfacePasses, compile_ahead};
use crate::gpu::{GpuError, SurfaceSet};
use draw::Shading;
use view::{SurfaceBuffers, TriangleKey};

impl Renderer {
    /// Like [`prepare`](Self::prepare), for one view of `surfaces`. The [`Target`] must have depth, and
    /// more than one sample smooths their outlines.
    ///
    /// Of the settings it takes the camera, the viewport, the tolerance, the pixel scale, the wireframe, the analysis and
    /// whether to count. No point of a triangle is farther from its surface than a length that covers the tolerance,
    /// in pixels, at that place.
    pub fn prepare_surfaces(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        surfaces: &mut SurfaceSet,
        view: &mut SurfaceView,
        settings: &ViewSettings,
    ) -> Result<SurfaceFrameInfo, GpuError> {
        let settled = surfaces.store.settle();
        let stage = |device: &mut Device, view: &mut SurfaceBuffers, kept: Option<SurfaceFrameInfo>| {
            settings.space()?;
            settings.flatten.validate()?;
            let ViewSettings { clip_from_model, viewport, flatten, .. } = *settings;
            let screen = Screen::new(clip_from_model, viewport, flatten.tolerance, settled.bounds)?;
            // A frame that is refused uploads nothing.
            let (mut info, batches) = match kept {
                Some(info) => (SurfaceFrameInfo { dispatches: 0, ..info }, None),
                None => {
                    let plan = FramePlan::new(&surfaces.store, &screen)?;
                    let batches = CellBatches::of_frame(&plan, BATCH_POINTS)?;
                    (SurfaceFrameInfo::of(&plan, &batches), Some(batches))
                }
            };
            let (resident, bytes) = surfaces.upload(device, queue)?;
            let (frame, shading) = view.drawn.get_or_insert_with(|| (SurfaceFrame::new(device), Shading::new(device)));
            info.uploaded_bytes = bytes;
            if let Some(batches) = batches {
                info.uploaded_bytes += frame.stage(device, queue, &batches, &resident.records, settings.analysis)?;
                info.dispatches = frame.dispatches();
                view.index_counts = settings.counts_lines.then(Vec::new);
            }
            shading.stage(device, queue, &self.target, (frame, &resident.colors.pages[0]), &screen, settings)?;
            Ok(info)
        };
        let prepared = view.cache.prepare(&mut self.device, TriangleKey::new(settled.version, settings), stage);
        let (view, info) = prepared.inspect_err(|error| {
            if error.is_device_fault() {
                surfaces.resident.forget();
            }
        })?;
        if let Some((frame, _)) = view.drawn.as_ref().filter(|_| info.dispatches > 0) {
            frame.record(encoder);
            let count = |passes: &SurfacePasses| Readback::of::<u32>(&self.device, encoder, &passes.indirect, 1);
            view.index_counts = settings.counts_lines.then(|| frame.batches().map(count).collect());
        }
        Ok(info)
    }

    /// Compiles the pipelines of surfaces for [`compile_ahead`](Self::compile_ahead), if the target can show any.
    pub(super) fn compile_surfaces(
        device: &mut Device,
        target: &Target,
        settings: &ViewSettings,
    ) -> Result<(), GpuError> {
        if target.depth.is_some() {
            compile_ahead(device, settings.analysis);
            Shading::new(device).pipeline(device, target, settings)?;
        }
        Ok(())
    }

    /// Draws what this renderer last prepared `view` with, in the pass's current viewport. Draw surfaces before curves,
    /// whose edges blend. It changes the pipeline, the index buffer and bind group 0.
    pub fn render_surfaces(&self, view: &SurfaceView, pass: &mut wgpu::RenderPass<'_>) {
        if let Some(SurfaceBuffers { drawn: Some((frame, shading)), .. }) = view.cache.on(&self.device) {
            shading.draw(frame, pass);
        }
    }
}
