use crate::gpu::device::mirror::Mirror;
use crate::gpu::device::{Device, OnDevice};
use crate::gpu::{GpuError, SurfaceSet};

/// A store's copy on the device.
pub(crate) struct ResidentSurfaces {
    pub records: Mirror,
    pub colors: Mirror,
}

impl SurfaceSet {
    /// Brings the copy on `device` up to date with the settled store. Returns it, and the bytes uploaded.
    pub(crate) fn upload(
        &mut self,
        device: &Device,
        queue: &wgpu::Queue,
    ) -> Result<(&ResidentSurfaces, usize), GpuError> {
        let make =
            || ResidentSurfaces { records: Mirror::new("surface records"), colors: Mirror::new("surface colours") };
        let resident = self.resident.get_or_default::<OnDevice<_>>().get_or_make(device, make);
        let records = resident.records.sync(device, queue, &mut self.store.records)?;
        let colors = resident.colors.sync(device, queue, &mut self.store.colors)?;
        Ok((resident, records + colors))
    }
}
