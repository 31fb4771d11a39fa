use std::hint::black_box;

use anyhow::{Context, Result};
use curvo::prelude::{Decompose, NurbsCurve2D, Tessellation};
use loftline::glam::DVec2;
use loftline::spline::BSpline;
use loftline::{FlattenOptions, Gpu};

use super::Setup;
use super::cpu::Flattener;
use crate::accuracy::{Judge, Polylines};
use crate::ours::{self, Compute};
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::{SPANS, Workload};
use crate::{TOLERANCE, paths};

const METHOD: &str = "\
Rational cubics with weights from 0.5 to 2, on the device and on one thread. curvo's tolerance is not a distance, so it
gets the loosest found whose worst error is within 0.25 px, and that error is then our tolerance. It takes whole curves
or spans cut beforehand, whichever does better against us.";

/// Where the search for curvo's tolerance starts, and how often it may halve it.
const LOOSEST: f64 = 64.0;
const MOST_HALVINGS: i32 = 20;

/// The steps that then narrow a factor of 2 to 4%.
const BISECTIONS: usize = 4;

/// One way of using curvo.
struct Curvo {
    way: &'static str,
    /// The pieces of each curve.
    curves: Vec<Vec<NurbsCurve2D<f64>>>,
    tolerance: f64,
}

impl Curvo {
    fn run(&self) {
        self.curves.iter().flatten().for_each(|piece| drop(black_box(piece.tessellate(Some(self.tolerance)))));
    }

    fn polylines(&self) -> Polylines {
        let polyline = |pieces: &Vec<NurbsCurve2D<f64>>| {
            let points = pieces.iter().enumerate().flat_map(|(index, piece)| {
                piece.tessellate(Some(self.tolerance)).into_iter().skip(usize::from(index > 0))
            });
            points.map(|point| DVec2::new(point.x, point.y)).collect()
        };
        self.curves.iter().map(polyline).collect()
    }

    /// Sets the loosest tolerance found that keeps ours, if there is one, and gives the worst error that it leaves.
    fn calibrated(mut self, judge: &Judge) -> Result<Option<(Self, f64)>> {
        let mut attempt = |tolerance: f64| -> Result<_> {
            self.tolerance = tolerance;
            let error = judge.quality(&self.polylines())?.error;
            Ok((error <= TOLERANCE).then_some((tolerance, error)))
        };
        let mut halvings = (0..=MOST_HALVINGS).map(|halvings| LOOSEST / 2f64.powi(halvings));
        let Some(mut best) = halvings.find_map(|tolerance| attempt(tolerance).transpose()).transpose()? else {
            return Ok(None);
        };
        let mut too_loose = 2.0 * best.0;
        for _ in 0..BISECTIONS {
            let middle = (best.0 * too_loose).sqrt();
            match attempt(middle)? {
                Some(better) => best = better,
                None => too_loose = middle,
            }
        }
        Ok(Some((Self { tolerance: best.0, ..self }, best.1)))
    }
}

pub fn run(gpu: &Gpu, setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    for &workload in &setup.workloads {
        let splines = workload.splines(setup.segments.div_ceil(10));
        let splines = splines.into_iter().map(weighted).collect::<Result<Vec<_>>>()?;
        let ways = calibrated_ways(&splines)?;
        let contests = ways.iter().map(|(curvo, error)| compare(gpu, setup, workload, &splines, curvo, *error));
        let (on_device, on_cpu): (Vec<_>, Vec<_>) = contests.collect::<Result<_>>()?;
        for rows in [on_device, on_cpu] {
            let closest = rows.into_iter().min_by(|a, b| a.speed().total_cmp(&b.speed()));
            report.add(closest.context("no tolerance brings curvo's error within 0.25 px")?);
        }
    }
    Ok(())
}

/// The rows of the device and of the CPU, with curvo's worst `error` as their tolerance.
fn compare(
    gpu: &Gpu,
    setup: &Setup,
    workload: Workload,
    splines: &[BSpline],
    curvo: &Curvo,
    error: f64,
) -> Result<(Row, Row)> {
    let options = FlattenOptions::new(error);
    let (mut compute, flattener) = (Compute::new(gpu, splines)?.with_options(options), Flattener::new(1, options)?);
    let mut run_curvo = || {
        curvo.run();
        Ok(())
    };
    let [device_ms, cpu_ms, peer_ms] =
        race(setup.rounds, [&mut || compute.run(), &mut || flattener.flatten(splines).map(drop), &mut run_curvo])?;

    let judge = Judge::new(splines, error);
    let its_quality = judge.quality(&curvo.polylines())?;
    let row = |job, ours_ms, polylines: Polylines| -> Result<Row> {
        let facts = Facts::of_lines(&judge.quality(&polylines)?, &its_quality);
        let facts = facts.with("peer_tolerance", curvo.tolerance).with("way", curvo.way);
        let (segments, aim) = (splines.len() * SPANS, Aim::Peer(Some(10.0)));
        Ok(Row { job, workload: workload.name(), segments, peer: "curvo", ours_ms, peer_ms, aim, facts })
    };
    let on_cpu = ours::polylines(flattener.flatten(splines)?);
    Ok((row("rational", device_ms, compute.polylines()?)?, row("rational-cpu", cpu_ms, on_cpu)?))
}

/// The curve with weights that follow from its points, and so from the workload's seed.
fn weighted(spline: BSpline) -> Result<BSpline> {
    let weights = spline.points().iter().map(|point| (point.x + point.y).sin().exp2()).collect();
    Ok(spline.with_weights(weights)?)
}

fn calibrated_ways(splines: &[BSpline]) -> Result<Vec<(Curvo, f64)>> {
    let judge = &Judge::new(splines, TOLERANCE);
    let whole = splines.iter().map(paths::curvo).collect::<Result<Vec<_>>>()?;
    let spans = whole.iter().map(|curve| curve.try_decompose()).collect::<Result<_>>()?;
    let whole = whole.into_iter().map(|curve| vec![curve]).collect();
    let ways = [("whole curves", whole), ("spans cut beforehand", spans)];
    let calibrate = |(way, curves)| Curvo { way, curves, tolerance: LOOSEST }.calibrated(judge).transpose();
    ways.into_iter().filter_map(calibrate).collect()
}
