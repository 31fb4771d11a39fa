//! A store's copy on the device.

use crate::encode::curve::Store;
use crate::encode::layout::Word;
use crate::encode::unique_identity;
use crate::gpu::GpuError;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::mirror::Mirror;

pub(crate) struct Resident {
    /// Views that were prepared with another copy are bound to that one's buffers.
    pub identity: u64,
    pub pages: Vec<GrowingBuffer>,
    extras: Mirror,
}

impl Resident {
    pub(super) fn new() -> Self {
        Self { identity: unique_identity(), pages: Vec::new(), extras: Mirror::new("style extras") }
    }

    pub fn extras(&self) -> &wgpu::Buffer {
        &self.extras.pages[0]
    }

    /// Uploads what has changed, and returns the number of bytes.
    pub(super) fn sync(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        store: &mut Store,
    ) -> Result<usize, GpuError> {
        let mut bytes = self.extras.sync(device, queue, &mut store.styles.extras)?;
        for (page, words) in store.lay_out().enumerate() {
            let is_new = page == self.pages.len();
            if is_new {
                self.pages.push(GrowingBuffer::storage(device, "records"));
            }
            if self.pages[page].reserve::<Word>(device, words) || is_new {
                store.rewrite_page(page);
            }
        }
        store.write_changes(|page, address, words| {
            bytes += size_of_val(words);
            self.pages[page].write(queue, address, words)
        })?;
        Ok(bytes)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.pages.iter().chain(&self.extras.pages).map(|page| page.size()).sum()
    }
}
