//! Work, sorted by the bands that it touches.

use std::ops::Range;

use super::block::{BAND_HEIGHT, step_at};

/// The bands of `count` that hold any of the heights from `top` to `bottom`.
#[inline]
pub(super) fn bands_between(top: f32, bottom: f32, count: usize) -> Range<usize> {
    let in_bands = |height: f32| height * (BAND_HEIGHT as f32).recip();
    step_at(in_bands(top), count)..step_at(in_bands(bottom) + 1.0, count)
}

pub(super) struct Bins<T> {
    items: Vec<T>,
    /// Where the items of each band start, and last where they all end.
    starts: Vec<usize>,
}

impl<T: Copy + Default> Bins<T> {
    /// From items with their bands, by counting. Those of one band stay in order.
    pub fn new(unsorted: &[(u32, T)], bands: usize) -> Self {
        let mut starts = vec![0; bands + 2];
        unsorted.iter().for_each(|&(band, _)| starts[band as usize + 2] += 1);
        (2..starts.len()).for_each(|band| starts[band] += starts[band - 1]);
        let mut items = vec![T::default(); unsorted.len()];
        for &(band, item) in unsorted {
            items[starts[band as usize + 1]] = item;
            starts[band as usize + 1] += 1;
        }
        Self { items, starts }
    }

    pub fn of(&self, band: usize) -> &[T] {
        &self.items[self.starts[band]..self.starts[band + 1]]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.starts[..])
    }
}
