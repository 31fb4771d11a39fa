//! The CPU's copy of a retained buffer: what is where, and what has changed since the last upload.

use std::ops::Range;

use super::allocator::Allocator;
use super::layout::Word;

/// 96 MiB, within one storage binding of WebGPU's default limits.
pub(crate) const PAGE_WORDS: usize = 6 << 20;

/// Past this many separate changes, one upload that covers them all is quicker.
const MOST_CHANGES: usize = 4096;

/// Words in pages. No block crosses from one page into the next.
#[derive(Default)]
pub(crate) struct Heap {
    words: Vec<Word>,
    blocks: Allocator<PAGE_WORDS>,
    changes: Vec<Range<usize>>,
}

impl Heap {
    /// The address of `size` unused words; `size` is at most a page.
    pub fn allocate(&mut self, size: usize) -> usize {
        let address = self.blocks.allocate(size);
        self.words.resize(self.words.len().max(address + size), Word::default());
        address
    }

    /// The same, unless the first page has no room.
    pub fn allocate_in_first_page(&mut self, size: usize) -> Option<usize> {
        let address = (size <= PAGE_WORDS).then(|| self.blocks.allocate(size))?;
        self.blocks.release(address, size);
        (address < PAGE_WORDS).then(|| self.allocate(size))
    }

    pub fn release(&mut self, address: usize, size: usize) {
        self.blocks.release(address, size);
    }

    /// A block to write to, which the next upload will include. The heap grows to hold it.
    pub fn block_mut(&mut self, address: usize, size: usize) -> &mut [Word] {
        let block = address..address + size;
        if self.words.len() < block.end {
            self.words.resize(block.end, Word::default());
        }
        let is_crowded = self.changes.len() >= MOST_CHANGES;
        match self.changes.last_mut() {
            Some(last) if last.start <= block.end && block.start <= last.end => {
                *last = last.start.min(block.start)..last.end.max(block.end);
            }
            _ if is_crowded => {
                let hull = self.changes.drain(..).fold(block.clone(), |a, b| a.start.min(b.start)..a.end.max(b.end));
                self.changes.push(hull);
            }
            _ => self.changes.push(block.clone()),
        }
        &mut self.words[block]
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// What was written since the last call.
    pub fn take_changes(&mut self) -> Vec<Range<usize>> {
        std::mem::take(&mut self.changes)
    }
}
