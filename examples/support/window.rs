//! The window and frame loop that the animated examples share. It stands for your own application.

use std::sync::Arc;
use std::time::Instant;

use loftline::glam::{DVec2, UVec2};
use loftline::wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
use loftline::{Gpu, wgpu};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// What a frame is drawn for.
pub struct Moment {
    pub size: UVec2,
    pub seconds: f64,
    /// In pixels from the top left corner, while it is over the window.
    pub pointer: Option<DVec2>,
}

impl Moment {
    pub fn aspect(&self) -> f64 {
        f64::from(self.size.x) / f64::from(self.size.y)
    }
}

pub trait Demo: Sized {
    const TITLE: &str;
    fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self>;
    fn prepare(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, now: &Moment) -> Result<()>;
    /// The pass has a depth buffer, cleared to 1.
    fn render(&self, pass: &mut wgpu::RenderPass<'_>);
}

pub fn run<D: Demo>() -> Result<()> {
    let mut application = Application::<D> { open: None, result: Ok(()) };
    EventLoop::new()?.run_app(&mut application)?;
    application.result
}

struct Application<D> {
    open: Option<Open<D>>,
    result: Result<()>,
}

impl<D: Demo> ApplicationHandler for Application<D> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.result = Open::new(event_loop).map(|open| self.open = Some(open));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.open) {
            (WindowEvent::CloseRequested, _) => event_loop.exit(),
            (WindowEvent::RedrawRequested, Some(open)) => self.result = open.draw(),
            (WindowEvent::CursorMoved { position, .. }, Some(open)) => {
                open.now.pointer = Some(DVec2::new(position.x, position.y))
            }
            (WindowEvent::CursorLeft { .. }, Some(open)) => open.now.pointer = None,
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match &self.open {
            _ if self.result.is_err() => event_loop.exit(),
            Some(open) => open.window.request_redraw(),
            None => {}
        }
    }
}

struct Open<D> {
    demo: D,
    gpu: Gpu,
    surface: wgpu::Surface<'static>,
    window: Arc<Window>,
    configuration: wgpu::SurfaceConfiguration,
    depth: Option<wgpu::TextureView>,
    started: Instant,
    now: Moment,
}

impl<D: Demo> Open<D> {
    fn new(event_loop: &ActiveEventLoop) -> Result<Self> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes().with_title(D::TITLE))?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(Arc::clone(&window))?;
        let gpu = Gpu::for_surface(&instance, &surface)?;
        let configuration = surface.get_default_config(&gpu.adapter, 0, 0).ok_or("the adapter cannot draw here")?;
        let demo = D::new(&gpu, configuration.format)?;
        Ok(Self {
            demo,
            gpu,
            surface,
            window,
            configuration,
            depth: None,
            started: Instant::now(),
            now: Moment { size: UVec2::ONE, seconds: 0.0, pointer: None },
        })
    }

    fn draw(&mut self) -> Result<()> {
        let size = UVec2::from(<[u32; 2]>::from(self.window.inner_size())).max(UVec2::ONE);
        if self.depth.is_none() || size.to_array() != [self.configuration.width, self.configuration.height] {
            self.resize(size);
        }
        let (Success(frame) | Suboptimal(frame)) = self.surface.get_current_texture() else {
            self.depth = None;
            return Ok(());
        };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        (self.now.size, self.now.seconds) = (size, self.started.elapsed().as_secs_f64());
        self.demo.prepare(&self.gpu, &mut encoder, &self.now)?;
        let night = wgpu::Color { r: 0.006, g: 0.008, b: 0.014, a: 1.0 };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &frame.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(night), store: wgpu::StoreOp::Store },
            })],
            depth_stencil_attachment: self.depth.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.demo.render(&mut pass);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
        self.gpu.queue.present(frame);
        Ok(())
    }

    fn resize(&mut self, size: UVec2) {
        [self.configuration.width, self.configuration.height] = size.to_array();
        self.surface.configure(&self.gpu.device, &self.configuration);
        let depth = self.gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("depth"),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH_FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        self.depth = Some(depth.create_view(&Default::default()));
    }
}
