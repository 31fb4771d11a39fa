//! Parts in the same frame as curves and surfaces: one instanced draw for each mesh, and strokes for the edges.
//!
//! A silhouette is the back of a curved face, pushed out by a line's width on screen. The front hides all of it but
//! the rim. That follows the exact normals and needs no work for each view.

use std::ops::Range;

use super::surface::opaque_state;
use super::{Renderer, Target, View, ViewSettings};
use crate::display::Analysis;
use crate::encode::solid::mesh::SolidInstance;
use crate::gpu::device::bindings::{self, Binding, READ, UNIFORM};
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::shader::{Shader, flag, shader};
use crate::gpu::device::{Device, OnDevice};
use crate::gpu::{FrameInfo, GpuError, SolidSet};

const SOLID: Shader =
    shader!("solids": "shared/light", "shared/analysis", "shared/faces", "solid/layout", "solid/draw");

/// One view of a [`SolidSet`], kept from frame to frame.
#[derive(Default)]
pub struct SolidView {
    frame: OnDevice<SolidFrame>,
    edges: View,
}

/// What [`Renderer::prepare_solids`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolidFrameInfo {
    /// The placed parts that may be in view.
    pub instances: usize,
    /// The different meshes that they show. The faces take one draw for each.
    pub meshes: usize,
    /// What was done for their edges.
    pub edges: FrameInfo,
}

struct SolidFrame {
    layout: wgpu::BindGroupLayout,
    params: GrowingBuffer,
    instances: GrowingBuffer,
    /// One for each draw.
    bindings: Vec<Binding>,
    draws: Vec<Draw>,
    /// For the faces and for the silhouettes.
    pipelines: Option<[wgpu::RenderPipeline; 2]>,
    is_wired: bool,
}

/// The instances of one mesh.
struct Draw {
    indices: wgpu::Buffer,
    /// How many indices the faces take, and the silhouettes.
    counts: [u32; 2],
    instances: Range<u32>,
}

impl std::fmt::Debug for SolidView {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SolidView").field("triangles", &self.triangle_count()).finish_non_exhaustive()
    }
}

impl SolidView {
    /// A view that draws nothing until it is prepared.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Like [`View::invalidate`], for an encoder that was dropped instead of submitted.
    pub fn invalidate(&mut self) {
        self.edges.invalidate();
    }

    /// How many triangles the faces of its last frame have.
    #[must_use]
    pub fn triangle_count(&self) -> u64 {
        let draws = self.frame.get().into_iter().flat_map(|frame| &frame.draws);
        draws.map(|draw| u64::from(draw.counts[0] / 3) * draw.instances.len() as u64).sum()
    }
}

impl Renderer {
    /// Like [`prepare`](Self::prepare), for one view of `solids` with the meshes that they have now: see
    /// [`SolidSet::refine`]. The [`Target`] must have depth, and more than one sample smooths silhouettes.
    pub fn prepare_solids(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        solids: &mut SolidSet,
        view: &mut SolidView,
        settings: &ViewSettings,
    ) -> Result<SolidFrameInfo, GpuError> {
        let (target, frame) = (self.target, &mut view.frame);
        let staged = self.device.attempt(|device| {
            settings.space()?;
            let frame = frame.get_or_make(device, || SolidFrame::new(device));
            frame.is_wired = settings.wireframe.is_some();
            frame.pipelines = Some(frame.compile(device, &target, settings)?);
            frame.stage(device, queue, solids, settings)
        });
        if let Err(error) = staged {
            *view = SolidView::default();
            solids.forget_buffers();
            return Err(error);
        }
        let edges = self.prepare(queue, encoder, &mut solids.edges, &mut view.edges, &settings.for_edges());
        let edges = edges.inspect_err(|_| view.frame.forget())?;
        let draws = view.frame.get().map_or(&[][..], |frame| &frame.draws);
        Ok(SolidFrameInfo {
            instances: draws.iter().map(|draw| draw.instances.len()).sum(),
            meshes: draws.len(),
            edges,
        })
    }

    /// Compiles the pipelines of solids for [`compile_ahead`](Self::compile_ahead), if the target can show any.
    pub(super) fn compile_solids(
        device: &mut Device,
        target: &Target,
        settings: &ViewSettings,
    ) -> Result<(), GpuError> {
        if target.depth.is_some() {
            Self::compile_strokes(device, target, &settings.for_edges());
            SolidFrame::new(device).compile(device, target, settings)?;
        }
        Ok(())
    }

    /// Draws what this renderer last prepared `view` with, in the pass's current viewport. Draw solids after surfaces,
    /// since their edges blend. It changes the pipeline, the index buffer and the bind groups.
    pub fn render_solids(&self, view: &SolidView, pass: &mut wgpu::RenderPass<'_>) {
        let Some(frame) = view.frame.on(&self.device) else { return };
        for (kind, pipeline) in frame.pipelines.iter().flatten().enumerate() {
            pass.set_pipeline(pipeline);
            for (draw, binding) in frame.draws.iter().zip(&frame.bindings).filter(|(draw, _)| draw.counts[kind] > 0) {
                pass.set_bind_group(0, binding.group(), &[]);
                if frame.is_wired {
                    pass.draw(0..draw.counts[kind], draw.instances.clone());
                } else {
                    pass.set_index_buffer(draw.indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed(0..draw.counts[kind], 0, draw.instances.clone());
                }
            }
        }
        self.render(&view.edges, pass);
    }
}

impl SolidFrame {
    fn new(device: &wgpu::Device) -> Self {
        Self {
            layout: bindings::layout(
                device,
                "solid draw",
                wgpu::ShaderStages::VERTEX_FRAGMENT,
                &[UNIFORM, READ, READ, READ],
            ),
            params: GrowingBuffer::uniform(device, "solid shading"),
            instances: GrowingBuffer::storage(device, "solid instances"),
            bindings: Vec::new(),
            draws: Vec::new(),
            pipelines: None,
            is_wired: false,
        }
    }

    /// The pipelines for the faces and for the silhouettes.
    fn compile(
        &self,
        device: &mut Device,
        target: &Target,
        settings: &ViewSettings,
    ) -> Result<[wgpu::RenderPipeline; 2], GpuError> {
        let mut pipeline = |is_silhouette: bool| {
            let constants = [
                flag("LINEAR_OUTPUT", target.is_linear),
                flag("WIRED", settings.wireframe.is_some()),
                flag("SILHOUETTE", is_silhouette),
                Analysis::constant(settings.analysis.filter(|_| !is_silhouette)),
            ];
            Ok::<_, GpuError>(device.render_pipeline(&SOLID, opaque_state(target)?, &[&self.layout], &constants))
        };
        Ok([pipeline(false)?, pipeline(true)?])
    }

    fn stage(
        &mut self,
        device: &Device,
        queue: &wgpu::Queue,
        solids: &mut SolidSet,
        settings: &ViewSettings,
    ) -> Result<(), GpuError> {
        self.params.write(queue, 0, &[settings.solid_params()])?;
        let shown = solids.in_sight(settings)?;
        let of_meshes = shown.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let mesh = &solids.meshes[&same[0].0].encoded;
            size_of_val(&mesh.vertices[..]) + size_of_val(&mesh.indices[..]) + same.len() * size_of::<SolidInstance>()
        });
        if of_meshes.sum::<usize>() as u64 > device.memory_limit {
            return Err(GpuError::View("the parts in sight take more than the memory limit; use a larger tolerance"));
        }
        self.instances.reserve::<SolidInstance>(device, shown.len());
        let mut records = Vec::with_capacity(shown.len());
        self.draws.clear();
        for same in shown.chunk_by(|a, b| a.0 == b.0) {
            let (mesh, [vertices, indices]) = solids.upload(same[0].0, device, queue)?;
            self.bindings.resize_with(self.bindings.len().max(self.draws.len() + 1), Binding::default);
            self.bindings[self.draws.len()].update(
                device,
                &self.layout,
                &[&self.params, vertices, indices, &self.instances],
            );
            let (counts, first) = ([mesh.indices.len() as u32, mesh.curved_indices], records.len() as u32);
            self.draws.push(Draw {
                indices: wgpu::Buffer::clone(indices),
                counts,
                instances: first..first + same.len() as u32,
            });
            records.extend(same.iter().map(|&(_, instance)| instance));
        }
        self.bindings.truncate(self.draws.len());
        self.instances.write(queue, 0, &records)
    }
}
