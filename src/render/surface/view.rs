use glam::{DMat4, UVec2};

use super::draw::Shading;
use crate::display::Analysis;
use crate::encode::surface::batch::CellBatches;
use crate::encode::surface::plan::FramePlan;
use crate::gpu::device::readback::Readback;
use crate::gpu::surface::frame::SurfaceFrame;
use crate::render::ViewSettings;
use crate::render::cache::ViewCache;
use crate::surface::Curvature;

/// The buffers for drawing one [`SurfaceSet`](crate::SurfaceSet) in one viewport. Keep it between frames.
#[derive(Default)]
pub struct SurfaceView {
    pub(super) cache: ViewCache<SurfaceBuffers, TriangleKey, SurfaceFrameInfo>,
}

#[derive(Default)]
pub(super) struct SurfaceBuffers {
    pub(super) drawn: Option<(SurfaceFrame, Shading)>,
    /// One for each batch, if the triangles are counted.
    pub(super) index_counts: Option<Vec<Readback>>,
}

impl std::fmt::Debug for SurfaceView {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SurfaceView").field("frame", &self.cache.info()).finish_non_exhaustive()
    }
}

impl SurfaceView {
    /// A view that draws nothing until it is prepared.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the next `prepare_surfaces` record its passes even if nothing has changed. Call it if the encoder of the
    /// last one was dropped instead of submitted.
    pub fn invalidate(&mut self) {
        self.cache.invalidate();
    }

    /// The number of triangles, if the settings [count lines](ViewSettings::counts_lines), once the encoder has been
    /// submitted and the device polled.
    #[must_use]
    pub fn triangle_count(&self) -> Option<u64> {
        self.cache
            .buffers()?
            .index_counts
            .as_ref()?
            .iter()
            .map(|count| Some(u64::from(count.get::<u32>()?[0] / 3)))
            .sum()
    }
}

/// Everything that the triangles depend on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TriangleKey {
    version: u64,
    clip_from_model: DMat4,
    viewport: UVec2,
    tolerance: f64,
    counts: bool,
    curvature: Option<Curvature>,
}

impl TriangleKey {
    pub fn new(version: u64, settings: &ViewSettings) -> Self {
        let ViewSettings { clip_from_model, viewport, flatten, counts_lines, .. } = *settings;
        let curvature = settings.analysis.and_then(Analysis::curvature);
        Self { version, clip_from_model, viewport, tolerance: flatten.tolerance, counts: counts_lines, curvature }
    }
}

/// What a `prepare_surfaces` did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SurfaceFrameInfo {
    /// The Bézier patches that may be in view, once for each instance. The device culls some more of them.
    pub patches: usize,
    /// The cells that they were cut into, each of which gets one grid.
    pub cells: usize,
    /// The most triangles that they can become. The buffers hold this many, so a frame is always whole.
    pub triangle_bound: usize,
    /// The sets of buffers that the work is spread over.
    pub batches: usize,
    /// Compute dispatches recorded; 0 if nothing had changed and the last result was kept.
    pub dispatches: usize,
    /// Bytes sent to the device: the edits to the set, a list of what is in view, and the cells that the host has cut.
    pub uploaded_bytes: usize,
}

impl SurfaceFrameInfo {
    /// All but the dispatches and the upload.
    pub(super) fn of(plan: &FramePlan<'_>, batches: &CellBatches) -> Self {
        let ([patches, cells], triangle_bound) = (plan.counts(), batches.triangle_bound());
        Self { patches, cells, triangle_bound, batches: batches.resident.len() + batches.cut.len(), ..Self::default() }
    }
}
