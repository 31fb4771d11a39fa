//! One batch's buffers and passes.

use crate::encode::curve::Batch;
use crate::encode::curve::layout::{FlattenParams, ItemDash, Vertex, VertexDetail};
use crate::encode::layout::{SUM_CHUNK, Word};
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::device::shader::{flag, shader};
use crate::tessellate::Method;

const COUNT_POWER: Kernel = Kernel {
    shader: &shader!("count, power form":
        "curve/layout", "curve/item", "curve/power", "curve/chord", "curve/subdivide", "curve/count"),
    entry: "count",
    bindings: &[0, 1, 2, 3, 4],
};
const COUNT_BERNSTEIN: Kernel = Kernel {
    shader: &shader!("count, Bernstein form":
        "curve/layout", "curve/item", "curve/bernstein", "curve/chord", "curve/subdivide", "curve/count"),
    ..COUNT_POWER
};
const EMIT_POWER: Kernel = Kernel {
    shader: &shader!("emit, power form": "curve/layout", "curve/item", "curve/power", "curve/emit"),
    entry: "emit",
    bindings: &[0, 1, 2, 3, 4, 5, 6, 7],
};
const EMIT_BERNSTEIN: Kernel = Kernel {
    shader: &shader!("emit, Bernstein form": "curve/layout", "curve/item", "curve/bernstein", "curve/emit"),
    ..EMIT_POWER
};
const GATHER: Kernel = Kernel {
    shader: &shader!("gather": "curve/layout", "curve/item", "curve/gather"),
    entry: "gather",
    bindings: &[0, 1, 3, 4, 5],
};
const TALLY: Kernel = Kernel {
    shader: &shader!("tally": "curve/layout", "curve/item", "curve/tally"),
    entry: "add_lines",
    bindings: &[0, 1, 4, 8],
};

/// Two sets of arguments for `draw_indirect`: a vertex for each vertex, and four vertices by an instance for each.
const INDIRECT: [u32; 8] = [0, 1, 0, 0, 4, 0, 0, 0];
const TOTAL_IN_INDIRECT: [u64; 2] = [0, 5];

/// What the last pass writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    /// One `f32` for each vertex: its parameter.
    Parameters,
    Vertices,
    VerticesAndDetails,
}

/// What a batch is to do, besides its items.
pub(super) struct FlattenSetup<'a> {
    pub params: FlattenParams,
    pub method: Method,
    pub is_planar: bool,
    pub output: Output,
    /// The retained records, with room at the front for the batch's own. `None` if it only has its own.
    pub page: Option<&'a wgpu::Buffer>,
    pub tally: &'a wgpu::Buffer,
    pub counts_lines: bool,
}

pub(crate) struct FlattenPasses {
    passes: Passes,
    params: GrowingBuffer,
    items: GrowingBuffer,
    refined: GrowingBuffer,
    dashes: GrowingBuffer,
    scratch: GrowingBuffer,
    pub sums: PrefixSum,
    pub vertices: GrowingBuffer,
    pub details: GrowingBuffer,
    pub indirect: GrowingBuffer,
    pub item_count: u32,
    /// The page that the refined records are copied to, and their size.
    refined_copy: Option<(wgpu::Buffer, u64)>,
}

impl FlattenPasses {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        use wgpu::BufferUsages as Usage;
        let output = |label| GrowingBuffer::new(device, label, Usage::STORAGE | Usage::VERTEX | Usage::COPY_SRC);
        Self {
            passes: Passes::default(),
            params: GrowingBuffer::uniform(device, "flatten parameters"),
            items: GrowingBuffer::storage(device, "work items"),
            refined: GrowingBuffer::storage(device, "refined records"),
            dashes: GrowingBuffer::storage(device, "item dashes"),
            scratch: GrowingBuffer::storage(device, "vertex parameters"),
            sums: PrefixSum::new(device),
            vertices: output("vertices"),
            details: output("vertex details"),
            indirect: GrowingBuffer::new(device, "polyline draws", Usage::INDIRECT | Usage::STORAGE | Usage::COPY_SRC),
            item_count: 0,
            refined_copy: None,
        }
    }

    /// Uploads `batch`, and readies every buffer and pipeline that it needs. Returns the number of bytes uploaded.
    pub(super) fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        batch: &Batch,
        setup: &FlattenSetup<'_>,
    ) -> Result<usize, GpuError> {
        self.item_count = batch.items.len() as u32;
        self.params.write(queue, 0, &[FlattenParams { item_count: self.item_count, ..setup.params }])?;
        self.items.fill(device, queue, &batch.items)?;
        self.refined.fill(device, queue, &batch.refined)?;
        if !batch.dashes.is_empty() {
            self.dashes.reserve::<ItemDash>(device, batch.items.len());
            self.dashes.write(queue, 0, &batch.dashes)?;
            self.dashes.write(
                queue,
                batch.dashes.len(),
                &vec![ItemDash::default(); batch.items.len() - batch.dashes.len()],
            )?;
        }
        self.indirect.write(queue, 0, &INDIRECT)?;
        self.sums.resize(device, queue, self.item_count)?;
        // One more, since strokes look at the vertex after the last.
        let slots = batch.slots as usize + 1;
        self.scratch.reserve::<f32>(device, slots);
        self.vertices.reserve::<u8>(
            device,
            slots * if setup.output == Output::Parameters { size_of::<f32>() } else { size_of::<Vertex>() },
        );
        self.details
            .reserve::<VertexDetail>(device, if setup.output == Output::VerticesAndDetails { slots } else { 0 });

        let refined_bytes = batch.refined.len() * size_of::<Word>();
        self.refined_copy = setup.page.filter(|_| refined_bytes > 0).map(|page| (page.clone(), refined_bytes as u64));
        let records = setup.page.unwrap_or(&self.refined);
        let buffers: [&wgpu::Buffer; 9] = [
            &self.params,
            &self.items,
            records,
            &self.scratch,
            &self.sums.values,
            &self.vertices,
            &self.details,
            &self.dashes,
            setup.tally,
        ];
        let method = match setup.method {
            Method::Adaptive => 0.0,
            Method::Midpoint => 1.0,
            Method::Uniform { .. } => 2.0,
        };
        let (passes, items) = (&mut self.passes, || Threads::Count(self.item_count));
        let forms = [
            (batch.has_power, batch.has_rational_power, &COUNT_POWER, &EMIT_POWER),
            (batch.has_bernstein, true, &COUNT_BERNSTEIN, &EMIT_BERNSTEIN),
        ];
        let (forms, refined) = (forms.iter().filter(|form| form.0), flag("HAS_REFINED", !batch.refined.is_empty()));
        passes.clear();
        for &(_, is_rational, count, _) in forms.clone() {
            let constants =
                [flag("RATIONAL", is_rational), refined, flag("PLANAR", setup.is_planar), ("METHOD", method)];
            passes.push(device, (count, &constants), &buffers, items());
        }
        self.sums.push_to(passes, device);
        if setup.output == Output::Parameters {
            passes.push(device, (&GATHER, &[]), &buffers, items());
        } else {
            let details = flag("DETAILS", setup.output == Output::VerticesAndDetails);
            for &(_, is_rational, _, emit) in forms {
                let constants =
                    [flag("RATIONAL", is_rational), refined, details, flag("DASHES", !batch.dashes.is_empty())];
                passes.push(device, (emit, &constants), &buffers, items());
            }
        }
        if setup.counts_lines {
            passes.push(device, (&TALLY, &[]), &buffers, Threads::Count(self.item_count.div_ceil(SUM_CHUNK)));
        }
        Ok(size_of_val(&batch.items[..]) + size_of_val(&batch.dashes[..]) + refined_bytes)
    }

    pub(super) fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some((page, size)) = &self.refined_copy {
            encoder.copy_buffer_to_buffer(&self.refined, 0, page, 0, *size);
        }
        self.passes.record(encoder, "flatten");
        for index in TOTAL_IN_INDIRECT {
            self.sums.copy_total(encoder, &self.indirect, index);
        }
    }

    pub(super) fn dispatches(&self) -> usize {
        self.passes.len()
    }

    /// The size of its buffers for items, and of those for vertices.
    pub(super) fn bytes(&self) -> [u64; 2] {
        [
            self.items.size() + self.refined.size() + self.dashes.size() + self.sums.values.size(),
            self.scratch.size() + self.vertices.size() + self.details.size(),
        ]
    }
}
