//! Surfaces in the same frame as curves: the same renderer, camera, settings and depth buffer.

mod draw;
mod view;

pub use view::{SurfaceFrameInfo, SurfaceView};

use super::{Renderer, ViewSettings};
use crate::gpu::GpuError;
use crate::gpu::device::readback::Readback;
use crate::gpu::surface::SurfaceSet;
use crate::gpu::surface::batch::{BATCH_POINTS, CellBatches, Drawing};
use crate::gpu::surface::passes::SurfacePasses;
use crate::gpu::surface::sight::ScreenTolerance;
use crate::mesh::CellComplex;
use draw::Shading;
use view::{SurfaceBuffers, TriangleKey};

impl Renderer {
    /// Like [`prepare`](Self::prepare), for one view of `surfaces`. The [`Target`](super::Target) must have depth, and
    /// more than one sample smooths their outlines.
    ///
    /// Of the settings it takes the camera, the viewport, the tolerance, the pixel scale, the wireframe and whether to
    /// count. No point of a triangle is farther from its surface than a length that covers the tolerance, in pixels, at
    /// that place.
    pub fn prepare_surfaces(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        surfaces: &mut SurfaceSet,
        view: &mut SurfaceView,
        settings: &ViewSettings,
    ) -> Result<SurfaceFrameInfo, GpuError> {
        let sewn = surfaces.sewn();
        let (view, info) =
            view.cache.prepare(&mut self.device, TriangleKey::new(sewn.version, settings), |device, view, kept| {
                settings.space()?;
                settings.flatten.validate()?;
                let sight = ScreenTolerance::new(
                    settings.clip_from_model,
                    settings.viewport,
                    settings.flatten.tolerance,
                    sewn.bounds,
                )?;
                let info = match kept {
                    Some(info) => SurfaceFrameInfo { dispatches: 0, uploaded_bytes: 0, ..info },
                    None => {
                        let complex = CellComplex::new(&sewn.topology, &sight)?;
                        let batches = CellBatches::new(&complex, BATCH_POINTS)?;
                        let batches = batches.encode(Some(Drawing { sight: &sight, colors: &sewn.colors }));
                        view.batches.resize_with(batches.len(), || SurfacePasses::new(device));
                        view.index_counts = settings.counts_lines.then(Vec::new).filter(|_| view.batches.is_empty());
                        let mut info = SurfaceFrameInfo::of(&complex);
                        for (batch, passes) in batches.zip(&mut view.batches) {
                            passes.stage(device, queue, &batch)?;
                            info.add(&batch, passes);
                        }
                        info
                    }
                };
                let wireframe = settings.wireframe.map(|color| (color, settings.pixel_scale));
                let shading = view.shading.get_or_insert_with(|| Shading::new(device));
                shading.stage(device, queue, &self.target, &view.batches, &sight, wireframe)?;
                Ok(info)
            })?;
        if info.dispatches > 0 {
            view.batches.iter().for_each(|passes| passes.record(encoder));
            let count = |passes: &SurfacePasses| Readback::of::<u32>(&self.device, encoder, &passes.indirect, 1);
            view.index_counts = settings.counts_lines.then(|| view.batches.iter().map(count).collect());
        }
        Ok(info)
    }

    /// Draws what this renderer last prepared `view` with, in the pass's current viewport. Draw surfaces before curves,
    /// whose edges blend. It changes the pipeline, the index buffer and bind group 0.
    pub fn render_surfaces(&self, view: &SurfaceView, pass: &mut wgpu::RenderPass<'_>) {
        if let Some(SurfaceBuffers { shading: Some(shading), batches, .. }) = view.cache.on(&self.device) {
            shading.draw(batches, pass);
        }
    }
}
