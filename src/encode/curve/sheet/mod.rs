//! A *sheet*: the batches whose lines are sorted into the screen's tiles together, so that each pixel can see all the
//! lines of a path. `render/stroke/sheet.rs` has the method.
//!
//! The host cannot cheaply bound how many tiles the lines reach, and need not: the device counts that for several sizes
//! of tile, and takes one that fits the room it has been given. With one tile for the whole window, any sheet does. So the
//! sizes here decide only how fast a frame is, and never whether it is whole.

pub(crate) mod layout;

use glam::UVec2;
use layout::{LINE_CHUNK, LineDetail, MOST_ROWS, ROW_CHUNK, SheetLine, SheetParams};

use super::batch::Batch;

/// Smaller tiles cost more to fill than they spare the pixels.
const LEAST_SIDE: u32 = 8;

/// These fill a binding of 128 MiB: with a run for each entry, and with a cell for each column and chunk.
const MOST_ENTRIES: f64 = 16e6;
const MOST_ROW_ENTRIES: f64 = 9e6;

/// Strokes of this radius, in pixels, are given room for four times the entries of thin ones.
const WIDE_RADIUS: f64 = 64.0;

/// Without depth, a tile is drawn as one run up to this many entries. That keeps any one pixel's loop short.
const FLAT_RUN: u32 = 2048;

/// What a batch or a sheet has to paint.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Paints {
    pub has_strokes: bool,
    pub has_fills: bool,
    /// Whether it has groups or shadings.
    pub has_composites: bool,
    /// Whether any of it can hide what is behind it.
    pub has_opaque: bool,
    /// The largest radius of a stroke, in pixels.
    pub radius: f64,
    /// As in [`SheetParams`].
    pub interior: [f64; 3],
}

impl std::ops::AddAssign for Paints {
    fn add_assign(&mut self, other: Self) {
        self.has_strokes |= other.has_strokes;
        self.has_fills |= other.has_fills;
        self.has_composites |= other.has_composites;
        self.has_opaque |= other.has_opaque;
        self.radius = self.radius.max(other.radius);
        self.interior = std::array::from_fn(|power| self.interior[power] + other.interior[power]);
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sheet {
    pub paints: Paints,
    pub is_styled: bool,
    pub is_lit: bool,
    has_instances: bool,
    /// Bounds on its number of lines, and on their length in pixels.
    lines: usize,
    length: f64,
}

impl Sheet {
    pub fn of(batches: &[Batch]) -> Self {
        let mut sheet = Self::default();
        for batch in batches {
            sheet.paints += batch.paints;
            sheet.is_styled |= batch.is_styled;
            sheet.is_lit |= batch.is_lit;
            sheet.has_instances |= batch.has_instances;
            sheet.lines += batch.load.vertices();
            sheet.length += batch.load.length;
        }
        sheet
    }

    /// `is_layered` says that its paths can be in front of each other, so each needs runs of its own.
    pub fn params(&self, viewport: UVec2, tolerance: f64, is_layered: bool) -> SheetParams {
        let side = viewport.max_element().div_ceil(MOST_ROWS).next_power_of_two().max(LEAST_SIDE);
        let most_tiles = viewport.x.div_ceil(side) * viewport.y.div_ceil(side);
        let [rows, entries] = self.room(side.into());
        SheetParams {
            interior: self.paints.interior.map(|term| term as f32),
            least_side: side as f32,
            viewport: viewport.as_vec2().to_array(),
            tolerance: tolerance as f32,
            least_run: if is_layered { 1 } else { FLAT_RUN },
            line_capacity: self.lines as u32,
            row_capacity: (rows + f64::from(most_tiles)).min(MOST_ROW_ENTRIES) as u32,
            entry_capacity: (entries + f64::from(4 * most_tiles)).min(MOST_ENTRIES) as u32,
            most_tiles,
            unused: [0; 2],
            zero: 0,
            has_instances: self.has_instances.into(),
        }
    }

    /// About how many entries its rows and its tiles take, at that side.
    fn room(&self, side: f64) -> [f64; 2] {
        let (lines, width, [a, b, c]) =
            (self.lines as f64, 1.0 + self.paints.radius / WIDE_RADIUS, self.paints.interior);
        let rows = 2.0 * lines * width + self.length / side;
        // Where two threads share a path, each may have to carry its turns to the end of the row.
        let carried = if self.paints.has_fills { 3.0 * rows } else { 0.0 };
        [rows, 3.0 * lines * width * width + self.length / side + a + (b + c / side) / side + carried]
    }

    /// About the device memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        let [rows, entries] = self.room(LEAST_SIDE.into());
        let per_row_entry = 4 * (2 + 2 * MOST_ROWS / ROW_CHUNK) as usize;
        let per_line = size_of::<SheetLine>() + size_of::<LineDetail>() + 4 * (MOST_ROWS / LINE_CHUNK) as usize;
        per_line * self.lines
            + per_row_entry * rows.min(MOST_ROW_ENTRIES) as usize
            + 12 * entries.min(MOST_ENTRIES) as usize
    }
}

impl SheetParams {
    /// The most columns and rows.
    pub fn most_grid(&self) -> [u32; 2] {
        self.viewport.map(|size| (size / self.least_side).ceil() as u32)
    }

    /// The most threads that deal lines out to rows, and rows out to tiles.
    pub fn most_chunks(&self) -> [u32; 2] {
        [self.line_capacity.div_ceil(LINE_CHUNK), self.row_capacity / ROW_CHUNK + self.most_grid()[1]]
    }

    pub fn most_runs(&self) -> u32 {
        self.entry_capacity.min(self.most_tiles + self.entry_capacity / self.least_run)
    }
}
