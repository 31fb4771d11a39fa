//! Whole frames of surfaces, split into planning, compute and drawing.

use anyhow::{Context, Result};
use loftline::glam::{DVec3, dvec3};
use loftline::scene::Surface;
use loftline::surface::BSplineSurface;
use loftline::{Camera, FlattenOptions, Gpu, SurfaceSet, SurfaceView, ViewSettings};
use serde::Serialize;

use super::canvas::{Canvas, least};
use super::workload::{self, VIEWPORT};

/// In pixels. Each is a quarter of the one before, and so should take four times the triangles.
const TOLERANCES: [f64; 4] = [1.0, 0.25, 0.0625, 0.015_625];

/// The patches along each side of the built-in sheets. The first is measured at every tolerance.
const SHEET_SIDES: [usize; 3] = [16, 64, 256];

/// One workload at one tolerance. The rates count planning and compute, but not drawing.
#[derive(Serialize)]
pub struct SurfaceCost {
    pub patches: usize,
    pub tolerance_pixels: f64,
    pub triangles: u64,
    pub plan_ms: f64,
    pub compute_ms: f64,
    pub draw_ms: f64,
    pub patches_per_second: f64,
    pub triangles_per_second: f64,
}

/// Measures `surfaces` at several tolerances, or without them built-in sheets of several sizes too.
pub fn measure(gpu: &Gpu, surfaces: Option<&[Surface]>, rounds: u32) -> Result<Vec<SurfaceCost>> {
    let (mut canvas, mut rows) = (Canvas::with_depth(gpu)?, Vec::new());
    let sheets = if surfaces.is_some() { &[][..] } else { &SHEET_SIDES };
    let mut sets = Vec::from_iter(surfaces.map(SurfaceSet::of).transpose()?);
    for &side in sheets {
        sets.push(SurfaceSet::of(&[rippled_sheet(side)?.into()])?);
    }
    for (index, (set, _)) in sets.iter_mut().enumerate() {
        for &tolerance in if index == 0 { &TOLERANCES[..] } else { &TOLERANCES[1..2] } {
            rows.push(row(&mut canvas, set, tolerance, rounds)?);
        }
    }
    Ok(rows)
}

fn row(canvas: &mut Canvas<'_>, set: &mut SurfaceSet, tolerance: f64, rounds: u32) -> Result<SurfaceCost> {
    let (bounds, aspect) = (set.bounds().context("there are no surfaces")?, workload::aspect());
    let mut camera = Camera::look_at(dvec3(1.0, -2.0, 2.0), DVec3::ZERO, DVec3::Z, 0.7).unwrap_or_default();
    camera.fit(bounds, aspect);
    let settings = ViewSettings::new(camera.clip_from_model(aspect, Some(bounds)), VIEWPORT)
        .with_flatten(FlattenOptions::new(tolerance));

    // Counting takes a further pass, so it has a frame of its own.
    let mut view = SurfaceView::new();
    let (patches, _) = canvas.surfaces_in_stages(set, &mut view, &settings.with_line_count(true))?;
    let triangles = view.triangle_count().context("the device did not count the triangles")?;
    let [plan_ms, compute_ms, draw_ms] = least(rounds, || Ok(canvas.surfaces_in_stages(set, &mut view, &settings)?.1))?;
    let per_second = |count: f64| count * 1e3 / (plan_ms + compute_ms);
    Ok(SurfaceCost {
        patches,
        tolerance_pixels: tolerance,
        triangles,
        plan_ms,
        compute_ms,
        draw_ms,
        patches_per_second: per_second(patches as f64),
        triangles_per_second: per_second(triangles as f64),
    })
}

/// A bicubic sheet of `side` by `side` patches, whose ripples are a few patches long.
fn rippled_sheet(side: usize) -> Result<BSplineSurface> {
    let count = side + 3;
    let point = |i: f64, j: f64| dvec3(i, j, (0.9 * i).sin() * (0.7 * j).cos() + 0.5 * (0.31 * (i + 2.0 * j)).sin());
    let points = (0..count * count).map(|index| point((index / count) as f64, (index % count) as f64));
    Ok(BSplineSurface::clamped([3, 3], [count; 2], points.collect())?)
}
