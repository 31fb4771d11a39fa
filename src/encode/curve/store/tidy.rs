//! Getting the chunks ready for the device: packing those that edits have left untidy, and finding each a block.

use rayon::prelude::*;

use super::{RECORD_PAGE_WORDS, Store};
use crate::encode::curve::chunk::{Block, Changes, Chunk, GONE, MOST_SEGMENTS, Part, Writes};
use crate::encode::layout::Word;

/// Chunks whose words each core makes at once. Few enough stay in the cache until wgpu has copied them.
const CHUNKS_PER_THREAD: usize = 2;

impl Store {
    /// Puts every chunk in drawing order and gives it its tree, which is all that a view on the host needs.
    pub fn settle(&mut self) {
        if self.has_changes {
            self.tidy();
            self.build_trees();
        }
    }

    /// Readies every chunk for [`write_changes`](Self::write_changes), and returns the words that each page needs.
    pub fn lay_out(&mut self) -> impl Iterator<Item = usize> + use<> {
        if self.has_changes {
            self.tidy();
            let in_order: Vec<u32> = self.own.iter().chain(self.objects.values().flatten()).copied().collect();
            in_order.into_iter().for_each(|chunk| self.find_block(chunk));
        }
        let end = self.blocks.end();
        (0..end).step_by(RECORD_PAGE_WORDS).map(move |start| (end - start).min(RECORD_PAGE_WORDS))
    }

    /// Notes that the device's copy of `page` is gone.
    pub fn rewrite_page(&mut self, page: usize) {
        let is_there = |chunk: &&mut Chunk| chunk.block.is_some_and(|block| block.address / RECORD_PAGE_WORDS == page);
        self.chunks.iter_mut().filter(is_there).for_each(|chunk| chunk.changes = Changes::All);
        self.has_changes = true;
    }

    /// Hands `write` every run of words that has changed, with its page and its address there.
    pub fn write_changes<E>(&mut self, mut write: impl FnMut(usize, usize, &[Word]) -> Result<(), E>) -> Result<(), E> {
        if !std::mem::take(&mut self.has_changes) {
            return Ok(());
        }
        let work = |chunk: &Chunk| match &chunk.changes {
            Changes::All => chunk.segments.len(),
            Changes::Curves(curves) => curves.len(),
        };
        let mut changed: Vec<_> = self.chunks.iter_mut().filter(|chunk| work(chunk) > 0).collect();
        self.writes.resize_with(CHUNKS_PER_THREAD * rayon::current_num_threads(), Writes::default);
        for group in changed.chunks_mut(self.writes.len()) {
            if group.iter().map(|chunk| work(chunk)).sum::<usize>() > MOST_SEGMENTS {
                group.par_iter_mut().zip(&mut self.writes).for_each(|(chunk, writes)| chunk.take_changes(writes));
            } else {
                group.iter_mut().zip(&mut self.writes).for_each(|(chunk, writes)| chunk.take_changes(writes));
            }
            for (address, words) in self.writes[..group.len()].iter().flat_map(Writes::runs) {
                write(address / RECORD_PAGE_WORDS, address % RECORD_PAGE_WORDS, words)?;
            }
        }
        Ok(())
    }

    pub(super) fn tidy(&mut self) {
        let (own, mut objects) = (std::mem::take(&mut self.own), std::mem::take(&mut self.objects));
        self.own = self.tidied(own);
        objects.values_mut().for_each(|chunks| *chunks = self.tidied(std::mem::take(chunks)));
        self.objects = objects;
    }

    fn tidied(&mut self, order: Vec<u32>) -> Vec<u32> {
        if order.iter().all(|&chunk| self.chunks[chunk as usize].is_tidy()) {
            return order;
        }
        let (mut tidied, mut untidy) = (Vec::new(), Vec::new());
        for chunk in order {
            if self.chunks[chunk as usize].is_tidy() {
                self.pack(&std::mem::take(&mut untidy), &mut tidied);
                tidied.push(chunk);
            } else {
                untidy.push(self.take_chunk(chunk));
            }
        }
        self.pack(&untidy, &mut tidied);
        // Views that were prepared before point at the old blocks.
        self.regrouped();
        tidied
    }

    /// Copies the curves of `sources` into new chunks, and adds those to `order`.
    fn pack(&mut self, sources: &[Chunk], order: &mut Vec<u32>) {
        // Even chunks leave room in each, so that a curve that keeps growing does not split off one sliver after another.
        let total: usize = sources.iter().map(|source| source.segments.len() - source.garbage).sum();
        let even = total.div_ceil(total.div_ceil(MOST_SEGMENTS).max(1));
        let mut packed = vec![Chunk::default()];
        for (source, index) in sources.iter().flat_map(|source| (0..source.curves.len()).map(move |at| (source, at))) {
            let curve = &source.curves[index];
            let (segments, is_long) = (curve.segments(), curve.count as usize > MOST_SEGMENTS);
            let bounds = (is_long && curve.slot != GONE).then(|| source.curve_bounds(index));
            for start in segments.clone().step_by(MOST_SEGMENTS).filter(|_| curve.slot != GONE) {
                let (part, last) = (start..segments.end.min(start + MOST_SEGMENTS), &packed[packed.len() - 1]);
                let filled = last.segments.len();
                if is_long || last.part.is_some() || filled >= even || filled + part.len() > MOST_SEGMENTS {
                    packed.push(Chunk::default());
                }
                let last = packed.last_mut().expect("there is always a chunk to fill");
                last.push_copy(source, curve, part);
                last.part = bounds.map(|bounds| Part { segments_before: start - segments.start, next: None, bounds });
            }
        }
        for mut chunk in packed.into_iter().filter(|chunk| !chunk.curves.is_empty()) {
            chunk.shrink_to_fit();
            let carries_on = chunk.part.is_some_and(|part| part.segments_before > 0);
            let at = self.add_chunk(chunk);
            let before = order.last().filter(|_| carries_on).and_then(|&last| self.chunks[last as usize].part.as_mut());
            before.into_iter().for_each(|part| part.next = Some(at));
            order.push(at);
        }
    }

    fn find_block(&mut self, at: u32) {
        let chunk = &mut self.chunks[at as usize];
        let [records, spilled] = chunk.needs();
        if chunk.block.is_some_and(|block| records <= block.records && spilled <= block.spilled) {
            return;
        }
        // One that has outgrown a block is being added to, so it gets room for as much again.
        let room = if chunk.block.is_some() { 2 } else { 1 };
        chunk.block.iter().for_each(|block| self.blocks.release(block.address, block.words()));
        let block = Block { address: 0, records: (room * records).min(MOST_SEGMENTS), spilled: room * spilled };
        chunk.block = Some(Block { address: self.blocks.allocate(block.words()), ..block });
        chunk.changes = Changes::All;
    }
}
