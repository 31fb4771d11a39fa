use anyhow::{Context, Result, ensure};
use loftline::Gpu;
use loftline::scene::Color;

use super::Setup;
use crate::ours::Frame;
use crate::painters::{Painter, Vello};
use crate::race::race;
use crate::report::{Aim, Facts, Report, Row};
use crate::shapes::{self, Shape, Shapes};
use crate::workload::{self, Random, VIEWPORT};

const METHOD: &str = "\
A 1920x1080 frame of filled shapes, until the device is idle. We plan, flatten, sort and draw anew each time. vello
encodes its scene beforehand, and antialiases by area. `one path` is a single winding contour with ten times the
segments, against the same with a tenth as many.";

pub fn run(gpu: &Gpu, setup: &Setup, report: &mut Report) -> Result<()> {
    report.begin(METHOD);
    for scene in Shapes::ALL {
        let (workload, shapes) = (scene.name(), scene.build(setup.segments)?);
        let (mut ours, mut vello) = (frame(gpu, &shapes)?, Vello::filling(gpu, &shapes)?);
        let [ours_ms, peer_ms] = race(setup.rounds, [&mut || ours.paint(), &mut || vello.paint()])?;
        let (our_ink, its_ink) = (ours.ink()?, vello.ink()?);
        if let Some(folder) = &setup.pictures {
            our_ink.save(&folder.join(format!("fill-{workload}-loftline.png")))?;
            its_ink.save(&folder.join(format!("fill-{workload}-vello.png")))?;
        }
        ensure!(our_ink.total() > 0.0, "our picture of {workload} is blank");
        let ink = its_ink.compare(&our_ink).with_context(|| format!("vello did not draw our picture of {workload}"))?;
        let facts = Facts::default().with("ours_lines", ours.into_line_count()?).with("peer_ink_over_ours", ink);
        let (segments, aim) = (shapes::segment_count(&shapes), Aim::Peer(Some(1.0)));
        report.add(Row { job: "fill", workload, segments, peer: "vello", ours_ms, peer_ms, aim, facts });
    }

    let one_path = |segments| {
        let contour = shapes::coast(VIEWPORT.as_dvec2() / 2.0, 360.0, segments, &mut Random(3))?;
        frame(gpu, &[Shape { contours: vec![contour], color: Color::rgb(0, 0, 0) }])
    };
    let (segments, aim) = (10 * setup.segments, Aim::CostAtMost(11.0));
    let (mut large, mut small) = (one_path(segments)?, one_path(setup.segments)?);
    let [ours_ms, peer_ms] = race(setup.rounds, [&mut || large.paint(), &mut || small.paint()])?;
    large.ink()?.compare(&small.ink()?).context("the two paths differ")?;
    let facts =
        Facts::default().with("ours_lines", large.into_line_count()?).with("peer_lines", small.into_line_count()?);
    report.add(Row {
        job: "fill",
        workload: "one path",
        segments,
        peer: "a tenth as many",
        ours_ms,
        peer_ms,
        aim,
        facts,
    });
    Ok(())
}

fn frame<'a>(gpu: &'a Gpu, shapes: &[Shape]) -> Result<Frame<'a>> {
    Frame::of(gpu, &shapes::curves(shapes), &workload::camera())
}
