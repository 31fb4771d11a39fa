//! Lists of points as people type them and spreadsheets save them, and airfoil sections.

mod airfoil;
mod columns;
mod decimal;
mod family;
mod layout;
mod number;
mod options;
mod rows;
mod table;

pub use options::{DecimalMark, PointListOptions, PointListSpline};

use super::{Place, ReadError, Report, text};
use crate::scene::Scene;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    let layout = layout::TableShape::find(&head, Some(DecimalMark::Point));
    !head.contains('\0') && layout.is_ok_and(|layout| layout.typical.len() >= layout.sampled.div_ceil(3).max(2))
}

pub(super) fn read(bytes: &[u8], options: &PointListOptions, report: &mut Report) -> Result<Scene, ReadError> {
    let mut table = table::read(&text::decode(bytes), options, report)?;
    if let ([run], false) = (&mut table.runs[..], table.is_flattened)
        && run.weights.is_empty()
        && let Some(points) = airfoil::from_lednicer(&run.points, report)
    {
        run.points = points;
    } else if table.has_gaps {
        report.note("blank rows do not end a curve: a title row, a row of NaN or a column headed curve does");
    }
    let family =
        options.spline.unwrap_or(if table.is_flattened { PointListSpline::Polyline } else { PointListSpline::Through });
    let mut scene = Scene { units: table.units, ..Scene::default() };
    let is_alone = table.runs.len() == 1;
    for run in table.runs {
        match family::curve(family, run.points, run.weights, options.closed) {
            Ok(mut curve) => {
                (curve.name, curve.layer) = (run.name, run.layer);
                scene.curves.push(curve);
            }
            Err(error) => {
                let fault = ReadError::new(Place::Line(run.line), format!("the curve that starts here: {error}"));
                if is_alone {
                    return Err(fault);
                }
                report.skip_invalid("curve", &fault);
            }
        }
    }
    Ok(scene)
}
