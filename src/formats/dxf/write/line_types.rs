//! A scene's dashes as line types. Each has a period of 1, and an entity scales it, so dashes of one shape share one.

use std::collections::HashMap;

use crate::scene::{Scene, Style};

/// AutoCAD allows no more in a line type.
const MOST_ELEMENTS: usize = 12;

/// Elements are rounded to this many parts of their period, so that stretched copies of one pattern are alike.
const PARTS: f64 = 1e12;

#[derive(Default)]
pub(super) struct LineTypeTable {
    /// Each name, with the lengths of its dashes and, negative, of its gaps.
    pub table: Vec<(String, Vec<f64>)>,
    /// Each curve's place in the table and its period, unless it is solid.
    pub of_curve: Vec<Option<(usize, f64)>>,
}

impl LineTypeTable {
    pub fn new(scene: &Scene) -> Self {
        let (mut table, mut places) = (Vec::new(), HashMap::new());
        let mut place = |lengths: Vec<f64>| {
            let period: f64 = lengths.iter().sum();
            let parts: Vec<_> = lengths.iter().map(|length| (length / period * PARTS).round() as i64).collect();
            let place = places.entry(parts).or_insert_with_key(|parts| {
                let elements =
                    parts.iter().zip([1, -1].iter().cycle()).map(|(parts, sign)| (parts * sign) as f64 / PARTS);
                table.push((format!("DASHES_{}", table.len() + 1), elements.collect()));
                table.len() - 1
            });
            (*place, period)
        };
        let of_curve = scene.curves.iter().map(|curve| lengths(&curve.style).map(&mut place)).collect();
        Self { table, of_curve }
    }
}

/// An even number of lengths, if a line type can hold the style's dashes.
fn lengths(style: &Style) -> Option<Vec<f64>> {
    let repeats = 1 + style.dash.len() % 2;
    let fits = style.is_dashed() && style.dashes_in_model_units() && style.dash.len() * repeats <= MOST_ELEMENTS;
    fits.then(|| style.dash.repeat(repeats))
}

/// A warning that counts the dashed curves that [`write_dxf`](super::write_dxf) writes solid, if there are any.
pub(super) fn lost_dashes(scene: &Scene) -> Option<String> {
    let count = scene.curves.iter().filter(|curve| curve.style.is_dashed() && lengths(&curve.style).is_none()).count();
    (count > 0).then(|| {
        format!(
            "DXF has no dashes in pixels or of over {MOST_ELEMENTS} lengths, so dashed curves come out solid: {count}"
        )
    })
}
