//! The way from B-splines to pixels, stage by stage.

use std::hint::black_box;

use anyhow::{Context, Result};
use loftline::CurveSet;
use serde::Serialize;

use super::Subject;
use super::canvas::{Canvas, Clock, CurveView};
use super::rig::{Rig, timed};

/// The milliseconds that submitting and waking up may add to the device's own time.
const SUBMISSION_MS: f64 = 5.0;

/// How far the device's clock may run ahead of the CPU's.
const CLOCK_DRIFT: f64 = 1.1;

#[derive(Serialize)]
pub struct Stages {
    pub name: String,
    pub curves: usize,
    pub segments: usize,
    pub lines: u64,
    /// What timed the compute passes and the draw.
    pub clock: Clock,
    pub stages: [Stage; 7],
    pub dispatches: usize,
    /// Sent once, for the curves and their styles.
    pub curve_bytes_uploaded: usize,
    /// Sent for each new view.
    pub frame_bytes_uploaded: usize,
    /// Device memory besides the vertices.
    pub device_bytes_per_segment: f64,
    pub vertex_bytes_per_line: f64,
    pub strip_vertices_per_line: f64,
}

#[derive(Serialize)]
pub struct Stage {
    pub stage: &'static str,
    pub ms: f64,
    pub segments_per_second: f64,
    pub lines_per_second: f64,
}

pub async fn measure(rig: &Rig, subject: &Subject, mut clock: Clock) -> Result<Stages> {
    let mut canvas = Canvas::new(&rig.gpu)?;
    let (mut segments, mut curve_bytes_uploaded) = (0, 0);
    let [insertion, encoding, upload] = rig
        .least(async || {
            let spans = subject.curves.iter().map(|curve| black_box(curve.spline().bezier_segments()).iter().len());
            let (count, insertion) = timed(async || Ok(spans.sum())).await?;
            let ((mut curves, _), encoding) = timed(async || Ok(CurveSet::of(&subject.curves)?)).await?;
            let (bytes, upload) = canvas.upload(&mut curves).await?;
            (segments, curve_bytes_uploaded) = (count, bytes);
            Ok([insertion, encoding, upload])
        })
        .await?;

    let mut shot = CurveView::new(CurveSet::of(&subject.curves)?.0, &subject.camera);
    let mut times = rig.least(async || canvas.frame_in_stages(&mut shot, clock).await).await?;
    if clock == Clock::Timestamps && !agree_with_the_wall_clock(times) {
        clock = Clock::Waiting;
        times = rig.least(async || canvas.frame_in_stages(&mut shot, clock).await).await?;
    }
    let [planning, compute, draw, whole] = times;
    let (info, _) = canvas.new_frame(&mut shot).await?;

    // Counting takes a further pass, so it has a frame of its own.
    shot.settings.counts_lines = true;
    canvas.frame(&mut shot).await?;
    let counts = shot.view.line_count().zip(shot.view.strip_vertex_count());
    let (lines, strip_vertices) = counts.context("the device did not say how many lines it drew")?;

    let stages = [
        ("knot insertion", insertion),
        ("encoding", encoding),
        ("upload", upload),
        ("planning", planning),
        ("compute", compute),
        ("draw", draw),
        ("whole frame", whole),
    ];
    let per_line = |count: u64| count as f64 / lines.max(1) as f64;
    Ok(Stages {
        name: subject.name.clone(),
        curves: subject.curves.len(),
        segments,
        lines,
        clock,
        stages: stages.map(|(stage, ms)| Stage {
            stage,
            ms,
            segments_per_second: segments as f64 * 1e3 / ms,
            lines_per_second: lines as f64 * 1e3 / ms,
        }),
        dispatches: info.dispatches,
        curve_bytes_uploaded,
        frame_bytes_uploaded: info.uploaded_bytes,
        device_bytes_per_segment: info.segment_bytes as f64 / segments as f64,
        vertex_bytes_per_line: per_line(info.vertex_bytes),
        strip_vertices_per_line: per_line(strip_vertices),
    })
}

/// Whether the timestamps account for the frame. A driver may give none, or note the time before the work is done.
fn agree_with_the_wall_clock([planning, compute, draw, whole]: [f64; 4]) -> bool {
    let (on_device, waited) = (compute + draw, whole - planning);
    compute > 0.0 && draw > 0.0 && on_device <= CLOCK_DRIFT * waited && waited <= 2.0 * on_device + SUBMISSION_MS
}

#[cfg(test)]
mod tests {
    use super::agree_with_the_wall_clock as agree;

    #[test]
    fn timestamps_are_believed_only_if_they_account_for_the_frame() {
        assert!(agree([5.0, 30.0, 300.0, 340.0]));
        assert!(agree([5.0, 0.1, 0.3, 6.5]), "a fast device's time is mostly submission");
        assert!(!agree([5.0, 0.0, 0.0, 6.5]), "none were written");
        assert!(!agree([5.0, 30.0, 1.0, 340.0]), "the last came before the draw was done");
        assert!(!agree([5.0, 300.0, 3000.0, 340.0]), "their period is wrong");
    }
}
