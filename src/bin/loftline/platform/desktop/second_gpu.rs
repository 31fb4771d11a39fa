//! A device beside the window's, so that a long picture does not hold up its frames.
//!
//! It is opened once and then kept. NVIDIA's driver on Linux can deadlock when one thread drops a device while another is
//! using the driver, as the window always may be.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use loftline::{Gpu, wgpu};

struct Kept {
    gpu: Gpu,
    is_lost: Arc<AtomicBool>,
}

impl Kept {
    fn open() -> Result<Self> {
        let (gpu, is_lost) = (Gpu::new()?, Arc::<AtomicBool>::default());
        let flag = Arc::clone(&is_lost);
        gpu.device.set_device_lost_callback(move |_, _| flag.store(true, Ordering::Relaxed));
        Ok(Self { gpu, is_lost })
    }
}

/// Lends it to `work`, one at a time. There always is one on a desktop.
pub fn with_second_gpu<T>(work: impl FnOnce(Option<&Gpu>) -> Result<T>) -> Result<T> {
    static KEPT: Mutex<Option<Kept>> = Mutex::new(None);

    let mut slot = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = slot.take().filter(|kept| !kept.is_lost.load(Ordering::Relaxed)).map_or_else(Kept::open, Ok)?;
    let gpu = &slot.insert(kept).gpu;
    let result = work(Some(gpu));
    // Only a poll frees what the work has dropped.
    _ = gpu.device.poll(wgpu::PollType::Poll);
    result
}

/// The same for a test, which must not drop a device either.
#[cfg(test)]
pub fn test_on_gpu(test: impl FnOnce(&Gpu)) {
    with_second_gpu(|gpu| Ok(gpu.map(test))).unwrap().unwrap();
}

#[cfg(test)]
mod tests {
    use loftline::FlattenOptions;
    use loftline::glam::DVec3;
    use loftline::spline::BSpline;

    use super::*;

    #[test]
    fn the_device_is_kept_until_it_is_lost() {
        let circle = [BSpline::circle(DVec3::ZERO, 1.0).unwrap()];
        let mut buffer = None;
        test_on_gpu(|gpu| {
            let usage = wgpu::BufferUsages::COPY_DST;
            let descriptor = wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: false };
            buffer = Some(gpu.device.create_buffer(&descriptor));
        });
        test_on_gpu(|gpu| {
            // wgpu panics at a buffer of another device.
            gpu.queue.write_buffer(&buffer.take().unwrap(), 0, &[0; 4]);
            gpu.device.destroy();
            assert!(gpu.flatten(&circle, &FlattenOptions::new(0.01)).is_err());
        });
        test_on_gpu(|gpu| assert!(gpu.flatten(&circle, &FlattenOptions::new(0.01)).unwrap()[0].is_closed()));
    }
}
