use anyhow::{Result, anyhow};
use kurbo::Affine;
use loftline::spline::BSpline;
use loftline::{Gpu, wgpu};
use vello::peniko::{Color, Fill};
use vello::{AaConfig, AaSupport, RenderParams, Renderer, RendererOptions, Scene};

use super::{Look, Painter};
use crate::ink::Ink;
use crate::shapes::Shape;
use crate::workload::VIEWPORT;
use crate::{device, paths};

/// With area antialiasing, its fastest, and a scene that is encoded once. It cuts its dashes then, outside its time.
pub struct Vello<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    scene: Scene,
    target: wgpu::TextureView,
}

impl<'a> Vello<'a> {
    pub fn new<'b>(gpu: &'a Gpu, paths: impl Iterator<Item = &'b [BSpline]>, look: Look) -> Result<Self> {
        let mut scene = Scene::new();
        for splines in paths {
            scene.stroke(
                &look.kurbo_stroke(),
                Affine::IDENTITY,
                Color::from_rgba8(0, 0, 0, look.alpha()),
                None,
                &paths::kurbo(splines),
            );
        }
        Self::of(gpu, scene)
    }

    pub fn filling(gpu: &'a Gpu, shapes: &[Shape]) -> Result<Self> {
        let mut scene = Scene::new();
        for shape in shapes {
            let [red, green, blue, alpha] = shape.color.0;
            scene.fill(
                Fill::NonZero,
                Affine::IDENTITY,
                Color::from_rgba8(red, green, blue, alpha),
                None,
                &shape.kurbo(),
            );
        }
        Self::of(gpu, scene)
    }

    fn of(gpu: &'a Gpu, scene: Scene) -> Result<Self> {
        let options = RendererOptions { antialiasing_support: AaSupport::area_only(), ..RendererOptions::default() };
        let renderer = Renderer::new(&gpu.device, options).map_err(|error| anyhow!("vello: {error}"))?;
        let target = device::texture(gpu, 1, wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC);
        Ok(Self { gpu, renderer, scene, target })
    }
}

impl Painter for Vello<'_> {
    fn paint(&mut self) -> Result<()> {
        let params = RenderParams {
            base_color: Color::TRANSPARENT,
            width: VIEWPORT.x,
            height: VIEWPORT.y,
            antialiasing_method: AaConfig::Area,
        };
        self.renderer
            .render_to_texture(&self.gpu.device, &self.gpu.queue, &self.scene, &self.target, &params)
            .map_err(|error| anyhow!("vello: {error}"))?;
        device::wait(self.gpu)
    }

    fn ink(&self) -> Result<Ink> {
        device::read_ink(self.gpu, &self.target)
    }
}
