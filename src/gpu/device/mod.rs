//! The caller's device with what has been compiled for it, and the buffers and passes that run on it.

pub(crate) mod bindings;
pub(crate) mod buffer;
pub(crate) mod mirror;
pub(crate) mod passes;
pub(crate) mod prefix_sum;
pub(crate) mod readback;
pub(crate) mod shader;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use buffer::LARGEST_BINDING;
use shader::Pipelines;

use super::guard::Verdict;
use super::{GpuError, guard};
use crate::encode::unique_identity;
use crate::limits::MAX_FRAME_BYTES;

/// The most storage buffers that any one pass binds. It is WebGPU's default limit.
const STORAGE_BUFFERS: u32 = 8;

/// One renderer's or tessellator's hold on a device.
pub(crate) struct Device {
    raw: wgpu::Device,
    identity: u64,
    pipelines: Pipelines,
    /// On earlier work, the oldest first. Only a browser keeps any waiting.
    verdicts: VecDeque<Verdict>,
    /// Set only in a browser, where calls on a lost device succeed and do nothing.
    is_lost: Arc<AtomicBool>,
    pub is_opengl: bool,
    /// The most bytes that the buffers of one view may take.
    pub memory_limit: u64,
}

impl Device {
    pub fn new(device: &wgpu::Device) -> Result<Self, GpuError> {
        let limits = device.limits();
        if limits.max_storage_buffers_per_shader_stage < STORAGE_BUFFERS
            || limits.max_storage_buffer_binding_size < LARGEST_BINDING
        {
            let needed = format!(
                "its limits must allow {STORAGE_BUFFERS} storage buffers of {} MiB in a shader",
                LARGEST_BINDING >> 20
            );
            return Err(GpuError::Unsupported(needed));
        }
        let is_lost = Arc::<AtomicBool>::default();
        // There a callback is added to the caller's. Elsewhere it would replace it.
        if cfg!(target_family = "wasm") {
            let flag = Arc::clone(&is_lost);
            device.set_device_lost_callback(move |_, _| flag.store(true, Ordering::Relaxed));
        }
        Ok(Self {
            verdicts: VecDeque::new(),
            is_lost,
            raw: device.clone(),
            identity: unique_identity(),
            pipelines: Pipelines::default(),
            is_opengl: device.adapter_info().backend == wgpu::Backend::Gl,
            memory_limit: MAX_FRAME_BYTES,
        })
    }

    /// Runs `work`, and returns any error that it causes on the device. After a fault of the device everything compiled
    /// is dropped, since some of it may be invalid; the caller drops the buffers that `work` touched.
    ///
    /// A browser's verdict comes later. It is then returned by the next attempt, in place of doing that one's work.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, GpuError>) -> Result<T, GpuError> {
        self.late_fault()?;
        let (result, mut verdict) = guard(&self.raw.clone(), || work(self));
        let known = verdict.known();
        self.verdicts.extend(known.is_none().then_some(verdict));
        known.unwrap_or(Ok(())).and(result).inspect_err(|error| {
            if error.is_device_fault() {
                self.pipelines = Pipelines::default();
            }
        })
    }

    /// Waits for the verdicts on all attempts so far, and returns a fault that none of them has.
    pub async fn check(&mut self) -> Result<(), GpuError> {
        for verdict in &mut self.verdicts {
            _ = verdict.wait().await;
        }
        self.late_fault()
    }

    /// Takes in the verdicts that have come. Nobody knows any more which buffers a fault touched, so the device takes a
    /// new identity, for which all are made anew.
    fn late_fault(&mut self) -> Result<(), GpuError> {
        if self.is_lost.load(Ordering::Relaxed) {
            return Err(GpuError::DeviceLost);
        }
        while let Some(verdict) = self.verdicts.front_mut().and_then(Verdict::known) {
            self.verdicts.pop_front();
            if verdict.is_err() {
                // The later work built on what failed, so its faults are echoes.
                (self.identity, self.pipelines, self.verdicts) =
                    (unique_identity(), Pipelines::default(), VecDeque::new());
                return verdict;
            }
        }
        Ok(())
    }
}

impl std::ops::Deref for Device {
    type Target = wgpu::Device;

    fn deref(&self) -> &wgpu::Device {
        &self.raw
    }
}

/// Buffers that belong to one [`Device`]. They are made anew when another asks for them, as after a lost device.
pub(crate) struct OnDevice<T>(Option<(u64, T)>);

impl<T> Default for OnDevice<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> OnDevice<T> {
    pub fn get_or_make(&mut self, device: &Device, make: impl FnOnce() -> T) -> &mut T {
        self.0.take_if(|(owner, _)| *owner != device.identity);
        &mut self.0.get_or_insert_with(|| (device.identity, make())).1
    }

    /// The buffers, if they are on `device`.
    pub fn on(&self, device: &Device) -> Option<&T> {
        self.0.as_ref().filter(|(owner, _)| *owner == device.identity).map(|(_, buffers)| buffers)
    }

    /// The buffers, whatever device they are on.
    pub fn get(&self) -> Option<&T> {
        self.0.as_ref().map(|(_, buffers)| buffers)
    }

    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut().map(|(_, buffers)| buffers)
    }

    pub fn forget(&mut self) {
        self.0 = None;
    }
}
