//! The CPU backend.

use std::hint::black_box;

use anyhow::Result;
use kurbo::PathEl;
use loftline::FlattenOptions;
use loftline::scene::Polyline;
use loftline::spline::BSpline;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Setup;
use crate::accuracy::Judge;
use crate::flatteners::Output;
use crate::race::{Rounds, race};
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::SPANS;
use crate::{TOLERANCE, glyphs, ours, paths};

const ONE_THREAD: &str = "\
B-splines to lines on one thread, with our default options, under which lines pass over knots. Both sides insert the
knots within their time: we in our general way, and for kurbo by the closed form for uniform cubics. We allocate and
free f64 points and parameters; kurbo reuses an f32 buffer.";

const CORES: &str = "Our CPU backend on every core, not pinned.";

/// `loftline::flatten` on a given number of threads.
pub struct Flattener {
    pool: ThreadPool,
    options: FlattenOptions,
}

impl Flattener {
    pub fn new(threads: usize, options: FlattenOptions) -> Result<Self> {
        Ok(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build()?, options })
    }

    pub fn flatten(&self, splines: &[BSpline]) -> Result<Vec<Polyline>> {
        Ok(black_box(self.pool.install(|| loftline::flatten(splines, &self.options))?))
    }
}

pub fn one_thread(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(ONE_THREAD);
    for &workload in &setup.workloads {
        let splines = workload.splines(setup.segments);
        report.add(against_kurbo(setup, workload.name(), &splines, paths::kurbo_cubics, Some(2.0))?);
    }
    report.add(against_kurbo(setup, glyphs::NAME, &glyphs::splines(setup.segments)?, paths::kurbo_quadratics, None)?);
    Ok(())
}

fn against_kurbo<'a, I: Iterator<Item = PathEl>>(
    setup: &Setup,
    workload: &'static str,
    splines: &'a [BSpline],
    elements: impl Fn(&'a BSpline) -> I,
    target: Option<f64>,
) -> Result<Row> {
    let (flattener, mut kurbo) = (Flattener::new(1, ours::OPTIONS)?, Output::default());
    let mut run_kurbo = || {
        kurbo.kurbo(splines.iter().flat_map(&elements));
        Ok(())
    };
    let [ours_ms, peer_ms] = race(setup.rounds, [&mut || flattener.flatten(splines).map(drop), &mut run_kurbo])?;

    let judge = Judge::new(splines, TOLERANCE);
    let quality = judge.quality(&ours::polylines(flattener.flatten(splines)?))?;
    let facts = Facts::of_lines(&quality, &judge.quality(&kurbo.polylines())?);
    let segments = splines.iter().map(|spline| spline.knots().spans().count()).sum();
    Ok(Row { job: "cpu-flatten", workload, segments, peer: "kurbo", ours_ms, peer_ms, aim: Aim::Peer(target), facts })
}

pub fn cores(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(CORES);
    // The CPU clock would add up the threads.
    let rounds = Rounds { is_cpu_time: false, ..setup.rounds };
    let cores = std::thread::available_parallelism()?.get();
    let (all, one) = (Flattener::new(cores, ours::OPTIONS)?, Flattener::new(1, ours::OPTIONS)?);
    for &workload in &setup.workloads {
        let splines = workload.splines(setup.segments);
        let [ours_ms, peer_ms] =
            race(rounds, [&mut || all.flatten(&splines).map(drop), &mut || one.flatten(&splines).map(drop)])?;
        let (segments, aim, facts) = (splines.len() * SPANS, Aim::SpeedUp(None), Facts::default().with("cores", cores));
        report.add(Row {
            job: "cpu-cores",
            workload: workload.name(),
            segments,
            peer: "one thread",
            ours_ms,
            peer_ms,
            aim,
            facts,
        });
    }
    Ok(())
}
