//! A frame or an export as the shaders read it, in batches that each fit one set of buffers.

use super::bound::Room;
use super::layout::{
    BlockRecord, CELL_BENDS_U, CELL_BENDS_V, CELL_FAN, CELL_TWISTS, CellRecord, InstanceRecord, LINK_COLLAPSED,
    LINK_PROJECTED, LINK_REVERSED, LinkRecord, SurfaceParams, SurfaceVertex,
};
use super::object::Object;
use super::plan::{FramePlan, InstancePlan};
use super::record::{bytes, corner_words, edge_controls, flag, is_bernstein, push_curve, push_net, shape_of, word};
use super::screen::ScreenTolerance;
use crate::encode::PAGE_WORDS;
use crate::encode::layout::Word;
use crate::mesh::{Cell, CellComplex, Link, MeshError};

/// The vertices, and the words, at which a batch is full. Its largest buffer then has 32 MiB.
pub(crate) const BATCH_POINTS: usize = 1 << 20;

/// The most that one buffer holds, by WebGPU's default limits.
const LARGEST_BUFFER: usize = 128 << 20;

/// The most workgroups of one dispatch, likewise.
const MOST_BLOCKS: usize = 65_535;

/// Tolerances in a cell's frame are kept within this factor of 1, so that the shader's arithmetic stays finite. A cell
/// that is out of this range needs one step, or has no term that counts.
const TOLERANCE_RANGE: f64 = 1e30;

/// Blocks of one page, whose cells the device makes.
#[derive(Default)]
pub(crate) struct ResidentBlocks {
    pub page: usize,
    pub blocks: Vec<BlockRecord>,
}

/// Cells that the host has made.
#[derive(Default)]
pub(crate) struct CutCells {
    pub cells: Vec<CellRecord>,
    pub links: Vec<LinkRecord>,
    pub words: Vec<Word>,
}

#[derive(Default)]
pub(crate) struct CellBatch<T> {
    pub source: T,
    /// With the most cells and links that it can have.
    pub params: SurfaceParams,
    pub room: Room,
    /// Whether some cell is evaluated by matrices, and whether some is in Bernstein form.
    pub forms: [bool; 2],
}

impl<T> CellBatch<T> {
    fn grow(&mut self, cells: u32, links: u32, room: Room, forms: [bool; 2]) {
        self.params.cell_count += cells;
        self.params.link_count += links;
        self.params.item_count += cells + links;
        self.room += room;
        self.forms = [self.forms[0] | forms[0], self.forms[1] | forms[1]];
    }
}

/// All the work of one frame or export.
pub(crate) struct CellBatches {
    pub instances: Vec<InstanceRecord>,
    /// The number of demands. Each instance has one for each edge of its object, and then one for each of its runs.
    pub runs: usize,
    pub resident: Vec<CellBatch<ResidentBlocks>>,
    pub cut: Vec<CellBatch<CutCells>>,
    most_points: usize,
}

/// What cells need in order to be drawn. An export has none: it takes only the triangles from the device.
#[derive(Clone, Copy)]
struct Drawing<'a> {
    object: &'a Object,
    view: &'a ScreenTolerance,
    first_edge: u32,
}

impl CellBatches {
    fn new(most_points: usize) -> Self {
        Self { instances: Vec::new(), runs: 0, resident: Vec::new(), cut: Vec::new(), most_points }
    }

    /// In batches of about `most_points` vertices.
    pub fn of_export(complex: &CellComplex<'_>, most_points: usize) -> Result<Self, MeshError> {
        let mut batches = Self::new(most_points);
        batches.add_cells(complex, None)?;
        batches.instances.push(InstanceRecord::default());
        Ok(batches)
    }

    pub fn of_frame(frame: &FramePlan<'_>, most_points: usize) -> Result<Self, MeshError> {
        let mut batches = Self::new(most_points);
        batches.instances.reserve(frame.instances.len());
        for plan in &frame.instances {
            let first_edge = batches.take_runs(plan.object.topology.edge_slots())?;
            batches.add_blocks(plan);
            if let Some(share) = &plan.host_share {
                batches
                    .add_cells(&share.complex, Some(Drawing { object: plan.object, view: &share.view, first_edge }))?;
            }
            batches.instances.push(InstanceRecord { first_run: first_edge, ..plan.record });
        }
        batches.resident.iter_mut().for_each(|batch| batch.params.window = frame.screen.window.as_vec2().to_array());
        Ok(batches)
    }

    /// The most triangles that the shader can make of all batches.
    pub fn triangle_bound(&self) -> usize {
        let rooms = self.resident.iter().map(|batch| batch.room).chain(self.cut.iter().map(|batch| batch.room));
        rooms.map(|room| room.triangles).sum()
    }

    /// The first of `count` new demands.
    fn take_runs(&mut self, count: usize) -> Result<u32, MeshError> {
        self.runs += count;
        let fits = self.runs * size_of::<u32>() <= LARGEST_BUFFER;
        fits.then_some((self.runs - count) as u32).ok_or(MeshError::TooManyTriangles)
    }

    fn add_blocks(&mut self, plan: &InstancePlan<'_>) {
        for offer in &plan.offers {
            let block = &plan.object.blocks[offer.block as usize];
            let (page, address) = (block.address / PAGE_WORDS, (block.address % PAGE_WORDS) as u32);
            let latest = self.resident.iter().rposition(|batch| batch.source.page == page).filter(|&index| {
                let CellBatch { source, room, .. } = &self.resident[index];
                room.vertices + offer.room.vertices <= self.most_points && source.blocks.len() < MOST_BLOCKS
            });
            let index = latest.unwrap_or_else(|| {
                let source = ResidentBlocks { page, blocks: Vec::new() };
                self.resident.push(CellBatch { source, ..CellBatch::default() });
                self.resident.len() - 1
            });
            let (batch, cells) = (&mut self.resident[index], offer.mask.count_ones());
            batch.source.blocks.push(BlockRecord {
                address,
                instance: self.instances.len() as u32,
                first_cell: batch.params.cell_count,
                mask_low: offer.mask as u32,
                mask_high: (offer.mask >> 32) as u32,
            });
            batch.grow(cells, 4 * cells, offer.room, block.forms);
        }
    }

    fn add_cells(&mut self, complex: &CellComplex<'_>, drawing: Option<Drawing<'_>>) -> Result<(), MeshError> {
        let (first_run, instance) = (self.take_runs(complex.runs.len())?, self.instances.len() as u32);
        // For each run, the latest batch that has its curve, with the curve's address and degree.
        let mut curves = vec![None; if drawing.is_some() { complex.runs.len() } else { 0 }];
        for (index, cell) in complex.cells.iter().enumerate() {
            let links = &complex.links[complex.links_of(index..index + 1)];
            let room = room_of(complex, cell, links);
            let is_full = |batch: &CellBatch<CutCells>| {
                (batch.room.vertices + room.vertices).max(batch.source.words.len()) > self.most_points
            };
            if self.cut.last().is_none_or(is_full) {
                self.cut.push(CellBatch::default());
            }
            let number = self.cut.len() - 1;
            let batch = &mut self.cut[number];
            let (CutCells { cells, links: records, words }, item) = (&mut batch.source, batch.params.item_count);
            let (controls, first_link, link_count) = (words.len() as u32, records.len() as u32, links.len() as u32);
            push_net(&cell.piece, words);
            for (link, item) in links.iter().zip(item + 1..) {
                let mut record = link_record(link, cells.len() as u32, first_run, item);
                if let Some(drawing) = drawing {
                    drawing.add_corner(complex, link, &mut record, words);
                    if !link.collapsed {
                        let known = curves[link.run as usize].filter(|&(batch, _)| batch == number);
                        let new = || (number, drawing.add_curve(complex, link, words));
                        let (_, [address, degree]) = *curves[link.run as usize].insert(known.unwrap_or_else(new));
                        (record.curve, record.flags) = (address, record.flags | bytes([0, degree]));
                    }
                    record.run =
                        complex.runs[link.run as usize].edge.map_or(record.run, |edge| drawing.first_edge + edge);
                }
                records.push(record);
            }
            cells.push(CellRecord { controls, first_link, link_count, item, instance, ..describe(cell, drawing) });
            if (room.vertices * size_of::<SurfaceVertex>()).max(size_of_val(&words[..])) > LARGEST_BUFFER {
                return Err(MeshError::TooManyTriangles);
            }
            let is_bernstein = is_bernstein(&cell.piece.patch);
            batch.grow(1, link_count, room, [!is_bernstein, is_bernstein]);
        }
        Ok(())
    }
}

impl Drawing<'_> {
    fn add_corner(self, complex: &CellComplex<'_>, link: &Link, record: &mut LinkRecord, words: &mut Vec<Word>) {
        let corner = complex.point(link, 0, 1);
        record.corner = words.len() as u32;
        if self.view.can_project(corner) {
            words.extend(corner_words(corner));
        } else {
            words.push(word(self.view.clip(corner)));
            record.flags |= LINK_PROJECTED;
        }
    }

    /// The curve of a link's run. Returns its address and degree.
    fn add_curve(self, complex: &CellComplex<'_>, link: &Link, words: &mut Vec<Word>) -> [u32; 2] {
        let (run, address) = (&complex.runs[link.run as usize], words.len() as u32);
        let owner = &complex.links[run.owner as usize];
        let controls = match run.edge {
            Some(edge) => edge_controls(complex.topology, edge),
            None => owner.side.part(&complex.cells[owner.cell as usize].piece.patch, owner.span, owner.reversed),
        };
        push_curve(&controls, self.view.unit, words);
        [address, controls.len() as u32 - 1]
    }
}

/// A link's record, without its corner and curve. One in a pole has no run, and names any.
fn link_record(link: &Link, cell: u32, first_run: u32, item: u32) -> LinkRecord {
    let [start, end] = link.ticks();
    let flags = link.side.index() as u32 | flag(LINK_COLLAPSED, link.collapsed) | flag(LINK_REVERSED, link.reversed);
    LinkRecord { cell, flags, start, end, run: first_run + link.run, curve: 0, corner: 0, item }
}

/// A cell's record, but for its place in a batch.
fn describe(cell: &Cell<'_>, drawing: Option<Drawing<'_>>) -> CellRecord {
    let (frame, terms, view) = (cell.piece.frame, cell.terms, drawing.map(|drawing| drawing.view));
    let nearest = view.map_or(1.0, |view| view.depths(cell.piece.hull)[0]);
    let tolerance = (cell.tolerance / frame.radius / nearest).clamp(TOLERANCE_RANGE.recip(), TOLERANCE_RANGE);
    CellRecord {
        origin: view.map_or([0.0, 0.0, 0.0, 1.0], |view| view.clip(frame.origin).as_vec4().to_array()),
        scale: view.map_or(0.0, |view| (frame.radius * view.unit) as f32),
        tolerance: tolerance as f32,
        shape: shape_of(&cell.piece.patch)
            | flag(CELL_BENDS_U, terms.along[0])
            | flag(CELL_BENDS_V, terms.along[1])
            | flag(CELL_TWISTS, terms.twist)
            | flag(CELL_FAN, terms.fan),
        limits: bytes(cell.least) | bytes(cell.most) << 16,
        color: drawing.map_or(0, |drawing| drawing.object.looks[cell.surface as usize].color),
        ..bytemuck::Zeroable::zeroed()
    }
}

fn room_of(complex: &CellComplex<'_>, cell: &Cell<'_>, links: &[Link]) -> Room {
    let [rows, columns] = if cell.terms.fan { [1, 1] } else { cell.most.map(|steps| steps.max(2) as usize - 1) };
    let segments = links.iter().map(|link| complex.runs[link.run as usize].most as usize).sum();
    Room::of(1, rows * columns, links.len(), segments)
}
