use anyhow::Result;
use loftline::Gpu;

use super::Setup;
use crate::accuracy::Judge;
use crate::flatteners::Output;
use crate::ours::Compute;
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::SPANS;
use crate::{TOLERANCE, paths};

const METHOD: &str = "\
Bézier segments to lines within 0.25 px, with nothing culled. Ours are on the device already, so our time leaves out
encoding and uploading them, and reading the lines back. It runs from before planning until the device is idle.";

pub fn run(gpu: &Gpu, setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    for &workload in &setup.workloads {
        let splines = workload.splines(setup.segments);
        let mut ours = Compute::new(gpu, &splines)?;
        let path = paths::kurbo(&splines);
        let cubics: Vec<Vec<_>> = splines.iter().map(|spline| paths::lyon_cubics(spline).collect()).collect();
        let (mut kurbo, mut lyon) = (Output::default(), Output::default());
        let mut run_kurbo = || {
            kurbo.kurbo(&path);
            Ok(())
        };
        let mut run_lyon = || {
            lyon.lyon::<4, _>(&cubics);
            Ok(())
        };
        let [ours_ms, kurbo_ms, lyon_ms] = race(setup.rounds, [&mut || ours.run(), &mut run_kurbo, &mut run_lyon])?;

        let (judge, segments) = (Judge::new(&splines, TOLERANCE), splines.len() * SPANS);
        let quality = judge.quality(&ours.polylines()?)?;
        for (peer, peer_ms, output, target) in [("kurbo", kurbo_ms, kurbo, Some(1.5)), ("lyon", lyon_ms, lyon, None)] {
            let facts = Facts::of_lines(&quality, &judge.quality(&output.polylines())?);
            report.add(Row {
                job: "flatten",
                workload: workload.name(),
                segments,
                peer,
                ours_ms,
                peer_ms,
                aim: Aim::Peer(target),
                facts,
            });
        }
    }
    Ok(())
}
