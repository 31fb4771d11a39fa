//! Curves in a frame: their polylines as antialiased strokes.

mod strip;
mod view;

use strip::{StrokePasses, StrokeSetup};
pub use view::View;
use view::{StrokeBuffers, ViewKey};

use super::target::Writes;
use super::{DepthUse, Renderer, Target, ViewSettings};
use crate::encode::curve::Strokes;
use crate::encode::curve::layout::StrokeParams;
use crate::gpu::curve::polylines::{FlattenRequest, Polylines};
use crate::gpu::device::Device;
use crate::gpu::{CurveSet, FrameInfo, GpuError};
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
        let (compiled, mut is_kept) = (self.device.pipeline_count(), false);
        let uploaded = curves.upload(&mut self.device, queue).inspect_err(|_| *view = View::new())?;
        let key = ViewKey::new(curves, settings);
        let (buffers, info) = view.cache.prepare(&mut self.device, key, |device, buffers, kept| {
            is_kept = kept.is_some();
            stage(device, queue, &self.target, (curves, settings), buffers, kept)
        })?;
        if !is_kept {
            buffers.polylines.record(&self.device, encoder, settings.counts_lines);
            buffers.strokes.iter_mut().for_each(|strokes| strokes.record(&self.device, encoder, settings.counts_lines));
        }
        let compiled_pipelines = self.device.pipeline_count() - compiled;
        Ok(FrameInfo { uploaded_bytes: uploaded + info.uploaded_bytes, compiled_pipelines, ..info })
    }

    /// Compiles the pipelines of curves for [`compile_ahead`](Self::compile_ahead).
    pub(super) fn compile_strokes(device: &mut Device, target: &Target, settings: &ViewSettings) {
        let ways = match settings.depth {
            _ if target.depth.is_none() => &[Writes::ColorAlways][..],
            DepthUse::Write => &[Writes::DepthOnly, Writes::ColorIfNearer],
            DepthUse::Test => &[Writes::ColorIfNearer],
            DepthUse::OnTop => &[Writes::ColorAlways],
        };
        Polylines::compile_ahead(device, settings.flatten.method);
        StrokePasses::compile_ahead(device, target, ways, settings.vertex_dots.is_some());
    }

    /// Draws what this renderer last prepared `view` with, in the pass's current viewport. It changes the pipeline and
    /// bind groups 0 and 1.
    pub fn render(&self, view: &View, pass: &mut wgpu::RenderPass<'_>) {
        let Some(buffers) = view.cache.on(&self.device) else { return };
        for draw in [StrokePasses::draw_depth, StrokePasses::draw_color, StrokePasses::draw_dots] {
            buffers.strokes.iter().for_each(|strokes| draw(strokes, pass));
        }
    }
}

/// Readies the buffers, or if they already show the view only what the draws read.
fn stage(
    device: &mut Device,
    queue: &wgpu::Queue,
    target: &Target,
    (curves, settings): (&CurveSet, &ViewSettings),
    StrokeBuffers { polylines, strokes }: &mut StrokeBuffers,
    kept: Option<FrameInfo>,
) -> Result<FrameInfo, GpuError> {
    let is_tested = target.depth.is_some() && settings.depth != DepthUse::OnTop;
    let has_depth = is_tested && !curves.is_flat();
    let view = &settings.space()?.budget(&settings.flatten, curves.bounds())?;
    let request = FlattenRequest {
        view,
        options: &settings.flatten,
        measures_depth: has_depth,
        strokes: Some(Strokes {
            pixel_scale: settings.pixel_scale,
            is_default_translucent: settings.default_color.0[3] < 255,
        }),
        wants_details: false,
        counts_lines: settings.counts_lines,
    };
    let mut info = match kept {
        Some(last) => polylines.notice_loss(queue).map(|()| FrameInfo {
            dispatches: 0,
            uploaded_bytes: 0,
            has_grown: false,
            ..last
        })?,
        None => polylines.stage(device, queue, curves, &request)?,
    };

    let setup = StrokeSetup {
        target,
        params: stroke_params(target, settings, &view.projection),
        resident: curves.resident(),
        writes: if is_tested { Writes::ColorIfNearer } else { Writes::ColorAlways },
        writes_depth: has_depth && settings.depth == DepthUse::Write,
        has_dots: settings.vertex_dots.is_some(),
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
    Ok(info)
}

fn stroke_params(target: &Target, settings: &ViewSettings, projection: &Projection) -> StrokeParams {
    let (dot_diameter, dot_color) = settings.vertex_dots.unwrap_or((0.0, Color::TRANSPARENT));
    StrokeParams {
        depth_step: projection.depth_step.map(|term| (term / projection.tolerance) as f32),
        nearer: if target.is_depth_reversed() { 1.0 } else { -1.0 },
        clip_from_pixels: (2.0 / settings.viewport.as_vec2()).to_array(),
        pixels_per_unit: projection.pixels_per_unit().map(|term| term.clamp(f32::MIN.into(), f32::MAX.into()) as f32),
        pixel_scale: settings.pixel_scale as f32,
        depth_bias: settings.depth_bias as f32,
        default_color: u32::from_le_bytes(settings.default_color.0),
        instances_at: 0,
        dot_radius: (dot_diameter / 2.0) as f32,
        dot_color: u32::from_le_bytes(dot_color.0),
        unused: 0,
        largest_radius: (MAX_STROKE_PIXELS / 2.0) as f32,
    }
}
