//! What a format cannot hold of a drawing, and what had to be assumed to write it.

use super::{Contour, FlatDrawing, PolylineFormat, gcode, overlap};
use crate::formats::buffer::{Buffer, decimals_for};
use crate::formats::dxf::write::renamed_layers;
use crate::formats::svg::write::lost_styles;
use crate::scene::{NO_UNITS, Style};

pub(super) fn warnings(drawing: &FlatDrawing, format: PolylineFormat) -> Vec<String> {
    let mut warnings = Vec::new();
    if format.is_for_paper() {
        warnings.extend(lost_heights(drawing, format));
        if drawing.scene.units.is_none() {
            warnings.push(NO_UNITS.to_owned());
        }
    }
    let clipped = drawing.contours.iter().filter(|contour| drawing.curve(contour).may_be_clipped()).count();
    if clipped > 0 {
        warnings.push(format!("clips are not applied, so clipped polylines come out whole: {clipped}"));
    }
    let count = |has: fn(&Style) -> bool| {
        let has = |contour: &&Contour| has(&drawing.curve(contour).style);
        Some(drawing.contours.iter().filter(has).count()).filter(|&count| count > 0)
    };
    match format {
        PolylineFormat::Json => {}
        PolylineFormat::Svg => {
            warnings.extend(lost_styles(drawing.contours.iter().map(|contour| &drawing.curve(contour).style)));
        }
        _ => {
            warnings.extend(count(Style::is_dashed).map(|count| {
                format!("dashes are not written to {format}, so dashed polylines come out solid: {count}")
            }))
        }
    }
    match format {
        PolylineFormat::Dxf => warnings.extend(renamed_layers(drawing.scene, drawing.options.dxf_version)),
        PolylineFormat::Gcode => warnings.extend(gcode::warnings(drawing)),
        _ => {}
    }
    warnings
}

fn lost_heights(drawing: &FlatDrawing, format: PolylineFormat) -> Vec<String> {
    if drawing.bounds.size().z <= drawing.rounding {
        return Vec::new();
    }
    let [low, high] = [drawing.bounds.min.z, drawing.bounds.max.z].map(|z| {
        let mut digits = Buffer::default();
        String::from_utf8_lossy(&digits.rounded(z, decimals_for(drawing.rounding)).0).into_owned()
    });
    let mut warnings = vec![format!(
        "the curves are 3D, with z from {low} to {high}, but {format} is written in 2D, as seen from above"
    )];
    // Each of two polylines of one shape may be a tolerance from it.
    let reach = 2.0 * drawing.options.tolerance.unwrap_or(drawing.rounding);
    let share = overlap::doubled_share(drawing.contours, reach);
    if share > 0.0 {
        warnings.push(format!(
            "lines at different heights coincide as seen from above, and would be cut more than once: \
             about {:.0}% of the length",
            (100.0 * share).max(1.0)
        ));
    }
    warnings
}
