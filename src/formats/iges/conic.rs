//! Circular arcs (entity 100) and conic arcs (entity 104).

use std::rc::Rc;

use glam::{DVec2, DVec3};

use super::syntax::Parameters;
use crate::formats::cad::{BasisCurve, Conic, ConicKind, Fault, TrimmedCurve, WorkBudget};

const PARABOLA_FORM: i64 = 3;

/// A conic of no stated form is a parabola if one square's coefficient is below this share of the other's.
const VANISHING: f64 = 1e-12;

/// An arc's end further than this share of its size from the conic shows that the coefficients are wrong.
const OFF_THE_CONIC: f64 = 0.05;

pub(super) fn circular_arc(parameters: &mut Parameters, budget: &mut WorkBudget) -> Result<TrimmedCurve, Fault> {
    let [z, x, y, x1, y1, x2, y2] = parameters.array()?;
    let [center, start, end] = [[x, y, z], [x1, y1, z], [x2, y2, z]].map(DVec3::from);
    let radius = start.distance(center);
    arc(Conic::new(ConicKind::Ellipse, center, DVec3::X * radius, DVec3::Y * radius)?, [start, end], budget)
}

/// The arc of a x² + b xy + c y² + d x + e y + f = 0. It should be in standard position, but often is not.
pub(super) fn conic_arc(
    parameters: &mut Parameters,
    form: i64,
    budget: &mut WorkBudget,
) -> Result<TrimmedCurve, Fault> {
    let [a, b, c, d, e, f, z, x1, y1, x2, y2] = parameters.array()?;
    let (start, end) = (DVec2::new(x1, y1), DVec2::new(x2, y2));
    // Along the axes u and v there is no mixed term: p u² + q v² + g u + h v + f = 0, with |p| ≤ |q|.
    let turned = if b == 0.0 { DVec2::X } else { DVec2::from_angle(b.atan2(a - c) / 2.0) };
    let square = |axis: DVec2| a * axis.x * axis.x + b * axis.x * axis.y + c * axis.y * axis.y;
    let u = if square(turned).abs() <= square(turned.perp()).abs() { turned } else { turned.perp() };
    let v = u.perp();
    let (p, q, g, h) = (square(u), square(v), u.dot(DVec2::new(d, e)), v.dot(DVec2::new(d, e)));

    let (kind, origin, x, y) = if form == PARABOLA_FORM || p.abs() <= VANISHING * q.abs() {
        let vertex = (h * h / (4.0 * q) - f) / g * u - h / (2.0 * q) * v;
        // The width comes from the further end: Open CASCADE leaves the coefficients in millimetres in any file.
        let far = if start.distance(vertex) > end.distance(vertex) { start - vertex } else { end - vertex };
        let width = far.dot(v).powi(2) / far.dot(u);
        (ConicKind::Parabola, vertex, width * u, width * v)
    } else {
        let center = -g / (2.0 * p) * u - h / (2.0 * q) * v;
        // About the centre, p u² + q v² = k.
        let k = g * g / (4.0 * p) + h * h / (4.0 * q) - f;
        let (along_u, along_v) = ((k / p).abs().sqrt() * u, (k / q).abs().sqrt() * v);
        let branch = |axis: DVec2| axis * axis.dot(start - center).signum();
        match (k / p > 0.0, k / q > 0.0) {
            (true, true) => (ConicKind::Ellipse, center, along_u, along_v),
            (true, false) => (ConicKind::Hyperbola, center, branch(along_u), along_v),
            (false, true) => (ConicKind::Hyperbola, center, branch(along_v), along_u),
            (false, false) => return Err(Fault::invalid("its coefficients describe no curve")),
        }
    };
    let ends = [start.extend(z), end.extend(z)];
    let piece = arc(Conic::new(kind, origin.extend(z), x.extend(0.0), y.extend(0.0))?, ends, budget)?;
    let size = start.distance(end).max(if kind == ConicKind::Ellipse { y.length() } else { 0.0 });
    if piece.ends().iter().zip(ends).any(|(found, given)| found.distance(given) > OFF_THE_CONIC * size) {
        return Err(Fault::invalid("its end points do not lie on its conic"));
    }
    Ok(piece)
}

/// A closed conic is run anticlockwise, and all the way round if the ends are one point.
fn arc(conic: Conic, [start, end]: [DVec3; 2], budget: &mut WorkBudget) -> Result<TrimmedCurve, Fault> {
    let carrier = Rc::new(BasisCurve::Conic(conic));
    let (from, to) = (carrier.parameter_of(start, budget)?, carrier.parameter_of(end, budget)?);
    carrier.between(from, to, true)
}
