//! Values of the blossom: with free arguments, and with the unit vectors that make derivatives.

use loftline::spline::{Argument, BSpline};

use super::{Sheet, Table, coordinates};
use crate::overlay::{Focus, arrow_scale, number};

pub(super) fn blossom(spline: &BSpline, focus: Focus<'_>) -> Option<Sheet> {
    let span = spline.knots().span_at(focus.parameter).ok()?;
    let given = focus.study.blossom_arguments(spline, span);
    let row = |arguments: Vec<f64>| {
        let value = spline.blossom(span, &arguments.iter().copied().map(Argument::Point).collect::<Vec<_>>()).ok()?;
        let words: Vec<_> = arguments.iter().map(|argument| format!("{argument:.2}")).collect();
        Some(coordinates(format!("b[{}]", words.join(", ")), value.truncate() / value.w, spline))
    };
    let reversed = given.iter().rev().copied().collect();
    let tables = vec![
        Table::new("In either order", [row(given)?, row(reversed)?]),
        Table::new("All equal to u", [row(vec![focus.parameter; spline.degree()])?]),
    ];
    Some(Sheet {
        tables,
        note: "The dashed line is where the point goes as the last argument alone changes.".to_owned(),
    })
}

pub(super) fn derivatives(spline: &BSpline, parameter: f64) -> Option<Sheet> {
    let degree = spline.degree();
    let row = |order: usize| {
        // A rational curve's derivatives come from those of its homogeneous form by the quotient rule.
        let as_blossom = (!spline.is_rational() && degree <= 5 && order <= degree).then(|| {
            let factor: usize = (degree + 1 - order..=degree).product();
            format!("= {factor} b[{}]", [vec!["u"; degree - order], vec!["→"; order]].concat().join(","))
        });
        let name = format!("x{:<2} {}", "'".repeat(order), as_blossom.unwrap_or_default());
        Some(coordinates(name, spline.derivative(parameter, order).ok()?, spline))
    };
    let scale = number(arrow_scale(spline), 3);
    Some(Sheet {
        tables: vec![Table::new("Point, velocity and acceleration", [row(0)?, row(1)?, row(2)?])],
        note: format!(
            "→ is the unit vector. The arrow of x' is drawn {scale} times as long, and that of x'' {scale}² times."
        ),
    })
}
