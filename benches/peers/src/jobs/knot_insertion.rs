use std::hint::black_box;

use anyhow::{Result, ensure};
use curvo::prelude::{Decompose, NurbsCurve2D};
use loftline::glam::DVec2;
use loftline::spline::BSpline;

use super::Setup;
use crate::paths;
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::SPANS;

const METHOD: &str =
    "Cubic B-splines of 20 spans to Bézier segments, on one thread. Both sides allocate their results.";

/// In pixels: far above rounding, and far below any real difference.
const AGREEMENT: f64 = 1e-6;

pub fn run(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    let workload = setup.first_workload();
    let splines = workload.splines(setup.segments);
    let curves = splines.iter().map(paths::curvo).collect::<Result<Vec<_>>>()?;
    splines.iter().zip(&curves).try_for_each(|(spline, curve)| check_agreement(spline, curve))?;

    let mut ours = || {
        splines.iter().for_each(|spline| drop(black_box(spline.bezier_segments())));
        Ok(())
    };
    let mut curvo = || curves.iter().try_for_each(|curve| black_box(curve.try_decompose()).map(drop));
    let [ours_ms, peer_ms] = race(setup.rounds, [&mut ours, &mut curvo])?;
    let (segments, aim, facts) = (splines.len() * SPANS, Aim::Peer(Some(10.0)), Facts::default());
    report.add(Row {
        job: "knot-insertion",
        workload: workload.name(),
        segments,
        peer: "curvo",
        ours_ms,
        peer_ms,
        aim,
        facts,
    });
    Ok(())
}

fn check_agreement(spline: &BSpline, curve: &NurbsCurve2D<f64>) -> Result<()> {
    let (ours, its) = (spline.bezier_segments(), curve.try_decompose()?);
    let ours: Vec<_> = ours.iter().flat_map(|segment| segment.controls()).map(|control| control.position).collect();
    let its: Vec<_> = its.iter().flat_map(|segment| segment.dehomogenized_control_points()).collect();
    let agree = ours.iter().zip(&its).all(|(ours, its)| ours.truncate().distance(DVec2::new(its.x, its.y)) < AGREEMENT);
    ensure!(agree && ours.len() == its.len(), "curvo's Bézier segments differ from ours");
    Ok(())
}
