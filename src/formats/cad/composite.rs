//! Bounded pieces of curves, and chains of them: trimmed and composite curves.

use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::guard::too_deep;
use super::{BasisCurve, Fault, WorkBudget};
use crate::formats::Place;
use crate::limits::MAX_NESTING;
use crate::spline::{BSpline, diagonal};

/// About how many points of each piece are evaluated to measure a chain or to search it.
const POINTS_PROBED: usize = 4;

/// A curve from one parameter to another, backwards if they fall. On a closed curve they may pass the seam.
#[derive(Clone)]
pub(in crate::formats) struct TrimmedCurve {
    pub(super) carrier: Rc<BasisCurve>,
    pub(super) from: f64,
    pub(super) to: f64,
}

impl TrimmedCurve {
    pub(in crate::formats) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// Its first and last point.
    pub(in crate::formats) fn ends(&self) -> [DVec3; 2] {
        [self.from, self.to].map(|parameter| self.carrier.point(parameter))
    }

    /// Its exact form: one spline, or one for each segment of a composite curve, or none if it has no length.
    pub(in crate::formats) fn splines(&self, budget: &mut WorkBudget) -> Result<Vec<BSpline>, Fault> {
        let mut splines = Vec::new();
        self.carrier.cut(self.from, self.to, &mut splines, budget)?;
        Ok(splines)
    }

    /// The carrier's parameter at a share of the way along.
    fn parameter(&self, share: f64) -> f64 {
        if share >= 1.0 { self.to } else { self.from + share.max(0.0) * (self.to - self.from) }
    }

    /// How far along it is nearest to `point`, and at what distance.
    fn nearest(&self, point: DVec3, budget: &mut WorkBudget) -> Result<(f64, f64), Fault> {
        let low = self.from.min(self.to);
        let parameter = self.carrier.parameter_of(point, budget)?;
        let parameter = self.carrier.period().map_or(parameter, |period| low + (parameter - low).rem_euclid(period));
        let shares = [0.0, 1.0, ((parameter - self.from) / (self.to - self.from)).clamp(0.0, 1.0)];
        let found = shares.map(|share| (share, self.carrier.point(self.parameter(share)).distance(point)));
        Ok(found.into_iter().fold(found[0], |best, next| if next.1 < best.1 { next } else { best }))
    }
}

/// Pieces end to end. Its parameter starts at 0, and each piece adds the length of its own range.
pub(in crate::formats) struct CompositeCurve {
    pieces: Vec<TrimmedCurve>,
    /// The parameter at each piece's start, and at the end.
    breaks: Vec<f64>,
    /// How many chains lie inside one another here.
    height: usize,
    pub(super) ends: [DVec3; 2],
    pub(super) size: f64,
}

impl CompositeCurve {
    /// `angle_unit` is the file's, in radians: the range of an ellipse counts in that unit.
    pub(in crate::formats) fn new(
        mut pieces: Vec<TrimmedCurve>,
        angle_unit: f64,
        budget: &mut WorkBudget,
    ) -> Result<Self, Fault> {
        pieces.retain(|piece| piece.from != piece.to);
        let mut breaks = vec![0.0];
        for piece in &pieces {
            let unit = if piece.carrier.is_ellipse() { angle_unit } else { 1.0 };
            breaks.push(breaks[breaks.len() - 1] + (piece.to - piece.from).abs() / unit);
        }
        Self::over(pieces, breaks, budget)
    }

    fn over(pieces: Vec<TrimmedCurve>, breaks: Vec<f64>, budget: &mut WorkBudget) -> Result<Self, Fault> {
        let (Some(first), Some(last), true) = (pieces.first(), pieces.last(), breaks[pieces.len()].is_normal()) else {
            return Err(Fault::invalid("the curve has no length, or no finite one"));
        };
        let height = 1 + pieces.iter().filter_map(|piece| Some(piece.carrier.chain()?.height)).max().unwrap_or(0);
        if height > MAX_NESTING {
            return Err(Fault::Fatal(too_deep(Place::File)));
        }
        budget.spend(POINTS_PROBED * height * pieces.len())?;
        let samples =
            pieces.iter().flat_map(|piece| [0.0, 0.5, 1.0].map(|at| piece.carrier.point(piece.parameter(at))));
        let size = diagonal(samples);
        Ok(Self { ends: [first.ends()[0], last.ends()[1]], size, height, pieces, breaks })
    }

    pub(super) fn transformed(&self, similarity: DAffine3, budget: &mut WorkBudget) -> Result<Self, Fault> {
        let moved = |piece: &TrimmedCurve| {
            Ok(TrimmedCurve { carrier: piece.carrier.transformed(similarity, budget)?, ..*piece })
        };
        let pieces = self.pieces.iter().map(moved).collect::<Result<_, Fault>>()?;
        Self::over(pieces, self.breaks.clone(), budget)
    }

    /// Its one piece, if it is just a trimmed curve.
    pub(super) fn only_piece(&self) -> Option<&TrimmedCurve> {
        self.pieces.first().filter(|_| self.pieces.len() == 1)
    }

    pub(super) fn domain(&self) -> [f64; 2] {
        [0.0, self.breaks[self.pieces.len()]]
    }

    fn index_at(&self, parameter: f64) -> usize {
        self.breaks[1..self.pieces.len()].partition_point(|&start| start <= parameter)
    }

    /// The parameter of piece `index`'s carrier at the chain's `parameter`.
    fn inner(&self, index: usize, parameter: f64) -> f64 {
        self.pieces[index].parameter((parameter - self.breaks[index]) / (self.breaks[index + 1] - self.breaks[index]))
    }

    pub(super) fn point(&self, parameter: f64) -> DVec3 {
        let index = self.index_at(parameter);
        self.pieces[index].carrier.point(self.inner(index, parameter))
    }

    pub(super) fn parameter_of(&self, point: DVec3, budget: &mut WorkBudget) -> Result<f64, Fault> {
        let (mut least, mut parameter) = (f64::INFINITY, 0.0);
        for (piece, range) in self.pieces.iter().zip(self.breaks.windows(2)) {
            budget.spend(POINTS_PROBED * self.height)?;
            let (share, distance) = piece.nearest(point, budget)?;
            if distance < least {
                (least, parameter) = (distance, (1.0 - share) * range[0] + share * range[1]);
            }
        }
        Ok(parameter)
    }

    /// Adds the splines between two rising parameters of the domain.
    pub(super) fn cut(&self, from: f64, to: f64, out: &mut Vec<BSpline>, budget: &mut WorkBudget) -> Result<(), Fault> {
        (self.index_at(from)..=self.index_at(to)).try_for_each(|index| {
            self.pieces[index].carrier.cut(self.inner(index, from), self.inner(index, to), out, budget)
        })
    }
}
