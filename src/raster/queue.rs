//! Work that waits to be painted, and the threads that paint it.

use std::sync::Mutex;

use rayon::prelude::*;

use super::band::{Band, Frame, Scratch, Work};
use super::block::BAND_HEIGHT;

/// Most pictures are painted in one go, so each band lives only in one core's cache. Once this much work waits, it is
/// painted and dropped, and the bands are kept instead.
pub(super) const MOST_BYTES: usize = 64 << 20;

pub(super) struct Queue<'a> {
    frame: Frame,
    /// Each is made when it is first painted.
    bands: Vec<Option<Band>>,
    waiting: Vec<Work<'a>>,
    bytes: usize,
    pub most_bytes: usize,
}

impl<'a> Queue<'a> {
    pub fn new(frame: Frame, height: usize, most_bytes: usize) -> Self {
        let bands = std::iter::repeat_with(|| None).take(height.div_ceil(BAND_HEIGHT)).collect();
        Self { frame, bands, waiting: Vec::new(), bytes: 0, most_bytes }
    }

    pub fn bands(&self) -> usize {
        self.bands.len()
    }

    pub fn push(&mut self, work: Work<'a>) {
        if self.bytes > self.most_bytes {
            self.paint(None);
        }
        self.bytes += match &work {
            Work::Faces(faces) => faces.bytes(),
            Work::Curves(drawing, _) => drawing.bytes(),
        };
        self.waiting.push(work);
    }

    /// Paints what waits, and with `rgba` also finishes the picture there.
    ///
    /// One thread paints all of a band, in order. So no byte depends on how many there are.
    pub fn paint(&mut self, rgba: Option<&mut [u8]>) {
        let (frame, threads) = (self.frame, rayon::current_num_threads().min(self.bands.len()));
        let rows = rgba.into_iter().flat_map(|rgba| rgba.chunks_mut(4 * frame.width * BAND_HEIGHT)).map(Some);
        let bands = Mutex::new(self.bands.iter_mut().enumerate().zip(rows.chain(std::iter::repeat_with(|| None))));
        let take = || bands.lock().expect("taking a band cannot panic").next();
        (0..threads).into_par_iter().for_each(|_| {
            let mut scratch = None;
            while let Some(((index, kept), rows)) = take() {
                let scratch = scratch.get_or_insert_with(|| Scratch::new(frame));
                let mut band = kept.take().unwrap_or_else(|| Band::new(index, frame, scratch));
                self.waiting.iter().for_each(|work| band.paint(work, scratch));
                match rows {
                    Some(rows) => band.finish(frame, rows, scratch),
                    None => *kept = Some(band),
                }
            }
        });
        self.waiting.clear();
        self.bytes = 0;
    }
}
