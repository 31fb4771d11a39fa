//! Derivatives as arrows, and the first derivative as a curve of its own: the hodograph.

use loftline::glam::{DAffine3, DVec2, DVec3};
use loftline::spline::{BSpline, Bounds};

use super::Sketch;

/// The room between a curve's points and its hodograph, as a share of their size.
const GAP: f64 = 0.25;

/// The step of the parameter that an arrow stands for. It is the mean span over the degree, so that on a Bézier curve the
/// hodograph's control points are the sides of the polygon themselves.
pub fn arrow_scale(spline: &BSpline) -> f64 {
    let [start, end] = spline.domain();
    (end - start) / (spline.knots().spans().count() * spline.degree()) as f64
}

/// The hodograph at the scale of the arrows and to the right of the curve, with its origin. Only a polynomial has one.
pub fn hodograph(spline: &BSpline) -> Option<(BSpline, DVec3)> {
    let (derivative, scale) = (spline.derivative_curve().ok()?, arrow_scale(spline));
    let own = Bounds::of(derivative.points().iter().map(|&point| point * scale).chain([DVec3::ZERO]))?;
    let beside = Bounds::of(spline.points().iter().copied())?;
    let origin = (beside.center() - own.center()).with_x(beside.max.x + beside.size().length() * GAP - own.min.x);
    let placement = DAffine3::from_translation(origin) * DAffine3::from_scale(DVec3::splat(scale));
    Some((derivative.transformed(&placement).ok()?, origin))
}

impl Sketch {
    pub(super) fn derivatives(&mut self, spline: &BSpline, parameter: f64) {
        let scaled =
            |order: u8| Some(spline.derivative(parameter, order.into()).ok()? * arrow_scale(spline).powi(order.into()));
        let [Some(point), Some(first), Some(second)] = [0, 1, 2].map(scaled) else { return };
        let (palette, mut arrows) = (self.palette, vec![(point, first, "x'", 1), (point, second, "x''", 3)]);
        if let Some((curve, origin)) = hodograph(spline) {
            self.path(curve.points().iter().copied(), false, Self::pen(palette.muted, 1.0));
            curve.points().iter().for_each(|&control| self.dot(control, palette.muted, 6.0));
            self.dot(origin, palette.ink, 6.0);
            self.label(origin, "0".to_owned(), palette.ink, DVec2::NEG_X);
            self.label(curve.points()[0], "Hodograph".to_owned(), palette.series[1], DVec2::NEG_Y);
            self.stroke(curve, Self::pen(palette.series[1], 2.5));
            arrows.extend([(origin, first, "x'", 1), (origin + first, second, "x''", 3)]);
        }
        for (from, vector, name, hue) in arrows {
            self.arrow(from, vector, palette.series[hue]);
            let toward = self.direction_on_screen(from, vector).unwrap_or(DVec2::X);
            self.label(from + vector, name.to_owned(), palette.series[hue], toward);
        }
    }
}
