//! Results coming back from the device.

use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Poll, Waker};

use bytemuck::{Pod, pod_collect_to_vec};

use super::buffer::create;
use crate::gpu::GpuError;

/// A copy for the CPU, which arrives once its encoder has been submitted and the device polled.
pub(crate) struct Readback {
    buffer: wgpu::Buffer,
    arrival: Arc<Mutex<Arrival>>,
    /// What [`get`](Self::get) has read. A browser takes a mapping away with a lost device, and wgpu then throws an
    /// exception if it is read a second time.
    bytes: OnceLock<Option<Vec<u8>>>,
}

#[derive(Default)]
struct Arrival {
    /// `None` while it is on its way.
    has_arrived: Option<bool>,
    waiter: Option<Waker>,
}

fn lock(arrival: &Mutex<Arrival>) -> MutexGuard<'_, Arrival> {
    arrival.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says whether the copy arrived. If wgpu drops it unused, as it does for a failed submission, that is a no.
struct Signal(Arc<Mutex<Arrival>>);

impl Signal {
    fn send(&self, has_arrived: bool) {
        let mut arrival = lock(&self.0);
        arrival.has_arrived.get_or_insert(has_arrived);
        let waiter = arrival.waiter.take();
        drop(arrival);
        waiter.into_iter().for_each(Waker::wake);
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
        let arrival = Arc::default();
        let signal = Signal(Arc::clone(&arrival));
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| signal.send(result.is_ok()));
        Self { buffer, arrival, bytes: OnceLock::new() }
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
        lock(&self.arrival).has_arrived.filter(|&is_mapped| is_mapped)?;
        self.bytes.get_or_init(|| self.read()).as_deref().map(pod_collect_to_vec)
    }

    fn read<T: Pod>(&self) -> Option<Vec<T>> {
        Some(pod_collect_to_vec(&self.buffer.get_mapped_range(..).ok()?))
    }

    /// The values, once they are there. The encoder must have been submitted.
    pub async fn wait<T: Pod>(self, device: &wgpu::Device) -> Result<Vec<T>, GpuError> {
        // A browser calls back by itself.
        #[cfg(not(target_family = "wasm"))]
        if lock(&self.arrival).has_arrived.is_none() && !poll_on_a_thread(device).await {
            return Err(GpuError::DeviceLost);
        }
        #[cfg(target_family = "wasm")]
        let _ = device;
        // Another thread's poll may have taken our callback, and be about to call it.
        arrived(&self.arrival).await.then(|| self.read()).flatten().ok_or(GpuError::DeviceLost)
    }
}

/// Waits for a [`Signal`], and returns what it says.
async fn arrived(arrival: &Mutex<Arrival>) -> bool {
    poll_fn(|context| {
        let mut arrival = lock(arrival);
        arrival.waiter = Some(context.waker().clone());
        arrival.has_arrived.map_or(Poll::Pending, Poll::Ready)
    })
    .await
}

/// A native device calls back only from within a poll, which blocks. Returns whether the poll succeeded.
///
/// wgpu panics in the poll if the device is lost meanwhile. Unwinding then drops the signal, which says no.
#[cfg(not(target_family = "wasm"))]
async fn poll_on_a_thread(device: &wgpu::Device) -> bool {
    let poll = |device: &wgpu::Device| device.poll(wgpu::PollType::wait_indefinitely()).is_ok();
    let end = Arc::default();
    let (signal, shared) = (Signal(Arc::clone(&end)), device.clone());
    let thread = std::thread::Builder::new().name("readback".to_owned()).spawn(move || {
        let has_succeeded = poll(&shared);
        // If this outlived the caller's handle, the driver could be shut down while the process is ending.
        drop(shared);
        signal.send(has_succeeded);
    });
    if thread.is_ok() { arrived(&end).await } else { poll(device) }
}
