//! A picture of a job: its cuts in the colours of their order, the travel between them, and its origin.

use anyhow::{Context, Result};
use loftline::cut::{Cut, Job};
use loftline::glam::{DVec2, DVec3, UVec2, dvec2};
use loftline::scene::{Color, Scene};
use loftline::spline::Bounds;
use loftline::{Camera, Picture, ViewSettings};

use super::{Figure, Palette, Sketch, mix, number};
use crate::common::camera::aspect;
use crate::common::section::PartArguments;

/// The room round the job for its numbers and the key, in pixels.
const MARGIN: f64 = 48.0;

/// Up to this many cuts each has its number. With more, about this many do.
const MOST_NUMBERS: usize = 60;

/// With more cuts than this, marks on them would hide the drawing.
const MOST_MARKED: usize = 2000;

/// The length of the arrowhead that shows which way a cut runs, in pixels.
const ARROW: f64 = 7.0;

/// The length of the key's bar of colours, in pixels.
const KEY: f64 = 120.0;

/// From the first cut to the last: blue, green, ochre and red.
fn color_at(palette: &Palette, share: f64) -> Color {
    let (place, last) = (share * 3.0, 2.0);
    let step = place.floor().min(last);
    mix(palette.series[step as usize], palette.series[step as usize + 1], place - step)
}

pub fn job_picture(job: &Job, size: UVec2) -> Result<Picture> {
    let (palette, bounds) = (Palette::LIGHT, job.bounds().context("the job has no cuts")?);
    // An origin that is far away would leave the job a speck.
    let with_origin = bounds.union(Bounds::at(DVec3::ZERO));
    let shown = if with_origin.size().length() <= 4.0 * bounds.size().length() { with_origin } else { bounds };
    let room = (size.as_dvec2() - 2.0 * MARGIN).max(DVec2::ONE);
    let (mut camera, pixel) = (Camera::default(), (shown.size().truncate() / room).max_element());
    (camera.target, camera.height) = (shown.center(), pixel * f64::from(size.y));

    let (mut sketch, count) = (Sketch::new(camera, size, palette), job.cuts.len());
    let travel =
        Sketch::pen(palette.muted, 1.0).with_dash(if count <= MOST_MARKED { vec![4.0, 4.0] } else { Vec::new() });
    job.travels().for_each(|ends| sketch.path(ends.map(|end| end.extend(0.0)), false, travel.clone()));
    sketch.ring(DVec3::ZERO, palette.ink);
    sketch.label(DVec3::ZERO, "0, 0".to_owned(), palette.ink, dvec2(-1.0, 1.0));
    for (index, cut) in job.cuts.iter().enumerate() {
        let (color, start) = (color_at(&palette, index as f64 / (count - 1).max(1) as f64), cut.ends()[0].extend(0.0));
        sketch.stroke(cut.path.to_spline()?, Sketch::pen(color, if count <= MOST_MARKED { 2.0 } else { 1.0 }));
        if count <= MOST_MARKED {
            sketch.dot(start, color, 6.0);
            arrow(&mut sketch, cut, color, pixel);
        }
        if index % count.div_ceil(MOST_NUMBERS) == 0 || index + 1 == count {
            sketch.label(start, (index + 1).to_string(), palette.ink, dvec2(1.0, -1.0));
        }
    }
    let at = |x: f64| camera.point_at(dvec2(x, f64::from(size.y) - MARGIN / 3.0), size);
    let (left, right) = (f64::from(size.x) - 1.5 * MARGIN - KEY, f64::from(size.x) - 1.5 * MARGIN);
    sketch.path([at(left), at(right)], false, Sketch::pen(palette.ink, 5.0).with_gradient(&palette.series[..4]));
    sketch.label(at(left), "first".to_owned(), palette.ink, DVec2::NEG_X);
    sketch.label(at(right), "last".to_owned(), palette.ink, DVec2::X);
    let extent = format!("{} × {} mm", number(bounds.size().x, 5), number(bounds.size().y, 5));
    sketch.label(camera.point_at(dvec2(f64::from(size.x) / 2.0, 0.0), size), extent, palette.ink, DVec2::Y);

    let mut figure = Figure::new(&Scene::default(), &[], PartArguments::default(), &sketch.finish())?;
    let settings = ViewSettings::new(camera.clip_from_model(aspect(size), figure.bounds()), size);
    // The viewer asks again for every change of a setting, which is no reason to open a device and compile shaders.
    figure.draw(None, &settings, palette.background)
}

/// A little way along the cut, if that is long enough to carry one. A `pixel` is that many millimetres.
fn arrow(sketch: &mut Sketch, cut: &Cut, color: Color, pixel: f64) {
    let (distance, mut covered) = (3.0 * ARROW * pixel, 0.0);
    let carrier = cut.path.moves().find(|next| {
        covered += next.length();
        covered >= distance
    });
    let Some(carrier) = carrier.filter(|_| cut.path.length() > 3.0 * distance) else { return };
    let [tip, behind] = [0.0, 1e-3].map(|back| carrier.point_at(1.0 - (covered - distance) / carrier.length() - back));
    let back = (behind - tip).normalize_or_zero() * ARROW * pixel;
    let points = [tip + back + back.perp() / 2.0, tip, tip + back - back.perp() / 2.0];
    sketch.path(points.map(|point| point.extend(0.0)), false, Sketch::pen(color, 1.5));
}
