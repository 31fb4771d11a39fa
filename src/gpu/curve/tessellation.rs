use glam::DVec3;

use super::Shortfall;
use super::polylines::Polylines;
use crate::gpu::device::OnDevice;

/// What a `prepare` did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameInfo {
    /// A bound on the Bézier segments, or pieces of them, that are in view. The device finds the exact number, which
    /// [`View::segment_count`](crate::View::segment_count) gives later.
    pub segments: usize,
    /// How many of those the CPU had to split or clip in `f64`.
    pub refined_segments: usize,
    /// The most vertices that they can become. The buffers hold this many, so a frame is always whole.
    pub vertex_bound: usize,
    /// The sets of buffers that the work is spread over.
    pub batches: usize,
    /// Compute dispatches recorded; 0 if nothing had changed and the last result was kept.
    pub dispatches: usize,
    /// Bytes of curves, styles and planning tables sent to the device.
    pub uploaded_bytes: usize,
    /// Whether the frame had outgrown its buffers, so that larger ones were made. Bind groups of your own on them must
    /// then be made again.
    pub has_grown: bool,
    /// The device memory held for curves, styles and work items.
    pub segment_bytes: u64,
    /// The device memory held for vertices.
    pub vertex_bytes: u64,
    /// Pipelines that had to be compiled, which [`Renderer::compile_ahead`](crate::Renderer::compile_ahead) avoids.
    pub compiled_pipelines: usize,
}

/// The polylines of one batch, on the device.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PolylineBuffers<'a> {
    /// An array of [`Vertex`](crate::Vertex), in the order of the curves. Usable as storage or as a vertex buffer.
    pub vertices: &'a wgpu::Buffer,
    /// An array of [`VertexDetail`](crate::VertexDetail), if the tessellation was made
    /// [`with_details`](Tessellation::with_details).
    pub details: Option<&'a wgpu::Buffer>,
    /// An array of [`VertexGeometry`](crate::VertexGeometry), if the tessellation was made
    /// [`with_geometry`](Tessellation::with_geometry).
    pub geometry: Option<&'a wgpu::Buffer>,
    /// Arguments for `draw_indirect`, at [`POINTS`](Self::POINTS) and [`QUADS`](Self::QUADS). Its first word is the
    /// number of vertices.
    pub indirect: &'a wgpu::Buffer,
}

impl PolylineBuffers<'_> {
    /// The offset of a draw with one vertex for each polyline vertex.
    pub const POINTS: u64 = 0;
    /// The offset of a draw with an instance of four vertices for each polyline vertex.
    pub const QUADS: u64 = 16;
}

/// The output of a [`Tessellator`](crate::Tessellator). Keep it between frames, so that its buffers are reused.
#[derive(Default)]
pub struct Tessellation {
    pub(super) wants_details: bool,
    pub(super) geometry_origin: Option<DVec3>,
    pub(super) polylines: OnDevice<Polylines>,
    pub(super) wants_line_count: bool,
}

impl std::fmt::Debug for Tessellation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Tessellation").field("batches", &self.batches().len()).finish_non_exhaustive()
    }
}

impl Tessellation {
    /// An empty output.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether it also gets a [`VertexDetail`](crate::VertexDetail) for every vertex.
    #[must_use]
    pub fn with_details(self, wants_details: bool) -> Self {
        Self { wants_details, ..self }
    }

    /// Sets whether it also gets a [`VertexGeometry`](crate::VertexGeometry) for every vertex, and the origin that their
    /// positions are relative to. Put that amid the curves, since they are `f32`.
    #[must_use]
    pub fn with_geometry(self, origin: Option<DVec3>) -> Self {
        Self { geometry_origin: origin, ..self }
    }

    /// Sets whether the lines are counted, for [`line_count`](Self::line_count).
    #[must_use]
    pub fn with_line_count(self, wants_line_count: bool) -> Self {
        Self { wants_line_count, ..self }
    }

    /// The buffers, in drawing order. There is more than one batch only past millions of vertices.
    pub fn batches(&self) -> impl ExactSizeIterator<Item = PolylineBuffers<'_>> {
        self.polylines.get().map_or(&[][..], |polylines| &polylines.passes).iter().map(|passes| PolylineBuffers {
            vertices: &passes.vertices,
            details: self.wants_details.then_some(&*passes.details),
            geometry: self.geometry_origin.map(|_| &*passes.geometry),
            indirect: &passes.draws,
        })
    }

    /// The number of lines, if it was asked for, once the encoder has been submitted and the device polled.
    #[must_use]
    pub fn line_count(&self) -> Option<u64> {
        Some(self.polylines.get()?.counts()?[0])
    }

    /// What the newest frame of [`DeviceCurves`](crate::DeviceCurves) that the device has finished fell short by.
    #[must_use]
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.polylines.get()?.tally.as_ref()?.shortfall()
    }
}
