//! A million lit strands, blown about by a compute shader. The host never sees one of their points.
//!
//! `cargo run --release --example strands`, or with a number after `--` for fewer or more, up to two million

#[path = "support/window.rs"]
mod window;

use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Style, Width};
use loftline::spline::{BSpline, Bounds};
use loftline::{Camera, DeviceCurves, Gpu, Renderer, Target, View, ViewSettings, wgpu};
use window::{DEPTH_FORMAT, Demo, Moment, Result};

/// The shader keeps every point within this box.
const FIELD: Bounds = Bounds { min: dvec3(-1.3, -1.3, 0.0), max: dvec3(1.3, 1.3, 0.3) };

struct Field {
    wind: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    seconds: wgpu::Buffer,
    renderer: Renderer,
    strands: DeviceCurves,
    view: View,
}

impl Demo for Field {
    const TITLE: &str = "Loftline: strands in the wind";

    fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self> {
        use wgpu::BufferUsages as Usages;
        let count: usize = std::env::args().nth(1).map_or(Ok(1_000_000), |count| count.parse())?;
        if !(1..=2_000_000).contains(&count) {
            return Err("the points of 1 to 2,000,000 strands fit one buffer".into());
        }
        let buffer = |size: usize, usage| {
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: size as u64,
                usage,
                mapped_at_creation: false,
            })
        };
        let (points, colors) = (buffer(count * 4 * 16, Usages::STORAGE), buffer(count * 4, Usages::STORAGE));
        let seconds = buffer(4, Usages::UNIFORM | Usages::COPY_DST);
        let wind = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("wind"),
            layout: None,
            module: &gpu.device.create_shader_module(wgpu::include_wgsl!("support/wind.wgsl")),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let entry =
            |(binding, buffer)| wgpu::BindGroupEntry { binding, resource: wgpu::Buffer::as_entire_binding(buffer) };
        let entries = &Vec::from_iter((0..).zip([&seconds, &points, &colors]).map(entry));
        let layout = &wind.get_bind_group_layout(0);
        let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });

        // Every strand is a cubic over four control points. Fewer strands are made thicker, to fill the same field.
        let like = BSpline::clamped(3, vec![DVec3::ZERO; 4])?;
        let style = Style::default()
            .with_width(Width::Model(3.5 / (count as f64).sqrt()))
            .with_taper([1.0, 0.4])
            .with_lit(true);
        let strands = DeviceCurves::new(&points, count, &like, &style, FIELD, 8 * count)?.with_colors(&colors);
        let target = Target::new(format).with_depth(DEPTH_FORMAT, wgpu::CompareFunction::Less);
        Ok(Self { wind, group, seconds, renderer: Renderer::new(&gpu.device, target)?, strands, view: View::new() })
    }

    fn prepare(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, now: &Moment) -> Result<()> {
        gpu.queue.write_buffer(&self.seconds, 0, &(now.seconds as f32).to_le_bytes());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.wind);
        pass.set_bind_group(0, &self.group, &[]);
        pass.dispatch_workgroups(self.strands.count.div_ceil(64) as u32, 1, 1);
        drop(pass);

        // A larger window needs more lines. An earlier frame says how many.
        if let Some(shortfall) = self.view.shortfall().filter(|shortfall| shortfall.over_budget > 0) {
            self.strands.vertex_budget = shortfall.vertices_needed as usize * 5 / 4;
        }
        let mut camera =
            Camera::look_at(dvec3(0.0, -2.0, 1.15), dvec3(0.0, -0.15, 0.0), DVec3::Z, 0.7).ok_or("no such view")?;
        camera.orbit(0.05 * now.seconds, 0.0);
        let settings = ViewSettings::new(camera.clip_from_model(now.aspect(), Some(FIELD)), now.size);
        self.renderer.prepare_device_curves(&gpu.queue, encoder, &self.strands, &mut self.view, &settings)?;
        Ok(())
    }

    fn render(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.renderer.render(&self.view, pass);
    }
}

fn main() -> Result<()> {
    window::run::<Field>()
}
