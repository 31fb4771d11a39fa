use super::sheet::SheetPasses;
use super::strip::StrokePasses;
use crate::encode::unique_identity;
use crate::gpu::curve::polylines::{Polylines, Source};
use crate::gpu::{FrameInfo, Shortfall};
use crate::render::ViewSettings;
use crate::render::cache::ViewCache;
use crate::scene::Color;

/// The buffers for drawing one [`CurveSet`](crate::CurveSet) in one viewport. Keep it between frames.
#[derive(Default)]
pub struct View {
    pub(super) cache: ViewCache<StrokeBuffers, ViewKey, FrameInfo>,
}

#[derive(Default)]
pub(super) struct StrokeBuffers {
    pub polylines: Polylines,
    pub strokes: Vec<StrokePasses>,
    pub sheets: Vec<SheetPasses>,
    /// If a sheet holds copies of colours: how many changes of colour its set had seen then.
    pub copied_colors: Option<u64>,
}

/// Everything that the strips depend on.
#[derive(PartialEq)]
pub(super) struct ViewKey {
    curves: (u64, u64),
    settings: ViewSettings,
}

impl ViewKey {
    pub fn new(source: Source<'_>, settings: &ViewSettings) -> Self {
        // Points on the device may have moved at any time.
        let curves = match source {
            Source::Set(set) => set.version(),
            Source::Device(_) => (unique_identity(), 0),
        };
        // Only the draws read these, but for whether the default colour is opaque and how far halos and dots reach.
        let default_color = Color::TRANSPARENT.with_alpha(u8::from(settings.default_color.0[3] == 255));
        let settings = ViewSettings {
            default_color,
            depth_bias: 0.0,
            vertex_dots: None,
            wireframe: None,
            dash_offset: 0.0,
            highlight: (settings.strokes().overhang, Color::TRANSPARENT),
            analysis: None,
            ..*settings
        };
        Self { curves, settings }
    }
}

impl std::fmt::Debug for View {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("View").field("frame", &self.cache.info()).finish_non_exhaustive()
    }
}

impl View {
    /// A view that draws nothing until it is prepared.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the next `prepare` record its passes even if nothing has changed. Call it if the encoder of the last one
    /// was dropped instead of submitted.
    pub fn invalidate(&mut self) {
        self.cache.invalidate();
    }

    /// The number of lines, if the settings [count them](ViewSettings::counts_lines), once the encoder has been
    /// submitted and the device polled.
    #[must_use]
    pub fn line_count(&self) -> Option<u64> {
        Some(self.cache.buffers()?.polylines.counts()?[0])
    }

    /// The number of Bézier segments that are drawn, on the same terms.
    #[must_use]
    pub fn segment_count(&self) -> Option<u64> {
        Some(self.cache.buffers()?.polylines.counts()?[1])
    }

    /// The number of vertices in the triangles that draw those lines, on the same terms.
    #[must_use]
    pub fn strip_vertex_count(&self) -> Option<u64> {
        let Some(buffers) = self.cache.buffers() else { return Some(0) };
        let strips = buffers.strokes.iter().filter(|strokes| strokes.has_strip()).map(StrokePasses::vertex_count);
        strips.chain(buffers.sheets.iter().map(SheetPasses::vertex_count)).sum()
    }

    /// What the newest frame of [`DeviceCurves`](crate::DeviceCurves) that the device has finished fell short by. It
    /// arrives a frame or two late, once the device is polled or more work is submitted.
    #[must_use]
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.cache.buffers()?.polylines.tally.as_ref()?.shortfall()
    }
}
