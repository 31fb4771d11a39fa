//! Curves inside another program's depth-tested pass, with that program's own matrix.
//!
//! `cargo run --release --example host_pass`

#[path = "support/pipeline.rs"]
mod pipeline;
#[path = "support/window.rs"]
mod window;

use loftline::glam::{DMat4, DVec2, DVec3, dcamera, dvec3};
use loftline::scene::{Cap, Color, Style, Width};
use loftline::spline::BSpline;
use loftline::{CurveSet, Gpu, Renderer, Target, View, ViewSettings, wgpu};
use pipeline::Pipeline;
use window::{DEPTH_FORMAT, Demo, Moment, Result};

struct HostPass {
    cube: Pipeline,
    renderer: Renderer,
    curves: CurveSet,
    view: View,
}

impl Demo for HostPass {
    const TITLE: &str = "Loftline in a host's pass";

    fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self> {
        let mut curves = CurveSet::new();
        let coil = (0..40).map(f64::from).map(|i| (DVec2::from_angle(0.8 * i) * 2.0).extend(i / 13.0 - 1.5));
        let ramp = [Color::rgb(255, 170, 60), Color::rgb(240, 80, 140)];
        curves.insert(
            &BSpline::clamped(3, coil.collect())?,
            &Style::default().with_width(Width::Model(0.05)).with_gradient(ramp),
        )?;
        // These lie exactly on the cube's faces, and the depth bias keeps them whole.
        let dashed = Style::default()
            .with_width(Width::Pixels(2.5))
            .with_color(Color::rgb(130, 220, 255))
            .with_cap(Cap::Butt)
            .with_dash([9.0, 5.0]);
        for normal in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let (across, up) = normal.any_orthonormal_pair();
            curves.insert(&BSpline::ellipse(normal, 0.7 * across, 0.7 * up)?, &dashed)?;
        }
        let target = Target::new(format).with_depth(DEPTH_FORMAT, wgpu::CompareFunction::Less);
        let cube = Pipeline::new(
            gpu,
            format,
            wgpu::include_wgsl!("support/cube.wgsl"),
            wgpu::PrimitiveTopology::TriangleList,
            &[],
        );
        Ok(Self { cube, renderer: Renderer::new(&gpu.device, target)?, curves, view: View::new() })
    }

    fn prepare(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, now: &Moment) -> Result<()> {
        let lens = dcamera::rh::proj::directx::perspective(0.7, now.aspect(), 0.1, 50.0);
        let eye = dcamera::rh::view::look_at_mat4(dvec3(6.0, -4.0, 3.5), DVec3::ZERO, DVec3::Z);
        let clip_from_model = lens * eye * DMat4::from_rotation_z(0.3 * now.seconds);
        self.cube.set_camera(gpu, clip_from_model);
        self.renderer.prepare(
            &gpu.queue,
            encoder,
            &mut self.curves,
            &mut self.view,
            &ViewSettings::new(clip_from_model, now.size),
        )?;
        Ok(())
    }

    fn render(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.cube.bind(pass);
        pass.draw(0..36, 0..1);
        self.renderer.render(&self.view, pass);
    }
}

fn main() -> Result<()> {
    window::run::<HostPass>()
}
