//! One sheet's buffers, the passes that sort its lines into tiles, and its draws.
//!
//! A strip paints each line without knowing the others, which will do for opaque strokes. Anything else needs all of a
//! path's lines at one pixel: a fill to add up their signed areas, a stroke to take the greatest of their coverages, a
//! group to fade and clip what they come to. So the lines are sorted by the screen's tiles, and within a tile stay in
//! drawing order. A triangle then draws each tile, and its pixels go through the tile's list.
//!
//! ```text
//!                 pass              a thread for          writes
//! gather      1   append, collect   each batch's vertex   lines
//!             2   close_contours    each line             the first line of each fill's contour
//! choose      3   measure, choose   128 lines             the size of the tiles
//! rows        4   count, Σ, place   128 lines             for each row, its lines with their columns
//! tiles       5   count, Σ, place   96 lines of a row     for each tile, its lines and the turns round it
//!             6   mark_paths        64 entries            where each path starts in those lists
//! runs        7   count, Σ, list    each tile             a run for each tile, or with depth for each path in it
//! ```
//!
//! Stencil-then-cover would need the caller's stencil and has no area coverage. A run for each path and tile without
//! depth too would set up more triangles than the strip does, and could not draw groups. Layers in textures would take
//! memory by the area of every group.

use super::pipelines::{Draw, SheetVariant, sheet_layout, sheet_pipeline};
use super::strip::{StrokePasses, StrokeSetup};
use crate::encode::curve::Batch;
use crate::encode::curve::layout::InstanceView;
use crate::encode::curve::sheet::Sheet;
use crate::encode::curve::sheet::layout::{ENTRY_CHUNK, LineDetail, MOST_ROWS, SheetLine, SheetParams};
use crate::gpu::GpuError;
use crate::gpu::curve::passes::BatchPasses;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::Binding;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::readback::Readback;
use crate::gpu::device::shader::{Shader, flag, shader};

const GATHER: Shader =
    shader!("gather lines": "curve/layout", "sheet/layout", "stroke/common", "stroke/style", "sheet/collect");
const SORT: Shader = shader!("sort lines": "sheet/layout", "sheet/grid", "sheet/rows", "sheet/tiles", "sheet/runs");

/// The binding numbers after the seven that a batch's strokes have.
mod binding {
    pub const PARAMS: u32 = 0;
    pub const EXTRAS: u32 = 1;
    pub const LINES: u32 = 7;
    pub const DETAILS: u32 = 8;
    pub const POLYLINE_DRAW: u32 = 9;
    pub const EXTENT_OUT: u32 = 10;
    pub const EXTENT: u32 = 11;
    pub const SHEET: u32 = 12;
    pub const GRID_OUT: u32 = 13;
    pub const GRID: u32 = 14;
    pub const MEASURES: u32 = 15;
    pub const ROW_CELLS: u32 = 16;
    pub const ROW_ENTRIES: u32 = 17;
    pub const ROW_STARTS: u32 = 18;
    pub const TILE_CELL_COUNT: u32 = 19;
    pub const TILE_CELLS: u32 = 20;
    pub const TURNS: u32 = 21;
    pub const ENTRIES: u32 = 22;
    pub const RUN_COUNTS: u32 = 23;
    pub const RUNS: u32 = 24;
    pub const RUN_DRAW: u32 = 25;
}
use binding::*;

const APPEND: Kernel = Kernel { shader: &GATHER, entry: "append", bindings: &[PARAMS, POLYLINE_DRAW, EXTENT_OUT] };
const COLLECT: Kernel =
    Kernel { shader: &GATHER, entry: "collect", bindings: &[PARAMS, EXTRAS, 2, 3, 4, 5, 6, LINES, DETAILS, EXTENT] };
const CLOSE: Kernel = Kernel { shader: &GATHER, entry: "close_contours", bindings: &[LINES, DETAILS, EXTENT] };

const fn sorting(entry: &'static str, bindings: &'static [u32]) -> Kernel {
    Kernel { shader: &SORT, entry, bindings }
}

const MEASURE: Kernel = sorting("measure", &[LINES, EXTENT, SHEET, MEASURES]);
const CHOOSE: Kernel = sorting("choose", &[EXTENT, SHEET, GRID_OUT, MEASURES]);
const COUNT_ROWS: Kernel = sorting("count_rows", &[LINES, SHEET, GRID, ROW_CELLS]);
const LAY_OUT_ROWS: Kernel = sorting("lay_out_rows", &[GRID, ROW_CELLS, ROW_STARTS, TILE_CELL_COUNT]);
const PLACE_ROWS: Kernel = sorting("place_rows", &[LINES, SHEET, GRID, ROW_CELLS, ROW_ENTRIES]);
const DEAL: Kernel = sorting("deal_to_tiles", &[LINES, GRID, ROW_ENTRIES, ROW_STARTS, TILE_CELLS, TURNS, ENTRIES]);
const MARK_PATHS: Kernel = sorting("mark_paths", &[LINES, SHEET, GRID, ROW_STARTS, TILE_CELLS, ENTRIES]);
const COUNT_RUNS: Kernel =
    sorting("count_runs", &[EXTRAS, LINES, SHEET, GRID, ROW_STARTS, TILE_CELLS, ENTRIES, RUN_COUNTS, RUNS]);
const LIST_RUNS: Kernel =
    sorting("list_runs", &[EXTRAS, LINES, SHEET, GRID, ROW_STARTS, TILE_CELLS, ENTRIES, RUN_COUNTS, RUNS, RUN_DRAW]);

/// Compiles every compute pass that a sheet can call for.
pub(super) fn compile_ahead(device: &mut Device) {
    for kernel in [&APPEND, &CLOSE, &COUNT_ROWS, &LAY_OUT_ROWS, &MARK_PATHS, &COUNT_RUNS, &LIST_RUNS] {
        device.compute_pipeline(kernel, &[]);
    }
    for has_fills in [false, true] {
        let fills = flag("FILLS", has_fills);
        [&MEASURE, &CHOOSE, &PLACE_ROWS].into_iter().for_each(|kernel| _ = device.compute_pipeline(kernel, &[fills]));
        [false, true]
            .into_iter()
            .for_each(|places| _ = device.compute_pipeline(&DEAL, &[fills, flag("PLACES", places)]));
    }
    for bits in 0..16 {
        let [is_styled, has_instances, has_fills, is_detailed] = std::array::from_fn(|bit| bits >> bit & 1 == 1);
        if is_detailed || !(is_styled || has_fills) {
            device.compute_pipeline(&COLLECT, &collect_flags([is_styled, has_instances, has_fills, is_detailed]));
        }
    }
}

fn collect_flags(values: [bool; 4]) -> [(&'static str, f64); 4] {
    std::array::from_fn(|at| flag(["STYLED", "INSTANCED", "FILLS", "DETAILED"][at], values[at]))
}

/// The batches of one sheet, with their polylines and what their strokes know.
pub(super) struct SheetBatches<'a> {
    pub batches: &'a [Batch],
    pub polylines: &'a [BatchPasses],
    pub strokes: &'a [StrokePasses],
}

pub(super) struct SheetPasses {
    /// The index of its last batch, in whose place it is drawn.
    pub last_batch: usize,
    params: GrowingBuffer,
    views: GrowingBuffer,
    extent: GrowingBuffer,
    lines: GrowingBuffer,
    details: GrowingBuffer,
    measures: GrowingBuffer,
    grid: GrowingBuffer,
    row_cells: PrefixSum,
    row_entries: GrowingBuffer,
    row_starts: GrowingBuffer,
    tile_cell_count: GrowingBuffer,
    tile_cells: PrefixSum,
    turns: GrowingBuffer,
    entries: GrowingBuffer,
    run_counts: PrefixSum,
    runs: GrowingBuffer,
    indirect: GrowingBuffer,
    passes: Passes,
    count: Option<Readback>,
    layout: wgpu::BindGroupLayout,
    binding: Binding,
    /// For each draw of the view that it has a part in.
    pipelines: Vec<Option<wgpu::RenderPipeline>>,
}

impl SheetPasses {
    pub fn new(device: &wgpu::Device) -> Self {
        let (storage, total) =
            (|label| GrowingBuffer::storage(device, label), |label| GrowingBuffer::total(device, label));
        Self {
            last_batch: 0,
            params: GrowingBuffer::uniform(device, "sheet parameters"),
            views: storage("sheet instances"),
            extent: total("sheet extent"),
            lines: storage("sheet lines"),
            details: storage("line details"),
            measures: storage("line measures"),
            grid: total("tile grid"),
            row_cells: PrefixSum::new(device),
            row_entries: storage("row entries"),
            row_starts: storage("row starts"),
            tile_cell_count: total("tile cell count"),
            tile_cells: PrefixSum::new(device),
            turns: storage("turns"),
            entries: storage("tile entries"),
            run_counts: PrefixSum::new(device),
            runs: storage("tile runs"),
            indirect: total("tile draw"),
            passes: Passes::default(),
            count: None,
            layout: sheet_layout(device),
            binding: Binding::default(),
            pipelines: Vec::new(),
        }
    }

    /// Readies its buffers and passes, unless it `is_kept`, and its draws. Returns the number of bytes uploaded.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (of, is_kept): (&SheetBatches<'_>, bool),
        setup: &StrokeSetup<'_>,
    ) -> Result<usize, GpuError> {
        let (sheet, mut uploaded) = (Sheet::of(of.batches), 0);
        let variant = SheetVariant::of(&sheet, setup.is_tested);
        if !is_kept {
            let params = sheet.params(setup.viewport, setup.tolerance, setup.has_depth);
            self.params.write(queue, 0, &[params])?;
            uploaded = self.upload_views(device, queue, of.batches)?;
            self.reserve(device, queue, &params, variant)?;
            self.list_passes(device, of, &params, variant);
        }
        let [stroke_params, extras, _, _, records, ..] = of.strokes[0].inputs(&of.polylines[0]);
        let own = [&self.params, &self.grid, &self.lines, &self.details, &self.entries, &self.views, &self.runs];
        self.binding.update(
            device,
            &self.layout,
            &[&[stroke_params, extras][..], &own.map(|buffer| &**buffer), &[records]].concat(),
        );
        self.pipelines.clear();
        self.pipelines.extend(setup.draws.iter().map(|&draw| {
            let has_part = !draw.has_quads() && (draw != Draw::Depth || sheet.paints.has_opaque);
            has_part.then(|| sheet_pipeline(device, &self.layout, setup.target, variant, draw))
        }));
        Ok(uploaded)
    }

    fn upload_views(&mut self, device: &Device, queue: &wgpu::Queue, batches: &[Batch]) -> Result<usize, GpuError> {
        let first = |batch: &Batch| batch.sheet.map_or(0, |place| place.first_view);
        let count = batches.last().map_or(0, |last| first(last) + last.views.len());
        self.views.reserve::<InstanceView>(device, count);
        batches.iter().try_for_each(|batch| self.views.write(queue, first(batch), &batch.views))?;
        Ok(count * size_of::<InstanceView>())
    }

    fn reserve(
        &mut self,
        device: &Device,
        queue: &wgpu::Queue,
        params: &SheetParams,
        variant: SheetVariant,
    ) -> Result<(), GpuError> {
        let ([columns, rows], [line_chunks, row_chunks]) = (params.most_grid(), params.most_chunks());
        // One more of some, since a pixel looks at the line and the entry after its last.
        let lines = params.line_capacity as usize + 1;
        self.lines.reserve::<SheetLine>(device, lines);
        self.details.reserve::<LineDetail>(device, if variant.needs_details() { lines } else { 0 });
        self.measures.reserve::<[f32; 8]>(device, line_chunks as usize);
        self.row_cells.resize(device, queue, rows * line_chunks)?;
        self.row_entries.reserve::<[u32; 2]>(device, params.row_capacity as usize);
        self.row_starts.reserve::<[u32; 2]>(device, MOST_ROWS as usize + 1);
        self.tile_cells.resize(device, queue, columns * row_chunks)?;
        self.turns.reserve::<i32>(device, if variant.has_fills { (columns * row_chunks) as usize } else { 0 });
        self.entries.reserve::<u32>(device, params.entry_capacity as usize + 1);
        self.run_counts.resize(device, queue, params.most_tiles)?;
        self.runs.reserve::<[u32; 2]>(device, params.most_runs() as usize + 1);
        Ok(())
    }

    fn list_passes(&mut self, device: &mut Device, of: &SheetBatches<'_>, params: &SheetParams, variant: SheetVariant) {
        let own: [&wgpu::Buffer; 19] = [
            &self.lines,
            &self.details,
            &self.indirect,
            &self.extent,
            &self.extent,
            &self.params,
            &self.grid,
            &self.grid,
            &self.measures,
            &self.row_cells.values,
            &self.row_entries,
            &self.row_starts,
            &self.tile_cell_count,
            &self.tile_cells.values,
            &self.turns,
            &self.entries,
            &self.run_counts.values,
            &self.runs,
            &self.indirect,
        ];
        let (passes, mut buffers) = (&mut self.passes, Vec::new());
        passes.clear();
        for ((batch, polylines), strokes) in of.batches.iter().zip(of.polylines).zip(of.strokes) {
            buffers = [&strokes.inputs(polylines)[..], &own].concat();
            buffers[POLYLINE_DRAW as usize] = &polylines.draws;
            let flags = [batch.is_styled, batch.has_instances, batch.paints.has_fills, variant.needs_details()];
            passes.push(device, (&APPEND, &[]), &buffers, Threads::Count(1));
            passes.push(
                device,
                (&COLLECT, &collect_flags(flags)),
                &buffers,
                Threads::Count(batch.load.vertices() as u32),
            );
        }
        if variant.has_fills {
            passes.push(device, (&CLOSE, &[]), &buffers, Threads::Count(params.line_capacity));
        }

        let (fills, one) = (flag("FILLS", variant.has_fills), Threads::Count(1));
        let ([line_chunks, row_chunks], tiles) =
            (params.most_chunks().map(Threads::Count), Threads::Count(params.most_tiles));
        passes.push(device, (&MEASURE, &[fills]), &buffers, line_chunks.clone());
        passes.push(device, (&CHOOSE, &[fills]), &buffers, one.clone());
        passes.push(device, (&COUNT_ROWS, &[]), &buffers, line_chunks.clone());
        self.row_cells.push_limited_to(passes, device, &self.grid);
        passes.push(device, (&LAY_OUT_ROWS, &[]), &buffers, one);
        passes.push(device, (&PLACE_ROWS, &[fills]), &buffers, line_chunks);
        passes.push(device, (&DEAL, &[fills, flag("PLACES", false)]), &buffers, row_chunks.clone());
        self.tile_cells.push_limited_to(passes, device, &self.tile_cell_count);
        passes.push(device, (&DEAL, &[fills, flag("PLACES", true)]), &buffers, row_chunks);
        passes.push(device, (&MARK_PATHS, &[]), &buffers, Threads::Count(params.entry_capacity.div_ceil(ENTRY_CHUNK)));
        passes.push(device, (&COUNT_RUNS, &[]), &buffers, tiles.clone());
        self.run_counts.push_to(passes, device);
        passes.push(device, (&LIST_RUNS, &[]), &buffers, tiles);
    }

    pub fn record(&mut self, device: &wgpu::Device, encoder: &mut wgpu::CommandEncoder, is_counted: bool) {
        self.passes.record(encoder, "sort into tiles");
        self.count = is_counted.then(|| Readback::of::<u32>(device, encoder, &self.indirect, 1));
    }

    pub fn vertex_count(&self) -> Option<u64> {
        Some(u64::from(self.count.as_ref()?.get::<u32>()?[0]))
    }

    pub fn draw(&self, index: usize, pass: &mut wgpu::RenderPass<'_>) {
        if let Some(pipeline) = &self.pipelines[index] {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, self.binding.group(), &[]);
            pass.draw_indirect(&self.indirect, 0);
        }
    }

    pub fn dispatches(&self) -> usize {
        self.passes.len()
    }

    pub fn bytes(&self) -> u64 {
        let sums = [&self.row_cells, &self.tile_cells, &self.run_counts].map(|sum| &sum.values);
        let lists = [&self.views, &self.lines, &self.details, &self.measures, &self.row_entries, &self.turns];
        sums.into_iter().chain(lists).chain([&self.entries, &self.runs]).map(|buffer| buffer.size()).sum()
    }
}
