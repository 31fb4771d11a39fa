//! Where along its dash pattern each stretch of a curve lies.
//!
//! Lengths are found by quadrature in `f64` and summed modulo the period, culled stretches included. So dashes follow
//! the true arc length, and stay in place while the view moves or the tolerance changes.

use super::layout::ItemDash;
use super::stored::StoredCurve;
use crate::spline::{BezierSegment, WeightedPoint};
use crate::view::Projection;

/// How accurately a stretch is measured, in tolerances.
const ACCURACY: f64 = 1e-3;

pub(super) struct Dasher<'a> {
    curve: &'a StoredCurve,
    projection: &'a Projection,
    /// Whether lengths in model space will do, which are known for whole segments. Otherwise they are projected.
    in_model: bool,
    /// The pattern's length, in model units or tolerances accordingly.
    period: f64,
    accuracy: f64,
    phase: f64,
    refined: Vec<WeightedPoint>,
    projected: Vec<WeightedPoint>,
}

/// A stretch of one segment.
pub(super) struct Stretch<'a> {
    pub segment: usize,
    /// Its range of the segment's parameter.
    pub range: [f64; 2],
    /// If it is part of a refined piece: that piece in refined space, and its range of the piece's parameter.
    pub piece: Option<(&'a [WeightedPoint], [f64; 2])>,
}

impl<'a> Dasher<'a> {
    /// `None` for a solid curve. `pixel` is the size of a style's pixel, in tolerances.
    pub fn new(curve: &'a StoredCurve, projection: &'a Projection, pixel: f64) -> Option<Self> {
        let period = Some(curve.style.period).filter(|&period| period > 0.0)?;
        let (in_model, period) = match projection.similarity(curve.bounds) {
            _ if curve.style.is_in_model_units() => (true, period),
            Some(scale) => (true, period * pixel / scale),
            None => (false, period * pixel),
        };
        let accuracy =
            if in_model { (ACCURACY / projection.largest_scale(curve.bounds)).max(1e-12 * period) } else { ACCURACY };
        Some(Self {
            curve,
            projection,
            in_model,
            period,
            accuracy,
            phase: 0.0,
            refined: Vec::new(),
            projected: Vec::new(),
        })
    }

    /// Moves along `stretch`, and says where in the pattern it lies.
    pub fn advance(&mut self, stretch: &Stretch<'_>) -> ItemDash {
        // Far more periods than pixels show as an even tone, however many they are.
        let advance = (self.length(stretch) / self.period).min(1e18);
        let spatial = f32::from(u8::from(self.curve.style.is_in_model_units()));
        let dash = ItemDash { phase: self.phase as f32, advance: advance as f32, spatial };
        self.phase = (self.phase + advance.fract()).fract();
        dash
    }

    fn length(&mut self, stretch: &Stretch<'_>) -> f64 {
        let segment = self.curve.segment(stretch.segment);
        if self.in_model {
            let [from, to] = stretch.range;
            let is_whole = stretch.range == [0.0, 1.0];
            return if is_whole {
                self.curve.lengths[stretch.segment]
            } else {
                segment.length_between(from, to, self.accuracy)
            };
        }
        let (piece, [from, to]) = stretch.piece.unwrap_or_else(|| {
            self.refined.clear();
            self.refined.extend(segment.controls().iter().map(|&point| self.projection.refine(point)));
            (&self.refined, stretch.range)
        });
        self.projection.project(piece, 0.0, false, &mut self.projected);
        // What passes behind the eye has no length on screen, so the pattern takes up where it left off.
        if self.projected.is_empty() {
            0.0
        } else {
            BezierSegment::new(&self.projected, [0.0, 1.0]).length_between(from, to, self.accuracy)
        }
    }
}
