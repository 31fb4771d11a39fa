use anyhow::{Result, ensure};
use loftline::Gpu;

use super::Setup;
use crate::ours::{Compute, Frame};
use crate::painters::Painter;
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::{self, SPANS};

const METHOD: &str = "\
Ten times the segments, in the compute passes and in a whole frame. The bytes are the device memory held for each
segment besides the vertices; the target is 300 at most.";

pub fn run(gpu: &Gpu, setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    let workload = setup.first_workload();
    let few = workload.splines(workload.frame_segments(setup.segments));
    let segments = 10 * few.len() * SPANS;
    let many = workload.splines(segments);
    let mut add = |job, [ours_ms, peer_ms]: [f64; 2], facts| {
        let aim = Aim::CostAtMost(11.0);
        report.add(Row {
            job,
            workload: workload.name(),
            segments,
            peer: "a tenth as many",
            ours_ms,
            peer_ms,
            aim,
            facts,
        });
    };

    let (mut large, mut small) = (Compute::new(gpu, &many)?, Compute::new(gpu, &few)?);
    let times = race(setup.rounds, [&mut || large.run(), &mut || small.run()])?;
    let facts =
        Facts::default().with("ours_lines", large.into_line_count()?).with("peer_lines", small.into_line_count()?);
    add("scaling-compute", times, facts);

    let camera = workload::camera();
    let (mut large, mut small) = (Frame::new(gpu, &many, &camera)?, Frame::new(gpu, &few, &camera)?);
    let times = race(setup.rounds, [&mut || large.paint(), &mut || small.paint()])?;
    ensure!(large.ink()?.total() > small.ink()?.total(), "ten times the curves left no more ink");
    let facts = Facts::default()
        .with("bytes_per_segment", large.info.segment_bytes as f64 / segments as f64)
        .with("vertex_bytes_per_segment", large.info.vertex_bytes as f64 / segments as f64)
        .with("batches", large.info.batches)
        .with("dispatches", large.info.dispatches);
    add("scaling-frame", times, facts);
    Ok(())
}
