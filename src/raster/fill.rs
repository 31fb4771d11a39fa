//! The share of each pixel that lies within closed polygons.
//!
//! An edge adds to a pixel the area of the pixel that is to its right, with the sign of its direction, and the sum over
//! all edges is the mean winding number there. That is exact wherever a pixel holds no more than two neighbouring
//! winding numbers. See Raph Levien, *Inside the fastest font renderer in the world* (2016).
//!
//! Only the blocks that an edge crosses get areas. All blocks further right get the edge's whole height, so the last one
//! that it crosses holds that as a *carry*, and a sweep along each row adds the carries up:
//!
//! ```text
//!   . . # # = = = = # . .      #  crossed: its own areas, and the carries before it
//!   . # # = = = = = # # .      =  a span: the carries alone
//! ```

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::Vec2;

use super::block::{
    Area, BAND_HEIGHT, BAND_ROWS, Block, Place, Shade, Wide, block_at, greater, lesser, offsets, pixels,
};
use super::mask::Mask;
use crate::scene::FillRule;
use crate::tessellate::adaptive::lanes::each;

/// An edge that rises by less than this many pixels adds nothing that shows, and its slope might overflow.
const FLATTEST: f32 = 1e-6;

/// An upright edge leans by this many pixels within each row, so that its width can be divided by.
const NARROWEST: f32 = 1.0 / 1024.0;

/// Less coverage than this is no byte's worth: it is what rounding leaves of carries that cancel.
const FAINTEST: f32 = 1.0 / 1024.0;

/// What a [`Mask`] lacks for a fill.
pub(super) struct Winding {
    /// By slot.
    carries: Vec<Block<f32>>,
    /// A bit for each block that is crossed: for every 64 columns, a word for each row.
    crossed: Vec<[u64; BAND_ROWS]>,
    /// The first and the last column that may have any.
    columns: [usize; 2],
    /// A bit for each row that has any.
    rows: u32,
}

impl Winding {
    pub fn new(mask: &Mask, columns: usize) -> Self {
        let (carries, crossed) = (vec![Block::default(); mask.capacity()], vec![[0; BAND_ROWS]; columns.div_ceil(64)]);
        Self { carries, crossed, columns: [usize::MAX, 0], rows: 0 }
    }

    /// Adds the edges between consecutive `points`.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, mask: &mut Mask, area: Area, points: &[Vec2]) {
        let [lane_x, lane_y] = offsets(simd);
        for edge in points.windows(2) {
            let is_falling = edge[0].y < edge[1].y;
            let [upper, lower] = [edge[usize::from(!is_falling)], edge[usize::from(is_falling)]];
            let (top, bottom) = (upper.y - area.top, lower.y - area.top);
            if bottom - top < FLATTEST || bottom <= 0.0 || top >= BAND_HEIGHT as f32 {
                continue;
            }
            let (slope, sign) = ((lower.x - upper.x) / (bottom - top), if is_falling { 1.0 } else { -1.0 });
            for row in block_at(top, BAND_ROWS)..block_at(bottom, BAND_ROWS) + 1 {
                let ends = each!(end in 2 => (lesser(greater(pixels(row + end), top), bottom) - top) * slope + upper.x);
                let first = block_at(lesser(ends[0], ends[1]), area.columns);
                let last = block_at(greater(ends[0], ends[1]), area.columns);

                // Where the edge enters and leaves each row of pixels, from the left of the first block.
                let y = each!(end in 2 => (lane_y + (pixels(row) + end as f32)).max(top).min(bottom));
                let x = each!(end in 2 => (y[end] - top).mul_add(slope, upper.x - pixels(first)));
                let (height, left) = ((y[1] - y[0]) * sign, x[0].min(x[1]));
                let width = (x[0] - x[1]).abs().max(NARROWEST);
                let (rise, mut left, mut slot) = (height / width, left - lane_x, 0);
                for column in first..last + 1 {
                    // Left of a pixel, all of its width is to the right of the edge; within it, 1 - x is.
                    let before = (-left).max(0.0).min(width);
                    let within = (width - before).min((-left + 1.0).saturate());
                    let share = within.mul_add(within.mul_add(-0.5, (-left + 1.0).saturate()), before);
                    slot = mask.touch(Place { column, row });
                    let sum = &mut mask.coverage[slot];
                    sum.store(share.mul_add(rise, sum.load(simd)));
                    self.crossed[column / 64][row] |= 1 << (column % 64);
                    left -= pixels(1);
                }
                let carry = &mut self.carries[slot];
                carry.store(carry.load(simd) + height);
                self.columns = [self.columns[0].min(first), self.columns[1].max(last)];
                self.rows |= 1 << row;
            }
        }
    }

    /// Shows `visit` the coverage of every block that has any, with its row and the columns that share it, and starts
    /// anew.
    #[inline(always)]
    pub fn sweep<S: Simd>(
        &mut self,
        simd: S,
        mask: &mut Mask,
        rule: FillRule,
        mut visit: impl FnMut(usize, Range<usize>, Wide<S>),
    ) {
        let [first, last] = std::mem::replace(&mut self.columns, [usize::MAX, 0]);
        while self.rows != 0 {
            let row = self.rows.trailing_zeros() as usize % BAND_ROWS;
            self.rows &= self.rows - 1;
            let (mut carry, mut next) = (Wide::splat(simd, 0.0), first);
            for word in first / 64..last / 64 + 1 {
                let mut bits = std::mem::take(&mut self.crossed[word][row]);
                while bits != 0 {
                    let column = 64 * word + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    let span = coverage(carry, rule);
                    if next < column && span.simd_gt(FAINTEST).any_true() {
                        visit(row, next..column, span);
                    }
                    let slot = mask.release(Place { column, row });
                    visit(row, column..column + 1, coverage(carry + mask.coverage[slot].take(simd), rule));
                    (carry, next) = (carry + self.carries[slot].take(simd), column + 1);
                }
            }
        }
        mask.restart();
    }
}

#[inline(always)]
fn coverage<S: Simd>(winding: Wide<S>, rule: FillRule) -> Wide<S> {
    match rule {
        FillRule::NonZero => winding.abs().min(1.0),
        FillRule::EvenOdd => (winding * 0.5).round_ties_even().mul_add(-2.0, winding).abs(),
    }
}
