//! Blocks of words that styles point to, and that may point to each other. Each lasts while anything uses it.

use std::collections::HashMap;

use super::store::StoreError;
use crate::encode::Heap;
use crate::encode::layout::Word;

/// The address of no block.
pub(crate) const NONE: u32 = 0;

/// The blocks that one points to. Whoever passes these on hands over a use of each.
pub(super) type Links = [u32; 3];

struct Held {
    size: usize,
    users: usize,
    links: Links,
    is_shared: bool,
}

#[derive(Default)]
pub(crate) struct Blocks {
    /// All of it is bound at once, so it stays within one page.
    pub heap: Heap,
    held: HashMap<u32, Held>,
    by_content: HashMap<Vec<Word>, u32>,
}

impl Blocks {
    /// The words from `address` on.
    #[inline]
    pub fn at(&self, address: u32) -> &[Word] {
        &self.heap.words()[address as usize..]
    }

    /// A use of the block that holds `words`, which all who ask for the same words share.
    pub(super) fn share(&mut self, words: &[Word], links: Links) -> Result<u32, StoreError> {
        if let Some(&address) = self.by_content.get(words) {
            links.into_iter().for_each(|link| self.release(link));
            return Ok(self.retain(address));
        }
        let address = self.add(words, links, true)?;
        self.by_content.insert(words.to_vec(), address);
        Ok(address)
    }

    /// A use of a new block, whose address tells it from any other.
    pub(super) fn own(&mut self, words: &[Word], links: Links) -> Result<u32, StoreError> {
        self.add(words, links, false)
    }

    /// Changes the first word of a block that is not shared, and with it what the block points to.
    pub(super) fn rewrite(&mut self, address: u32, word: Word, links: Links) {
        self.heap.block_mut(address as usize, 1)[0] = word;
        let held = self.held.get_mut(&address).expect("the block is in use");
        std::mem::replace(&mut held.links, links).into_iter().for_each(|link| self.release(link));
    }

    fn add(&mut self, words: &[Word], links: Links, is_shared: bool) -> Result<u32, StoreError> {
        if self.heap.words().is_empty() {
            self.heap.allocate(NONE as usize + 1);
        }
        let Some(address) = self.heap.allocate_in_first_page(words.len()) else {
            links.into_iter().for_each(|link| self.release(link));
            return Err(StoreError::Full);
        };
        self.heap.block_mut(address, words.len()).copy_from_slice(words);
        self.held.insert(address as u32, Held { size: words.len(), users: 1, links, is_shared });
        Ok(address as u32)
    }

    /// Another use of a block, or of none.
    pub(super) fn retain(&mut self, address: u32) -> u32 {
        if address != NONE {
            self.held.get_mut(&address).expect("the block is in use").users += 1;
        }
        address
    }

    pub(super) fn users(&self, address: u32) -> usize {
        self.held.get(&address).map_or(0, |held| held.users)
    }

    pub(super) fn release(&mut self, address: u32) {
        let Some(held) = self.held.get_mut(&address) else { return };
        held.users -= 1;
        let Held { size, users: 0, links, is_shared } = *held else { return };
        self.held.remove(&address);
        if is_shared {
            self.by_content.remove(&self.heap.words()[address as usize..][..size]);
        }
        self.heap.release(address as usize, size);
        links.into_iter().for_each(|link| self.release(link));
    }
}
