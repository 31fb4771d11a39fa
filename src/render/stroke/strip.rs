//! One batch's strip: the passes that lay it out, and its draws.

use crate::encode::curve::Batch;
use crate::encode::curve::layout::{CHUNK_VERTICES, StrokeParams};
use crate::gpu::curve::passes::FlattenPasses;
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
const CLASSIFY: Kernel = Kernel { shader: &JOINTS, entry: "classify", bindings: &[0, 1, 2, 3, 4, 5, 6, 7] };
const LIST: Kernel = Kernel { shader: &JOINTS, entry: "list", bindings: &[0, 6, 7, 8] };
const PLAIN: Shader =
    shader!("plain strokes": "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/plain");
const STYLED: Shader = shader!("styled strokes": "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/outline", "stroke/styled");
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

pub(super) struct StrokePasses {
    /// For the polylines, and for the strip.
    layouts: [wgpu::BindGroupLayout; 2],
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
        use wgpu::ShaderStages as Stages;
        Self {
            layouts: [
                bindings::layout(device, "polylines", Stages::VERTEX_FRAGMENT, &[UNIFORM, READ, READ, READ, READ]),
                bindings::layout(device, "strip", Stages::VERTEX, &[READ]),
            ],
            bindings: Default::default(),
            params: GrowingBuffer::uniform(device, "stroke parameters"),
            masks: GrowingBuffer::storage(device, "joint masks"),
            sums: PrefixSum::new(device),
            entries: GrowingBuffer::storage(device, "strip entries"),
            indirect: GrowingBuffer::new(
                device,
                "strip draw",
                wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::COPY_SRC,
            ),
            count: None,
            joints: Passes::default(),
            depth: None,
            color: None,
            dots: None,
        }
    }

    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (batch, polylines): (&Batch, &FlattenPasses),
        setup: &StrokeSetup<'_>,
    ) -> Result<(), GpuError> {
        let chunks = batch.slots.div_ceil(CHUNK_VERTICES);
        self.params.write(
            queue,
            0,
            &[StrokeParams { item_count: polylines.item_count, chunk_count: chunks, ..setup.params }],
        )?;
        self.indirect.write(queue, 0, &[0u32, 1, 0, 0])?;
        self.masks.reserve::<[u32; 4]>(device, chunks as usize);
        self.sums.resize(device, queue, chunks)?;
        self.entries.reserve::<u32>(device, MOST_ENTRIES_PER_VERTEX * batch.slots as usize + 1);
        let buffers: [&wgpu::Buffer; 9] = [
            &self.params,
            &polylines.vertices,
            &polylines.details,
            &setup.resident.styles,
            &setup.resident.extras,
            &polylines.sums.values,
            &self.masks,
            &self.sums.values,
            &self.entries,
        ];
        let [shared, strip] = &self.layouts;
        self.bindings[0].update(device, shared, &buffers[..5]);
        self.bindings[1].update(device, strip, &[&self.entries]);

        let (styled, linear) = (flag("STYLED", batch.is_styled), flag("LINEAR_OUTPUT", setup.target.is_linear));
        let provoking = flag("PROVOKED_BY_LAST", device.adapter_info().backend == wgpu::Backend::Gl);
        let fringe = ("FRINGE", if setup.target.sample_count > 1 { MULTISAMPLED_FRINGE } else { 0.5 });
        self.joints.clear();
        self.joints.push(device, (&CLASSIFY, &[styled]), &buffers, Threads::Count(chunks));
        self.sums.push_to(&mut self.joints, device);
        self.joints.push(device, (&LIST, &[]), &buffers, Threads::Count(chunks));
        let mut stroke = |writes| {
            let constants = [styled, linear, provoking, fringe, flag("DEPTH_ONLY", writes == Writes::DepthOnly)];
            device.render_pipeline(
                if batch.is_styled { &STYLED } else { &PLAIN },
                setup.target.strip_state(writes),
                &[shared, strip],
                &constants,
            )
        };
        self.depth = setup.writes_depth.then(|| stroke(Writes::DepthOnly));
        self.color = Some(stroke(setup.writes));
        self.dots = setup.has_dots.then(|| {
            (
                device.render_pipeline(&DOTS, setup.target.strip_state(setup.writes), &[shared], &[linear]),
                polylines.indirect.clone(),
            )
        });
        Ok(())
    }

    pub fn record(&mut self, device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, is_counted: bool) {
        self.joints.record(encoder, "joints");
        self.sums.copy_total(encoder, &self.indirect, 0);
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
