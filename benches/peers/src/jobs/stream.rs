//! `BezierFlattener`, on what the other libraries are given.

use anyhow::Result;
use loftline::BezierFlattener;
use loftline::glam::Vec2;
use loftline::spline::BSpline;

use super::Setup;
use crate::accuracy::Judge;
use crate::flatteners::{LyonCurve, Output};
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::Workload;
use crate::{TOLERANCE, glyphs, paths};

const METHOD: &str = "\
Bézier curves to f32 points within 0.25 px, on one thread, into buffers that are reused. We and lyon take f32 and kurbo
f64. Every side puts a vertex at the end of each curve, so \"fewest at knots\" is the one that they could reach.";

pub fn run(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    for &workload in &setup.workloads {
        let targets = [Some(if workload == Workload::Short { 1.0 } else { 0.8 }), Some(8.0)];
        compare::<4, lyon::geom::CubicBezierSegment<f32>>(
            setup,
            workload.name(),
            &workload.splines(setup.segments),
            targets,
            report,
        )?;
    }
    compare::<3, lyon::geom::QuadraticBezierSegment<f32>>(
        setup,
        glyphs::NAME,
        &glyphs::splines(setup.segments)?,
        [None; 2],
        report,
    )
}

fn compare<const N: usize, C: LyonCurve<N>>(
    setup: &Setup,
    workload: &'static str,
    splines: &[BSpline],
    targets: [Option<f64>; 2],
    report: &mut Report,
) -> Result<()> {
    let chains: Vec<Vec<[Vec2; N]>> = splines.iter().map(paths::beziers).collect();
    let for_lyon: Vec<Vec<C>> = chains.iter().map(|chain| chain.iter().copied().map(C::new).collect()).collect();
    let (curves, path) = (chains.concat(), paths::kurbo(splines));
    let (mut flattener, [mut ours, mut lyon, mut kurbo]) = (BezierFlattener::new(TOLERANCE)?, <[Output; 3]>::default());
    let mut run_lyon = || {
        lyon.lyon(&for_lyon);
        Ok(())
    };
    let mut run_kurbo = || {
        kurbo.kurbo(&path);
        Ok(())
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut run_ours = || ours.loftline(&mut flattener, &curves);
    let [ours_ms, lyon_ms, kurbo_ms] =
        pool.install(|| race(setup.rounds, [&mut run_ours, &mut run_lyon, &mut run_kurbo]))?;

    // Two chains may happen to meet, so ours are judged chain by chain. A curve's points do not depend on its company.
    let (total, mut polylines) = (ours.lines(), Vec::new());
    for chain in &chains {
        ours.loftline(&mut flattener, chain)?;
        polylines.extend(ours.polylines());
    }
    let judge = Judge::new(splines, TOLERANCE);
    let quality = judge.quality(&polylines)?;
    anyhow::ensure!(quality.lines == total, "our lines differ from those that were timed");
    for ((peer, peer_ms, output), target) in
        [("lyon", lyon_ms, lyon), ("kurbo", kurbo_ms, kurbo)].into_iter().zip(targets)
    {
        let (facts, aim) = (Facts::of_lines(&quality, &judge.quality(&output.polylines())?), Aim::Peer(target));
        report.add(Row { job: "cpu-stream", workload, segments: curves.len(), peer, ours_ms, peer_ms, aim, facts });
    }
    Ok(())
}
