//! The window's surface and device, and one frame on them: the canvas first, then the panels over it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};

use anyhow::{Context, Result};
use egui::epaint::{ClippedPrimitive, ImageDelta};
use egui::{TextureId, TexturesDelta};
use egui_wgpu::{RendererOptions, ScreenDescriptor};
use loftline::Gpu;
use loftline::wgpu::{self, CurrentSurfaceTexture};

use super::paint::Painter;
use crate::common::output::say;
use crate::platform::{self, IS_BROWSER};

/// What the viewer is shown in: a desktop's window, or a canvas in a page.
pub trait Screen {
    fn instance(&self) -> wgpu::Instance;

    fn surface(&self, instance: &wgpu::Instance) -> Result<wgpu::Surface<'static>>;

    /// In real pixels.
    fn size(&self) -> [u32; 2];

    fn before_presenting(&self) {}
}

/// Everything that was written to egui's textures, which a new device needs again.
#[derive(Default)]
pub struct TextureHistory(HashMap<TextureId, Vec<ImageDelta>>);

pub struct WindowSurface {
    pub painter: Painter,
    /// The canvas, as egui knows it.
    pub canvas: TextureId,
    instance: wgpu::Instance,
    gpu: Gpu,
    /// `None` once it has been lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    is_lost: Arc<AtomicBool>,
    panels: egui_wgpu::Renderer,
}

impl WindowSurface {
    pub async fn new(screen: &impl Screen, texture_history: &TextureHistory, context: &egui::Context) -> Result<Self> {
        let instance = screen.instance();
        let surface = screen.surface(&instance)?;
        let gpu = Gpu::for_surface_async(&instance, &surface).await?;
        let is_lost = Arc::new(AtomicBool::new(false));
        let (flag, context) = (Arc::clone(&is_lost), context.clone());
        gpu.device.set_device_lost_callback(move |_, _| {
            flag.store(true, Ordering::Relaxed);
            context.request_repaint();
        });
        // The default is to panic, which would take unsaved edits with it. Such an error comes back every frame.
        // A browser writes it to its console by itself.
        if !IS_BROWSER {
            let reported = Once::new();
            let report = move |error| reported.call_once(|| say(format_args!("warning: {error}")));
            gpu.device.on_uncaptured_error(Arc::new(report));
        }

        let mut configuration =
            surface.get_default_config(&gpu.adapter, 1, 1).context("the adapter cannot draw in the window")?;
        configuration.format =
            egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&gpu.adapter).formats)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        // Dithering would change a file's colours.
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let mut panels = egui_wgpu::Renderer::new(&gpu.device, configuration.format, options);
        for (&id, deltas) in &texture_history.0 {
            deltas.iter().for_each(|delta| panels.update_texture(&gpu.device, &gpu.queue, id, delta));
        }
        let painter = Painter::new(&gpu)?;
        let canvas = panels.register_native_texture(&gpu.device, &painter.texture(), wgpu::FilterMode::Nearest);
        let surface = Some(surface);
        Ok(Self { painter, canvas, instance, gpu, surface, configuration, is_configured: false, is_lost, panels })
    }

    /// Whether the device is gone, so that a new surface must be made.
    pub fn is_lost(&self) -> bool {
        self.is_lost.load(Ordering::Relaxed)
    }

    pub fn largest_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Has the panels show what the painter has just painted.
    pub fn show_canvas(&mut self) {
        let texture = self.painter.texture();
        self.panels.update_egui_texture_from_wgpu_texture(
            &self.gpu.device,
            &texture,
            wgpu::FilterMode::Nearest,
            self.canvas,
        );
    }

    /// Draws the panels and waits for the frame, so that slow ones cannot queue up behind the pointer. Returns whether
    /// the surface let it down in a way that another try may mend.
    pub async fn present(
        &mut self,
        screen: &impl Screen,
        shapes: &[ClippedPrimitive],
        scale: f32,
        mut textures: TexturesDelta,
        texture_history: &mut TextureHistory,
    ) -> bool {
        let Gpu { device, queue, .. } = self.gpu.clone();
        for (id, delta) in
            textures.set.drain().flat_map(|(id, deltas)| deltas.into_iter().map(move |delta| (id, delta)))
        {
            self.panels.update_texture(&device, &queue, id, &delta);
            let history = texture_history.0.entry(id).or_default();
            history.retain(|_| !delta.is_whole());
            history.push(delta);
        }
        let frame = self.acquire(screen);
        let wants_retry = matches!(frame, Err(true));
        if let Ok(frame) = frame {
            let size_in_pixels = [self.configuration.width, self.configuration.height];
            let descriptor = ScreenDescriptor { size_in_pixels, pixels_per_point: scale };
            let mut encoder = device.create_command_encoder(&Default::default());
            let uploads = self.panels.update_buffers(&device, &queue, &mut encoder, shapes, &descriptor);
            let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("panels"),
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &frame.texture.create_view(&Default::default()),
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations {
                        load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
                        store: wgpu::StoreOp::Store,
                    },
                })],
                ..Default::default()
            });
            self.panels.render(&mut pass.forget_lifetime(), shapes, &descriptor);
            queue.submit(uploads.into_iter().chain([encoder.finish()]));
            screen.before_presenting();
            queue.present(frame);
        }
        for id in textures.free.drain() {
            self.panels.free_texture(&id);
            texture_history.0.remove(&id);
        }
        platform::finish_work(&self.gpu).await.is_err() || wants_retry || self.is_lost()
    }

    /// The surface's next texture, or whether to try again.
    fn acquire(&mut self, screen: &impl Screen) -> Result<wgpu::SurfaceTexture, bool> {
        if self.surface.is_none() {
            (self.surface, self.is_configured) = (screen.surface(&self.instance).ok(), false);
        }
        let surface = self.surface.as_ref().ok_or(true)?;
        let size = screen.size().map(|side| side.clamp(1, self.largest_side()));
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            surface.configure(&self.gpu.device, &self.configuration);
        }
        let status = surface.get_current_texture();
        self.is_configured = matches!(
            status,
            CurrentSurfaceTexture::Success(_) | CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded
        );
        match status {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => Ok(frame),
            CurrentSurfaceTexture::Occluded => Err(false),
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated => Err(true),
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                self.surface = None;
                Err(true)
            }
        }
    }
}
