//! The buffers and compute passes of one batch.

use crate::display::Analysis;
use crate::encode::surface::batch::{CellBatch, CutCells, ResidentBlocks};
use crate::encode::surface::layout::{BLOCK_PATCHES, CellRecord, LinkRecord, SurfaceVertex};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::shader::{Shader, shader};

const CLASSIFYING: Shader =
    shader!("surface classification": "surface/layout", "surface/inputs", "surface/rates", "surface/classify");
const DIVIDING: Shader = shader!("surface division":
    "surface/layout", "surface/inputs", "surface/batch", "surface/rates",
    "surface/measure", "surface/count", "surface/stitch");
const BORDERS: Shader =
    shader!("surface borders": "surface/layout", "surface/inputs", "surface/batch", "surface/border");
const BY_MATRIX: Shader = shader!("surface matrices":
    "surface/layout", "surface/inputs", "surface/batch", "surface/matrix", "surface/evaluate");
const BY_BERNSTEIN: Shader = shader!("surface Bernstein form":
    "surface/layout", "surface/inputs", "surface/batch", "surface/bernstein", "surface/evaluate");
const CURVATURE: Shader = shader!("surface curvature":
    "surface/layout", "surface/inputs", "surface/batch", "shared/analysis", "surface/curvature");

/// What a pass has a thread for.
#[derive(Clone, Copy)]
enum Each {
    Cell,
    Link,
}

type Step = (Kernel, Each);

const CLASSIFY: Kernel = Kernel { shader: &CLASSIFYING, entry: "classify", bindings: &[0, 1, 2, 3, 4, 5, 6, 7, 8] };
const MEASURE: Kernel = Kernel { shader: &DIVIDING, entry: "measure", bindings: &[0, 1, 2, 3, 5] };
const DEMAND: [Step; 1] = [(Kernel { shader: &DIVIDING, entry: "demand", bindings: &[0, 4, 5, 7] }, Each::Link)];
const COUNT: [Step; 2] = [
    (Kernel { shader: &DIVIDING, entry: "count_grids", bindings: &[0, 3, 4, 5, 6, 7] }, Each::Cell),
    (Kernel { shader: &DIVIDING, entry: "count_links", bindings: &[0, 4, 5, 6, 7] }, Each::Link),
];
const STITCH: [Step; 2] = [
    (Kernel { shader: &DIVIDING, entry: "stitch_grids", bindings: &[0, 3, 5, 6, 8] }, Each::Cell),
    (Kernel { shader: &DIVIDING, entry: "stitch_links", bindings: &[0, 3, 4, 5, 6, 8] }, Each::Link),
];
/// By matrices, and in Bernstein form.
const EVALUATE: [[Step; 2]; 2] = [evaluation(&BY_MATRIX), evaluation(&BY_BERNSTEIN)];
const BORDER: [Step; 2] = [
    (Kernel { shader: &BORDERS, entry: "place_corners", bindings: &[0, 1, 2, 3, 4, 6, 7] }, Each::Link),
    (Kernel { shader: &BORDERS, entry: "trace_runs", bindings: &[0, 1, 2, 3, 4, 5, 6, 7] }, Each::Link),
];
const CURVATURES: [Step; 2] = [
    (Kernel { shader: &CURVATURE, entry: "curvature_of_grids", bindings: &[0, 1, 2, 3, 5, 6, 7] }, Each::Cell),
    (Kernel { shader: &CURVATURE, entry: "curvature_of_links", bindings: &[0, 1, 2, 3, 4, 5, 6, 7] }, Each::Link),
];

const fn evaluation(shader: &'static Shader) -> [Step; 2] {
    [
        (Kernel { shader, entry: "evaluate_grids", bindings: &[0, 1, 2, 3, 5, 6, 7] }, Each::Cell),
        (Kernel { shader, entry: "evaluate_links", bindings: &[0, 1, 2, 3, 4, 5, 6, 7] }, Each::Link),
    ]
}

/// The passes that an analysis adds.
fn steps_for(analysis: Option<Analysis>) -> &'static [Step] {
    if analysis.and_then(Analysis::curvature).is_some() { &CURVATURES } else { &[] }
}

/// Compiles every pass of a frame.
pub(crate) fn compile_ahead(device: &mut Device, analysis: Option<Analysis>) {
    steps_for(analysis)
        .iter()
        .for_each(|(kernel, _)| _ = device.compute_pipeline(kernel, &[Analysis::constant(analysis)]));
    let steps = [&DEMAND[..], &COUNT, &STITCH, EVALUATE.as_flattened(), &BORDER].into_iter().flatten();
    steps
        .map(|(kernel, _)| kernel)
        .chain([&CLASSIFY, &MEASURE])
        .for_each(|kernel| _ = device.compute_pipeline(kernel, &[]));
}

/// What all batches of a frame or an export share.
pub(super) struct SharedBuffers {
    pub instances: GrowingBuffer,
    pub demands: GrowingBuffer,
    /// Whether vertices are made. An export takes only the triangles.
    pub is_drawn: bool,
    pub analysis: Option<Analysis>,
}

pub(crate) struct SurfacePasses {
    /// The three stages, with copies or other batches' work between them.
    rate: Passes,
    demand: Passes,
    emit: Passes,
    params: GrowingBuffer,
    /// The blocks to classify, or the words of the host's cells.
    input: GrowingBuffer,
    /// The arguments of the indirect dispatches over cells and over links, each followed by its number of threads.
    work: [GrowingBuffer; 2],
    cells: GrowingBuffer,
    links: GrowingBuffer,
    pub(super) decisions: GrowingBuffer,
    pub(super) sums: PrefixSum,
    pub vertices: GrowingBuffer,
    pub indices: GrowingBuffer,
    /// Arguments for an indexed draw and, just as well, for a plain one. The first word is the number of indices.
    pub indirect: GrowingBuffer,
    item_count: u32,
    /// Whether the device makes the cells.
    is_resident: bool,
}

impl SurfacePasses {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        use wgpu::BufferUsages as Usages;
        let work = |label| GrowingBuffer::new(device, label, Usages::STORAGE | Usages::INDIRECT | Usages::COPY_SRC);
        Self {
            rate: Passes::default(),
            demand: Passes::default(),
            emit: Passes::default(),
            params: GrowingBuffer::uniform(device, "surface parameters"),
            input: GrowingBuffer::storage(device, "surface input"),
            work: ["surface cells' dispatch", "surface links' dispatch"].map(work),
            cells: GrowingBuffer::storage(device, "surface cells"),
            links: GrowingBuffer::storage(device, "surface links"),
            decisions: GrowingBuffer::storage(device, "surface decisions"),
            sums: PrefixSum::new(device),
            vertices: GrowingBuffer::storage(device, "surface vertices"),
            indices: GrowingBuffer::new(device, "surface indices", Usages::STORAGE | Usages::INDEX | Usages::COPY_SRC),
            indirect: GrowingBuffer::new(device, "surface draw", Usages::INDIRECT | Usages::COPY_SRC),
            item_count: 0,
            is_resident: false,
        }
    }

    /// Readies the passes for blocks of `page`. Returns the bytes uploaded.
    pub(super) fn stage_resident(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        shared: &SharedBuffers,
        batch: &CellBatch<ResidentBlocks>,
        page: &wgpu::Buffer,
    ) -> Result<usize, GpuError> {
        let blocks = &batch.source.blocks;
        self.is_resident = true;
        self.input.fill(device, queue, blocks)?;
        self.work.iter().try_for_each(|work| work.write(queue, 0, &[0_u32, 1, 1, 0]))?;
        self.cells.reserve::<CellRecord>(device, batch.params.cell_count as usize);
        self.links.reserve::<LinkRecord>(device, batch.params.link_count as usize);
        let threads = self.work.each_ref().map(|work| Threads::Indirect((**work).clone()));
        self.stage(device, queue, shared, batch, page, &threads)?;
        let [cell_work, link_work] = &self.work;
        let buffers = [
            &*self.params,
            &shared.instances,
            page,
            &self.input,
            &self.cells,
            &self.links,
            cell_work,
            link_work,
            &self.decisions,
        ];
        self.rate.push(device, (&CLASSIFY, &[]), &buffers, Threads::Count(BLOCK_PATCHES * blocks.len() as u32));
        Ok(size_of_val(&blocks[..]))
    }

    /// Readies the passes for cells that the host has made. Returns the bytes uploaded.
    pub(super) fn stage_cut(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        shared: &SharedBuffers,
        batch: &CellBatch<CutCells>,
    ) -> Result<usize, GpuError> {
        let CutCells { cells, links, words } = &batch.source;
        self.is_resident = false;
        self.input.fill(device, queue, words)?;
        self.cells.fill(device, queue, cells)?;
        self.links.fill(device, queue, links)?;
        let threads = [batch.params.cell_count, batch.params.link_count].map(Threads::Count);
        self.stage(device, queue, shared, batch, &self.input.clone(), &threads)?;
        let buffers = [&self.params, &shared.instances, &self.input, &self.cells, &self.links, &self.decisions];
        self.rate.push(device, (&MEASURE, &[]), &buffers.map(|buffer| &**buffer), threads[0].clone());
        Ok(size_of_val(&cells[..]) + size_of_val(&links[..]) + size_of_val(&words[..]))
    }

    /// Lists the passes that follow once there are cells and links, with `threads` for each of the two.
    fn stage<T>(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        shared: &SharedBuffers,
        CellBatch { params, room, forms, .. }: &CellBatch<T>,
        words: &wgpu::Buffer,
        threads: &[Threads; 2],
    ) -> Result<(), GpuError> {
        self.item_count = params.item_count;
        self.params.write(queue, 0, &[*params])?;
        self.indirect.write(queue, 0, &[0_u32, 1, 0, 0, 0])?;
        self.decisions.reserve::<u32>(device, (2 * params.cell_count + params.link_count) as usize);
        self.sums.resize(device, queue, 2 * params.item_count)?;
        self.vertices.reserve::<SurfaceVertex>(device, if shared.is_drawn { room.vertices } else { 0 });
        self.indices.reserve::<[u32; 3]>(device, room.triangles);

        let common =
            [&*self.params, &shared.instances, words, &self.cells, &self.links, &self.decisions, &self.sums.values];
        let dividing = [&common[..], &[&shared.demands, &self.indices]].concat();
        let evaluating = [&common[..], &[&self.vertices]].concat();
        let list = |passes: &mut Passes, device: &mut Device, steps: &[Step], buffers: &[&wgpu::Buffer]| {
            for (kernel, each) in steps {
                passes.push(device, (kernel, &[]), buffers, threads[*each as usize].clone());
            }
        };
        [&mut self.rate, &mut self.demand, &mut self.emit].into_iter().for_each(Passes::clear);
        list(&mut self.demand, device, &DEMAND, &dividing);
        list(&mut self.emit, device, &COUNT, &dividing);
        self.sums.push_to(&mut self.emit, device);
        list(&mut self.emit, device, &STITCH, &dividing);
        if shared.is_drawn {
            for (steps, _) in EVALUATE.iter().zip(forms).filter(|&(_, &is_used)| is_used) {
                list(&mut self.emit, device, steps, &evaluating);
            }
            list(&mut self.emit, device, &BORDER, &evaluating);
            for (kernel, each) in steps_for(shared.analysis) {
                let constants = [Analysis::constant(shared.analysis)];
                self.emit.push(device, (kernel, &constants), &evaluating, threads[*each as usize].clone());
            }
        }
        Ok(())
    }

    /// Records all that goes into the demands.
    pub(super) fn record_demands(&self, encoder: &mut wgpu::CommandEncoder) {
        self.rate.record(encoder, "surface rates");
        if self.is_resident {
            // Nothing counts the items of the patches that are culled.
            encoder.clear_buffer(&self.sums.values, 0, Some(8 * u64::from(self.item_count)));
            for (field, work) in (0..).zip(&self.work) {
                encoder.copy_buffer_to_buffer(work, 12, &self.params, 4 * field, 4);
            }
        }
        self.demand.record(encoder, "surface demands");
    }

    /// Records the rest, which needs the demands of all batches.
    pub(super) fn record_output(&self, encoder: &mut wgpu::CommandEncoder) {
        self.emit.record(encoder, "surface triangles");
        // The sum that the vertices' counts start from is the total of the indices.
        encoder.copy_buffer_to_buffer(&self.sums.values, 4 * u64::from(self.item_count), &self.indirect, 0, 4);
    }

    pub(super) fn dispatches(&self) -> usize {
        self.rate.len() + self.demand.len() + self.emit.len()
    }
}

impl SharedBuffers {
    pub fn new(device: &wgpu::Device, is_drawn: bool) -> Self {
        let [instances, demands] =
            ["surface instances", "surface demands"].map(|label| GrowingBuffer::storage(device, label));
        Self { instances, demands, is_drawn, analysis: None }
    }
}
