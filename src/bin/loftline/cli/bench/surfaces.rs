//! Whole frames of surfaces, split into planning, compute and drawing, and what a change to them costs the host.

use anyhow::{Context, Result};
use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::scene::{Color, Surface};
use loftline::spline::Bounds;
use loftline::surface::BSplineSurface;
use loftline::{Camera, FlattenOptions, Placement, SurfaceSet, SurfaceView, ViewSettings};
use serde::Serialize;

use super::canvas::Canvas;
use super::rig::Rig;
use super::workload::{self, VIEWPORT};

/// In pixels. Each is a quarter of the one before, and so should take four times the triangles.
const TOLERANCES: [f64; 4] = [1.0, 0.25, 0.0625, 0.015_625];

/// The patches along each side of the built-in sheets. The first is measured at every tolerance.
const SHEET_SIDES: [usize; 3] = [16, 64, 256];

/// The surfaces along each side of the built-in terrain, which have 100 patches each.
const TERRAIN_SIDE: u32 = 32;

/// The instances along each side of the built-in swarm, which are spheres of 8 patches.
const SWARM_SIDE: u32 = 100;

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

/// One frame after one kind of change. These figures hold on any adapter.
#[derive(Serialize)]
pub struct SurfaceChange {
    pub change: &'static str,
    pub patches: usize,
    /// The edit, `prepare_surfaces` and finishing the encoder.
    pub host_ms: f64,
    pub bytes_uploaded: usize,
    pub dispatches: usize,
}

/// Measures changes to `surfaces`, or without them to a built-in terrain and swarm.
pub async fn measure_changes(rig: &Rig, surfaces: Option<&[Surface]>) -> Result<Vec<SurfaceChange>> {
    let terrain = if surfaces.is_some() { Vec::new() } else { terrain()? };
    let (mut canvas, surfaces) = (Canvas::with_depth(&rig.gpu)?, surfaces.unwrap_or(&terrain));
    // `edit` is given the number of the round, so that no frame is like the one before.
    let mut after =
        async |change, set: &mut SurfaceSet, edit: &dyn Fn(&mut SurfaceSet, f64) -> Result<ViewSettings>| {
            let (mut view, mut round, mut last) = (SurfaceView::new(), 0.0, None);
            let [host_ms] = rig
                .least(async || {
                    round += 1.0;
                    let (info, [host, _]) = canvas
                        .on_host_and_device(|renderer, queue, encoder| {
                            let settings = edit(set, round)?;
                            Ok(renderer.prepare_surfaces(queue, encoder, set, &mut view, &settings)?)
                        })
                        .await?;
                    last = Some(info);
                    Ok([host])
                })
                .await?;
            let info = last.unwrap_or_default();
            let (patches, bytes_uploaded, dispatches) = (info.patches, info.uploaded_bytes, info.dispatches);
            anyhow::Ok(SurfaceChange { change, patches, host_ms, bytes_uploaded, dispatches })
        };
    let (mut set, ids) = SurfaceSet::of(surfaces)?;
    let (bounds, middle) = (set.bounds().context("there are no surfaces")?, ids.len() / 2);
    let (still, nudge) = (overview(bounds, 0.0), bounds.size() / 1000.0);
    let mut changes = vec![
        after("camera moved", &mut set, &|_, round| Ok(overview(bounds, 0.09 * round))).await?,
        after("one surface replaced", &mut set, &|set, round| {
            let moved = surfaces[middle].spline().transformed(&DAffine3::from_translation(nudge * (round % 2.0)))?;
            Ok(set.replace(ids[middle], &moved, None).map(|()| still)?)
        })
        .await?,
        after("one surface recoloured", &mut set, &|set, round| {
            Ok(set.set_color(ids[middle], Color::rgb(round as u8, 0, 0)).map(|()| still)?)
        })
        .await?,
    ];
    if !terrain.is_empty() {
        set.clear();
        let (ball, _) = set.insert_object(&[BSplineSurface::sphere(DVec3::ZERO, 0.004)?.into()])?;
        let swarm = (0..SWARM_SIDE.pow(2)).map(|_| set.place(ball, Placement::default()));
        let swarm = swarm.collect::<Result<Vec<_>, _>>()?;
        changes.push(
            after("10,000 instances moved", &mut set, &|set, round| {
                for (index, &id) in (0..).zip(&swarm) {
                    let [x, y] = [index / SWARM_SIDE, index % SWARM_SIDE].map(|at| across(at, SWARM_SIDE));
                    set.set_placement(id, Placement::new(DAffine3::from_translation(dvec3(x, y, 0.01 * round.sin()))))?;
                }
                Ok(still)
            })
            .await?,
        );
    }
    Ok(changes)
}

/// Measures `surfaces` at several tolerances, or without them built-in sheets of several sizes too.
pub async fn measure(rig: &Rig, surfaces: Option<&[Surface]>) -> Result<Vec<SurfaceCost>> {
    let (mut canvas, mut rows) = (Canvas::with_depth(&rig.gpu)?, Vec::new());
    let sheets = if surfaces.is_some() { &[][..] } else { &SHEET_SIDES };
    let mut sets = Vec::from_iter(surfaces.map(SurfaceSet::of).transpose()?);
    for &side in sheets {
        sets.push(SurfaceSet::of(&[rippled_sheet(side)?.into()])?);
    }
    for (index, (set, _)) in sets.iter_mut().enumerate() {
        for &tolerance in if index == 0 { &TOLERANCES[..] } else { &TOLERANCES[1..2] } {
            rows.push(row(rig, &mut canvas, set, tolerance).await?);
        }
    }
    Ok(rows)
}

async fn row(rig: &Rig, canvas: &mut Canvas<'_>, set: &mut SurfaceSet, tolerance: f64) -> Result<SurfaceCost> {
    let settings =
        overview(set.bounds().context("there are no surfaces")?, 0.0).with_flatten(FlattenOptions::new(tolerance));

    // Counting takes a further pass, so it has a frame of its own.
    let mut view = SurfaceView::new();
    let (patches, _) = canvas.surfaces_in_stages(set, &mut view, &settings.with_line_count(true)).await?;
    let triangles = view.triangle_count().context("the device did not count the triangles")?;
    let [plan_ms, compute_ms, draw_ms] =
        rig.least(async || Ok(canvas.surfaces_in_stages(set, &mut view, &settings).await?.1)).await?;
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

/// All of a box from above and aside, after the camera has gone around it by `turn`.
fn overview(bounds: Bounds, turn: f64) -> ViewSettings {
    let mut camera = Camera::look_at(dvec3(1.0, -2.0, 2.0), DVec3::ZERO, DVec3::Z, 0.7).unwrap_or_default();
    camera.orbit(turn, 0.0);
    camera.fit(bounds, workload::aspect());
    ViewSettings::new(camera.clip_from_model(workload::aspect(), Some(bounds)), VIEWPORT)
}

/// Step `at` of `steps` from -1 to 1.
fn across(at: u32, steps: u32) -> f64 {
    2.0 * f64::from(at) / f64::from(steps) - 1.0
}

/// Rolling hills over a square, in bicubic surfaces that join each other.
fn terrain() -> Result<Vec<Surface>> {
    let tile = |index: u32| {
        let point = |k: u32| {
            let steps = [index / TERRAIN_SIDE * 10 + k / 13, index % TERRAIN_SIDE * 10 + k % 13];
            let [x, y] = steps.map(|at| across(at, 10 * TERRAIN_SIDE));
            dvec3(x, y, 0.04 * (11.0 * x).cos() * (7.0 * y + x).sin())
        };
        let knots = Vec::from_iter((0..17).map(f64::from));
        Ok(BSplineSurface::new([3, 3], [13; 2], (0..13 * 13).map(point).collect(), [knots.clone(), knots])?.into())
    };
    (0..TERRAIN_SIDE.pow(2)).map(tile).collect()
}

/// A bicubic sheet of `side` by `side` patches, whose ripples are a few patches long.
fn rippled_sheet(side: usize) -> Result<BSplineSurface> {
    let count = side + 3;
    let point = |i: f64, j: f64| dvec3(i, j, (0.9 * i).sin() * (0.7 * j).cos() + 0.5 * (0.31 * (i + 2.0 * j)).sin());
    let points = (0..count * count).map(|index| point((index / count) as f64, (index % count) as f64));
    Ok(BSplineSurface::clamped([3, 3], [count; 2], points.collect())?)
}
