//! The settings of the overlays that teach. They belong to one scene, so that nothing carries over to the next.

use loftline::limits::MAX_DEGREE;
use loftline::spline::BSpline;

use super::Caption;
use super::subdivision::{Criterion, StoppingTest};

/// The tolerance and the longest line where none was chosen, as shares of the curve's size.
const USUAL_TOLERANCE: f64 = 0.015;
const USUAL_LENGTH: f64 = 0.2;

/// What is `None` or missing takes a value that suits the curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Study {
    pub caption: Caption,
    /// The blossom's arguments, from 0 at the start of the span to 1 at its end.
    pub blossom: Vec<f64>,
    /// The degree that the Cox-de Boor recursion has reached.
    pub level: Option<usize>,
    /// By how much the degree is raised.
    pub raises: Option<usize>,
    pub criterion: Criterion,
    pub is_naive: bool,
    pub tolerance: Option<f64>,
    pub longest: Option<f64>,
    /// How many pieces the subdivision has tested; `None` is all of them.
    pub step: Option<usize>,
}

impl Study {
    /// One argument for each degree, on the scale of [`blossom`](Self::blossom).
    pub fn blossom_shares(&self, spline: &BSpline) -> Vec<f64> {
        let spread = |index: usize| (index + 1) as f64 / (spline.degree() + 1) as f64;
        (0..spline.degree()).map(|index| self.blossom.get(index).copied().unwrap_or_else(|| spread(index))).collect()
    }

    /// The same arguments as parameters, for the blossom of `span`.
    pub fn blossom_arguments(&self, spline: &BSpline, span: usize) -> Vec<f64> {
        let knots = spline.knots().values();
        self.blossom_shares(spline).iter().map(|share| knots[span] + (knots[span + 1] - knots[span]) * share).collect()
    }

    pub fn level(&self, spline: &BSpline) -> usize {
        self.level.unwrap_or(usize::MAX).min(spline.degree())
    }

    pub fn raises(&self, spline: &BSpline) -> usize {
        self.raises.unwrap_or(1).min(MAX_DEGREE - spline.degree())
    }

    pub fn stopping_test(&self, spline: &BSpline) -> StoppingTest {
        let size = spline.bounds().size().length();
        StoppingTest {
            criterion: self.criterion,
            is_naive: self.is_naive,
            tolerance: self.tolerance.unwrap_or(size * USUAL_TOLERANCE),
            longest: self.longest.unwrap_or(size * USUAL_LENGTH),
        }
    }
}
