//! What is written under a curve. A lesson's captions are worked out from the curve as it is, so they follow edits.

use loftline::scene::{Curve, Shape};

use super::number;

/// A middle weight this near to that of a circle or a parabola is called one, since a field shows no more digits.
const SAME_WEIGHT: f64 = 5e-4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Caption {
    #[default]
    Name,
    Family,
    /// The knots inside the domain.
    Knots,
    Points,
    /// Whether and how the ends meet.
    Ends,
    /// The kind of conic, and the weight that makes it so.
    Conic,
    /// The name, and for a polyline how many lines it has.
    Lines,
}

impl Caption {
    pub fn of(self, curve: &Curve) -> Option<String> {
        let (spline, name) = (curve.spline(), curve.name.as_deref());
        let [start, end] = spline.domain();
        Some(match self {
            Self::Lines if spline.degree() == 1 => format!("{}: {} lines", name?, spline.knots().spans().count()),
            Self::Name | Self::Lines => name?.to_owned(),
            Self::Family => family(&curve.shape(), spline.degree()),
            Self::Knots => {
                let inner = spline.knots().values().iter().filter(|&&knot| start < knot && knot < end);
                inner.fold("Inner knots".to_owned(), |text, &knot| format!("{text} {}", number(knot, 3)))
            }
            Self::Points => format!("{} points", curve.shape().points().len()),
            Self::Ends if curve.shape().is_closed() => "Periodic".to_owned(),
            Self::Ends if spline.is_closed() => "Clamped, ends together".to_owned(),
            Self::Ends => "Open".to_owned(),
            Self::Conic => conic(curve),
        })
    }
}

fn family(shape: &Shape, degree: usize) -> String {
    match shape {
        Shape::BSpline { .. } => format!("B-spline, degree {degree}"),
        Shape::Bezier { .. } => format!("Bézier, degree {degree}"),
        Shape::Lagrange { .. } => format!("Lagrange, degree {degree}"),
        Shape::Hermite { .. } => "Hermite".to_owned(),
        Shape::CatmullRom { .. } => "Catmull-Rom".to_owned(),
        Shape::Natural { .. } => "Natural cubic".to_owned(),
        Shape::Matrix { .. } => "Basis matrix".to_owned(),
        _ => "Polyline".to_owned(),
    }
}

/// A rational quadratic with weights w0, w1, w2 is the conic of the middle weight w1 / sqrt(w0 w2). It is a circle's arc
/// if its legs are equal and that weight is the cosine of the angle between a leg and the chord.
fn conic(curve: &Curve) -> String {
    if curve.spline().degree() != 2 {
        return format!("Degree {}", curve.spline().degree());
    }
    let kind = |[a, b, c]: [loftline::spline::WeightedPoint; 3]| {
        let weight = b.weight / (a.weight * c.weight).sqrt();
        let half_chord = a.position.distance(c.position) / 2.0;
        let fits = |leg: f64| (half_chord / leg - weight).abs() < SAME_WEIGHT;
        let kind = match weight {
            _ if (weight - 1.0).abs() < SAME_WEIGHT => "Parabola",
            _ if fits(a.position.distance(b.position)) && fits(c.position.distance(b.position)) => "Circle",
            ..1.0 => "Ellipse",
            _ => "Hyperbola",
        };
        format!("{kind}: {}", number(weight, 3))
    };
    let segments = curve.spline().bezier_segments();
    let mut kinds: Vec<_> =
        segments.iter().filter_map(|segment| segment.controls().try_into().ok()).map(kind).collect();
    kinds.sort();
    kinds.dedup();
    kinds.join(", ")
}
