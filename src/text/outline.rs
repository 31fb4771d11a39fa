//! A glyph's lines and Béziers, gathered into one closed B-spline for each contour.

use glam::DVec3;
use skrifa::outline::OutlinePen;

use crate::spline::{BSpline, SplineError};

pub(super) struct Pen {
    ems_per_unit: f64,
    slant: f64,
    /// The control points of each piece of each contour.
    contours: Vec<Vec<Vec<DVec3>>>,
    current: DVec3,
}

impl Pen {
    pub fn new(ems_per_unit: f64, slant: f64) -> Self {
        Self { ems_per_unit, slant, contours: Vec::new(), current: DVec3::ZERO }
    }

    pub fn finish(self) -> Result<Vec<BSpline>, SplineError> {
        let join =
            |pieces: Vec<_>| BSpline::join(&pieces.into_iter().map(BSpline::bezier).collect::<Result<Vec<_>, _>>()?);
        self.contours.into_iter().filter(|pieces| !pieces.is_empty()).map(join).collect()
    }

    fn point(&self, [x, y]: [f32; 2]) -> DVec3 {
        DVec3::new(f64::from(x) + self.slant * f64::from(y), f64::from(y), 0.0) * self.ems_per_unit
    }

    fn step<const N: usize>(&mut self, points: [DVec3; N]) {
        let start = std::mem::replace(&mut self.current, points[N - 1]);
        if let Some(pieces) = self.contours.last_mut().filter(|_| points != [start; N]) {
            pieces.push(std::iter::once(start).chain(points).collect());
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.current = self.point([x, y]);
        self.contours.push(Vec::new());
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step([self.point([x, y])]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step([[x1, y1], [x, y]].map(|point| self.point(point)));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step([[x1, y1], [x2, y2], [x, y]].map(|point| self.point(point)));
    }

    fn close(&mut self) {
        if let Some(first) = self.contours.last().and_then(|pieces| pieces.first()) {
            self.step([first[0]]);
        }
    }
}
