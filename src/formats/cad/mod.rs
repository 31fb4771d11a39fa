//! What IGES and STEP have in common: curves cut to their ends, loops closed, parts placed in parts, and the guards on both.

mod assembly;
mod basis_curve;
mod composite;
mod conic;
mod fault;
mod guard;
mod nearest;

pub(super) use assembly::{Component, Occurrence, OccurrenceColors, Presentation, assemble};
pub(super) use basis_curve::BasisCurve;
pub(super) use composite::{CompositeCurve, TrimmedCurve};
pub(super) use conic::{Conic, ConicKind};
pub(super) use fault::Fault;
pub(super) use guard::{Memo, WorkBudget};

use super::{Place, ReadError, Report};
use crate::scene::Units;
use crate::solid::{Builder, Coedge};

/// Conversion factors are written to as few as five digits.
const FACTOR_ROUNDING: f64 = 1e-4;

/// Whether `written` is the conversion factor `exact`, as far as files give it.
pub(super) fn is_factor(written: f64, exact: f64) -> bool {
    (written / exact - 1.0).abs() < FACTOR_ROUNDING
}

/// The scene's unit for a file whose own is this many millimetres, and the factor on its coordinates.
pub(super) fn scene_units(millimeters: f64, report: &mut Report) -> (Units, f64) {
    Units::all().find(|units| units.millimeters() == millimeters).map(|units| (units, 1.0)).unwrap_or_else(|| {
        report.note(&format!("the file's unit of {millimeters} mm was converted to millimetres"));
        (Units::Millimeters, millimeters)
    })
}

/// A loop of the face at `place`, closed. A gap that has to be bridged costs a warning.
pub(super) fn close_loop(
    builder: &mut Builder,
    mut coedges: Vec<Coedge>,
    place: Place,
    report: &mut Report,
) -> Result<Vec<Coedge>, Fault> {
    if let Some(gap) = builder.close(&mut coedges)? {
        report.warn(&ReadError::new(
            place,
            format!("a loop of the face is open by {gap:.3e}, and was closed with a line"),
        ));
    }
    Ok(coedges)
}
