//! What a view keeps between frames, for curves and surfaces alike.

use crate::gpu::GpuError;
use crate::gpu::device::{Device, OnDevice};

/// A view's buffers `B`, the key `K` of everything that their contents depend on, and the report `I` of the frame that
/// filled them. What only the draw reads, such as a colour, is no part of the key.
pub(super) struct ViewCache<B, K, I>(OnDevice<Cached<B, K, I>>);

struct Cached<B, K, I> {
    buffers: B,
    shown: Option<(K, I)>,
}

impl<B, K, I> Default for ViewCache<B, K, I> {
    fn default() -> Self {
        Self(OnDevice::default())
    }
}

impl<B: Default, K: PartialEq, I: Copy> ViewCache<B, K, I> {
    /// Runs `stage`, which readies the buffers for `key`. It is given the last report if they already show that key, and
    /// should still write something, since that is how a lost device shows. After an error the view is empty.
    pub fn prepare(
        &mut self,
        device: &mut Device,
        key: K,
        stage: impl FnOnce(&mut Device, &mut B, Option<I>) -> Result<I, GpuError>,
    ) -> Result<(&mut B, I), GpuError> {
        let cached = self.0.get_or_make(device, || Cached { buffers: B::default(), shown: None });
        let kept = cached.shown.take().filter(|(shown, _)| *shown == key).map(|(_, info)| info);
        let info =
            device.attempt(|device| stage(device, &mut cached.buffers, kept)).inspect_err(|_| self.0.forget())?;
        let cached = self.0.get_mut().expect("the buffers are only dropped after an error");
        cached.shown = Some((key, info));
        Ok((&mut cached.buffers, info))
    }

    /// The buffers, if `device` filled them.
    pub fn on(&self, device: &Device) -> Option<&B> {
        self.0.on(device).map(|cached| &cached.buffers)
    }

    pub fn buffers(&self) -> Option<&B> {
        self.0.get().map(|cached| &cached.buffers)
    }

    pub fn info(&self) -> Option<I> {
        self.0.get()?.shown.as_ref().map(|(_, info)| *info)
    }

    /// Makes the next frame fill the buffers, whatever its key.
    pub fn invalidate(&mut self) {
        self.0.get_mut().into_iter().for_each(|cached| cached.shown = None);
    }
}
