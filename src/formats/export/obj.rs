//! Wavefront OBJ: `v` and `l` lines, with layers as groups and names as objects.

use std::io::{self, Write};

use super::FlatDrawing;
use super::emit::emit;
use crate::formats::names::{NameRules, Spellings};

/// A name is one word: a space would start a second group, `#` a comment and `\` a continued line.
pub(in crate::formats) const NAMES: NameRules = NameRules {
    allows: |letter| !(letter.is_whitespace() || letter.is_control() || matches!(letter, '#' | '\\')),
    reserved: &[NO_LAYER, NO_NAME],
    ..NameRules::FREE
};

const NO_LAYER: &str = "default";
const NO_NAME: &str = "unnamed";

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Polylines from Loftline")?;
    if let Some(units) = drawing.scene.units {
        writeln!(out, "# units: {}", units.symbol())?;
    }
    // OBJ numbers the vertices of the whole file from 1.
    let number = |next: &mut usize, count: usize| Some(std::mem::replace(next, *next + count));
    let firsts: Vec<usize> = drawing.contours.iter().map(|contour| contour.corners().len()).scan(1, number).collect();
    let layers = drawing.layers(NAMES);
    let names = Spellings::new(drawing.scene.curves.iter().filter_map(|curve| curve.name.as_deref()), NAMES);
    emit(drawing.contours, out, |buffer, part| {
        let contour = part.contour;
        if part.is_first() {
            let curve = drawing.curve(contour);
            let previous = part.index.checked_sub(1).map(|index| drawing.curve(&drawing.contours[index]));
            let renamed = curve.name.as_ref() != previous.and_then(|previous| previous.name.as_ref());
            if renamed {
                buffer.text("o ").text(curve.name.as_deref().map_or(NO_NAME, |name| names.of(name))).text("\n");
            }
            let moved = curve.layer.as_ref() != previous.and_then(|previous| previous.layer.as_ref());
            if moved || renamed && curve.layer.is_some() {
                buffer.text("g ").text(curve.layer.as_deref().map_or(NO_LAYER, |name| layers.of(name))).text("\n");
            }
        }
        for point in &contour.points[part.corners()] {
            buffer.text("v ").exact(point.x).text(" ").exact(point.y).text(" ").exact(point.z).text("\n");
        }
        if part.is_last() {
            let count = contour.corners().len();
            buffer.text("l");
            for vertex in 0..contour.points.len() {
                buffer.text(" ").integer(firsts[part.index] + vertex % count);
            }
            buffer.text("\n");
        }
    })
}
