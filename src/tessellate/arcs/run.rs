//! Connected Bézier pieces in the plane, under one parameter: piece i is on [i, i + 1].

use std::convert::Infallible;

use glam::{DVec2, DVec3};

use super::bound::Band;
use crate::scene::Move;
use crate::spline::WeightedPoint;
use crate::tessellate::jet::bernstein_jet;
use crate::tessellate::pieces::{Verdict, WIDEST_SPREAD, walk};

/// Where a piece stands still, its direction is taken this far inside it instead, the nearest first.
const STEPS_INWARD: [f64; 5] = [0.0, 1e-6, 1e-4, 1e-2, 0.3];

/// A velocity gives a direction if it is this many times the rounding of the points.
const CLEAR_VELOCITY: f64 = 16.0;

#[derive(Default)]
pub(super) struct Run {
    /// Of each piece.
    count: usize,
    /// x and y times the weight, and the weight. They are measured from `origin`.
    controls: Vec<DVec3>,
    origin: DVec2,
    /// The last point, which is kept exactly so that runs connect and closed curves close.
    end: DVec2,
    /// How far rounding can misplace a point.
    pub noise: f64,
    stack: Vec<DVec3>,
}

impl Run {
    pub fn clear(&mut self) {
        self.controls.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.controls.is_empty()
    }

    /// The parameter of its end.
    pub fn width(&self) -> f64 {
        (self.controls.len() / self.count) as f64
    }

    /// Adds a segment of the same degree as the others, in pieces whose weights are near enough to be searched.
    pub fn push(&mut self, segment: &[WeightedPoint]) {
        if self.is_empty() {
            (self.count, self.origin) = (segment.len(), segment[0].position.truncate());
        }
        self.end = segment[segment.len() - 1].position.truncate();
        let Ok(()) = walk::<Infallible>(segment, |piece, range| {
            let weights = piece.iter().map(|point| point.weight);
            let lightest = weights.clone().fold(f64::INFINITY, f64::min);
            if weights.fold(0.0, f64::max) > WIDEST_SPREAD * lightest && range.can_split() {
                return Ok(Verdict::Split);
            }
            let lift = |point: &WeightedPoint| {
                (point.position.truncate() - self.origin).extend(1.0) * (point.weight / lightest)
            };
            self.controls.extend(piece.iter().map(lift));
            Ok(Verdict::Settled)
        });
    }

    fn piece(&self, index: usize) -> &[DVec3] {
        &self.controls[index * self.count..][..self.count]
    }

    pub fn point(&self, at: f64) -> DVec2 {
        if at >= self.width() {
            return self.end;
        }
        let [value, _] = bernstein_jet(self.piece(at as usize), at - (at as usize) as f64);
        self.origin + value.truncate() / value.z
    }

    /// The unit direction just after `at`, or zero if the curve stands still there.
    pub fn direction_after(&self, at: f64) -> DVec2 {
        self.direction(at as usize, at, 1.0)
    }

    pub fn direction_before(&self, at: f64) -> DVec2 {
        self.direction((at.ceil() as usize).max(1) - 1, at, -1.0)
    }

    fn direction(&self, piece: usize, at: f64, inward: f64) -> DVec2 {
        let velocities = STEPS_INWARD.iter().map(|step| {
            let [value, slope] = bernstein_jet(self.piece(piece), (at - piece as f64 + inward * step).clamp(0.0, 1.0));
            (slope.truncate() - value.truncate() * (slope.z / value.z)) / value.z
        });
        let least = CLEAR_VELOCITY * self.noise;
        velocities
            .into_iter()
            .find(|velocity| velocity.length_squared() > least * least)
            .map_or(DVec2::ZERO, DVec2::normalize_or_zero)
    }

    /// Whether the curve between two parameters and `path`, which has the same ends, are within `limit` of each other.
    pub fn is_within(&mut self, [start, end]: [f64; 2], path: Move, limit: f64) -> bool {
        let path = Move { start: path.start - self.origin, end: path.end - self.origin, ..path };
        let (Some(band), carrier) = (Band::around(path, limit), path.carrier()) else { return false };
        let Self { controls, stack, count, .. } = self;
        (start as usize..end.ceil() as usize).all(|index| {
            stack.clear();
            let piece = controls[index * *count..][..*count].iter();
            stack.extend(piece.map(|control| carrier.local(control.truncate() / control.z).extend(1.0) * control.z));
            trim(stack, (start - index as f64).max(0.0), (end - index as f64).min(1.0));
            band.holds(stack, *count)
        })
    }
}

/// Makes `controls` those of the part from `start` to `end`, by de Casteljau's algorithm from either side.
fn trim(controls: &mut [DVec3], start: f64, end: f64) {
    let count = controls.len();
    for level in (1..count).filter(|_| end < 1.0) {
        (level..count).rev().for_each(|i| controls[i] = controls[i - 1].lerp(controls[i], end));
    }
    for level in (1..count).filter(|_| start > 0.0) {
        (0..count - level).for_each(|i| controls[i] = controls[i].lerp(controls[i + 1], start / end));
    }
}
