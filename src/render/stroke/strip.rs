//! One batch's strip: the passes that lay it out, and its draws.

use crate::encode::curve::Batch;
use crate::encode::curve::layout::{CHUNK_VERTICES, StrokeParams};
use crate::gpu::curve::passes::BatchPasses;
use crate::gpu::curve::resident::Resident;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::{self, Binding, READ, UNIFORM};
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::readback::Readback;
use crate::gpu::device::shader::{Shader, flag, shader};
use crate::gpu::{GpuError, PolylineBuffers};
use crate::render::target::{Target, Writes};

const JOINTS: Shader = shader!("joints": "curve/layout", "stroke/style", "stroke/joints");
const CLASSIFY: Kernel = Kernel { shader: &JOINTS, entry: "classify", bindings: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12] };
const LIST: Kernel = Kernel { shader: &JOINTS, entry: "list", bindings: &[7, 8, 9, 10, 12] };
const PLAIN: Shader =
    shader!("plain strokes": "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/plain");
const STYLED: Shader = shader!("styled strokes":
    "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/outline", "stroke/styled");
const DOTS: Shader = shader!("vertex dots": "curve/layout", "stroke/style", "stroke/paint", "stroke/dots");

/// A sharp joint takes an end, a bridge and a start.
const MOST_ENTRIES_PER_VERTEX: usize = 3;

/// With several samples, a quad must cover every sample of a pixel whose centre is half a pixel from the outline.
const MULTISAMPLED_FRINGE: f64 = 1.25;

/// What all batches of a view share.
pub(super) struct StrokeSetup<'a> {
    pub target: &'a Target,
    pub params: StrokeParams,
    pub resident: &'a Resident,
    pub writes: Writes,
    pub writes_depth: bool,
    pub has_dots: bool,
}

/// The bind groups of every stroke pipeline: the polylines with their styles, and the strip.
struct Layouts([wgpu::BindGroupLayout; 2]);

impl Layouts {
    fn new(device: &wgpu::Device) -> Self {
        use wgpu::ShaderStages as Stages;
        let polylines = [UNIFORM, READ, READ, READ, READ, READ, READ];
        Self([
            bindings::layout(device, "polylines", Stages::VERTEX_FRAGMENT, &polylines),
            bindings::layout(device, "strip", Stages::VERTEX, &[READ]),
        ])
    }

    /// `variant` says whether the batch is styled, and whether it has instances.
    fn stroke(&self, device: &mut Device, target: &Target, variant: [bool; 2], writes: Writes) -> wgpu::RenderPipeline {
        let [styled, instanced] = variant_flags(variant);
        let constants = [
            styled,
            instanced,
            flag("LINEAR_OUTPUT", target.is_linear),
            flag("PROVOKED_BY_LAST", device.is_opengl),
            flag("DEPTH_ONLY", writes == Writes::DepthOnly),
            ("FRINGE", if target.sample_count > 1 { MULTISAMPLED_FRINGE } else { 0.5 }),
        ];
        let shader = if variant[0] { &STYLED } else { &PLAIN };
        device.render_pipeline(shader, target.strip_state(writes), &self.0.each_ref(), &constants)
    }

    fn dots(&self, device: &mut Device, target: &Target, writes: Writes) -> wgpu::RenderPipeline {
        let constants = [flag("LINEAR_OUTPUT", target.is_linear)];
        device.render_pipeline(&DOTS, target.strip_state(writes), &[&self.0[0]], &constants)
    }
}

fn variant_flags([is_styled, has_instances]: [bool; 2]) -> [(&'static str, f64); 2] {
    [flag("STYLED", is_styled), flag("INSTANCED", has_instances)]
}

pub(super) struct StrokePasses {
    layouts: Layouts,
    bindings: [Binding; 2],
    params: GrowingBuffer,
    masks: GrowingBuffer,
    sums: PrefixSum,
    entries: GrowingBuffer,
    indirect: GrowingBuffer,
    count: Option<Readback>,
    joints: Passes,
    depth: Option<wgpu::RenderPipeline>,
    color: Option<wgpu::RenderPipeline>,
    dots: Option<(wgpu::RenderPipeline, wgpu::Buffer)>,
}

impl StrokePasses {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            layouts: Layouts::new(device),
            bindings: Default::default(),
            params: GrowingBuffer::uniform(device, "stroke parameters"),
            masks: GrowingBuffer::storage(device, "joint masks"),
            sums: PrefixSum::new(device),
            entries: GrowingBuffer::storage(device, "strip entries"),
            indirect: GrowingBuffer::total(device, "strip draw"),
            count: None,
            joints: Passes::default(),
            depth: None,
            color: None,
            dots: None,
        }
    }

    /// Compiles every pipeline that strokes can call for, with each of `ways` to write.
    pub fn compile_ahead(device: &mut Device, target: &Target, ways: &[Writes], has_dots: bool) {
        let layouts = Layouts::new(device);
        device.compute_pipeline(&LIST, &[]);
        for variant in [[false, false], [false, true], [true, false], [true, true]] {
            device.compute_pipeline(&CLASSIFY, &variant_flags(variant));
            ways.iter().for_each(|&writes| _ = layouts.stroke(device, target, variant, writes));
        }
        let colored = ways.iter().filter(|&&writes| has_dots && writes != Writes::DepthOnly);
        colored.for_each(|&writes| _ = layouts.dots(device, target, writes));
    }

    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (batch, polylines): (&Batch, &BatchPasses),
        setup: &StrokeSetup<'_>,
    ) -> Result<(), GpuError> {
        let chunks = (batch.load.vertices() as u32).div_ceil(CHUNK_VERTICES);
        self.params.write(queue, 0, &[StrokeParams { instances_at: batch.table_ends()[2], ..setup.params }])?;
        self.masks.reserve::<[u32; 4]>(device, chunks as usize);
        self.sums.resize(device, queue, chunks)?;
        self.entries.reserve::<u32>(device, MOST_ENTRIES_PER_VERTEX * batch.load.vertices() + 1);
        let buffers: [&wgpu::Buffer; 13] = [
            &self.params,
            &polylines.vertices,
            &polylines.details,
            &setup.resident.pages[batch.page],
            setup.resident.extras(),
            &polylines.items,
            &polylines.tables,
            &self.masks,
            &self.sums.values,
            &self.entries,
            &self.indirect,
            &polylines.draws,
            &polylines.chunk_total,
        ];
        self.bindings[0].update(device, &self.layouts.0[0], &buffers[..7]);
        self.bindings[1].update(device, &self.layouts.0[1], &[&self.entries]);

        let (variant, threads) =
            ([batch.is_styled, batch.has_instances], Threads::Indirect(polylines.chunk_total.clone()));
        self.joints.clear();
        self.joints.push(device, (&CLASSIFY, &variant_flags(variant)), &buffers, threads.clone());
        self.sums.push_limited_to(&mut self.joints, device, &polylines.chunk_total);
        self.joints.push(device, (&LIST, &[]), &buffers, threads);
        self.depth = setup.writes_depth.then(|| self.layouts.stroke(device, setup.target, variant, Writes::DepthOnly));
        self.color = Some(self.layouts.stroke(device, setup.target, variant, setup.writes));
        self.dots =
            setup.has_dots.then(|| (self.layouts.dots(device, setup.target, setup.writes), polylines.draws.clone()));
        Ok(())
    }

    pub fn record(&mut self, device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, is_counted: bool) {
        self.joints.record(encoder, "joints");
        self.count = is_counted.then(|| Readback::of::<u32>(device, encoder, &self.indirect, 1));
    }

    pub fn vertex_count(&self) -> Option<u64> {
        Some(u64::from(self.count.as_ref()?.get::<u32>()?[0]))
    }

    pub fn draw_depth(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.depth.iter().for_each(|pipeline| self.draw(pass, pipeline, &self.indirect, 0));
    }

    pub fn draw_color(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.color.iter().for_each(|pipeline| self.draw(pass, pipeline, &self.indirect, 0));
    }

    pub fn draw_dots(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.dots.iter().for_each(|(pipeline, indirect)| self.draw(pass, pipeline, indirect, PolylineBuffers::QUADS));
    }

    fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        indirect: &wgpu::Buffer,
        offset: u64,
    ) {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, self.bindings[0].group(), &[]);
        pass.set_bind_group(1, self.bindings[1].group(), &[]);
        pass.draw_indirect(indirect, offset);
    }

    pub fn dispatches(&self) -> usize {
        self.joints.len()
    }

    pub fn bytes(&self) -> u64 {
        self.masks.size() + self.sums.values.size() + self.entries.size()
    }
}
