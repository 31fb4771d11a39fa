use anyhow::Result;
use loftline::spline::BSpline;
use loftline::{Gpu, wgpu};
use lyon::tessellation::{
    BuffersBuilder, LineCap, LineJoin, StrokeOptions, StrokeTessellator, StrokeVertex, VertexBuffers,
};

use super::{Look, Painter, width};
use crate::ink::Ink;
use crate::workload::VIEWPORT;
use crate::{TOLERANCE, device, paths};

const SAMPLES: u32 = 4;

/// Stroke tessellation on the CPU, an upload, and one multisampled draw, which blends only if it must.
pub struct Lyon<'a> {
    gpu: &'a Gpu,
    path: lyon::path::Path,
    tessellator: StrokeTessellator,
    mesh: VertexBuffers<[f32; 2], u32>,
    /// For the vertices and the indices. They are made in the first frame, which tells their size.
    buffers: Option<[wgpu::Buffer; 2]>,
    pipeline: wgpu::RenderPipeline,
    samples: wgpu::TextureView,
    target: wgpu::TextureView,
}

impl<'a> Lyon<'a> {
    pub fn new(gpu: &'a Gpu, splines: &[BSpline], look: Look) -> Self {
        Self {
            gpu,
            path: paths::lyon(splines),
            tessellator: StrokeTessellator::new(),
            mesh: VertexBuffers::new(),
            buffers: None,
            pipeline: pipeline(&gpu.device, look),
            samples: device::texture(gpu, SAMPLES, wgpu::TextureUsages::RENDER_ATTACHMENT),
            target: device::frame(gpu),
        }
    }
}

impl Painter for Lyon<'_> {
    fn paint(&mut self) -> Result<()> {
        let options = StrokeOptions::tolerance(TOLERANCE as f32)
            .with_line_width(width() as f32)
            .with_line_cap(LineCap::Round)
            .with_line_join(LineJoin::Round);
        self.mesh.vertices.clear();
        self.mesh.indices.clear();
        let mut builder = BuffersBuilder::new(&mut self.mesh, |vertex: StrokeVertex| vertex.position().to_array());
        self.tessellator.tessellate_path(&self.path, &options, &mut builder)?;

        let contents: [&[u8]; 2] =
            [bytemuck::cast_slice(&self.mesh.vertices), bytemuck::cast_slice(&self.mesh.indices)];
        let usage = wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::INDEX;
        let buffers = self
            .buffers
            .get_or_insert_with(|| contents.map(|bytes| device::buffer(self.gpu, bytes.len() as u64, usage)));
        buffers.iter().zip(contents).for_each(|(buffer, bytes)| self.gpu.queue.write_buffer(buffer, 0, bytes));

        let mut encoder = device::encoder(self.gpu);
        let mut pass = device::pass(&mut encoder, &self.samples, Some(&self.target));
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(0, buffers[0].slice(..));
        pass.set_index_buffer(buffers[1].slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.mesh.indices.len() as u32, 0, 0..1);
        drop(pass);
        device::finish(self.gpu, encoder)
    }

    fn ink(&self) -> Result<Ink> {
        device::read_ink(self.gpu, &self.target)
    }
}

fn pipeline(device: &wgpu::Device, look: Look) -> wgpu::RenderPipeline {
    let (width, height, alpha) = (VIEWPORT.x, VIEWPORT.y, f32::from(look.alpha()) / 255.0);
    let source =
        format!("const VIEWPORT = vec2f({width}, {height});\nconst ALPHA = {alpha};\n{}", include_str!("lyon.wgsl"));
    let blend = (look == Look::Translucent).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let layout = wgpu::VertexBufferLayout {
        array_stride: size_of::<[f32; 2]>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x2],
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("lyon"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(layout)],
        },
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { blend, ..device::FORMAT.into() })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
