//! Overlays of what controls a curve or a surface.

use loftline::glam::{DVec2, DVec3};
use loftline::scene::{Cap, Curve, Shape};
use loftline::spline::BSpline;
use loftline::surface::BSplineSurface;

use super::{Caption, Sketch};

/// The longest name that is written out, in characters.
const LONGEST_NAME: usize = 48;

/// Where a Hermite tangent is held: a third of the way along it, which is where the Bézier point lies.
pub fn tangent_handle(point: DVec3, tangent: DVec3) -> DVec3 {
    point + tangent / 3.0
}

impl Sketch {
    pub(super) fn polygon(&mut self, shape: &Shape) {
        let (points, pen) = (shape.points(), Self::pen(self.palette.muted, 1.0));
        match shape {
            Shape::BSpline { .. } | Shape::Bezier { .. } | Shape::Matrix { .. } => {
                self.path(points.iter().copied(), shape.is_closed(), pen);
            }
            Shape::Hermite { tangents, .. } => {
                for (&point, &tangent) in points.iter().zip(tangents) {
                    let (handle, color) = (tangent_handle(point, tangent), self.palette.series[1]);
                    self.path([point, handle], false, Self::pen(color, 1.0));
                    self.ring(handle, color);
                }
            }
            // The other families pass through their points, and a polygon would only hide the curve.
            _ => {}
        }
        points.iter().for_each(|&point| self.ring(point, self.palette.accent));
    }

    pub(super) fn bezier_polygons(&mut self, spline: &BSpline) {
        for (index, segment) in spline.bezier_segments().iter().enumerate() {
            let color = self.palette.series[[1, 4][index % 2]];
            let points = segment.controls().iter().map(|control| control.position);
            self.path(points.clone(), false, Self::pen(color, 1.2));
            points.for_each(|point| self.dot(point, color, 6.0));
        }
    }

    /// The polygon after each of so many `raises` of the degree, with the last one bright.
    pub(super) fn raised_polygons(&mut self, spline: &BSpline, raises: usize) {
        let color = self.palette.series[1];
        for (by, raised) in (1..=raises).filter_map(|by| Some((by, spline.raise_degree(by).ok()?))) {
            let pen = if by == raises { Self::pen(color, 1.8) } else { Self::pen(color.with_alpha(70), 1.0) };
            self.path(raised.points().iter().copied(), false, pen);
            raised.points().iter().filter(|_| by == raises).for_each(|&point| self.dot(point, color, 7.0));
        }
    }

    /// The outline, as this view sees it, of the convex hull of the points that shape the span at `parameter`.
    pub(super) fn hull(&mut self, spline: &BSpline, parameter: f64) {
        let Ok(span) = spline.knots().span_at(parameter) else { return };
        let points = &spline.points()[span - spline.degree()..=span];
        let seen = points.iter().filter_map(|&point| Some((self.pixel(point)?, point))).collect();
        let (knots, color) = (spline.knots().values(), self.palette.series[4]);
        self.path(convex_hull(seen), true, Self::pen(color, 1.6).with_dash([7.0, 5.0]));
        if let Ok(piece) = spline.trimmed(knots[span], knots[span + 1]) {
            self.stroke(piece, Self::pen(color, 4.0).with_cap(Cap::Butt));
        }
    }

    pub(super) fn influence(&mut self, curve: &Curve, point: usize) {
        for [start, end] in influenced(curve, point) {
            if let Ok(piece) = curve.spline().trimmed(start, end) {
                self.stroke(piece, Self::pen(self.palette.chosen.with_alpha(225), 5.5).with_cap(Cap::Butt));
            }
        }
    }

    pub fn net(&mut self, surface: &BSplineSurface) {
        // A casing keeps the net visible over a surface of any brightness.
        for pen in
            [Self::pen(self.palette.background.with_alpha(90), 3.0), Self::pen(self.palette.ink.with_alpha(170), 1.0)]
        {
            surface.net_lines().for_each(|line| self.stroke(line, pen.clone()));
        }
        surface.points().iter().for_each(|&point| self.ring(point, self.palette.accent));
    }

    /// Writes a curve's caption under it and its points.
    pub fn name(&mut self, curve: &Curve, caption: Caption) {
        let Some(name) = caption.of(curve) else { return };
        let bounds = curve.spline().bounds();
        let bottom = curve.shape().points().iter().fold(bounds.min.y, |bottom, point| point.y.min(bottom));
        let anchor = bounds.center().with_y(bottom);
        let text = name.chars().take(LONGEST_NAME).collect();
        self.label(self.beside(anchor, DVec2::Y * 8.0), text, self.palette.ink, DVec2::Y);
    }
}

/// The ranges of the parameter over which the curve moves when an authored `point` does.
///
/// They are found by moving it, which serves every family alike: each control point of the B-spline that follows
/// shapes the curve from its own knot to the one `degree + 1` further on.
pub(super) fn influenced(curve: &Curve, point: usize) -> Vec<[f64; 2]> {
    let (spline, mut shape) = (curve.spline(), curve.shape().into_owned());
    let reach = shape.points().iter().fold(1.0, |reach, point| point.abs().max_element().max(reach));
    let Some(position) = shape.points_mut().get_mut(point) else { return Vec::new() };
    *position += reach;
    let [start, end] = spline.domain();
    let Some(moved) = shape.to_spline().ok().filter(|moved| moved.knots() == spline.knots()) else {
        return vec![[start, end]];
    };
    let (knots, mut ranges) = (spline.knots().values(), Vec::<[f64; 2]>::new());
    for index in (0..spline.points().len()).filter(|&index| spline.points()[index] != moved.points()[index]) {
        let support = [knots[index].max(start), knots[index + spline.degree() + 1].min(end)];
        match ranges.last_mut() {
            Some(last) if last[1] >= support[0] => last[1] = support[1],
            _ => ranges.push(support),
        }
    }
    ranges
}

/// The points whose pixels are the corners of the convex hull, in order round it (Andrew's monotone chain).
pub(super) fn convex_hull(mut points: Vec<(DVec2, DVec3)>) -> Vec<DVec3> {
    points.sort_by(|(a, _), (b, _)| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<(DVec2, DVec3)> = Vec::new();
        for &next in &points {
            while matches!(chain[..], [.., (a, _), (b, _)] if (b - a).perp_dot(next.0 - a) <= 0.0) {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        hull.extend(chain.into_iter().map(|(_, point)| point));
        points.reverse();
    }
    hull
}
