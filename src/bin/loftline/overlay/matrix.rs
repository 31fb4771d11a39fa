//! A piece of curve in the power form, p(u) = U·M·G: the powers of u, a basis matrix and the geometry.

use loftline::glam::{DVec2, DVec3};
use loftline::scene::{Cap, Curve, Shape};
use loftline::spline::BSpline;

use super::{Sketch, point_number, tangent_handle};

/// Above this degree the power form loses digits.
const HIGHEST_DEGREE: usize = 3;

const HERMITE: [[f64; 4]; 4] =
    [[2.0, -2.0, 1.0, 1.0], [-3.0, 3.0, -2.0, -1.0], [0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 0.0, 0.0]];

/// A row of G.
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window shows the numbers"))]
pub struct Geometry {
    pub name: String,
    pub value: DVec3,
    /// Where it shows: a tangent does so at its handle.
    place: DVec3,
}

#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window shows the numbers"))]
pub struct PowerForm {
    /// From 0 to 1 along the piece.
    pub u: f64,
    /// M, with the row of the highest power first.
    pub matrix: Vec<Vec<f64>>,
    pub geometry: Vec<Geometry>,
    piece: [f64; 2],
}

impl PowerForm {
    /// The piece at `parameter`, in its family's own matrix where there is one, and else in that of its B-spline's span.
    /// A rational curve has none, nor has one above degree 3.
    pub fn of(curve: &Curve, parameter: f64) -> Option<Self> {
        let spline = Some(curve.spline()).filter(|it| it.degree() <= HIGHEST_DEGREE && !it.is_rational())?;
        let (span, knots) = (spline.knots().span_at(parameter).ok()?, spline.knots().values());
        let (piece, i) = ([knots[span], knots[span + 1]], spline.knots().spans().position(|other| other == span)?);
        let at = |name: String, value: DVec3| Geometry { name, value, place: value };
        let point = |points: &[DVec3], index: usize| at(format!("P{index}"), points[index]);
        let rows = |matrix: [[f64; 4]; 4]| matrix.map(Vec::from).to_vec();
        let (matrix, geometry) = match &*curve.shape() {
            Shape::Hermite { points, tangents } => {
                let tangent = |i: usize| Geometry {
                    place: tangent_handle(points[i], tangents[i]),
                    ..at(format!("T{i}"), tangents[i])
                };
                (rows(HERMITE), vec![point(points, i), point(points, i + 1), tangent(i), tangent(i + 1)])
            }
            &Shape::CatmullRom { ref points, tension: s, alpha: 0.0, closed } if s != 0.0 => {
                let matrix = [
                    [-s, 2.0 - s, s - 2.0, s],
                    [2.0 * s, s - 3.0, 3.0 - 2.0 * s, -s],
                    [-s, 0.0, s, 0.0],
                    [0.0, 1.0, 0.0, 0.0],
                ];
                // An open curve has no neighbour beyond an end. The one that would give its tangent there stands in.
                let (count, chord) = (points.len(), |u| spline.derivative(u, 1).unwrap_or_default() / s);
                let neighbour = |after: usize| match after {
                    0 if !closed => at("before".to_owned(), points[1] - chord(piece[0])),
                    _ if !closed && after > count => at("after".to_owned(), points[count - 2] + chord(piece[1])),
                    _ => point(points, (after + count - 1) % count),
                };
                (rows(matrix), (i..i + 4).map(neighbour).collect())
            }
            Shape::Matrix { basis, step, points } => {
                (rows(*basis), (0..4).map(|k| point(points, i * step + k)).collect())
            }
            _ => {
                let control = |index: usize| point(spline.points(), point_number(spline, index));
                (span_matrix(spline, piece)?, (span - spline.degree()..=span).map(control).collect())
            }
        };
        Some(Self { u: (parameter - piece[0]) / (piece[1] - piece[0]), matrix, geometry, piece })
    }
}

/// Each column holds the Taylor coefficients of one basis function, about the start of the span and on the scale of u.
fn span_matrix(spline: &BSpline, [start, end]: [f64; 2]) -> Option<Vec<Vec<f64>>> {
    let row = |power: usize| {
        let scale: f64 = (1..=power).map(|factor| (end - start) / factor as f64).product();
        Some(spline.knots().basis(start, power).ok()?.values.iter().map(|value| value * scale).collect())
    };
    (0..=spline.degree()).rev().map(row).collect()
}

impl Sketch {
    /// The piece at `parameter`, and the rows of its G.
    pub(super) fn power_form(&mut self, curve: &Curve, parameter: f64) {
        let Some(PowerForm { geometry, piece: [start, end], .. }) = PowerForm::of(curve, parameter) else { return };
        if let Ok(piece) = curve.spline().trimmed(start, end) {
            self.stroke(piece, Self::pen(self.palette.ink, 4.0).with_cap(Cap::Butt));
        }
        for (row, Geometry { name, place, .. }) in geometry.into_iter().enumerate() {
            self.dot(place, self.palette.of_point(row), 11.0);
            self.label(place, name, self.palette.of_point(row), DVec2::NEG_X);
        }
    }
}
