//! Basis functions in numbers: their graphs, the blend that they make, their recursion and their matrix.

use std::collections::BTreeMap;

use loftline::glam::DVec3;
use loftline::scene::Curve;
use loftline::spline::{BSpline, basis_function};

use super::{Cell, Sheet, Table, coordinates, decimal};
use crate::overlay::{Focus, PowerForm, followed, number, point_number, shares};

/// How many samples a plot takes in all.
const SAMPLES: usize = 360;

/// Each function's graph, by its index.
pub type Graphs = BTreeMap<usize, Vec<[f64; 2]>>;

/// The functions that are not zero at `parameter`: the curve's own, or with a `level` those of that degree.
pub fn values(spline: &BSpline, parameter: f64, level: Option<usize>) -> Vec<(usize, f64)> {
    let (Some(level), Ok(span)) = (level, spline.knots().span_at(parameter)) else { return shares(spline, parameter) };
    (span - level..=span).map(|index| (index, function(spline, index, level, parameter))).collect()
}

/// N(index, level). The end of the domain belongs to the last span.
fn function(spline: &BSpline, index: usize, level: usize, parameter: f64) -> f64 {
    let knots = &spline.knots().values()[index..=index + level + 1];
    // It is refused only over knots that are all the same, where it is zero.
    basis_function(knots, parameter.min(spline.domain()[1].next_down()), 0).unwrap_or(0.0)
}

/// The graphs of those [`values`] between two parameters.
pub fn graphs(spline: &BSpline, [start, end]: [f64; 2], level: Option<usize>) -> Graphs {
    let (knots, mut graphs) = (spline.knots().values(), Graphs::new());
    for span in spline.knots().spans().filter(|&span| start < knots[span + 1] && knots[span] < end) {
        let (left, right) = (knots[span], knots[span + 1]);
        let steps = ((SAMPLES as f64 * (right - left) / (end - start)) as usize).clamp(8, SAMPLES);
        // Each span is sampled up to its own end, so that a jump is upright.
        for u in (0..=steps).map(|i| (left + (right - left) * i as f64 / steps as f64).min(right.next_down())) {
            for (index, value) in values(spline, u, level) {
                graphs.entry(index).or_default().push([u, value]);
            }
        }
    }
    graphs
}

/// The two functions of one degree less that make N(index, level), each with the knots at which its ramp is 0 and 1.
pub fn ramps(spline: &BSpline, index: usize, level: usize) -> [(usize, [f64; 2]); 2] {
    let knots = spline.knots().values();
    [(index, [knots[index], knots[index + level]]), (index + 1, [knots[index + level + 1], knots[index + 1]])]
}

pub(super) fn blend(spline: &BSpline, parameter: f64) -> Option<Sheet> {
    let shares = shares(spline, parameter);
    let row = |&(index, share): &(usize, f64)| {
        let point = point_number(spline, index);
        let control = coordinates(format!("× P{point}"), spline.points()[index], spline);
        let cells = [Cell::new(format!("N{point}")), Cell::number(share)].into_iter().chain(control);
        cells.map(|cell| cell.of_point(point)).collect()
    };
    let sum = coordinates("x(u)", shares.iter().map(|&(index, share)| spline.points()[index] * share).sum(), spline);
    let total = vec![Cell::new("shares"), Cell::number(shares.iter().map(|share| share.1).sum())];
    let tables = vec![Table::new("Shares of the points", shares.iter().map(row)), Table::new("Sum", [total, sum])];
    (!shares.is_empty()).then(|| Sheet { tables, note: "No share is negative, and together they make 1.".to_owned() })
}

pub(super) fn recursion(spline: &BSpline, focus: Focus<'_>) -> Option<Sheet> {
    let (u, (index, level)) = (focus.parameter, followed(spline, focus));
    let row = |level: usize| {
        let cell = |(index, value)| {
            Cell::new(format!("N{index},{level} {}", decimal(value))).of_point(point_number(spline, index))
        };
        let gaps = (level..spline.degree()).map(|_| Cell::new(""));
        [Cell::new(format!("degree {level}"))]
            .into_iter()
            .chain(gaps)
            .chain(values(spline, u, Some(level)).into_iter().map(cell))
            .collect()
    };
    let (value, knots) = (decimal(function(spline, index, level, u)), spline.knots().values().get(index..=index + 1)?);
    let note = if level == 0 {
        format!(
            "N{index},0 is 1 from the knot {} up to {}, and 0 elsewhere: here {value}",
            number(knots[0], 4),
            number(knots[1], 4)
        )
    } else {
        let terms = ramps(spline, index, level).into_iter().filter(|(_, [zero, one])| zero != one);
        let written = |(parent, [zero, one]): (usize, [f64; 2])| {
            let [from, to] = [zero, one].map(|knot| number(knot, 4));
            let ramp = if zero < one {
                format!("(u − {from})/({to} − {from})")
            } else {
                format!("({from} − u)/({from} − {to})")
            };
            let [share, value] = [(u - zero) / (one - zero), function(spline, parent, level - 1, u)].map(decimal);
            (format!("{ramp} × N{parent},{}", level - 1), format!("{share} × {value}"))
        };
        match terms.map(written).unzip::<_, _, Vec<_>, Vec<_>>() {
            (formula, _) if formula.is_empty() => {
                format!("N{index},{level} is 0 everywhere: its knots are all the same")
            }
            (formula, numbers) => {
                format!("N{index},{level} = {} = {} = {value}", formula.join(" + "), numbers.join(" + "))
            }
        }
    };
    Some(Sheet { tables: vec![Table::new("Each is made from the two above it", (0..=spline.degree()).map(row))], note })
}

pub(super) fn matrix(curve: &Curve, parameter: f64) -> Sheet {
    let Some(PowerForm { u, matrix, geometry, .. }) = PowerForm::of(curve, parameter) else {
        let note = "The power form is for curves without weights, up to degree 3. Above that it loses digits.";
        return Sheet { tables: Vec::new(), note: note.to_owned() };
    };
    let powers: Vec<f64> = (0..matrix.len() as i32).rev().map(|power| u.powi(power)).collect();
    let column = |column: usize| powers.iter().zip(&matrix).map(|(power, row)| power * row[column]).sum();
    let blend: Vec<f64> = (0..matrix.len()).map(column).collect();
    let point: DVec3 = blend.iter().zip(&geometry).map(|(share, row)| row.value * *share).sum();

    // Books give a matrix as whole numbers over one divisor.
    let is_whole =
        |divisor: &f64| matrix.iter().flatten().all(|it| (it * divisor - (it * divisor).round()).abs() < 1e-9);
    let divisor = (1..=12).map(f64::from).find(is_whole);
    let entry = |&it: &f64| divisor.map_or(Cell::number(it), |by| Cell::new(format!("{:>3}", (it * by).round() + 0.0)));
    let heading = divisor.filter(|&by| by > 1.0).map_or("M".to_owned(), |by| format!("M, all over {by}"));
    let names = &["u³", "u²", "u", "1"][4 - powers.len()..];
    let of_geometry = geometry.iter().enumerate().map(|(index, row)| {
        coordinates(&row.name, row.value, curve.spline()).into_iter().map(|cell| cell.of_point(index)).collect()
    });
    let tables = vec![
        Table::new("U", names.iter().zip(&powers).map(|(&name, &power)| vec![Cell::new(name), Cell::number(power)])),
        Table::new(heading, matrix.iter().map(|row| row.iter().map(entry).collect())),
        Table::new("U·M", blend.iter().enumerate().map(|(index, &share)| vec![Cell::number(share).of_point(index)])),
        Table::new("G", of_geometry),
        Table::new("U·M·G", [coordinates("p", point, curve.spline())]),
    ];
    Sheet {
        tables,
        note: "Here u runs from 0 to 1 along the bright piece. U and U·M are rows, written downwards.".to_owned(),
    }
}
