//! The units and the model scale in the global section.

use super::syntax::Parameters;
use crate::formats::cad::scene_units;
use crate::formats::{ReadError, Report};
use crate::scene::Units;

/// The units by their flag: the names that stand for each, and its length in millimetres.
const UNITS: [(f64, &[&str], f64); 10] = [
    (1.0, &["IN", "INCH"], 25.4),
    (2.0, &["MM"], 1.0),
    (4.0, &["FT"], 304.8),
    (5.0, &["MI"], 1_609_344.0),
    (6.0, &["M"], 1e3),
    (7.0, &["KM"], 1e6),
    (8.0, &["MIL"], 0.0254),
    (9.0, &["UM"], 1e-3),
    (10.0, &["CM"], 10.0),
    (11.0, &["UIN"], 25.4e-6),
];

/// The scene's unit, and the factor that takes the file's coordinates to real sizes in that unit.
pub(super) fn units(mut global: Parameters, report: &mut Report) -> Result<(Option<Units>, f64), ReadError> {
    // Parameters 3 to 12 describe the writer.
    for _ in 3..=12 {
        global.string()?;
    }
    let (scale, flag, name) = (global.real_or(1.0)?, global.real_or(0.0)?, global.string()?);
    let name = name.trim().to_ascii_uppercase();
    // With neither a flag nor a name, the standard's default is the inch.
    let flag = if flag == 0.0 && name.is_empty() { 1.0 } else { flag };
    let known =
        (UNITS.iter().find(|unit| unit.0 == flag)).or_else(|| UNITS.iter().find(|unit| unit.1.contains(&&*name)));
    let (units, factor) = match known.map(|unit| unit.2).or(Units::from_symbol(&name).map(Units::millimeters)) {
        Some(millimeters) => {
            let (units, factor) = scene_units(millimeters, report);
            (Some(units), factor)
        }
        None => {
            report.warn(
                &global.error(format!("unit {flag} is not known by its flag or its name, so the scene has none")),
            );
            (None, 1.0)
        }
    };
    if scale <= 0.0 {
        report.warn(&global.error(format!("the model scale must be above zero, so {scale} was taken as 1")));
        return Ok((units, factor));
    } else if scale != 1.0 {
        report.note(&format!("the model is stored at a scale of {scale}, and was brought to its real size"));
    }
    Ok((units, factor / scale))
}
