//! The CPU backend for pictures. It draws what the shaders draw, from the same sets.
//!
//! ```text
//! curves ───► trace ───────► lines by band ──────┐           for each shape:  coverage ─► paint ─► its group's sheet
//!                                                ├─► bands
//! surfaces ─► cells, meshes ─► triangles by band ┘           for each triangle:  depth ─► light ─► four samples
//! └──────────── a thread for each task ─────────┘            └───────────── a thread for each band ─────────────────┘
//! ```
//!
//! [`encode`](crate::encode) culls, refines and flattens. Only coverage and compositing are done here.

mod band;
mod bins;
mod block;
mod curves;
mod depth;
mod faces;
mod fill;
mod layers;
mod light;
mod mask;
mod paint;
mod queue;
mod sheet;
mod stroke;
#[cfg(test)]
mod tests;

use fearless_simd::Level;

use self::band::Frame;
use self::layers::Painter;
use self::queue::Queue;
use crate::display::{GpuError, Layer, Picture, ViewSettings, needs_depth, refine_faces};
use crate::scene::Color;
use crate::view::check_size;

/// Draws `layers` in order over `background` without a GPU, at the size of the settings' viewport.
///
/// It takes what `Gpu::draw_picture` takes, and gives the same picture but for antialiasing and rounding. It uses every
/// core, and the bytes do not depend on how many there are.
///
/// ```
/// use loftline::glam::{DVec3, uvec2};
/// use loftline::scene::{Color, Style};
/// use loftline::{Camera, CurveSet, Layer, ViewSettings, draw_picture, spline::BSpline};
///
/// let mut curves = CurveSet::new();
/// curves.insert(&BSpline::circle(DVec3::ZERO, 0.4)?, &Style::default())?;
/// let camera = Camera::default();
/// let view = ViewSettings::new(camera.clip_from_model(1.0, curves.bounds()), uvec2(256, 256));
/// let picture = draw_picture(&mut [Layer::Curves(&mut curves)], &view, Color::rgb(255, 255, 255))?;
/// assert!(picture.rgba.contains(&0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn draw_picture(layers: &mut [Layer<'_>], settings: &ViewSettings, background: Color) -> Result<Picture, GpuError> {
    draw(Level::new(), queue::MOST_BYTES, layers, settings, background)
}

fn draw(
    level: Level,
    most_bytes: usize,
    layers: &mut [Layer<'_>],
    settings: &ViewSettings,
    background: Color,
) -> Result<Picture, GpuError> {
    check_size(settings.viewport)?;
    settings.space()?;
    settings.flatten.validate()?;
    let has_faces = refine_faces(layers, settings)?;
    let mut surface_bounds = Vec::new();
    for layer in &mut *layers {
        match layer {
            Layer::Curves(curves) | Layer::Overlay(curves) => curves.store.settle(),
            Layer::Surfaces(surfaces) => surface_bounds.push(surfaces.store.settle().bounds),
            Layer::Solids(solids) => solids.edges.store.settle(),
        }
    }

    let premultiply = |channel: u8| ((u32::from(channel) * u32::from(background.0[3]) + 127) / 255) as u8;
    let frame = Frame {
        level,
        width: settings.viewport.x as usize,
        background: u32::from_le_bytes(background.with_alpha(255).0.map(premultiply)),
        samples: if has_faces { faces::SAMPLES } else { usize::from(needs_depth(layers)) },
    };
    let (queue, nearer) = (
        Queue::new(frame, settings.viewport.y as usize, most_bytes),
        if settings.is_depth_reversed() { 1.0 } else { -1.0 },
    );
    let mut painter = Painter { queue, nearer, has_depth: frame.samples > 0, passes: 0 };
    let surfaces = layers.iter().filter_map(|layer| if let Layer::Surfaces(set) = layer { Some(&**set) } else { None });
    let solids = layers.iter().filter_map(|layer| if let Layer::Solids(set) = layer { Some(&**set) } else { None });
    surfaces.zip(surface_bounds).try_for_each(|(set, bounds)| painter.add_surfaces(set, bounds, settings))?;
    solids.clone().try_for_each(|set| painter.add_solids(set, settings))?;
    solids.clone().try_for_each(|set| painter.add_curves(&set.edges, &settings.for_edges()))?;
    for layer in &*layers {
        match layer {
            Layer::Curves(curves) => painter.add_curves(curves, settings)?,
            Layer::Overlay(curves) => painter.add_curves(curves, &settings.for_overlay())?,
            Layer::Surfaces(_) | Layer::Solids(_) => {}
        }
    }
    let mut picture = Picture::blank(settings.viewport)?;
    painter.queue.paint(Some(&mut picture.rgba));
    Ok(picture)
}
