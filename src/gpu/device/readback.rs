//! Results coming back from the device.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;

use super::buffer::create;
use crate::gpu::GpuError;

/// A copy for the CPU, which arrives once its encoder has been submitted and the device polled.
pub(crate) struct Readback {
    buffer: wgpu::Buffer,
    has_arrived: Arc<OnceLock<bool>>,
}

/// Says whether the copy arrived. If wgpu drops it unused, as it does for a failed submission, that is a no.
struct Signal(Arc<OnceLock<bool>>);

impl Signal {
    fn send(&self, has_arrived: bool) {
        self.0.get_or_init(|| has_arrived);
    }
}

impl Drop for Signal {
    fn drop(&mut self) {
        self.send(false);
    }
}

impl Readback {
    /// `size` bytes, which `copy` records into the buffer that it is given.
    pub fn new(
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Self {
        let buffer = create(device, "readback", wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST, size);
        copy(encoder, &buffer);
        let has_arrived = Arc::new(OnceLock::new());
        let signal = Signal(Arc::clone(&has_arrived));
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| signal.send(result.is_ok()));
        Self { buffer, has_arrived }
    }

    /// The first `count` values of `source`.
    pub fn of<T>(
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        source: &wgpu::Buffer,
        count: usize,
    ) -> Self {
        let size = (count * size_of::<T>()) as u64;
        Self::new(device, encoder, size, |encoder, buffer| encoder.copy_buffer_to_buffer(source, 0, buffer, 0, size))
    }

    /// The values, if they have arrived.
    pub fn get<T: Pod>(&self) -> Option<Vec<T>> {
        self.has_arrived.get().filter(|&&is_mapped| is_mapped)?;
        let bytes = self.buffer.get_mapped_range(..).ok()?;
        let mut values = vec![T::zeroed(); bytes.len() / size_of::<T>()];
        bytemuck::cast_slice_mut(&mut values).copy_from_slice(&bytes);
        Some(values)
    }

    /// Blocks until the values are there. The encoder must have been submitted.
    pub fn wait<T: Pod>(&self, device: &wgpu::Device) -> Result<Vec<T>, GpuError> {
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(|_| GpuError::DeviceLost)?;
        // Another thread's poll may have taken our callback, and be about to call it.
        if *self.has_arrived.wait() { self.get().ok_or(GpuError::DeviceLost) } else { Err(GpuError::DeviceLost) }
    }
}
