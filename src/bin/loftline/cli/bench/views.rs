//! What other views and styles of the same curves cost, beside a plain frame of them all.

use anyhow::Result;
use loftline::glam::DVec2;
use loftline::scene::{Color, Curve, Style};
use loftline::{Camera, CurveSet, FrameInfo};
use serde::Serialize;

use super::Subject;
use super::canvas::{Canvas, CurveView};
use super::rig::Rig;
use super::workload::{self, VIEWPORT};

const ZOOM: f64 = 100.0;

/// In pixels, from one panned frame to the next.
const PAN: DVec2 = DVec2::new(3.0, 2.0);

#[derive(Serialize)]
pub struct Views {
    /// The workload or file.
    pub of: String,
    pub frames: Vec<FrameCost>,
}

#[derive(Serialize)]
pub struct FrameCost {
    pub frame: &'static str,
    pub ms: f64,
    /// Its time over the plain frame's.
    pub relative_cost: f64,
    pub segments_in_view: usize,
    pub dispatches: usize,
    pub bytes_uploaded: usize,
    /// Whether any timed frame had to make a larger buffer.
    pub grew_buffers: bool,
}

pub async fn measure(rig: &Rig, subject: &Subject) -> Result<Views> {
    const NAMES: [&str; 6] = ["plain", "steady", "panned", "zoomed in 100x", "dashed", "translucent"];
    let shot = |style: Style, camera: &Camera| -> Result<CurveView> {
        let restyled = |curve: &Curve| Curve::from(curve.spline().clone()).with_style(style.clone());
        Ok(CurveView::new(CurveSet::of(&subject.curves.iter().map(restyled).collect::<Vec<_>>())?.0, camera))
    };
    let mut whole = shot(Style::default(), &subject.camera)?;
    let mut zoomed = shot(Style::default(), &zoomed_in(subject)?)?;
    let mut dashed = shot(Style::default().with_dash([6.0, 4.0]), &subject.camera)?;
    let mut translucent = shot(Style::default().with_color(Color::rgb(0, 0, 0).with_alpha(128)), &subject.camera)?;

    let (mut canvas, mut camera) = (Canvas::new(&rig.gpu)?, subject.camera);
    let mut history: Vec<[FrameInfo; NAMES.len()]> = Vec::new();
    let times = rig
        .least(async || {
            whole.settings = workload::settings(&subject.camera, &whole.curves);
            let (plain, steady) = (canvas.new_frame(&mut whole).await?, canvas.frame(&mut whole).await?);
            camera.pan(PAN, VIEWPORT);
            whole.settings = workload::settings(&camera, &whole.curves);
            let frames = [
                plain,
                steady,
                canvas.frame(&mut whole).await?,
                canvas.new_frame(&mut zoomed).await?,
                canvas.new_frame(&mut dashed).await?,
                canvas.new_frame(&mut translucent).await?,
            ];
            history.push(frames.map(|(info, _)| info));
            Ok(frames.map(|(_, ms)| ms))
        })
        .await?;

    let after_warm_up = &history[1..];
    let frames = NAMES.into_iter().enumerate().map(|(index, frame)| FrameCost {
        frame,
        ms: times[index],
        relative_cost: times[index] / times[0],
        segments_in_view: after_warm_up[0][index].segments,
        dispatches: after_warm_up[0][index].dispatches,
        bytes_uploaded: after_warm_up[0][index].uploaded_bytes,
        grew_buffers: after_warm_up.iter().any(|infos| infos[index].has_grown),
    });
    Ok(Views { of: subject.name.clone(), frames: frames.collect() })
}

/// Aimed at the middle of the middle curve, so that there is something to draw.
fn zoomed_in(subject: &Subject) -> Result<Camera> {
    let (spline, mut camera) = (subject.curves[subject.curves.len() / 2].spline(), subject.camera);
    let [start, end] = spline.domain();
    camera.target = spline.eval(start.midpoint(end))?;
    camera.zoom_at(VIEWPORT.as_dvec2() / 2.0, ZOOM, VIEWPORT);
    Ok(camera)
}
