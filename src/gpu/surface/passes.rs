//! The buffers and compute passes of one batch.

use super::batch::CellBatch;
use super::layout::{CELL_BERNSTEIN, SurfaceVertex};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::shader::{Shader, shader};

pub(crate) const DIVIDE: Shader = shader!("surface division":
    "surface/layout", "surface/batch", "surface/measure", "surface/count", "surface/stitch", "surface/weld");
pub(crate) const BY_MATRIX: Shader =
    shader!("surface matrices": "surface/layout", "surface/batch", "surface/matrix", "surface/evaluate");
pub(crate) const BY_BERNSTEIN: Shader =
    shader!("surface Bernstein form": "surface/layout", "surface/batch", "surface/bernstein", "surface/evaluate");

const MEASURE: Kernel = Kernel { shader: &DIVIDE, entry: "measure", bindings: &[0, 1, 2, 3, 4, 5, 6] };
const DEMAND: Kernel = Kernel { shader: &DIVIDE, entry: "demand", bindings: &[0, 2, 4, 5] };
const COUNT: Kernel = Kernel { shader: &DIVIDE, entry: "count", bindings: &[0, 1, 2, 4, 5, 6] };
const STITCH_GRIDS: Kernel = Kernel { shader: &DIVIDE, entry: "stitch_grids", bindings: &[0, 1, 5, 6, 8] };
const STITCH_LINKS: Kernel = Kernel { shader: &DIVIDE, entry: "stitch_links", bindings: &[0, 1, 2, 5, 6, 8] };
const WELD: Kernel = Kernel { shader: &DIVIDE, entry: "weld", bindings: &[0, 2, 3, 5, 6, 7] };

pub(crate) struct SurfacePasses {
    passes: Passes,
    params: GrowingBuffer,
    cells: GrowingBuffer,
    links: GrowingBuffer,
    points: GrowingBuffer,
    demands: GrowingBuffer,
    pub(super) decisions: GrowingBuffer,
    pub(super) sums: PrefixSum,
    pub vertices: GrowingBuffer,
    pub indices: GrowingBuffer,
    /// Arguments for an indexed draw and, just as well, for a plain one. The first word is the number of indices.
    pub indirect: GrowingBuffer,
    item_count: u32,
}

impl SurfacePasses {
    pub fn new(device: &wgpu::Device) -> Self {
        use wgpu::BufferUsages as Usages;
        Self {
            passes: Passes::default(),
            params: GrowingBuffer::uniform(device, "surface parameters"),
            cells: GrowingBuffer::storage(device, "surface cells"),
            links: GrowingBuffer::storage(device, "surface links"),
            points: GrowingBuffer::storage(device, "surface nets"),
            demands: GrowingBuffer::storage(device, "surface demands"),
            decisions: GrowingBuffer::storage(device, "surface decisions"),
            sums: PrefixSum::new(device),
            vertices: GrowingBuffer::storage(device, "surface vertices"),
            indices: GrowingBuffer::new(device, "surface indices", Usages::STORAGE | Usages::INDEX | Usages::COPY_SRC),
            indirect: GrowingBuffer::new(device, "surface draw", Usages::INDIRECT | Usages::COPY_SRC),
            item_count: 0,
        }
    }

    /// Uploads a batch, and readies everything that [`record`](Self::record) uses.
    pub fn stage(&mut self, device: &mut Device, queue: &wgpu::Queue, batch: &CellBatch) -> Result<(), GpuError> {
        let (cells, links) = (batch.params.cell_count, batch.params.link_count);
        self.item_count = cells + links;
        self.params.fill(device, queue, &[batch.params])?;
        self.cells.fill(device, queue, &batch.cells)?;
        self.links.fill(device, queue, &batch.links)?;
        self.points.fill(device, queue, &batch.points)?;
        self.indirect.fill(device, queue, &[0_u32, 1, 0, 0, 0])?;
        self.demands.reserve::<u32>(device, links as usize);
        self.decisions.reserve::<u32>(device, (2 * cells + links) as usize);
        self.sums.resize(device, queue, 2 * self.item_count)?;
        self.vertices.reserve::<SurfaceVertex>(device, if batch.is_drawn { batch.most_vertices } else { 0 });
        self.indices.reserve::<[u32; 3]>(device, batch.most_triangles);
        let inputs = [&self.params, &self.cells, &self.links, &self.points];
        let outputs = [&self.demands, &self.decisions, &self.sums.values, &self.vertices, &self.indices];
        let buffers: Vec<&wgpu::Buffer> = inputs.into_iter().chain(outputs).map(|buffer| &**buffer).collect();

        let run = |passes: &mut Passes, device: &mut Device, steps: &[(&Kernel, u32)]| {
            steps
                .iter()
                .for_each(|&(kernel, threads)| passes.push(device, (kernel, &[]), &buffers, Threads::Count(threads)));
        };
        let passes = &mut self.passes;
        passes.clear();
        run(passes, device, &[(&MEASURE, cells), (&DEMAND, links), (&COUNT, links)]);
        self.sums.push_to(passes, device);
        run(passes, device, &[(&STITCH_GRIDS, cells), (&STITCH_LINKS, links)]);
        if batch.is_drawn {
            for (shader, bit) in [(&BY_MATRIX, 0), (&BY_BERNSTEIN, CELL_BERNSTEIN)] {
                if batch.cells.iter().any(|cell| cell.shape & CELL_BERNSTEIN == bit) {
                    let of_grids = Kernel { shader, entry: "evaluate_grids", bindings: &[0, 1, 3, 5, 6, 7] };
                    let of_links = Kernel { shader, entry: "evaluate_links", bindings: &[0, 1, 2, 3, 5, 6, 7] };
                    run(passes, device, &[(&of_grids, cells), (&of_links, links)]);
                }
            }
            run(passes, device, &[(&WELD, links)]);
        }
        Ok(())
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.demands, 0, None);
        self.passes.record(encoder, "surfaces");
        // The sum that the vertices' counts start from is the total of the indices.
        encoder.copy_buffer_to_buffer(&self.sums.values, 4 * u64::from(self.item_count), &self.indirect, 0, 4);
    }

    /// How many dispatches [`record`](Self::record) makes.
    pub fn dispatches(&self) -> usize {
        self.passes.len()
    }
}
