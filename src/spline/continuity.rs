//! How smoothly the spans of a curve meet.

use super::BSpline;
use super::derivative::{Approach, Derivative};
use super::point::{ROUNDING, magnitude};

/// Two derivatives or directions count as equal when they differ by less than this share of their size, beyond
/// rounding. Files carry control points to about ten digits, and differences of them to fewer.
const AGREEMENT: f64 = 1e-7;

/// A knot at which two spans meet. `None` for a continuity means that the curve jumps there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The knot. The seam of a closed curve is given at the end of its domain.
    pub parameter: f64,
    /// Its multiplicity, which guarantees C^(degree - multiplicity) wherever the control points are.
    pub multiplicity: usize,
    /// The k of Cᵏ, up to the degree: how many derivatives agree, with these control points.
    pub parametric: Option<usize>,
    /// The k of Gᵏ, up to 2: 0 at a corner, 1 if the unit tangents agree, 2 if the curvature vectors do too.
    pub geometric: Option<usize>,
}

impl BSpline {
    /// The continuity at each distinct knot inside the domain, and then at the seam if the curve is closed.
    ///
    /// ```
    /// use loftline::{glam::DVec3, spline::BSpline};
    ///
    /// let joint = BSpline::circle(DVec3::ZERO, 1.0)?.joints()[0];
    /// assert_eq!((joint.multiplicity, joint.parametric, joint.geometric), (2, Some(1), Some(2)));
    /// # Ok::<(), loftline::spline::SplineError>(())
    /// ```
    #[must_use]
    pub fn joints(&self) -> Vec<Joint> {
        let (knots, [first, last]) = (self.knots(), self.knots().end_spans());
        let inner = knots.spans().zip(knots.spans().skip(1)).map(|(before, after)| (before, after, after - before));
        let seam_multiplicity = if self.is_periodic() { knots.seam_multiplicity() } else { self.degree() + 1 };
        let seam = self.is_closed().then_some((last, first, seam_multiplicity));
        inner.chain(seam).map(|(before, after, multiplicity)| self.joint(before, after, multiplicity)).collect()
    }

    /// Where the end of span `before` meets the start of span `after`.
    fn joint(&self, before: usize, after: usize, multiplicity: usize) -> Joint {
        let (degree, knots) = (self.degree(), self.knots().values());
        let (parameter, restart) = (knots[before + 1], knots[after]);
        let rounding = |span: usize| ROUNDING * magnitude(&self.points()[span - degree..=span]);
        let uncertainty = rounding(before).max(rounding(after));
        if multiplicity > degree
            && !self.eval_in(before, parameter).abs_diff_eq(self.eval_in(after, restart), uncertainty)
        {
            return Joint { parameter, multiplicity, parametric: None, geometric: None };
        }
        let arriving = self.derivatives_in(before, parameter, uncertainty);
        let leaving = self.derivatives_in(after, restart, uncertainty);

        let guaranteed = degree.saturating_sub(multiplicity);
        let higher = arriving.clone().zip(leaving.clone()).take(degree).skip(guaranteed);
        let parametric = guaranteed + higher.take_while(|&(a, b)| agree(a, b)).count();

        let speeds = arriving.clone().take(1).chain(leaving.clone().take(1));
        let angle_noise: f64 =
            speeds.filter(|first| !first.is_zero()).map(|first| first.noise / first.value.length()).sum();
        let tangents = arriving.clone().direction(Approach::Before).zip(leaving.clone().direction(Approach::After));
        let geometric = if !tangents.is_some_and(|(a, b)| a.distance(b) <= AGREEMENT + angle_noise) {
            0
        } else if arriving.curvature().zip(leaving.curvature()).is_some_and(|(a, b)| agree(a, b)) {
            2
        } else {
            1
        };
        Joint { parameter, multiplicity, parametric: Some(parametric), geometric: Some(geometric) }
    }
}

fn agree(a: Derivative, b: Derivative) -> bool {
    let allowed = AGREEMENT * magnitude(&[a.value, b.value]) + a.noise + b.noise;
    allowed.is_finite() && a.value.abs_diff_eq(b.value, allowed)
}
