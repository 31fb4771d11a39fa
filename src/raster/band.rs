//! One band of the picture, from its background to its rows of bytes.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, u32x16};

use super::block::{Area, BAND_HEIGHT, Block, Colors, SIDE, straight, widest};
use super::curves::{Drawing, Pass};
use super::depth::DepthBuffer;
use super::faces::{Faces, SAMPLES, Samples};
use super::fill::Winding;
use super::mask::Mask;
use super::sheet::{Canvas, Sheets, Spares};
use super::stroke::Batch;
use crate::tessellate::adaptive::lanes::each;

/// Something to paint. All faces come before all curves.
pub(super) enum Work<'a> {
    Faces(Faces),
    Curves(Arc<Drawing<'a>>, Pass),
}

/// What all bands share.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub level: Level,
    /// In pixels.
    pub width: usize,
    /// Premultiplied.
    pub background: u32,
    /// The depths of each pixel: 0 if nothing can be in front of anything, and more than 1 if there are faces.
    pub samples: usize,
}

impl Frame {
    fn area(self, band: usize) -> Area {
        Area { columns: self.width.div_ceil(SIDE), top: (band * BAND_HEIGHT) as f32 }
    }
}

/// The memory that a thread reuses from band to band.
pub(super) struct Scratch {
    pub level: Level,
    pub mask: Mask,
    pub winding: Winding,
    /// Red, green, blue and alpha for each of the mask's slots.
    pub colors: Vec<[Block<f32>; 4]>,
    pub batch: Batch,
    pub spares: Spares,
    /// Of a band that is finished.
    picture: Vec<Block<u32>>,
    samples: Vec<Samples>,
    depths: DepthBuffer,
}

impl Scratch {
    pub fn new(frame: Frame) -> Self {
        let (area, (colors, batch, spares, picture, samples, depths)) = (frame.area(0), Default::default());
        let mask = Mask::new(area.blocks());
        Self {
            level: frame.level,
            winding: Winding::new(&mask, area.columns),
            mask,
            colors,
            batch,
            spares,
            picture,
            samples,
            depths,
        }
    }
}

pub(super) struct Band {
    pub index: usize,
    pub area: Area,
    pub sheets: Sheets,
    pub depths: DepthBuffer,
    /// They stand for the picture until the first curves come.
    samples: Option<Vec<Samples>>,
}

impl Band {
    pub fn new(index: usize, frame: Frame, scratch: &mut Scratch) -> Self {
        fn filled<T: Clone>(spare: &mut Vec<T>, count: usize, value: T) -> Vec<T> {
            spare.clear();
            spare.resize(count, value);
            std::mem::take(spare)
        }
        let (area, background) = (frame.area(index), Block([frame.background; 16]));
        let samples =
            (frame.samples == SAMPLES).then(|| filled(&mut scratch.samples, area.blocks(), [background; SAMPLES]));
        let mut depths = std::mem::take(&mut scratch.depths);
        depths.clear(area.blocks(), frame.samples);
        Self {
            index,
            area,
            sheets: Sheets::new(filled(&mut scratch.picture, area.blocks(), background)),
            depths,
            samples,
        }
    }

    pub fn paint(&mut self, work: &Work<'_>, scratch: &mut Scratch) {
        match work {
            Work::Faces(faces) => {
                let samples = self.samples.as_mut().expect("faces come before curves");
                widest!(scratch.level, simd => faces.paint(simd, self.index, self.area, samples, &mut self.depths));
            }
            Work::Curves(drawing, pass) => {
                self.resolve(scratch);
                drawing.paint(pass, self, scratch);
            }
        }
    }

    /// Gives each pixel the mean of its samples.
    fn resolve(&mut self, scratch: &mut Scratch) {
        let Some(samples) = self.samples.take() else { return };
        widest!(scratch.level, simd => for (block, samples) in self.sheets.picture.blocks.iter_mut().zip(&samples) {
            Colors::mean(each!(at in SAMPLES => Colors::load(simd, &samples[at]))).store(block);
        });
        scratch.samples = samples;
    }

    /// Writes its part of the picture.
    pub fn finish(mut self, frame: Frame, rgba: &mut [u8], scratch: &mut Scratch) {
        self.resolve(scratch);
        self.sheets.close_above(0, &mut Canvas { level: scratch.level, area: self.area, spares: &mut scratch.spares });
        let mut blocks = self.sheets.picture.blocks;
        widest!(scratch.level, simd => {
            for (blocks, rows) in blocks.chunks_exact_mut(self.area.columns).zip(rgba.chunks_mut(4 * SIDE * frame.width)) {
                if frame.background >> 24 < 255 {
                    for block in &mut *blocks {
                        straight(u32x16::load_array_ref(simd, &block.0)).store_array(&mut block.0);
                    }
                }
                for (at, row) in rows.chunks_exact_mut(4 * frame.width).enumerate() {
                    let bytes = |block: &Block<u32>| bytemuck::cast::<_, [u8; 4 * SIDE]>(block.0.as_chunks::<SIDE>().0[at % SIDE].map(u32::to_le));
                    let (whole, rest) = row.as_chunks_mut::<{ 4 * SIDE }>();
                    whole.iter_mut().zip(&*blocks).for_each(|(out, block)| *out = bytes(block));
                    rest.copy_from_slice(&bytes(&blocks[blocks.len() - 1])[..rest.len()]);
                }
            }
        });
        (scratch.picture, scratch.depths) = (blocks, self.depths);
    }
}
