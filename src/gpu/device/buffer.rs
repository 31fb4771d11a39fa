use bytemuck::Pod;

use crate::gpu::GpuError;

/// WebGPU's default limit on one storage binding. Nothing here binds more.
pub(crate) const LARGEST_BINDING: u64 = 128 << 20;

/// Large enough for any one element, since a binding may not be smaller than that.
const SMALLEST: u64 = 256;

/// A buffer that is kept between frames, and replaced by a larger one when it must be.
pub(crate) struct GrowingBuffer {
    label: &'static str,
    usage: wgpu::BufferUsages,
    buffer: wgpu::Buffer,
}

impl GrowingBuffer {
    pub fn new(device: &wgpu::Device, label: &'static str, usage: wgpu::BufferUsages) -> Self {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        Self { label, usage, buffer: create(device, label, usage, SMALLEST) }
    }

    pub fn storage(device: &wgpu::Device, label: &'static str) -> Self {
        Self::new(device, label, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC)
    }

    pub fn uniform(device: &wgpu::Device, label: &'static str) -> Self {
        Self::new(device, label, wgpu::BufferUsages::UNIFORM)
    }

    /// For a count that one pass writes, and later ones read or are dispatched by.
    pub fn total(device: &wgpu::Device, label: &'static str) -> Self {
        use wgpu::BufferUsages as Usages;
        Self::new(device, label, Usages::STORAGE | Usages::UNIFORM | Usages::INDIRECT | Usages::COPY_SRC)
    }

    /// Makes room for `count` values of `T`. Returns whether that took a new buffer, which starts out as zeros.
    pub fn reserve<T>(&mut self, device: &wgpu::Device, count: usize) -> bool {
        let needed = (count * size_of::<T>()) as u64;
        let must_grow = needed > self.buffer.size();
        if must_grow {
            let size = (self.buffer.size() * 3 / 2).min(LARGEST_BINDING).max(needed).next_multiple_of(SMALLEST);
            self.buffer = create(device, self.label, self.usage, size);
        }
        must_grow
    }

    /// Replaces the contents from the start.
    pub fn fill<T: Pod>(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, values: &[T]) -> Result<(), GpuError> {
        self.reserve::<T>(device, values.len());
        self.write(queue, 0, values)
    }

    /// Writes `values` from index `first` on. Unlike `Queue::write_buffer`, this notices a lost device.
    pub fn write<T: Pod>(&self, queue: &wgpu::Queue, first: usize, values: &[T]) -> Result<(), GpuError> {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        if let Some(size) = wgpu::BufferSize::new(bytes.len() as u64) {
            let view = queue.write_buffer_with(&self.buffer, (first * size_of::<T>()) as u64, size);
            view.ok_or(GpuError::DeviceLost)?.copy_from_slice(bytes);
        }
        Ok(())
    }
}

impl std::ops::Deref for GrowingBuffer {
    type Target = wgpu::Buffer;

    fn deref(&self) -> &wgpu::Buffer {
        &self.buffer
    }
}

pub(crate) fn create(device: &wgpu::Device, label: &str, usage: wgpu::BufferUsages, size: u64) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
}
