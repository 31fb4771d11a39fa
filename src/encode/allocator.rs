//! Which addresses of a paged buffer are in use.

use std::collections::{BTreeMap, BTreeSet};

/// Blocks in pages of `PAGE` addresses. No block crosses from one page into the next.
#[derive(Default)]
pub(crate) struct Allocator<const PAGE: usize> {
    /// Everything from here on is free.
    end: usize,
    /// The gaps before that, each within one page: their sizes by address, and the same by size.
    gaps: BTreeMap<usize, usize>,
    by_size: BTreeSet<(usize, usize)>,
}

impl<const PAGE: usize> Allocator<PAGE> {
    pub fn end(&self) -> usize {
        self.end
    }

    /// The address of `size` unused places, from the smallest gap that holds them; `size` is at most a page.
    pub fn allocate(&mut self, size: usize) -> usize {
        if let Some(&(gap, address)) = self.by_size.range((size, 0)..).next() {
            self.close_gap(address, gap);
            self.open_gap(address + size, gap - size);
            return address;
        }
        let address = if self.end % PAGE + size > PAGE { self.end.next_multiple_of(PAGE) } else { self.end };
        self.open_gap(self.end, address - self.end);
        self.end = address + size;
        address
    }

    /// Frees a block, and joins it to the gaps on either side.
    pub fn release(&mut self, address: usize, size: usize) {
        let (mut start, mut end) = (address, address + size);
        if size == 0 {
            return;
        }
        if let Some((&before, &gap)) = self.gaps.range(..start).next_back()
            && before + gap == start
            && !start.is_multiple_of(PAGE)
        {
            self.close_gap(before, gap);
            start = before;
        }
        if let Some(&gap) = self.gaps.get(&end).filter(|_| !end.is_multiple_of(PAGE)) {
            self.close_gap(end, gap);
            end += gap;
        }
        if end == self.end { self.end = start } else { self.open_gap(start, end - start) }
    }

    fn open_gap(&mut self, address: usize, size: usize) {
        if size > 0 {
            self.gaps.insert(address, size);
            self.by_size.insert((size, address));
        }
    }

    fn close_gap(&mut self, address: usize, size: usize) {
        self.gaps.remove(&address);
        self.by_size.remove(&(size, address));
    }
}

#[test]
fn blocks_never_overlap_or_cross_a_page_and_their_room_is_used_again() {
    let (mut allocator, mut blocks, mut seed) = (Allocator::<1000>::default(), Vec::new(), 1_usize);
    for _ in 0..5000 {
        seed = seed * 48_271 % 0x7fff_ffff;
        if blocks.len() == 20 {
            let (address, size) = blocks.swap_remove(seed / 7 % 20);
            allocator.release(address, size);
        }
        let size = 1 + seed % 300;
        let address = allocator.allocate(size);
        assert!(blocks.iter().all(|&(other, room)| address + size <= other || other + room <= address));
        assert!(address / 1000 == (address + size - 1) / 1000 && allocator.end() <= 8000);
        blocks.push((address, size));
    }
}
