//! A store's copy on the device.

use std::ops::Range;

use crate::encode::curve::{Batch, Store};
use crate::encode::layout::Word;
use crate::encode::{Heap, PAGE_WORDS};
use crate::gpu::GpuError;
use crate::gpu::device::buffer::{GrowingBuffer, LARGEST_BINDING};

/// The most words that a page can set aside for refined records.
const MOST_REFINED: usize = LARGEST_BINDING as usize / size_of::<Word>() - PAGE_WORDS;

/// One page of records. Each batch copies its refined records to the front just before its passes, so that a shader
/// reads all records from one binding.
pub(super) struct Page {
    pub buffer: GrowingBuffer,
    /// The words set aside for that; the retained records follow.
    pub base: usize,
}

pub(crate) struct Resident {
    pub(super) pages: Vec<Page>,
    pub styles: GrowingBuffer,
    pub extras: GrowingBuffer,
    is_new: bool,
}

impl Resident {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        let [styles, extras] = ["styles", "style extras"].map(|label| GrowingBuffer::storage(device, label));
        Self { pages: Vec::new(), styles, extras, is_new: true }
    }

    /// Uploads what has changed, and makes room for what `batches` refine. Returns the number of bytes.
    pub(super) fn sync(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        store: &mut Store,
        batches: &[Batch],
    ) -> Result<usize, GpuError> {
        let (mut bytes, is_new) = (0, std::mem::take(&mut self.is_new));
        let mut upload = |buffer: &mut GrowingBuffer,
                          base: usize,
                          heap: &Heap,
                          part: Range<usize>,
                          changes: Option<&[Range<usize>]>| {
            let has_grown = buffer.reserve::<Word>(device, base + part.len());
            for change in changes.filter(|_| !has_grown && !is_new).unwrap_or(std::slice::from_ref(&part)) {
                let (start, end) = (change.start.clamp(part.start, part.end), change.end.clamp(part.start, part.end));
                buffer.write(queue, base + start - part.start, &heap.words()[start..end])?;
                bytes += (end - start) * size_of::<Word>();
            }
            Ok::<_, GpuError>(())
        };
        for (buffer, heap) in [(&mut self.styles, &mut store.styles), (&mut self.extras, &mut store.extras)] {
            let changes = heap.take_changes();
            upload(buffer, 0, heap, 0..heap.words().len(), Some(&changes))?;
        }

        let (changes, length) = (store.records.take_changes(), store.records.words().len());
        for (index, start) in (0..length).step_by(PAGE_WORDS).enumerate() {
            let part = start..length.min(start + PAGE_WORDS);
            let refined =
                batches.iter().filter(|batch| batch.page == index).map(|batch| batch.refined.len()).max().unwrap_or(0);
            // Moving the records means a new buffer, since views that were prepared earlier may still read the old one.
            let must_move = self.pages.get(index).is_none_or(|page| page.base < refined);
            if must_move {
                let base = (2 * refined).max(part.len() / 16).clamp(4096, MOST_REFINED);
                let page = Page { buffer: GrowingBuffer::storage(device, "records"), base };
                if index < self.pages.len() { self.pages[index] = page } else { self.pages.push(page) }
            }
            let page = &mut self.pages[index];
            upload(&mut page.buffer, page.base, &store.records, part, Some(&changes[..]).filter(|_| !must_move))?;
        }
        Ok(bytes)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.pages.iter().map(|page| page.buffer.size()).sum::<u64>() + self.styles.size() + self.extras.size()
    }
}
