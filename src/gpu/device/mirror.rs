//! A heap's copy on the device.

use super::buffer::GrowingBuffer;
use crate::encode::layout::Word;
use crate::encode::{Heap, PAGE_WORDS};
use crate::gpu::GpuError;

/// One buffer for each page of a heap, and never none.
pub(crate) struct Mirror {
    label: &'static str,
    pub pages: Vec<GrowingBuffer>,
}

impl Mirror {
    /// One that its first [`sync`](Self::sync) fills.
    pub fn new(label: &'static str) -> Self {
        Self { label, pages: Vec::new() }
    }

    /// Uploads what has changed, and returns the number of bytes.
    pub fn sync(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, heap: &mut Heap) -> Result<usize, GpuError> {
        let (changes, length, mut bytes) = (heap.take_changes(), heap.words().len(), 0);
        for (index, start) in (0..length.max(1)).step_by(PAGE_WORDS).enumerate() {
            let (page, is_new) = (start..length.min(start + PAGE_WORDS), index == self.pages.len());
            if is_new {
                self.pages.push(GrowingBuffer::storage(device, self.label));
            }
            let has_grown = self.pages[index].reserve::<Word>(device, page.len());
            for change in if is_new || has_grown { std::slice::from_ref(&page) } else { &changes } {
                let [from, to] = [change.start, change.end].map(|at| at.clamp(page.start, page.end));
                self.pages[index].write(queue, from - start, &heap.words()[from..to])?;
                bytes += (to - from) * size_of::<Word>();
            }
        }
        Ok(bytes)
    }
}
