//! One batch's buffers. [`kernels`](super::kernels) has a picture of the passes over them.

use super::kernels::{Features, Over, Step, binding};
use crate::encode::curve::layout::{BatchParams, Item, ItemDash, Vertex, VertexDetail, VertexGeometry};
use crate::encode::curve::{Batch, PlanSettings};
use crate::encode::layout::{SUM_CHUNK, Word};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;

/// What a batch is to do, besides its spans.
pub(super) struct BatchSetup<'a> {
    pub settings: &'a PlanSettings<'a>,
    pub has_details: bool,
    pub counts_lines: bool,
    /// The page of retained records, and the extras of all styles.
    pub records: &'a wgpu::Buffer,
    pub extras: &'a wgpu::Buffer,
    pub tally: &'a wgpu::Buffer,
}

pub(crate) struct BatchPasses {
    passes: Passes,
    /// The page of records and the extras of styles that it was last staged with.
    pub bound: Option<[wgpu::Buffer; 2]>,
    // From the host.
    params: GrowingBuffer,
    refined_params: GrowingBuffer,
    pub tables: GrowingBuffer,
    refined: GrowingBuffer,
    // For each record.
    masks: GrowingBuffer,
    kept: PrefixSum,
    visits: GrowingBuffer,
    loads: PrefixSum,
    phases: PrefixSum,
    visit_total: GrowingBuffer,
    // For each item.
    pub items: GrowingBuffer,
    dashes: GrowingBuffer,
    counts: PrefixSum,
    item_total: GrowingBuffer,
    // For each vertex.
    scratch: GrowingBuffer,
    pub vertices: GrowingBuffer,
    pub details: GrowingBuffer,
    pub geometry: GrowingBuffer,
    pub draws: GrowingBuffer,
    pub chunk_total: GrowingBuffer,
}

impl BatchPasses {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        use wgpu::BufferUsages as Usage;
        let storage = |label| GrowingBuffer::storage(device, label);
        let output = |label| GrowingBuffer::new(device, label, Usage::STORAGE | Usage::VERTEX | Usage::COPY_SRC);
        let total = |label| GrowingBuffer::total(device, label);
        Self {
            passes: Passes::default(),
            params: GrowingBuffer::uniform(device, "batch parameters"),
            refined_params: GrowingBuffer::uniform(device, "refined parameters"),
            tables: storage("spans, marks and instances"),
            refined: storage("refined records"),
            masks: storage("culling masks"),
            kept: PrefixSum::new(device),
            visits: storage("visits"),
            loads: PrefixSum::of_two(device),
            phases: PrefixSum::new(device),
            visit_total: total("visit total"),
            items: storage("work items"),
            dashes: storage("item dashes"),
            counts: PrefixSum::new(device),
            item_total: total("item total"),
            scratch: storage("vertex parameters"),
            vertices: output("vertices"),
            details: output("vertex details"),
            geometry: output("vertex geometry"),
            bound: None,
            draws: total("polyline draws"),
            chunk_total: total("vertex chunk total"),
        }
    }

    /// Uploads `batch`, and readies every buffer and pipeline that it needs. Returns the number of bytes uploaded.
    pub(super) fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        batch: &Batch,
        setup: &BatchSetup<'_>,
    ) -> Result<usize, GpuError> {
        let (params, ends) = (BatchParams::new(batch, setup.settings, setup.counts_lines), batch.table_ends());
        self.params.fill(device, queue, &[params])?;
        self.tables.reserve::<Word>(device, ends[3] as usize);
        for (table, end) in batch.tables().into_iter().zip(ends) {
            self.tables.write(queue, end as usize - table.len(), table)?;
        }
        if !batch.refined_items.is_empty() {
            self.refined_params.fill(device, queue, &[params.for_refined(setup.settings.projection)])?;
            self.refined.fill(device, queue, &batch.refined)?;
        }
        self.reserve(device, queue, batch, setup.has_details)?;
        let has_geometry = setup.settings.geometry.is_some();
        self.geometry.reserve::<VertexGeometry>(device, if has_geometry { batch.load.vertices() } else { 0 });
        self.bound = Some([setup.records.clone(), setup.extras.clone()]);
        self.list_passes(device, batch, setup);
        Ok(size_of::<Word>() * (ends[3] as usize + batch.refined.len()))
    }

    fn reserve(
        &mut self,
        device: &Device,
        queue: &wgpu::Queue,
        batch: &Batch,
        has_details: bool,
    ) -> Result<(), GpuError> {
        let (items, refined) = (batch.load.items, batch.refined_items.len());
        self.masks.reserve::<[u32; 2]>(device, batch.threads as usize);
        self.kept.resize(device, queue, batch.threads)?;
        self.visits.reserve::<[Word; 2]>(device, batch.visits());
        self.loads.resize(device, queue, batch.visits() as u32)?;
        self.phases.resize(device, queue, if batch.runs_up { batch.visits() as u32 } else { 0 })?;
        // The indices of the refined items follow the items.
        self.items.reserve::<Item>(device, items + refined);
        self.dashes.reserve::<ItemDash>(device, if batch.has_dashes || refined > 0 { items } else { 0 });
        self.counts.resize(device, queue, items as u32)?;
        // One more, since strokes look at the vertex after the last.
        let vertices = batch.load.vertices() + 1;
        self.scratch.reserve::<f32>(device, batch.load.slots + 1);
        self.vertices.reserve::<Vertex>(device, vertices);
        self.details.reserve::<VertexDetail>(device, if has_details { vertices } else { 0 });
        Ok(())
    }

    fn list_passes(&mut self, device: &mut Device, batch: &Batch, setup: &BatchSetup<'_>) {
        let mut buffers = [setup.records; binding::COUNT];
        for (binding, buffer) in [
            (binding::PARAMS, &*self.params),
            (binding::ITEMS, &self.items),
            (binding::SCRATCH, &self.scratch),
            (binding::COUNTS, &self.counts.values),
            (binding::VERTICES, &self.vertices),
            (binding::DETAILS, &self.details),
            (binding::DASHES, &self.dashes),
            (binding::TALLY, setup.tally),
            (binding::ITEM_TOTAL, &self.item_total),
            (binding::TABLES, &self.tables),
            (binding::MASKS, &self.masks),
            (binding::KEPT, &self.kept.values),
            (binding::VISITS, &self.visits),
            (binding::VISIT_TOTAL, &self.visit_total),
            (binding::LOADS, &self.loads.values),
            (binding::PHASES, &self.phases.values),
            (binding::EXTRAS, setup.extras),
            (binding::VISIT_TOTAL_OUT, &self.visit_total),
            (binding::ITEM_TOTAL_OUT, &self.item_total),
            (binding::GEOMETRY, &self.geometry),
            (binding::DRAWS, &self.draws),
            (binding::CHUNK_TOTAL, &self.chunk_total),
        ] {
            buffers[binding as usize] = buffer;
        }
        let mut for_refined = buffers;
        for_refined[binding::PARAMS as usize] = &self.refined_params;
        for_refined[binding::RECORDS as usize] = &self.refined;

        let features = Features {
            retained: batch.load.forms,
            refined: if batch.refined_items.is_empty() { Default::default() } else { batch.refined_forms },
            method: setup.settings.options.method,
            is_planar: !setup.settings.measures_depth,
            has_instances: batch.has_instances,
            has_details: setup.has_details,
            has_geometry: setup.settings.geometry.is_some(),
            is_unsurveyed: batch.is_unsurveyed,
            has_dashes: batch.has_dashes,
            runs_up: batch.runs_up && setup.has_details,
            counts_lines: setup.counts_lines,
        };
        let passes = &mut self.passes;
        passes.clear();
        for step in features.steps() {
            match step {
                Step::SumKept => self.kept.push_to(passes, device),
                Step::SumLoads => self.loads.push_limited_to(passes, device, &self.visit_total),
                Step::SumPhases => self.phases.push_limited_to(passes, device, &self.visit_total),
                Step::SumCounts => self.counts.push_limited_to(passes, device, &self.item_total),
                Step::Run(kernel, constants, over) => {
                    let threads = match over {
                        Over::CulledRecords => Threads::Count(batch.threads),
                        Over::Visits => Threads::Indirect(self.visit_total.clone()),
                        Over::Items => Threads::Indirect(self.item_total.clone()),
                        Over::ItemsToPlace | Over::RefinedItems => Threads::Count(batch.refined_items.len() as u32),
                        Over::TalliedItems => Threads::Count(batch.load.items as u32 / SUM_CHUNK + 1),
                        Over::Batch => Threads::Count(1),
                    };
                    let buffers = if over == Over::RefinedItems { &for_refined } else { &buffers };
                    passes.push(device, (kernel, &constants), buffers, threads);
                }
            }
        }
    }

    pub(super) fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        self.passes.record(encoder, "flatten");
    }

    pub(super) fn dispatches(&self) -> usize {
        self.passes.len()
    }

    /// The size of its buffers for records and items, and of those for vertices.
    pub(super) fn bytes(&self) -> [u64; 2] {
        let sums = [&self.kept, &self.loads, &self.phases, &self.counts].map(|sum| &sum.values);
        let planning = [&self.tables, &self.refined, &self.masks, &self.visits, &self.items, &self.dashes];
        let total = |buffers: &[&GrowingBuffer]| buffers.iter().map(|buffer| buffer.size()).sum::<u64>();
        [total(&planning) + total(&sums), total(&[&self.scratch, &self.vertices, &self.details, &self.geometry])]
    }
}
