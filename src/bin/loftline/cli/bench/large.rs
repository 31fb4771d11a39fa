//! Large seeded scenes, and the cameras that move over them.

use std::f64::consts::TAU;

use anyhow::Result;
use loftline::glam::{DVec2, DVec3, dvec2, dvec3};
use loftline::scene::{Curve, Style};
use loftline::spline::{BSpline, Bounds, SplineError};
use loftline::{Camera, CurveId, CurveSet, ViewSettings};
use rayon::prelude::*;

use super::workload::{self, Random, VIEWPORT};

/// The spans of a road.
pub const ROAD_SPANS: usize = 16;

/// Curves are made this many at a time, so that the scene is never held twice.
const CURVES_AT_ONCE: usize = 1 << 17;

/// A point of the square from -1 to 1. Curves that follow each other in the drawing order are nowhere near each other.
fn anywhere(random: &mut Random) -> DVec3 {
    dvec3(random.within([-1.0, 1.0]), random.within([-1.0, 1.0]), 0.0)
}

/// The Bézier points of a blade of grass, after `time` in the wind.
pub fn strand_points(index: usize, time: f64) -> [DVec3; 4] {
    let mut random = Random(index as u64);
    let (root, height) = (anywhere(&mut random), random.within([0.1, 0.25]));
    let wind = DVec2::from_angle(4.0 * root.x + 2.0 * root.y + time).extend(-0.3) * 0.5;
    [(0.0, 0.0), (0.35, 0.03), (0.7, 0.3), (1.0, 1.0)].map(|(up, blown)| root + height * (DVec3::Z * up + wind * blown))
}

pub fn strand(index: usize) -> Result<BSpline, SplineError> {
    BSpline::bezier(strand_points(index, 0.0).to_vec())
}

/// A flat cubic that winds a thirtieth of the way across the square.
pub fn road(index: usize) -> Result<BSpline, SplineError> {
    let mut random = Random(index as u64);
    let (mut at, mut heading) = (anywhere(&mut random), DVec2::from_angle(random.within([0.0, TAU])));
    let mut step = |_| {
        heading = heading.rotate(DVec2::from_angle(random.within([-0.5, 0.5])));
        at += heading.extend(0.0) / 250.0;
        at
    };
    BSpline::clamped(3, (0..ROAD_SPANS + 3).map(&mut step).collect())
}

/// A straight line between two points of the square, as in a drawing of a graph.
pub fn edge(index: usize) -> Result<BSpline, SplineError> {
    let mut random = Random(index as u64);
    BSpline::line(anywhere(&mut random), anywhere(&mut random))
}

pub fn set_of(
    count: usize,
    curve: fn(usize) -> Result<BSpline, SplineError>,
    style: &Style,
) -> Result<(CurveSet, Vec<CurveId>)> {
    let (mut set, mut ids) = (CurveSet::new(), Vec::with_capacity(count));
    for first in (0..count).step_by(CURVES_AT_ONCE) {
        let styled = |index| curve(index).map(|spline| Curve::from(spline).with_style(style.clone()));
        let curves: Result<Vec<_>, _> =
            (first..count.min(first + CURVES_AT_ONCE)).into_par_iter().map(styled).collect();
        ids.extend(set.extend(&curves?)?);
    }
    Ok((set, ids))
}

/// What every scene here stays within.
pub const BOUNDS: Bounds = Bounds { min: dvec3(-1.2, -1.2, 0.0), max: dvec3(1.2, 1.2, 0.3) };

/// In perspective from above and aside, five degrees further round in each frame.
pub fn orbit(frame: usize) -> ViewSettings {
    let mut camera = Camera::look_at(dvec3(0.0, -2.6, 1.6), DVec3::ZERO, DVec3::Z, 0.7).unwrap_or_default();
    camera.orbit(5f64.to_radians() * frame as f64, 0.0);
    ViewSettings::new(camera.clip_from_model(workload::aspect(), Some(BOUNDS)), VIEWPORT)
}

/// From straight above at `zoom` times the whole, a little closer and further aside in each frame.
pub fn from_above(zoom: f64, frame: usize) -> ViewSettings {
    let mut camera = Camera::default();
    camera.height = BOUNDS.size().y / zoom;
    camera.zoom_at(dvec2(700.0, 500.0), 1.0 + 0.04 * (frame % 16) as f64, VIEWPORT);
    ViewSettings::new(camera.clip_from_model(workload::aspect(), Some(BOUNDS)), VIEWPORT)
}
