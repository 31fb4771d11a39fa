//! The blocks that turned rectangles touch.
//!
//! A short line touches about five blocks, and finding them takes longer than covering them: it is a chain of roots,
//! quotients and casts, which starts anew after every branch that is mispredicted. So many rectangles go through three loops
//! in turn, and no branch in any of them waits for arithmetic:
//!
//! ```text
//! strips ─► the box of blocks around each ─► its windows, with a bit for each block that is touched ─► those blocks
//! ```

use fearless_simd::prelude::*;
use glam::Vec2;

use crate::raster::block::{
    Area, BAND_HEIGHT, BAND_ROWS, LANES, Place, SIDE, Wide, block_at, for_each_in_window, greater, lesser, offsets,
    pixels, window_up_to,
};
use crate::tessellate::adaptive::lanes::each;

/// From the middle of a block to its outermost pixels' centres.
const HALF_BLOCK: f32 = (SIDE - 1) as f32 / 2.0;

/// A rectangle about a line.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub origin: Vec2,
    /// Of unit length.
    pub direction: Vec2,
    /// Its ends, as distances along the line.
    pub along: [f32; 2],
    /// Half its width.
    pub across: f32,
}

impl Strip {
    /// The first and the last block of a box around its part in a band.
    #[inline(always)]
    fn blocks(&self, area: Area) -> [Place; 2] {
        let (origin, direction) = (self.origin - Vec2::new(0.0, area.top), self.direction);
        // The centre of pixel k is k + 1/2, which this takes off.
        let reach = Vec2::new(direction.y.abs(), direction.x.abs()) * self.across - 0.5;
        let per_rise = 1.0 / greater(direction.y.abs(), 1e-9).copysign(direction.y);
        let ends = each!(end in 2 => {
            let crossing = ([-reach.y, BAND_HEIGHT as f32 + reach.y][end] - origin.y) * per_rise;
            origin + direction * lesser(greater(crossing, self.along[0]), self.along[1])
        });
        let (left, right) = (lesser(ends[0].x, ends[1].x) - reach.x, greater(ends[0].x, ends[1].x) + reach.x);
        // A strip that lies between two columns of centres has its sides the wrong way round.
        [
            Place {
                column: block_at(lesser(left, right), area.columns),
                row: block_at(ends[0].y - reach.y, BAND_ROWS),
            },
            Place { column: block_at(right, area.columns), row: block_at(ends[1].y + reach.y, BAND_ROWS) },
        ]
    }
}

/// Four blocks by four, some of which one strip touches.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    /// The strip's index.
    pub strip: u32,
    column: u16,
    row: u16,
    bits: u32,
    /// From the strip's origin to the centre of the first pixel.
    offset: Vec2,
}

impl Window {
    /// Calls `visit` for each of those, with how far each of its pixels' centres is along the strip's line and how far
    /// across it, towards `direction.perp()`.
    #[inline(always)]
    pub fn for_each_block<S: Simd>(&self, simd: S, direction: Vec2, mut visit: impl FnMut(Place, Wide<S>, Wide<S>)) {
        let [x, y] = offsets(simd);
        let (x, y) = (x + self.offset.x, y + self.offset.y);
        for_each_in_window(
            Place { column: self.column.into(), row: self.row.into() },
            self.bits.into(),
            #[inline(always)]
            |place, lane| {
                let [x, y] = each!(axis in 2 => Wide::splat(simd, LANES[axis][lane]).mul_add(pixels(1), [x, y][axis]));
                visit(place, x.mul_add(direction.x, y * direction.y), y.mul_add(direction.x, x * -direction.y));
            },
        );
    }
}

/// Strips that wait, and the memory in which their windows are found.
#[derive(Default)]
pub(in crate::raster) struct Strips {
    pub(super) list: Vec<Strip>,
    boxes: Vec<[Place; 2]>,
    windows: Vec<Window>,
}

impl Strips {
    /// Every window of a band in which a strip may hold the centre of a pixel, in their order; and the strips.
    #[inline(always)]
    pub(super) fn windows<S: Simd>(&mut self, simd: S, area: Area) -> (&[Window], &[Strip]) {
        let Self { list, boxes, windows } = self;
        boxes.clear();
        for strip in &*list {
            boxes.push(strip.blocks(area));
        }
        let ([x, y], mut count) = (offsets(simd), 0);
        let (x, y) = (x.mul_add(pixels(1), HALF_BLOCK), y.mul_add(pixels(1), HALF_BLOCK));
        for (index, (strip, &[first, last])) in (0..).zip(list.iter().zip(&*boxes)) {
            let Strip { origin, direction, along: [start, end], across } = *strip;
            let slack = HALF_BLOCK * (direction.x.abs() + direction.y.abs());
            let mut corner = first;
            while corner.row <= last.row {
                // Here each lane is the middle of one block.
                let offset = Vec2::new(pixels(corner.column), pixels(corner.row) + area.top) + 0.5 - origin;
                let (x, y) = (x + offset.x, y + offset.y);
                let along = x.mul_add(direction.x, y.mul_add(direction.y, -0.5 * (start + end)));
                let is_touched = along.abs().simd_le(0.5 * (end - start) + slack)
                    & y.mul_add(direction.x, x * -direction.y).abs().simd_le(across + slack);
                let bits = (is_touched.to_bitmask() & window_up_to(corner, last)) as u32;
                if count == windows.len() {
                    windows.push(Window::default());
                }
                windows[count] =
                    Window { strip: index, column: corner.column as u16, row: corner.row as u16, bits, offset };
                count += usize::from(bits != 0);
                let (right, below) =
                    (Place { column: corner.column + SIDE, ..corner }, Place { row: corner.row + SIDE, ..first });
                corner = std::hint::select_unpredictable(right.column <= last.column, right, below);
            }
        }
        (&windows[..count], list)
    }
}
