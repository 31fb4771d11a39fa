//! The sheets that groups are painted on. A band opens one only for a group that has something in it there, and clears
//! and composites only the columns that were painted.

use std::ops::Range;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::block::{Area, BAND_ROWS, Block, Colors, Wide, widest};
use crate::encode::curve::trace::TracedGroup;

/// Blocks that are all zero outside some columns.
pub(super) struct Plane<T> {
    pub blocks: Vec<Block<T>>,
    /// The first of those, and the one after the last.
    columns: [usize; 2],
}

impl<T: Copy + Default> Plane<T> {
    pub fn new(blocks: Vec<Block<T>>) -> Self {
        Self { blocks, columns: [usize::MAX, 0] }
    }

    /// Notes that some columns may no longer be zero.
    #[inline(always)]
    pub fn mark(&mut self, columns: Range<usize>) {
        self.columns = [self.columns[0].min(columns.start), self.columns[1].max(columns.end)];
    }

    /// Its memory, all zero again.
    fn into_blank(mut self, area: Area) -> Vec<Block<T>> {
        if let [start, end] = self.columns
            && start < end
        {
            self.blocks.chunks_exact_mut(area.columns).for_each(|row| row[start..end].fill(Block::default()));
        }
        self.blocks
    }
}

struct Sheet {
    /// The pass that it belongs to, and its group.
    key: (usize, [u32; 2]),
    opacity: f32,
    colors: Plane<u32>,
    clip: Option<Plane<f32>>,
}

/// Blank memory for sheets.
#[derive(Default)]
pub(super) struct Spares {
    colors: Vec<Vec<Block<u32>>>,
    clips: Vec<Vec<Block<f32>>>,
}

/// A band's premultiplied colours, and the sheets that are open over them.
pub(super) struct Sheets {
    pub picture: Plane<u32>,
    open: Vec<Sheet>,
}

impl Sheets {
    pub fn new(picture: Vec<Block<u32>>) -> Self {
        Self { picture: Plane::new(picture), open: Vec::new() }
    }

    /// What is painted on now.
    pub fn top(&mut self) -> &mut Plane<u32> {
        self.open.last_mut().map_or(&mut self.picture, |sheet| &mut sheet.colors)
    }

    /// The coverage of the top sheet's clip.
    pub fn clip(&mut self) -> Option<&mut Plane<f32>> {
        self.open.last_mut()?.clip.as_mut()
    }

    /// The share of what is painted on the top sheet that reaches the picture, for each pixel of a block.
    #[inline(always)]
    pub fn shown<S: Simd>(&self, simd: S, block: usize) -> Wide<S> {
        let mut shown = Wide::splat(simd, 1.0);
        for sheet in &self.open {
            shown *= sheet.shown(simd, block);
        }
        shown
    }

    /// Makes the sheet of `group` the top one, or without a group the picture itself. Returns how many are then open.
    pub fn enter(&mut self, group: Option<u32>, groups: &[TracedGroup], pass: usize, canvas: &mut Canvas<'_>) -> usize {
        let Some(group) = group.map(|index| &groups[index as usize]) else {
            self.close_above(0, canvas);
            return 0;
        };
        let key = (pass, group.key);
        if let Some(at) = self.open.iter().rposition(|sheet| sheet.key == key) {
            self.close_above(at + 1, canvas);
            return at + 1;
        }
        let (depth, Canvas { spares, area, .. }) = (self.enter(group.parent, groups, pass, canvas), canvas);
        let colors = Plane::new(spares.colors.pop().unwrap_or_else(|| vec![Block::default(); area.blocks()]));
        let clip =
            group.is_clipped.then(|| spares.clips.pop().unwrap_or_else(|| vec![Block::default(); area.blocks()]));
        self.open.push(Sheet { key, opacity: group.opacity, colors, clip: clip.map(Plane::new) });
        depth + 1
    }

    /// Paints each sheet past the first `count` onto the one below it.
    pub fn close_above(&mut self, count: usize, canvas: &mut Canvas<'_>) {
        while self.open.len() > count
            && let Some(sheet) = self.open.pop()
        {
            let (below, area) = (self.top(), canvas.area);
            widest!(canvas.level, simd => sheet.composite(simd, below, area));
            canvas.spares.colors.push(sheet.colors.into_blank(area));
            canvas.spares.clips.extend(sheet.clip.map(|clip| clip.into_blank(area)));
        }
    }
}

/// What opening and closing sheets takes.
pub(super) struct Canvas<'a> {
    pub level: Level,
    pub area: Area,
    pub spares: &'a mut Spares,
}

impl Sheet {
    #[inline(always)]
    fn shown<S: Simd>(&self, simd: S, block: usize) -> Wide<S> {
        match &self.clip {
            Some(clip) => clip.blocks[block].load(simd) * self.opacity,
            None => Wide::splat(simd, self.opacity),
        }
    }

    #[inline(always)]
    fn composite<S: Simd>(&self, simd: S, below: &mut Plane<u32>, area: Area) {
        let ([start, end], within) =
            (self.colors.columns, self.clip.as_ref().map_or([0, usize::MAX], |clip| clip.columns));
        let columns = start.max(within[0])..end.min(within[1]);
        if columns.is_empty() {
            return;
        }
        for row in 0..BAND_ROWS {
            for index in row * area.columns + columns.start..row * area.columns + columns.end {
                let (shown, block) = (self.shown(simd, index), &mut below.blocks[index]);
                Colors::load(simd, &self.colors.blocks[index])
                    .faded_over(shown, Colors::load(simd, block))
                    .store(block);
            }
        }
        below.mark(columns);
    }
}
