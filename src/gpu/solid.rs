//! The meshes of parts, on the device.

use super::device::buffer::{GrowingBuffer, LARGEST_BINDING};
use super::device::{Device, OnDevice};
use super::{GpuError, SolidSet};
use crate::display::solid::{MeshOwner, StoredMesh};
use crate::encode::solid::mesh::EncodedMesh;

impl SolidSet {
    /// A mesh that [`shown`](Self::shown) names, and its vertices and indices on `device`.
    pub(crate) fn upload(
        &mut self,
        owner: MeshOwner,
        device: &Device,
        queue: &wgpu::Queue,
    ) -> Result<(&EncodedMesh, &[GrowingBuffer; 2]), GpuError> {
        let StoredMesh { encoded, buffers, .. } = self.meshes.get_mut(&owner).expect("only stored meshes are shown");
        if size_of_val(&encoded.vertices[..]).max(size_of_val(&encoded.indices[..])) as u64 > LARGEST_BINDING {
            return Err(GpuError::View("a part needs more triangles than a buffer holds; use a larger tolerance"));
        }
        let buffers = buffers.get_or_default::<OnDevice<_>>();
        let is_new = buffers.on(device).is_none();
        let buffers = buffers.get_or_make(device, || {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::INDEX;
            [GrowingBuffer::storage(device, "part vertices"), GrowingBuffer::new(device, "part indices", usage)]
        });
        if is_new {
            buffers[0].fill(device, queue, &encoded.vertices)?;
            buffers[1].fill(device, queue, &encoded.indices)?;
        }
        Ok((encoded, buffers))
    }

    /// Drops what is on a device that has failed.
    pub(crate) fn forget_buffers(&mut self) {
        self.meshes.values_mut().for_each(|mesh| mesh.buffers.forget());
    }
}
