//! One shape's coverage of a band, kept only for the blocks that it touches.
//!
//! ```text
//! slots      . . 1 2 . . . .      for each block of the band; 0 until it is touched
//!            . . . 3 4 . . .
//! places     [ - | 2,0 | 3,0 | 3,1 | 4,1 ]      by slot
//! coverage   [ - | ... | ... | ... | ... ]
//! ```
//!
//! So a shape costs what it touches, whatever its box, and the next one finds the same slots in the cache.

use super::block::{BAND_ROWS, Block, Place};

pub(super) struct Mask {
    slots: Vec<u32>,
    /// Each slot's index in `slots`.
    places: Vec<u32>,
    count: usize,
    /// Zero in every slot that is not in use.
    pub coverage: Vec<Block<f32>>,
}

impl Mask {
    pub fn new(blocks: usize) -> Self {
        Self {
            slots: vec![0; blocks],
            places: vec![0; blocks + 1],
            count: 0,
            coverage: vec![Block::default(); blocks + 1],
        }
    }

    /// One more than the highest slot there can be.
    pub fn capacity(&self) -> usize {
        self.places.len()
    }

    /// The slot of a block, which gets one if it has none. No branch asks which, since none could predict it.
    #[inline(always)]
    pub fn touch(&mut self, place: Place) -> usize {
        let key = key(place);
        let known = self.slots[key] as usize;
        self.count += usize::from(known == 0);
        let slot = std::hint::select_unpredictable(known == 0, self.count, known);
        (self.slots[key], self.places[slot]) = (slot as u32, key as u32);
        slot
    }

    /// Takes a block's slot away. Once all have gone, [`restart`](Self::restart).
    #[inline(always)]
    pub fn release(&mut self, place: Place) -> usize {
        std::mem::take(&mut self.slots[key(place)]) as usize
    }

    pub fn restart(&mut self) {
        self.count = 0;
    }

    /// Releases every block, and shows `visit` its place, its slot and its coverage, which `visit` must clear.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(Place, usize, &mut Block<f32>)) {
        let used = 1..std::mem::take(&mut self.count) + 1;
        for ((slot, &key), coverage) in used.clone().zip(&self.places[used.clone()]).zip(&mut self.coverage[used]) {
            self.slots[key as usize] = 0;
            visit(Place { column: key as usize / BAND_ROWS, row: key as usize % BAND_ROWS }, slot, coverage);
        }
    }
}

#[inline(always)]
fn key(place: Place) -> usize {
    place.column * BAND_ROWS + place.row
}
