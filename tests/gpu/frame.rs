//! A host program in miniature: its own target, pass and read-back.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use loftline::glam::{DMat4, DVec2, UVec2, dvec3};
use loftline::scene::Style;
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet, FlattenOptions, FrameInfo, Gpu, Renderer, Target, View, ViewSettings, wgpu};

pub const SIZE: usize = 128;
pub const VIEWPORT: UVec2 = UVec2::splat(SIZE as u32);

static DEFAULT: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().expect("these tests need an adapter"));

pub fn gpu() -> &'static Gpu {
    &DEFAULT
}

/// A device that no other test uses. It is never dropped, since that can deadlock NVIDIA's driver while others run.
pub fn own_gpu() -> &'static Gpu {
    Box::leak(Box::new(Gpu::new().unwrap()))
}

/// A factor for the bounds that depend on where the rasteriser puts vertices. SwiftShader snaps them to 1/16 of a pixel,
/// and Mesa to 1/256.
pub fn snapping_slack(gpu: &Gpu) -> f64 {
    if gpu.describe().contains("SwiftShader") { 2.0 } else { 1.0 }
}

fn opengl() -> Result<Gpu, String> {
    let descriptor = wgpu::InstanceDescriptor {
        backends: wgpu::Backends::GL,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let adapter = pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()));
    Gpu::on_adapter(adapter.map_err(|error| error.to_string())?).map_err(|error| error.to_string())
}

/// Runs `test` with a plain target on each backend. wgpu panics on any validation error.
pub fn on_every_backend(test: impl Fn(&mut Host)) {
    static PLAIN: LazyLock<Vec<Result<Mutex<Host>, String>>> = LazyLock::new(|| {
        // An adapter that is asked for by name is the only one.
        let opengl = (cfg!(target_os = "linux") && std::env::var_os("WGPU_ADAPTER_NAME").is_none()).then(opengl);
        let host = |gpu: Gpu| Mutex::new(Host::new(&gpu, Target::new(wgpu::TextureFormat::Rgba8Unorm)));
        [Ok(gpu().clone())].into_iter().chain(opengl).map(|gpu| gpu.map(host)).collect()
    });
    for host in PLAIN.iter() {
        let host = host.as_ref().expect("these tests need OpenGL too, unless WGPU_ADAPTER_NAME names one adapter");
        let mut host: MutexGuard<'_, Host> = host.lock().unwrap_or_else(PoisonError::into_inner);
        println!("on {}", host.gpu.describe());
        test(&mut host);
    }
}

/// A view in which a model unit is a pixel, with the origin at the bottom left.
pub fn unit_view() -> ViewSettings {
    window(DVec2::splat(SIZE as f64 / 2.0), 1.0)
}

pub fn window(center: DVec2, pixel: f64) -> ViewSettings {
    let mut camera = Camera::default();
    (camera.target, camera.height) = (center.extend(0.0), pixel * SIZE as f64);
    fine(camera.clip_from_model(1.0, None))
}

/// A right-angled pinhole at the origin, looking down -z, with its near plane at `near` and no far plane.
pub fn pinhole(near: f64) -> ViewSettings {
    let rows = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, -1.0, -near], [0.0, 0.0, -1.0, 0.0]];
    fine(DMat4::from_cols_array_2d(&rows).transpose())
}

pub fn through_pinhole(point: loftline::glam::DVec3) -> DVec2 {
    (point.truncate() / -point.z + 1.0) * SIZE as f64 / 2.0
}

fn fine(clip_from_model: DMat4) -> ViewSettings {
    ViewSettings::new(clip_from_model, VIEWPORT).with_flatten(FlattenOptions::new(0.05))
}

pub fn set_of(curves: &[(&BSpline, &Style)]) -> CurveSet {
    let mut set = CurveSet::new();
    for (spline, style) in curves {
        set.insert(spline, style).unwrap();
    }
    set
}

pub fn line(from: [f64; 3], to: [f64; 3]) -> BSpline {
    BSpline::line(dvec3(from[0], from[1], from[2]), to.into()).unwrap()
}

/// Premultiplied pixels, as the target holds them.
#[derive(PartialEq)]
pub struct Image(pub Vec<[u8; 4]>);

impl Image {
    /// The pixel whose bottom left corner is at `x`, `y`, with y up.
    pub fn at(&self, x: usize, y: usize) -> [u8; 4] {
        self.0[(SIZE - 1 - y) * SIZE + x]
    }

    pub fn alpha(&self, x: usize, y: usize) -> f64 {
        f64::from(self.at(x, y)[3]) / 255.0
    }

    pub fn ink(&self) -> f64 {
        self.0.iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
    }
}

pub struct Host {
    pub gpu: Gpu,
    pub renderer: Renderer,
    target: Target,
    /// What the depth buffer holds before the curves are drawn.
    pub depth: f32,
}

impl Host {
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        Self { gpu: gpu.clone(), renderer: Renderer::new(&gpu.device, target).unwrap(), target, depth: 1.0 }
    }

    pub fn draw(&mut self, curves: &[(&BSpline, &Style)], settings: &ViewSettings) -> Image {
        self.frame(&mut set_of(curves), &mut View::new(), settings).0
    }

    pub fn frame(&mut self, curves: &mut CurveSet, view: &mut View, settings: &ViewSettings) -> (Image, FrameInfo) {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let info = self.renderer.prepare(&self.gpu.queue, &mut encoder, curves, view, settings).unwrap();
        (self.finish(encoder, |renderer, pass| renderer.render(view, pass)), info)
    }

    /// Runs `draw` in a pass on a cleared target, submits, and reads the target back.
    pub fn finish(
        &self,
        mut encoder: wgpu::CommandEncoder,
        draw: impl FnOnce(&Renderer, &mut wgpu::RenderPass<'_>),
    ) -> Image {
        let size = wgpu::Extent3d { width: VIEWPORT.x, height: VIEWPORT.y, depth_or_array_layers: 1 };
        let texture = |format, sample_count, usage| {
            let (usage, dimension) = (wgpu::TextureUsages::RENDER_ATTACHMENT | usage, wgpu::TextureDimension::D2);
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count,
                dimension,
                format,
                usage,
                view_formats: &[],
            };
            self.gpu.device.create_texture(&descriptor).create_view(&Default::default())
        };
        let (Target { color_format, sample_count, .. }, unused) = (self.target, wgpu::TextureUsages::empty());
        let resolved = texture(color_format, 1, wgpu::TextureUsages::COPY_SRC);
        let multisampled = (sample_count > 1).then(|| texture(color_format, sample_count, unused));
        let stencil_alone = self.target.stencil.map(|_| wgpu::TextureFormat::Stencil8);
        let depth_format = self.target.depth.map(|(format, _)| format).or(stencil_alone);
        let depth = depth_format.map(|format| texture(format, sample_count, unused));
        let further: Vec<_> =
            self.target.further_colors.iter().flatten().map(|&format| texture(format, sample_count, unused)).collect();
        let attach = |view, resolve_target| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target,
                ops: wgpu::Operations::default(),
            })
        };
        let first = attach(multisampled.as_ref().unwrap_or(&resolved), multisampled.is_some().then_some(&resolved));
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &Vec::from_iter(
                [first].into_iter().chain(further.iter().map(|view| attach(view, None))),
            ),
            depth_stencil_attachment: depth.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: self
                    .target
                    .depth
                    .map(|_| wgpu::Operations { load: wgpu::LoadOp::Clear(self.depth), store: wgpu::StoreOp::Store }),
                stencil_ops: depth_format
                    .filter(|format| format.has_stencil_aspect())
                    .map(|_| wgpu::Operations::default()),
            }),
            ..Default::default()
        });
        draw(&self.renderer, &mut pass);
        drop(pass);
        Image(read_back(&self.gpu, encoder, 4 * SIZE * SIZE, |encoder, buffer| {
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * VIEWPORT.x), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                resolved.texture().as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                size,
            );
        }))
    }
}

/// Submits `encoder`, and returns the `bytes` that `copy` puts in a buffer.
pub fn read_back<T: bytemuck::Pod>(
    gpu: &Gpu,
    mut encoder: wgpu::CommandEncoder,
    bytes: usize,
    copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
) -> Vec<T> {
    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes as u64,
        usage,
        mapped_at_creation: false,
    });
    copy(&mut encoder, &buffer);
    let (sender, receiver) = std::sync::mpsc::channel();
    encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap());
    gpu.queue.submit([encoder.finish()]);
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    receiver.recv().unwrap().unwrap();
    let bytes = buffer.get_mapped_range(..).unwrap();
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}
