//! How near to the curve a raised polygon comes, and the lines of a subdivision.

use loftline::spline::BSpline;

use super::{Cell, Sheet, Table};
use crate::overlay::{Criterion, Study, Subdivision, number};

/// At how many places a line's piece of curve is measured.
const SAMPLES: u8 = 32;

/// A polygon of more points is not measured, since each takes a search of the whole curve.
const MOST_MEASURED: usize = 200;

pub(super) fn raised(spline: &BSpline, study: &Study) -> Option<Sheet> {
    let raised = spline.raise_degree(study.raises(spline)).ok()?;
    let segments = spline.bezier_segments();
    let row = |polygon: &BSpline| {
        let distances = polygon.points().iter().filter_map(|&point| segments.closest_point(point).ok());
        let furthest =
            (polygon.points().len() <= MOST_MEASURED).then(|| distances.fold(0.0, |most, it| it.distance.max(most)));
        let words = [format!("degree {}:", polygon.degree()), format!("{} points,", polygon.points().len())];
        words
            .into_iter()
            .chain(furthest.map(|it| format!("at most {} from the curve", number(it, 3))))
            .map(Cell::new)
            .collect()
    };
    let note =
        "On a Bézier curve raised to degree n, new point i lies i/n of the way from old point i back to point i − 1.";
    Some(Sheet { tables: vec![Table::new("The same curve", [row(spline), row(&raised)])], note: note.to_owned() })
}

/// The furthest that the curve was found from the lines that have been accepted.
pub(super) fn straying(state: &Subdivision) -> f64 {
    let places =
        state.lines.iter().flat_map(|piece| (1..SAMPLES).map(move |i| (piece, f64::from(i) / f64::from(SAMPLES))));
    places.map(|(piece, t)| piece.distance_to_chord(piece.point(t))).fold(0.0, f64::max)
}

pub(super) fn subdivision(spline: &BSpline, study: &Study) -> Sheet {
    let test = study.stopping_test(spline);
    let state = Subdivision::after(spline, &test, study.step);
    let measured = match (test.criterion, test.is_naive) {
        (Criterion::Length, true) => "The chord's length",
        (Criterion::Length, false) => "The control polygon's length",
        (Criterion::Flatness, true) => "The midpoint's distance from the chord",
        (Criterion::Flatness, false) => "The furthest control point's distance from the chord",
    };
    let (straying, limit) = (straying(&state), number(test.limit(), 3));
    let note = match state.waiting.last() {
        None if straying <= test.tolerance => "Done. The curve stays within the tolerance of the lines.".to_owned(),
        None => format!("Done, but the curve strays by more than the tolerance of {}.", number(test.tolerance, 3)),
        Some(_) if study.step.is_none() => format!("Stopped after {} tests. A wider limit takes fewer.", state.tests),
        Some(piece) => {
            let (side, outcome) =
                if test.passes(piece) { ("within", "draw the chord") } else { ("over", "halve the piece") };
            format!("{measured} is {}, {side} {limit}: {outcome}.", number(test.measure(piece), 3))
        }
    };
    let counts = [("Tests", state.tests), ("Lines", state.lines.len()), ("Waiting", state.waiting.len())];
    let figures = counts.map(|(name, count)| (name, count.to_string())).into_iter();
    let figures = figures.chain([("Curve strays by", number(straying, 3))]);
    Sheet { tables: figures.map(|(name, text)| Table::new(name, [vec![Cell::new(text)]])).collect(), note }
}
