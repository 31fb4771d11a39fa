//! One knot, stored once and placed 2,500 times. They all turn, and the one under the pointer is outlined.
//!
//! `cargo run --release --example instances`

#[path = "support/window.rs"]
mod window;

use std::f64::consts::TAU;

use loftline::glam::{DAffine3, DQuat, DVec2, DVec3, dvec3};
use loftline::scene::{Color, Curve, Style, Width};
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet, Gpu, InstanceId, Placement, Renderer, Target, View, ViewSettings, wgpu};
use window::{DEPTH_FORMAT, Demo, Moment, Result};

const SIDE: u32 = 50;

struct Knots {
    renderer: Renderer,
    curves: CurveSet,
    view: View,
    placed: Vec<InstanceId>,
    hovered: Option<InstanceId>,
}

fn trefoil() -> Result<BSpline> {
    let point =
        |angle: f64| (DVec2::from_angle(2.0 * angle) * (2.0 + (3.0 * angle).cos())).extend((3.0 * angle).sin()) / 7.0;
    let knots = Vec::from_iter((0..=18).map(f64::from));
    Ok(BSpline::periodic(3, knots[..18].iter().map(|knot| point(knot * TAU / 18.0)).collect(), &knots)?)
}

fn placement(index: u32, seconds: f64) -> Placement {
    let at = dvec3(f64::from(index % SIDE) - f64::from(SIDE - 1) / 2.0, f64::from(index / SIDE), 0.0);
    let turn = DQuat::from_rotation_z(0.4 * seconds + 0.3 * at.x) * DQuat::from_rotation_x(0.3 * seconds + 0.4 * at.y);
    let [red, green, blue] = [0.0, 2.1, 4.2].map(|phase| (175.0 + 80.0 * (0.35 * (at.x + at.y) + phase).cos()) as u8);
    Placement::new(DAffine3::from_rotation_translation(turn, at)).with_tint(Color::rgb(red, green, blue))
}

impl Demo for Knots {
    const TITLE: &str = "Loftline: instances";

    fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self> {
        let rope = Style::default().with_width(Width::Model(0.11)).with_color(Color::rgb(255, 255, 255)).with_lit(true);
        let mut curves = CurveSet::new();
        let (knot, _) = curves.insert_object(&[Curve::from(trefoil()?).with_style(rope)])?;
        let placed = (0..SIDE * SIDE).map(|index| curves.place(knot, placement(index, 0.0)));
        let placed = placed.collect::<std::result::Result<_, _>>()?;
        let target = Target::new(format).with_depth(DEPTH_FORMAT, wgpu::CompareFunction::Less);
        Ok(Self { renderer: Renderer::new(&gpu.device, target)?, curves, view: View::new(), placed, hovered: None })
    }

    fn prepare(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, now: &Moment) -> Result<()> {
        for (index, &instance) in (0..).zip(&self.placed) {
            self.curves.set_placement(instance, placement(index, now.seconds))?;
        }
        let camera =
            Camera::look_at(dvec3(0.0, -2.5, 3.5), dvec3(0.0, 4.0, 0.0), DVec3::Z, 0.8).ok_or("no such view")?;
        let settings = ViewSettings::new(camera.clip_from_model(now.aspect(), self.curves.bounds()), now.size)
            .with_highlight(3.0, Color::rgb(255, 255, 255));

        let hovered = now.pointer.and_then(|pixel| self.curves.pick_drawn(&settings, pixel)?.instance);
        for (instance, is_highlighted) in [(std::mem::replace(&mut self.hovered, hovered), false), (hovered, true)] {
            instance.map(|instance| self.curves.set_instance_highlighted(instance, is_highlighted)).transpose()?;
        }
        self.renderer.prepare(&gpu.queue, encoder, &mut self.curves, &mut self.view, &settings)?;
        Ok(())
    }

    fn render(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.renderer.render(&self.view, pass);
    }
}

fn main() -> Result<()> {
    window::run::<Knots>()
}
