//! Shaders joined from their files, and their pipelines, each compiled when it is first needed.
//!
//! Variants are told apart by `override` constants, so that a batch pays only for the features that it has.

use std::collections::HashMap;

use super::Device;
use super::passes::Kernel;

/// A shader module: `shaders/shared/common.wgsl`, and then its own files.
pub(crate) struct Shader {
    pub label: &'static str,
    pub files: &'static [&'static str],
}

/// `shader!("label": "folder/file", ...)` embeds those files from `shaders/`.
macro_rules! shader {
    ($label:literal: $($file:literal),+) => {
        $crate::gpu::device::shader::Shader {
            label: $label,
            files: &[$(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $file, ".wgsl"))),+],
        }
    };
}
pub(crate) use shader;

impl Shader {
    pub fn source(&self) -> String {
        [shader!("common": "shared/common").files, self.files].concat().join("\n")
    }
}

/// The values of a variant's `override` constants.
pub(crate) type Constants<'a> = &'a [(&'static str, f64)];

pub(crate) fn flag(name: &'static str, value: bool) -> (&'static str, f64) {
    (name, f64::from(u8::from(value)))
}

/// The shader, the entry point or other name of the variant, and its constants.
type Key = (&'static str, &'static str, Vec<(&'static str, u64)>);

fn key(shader: &Shader, name: &'static str, constants: Constants<'_>) -> Key {
    (shader.label, name, constants.iter().map(|&(name, value)| (name, value.to_bits())).collect())
}

#[derive(Default)]
pub(super) struct Pipelines {
    modules: HashMap<&'static str, wgpu::ShaderModule>,
    compute: HashMap<Key, wgpu::ComputePipeline>,
    render: HashMap<Key, wgpu::RenderPipeline>,
}

/// What a render pipeline needs besides its shader, whose vertex stage is `vertex`.
pub(crate) struct RenderState {
    /// Tells apart the states that one shader is used with.
    pub name: &'static str,
    /// The fragment stage's entry point.
    pub fragment: &'static str,
    pub primitive: wgpu::PrimitiveState,
    pub colors: Vec<Option<wgpu::ColorTargetState>>,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub sample_count: u32,
}

impl Device {
    /// How many pipelines have been compiled.
    pub fn pipeline_count(&self) -> usize {
        self.pipelines.compute.len() + self.pipelines.render.len()
    }

    pub fn compute_pipeline(&mut self, kernel: &Kernel, constants: Constants<'_>) -> wgpu::ComputePipeline {
        let key = key(kernel.shader, kernel.entry, constants);
        if let Some(pipeline) = self.pipelines.compute.get(&key) {
            return pipeline.clone();
        }
        let module = &self.module(kernel.shader);
        let pipeline = self.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(kernel.entry),
            layout: None,
            module,
            entry_point: Some(kernel.entry),
            compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
            cache: None,
        });
        self.pipelines.compute.entry(key).or_insert(pipeline).clone()
    }

    pub fn render_pipeline(
        &mut self,
        shader: &Shader,
        state: RenderState,
        groups: &[&wgpu::BindGroupLayout],
        constants: Constants<'_>,
    ) -> wgpu::RenderPipeline {
        let key = key(shader, state.name, constants);
        if let Some(pipeline) = self.pipelines.render.get(&key) {
            return pipeline.clone();
        }
        let module = &self.module(shader);
        let layout = &self.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(shader.label),
            bind_group_layouts: &groups.iter().copied().map(Some).collect::<Vec<_>>(),
            immediate_size: 0,
        });
        let options = || wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let pipeline = self.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(shader.label),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: options(),
                buffers: &[],
            },
            primitive: state.primitive,
            depth_stencil: state.depth_stencil,
            multisample: wgpu::MultisampleState { count: state.sample_count, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(state.fragment),
                compilation_options: options(),
                targets: &state.colors,
            }),
            multiview_mask: None,
            cache: None,
        });
        self.pipelines.render.entry(key).or_insert(pipeline).clone()
    }

    fn module(&mut self, shader: &Shader) -> wgpu::ShaderModule {
        let module = self.pipelines.modules.entry(shader.label).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(shader.source().into());
            self.raw.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader.label), source })
        });
        module.clone()
    }
}
