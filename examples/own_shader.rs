//! The tessellator alone: curves are flattened once in model space, and drawn by a shader of your own.
//!
//! `cargo run --release --example own_shader`

#[path = "support/pipeline.rs"]
mod pipeline;
#[path = "support/window.rs"]
mod window;

use loftline::glam::{DQuat, DVec3};
use loftline::scene::Style;
use loftline::spline::BSpline;
use loftline::{
    Camera, CurveSet, FlattenOptions, Gpu, PolylineBuffers, Space, Tessellation, Tessellator, Vertex, wgpu,
};
use pipeline::Pipeline;
use window::{Demo, Moment, Result};

struct OwnShader {
    wire: Pipeline,
    curves: CurveSet,
    polylines: Tessellation,
}

impl Demo for OwnShader {
    const TITLE: &str = "Loftline's vertices in your shader";

    fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self> {
        // The Villarceau circles of a torus with radii 1 and 1/2.
        let mut curves = CurveSet::new();
        for i in 0..42 {
            let turn = DQuat::from_rotation_z(f64::from(i) * std::f64::consts::TAU / 42.0);
            let tilted = DQuat::from_rotation_x(0.5_f64.asin()) * DVec3::Y;
            curves
                .insert(&BSpline::ellipse(turn * DVec3::X * 0.5, turn * DVec3::X, turn * tilted)?, &Style::default())?;
        }

        let (mut polylines, mut encoder) =
            (Tessellation::new(), gpu.device.create_command_encoder(&Default::default()));
        let (space, options) = (Space::Model { origin: DVec3::ZERO }, FlattenOptions::new(0.001));
        Tessellator::new(&gpu.device)?.prepare(
            &gpu.queue,
            &mut encoder,
            &mut curves,
            &mut polylines,
            &space,
            &options,
        )?;
        gpu.queue.submit([encoder.finish()]);

        let attributes = &wgpu::vertex_attr_array![0 => Float32x3, 1 => Uint32];
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes,
        };
        let wire = Pipeline::new(
            gpu,
            format,
            wgpu::include_wgsl!("support/wire.wgsl"),
            wgpu::PrimitiveTopology::LineStrip,
            &[Some(layout)],
        );
        Ok(Self { wire, curves, polylines })
    }

    fn prepare(&mut self, gpu: &Gpu, _: &mut wgpu::CommandEncoder, now: &Moment) -> Result<()> {
        let mut camera =
            Camera::look_at(DVec3::new(0.0, -3.5, 3.0), DVec3::ZERO, DVec3::Z, 0.7).ok_or("no such view")?;
        camera.orbit(0.2 * now.seconds, 0.0);
        self.wire.set_camera(gpu, camera.clip_from_model(now.aspect(), self.curves.bounds()));
        Ok(())
    }

    fn render(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.wire.bind(pass);
        for batch in self.polylines.batches() {
            pass.set_vertex_buffer(0, batch.vertices.slice(..));
            pass.draw_indirect(batch.indirect, PolylineBuffers::POINTS);
        }
    }
}

fn main() -> Result<()> {
    window::run::<OwnShader>()
}
