//! Meshing for an export: the shader chooses the rates and makes the triangles, and the CPU evaluates their vertices in
//! `f64`.

use super::passes::{SharedBuffers, SurfacePasses};
use crate::encode::surface::batch::{BATCH_POINTS, CellBatch, CellBatches, CutCells};
use crate::gpu::device::Device;
use crate::gpu::device::readback::Readback;
use crate::gpu::{Gpu, GpuError, block_on};
use crate::mesh::{CellComplex, Division, assemble, cells_of, join};
use crate::scene::Mesh;
use crate::surface::BSplineSurface;

impl Gpu {
    /// Like [`mesh`](crate::mesh::mesh), with the grids chosen and stitched by the compute shader.
    pub fn mesh<S: AsRef<BSplineSurface> + Sync>(&self, surfaces: &[S], tolerance: f64) -> Result<Mesh, GpuError> {
        block_on(self.mesh_async(surfaces, tolerance))
    }

    /// [`mesh`](Self::mesh), without blocking on the device.
    pub async fn mesh_async<S: AsRef<BSplineSurface> + Sync>(
        &self,
        surfaces: &[S],
        tolerance: f64,
    ) -> Result<Mesh, GpuError> {
        let topology = join(surfaces, tolerance)?;
        let complex = cells_of(&topology, tolerance)?;
        Ok(assemble(&complex, self.divide(&complex, BATCH_POINTS).await?))
    }

    pub(super) async fn divide(&self, complex: &CellComplex<'_>, batch_points: usize) -> Result<Division, GpuError> {
        let (batches, mut division) = (CellBatches::of_export(complex, batch_points)?, Division::default());
        let mut device = Device::new(&self.device)?;
        let (shared, mut passes) = device.attempt(|device| {
            let (mut shared, mut passes) = (SharedBuffers::new(device, false), SurfacePasses::new(device));
            shared.instances.fill(device, &self.queue, &batches.instances)?;
            shared.demands.reserve::<u32>(device, batches.runs);
            // The batches take turns in one set of buffers. The later ones make their demands before the first is divided.
            for batch in batches.cut.iter().skip(1) {
                passes.stage_cut(device, &self.queue, &shared, batch)?;
                let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
                passes.record_demands(&mut encoder);
                self.queue.submit([encoder.finish()]);
            }
            Ok((shared, passes))
        })?;
        let mut vertex_count = 0;
        for batch in &batches.cut {
            let results = device.attempt(|device| {
                passes.stage_cut(device, &self.queue, &shared, batch)?;
                Ok(self.submit_batch(batch, &passes))
            })?;
            device.check().await?;
            vertex_count += self.collect_batch(batch, results, vertex_count, &mut division).await?;
        }
        // A driver that cuts a shader short says nothing.
        if !division.fits(complex) {
            return Err(GpuError::Refused("the shader did not finish the surfaces".to_owned()));
        }
        Ok(division)
    }

    /// What comes back is the batch's totals, its decisions and its triangles.
    fn submit_batch(&self, batch: &CellBatch<CutCells>, passes: &SurfacePasses) -> [Readback; 3] {
        let (device, items) = (&self.device, batch.params.item_count as usize);
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        passes.record_demands(&mut encoder);
        passes.record_output(&mut encoder);
        let decisions = Readback::of::<u32>(device, &mut encoder, &passes.decisions, items);
        let triangles = Readback::of::<[u32; 3]>(device, &mut encoder, &passes.indices, batch.room.triangles);
        let totals = Readback::new(device, &mut encoder, 8, |encoder, buffer| {
            encoder.copy_buffer_to_buffer(&passes.indirect, 0, buffer, 0, 4);
            passes.sums.copy_total(encoder, buffer, 1);
        });
        self.queue.submit([encoder.finish()]);
        [totals, decisions, triangles]
    }

    /// Adds a batch's part to `division`, and returns its number of vertices.
    async fn collect_batch(
        &self,
        batch: &CellBatch<CutCells>,
        [totals, decisions, triangles]: [Readback; 3],
        first_vertex: u32,
        division: &mut Division,
    ) -> Result<u32, GpuError> {
        let [index_count, total] = totals.wait::<[u32; 2]>(&self.device).await?[0];
        let decisions = decisions.wait::<u32>(&self.device).await?;
        let (rates, segments) = decisions.split_at(batch.source.cells.len());
        division.rates.extend(rates.iter().map(|rates| [rates & 0xff, rates >> 8]));
        division.segments.extend(segments);
        let triangles = triangles.wait::<[u32; 3]>(&self.device).await?.into_iter().take(index_count as usize / 3);
        division.triangles.extend(triangles.map(|triangle| triangle.map(|corner| corner.saturating_add(first_vertex))));
        Ok(total.saturating_sub(index_count))
    }
}
