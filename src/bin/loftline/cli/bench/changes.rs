//! What changing one curve costs, beside building and uploading them all.

use anyhow::Result;
use loftline::scene::Curve;
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet};
use serde::Serialize;

use super::canvas::{Canvas, CurveView};
use super::rig::{Rig, timed};

/// Every time runs until the bytes have arrived on the device.
#[derive(Serialize)]
pub struct Change {
    pub curves: usize,
    pub build_all_ms: f64,
    pub upload_all_ms: f64,
    pub all_bytes: usize,
    /// `replace` and the upload together.
    pub one_ms: f64,
    pub one_bytes: usize,
    /// `replace` and the frame that follows, in which every curve is flattened and drawn again.
    pub frame_ms: f64,
    pub frame_bytes: usize,
}

/// The segments of polynomial curves, each as a curve of its own.
pub fn one_curve_per_segment(curves: &[Curve]) -> Result<Vec<Curve>> {
    let mut pieces = Vec::new();
    for curve in curves {
        for segment in curve.spline().bezier_segments().iter() {
            let points = segment.controls().iter().map(|control| control.position).collect();
            pieces.push(BSpline::clamped(segment.degree(), points)?.into());
        }
    }
    Ok(pieces)
}

pub async fn measure(rig: &Rig, (curves, camera): (&[Curve], &Camera)) -> Result<Change> {
    let mut canvas = Canvas::new(&rig.gpu)?;
    let middle = curves.len() / 2;
    let replacement = curves[middle].spline().reversed();
    let (mut all_bytes, mut one_bytes) = (0, 0);
    let [build_all_ms, upload_all_ms, one_ms] = rig
        .least(async || {
            let ((mut set, ids), build) = timed(async || Ok(CurveSet::of(curves)?)).await?;
            let (all, upload) = canvas.upload(&mut set).await?;
            let ((one, _), change) = timed(async || {
                set.replace(ids[middle], &replacement, &curves[middle].style)?;
                canvas.upload(&mut set).await
            })
            .await?;
            (all_bytes, one_bytes) = (all, one);
            Ok([build, upload, change])
        })
        .await?;
    let (set, ids) = CurveSet::of(curves)?;
    let (mut shot, mut frame_bytes) = (CurveView::new(set, camera), 0);
    let [frame_ms] = rig
        .least(async || {
            let ((info, _), ms) = timed(async || {
                shot.curves.replace(ids[middle], &replacement, &curves[middle].style)?;
                canvas.frame(&mut shot).await
            })
            .await?;
            frame_bytes = info.uploaded_bytes;
            Ok([ms])
        })
        .await?;
    Ok(Change {
        curves: curves.len(),
        build_all_ms,
        upload_all_ms,
        all_bytes,
        one_ms,
        one_bytes,
        frame_ms,
        frame_bytes,
    })
}
