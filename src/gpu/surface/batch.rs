//! A complex as the shaders read it, in batches that each fit one set of buffers. Nothing here touches a device.

use std::ops::Range;

use super::layout::{
    CELL_BENDS_U, CELL_BENDS_V, CELL_BERNSTEIN, CELL_FAN, CELL_TWISTS, CellRecord, LINK_AGAINST_OWNER, LINK_COLLAPSED,
    LinkRecord, SurfaceParams, SurfaceVertex,
};
use super::sight::ScreenTolerance;
use crate::gpu::device::buffer::LARGEST_BINDING;
use crate::mesh::{Cell, CellComplex, Link, MeshError};
use crate::scene::Color;

/// The vertices, and the control points, at which a batch is full. Its largest buffer then has 32 MiB.
pub(crate) const BATCH_POINTS: usize = 1 << 20;

/// The highest degree that is evaluated by basis matrices.
const MATRIX_DEGREE: usize = 3;

/// Tolerances in a cell's frame are kept within this factor of 1, so that the shader's arithmetic stays finite. A cell
/// that is out of this range needs one step, or has no term that counts.
const TOLERANCE_RANGE: f64 = 1e30;

/// What a batch needs in order to be drawn. An export has none: it takes only the triangles from the device.
#[derive(Clone, Copy)]
pub(crate) struct Drawing<'a> {
    pub sight: &'a ScreenTolerance,
    /// One for each surface.
    pub colors: &'a [Color],
}

#[derive(Default)]
pub(crate) struct CellBatch {
    pub params: SurfaceParams,
    pub cells: Vec<CellRecord>,
    pub links: Vec<LinkRecord>,
    pub points: Vec<[f32; 4]>,
    /// The most that the shader can make of it.
    pub most_vertices: usize,
    pub most_triangles: usize,
    pub is_drawn: bool,
}

/// Shares a complex's cells out among batches.
pub(crate) struct CellBatches<'a> {
    complex: &'a CellComplex<'a>,
    ranges: Vec<Range<usize>>,
    /// For each run, whether it has links in more than one batch. Such a run is divided as finely as it could be asked
    /// to be, and the CPU gives every batch the same points for it.
    is_pinned: Vec<bool>,
}

impl<'a> CellBatches<'a> {
    /// Batches of about `most_points` vertices and control points.
    pub fn new(complex: &'a CellComplex<'a>, most_points: usize) -> Result<Self, MeshError> {
        let (mut ranges, mut filled) = (Vec::<Range<usize>>::new(), 0);
        for (index, cell) in complex.cells.iter().enumerate() {
            let points = room(complex, index)[0].max(cell.piece.patch.controls().len());
            if (points * size_of::<SurfaceVertex>()) as u64 > LARGEST_BINDING {
                return Err(MeshError::TooManyTriangles);
            }
            match ranges.last_mut() {
                Some(range) if filled + points <= most_points => (range.end, filled) = (index + 1, filled + points),
                _ => {
                    ranges.push(index..index + 1);
                    filled = points;
                }
            }
        }
        let mut is_pinned = vec![false; complex.runs.len()];
        for links in ranges.iter().map(|cells| complex.links_of(cells.clone())) {
            for run in complex.links[links.clone()].iter().map(|link| link.run as usize) {
                is_pinned[run] |= !links.contains(&(complex.runs[run].owner as usize));
            }
        }
        Ok(Self { complex, ranges, is_pinned })
    }

    pub fn encode(&self, drawing: Option<Drawing<'_>>) -> impl ExactSizeIterator<Item = CellBatch> {
        self.ranges.iter().map(move |cells| self.encode_cells(cells.clone(), drawing))
    }

    fn encode_cells(&self, cells: Range<usize>, drawing: Option<Drawing<'_>>) -> CellBatch {
        let complex = self.complex;
        let first_link = complex.links_of(cells.clone()).start as u32;
        let mut batch = CellBatch { is_drawn: drawing.is_some(), ..CellBatch::default() };
        for index in cells {
            let (cell, links) = (&complex.cells[index], &complex.links[complex.links_of(index..index + 1)]);
            let [controls, own_first_link] = [batch.points.len() as u32, batch.links.len() as u32];
            let net = cell.piece.patch.controls().iter();
            batch.points.extend(net.map(|&control| cell.piece.frame.lift(control).as_vec4().to_array()));
            for link in links {
                self.encode_link(link, first_link, drawing, &mut batch);
            }
            // Each link ends where the next begins, and the last where the first does.
            batch.points.extend(drawing.map(|drawing| drawing.sight.clip(complex.point(&links[0], 0, 1))));
            let link_count = links.len() as u32;
            batch.cells.push(CellRecord {
                controls,
                first_link: own_first_link,
                link_count,
                ..describe(cell, drawing)
            });
            let [vertices, triangles] = room(complex, index);
            batch.most_vertices += vertices;
            batch.most_triangles += triangles;
        }
        let view = drawing.map_or_else(SurfaceParams::default, |drawing| drawing.sight.params());
        batch.params =
            SurfaceParams { cell_count: batch.cells.len() as u32, link_count: batch.links.len() as u32, ..view };
        batch
    }

    fn encode_link(&self, link: &Link, first_link: u32, drawing: Option<Drawing<'_>>, batch: &mut CellBatch) {
        let (run, [start, end]) = (&self.complex.runs[link.run as usize], link.ticks());
        let (pinned, owner) = match self.is_pinned[link.run as usize] {
            true => (run.most, batch.links.len() as u32),
            false => (0, run.owner - first_link),
        };
        let is_against_owner = link.reversed != self.complex.links[run.owner as usize].reversed;
        let flags = bytes([link.side.index() as u32, pinned])
            | flag(LINK_COLLAPSED, link.collapsed)
            | flag(LINK_AGAINST_OWNER, is_against_owner);
        let (cell, points) = (batch.cells.len() as u32, batch.points.len() as u32);
        batch.links.push(LinkRecord { cell, flags, start, end, owner, points });
        if let Some(Drawing { sight, .. }) = drawing {
            let given = pinned.max(1);
            batch.points.extend((0..given).map(|step| sight.clip(self.complex.point(link, step, given))));
        }
    }
}

/// A cell's record, but for its place in a batch.
fn describe(cell: &Cell<'_>, drawing: Option<Drawing<'_>>) -> CellRecord {
    let (frame, degrees, terms) = (cell.piece.frame, cell.piece.patch.degrees(), cell.terms);
    let nearest = drawing.map_or(1.0, |drawing| drawing.sight.depths(cell.piece.hull)[0]);
    let tolerance = (cell.tolerance / frame.radius / nearest).clamp(TOLERANCE_RANGE.recip(), TOLERANCE_RANGE);
    CellRecord {
        origin: drawing.map_or([0.0, 0.0, 0.0, 1.0], |drawing| drawing.sight.clip(frame.origin)),
        scale: drawing.map_or(0.0, |drawing| drawing.sight.scaled(frame.radius)),
        tolerance: tolerance as f32,
        shape: bytes(degrees.map(|degree| degree as u32))
            | flag(CELL_BENDS_U, terms.along[0])
            | flag(CELL_BENDS_V, terms.along[1])
            | flag(CELL_TWISTS, terms.twist)
            | flag(CELL_FAN, terms.fan)
            | flag(CELL_BERNSTEIN, degrees[0].max(degrees[1]) > MATRIX_DEGREE),
        limits: bytes(cell.least) | bytes(cell.most) << 16,
        color: drawing.map_or(0, |drawing| u32::from_le_bytes(drawing.colors[cell.surface as usize].0)),
        ..bytemuck::Zeroable::zeroed()
    }
}

/// The most vertices and triangles of a cell: those of a grid and its ring, since a strip has fewer.
fn room(complex: &CellComplex<'_>, index: usize) -> [usize; 2] {
    let (cell, links) = (&complex.cells[index], &complex.links[complex.links_of(index..index + 1)]);
    let [rows, columns] = if cell.terms.fan { [1, 1] } else { cell.most.map(|steps| steps.max(2) as usize - 1) };
    let segments: usize = links.iter().map(|link| complex.runs[link.run as usize].most as usize).sum();
    [rows * columns + segments + links.len(), 2 * (rows * columns - 1) + segments]
}

fn bytes([low, high]: [u32; 2]) -> u32 {
    low | high << 8
}

fn flag(bit: u32, is_set: bool) -> u32 {
    if is_set { bit } else { 0 }
}
