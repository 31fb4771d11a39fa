//! Loftline's side, through its public API and with its default settings.

use anyhow::{Context, Result};
use loftline::glam::{DVec3, Vec3};
use loftline::scene::{Curve, Polyline, Style};
use loftline::spline::BSpline;
use loftline::{
    Camera, CurveSet, FlattenOptions, FrameInfo, Gpu, Renderer, Space, Target, Tessellation, Tessellator, Vertex, View,
    ViewSettings, wgpu,
};

use crate::accuracy::Polylines;
use crate::ink::Ink;
use crate::painters::Painter;
use crate::{TOLERANCE, device, workload};

pub const OPTIONS: FlattenOptions = FlattenOptions::new(TOLERANCE);

pub fn curves(splines: &[BSpline], style: &Style) -> Vec<Curve> {
    splines.iter().cloned().map(|spline| Curve::from(spline).with_style(style.clone())).collect()
}

pub fn polylines(flattened: Vec<Polyline>) -> Polylines {
    flattened.into_iter().map(|run| run.points.iter().map(|point| point.truncate()).collect()).collect()
}

/// The compute passes alone.
pub struct Compute<'a> {
    gpu: &'a Gpu,
    tessellator: Tessellator,
    curves: CurveSet,
    output: Tessellation,
    space: Space,
    options: FlattenOptions,
}

impl<'a> Compute<'a> {
    /// In model units, so that nothing is culled.
    pub fn new(gpu: &'a Gpu, splines: &[BSpline]) -> Result<Self> {
        let (mut tessellator, mut curves) =
            (Tessellator::new(&gpu.device)?, CurveSet::of(&curves(splines, &Style::default()))?.0);
        tessellator.upload(&gpu.queue, &mut curves)?;
        let space = Space::Model { origin: Self::origin() };
        Ok(Self { gpu, tessellator, curves, output: Tessellation::new(), space, options: OPTIONS })
    }

    /// In pixels, as `camera` sees the curves.
    pub fn seen_by(self, camera: &Camera) -> Self {
        let ViewSettings { clip_from_model, viewport, .. } = workload::settings(camera, &self.curves);
        Self { space: Space::Screen { clip_from_model, viewport }, ..self }
    }

    pub fn with_options(self, options: FlattenOptions) -> Self {
        Self { options, ..self }
    }

    fn origin() -> DVec3 {
        workload::camera().target
    }

    /// Plans on the CPU, runs the passes and waits for them.
    pub fn run(&mut self) -> Result<()> {
        let (queue, mut encoder) = (&self.gpu.queue, device::encoder(self.gpu));
        self.tessellator.prepare(
            queue,
            &mut encoder,
            &mut self.curves,
            &mut self.output,
            &self.space,
            &self.options,
        )?;
        device::finish(self.gpu, encoder)
    }

    /// Counts the lines in a run of its own, since that takes a further pass.
    pub fn into_line_count(mut self) -> Result<u64> {
        self.output = self.output.with_line_count(true);
        self.run()?;
        self.output.line_count().context("the line count did not arrive")
    }

    /// The vertices that the last run in model units left on the device.
    pub fn polylines(&self) -> Result<Polylines> {
        let mut polylines = Polylines::new();
        for batch in self.output.batches() {
            let count = device::read_buffer::<u32>(self.gpu, batch.indirect, 1)?[0];
            for vertex in device::read_buffer::<Vertex>(self.gpu, batch.vertices, count as usize)? {
                let curve = (vertex.tag >> Vertex::CURVE_SHIFT) as usize;
                polylines.resize_with(polylines.len().max(curve + 1), Vec::new);
                // A curve that goes on in the next batch repeats a vertex there.
                if vertex.tag & Vertex::STARTS_RUN == 0 || polylines[curve].is_empty() {
                    polylines[curve].push((Self::origin() + Vec3::from(vertex.position).as_dvec3()).truncate());
                }
            }
        }
        Ok(polylines)
    }
}

/// A whole frame: planning, compute and draw.
pub struct Frame<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    curves: CurveSet,
    view: View,
    settings: ViewSettings,
    target: wgpu::TextureView,
    /// What the last frame did.
    pub info: FrameInfo,
}

impl<'a> Frame<'a> {
    pub fn new(gpu: &'a Gpu, splines: &[BSpline], camera: &Camera) -> Result<Self> {
        Self::styled(gpu, splines, camera, &Style::default())
    }

    pub fn styled(gpu: &'a Gpu, splines: &[BSpline], camera: &Camera, style: &Style) -> Result<Self> {
        Self::of(gpu, &curves(splines, style), camera)
    }

    pub fn of(gpu: &'a Gpu, curves: &[Curve], camera: &Camera) -> Result<Self> {
        let (mut renderer, mut curves) =
            (Renderer::new(&gpu.device, Target::new(device::FORMAT))?, CurveSet::of(curves)?.0);
        renderer.upload(&gpu.queue, &mut curves)?;
        let settings = workload::settings(camera, &curves).with_flatten(OPTIONS);
        let (view, target, info) = (View::new(), device::frame(gpu), FrameInfo::default());
        Ok(Self { gpu, renderer, curves, view, settings, target, info })
    }

    /// Counts the lines in a frame of its own, since that takes a further pass.
    pub fn into_line_count(mut self) -> Result<u64> {
        self.settings.counts_lines = true;
        self.paint()?;
        self.view.line_count().context("the line count did not arrive")
    }
}

impl Painter for Frame<'_> {
    fn paint(&mut self) -> Result<()> {
        // Otherwise the last frame's polylines would be kept.
        self.view.invalidate();
        let (queue, mut encoder) = (&self.gpu.queue, device::encoder(self.gpu));
        self.info = self.renderer.prepare(queue, &mut encoder, &mut self.curves, &mut self.view, &self.settings)?;
        self.renderer.render(&self.view, &mut device::pass(&mut encoder, &self.target, None));
        device::finish(self.gpu, encoder)
    }

    fn ink(&self) -> Result<Ink> {
        device::read_ink(self.gpu, &self.target)
    }
}
