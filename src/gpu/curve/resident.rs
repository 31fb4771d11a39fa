//! A store's copy on the device.

use crate::encode::curve::Store;
use crate::encode::layout::Word;
use crate::encode::unique_identity;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::mirror::Mirror;
use crate::gpu::device::{Device, OnDevice};
use crate::gpu::{CurveSet, GpuError};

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
        let mut bytes = self.extras.sync(device, queue, &mut store.styles.blocks.heap)?;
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

impl CurveSet {
    pub(crate) fn upload(&mut self, device: &mut Device, queue: &wgpu::Queue) -> Result<usize, GpuError> {
        device.attempt(|device| self.sync(device, queue)).inspect_err(|error| self.recover_from(error))
    }

    /// Uploads what has changed, and returns the number of bytes.
    fn sync(&mut self, device: &Device, queue: &wgpu::Queue) -> Result<usize, GpuError> {
        self.resident.get_or_default::<OnDevice<Resident>>().get_or_make(device, Resident::new).sync(
            device,
            queue,
            &mut self.store,
        )
    }

    pub(super) fn resident(&self) -> &Resident {
        self.resident.get().and_then(OnDevice::get).expect("the set has just been uploaded")
    }

    /// Drops the copy on the device if `error` may have left it half made.
    fn recover_from(&mut self, error: &GpuError) {
        if error.is_device_fault() {
            self.resident.forget();
        }
    }

    /// The same only while this is the same set with the same shapes, on the same device. It has just been uploaded.
    pub(crate) fn version(&self) -> (u64, u64) {
        (self.resident().identity, self.store.revision())
    }
}
