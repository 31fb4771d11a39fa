use anyhow::{Context, Result, ensure};
use loftline::spline::{BSpline, Bounds};
use loftline::{Camera, Gpu, Lens};

use super::Setup;
use crate::ours::{Compute, Frame};
use crate::painters::Painter;
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::{self, SPANS};

const METHOD: &str = "\
The same 3D curves, all in view, in perspective (45 degrees) and orthographically, without a depth buffer. The
orthographic time is scaled to the perspective view's number of lines, so the ratio is that of the cost per line.";

/// The height and the length, in pixels, of the waves that lift the curves out of their plane.
const WAVE: (f64, f64) = (150.0, 1000.0);

pub fn run(gpu: &Gpu, setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    let workload = setup.first_workload();
    let splines = workload.splines(workload.frame_segments(setup.segments));
    let splines = splines.iter().map(lifted).collect::<Result<Vec<_>>>()?;
    let bounds = splines.iter().map(BSpline::bounds).reduce(Bounds::union).context("there are no curves")?;
    let cameras = [Lens::Perspective { fov: 45f64.to_radians() }, Lens::Orthographic].map(|lens| camera(lens, bounds));

    let mut add = |job, [ours_ms, flat_ms]: [f64; 2], [lines, flat_lines]: [u64; 2]| {
        let peer_ms = flat_ms * lines as f64 / flat_lines as f64;
        let facts =
            Facts::default().with("ours_lines", lines).with("peer_lines", flat_lines).with("peer_unscaled_ms", flat_ms);
        let (segments, aim) = (splines.len() * SPANS, Aim::CostAtMost(1.5));
        report.add(Row {
            job,
            workload: workload.name(),
            segments,
            peer: "orthographic",
            ours_ms,
            peer_ms,
            aim,
            facts,
        });
    };

    let compute = |camera| Compute::new(gpu, &splines).map(|compute| compute.seen_by(camera));
    let (mut deep, mut flat) = (compute(&cameras[0])?, compute(&cameras[1])?);
    let times = race(setup.rounds, [&mut || deep.run(), &mut || flat.run()])?;
    add("perspective-compute", times, [deep.into_line_count()?, flat.into_line_count()?]);

    let (mut deep, mut flat) = (Frame::new(gpu, &splines, &cameras[0])?, Frame::new(gpu, &splines, &cameras[1])?);
    let times = race(setup.rounds, [&mut || deep.paint(), &mut || flat.paint()])?;
    ensure!(deep.ink()?.total() > 0.0 && flat.ink()?.total() > 0.0, "a picture of the 3D curves is blank");
    add("perspective-frame", times, [deep.into_line_count()?, flat.into_line_count()?]);
    Ok(())
}

fn lifted(spline: &BSpline) -> Result<BSpline> {
    let (height, length) = WAVE;
    let phase = spline.points()[0].x;
    let lift = |along: f64| height * (phase + std::f64::consts::TAU * along / length).sin();
    let points = spline.points().iter().map(|point| point.with_z(lift(point.x + point.y))).collect();
    Ok(BSpline::new(spline.degree(), points, spline.knots().values().to_vec())?)
}

/// A slanted view of all of `bounds`.
fn camera(lens: Lens, bounds: Bounds) -> Camera {
    let mut camera = Camera::default();
    camera.lens = lens;
    camera.orbit(0.2, 0.6);
    camera.fit(bounds, workload::aspect());
    camera
}
