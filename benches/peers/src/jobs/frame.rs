use anyhow::{Context, Result, ensure};
use loftline::Gpu;

use super::Setup;
use crate::ink::Ink;
use crate::ours::Frame;
use crate::painters::{self, Look, Painter};
use crate::race::race_warm;
use crate::report::{Aim, Facts, Report, Row};
use crate::workload::{self, SPANS, Workload};

const METHOD: &str = "\
with round caps, until the device is idle. We plan, flatten and draw anew
each time. lyon tessellates, uploads and draws; it has no antialiasing of its own, so it pays for 4x MSAA, which is dear
on a software adapter. vello encodes its scene beforehand. Each library's fastest way that draws the picture counts.";

/// With their targets for an opaque frame.
const PEERS: [(&str, Option<f64>); 4] =
    [("lyon", Some(2.5)), ("tiny-skia", Some(3.0)), ("vello", Some(1.5)), ("vello_cpu", None)];

/// The first version of Mesa on whose software adapter vello is known to run at its best.
const MESA_FOR_VELLO: u32 = 26;

pub fn run(gpu: &Gpu, setup: &Setup, look: Look, report: &mut Report) -> Result<()> {
    report.begin(&format!("A 1920x1080 frame of {} 1.5 px strokes {METHOD}", names(look).1));
    setup.workloads.iter().try_for_each(|&workload| compare(gpu, setup, workload, look, report))?;
    if gpu.is_software() && mesa_version(gpu).is_some_and(|version| version < MESA_FOR_VELLO) {
        report.say(format_args!(
            "  This driver is unfair to vello. Name Mesa {MESA_FOR_VELLO}'s or a later one in VK_ICD_FILENAMES."
        ));
    }
    Ok(())
}

/// The job's, and the strokes'.
fn names(look: Look) -> (&'static str, &'static str) {
    match look {
        Look::Opaque | Look::Colored => ("frame", "opaque"),
        Look::Translucent => ("frame-translucent", "translucent"),
        Look::Dashed => ("frame-dashed", "dashed"),
    }
}

fn mesa_version(gpu: &Gpu) -> Option<u32> {
    gpu.adapter.get_info().driver_info.split_once("Mesa ")?.1.split('.').next()?.parse().ok()
}

fn compare(gpu: &Gpu, setup: &Setup, workload: Workload, look: Look, report: &mut Report) -> Result<()> {
    let splines = workload.splines(workload.frame_segments(setup.segments));
    let job = names(look).0;
    let warm_up = |painter: &mut dyn Painter, name: &str| -> Result<Ink> {
        painter.paint()?;
        let ink = painter.ink()?;
        if let Some(folder) = &setup.pictures {
            ink.save(&folder.join(format!("{job} {} {name}.png", workload.name()).replace(' ', "-")))?;
        }
        Ok(ink)
    };
    let mut ours = Frame::styled(gpu, &splines, &workload::camera(), &look.style())?;
    let our_ink = warm_up(&mut ours, "loftline")?;
    ensure!(our_ink.total() > 0.0, "our picture of {} is blank", workload.name());

    let mut entries = Vec::new();
    for mut entry in painters::entries(gpu, &splines, look)? {
        let name = format!("{} with {}", entry.peer, entry.way);
        match warm_up(&mut *entry.painter, &name)?.compare(&our_ink) {
            Ok(_) => entries.push(entry),
            Err(fault) => report.say(format_args!("  NOT DRAWN, so left out: {name} on {}: {fault}", workload.name())),
        }
    }
    let mut plain = (look != Look::Opaque).then(|| Frame::new(gpu, &splines, &workload::camera())).transpose()?;
    plain.iter_mut().try_for_each(Frame::paint)?;
    let mut sides: Vec<&mut dyn Painter> = entries.iter_mut().map(|entry| &mut *entry.painter as _).collect();
    sides.extend([&mut ours].into_iter().chain(&mut plain).map(|frame| frame as &mut dyn Painter));
    let times = race_warm(setup.rounds, sides.len(), |index| sides[index].paint())?;

    ours.ink()?.compare(&our_ink).context("our last frame differs from our first")?;
    let (ours_ms, lines, segments) = (times[entries.len()], ours.into_line_count()?, splines.len() * SPANS);
    for (peer, target) in PEERS {
        let ways = entries.iter().zip(times.iter().copied()).filter(|(entry, _)| entry.peer == peer);
        let fastest = ways.min_by(|a, b| a.1.total_cmp(&b.1));
        // Every library can draw an opaque frame. One that cannot draw the others has been named above.
        if fastest.is_none() && look != Look::Opaque {
            continue;
        }
        let (entry, peer_ms) = fastest.with_context(|| {
            format!("{peer} did not draw our picture of {}; --pictures shows what each side drew", workload.name())
        })?;
        let ink = entry.painter.ink()?.compare(&our_ink).with_context(|| format!("{peer}'s last frame is wrong"))?;
        let facts = Facts::default().with("ours_lines", lines).with("peer_ink_over_ours", ink).with("way", entry.way);
        let aim = Aim::Peer(target.filter(|_| look == Look::Opaque));
        report.add(Row { job, workload: workload.name(), segments, peer, ours_ms, peer_ms, aim, facts });
    }
    if let Some(&peer_ms) = times.get(entries.len() + 1) {
        let (aim, facts) = (Aim::CostAtMost(if look == Look::Translucent { 2.0 } else { 3.0 }), Facts::default());
        report.add(Row {
            job,
            workload: workload.name(),
            segments,
            peer: "our plain frame",
            ours_ms,
            peer_ms,
            aim,
            facts,
        });
    }
    Ok(())
}
