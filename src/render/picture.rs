//! Offscreen pictures of any size, drawn in tiles.

use glam::UVec2;

use super::{Renderer, SolidView, SurfaceView, Target, View, ViewSettings};
use crate::display::{Layer, Picture, needs_depth, refine_faces};
use crate::gpu::device::readback::Readback;
use crate::gpu::{Gpu, GpuError, block_on, guard};
use crate::scene::Color;

/// The side of a tile. Every device allows it, and `f32` still places a vertex in it to a few thousandths of a pixel.
const TILE: u32 = 2048;

const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Surfaces have no antialiasing of their own. Every device supports this many samples.
const SURFACE_SAMPLES: u32 = 4;

impl Gpu {
    /// Draws `layers` in order over `background`, at the size of the settings' viewport.
    ///
    /// Depth may run either way. Under an orthographic matrix, the model must be right-handed.
    pub fn draw_picture(
        &self,
        layers: &mut [Layer<'_>],
        settings: &ViewSettings,
        background: Color,
    ) -> Result<Picture, GpuError> {
        block_on(self.draw_picture_async(layers, settings, background))
    }

    /// [`draw_picture`](Self::draw_picture), without blocking on the device.
    pub async fn draw_picture_async(
        &self,
        layers: &mut [Layer<'_>],
        settings: &ViewSettings,
        background: Color,
    ) -> Result<Picture, GpuError> {
        let size = settings.viewport;
        let mut rgba = Picture::blank(size)?.rgba;

        let mut target = Target::new(COLOR_FORMAT);
        let has_surfaces = refine_faces(layers, settings)?;
        if has_surfaces {
            target = target.with_sample_count(SURFACE_SAMPLES);
        }
        if has_surfaces || needs_depth(layers) {
            let compare =
                if settings.is_depth_reversed() { wgpu::CompareFunction::Greater } else { wgpu::CompareFunction::Less };
            target = target.with_depth(DEPTH_FORMAT, compare);
        }
        let mut tiler = Tiler {
            gpu: self,
            renderer: Renderer::new(&self.device, target)?,
            views: layers.iter().map(|_| Default::default()).collect(),
            background,
        };
        for top in (0..size.y).step_by(TILE as usize) {
            for left in (0..size.x).step_by(TILE as usize) {
                let corner = UVec2::new(left, top);
                let viewport = (size - corner).min(UVec2::splat(TILE));
                let clip_from_model = settings.clip_from_model_within(corner.as_dvec2(), viewport.as_dvec2());
                let (tile, mut verdict) = guard(&self.device, || {
                    tiler.draw(layers, &ViewSettings { clip_from_model, viewport, ..*settings })
                });
                // The renderer's own faults come first, since the draw only repeats them.
                tiler.renderer.check_async().await?;
                verdict.wait().await?;
                let tile = tile?.wait::<[u8; 4]>(&self.device).await?;
                for (row, pixels) in (top as usize..).zip(tile.chunks_exact(tile.len() / viewport.y as usize)) {
                    let out = rgba[4 * (row * size.x as usize + left as usize)..].as_chunks_mut().0;
                    out.iter_mut()
                        .zip(&pixels[..viewport.x as usize])
                        .for_each(|(out, &pixel)| *out = straight_alpha(pixel));
                }
            }
        }
        Ok(Picture { size, rgba })
    }
}

/// A premultiplied pixel, with its colour divided by its alpha.
fn straight_alpha([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divide = |value: u8| ((u32::from(value) * 255 + u32::from(alpha) / 2) / u32::from(alpha)).min(255) as u8;
    if alpha == 0 || alpha == 255 {
        [red, green, blue, alpha]
    } else {
        [divide(red), divide(green), divide(blue), alpha]
    }
}

struct Tiler<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    /// For each layer, of which it uses one.
    views: Vec<(View, SurfaceView, SolidView)>,
    background: Color,
}

impl Tiler<'_> {
    /// Submits one tile. Its pixels come back premultiplied, in padded rows.
    fn draw(&mut self, layers: &mut [Layer<'_>], settings: &ViewSettings) -> Result<Readback, GpuError> {
        let Gpu { device, queue, .. } = self.gpu;
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        for (layer, (view, surface_view, solid_view)) in layers.iter_mut().zip(&mut self.views) {
            match layer {
                Layer::Curves(curves) => _ = self.renderer.prepare(queue, &mut encoder, curves, view, settings)?,
                Layer::Surfaces(surfaces) => {
                    self.renderer.prepare_surfaces(queue, &mut encoder, surfaces, surface_view, settings)?;
                }
                Layer::Solids(solids) => {
                    self.renderer.prepare_solids(queue, &mut encoder, solids, solid_view, settings)?;
                }
                Layer::Overlay(curves) => {
                    self.renderer.prepare(queue, &mut encoder, curves, view, &settings.for_overlay())?;
                }
            }
        }

        let size = wgpu::Extent3d { width: settings.viewport.x, height: settings.viewport.y, depth_or_array_layers: 1 };
        let color = attachment(device, size, COLOR_FORMAT, 1, wgpu::TextureUsages::COPY_SRC);
        let samples = self.renderer.target.sample_count;
        let sampled = |format| attachment(device, size, format, samples, wgpu::TextureUsages::empty());
        let unresolved = (samples > 1).then(|| sampled(COLOR_FORMAT));
        let depth = self.renderer.target.depth.map(|_| sampled(DEPTH_FORMAT));
        let [r, g, b, a] = self.background.0.map(|byte| f64::from(byte) / 255.0);
        let farthest = if self.renderer.target.is_depth_reversed() { 0.0 } else { 1.0 };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("picture"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: unresolved.as_ref().unwrap_or(&color),
                depth_slice: None,
                resolve_target: unresolved.as_ref().map(|_| &color),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r: r * a, g: g * a, b: b * a, a }),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: depth.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(farthest),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.views.iter().for_each(|(_, view, _)| self.renderer.render_surfaces(view, &mut pass));
        self.views.iter().for_each(|(.., view)| self.renderer.render_solids(view, &mut pass));
        self.views.iter().for_each(|(view, ..)| self.renderer.render(view, &mut pass));
        drop(pass);

        let row = (4 * size.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let pixels = Readback::new(device, &mut encoder, u64::from(row * size.height), |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                color.texture().as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                size,
            );
        });
        queue.submit([encoder.finish()]);
        Ok(pixels)
    }
}

fn attachment(
    device: &wgpu::Device,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("picture tile"),
        size,
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    };
    device.create_texture(&descriptor).create_view(&wgpu::TextureViewDescriptor::default())
}
