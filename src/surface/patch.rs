//! Bézier patches, by the curves' knot insertion along each direction in turn.

use glam::DVec3;
use rayon::prelude::*;

use super::{BSplineSurface, Direction, SurfaceError};
use crate::limits::{MAX_DEGREE, MAX_EXPANDED_POINTS};
use crate::spline::{BezierSegment, Bounds, WeightedPoint, saturate_span};

/// One pair of spans of a surface, in Bézier form.
#[derive(Clone, Debug, PartialEq)]
pub struct BezierPatch {
    degrees: [usize; 2],
    controls: Vec<WeightedPoint>,
    domain: [[f64; 2]; 2],
}

impl BSplineSurface {
    /// The same surface as Bézier patches, row by row like its net. Neighbours share the control points of their
    /// common side bit for bit, unless the surface jumps there.
    pub fn patches(&self) -> Result<Vec<BezierPatch>, SurfaceError> {
        self.check_patch_points()?;
        let [along_u, along_v] = Direction::BOTH.map(|direction| self.knots(direction).spans().collect::<Vec<_>>());
        let (columns, [p, q]) = (along_v.len(), self.degrees());
        let mut patches: Vec<_> = (0..self.patch_count())
            .into_par_iter()
            .with_min_len(64)
            .map(|index| self.patch([along_u[index / columns], along_v[index % columns]]))
            .collect();
        for index in 0..patches.len() {
            let (earlier, [patch, ..]) = patches.split_at_mut(index) else { break };
            let (row, column) = (index / columns, index % columns);
            if row > 0 && along_u[row] - along_u[row - 1] <= p {
                patch.controls[..=q].copy_from_slice(&earlier[index - columns].controls[p * (q + 1)..]);
            }
            if column > 0 && along_v[column] - along_v[column - 1] <= q {
                (0..=p).for_each(|i| patch.controls[i * (q + 1)] = earlier[index - 1].control(i, q));
            }
        }
        Ok(patches)
    }

    /// How many control points its patches have together, which at a high degree is far more than its net holds.
    pub(crate) fn patch_points(&self) -> usize {
        self.degrees().iter().fold(self.patch_count(), |points, degree| points.saturating_mul(degree + 1))
    }

    pub(super) fn check_patch_points(&self) -> Result<(), SurfaceError> {
        match self.patch_points() {
            points if points > MAX_EXPANDED_POINTS => Err(SurfaceError::TooManyPatches { points }),
            _ => Ok(()),
        }
    }

    /// The patch over one non-empty span of each direction.
    pub(super) fn patch(&self, spans: [usize; 2]) -> BezierPatch {
        let degrees @ [p, q] = self.degrees();
        let mut controls = Vec::with_capacity((p + 1) * (q + 1));
        for i in spans[0] - p..=spans[0] {
            controls.extend((spans[1] - q..=spans[1]).map(|j| self.control(i, j)));
        }
        let knots = Direction::BOTH.map(|direction| self.knots(direction));
        let domain = [0, 1].map(|axis| [0, 1].map(|end| knots[axis].values()[spans[axis] + end]));
        let mut patch = BezierPatch { degrees, controls, domain };
        for (axis, direction) in Direction::BOTH.into_iter().enumerate() {
            patch.change_lines(direction, |line| saturate_span(degrees[axis], line, knots[axis].around(spans[axis])));
        }
        patch
    }
}

impl BezierPatch {
    /// The degrees along u and v.
    #[must_use]
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    /// Its control points, row by row.
    #[must_use]
    pub fn controls(&self) -> &[WeightedPoint] {
        &self.controls
    }

    /// The ranges of the surface's u and v that it covers.
    #[must_use]
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.domain
    }

    /// The point at `s` and `t` from 0 to 1, by de Casteljau's algorithm.
    #[must_use]
    pub fn eval(&self, s: f64, t: f64) -> DVec3 {
        let mut patch = self.clone();
        patch.change_lines(Direction::U, |line| keep_after(line, s));
        BezierSegment::new(&patch.controls[..=self.degrees[1]], [0.0, 1.0]).eval(t)
    }

    #[inline]
    pub(crate) fn control(&self, i: usize, j: usize) -> WeightedPoint {
        self.controls[i * (self.degrees[1] + 1) + j]
    }

    /// The control point that is `step` along `direction` and `index` across it.
    #[inline]
    pub(crate) fn control_along(&self, direction: Direction, step: usize, index: usize) -> WeightedPoint {
        match direction {
            Direction::U => self.control(step, index),
            Direction::V => self.control(index, step),
        }
    }

    /// Row or column `index` of the net, which runs in `direction`.
    pub(crate) fn line(
        &self,
        direction: Direction,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = WeightedPoint> + Clone {
        (0..=self.degrees[direction as usize]).map(move |step| self.control_along(direction, step, index))
    }

    /// Its corners, anticlockwise in the parameter square from the origin.
    pub(crate) fn corners(&self) -> [DVec3; 4] {
        let [p, q] = self.degrees;
        [[0, 0], [p, 0], [p, q], [0, q]].map(|[i, j]| self.control(i, j).position)
    }

    pub(crate) fn hull(&self) -> Bounds {
        Bounds::of_controls(&self.controls)
    }

    /// The parts before and after the middle of one parameter.
    pub(crate) fn halves(&self, direction: Direction) -> [Self; 2] {
        let [mut before, mut after] = [self.clone(), self.clone()];
        before.change_lines(direction, |line| keep_before(line, 0.5));
        after.change_lines(direction, |line| keep_after(line, 0.5));
        let [start, end] = self.domain[direction as usize];
        before.domain[direction as usize][1] = start.midpoint(end);
        after.domain[direction as usize][0] = start.midpoint(end);
        [before, after]
    }

    /// Changes each row or column of the net that runs in `direction`.
    fn change_lines(&mut self, direction: Direction, change: impl Fn(&mut [WeightedPoint])) {
        let [p, q] = self.degrees;
        if direction == Direction::V {
            return self.controls.chunks_exact_mut(q + 1).for_each(change);
        }
        let mut line = [WeightedPoint::default(); MAX_DEGREE + 1];
        for j in 0..=q {
            (0..=p).for_each(|i| line[i] = self.control(i, j));
            change(&mut line[..=p]);
            (0..=p).for_each(|i| self.controls[i * (q + 1) + j] = line[i]);
        }
    }
}

/// Turns a Bézier curve into its part from 0 to `t`.
pub(crate) fn keep_before(line: &mut [WeightedPoint], t: f64) {
    for level in 1..line.len() {
        (level..line.len()).rev().for_each(|i| line[i] = line[i - 1].lerp(line[i], t));
    }
}

/// Turns a Bézier curve into its part from `t` to 1.
pub(crate) fn keep_after(line: &mut [WeightedPoint], t: f64) {
    for count in (1..line.len()).rev() {
        (0..count).for_each(|i| line[i] = line[i].lerp(line[i + 1], t));
    }
}
