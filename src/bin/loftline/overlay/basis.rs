//! Basis functions: how much of each control point goes into a point of the curve.

use loftline::glam::DVec2;
use loftline::scene::{Cap, Color};
use loftline::spline::BSpline;

use super::{Focus, Palette, Sketch};

/// The basis functions that are not zero at `parameter`, by index. Those of a rational curve carry its weights.
pub fn shares(spline: &BSpline, parameter: f64) -> Vec<(usize, f64)> {
    let Ok(basis) = spline.knots().basis(parameter, 0) else { return Vec::new() };
    let weight = |index: usize| spline.weights().map_or(1.0, |weights| weights[index]);
    let weighted = (basis.first..).zip(&basis.values).map(|(index, value)| (index, value * weight(index)));
    let total: f64 = weighted.clone().map(|(_, value)| value).sum();
    weighted.map(|(index, value)| (index, value / total)).collect()
}

/// The number of control point `index`. A periodic curve's last points are its first again.
pub fn point_number(spline: &BSpline, index: usize) -> usize {
    if spline.is_periodic() { index % (spline.points().len() - spline.degree()) } else { index }
}

/// The function whose recursion is followed, as its index and degree: the chosen point's, or else one that is not zero.
pub fn followed(spline: &BSpline, focus: Focus<'_>) -> (usize, usize) {
    let level = focus.study.level(spline);
    let span = spline.knots().span_at(focus.parameter).unwrap_or(spline.degree());
    (focus.point.filter(|&point| point < spline.points().len()).unwrap_or(span - level.div_ceil(2)), level)
}

impl Palette {
    /// The colour that a control point shares with its basis function.
    pub fn of_point(&self, number: usize) -> Color {
        self.series[number % self.series.len()]
    }
}

impl Sketch {
    pub(super) fn coloured_points(&mut self, spline: &BSpline, is_labelled: bool) {
        let middle = self.pixel(spline.bounds().center()).unwrap_or_default();
        for (index, &point) in spline.points().iter().enumerate().filter(|&(it, _)| point_number(spline, it) == it) {
            let color = self.palette.of_point(index);
            self.dot(point, color, 11.0);
            if is_labelled {
                self.label(point, format!("P{index}"), color, self.pixel(point).map_or(DVec2::Y, |at| at - middle));
            }
        }
    }

    /// A spoke from the point on the curve to each control point, as thick as that one's share in it.
    pub(super) fn blend(&mut self, spline: &BSpline, parameter: f64) {
        let Ok(point) = spline.eval(parameter) else { return };
        for (index, share) in shares(spline, parameter) {
            let (control, color) = (spline.points()[index], self.palette.of_point(point_number(spline, index)));
            self.path([point, control], false, Self::pen(color.with_alpha(170), 0.5 + 9.0 * share));
            self.label(point.lerp(control, 0.6), format!("{share:.2}"), color, DVec2::X);
        }
    }

    /// The stretch of curve over which the followed function is not zero.
    pub(super) fn support(&mut self, spline: &BSpline, focus: Focus<'_>) {
        let ((index, level), knots, [start, end]) = (followed(spline, focus), spline.knots().values(), spline.domain());
        if let Ok(piece) = spline.trimmed(knots[index].max(start), knots[index + level + 1].min(end)) {
            let color = self.palette.of_point(point_number(spline, index));
            self.stroke(piece, Self::pen(color, 6.0).with_cap(Cap::Butt));
        }
    }
}
