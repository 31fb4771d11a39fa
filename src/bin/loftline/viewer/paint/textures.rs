//! The textures that the canvas is drawn into, and the passes over them.

use loftline::glam::UVec2;
use loftline::scene::Color;
use loftline::{Target, wgpu};

/// It holds sRGB values as they are, which is what egui expects of a texture.
const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Samples to a pixel in a scene with surfaces. Strokes smooth their own edges, but a surface's outline needs these.
const SMOOTH_SAMPLES: u32 = 4;

pub struct Textures {
    pub size: UVec2,
    /// The scene alone.
    scene: wgpu::Texture,
    /// The scene and its overlays.
    whole: wgpu::Texture,
    depth: wgpu::Texture,
    /// The colour and depth that a smooth scene is drawn into first.
    multisampled: Option<[wgpu::Texture; 2]>,
}

/// What a renderer must be made for, to draw in these passes.
pub fn target(smooth: bool) -> Target {
    let target = Target::new(COLOR_FORMAT).with_depth(DEPTH_FORMAT, wgpu::CompareFunction::Greater);
    target.with_sample_count(if smooth { SMOOTH_SAMPLES } else { 1 })
}

impl Textures {
    pub fn new(device: &wgpu::Device, size: UVec2, smooth: bool) -> Self {
        use wgpu::TextureUsages as Usage;
        let texture = |format, usage, sample_count| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: Some("canvas"),
                size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | Usage::RENDER_ATTACHMENT,
                view_formats: &[],
            })
        };
        Self {
            size,
            scene: texture(COLOR_FORMAT, Usage::COPY_SRC, 1),
            whole: texture(COLOR_FORMAT, Usage::COPY_DST | Usage::TEXTURE_BINDING, 1),
            depth: texture(DEPTH_FORMAT, Usage::empty(), 1),
            multisampled: smooth
                .then(|| [COLOR_FORMAT, DEPTH_FORMAT].map(|format| texture(format, Usage::empty(), SMOOTH_SAMPLES))),
        }
    }

    pub fn is_smooth(&self) -> bool {
        self.multisampled.is_some()
    }

    pub fn whole(&self) -> wgpu::TextureView {
        view_of(&self.whole)
    }

    /// Starts the scene afresh on `background`.
    pub fn scene_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, background: Color) -> wgpu::RenderPass<'a> {
        let [r, g, b, a] = background.0.map(|channel| f64::from(channel) / 255.0);
        let clear = wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a });
        match &self.multisampled {
            Some([color, depth]) => begin(encoder, [color, depth], Some(&self.scene), clear),
            None => begin(encoder, [&self.scene, &self.depth], None, clear),
        }
    }

    /// Starts the overlays afresh on a copy of the scene.
    pub fn overlay_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        encoder.copy_texture_to_texture(self.scene.as_image_copy(), self.whole.as_image_copy(), self.whole.size());
        begin(encoder, [&self.whole, &self.depth], None, wgpu::LoadOp::Load)
    }

    /// Calls `draw` in each of so many panes side by side.
    pub fn in_panes(
        &self,
        mut pass: wgpu::RenderPass<'_>,
        panes: usize,
        draw: impl Fn(&mut wgpu::RenderPass<'_>, usize),
    ) {
        let width = self.size.x / panes as u32;
        for pane in 0..panes {
            let left = width * pane as u32;
            pass.set_viewport(left as f32, 0.0, width as f32, self.size.y as f32, 0.0, 1.0);
            pass.set_scissor_rect(left, 0, width, self.size.y);
            draw(&mut pass, pane);
        }
    }
}

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    [color, depth]: [&wgpu::Texture; 2],
    resolved: Option<&wgpu::Texture>,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPass<'a> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("canvas"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &view_of(color),
            depth_slice: None,
            resolve_target: resolved.map(view_of).as_ref(),
            ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &view_of(depth),
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

fn view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&Default::default())
}
