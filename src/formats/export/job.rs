use std::borrow::Cow;
use std::io::{self, Write};

use super::{Contour, FlatDrawing, PolylineFormat, WriteOptions, Written, dxf, gcode, svg, warnings};
use crate::cut::{Cut, Job, JobOptions, ROUNDING};
use crate::scene::Polyline;

/// Writes a job as G-code, DXF or SVG, in its own order and in millimetres.
///
/// Of the `options`, the DXF version and the tool lines count. Only G-code holds feeds, powers and passes.
///
/// ```
/// use loftline::cut::{Job, JobOptions};
/// use loftline::formats::{PolylineFormat, WriteOptions, write_job};
/// use loftline::{glam::DVec3, scene::Scene, spline::BSpline};
///
/// let job = Job::plan(&Scene::new(vec![BSpline::circle(DVec3::ZERO, 5.0)?.into()]), &JobOptions::default())?;
/// let mut program = Vec::new();
/// write_job(PolylineFormat::Gcode, &job, &WriteOptions::default(), &mut program)?;
/// assert_eq!(String::from_utf8(program)?.matches("\nG3 ").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_job(
    format: PolylineFormat,
    job: &Job,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<Written> {
    let invalid = |cause: String| io::Error::new(io::ErrorKind::InvalidInput, cause);
    if let Some(index) = job.cuts.iter().position(|cut| !is_sound(cut, job.tolerance)) {
        return Err(invalid(format!("cut {index} is not as it was planned")));
    }
    let bounds = job.bounds().ok_or_else(|| invalid("the job has no cuts".to_owned()))?;
    let scene = job.to_scene().map_err(|error| invalid(error.to_string()))?;
    // G-code says each pass. To the other formats they mean nothing.
    let cuts: Vec<Cow<Cut>> = job
        .cuts
        .iter()
        .map(|cut| if format == PolylineFormat::Gcode { with_passes(cut) } else { Cow::Borrowed(cut) })
        .collect();
    let vertices = |curve: usize, cut: &Cut| {
        let points = cut.path.points.iter().map(|point| point.extend(0.0)).collect();
        Polyline { curve, parameters: Vec::new(), points }
    };
    let contours: Vec<Contour> =
        cuts.iter().enumerate().map(|(index, cut)| Contour::Cut(Box::new((vertices(index, cut), &**cut)))).collect();
    let rounding = job.tolerance * ROUNDING;
    let drawing = FlatDrawing { scene: &scene, contours: &contours, bounds, rounding, options, is_job: true };
    match format {
        PolylineFormat::Gcode => gcode::write(&drawing, out),
        PolylineFormat::Dxf => dxf::write(&drawing, out),
        PolylineFormat::Svg => svg::write(&drawing, out),
        _ => Err(invalid(format!("a job is written as G-code, DXF or SVG, not as {format}"))),
    }?;
    let count = |is_arc: bool| {
        job.cuts.iter().flat_map(|cut| &cut.path.bulges).filter(|&&bulge| (bulge != 0.0) == is_arc).count()
    };
    Ok(Written {
        polylines: contours.len(),
        closed: job.cuts.iter().filter(|cut| cut.path.is_closed()).count(),
        lines: count(false),
        arcs: count(true),
        warnings: warnings::warnings(&drawing, format),
    })
}

fn is_sound(cut: &Cut, tolerance: f64) -> bool {
    let path = &cut.path;
    JobOptions { tolerance, settings: cut.settings, ..JobOptions::default() }.validate().is_ok()
        && !path.bulges.is_empty()
        && path.points.len() == path.bulges.len() + 1
        && path.moves().all(|next| next.length() > 0.0 && next.length().is_finite())
}

/// A closed contour goes round again, and an open one back and forth.
fn with_passes(cut: &Cut) -> Cow<'_, Cut> {
    let mut whole = Cow::Borrowed(cut);
    for pass in 1..cut.settings.passes {
        let path = &mut whole.to_mut().path;
        match pass % 2 == 1 && !cut.path.is_closed() {
            true => cut.path.moves().rev().for_each(|next| path.push(next.reversed())),
            false => cut.path.moves().for_each(|next| path.push(next)),
        }
    }
    whole
}
