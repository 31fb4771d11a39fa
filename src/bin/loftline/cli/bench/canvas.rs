//! Timed offscreen frames.

use anyhow::Result;
use loftline::{Camera, CurveSet, FrameInfo, Gpu, Renderer, SurfaceSet, SurfaceView, Target, View, ViewSettings, wgpu};
use serde::Serialize;

use super::rig::timed;
use super::workload::{self, VIEWPORT};
use crate::common::timer::GpuTimer;
use crate::platform;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// How the compute passes are told from the draw.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Clock {
    /// By timestamp queries in one submission.
    Timestamps,
    /// By submitting each on its own, and waiting for it.
    Waiting,
}

/// A set of curves as one camera sees it.
pub struct CurveView {
    pub curves: CurveSet,
    pub view: View,
    pub settings: ViewSettings,
}

impl CurveView {
    pub fn new(curves: CurveSet, camera: &Camera) -> Self {
        Self { settings: workload::settings(camera, &curves), curves, view: View::new() }
    }
}

/// A renderer, and a frame to draw in.
pub struct Canvas<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    color: wgpu::TextureView,
    depth: Option<wgpu::TextureView>,
}

impl<'a> Canvas<'a> {
    pub fn new(gpu: &'a Gpu) -> Result<Self> {
        Self::for_target(gpu, Target::new(FORMAT))
    }

    pub fn with_depth(gpu: &'a Gpu) -> Result<Self> {
        Self::for_target(gpu, Target::new(FORMAT).with_depth(DEPTH_FORMAT, wgpu::CompareFunction::Less))
    }

    fn for_target(gpu: &'a Gpu, target: Target) -> Result<Self> {
        let attachment = |format| {
            let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: Some("bench"),
                size: wgpu::Extent3d { width: VIEWPORT.x, height: VIEWPORT.y, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            });
            texture.create_view(&wgpu::TextureViewDescriptor::default())
        };
        let (color, depth) = (attachment(target.color_format), target.depth.map(|(format, _)| attachment(format)));
        Ok(Self { gpu, renderer: Renderer::new(&gpu.device, target)?, color, depth })
    }

    /// The bytes sent, and the milliseconds until they have arrived.
    pub async fn upload(&mut self, curves: &mut CurveSet) -> Result<(usize, f64)> {
        timed(async || {
            let bytes = self.renderer.upload(&self.gpu.queue, curves)?;
            self.finish(self.encoder()).await.map(|()| bytes)
        })
        .await
    }

    /// What `work` gives, the milliseconds of it and of finishing its encoder, and then those until the device is idle.
    pub async fn on_host_and_device<T>(
        &mut self,
        work: impl FnOnce(&mut Renderer, &wgpu::Queue, &mut wgpu::CommandEncoder) -> Result<T>,
    ) -> Result<(T, [f64; 2])> {
        let ((result, commands), host) = timed(async || {
            let mut encoder = self.encoder();
            Ok((work(&mut self.renderer, &self.gpu.queue, &mut encoder)?, encoder.finish()))
        })
        .await?;
        let (_, device) = timed(async || {
            self.gpu.queue.submit([commands]);
            platform::finish_work(self.gpu).await
        })
        .await?;
        self.renderer.check_async().await?;
        Ok((result, [host, device]))
    }

    /// A frame as an application draws it, and the milliseconds until the device is idle.
    pub async fn frame(&mut self, shot: &mut CurveView) -> Result<(FrameInfo, f64)> {
        timed(async || {
            let mut encoder = self.encoder();
            let info = self.prepare(&mut encoder, shot)?;
            self.draw(&mut encoder, shot);
            self.finish(encoder).await.map(|()| info)
        })
        .await
    }

    /// As [`frame`](Self::frame), but nothing is kept from the last one, as after a move of the camera.
    pub async fn new_frame(&mut self, shot: &mut CurveView) -> Result<(FrameInfo, f64)> {
        shot.view.invalidate();
        self.frame(shot).await
    }

    /// A new frame's milliseconds of planning, of compute, of drawing, and in all by the wall clock. Timestamps that
    /// the device does not give are 0.
    pub async fn frame_in_stages(&mut self, shot: &mut CurveView, clock: Clock) -> Result<[f64; 4]> {
        shot.view.invalidate();
        let timer = GpuTimer::new(&self.gpu.device, &self.gpu.queue);
        let ([planning, compute, draw], whole) = timed(async || match (clock, timer) {
            (Clock::Waiting, _) => self.stages_by_waiting(shot).await,
            (Clock::Timestamps, Some(timer)) => self.stages_by_timestamps(shot, timer).await,
            (Clock::Timestamps, None) => Ok([0.0; 3]),
        })
        .await?;
        Ok([planning, compute, draw, whole])
    }

    /// The patches in view in a new frame, and its milliseconds of planning, of compute and of drawing, by waiting.
    pub async fn surfaces_in_stages(
        &mut self,
        set: &mut SurfaceSet,
        view: &mut SurfaceView,
        settings: &ViewSettings,
    ) -> Result<(usize, [f64; 3])> {
        view.invalidate();
        let (queue, mut encoder) = (&self.gpu.queue, self.encoder());
        let (info, planning) =
            timed(async || Ok(self.renderer.prepare_surfaces(queue, &mut encoder, set, view, settings)?)).await?;
        let [compute, draw] =
            self.wait_for_each(encoder, |renderer, pass| renderer.render_surfaces(view, pass)).await?;
        Ok((info.patches, [planning, compute, draw]))
    }

    async fn stages_by_timestamps(&mut self, shot: &mut CurveView, mut timer: GpuTimer) -> Result<[f64; 3]> {
        let mut encoder = self.encoder();
        timer.mark(&mut encoder);
        let (_, planning) = timed(async || self.prepare(&mut encoder, shot)).await?;
        timer.mark(&mut encoder);
        self.draw(&mut encoder, shot);
        timer.mark(&mut encoder);
        timer.finish(&mut encoder);
        self.finish(encoder).await?;
        Ok(timer.intervals().map_or([0.0; 3], |intervals| [planning, intervals[0], intervals[1]]))
    }

    async fn stages_by_waiting(&mut self, shot: &mut CurveView) -> Result<[f64; 3]> {
        let mut encoder = self.encoder();
        let (_, planning) = timed(async || self.prepare(&mut encoder, shot)).await?;
        let [compute, draw] = self.wait_for_each(encoder, |renderer, pass| renderer.render(&shot.view, pass)).await?;
        Ok([planning, compute, draw])
    }

    /// The milliseconds of the `prepared` passes, and then of a render pass that does `draw`.
    async fn wait_for_each(
        &mut self,
        prepared: wgpu::CommandEncoder,
        draw: impl Fn(&Renderer, &mut wgpu::RenderPass<'_>),
    ) -> Result<[f64; 2]> {
        let ((), compute) = timed(async || self.finish(prepared).await).await?;
        let mut encoder = self.encoder();
        draw(&self.renderer, &mut self.pass(&mut encoder));
        let ((), draw) = timed(async || self.finish(encoder).await).await?;
        Ok([compute, draw])
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default())
    }

    fn prepare(&mut self, encoder: &mut wgpu::CommandEncoder, shot: &mut CurveView) -> Result<FrameInfo> {
        Ok(self.renderer.prepare(&self.gpu.queue, encoder, &mut shot.curves, &mut shot.view, &shot.settings)?)
    }

    fn draw(&self, encoder: &mut wgpu::CommandEncoder, shot: &CurveView) {
        self.renderer.render(&shot.view, &mut self.pass(encoder));
    }

    fn pass<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Store };
        let color = wgpu::RenderPassColorAttachment { view: &self.color, depth_slice: None, resolve_target: None, ops };
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard });
        let depth = |view| wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: self.depth.as_ref().map(depth),
            ..Default::default()
        })
    }

    async fn finish(&mut self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.gpu.queue.submit([encoder.finish()]);
        platform::finish_work(self.gpu).await?;
        Ok(self.renderer.check_async().await?)
    }
}
