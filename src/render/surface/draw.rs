//! The render pipeline for triangles, and one indirect draw for each batch.

use crate::display::{Analysis, ViewSettings};
use crate::encode::surface::layout::ShadeParams;
use crate::encode::surface::screen::Screen;
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::{self, Binding, READ, UNIFORM};
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::shader::{RenderState, Shader, flag, shader};
use crate::gpu::surface::frame::SurfaceFrame;
use crate::render::Target;
use crate::scene::Color;

const SHADED: Shader = shader!("shaded surfaces":
    "surface/layout", "shared/light", "shared/analysis", "shared/faces", "surface/light", "surface/shaded");
const WIRED: Shader = shader!("wireframe surfaces":
    "surface/layout", "shared/light", "shared/analysis", "shared/faces", "surface/light", "surface/wired");

pub(super) struct Shading {
    layout: wgpu::BindGroupLayout,
    params: GrowingBuffer,
    /// One for each batch.
    bindings: Vec<Binding>,
    pipeline: Option<wgpu::RenderPipeline>,
    is_wired: bool,
}

impl Shading {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout =
            bindings::layout(device, "surface draw", wgpu::ShaderStages::VERTEX_FRAGMENT, &[UNIFORM, READ, READ, READ]);
        let params = GrowingBuffer::uniform(device, "surface shading");
        Self { layout, params, bindings: Vec::new(), pipeline: None, is_wired: false }
    }

    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        target: &Target,
        (frame, colors): (&SurfaceFrame, &wgpu::Buffer),
        screen: &Screen,
        settings: &ViewSettings,
    ) -> Result<(), GpuError> {
        let params = ShadeParams {
            view_from_model: screen.view_from_model().as_mat3().to_cols_array_2d().map(|[x, y, z]| [x, y, z, 0.0]),
            wire_color: u32::from_le_bytes(settings.wireframe.unwrap_or(Color::TRANSPARENT).0),
            wire_width: settings.pixel_scale as f32,
            analysis: settings.analysis.map(Analysis::numbers).unwrap_or_default().to_array(),
        };
        self.params.write(queue, 0, &[params])?;
        self.bindings.resize_with(frame.batches().count(), Binding::default);
        for (binding, batch) in self.bindings.iter_mut().zip(frame.batches()) {
            binding.update(device, &self.layout, &[&self.params, &batch.vertices, &batch.indices, colors]);
        }
        self.is_wired = settings.wireframe.is_some();
        self.pipeline = (!self.bindings.is_empty()).then(|| self.pipeline(device, target, settings)).transpose()?;
        Ok(())
    }

    pub fn pipeline(
        &self,
        device: &mut Device,
        target: &Target,
        settings: &ViewSettings,
    ) -> Result<wgpu::RenderPipeline, GpuError> {
        let shader = if settings.wireframe.is_some() { &WIRED } else { &SHADED };
        let constants = [flag("LINEAR_OUTPUT", target.is_linear), Analysis::constant(settings.analysis)];
        Ok(device.render_pipeline(shader, opaque_state(target)?, &[&self.layout], &constants))
    }

    pub fn draw(&self, frame: &SurfaceFrame, pass: &mut wgpu::RenderPass<'_>) {
        let Some(pipeline) = &self.pipeline else { return };
        pass.set_pipeline(pipeline);
        for (binding, batch) in self.bindings.iter().zip(frame.batches()) {
            pass.set_bind_group(0, binding.group(), &[]);
            if self.is_wired {
                pass.draw_indirect(&batch.indirect, 0);
            } else {
                pass.set_index_buffer(batch.indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed_indirect(&batch.indirect, 0);
            }
        }
    }
}

pub(in crate::render) fn opaque_state(target: &Target) -> Result<RenderState, GpuError> {
    let (_, compare) = target.depth.ok_or(GpuError::View("surfaces need a target with a depth attachment"))?;
    Ok(RenderState {
        name: "opaque",
        fragment: "fragment",
        primitive: wgpu::PrimitiveState::default(),
        colors: target.colors(target.color_format.into()),
        depth_stencil: target.depth_stencil(compare, true, true),
        sample_count: target.sample_count,
    })
}
