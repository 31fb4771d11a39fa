//! A B-spline's knots as a line of text.

use anyhow::{Context, Result, bail, ensure};
use loftline::scene::Shape;
use loftline::spline::BSpline;

use super::Document;

/// More knots than this are not written out: a field of one line is no place to edit them.
const MOST_TYPED: usize = 200;

/// The knots that a user sets: the full form, or one period of a closed curve.
fn own_knots(spline: &BSpline) -> &[f64] {
    let (knots, spare) = (spline.knots().values(), if spline.is_periodic() { spline.degree() } else { 0 });
    &knots[spare..knots.len() - spare]
}

impl Document {
    /// The selected B-spline's knots, with every digit, so that those which are not retyped stay as they are.
    pub fn knots_as_text(&self) -> Option<String> {
        let curve = self.selected_curve().filter(|curve| curve.spline().knots().values().len() <= MOST_TYPED)?;
        let words = own_knots(curve.spline()).iter().map(f64::to_string);
        matches!(*curve.shape(), Shape::BSpline { .. }).then(|| words.collect::<Vec<_>>().join("  "))
    }

    /// Gives it the knots in `text`, between spaces or commas. An open curve takes the short form too.
    pub fn type_knots(&mut self, text: &str) -> Result<()> {
        let words = text.split(|it: char| it.is_whitespace() || ",;[]".contains(it)).filter(|word| !word.is_empty());
        let number =
            |word: &str| word.parse::<f64>().ok().with_context(|| format!("the knot “{word}” is not a number"));
        let typed = words.map(number).collect::<Result<Vec<_>>>()?;
        self.edit_shape("type knots", |shape| {
            let spline = shape.to_spline()?;
            let (wanted, found) = (own_knots(&spline).len(), typed.len());
            let Shape::BSpline { knots, multiplicities, closed, .. } = shape else {
                bail!("only a B-spline's knots can be typed; convert the curve first");
            };
            let short = if *closed { String::new() } else { format!(", or {} in the short form", wanted - 2) };
            let fits = found == wanted || !*closed && found == wanted - 2;
            ensure!(
                fits,
                "this curve takes {wanted} knots{short}, and not {found}; to add one, double-click the knot bar"
            );
            (*knots, *multiplicities) = (Some(typed), None);
            Ok(())
        })
    }
}
