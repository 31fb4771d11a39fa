//! Curves in a frame: their polylines as antialiased strokes and fills.

mod pipelines;
mod sheet;
mod strip;
mod view;

use pipelines::Draw;
use sheet::{SheetBatches, SheetPasses};
use strip::{StrokePasses, StrokeSetup};
pub use view::View;
use view::{StrokeBuffers, ViewKey};

use super::target::Writes;
use super::{DepthUse, Renderer, Target, ViewSettings};
use crate::display::is_flat;
use crate::encode::curve::layout::StrokeParams;
use crate::gpu::curve::polylines::{FlattenRequest, Polylines, Source};
use crate::gpu::device::Device;
use crate::gpu::{CurveSet, DeviceCurves, FrameInfo, GpuError};
use crate::limits::MAX_STROKE_PIXELS;
use crate::scene::Color;
use crate::view::Projection;

impl Renderer {
    /// Sends the changes to `curves` to the device, and returns their size in bytes. [`prepare`](Self::prepare) does
    /// this too.
    pub fn upload(&mut self, queue: &wgpu::Queue, curves: &mut CurveSet) -> Result<usize, GpuError> {
        curves.upload(&mut self.device, queue)
    }

    /// Uploads what has changed, and records the compute passes for one view of `curves` into `encoder`, which must
    /// then be submitted. If nothing but colours has changed, the last result is kept.
    ///
    /// The buffers are grown beforehand to a bound on the frame's size, so every frame is whole. After an error
    /// `view` draws nothing, and `encoder` is untouched.
    ///
    /// Uploads go through `queue`, and so come before all of `encoder`: make a frame's edits before its first
    /// `prepare`, and give each viewport its own `view`.
    pub fn prepare(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        curves: &mut CurveSet,
        view: &mut View,
        settings: &ViewSettings,
    ) -> Result<FrameInfo, GpuError> {
        let uploaded = curves.upload(&mut self.device, queue).inspect_err(|_| *view = View::new())?;
        let info = self.prepare_from(queue, encoder, Source::Set(curves), view, settings)?;
        Ok(FrameInfo { uploaded_bytes: uploaded + info.uploaded_bytes, ..info })
    }

    /// Like [`prepare`](Self::prepare), for control points that earlier passes of `encoder` may have moved. It always
    /// records its passes, and [`View::shortfall`] later says whether they kept the promise for every segment.
    pub fn prepare_device_curves(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        curves: &DeviceCurves,
        view: &mut View,
        settings: &ViewSettings,
    ) -> Result<FrameInfo, GpuError> {
        self.prepare_from(queue, encoder, Source::Device(curves), view, settings)
    }

    fn prepare_from(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        source: Source<'_>,
        view: &mut View,
        settings: &ViewSettings,
    ) -> Result<FrameInfo, GpuError> {
        let restyles = if let Source::Set(set) = source { set.store.restyles() } else { 0 };
        if view.cache.buffers().and_then(|buffers| buffers.copied_colors).is_some_and(|seen| seen != restyles) {
            view.invalidate();
        }
        let (compiled, mut is_kept) = (self.device.pipeline_count(), false);
        let (buffers, info) =
            view.cache.prepare(&mut self.device, ViewKey::new(source, settings), |device, buffers, kept| {
                is_kept = kept.is_some();
                stage(device, queue, &self.target, (source, settings), buffers, kept)
            })?;
        if !is_kept {
            buffers.polylines.record(&self.device, encoder);
            buffers.strokes.iter_mut().for_each(|strokes| strokes.record(&self.device, encoder, settings.counts_lines));
            buffers.sheets.iter_mut().for_each(|sheet| sheet.record(&self.device, encoder, settings.counts_lines));
        }
        let has_copies = buffers
            .polylines
            .plan
            .batches()
            .iter()
            .any(|batch| batch.sheet.is_some_and(|place| place.page != batch.page));
        buffers.copied_colors = has_copies.then_some(restyles);
        Ok(FrameInfo { compiled_pipelines: self.device.pipeline_count() - compiled, ..info })
    }

    /// Compiles the pipelines of curves for [`compile_ahead`](Self::compile_ahead).
    pub(super) fn compile_strokes(device: &mut Device, target: &Target, settings: &ViewSettings) {
        Polylines::compile_ahead(device, settings.flatten.method);
        sheet::compile_ahead(device);
        pipelines::compile_ahead(device, target, &draws(target, settings, true, true));
    }

    /// Draws what this renderer last prepared `view` with, in the pass's current viewport. It changes the pipeline and
    /// bind groups 0 and 1.
    pub fn render(&self, view: &View, pass: &mut wgpu::RenderPass<'_>) {
        let Some(buffers) = view.cache.on(&self.device) else { return };
        for index in 0..buffers.strokes.first().map_or(0, StrokePasses::draw_count) {
            let mut sheets = buffers.sheets.iter().peekable();
            for (batch, strokes) in buffers.strokes.iter().enumerate() {
                strokes.draw(index, pass);
                sheets.next_if(|sheet| sheet.last_batch == batch).into_iter().for_each(|sheet| sheet.draw(index, pass));
            }
        }
    }
}

/// Readies the buffers, or if they already show the view only what the draws read.
fn stage(
    device: &mut Device,
    queue: &wgpu::Queue,
    target: &Target,
    (source, settings): (Source<'_>, &ViewSettings),
    StrokeBuffers { polylines, strokes, sheets, .. }: &mut StrokeBuffers,
    kept: Option<FrameInfo>,
) -> Result<FrameInfo, GpuError> {
    let bounds = source.bounds()?;
    let has_depth = is_tested(target, settings) && !is_flat(bounds);
    let view = &settings.space()?.budget(&settings.flatten, bounds)?;
    let request = FlattenRequest {
        view,
        options: &settings.flatten,
        measures_depth: has_depth,
        strokes: Some(settings.strokes()),
        wants_details: false,
        geometry_origin: None,
        counts_lines: settings.counts_lines,
    };
    let mut info = match kept {
        Some(last) => polylines.notice_loss(queue).map(|()| FrameInfo {
            dispatches: 0,
            uploaded_bytes: 0,
            has_grown: false,
            ..last
        })?,
        None => polylines.stage(device, queue, source, &request)?,
    };

    let has_highlights = matches!(source, Source::Set(set) if set.store.has_highlights());
    let draws = &draws(target, settings, has_depth, has_highlights);
    let setup = StrokeSetup {
        target,
        params: stroke_params(target, settings, &view.projection),
        draws,
        viewport: settings.viewport,
        tolerance: view.projection.tolerance,
        is_tested: is_tested(target, settings),
        has_depth,
    };
    strokes.resize_with(polylines.passes.len(), || StrokePasses::new(device));
    for (strokes, batch) in strokes.iter_mut().zip(polylines.plan.batches().iter().zip(&polylines.passes)) {
        let before = strokes.bytes();
        strokes.stage(device, queue, batch, &setup)?;
        if kept.is_none() {
            info.dispatches += strokes.dispatches();
            info.has_grown |= strokes.bytes() != before;
            info.vertex_bytes += strokes.bytes();
        }
    }

    let (batches, ranges) = (polylines.plan.batches(), Vec::from_iter(polylines.plan.sheets()));
    sheets.resize_with(ranges.len(), || SheetPasses::new(device));
    for (sheet, range) in sheets.iter_mut().zip(ranges) {
        let before = sheet.bytes();
        sheet.last_batch = range.end - 1;
        let of = SheetBatches {
            batches: &batches[range.clone()],
            polylines: &polylines.passes[range.clone()],
            strokes: &strokes[range],
        };
        info.uploaded_bytes += sheet.stage(device, queue, (&of, kept.is_some()), &setup)?;
        if kept.is_none() {
            info.dispatches += sheet.dispatches();
            info.has_grown |= sheet.bytes() != before;
            info.vertex_bytes += sheet.bytes();
        }
    }
    Ok(info)
}

fn is_tested(target: &Target, settings: &ViewSettings) -> bool {
    target.depth.is_some() && settings.depth != DepthUse::OnTop
}

/// The draws of curves that may be in front of each other if they have depth.
fn draws(target: &Target, settings: &ViewSettings, has_depth: bool, has_highlights: bool) -> Vec<Draw> {
    let writes = if is_tested(target, settings) { Writes::ColorIfNearer } else { Writes::ColorAlways };
    let all = [
        (Draw::Depth, has_depth && target.depth.is_some() && settings.depth == DepthUse::Write),
        (Draw::Color(writes), true),
        (Draw::Halo, has_highlights),
        (Draw::Highlighted, has_highlights),
        (Draw::Dots(writes), settings.vertex_dots.is_some()),
    ];
    all.into_iter().filter_map(|(draw, is_made)| is_made.then_some(draw)).collect()
}

fn stroke_params(target: &Target, settings: &ViewSettings, projection: &Projection) -> StrokeParams {
    let dot_color = settings.vertex_dots.map_or(Color::TRANSPARENT, |(_, color)| color);
    StrokeParams {
        depth_step: projection.depth_step.map(|term| (term / projection.tolerance) as f32),
        nearer: if target.is_depth_reversed() { 1.0 } else { -1.0 },
        clip_from_pixels: (2.0 / settings.viewport.as_vec2()).to_array(),
        pixels_per_unit: projection.pixels_per_unit().map(|term| term.clamp(f32::MIN.into(), f32::MAX.into()) as f32),
        pixel_scale: settings.pixel_scale as f32,
        depth_bias: settings.depth_bias as f32,
        default_color: u32::from_le_bytes(settings.default_color.0),
        instances_at: 0,
        dot_radius: settings.dot_radius().unwrap_or(0.0) as f32,
        dot_color: u32::from_le_bytes(dot_color.0),
        dash_offset: settings.dash_offset.rem_euclid(1.0) as f32,
        halo_color: u32::from_le_bytes(settings.highlight.1.0),
        halo_width: settings.halo_width() as f32,
        least_radius: settings.least_radius() as f32,
        first_instance: 0,
        starts_sheet: 0,
        has_sheet_page: 0,
        half_viewport: (settings.viewport.as_vec2() / 2.0).to_array(),
        largest_radius: (MAX_STROKE_PIXELS / 2.0) as f32,
    }
}
