//! Pictures without a GPU.

use anyhow::{Context, Result, ensure};
use loftline::scene::{Color, Curve};
use loftline::{CurveSet, Layer, Picture, ViewSettings};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Setup;
use crate::ink::Ink;
use crate::ours;
use crate::painters::{self, Entry, Look, Painter};
use crate::race::{Rounds, race, race_warm};
use crate::report::{Aim, Facts, Report, Row};
use crate::shapes::{self, Shapes};
use crate::workload::{self, SPANS, Workload};

const JOB: &str = "cpu-frame";

const ONE_THREAD: &str = "\
A 1920x1080 picture on one thread, from Bézier segments to RGBA pixels: opaque 1.5 px strokes with round caps, in black
and then each in its own colour, and filled shapes. We allocate the picture and divide it by its alpha within our time;
the others reuse a premultiplied one. Each library's fastest way that draws the picture counts.";

const CORES: &str = "Our picture on two cores, not pinned.";

/// `loftline::draw_picture` on a given number of threads.
struct CpuFrame {
    pool: ThreadPool,
    curves: CurveSet,
    settings: ViewSettings,
    picture: Option<Picture>,
}

impl CpuFrame {
    fn new(threads: usize, curves: &[Curve]) -> Result<Self> {
        let curves = CurveSet::of(curves)?.0;
        let settings = workload::settings(&workload::camera(), &curves).with_flatten(ours::OPTIONS);
        Ok(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build()?, curves, settings, picture: None })
    }
}

impl Painter for CpuFrame {
    fn paint(&mut self) -> Result<()> {
        let Self { pool, curves, settings, picture } = self;
        *picture = None;
        *picture =
            Some(pool.install(|| loftline::draw_picture(&mut [Layer::Curves(curves)], settings, Color::TRANSPARENT))?);
        Ok(())
    }

    fn ink(&self) -> Result<Ink> {
        Ok(Ink::from_rgba(&self.picture.as_ref().context("nothing has been drawn")?.rgba))
    }
}

/// What is drawn, and the peers with our targets against them.
struct Case<'a> {
    job: &'static str,
    workload: &'static str,
    segments: usize,
    targets: &'a [(&'static str, f64)],
}

pub fn one_thread(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(ONE_THREAD);
    for (job, look) in [(JOB, Look::Opaque), ("cpu-frame-colours", Look::Colored)] {
        for &workload in &setup.workloads {
            let splines = workload.splines(workload.frame_segments(setup.segments));
            let targets = &[("vello_cpu", 2.0), ("tiny-skia", 6.0)];
            let case = Case { job, workload: workload.name(), segments: splines.len() * SPANS, targets };
            compare(setup, &case, &look.curves(&splines), painters::cpu_entries(&splines, look), report)?;
        }
    }
    for scene in Shapes::ALL {
        let (shapes, targets) = (scene.build(setup.segments)?, &[("vello_cpu", 1.0)]);
        let case =
            Case { job: "cpu-frame-fills", workload: scene.name(), segments: shapes::segment_count(&shapes), targets };
        compare(setup, &case, &shapes::curves(&shapes), vec![painters::cpu_filling(&shapes)], report)?;
    }
    Ok(())
}

fn compare(
    setup: &Setup,
    case: &Case<'_>,
    curves: &[Curve],
    mut entries: Vec<Entry<'_>>,
    report: &mut Report,
) -> Result<()> {
    let &Case { job, workload, segments, targets } = case;
    let mut ours = CpuFrame::new(1, curves)?;
    let mut sides: Vec<&mut dyn Painter> = entries.iter_mut().map(|entry| &mut *entry.painter as _).collect();
    sides.push(&mut ours);
    sides.iter_mut().try_for_each(|side| side.paint())?;
    let times = race_warm(setup.rounds, sides.len(), |index| sides[index].paint())?;

    let (our_ink, ours_ms) = (ours.ink()?, times[entries.len()]);
    ensure!(our_ink.total() > 0.0, "our picture of {workload} is blank");
    if let Some(folder) = &setup.pictures {
        our_ink.save(&folder.join(format!("{job}-{workload}-loftline.png")))?;
    }
    for &(peer, target) in targets {
        let mut drawn = Vec::new();
        for (entry, &peer_ms) in entries.iter().zip(&times).filter(|(entry, _)| entry.peer == peer) {
            match entry.painter.ink()?.compare(&our_ink) {
                Ok(ink) => drawn.push((peer_ms, ink, entry.way)),
                Err(fault) => report
                    .say(format_args!("  NOT DRAWN, so left out: {peer} with {} on {workload}: {fault}", entry.way)),
            }
        }
        let fastest = drawn.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (peer_ms, ink, way) = fastest.with_context(|| format!("{peer} did not draw our picture of {workload}"))?;
        let facts = Facts::default().with("peer_ink_over_ours", ink).with("way", way);
        report.add(Row { job, workload, segments, peer, ours_ms, peer_ms, aim: Aim::Peer(Some(target)), facts });
    }
    Ok(())
}

pub fn cores(setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(CORES);
    setup.workloads.iter().try_for_each(|&workload| second_core(setup, workload).map(|row| report.add(row)))
}

fn second_core(setup: &Setup, workload: Workload) -> Result<Row> {
    let curves = Look::Colored.curves(&workload.splines(workload.frame_segments(setup.segments)));
    let (mut two, mut one) = (CpuFrame::new(2, &curves)?, CpuFrame::new(1, &curves)?);
    // The CPU clock would add up the threads.
    let [ours_ms, peer_ms] =
        race(Rounds { is_cpu_time: false, ..setup.rounds }, [&mut || two.paint(), &mut || one.paint()])?;
    ensure!(two.picture == one.picture, "two threads drew another picture of {}", workload.name());
    let (segments, aim, facts) = (curves.len() * SPANS, Aim::SpeedUp(Some(1.7)), Facts::default());
    Ok(Row {
        job: "cpu-frame-cores",
        workload: workload.name(),
        segments,
        peer: "one thread",
        ours_ms,
        peer_ms,
        aim,
        facts,
    })
}
