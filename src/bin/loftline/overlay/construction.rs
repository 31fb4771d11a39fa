//! De Boor's and de Casteljau's constructions, with every point named as a value of the blossom.
//!
//! A control point is the blossom of `degree` consecutive knots. Each row of the construction swaps one more of those
//! knots for the parameter u, until b[u, ..., u] is the point on the curve.

use loftline::glam::DVec2;
use loftline::spline::{Argument, BSpline, WeightedPoint};

use super::{Focus, Sketch, number};

/// Above this degree only the point on the curve is labelled: the rest would cover the figure.
const HIGHEST_LABELLED_DEGREE: usize = 5;

/// How much further off the last label stands, in pixels, to keep clear of the curve itself.
const CLEARANCE: f64 = 16.0;

impl Sketch {
    pub(super) fn de_boor(&mut self, spline: &BSpline, parameter: f64) {
        let (Ok(span), Ok(rows)) = (spline.knots().span_at(parameter), spline.de_boor_triangle(parameter)) else {
            return;
        };
        let degree = spline.degree();
        self.triangle(&rows, &spline.knots().values()[span + 1 - degree..=span + degree], parameter);
    }

    pub(super) fn de_casteljau(&mut self, spline: &BSpline, parameter: f64) {
        let segments = spline.bezier_segments();
        let Some(segment) = segments.iter().rfind(|segment| segment.domain()[0] <= parameter) else { return };
        let [start, end] = segment.domain();
        let rows = segment.de_casteljau_triangle((parameter - start) / (end - start));
        self.triangle(&rows, &[start, end].map(|knot| vec![knot; spline.degree()]).concat(), parameter);
    }

    /// De Boor's construction with another argument in each round. Point `index` of row `level` is the blossom of the
    /// first `level` arguments and of the knots that are left to it.
    pub(super) fn blossom(&mut self, spline: &BSpline, focus: Focus<'_>) {
        let Ok(span) = spline.knots().span_at(focus.parameter) else { return };
        let (degree, palette, free) = (spline.degree(), self.palette, focus.study.blossom_arguments(spline, span));
        let knots = &spline.knots().values()[span + 1 - degree..=span + degree];
        let value = |arguments: &[f64]| {
            let value =
                spline.blossom(span, &arguments.iter().copied().map(Argument::Point).collect::<Vec<_>>()).ok()?;
            Some(value.truncate() / value.w).filter(|point| point.is_finite())
        };
        let (start, end) = (knots[degree - 1], knots[degree]);
        let line =
            [1.25 * start - 0.25 * end, 1.25 * end - 0.25 * start].map(|last| [&free[..degree - 1], &[last]].concat());
        self.path(line.iter().filter_map(|it| value(it)), false, Self::pen(palette.ink, 1.0).with_dash([5.0, 5.0]));
        for level in (0..=degree).rev() {
            let color = if level == degree { palette.ink } else { palette.series[level % palette.series.len()] };
            let mut row = Vec::new();
            for index in 0..=degree - level {
                let left = &knots[index + level..degree + index];
                let Some(point) = value(&[&free[..level], left].concat()) else { continue };
                row.push(point);
                self.dot(point, color, if level == degree { 11.0 } else { 7.0 });
                if degree <= HIGHEST_LABELLED_DEGREE {
                    let words = (1..=level).map(|it| format!("t{it}")).chain(left.iter().map(|&knot| number(knot, 3)));
                    let toward = if level == degree { DVec2::Y } else { DVec2::NEG_Y };
                    self.label(point, format!("b[{}]", words.collect::<Vec<_>>().join(",")), color, toward);
                }
            }
            self.path(row, false, Self::pen(color, 1.6));
        }
    }

    /// Draws the `rows` of a construction over the `2 * degree` knots that shape its span.
    fn triangle(&mut self, rows: &[Vec<WeightedPoint>], knots: &[f64], parameter: f64) {
        let (degree, palette) = (rows.len() - 1, self.palette);
        let color =
            |level: usize| if level == degree { palette.ink } else { palette.series[level % palette.series.len()] };
        for (level, row) in rows.iter().enumerate() {
            self.path(row.iter().map(|point| point.position), false, Self::pen(color(level), 1.6));
            let diameter = if level == degree { 11.0 } else { 7.0 };
            row.iter().for_each(|point| self.dot(point.position, color(level), diameter));
        }
        let pixels: Vec<DVec2> = rows[0].iter().filter_map(|point| self.pixel(point.position)).collect();
        let middle = pixels.iter().sum::<DVec2>() / pixels.len().max(1) as f64;
        let labelled = if degree <= HIGHEST_LABELLED_DEGREE { degree + 1 } else { 1 };
        for (level, row) in rows.iter().enumerate().rev().take(labelled) {
            for (index, point) in row.iter().enumerate() {
                let outward = self.pixel(point.position).map_or(DVec2::ZERO, |pixel| pixel - middle);
                let blossom = blossom_label(knots, level, index);
                let (text, toward) = match (level == degree, labelled) {
                    (true, 1) => (format!("u = {}", number(parameter, 4)), -outward),
                    (true, _) => (format!("{blossom}  u = {}", number(parameter, 4)), -outward),
                    (false, _) => (blossom, outward),
                };
                let clearance = if level == degree { toward.normalize_or_zero() * CLEARANCE } else { DVec2::ZERO };
                self.label(self.beside(point.position, clearance), text, color(level), toward);
            }
        }
    }
}

/// The name of point `index` in row `level`, with its arguments in rising order.
pub(super) fn blossom_label(knots: &[f64], level: usize, index: usize) -> String {
    let degree = knots.len() / 2;
    let written = |knots: &[f64]| knots.iter().map(|&knot| number(knot, 3)).collect::<Vec<_>>();
    let (below, above) = (&knots[index + level..degree], &knots[degree..degree + index]);
    format!("b[{}]", [written(below), vec!["u".to_owned(); level], written(above)].concat().join(","))
}
