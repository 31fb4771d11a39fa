//! The numbers behind the overlays, as tables of text that follow the parameter and every edit.

mod basis;
mod blossom;
mod refinement;
#[cfg(test)]
mod tests;

use loftline::glam::DVec3;
use loftline::scene::Curve;
use loftline::spline::BSpline;

use crate::overlay::{Focus, Show};

pub use basis::{Graphs, graphs, ramps, values};

/// Tables side by side, over one sentence.
pub struct Sheet {
    pub tables: Vec<Table>,
    pub note: String,
}

pub struct Table {
    pub heading: String,
    pub rows: Vec<Vec<Cell>>,
}

pub struct Cell {
    pub text: String,
    /// The number of the control point whose colour it has.
    pub point: Option<usize>,
}

/// The sheets of those overlays that have one.
pub fn sheets(curve: &Curve, show: &[Show], focus: Focus<'_>) -> Vec<Sheet> {
    let spline = curve.spline();
    let sheet = |overlay: &Show| match overlay {
        Show::Blend => basis::blend(spline, focus.parameter),
        Show::Recursion => basis::recursion(spline, focus),
        Show::Matrix => Some(basis::matrix(curve, focus.parameter)),
        Show::Blossom => blossom::blossom(spline, focus),
        Show::Derivatives => blossom::derivatives(spline, focus.parameter),
        Show::Raised => refinement::raised(spline, focus.study),
        Show::Subdivision => Some(refinement::subdivision(spline, focus.study)),
        _ => None,
    };
    show.iter().filter_map(sheet).collect()
}

impl Table {
    fn new(heading: impl Into<String>, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { heading: heading.into(), rows: rows.into_iter().collect() }
    }
}

impl Cell {
    fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), point: None }
    }

    /// Of a steady width, so that a table stands still while its numbers run.
    fn number(value: f64) -> Self {
        Self::new(format!("{:>7}", decimal(value)))
    }

    fn of_point(self, point: usize) -> Self {
        Self { point: Some(point), ..self }
    }
}

/// To three places, and never as minus zero.
fn decimal(value: f64) -> String {
    format!("{:.3}", if value.abs() < 5e-4 { 0.0 } else { value })
}

/// A name and coordinates, without z if the curve has none.
fn coordinates(name: impl Into<String>, value: DVec3, spline: &BSpline) -> Vec<Cell> {
    let axes = if spline.points().iter().all(|point| point.z == 0.0) { 2 } else { 3 };
    [Cell::new(name)].into_iter().chain((0..axes).map(|axis| Cell::number(value[axis]))).collect()
}
