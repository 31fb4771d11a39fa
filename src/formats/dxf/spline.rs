//! `SPLINE` and `HELIX`.
//!
//! Control points decide over fit points, and the stored knots over the flags, since programs disagree on what the
//! closed and periodic flags mean.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::flags::spline::{CLOSED, PERIODIC};
use super::record::Record;
use crate::formats::ReadError;
use crate::limits::MAX_DXF_HELIX_TURNS;
use crate::spline::{BSpline, Ends, Spacing, SplineError, diagonal};

/// Numbers that differ by less than this share of their range were equal before they were rounded for the file.
const PRINTING_NOISE: f64 = 1e-9;

/// A cubic through this many points to a turn stays within three millionths of the radius from a helix.
const HELIX_POINTS_PER_TURN: f64 = 40.0;

/// Ends that are within this share of a curve's size were meant to meet, in a file with six digits.
const CLOSING_NOISE: f64 = 1e-6;

pub(super) fn spline(record: &Record) -> Result<BSpline, ReadError> {
    read(record, is_marked_closed(record)?, [71, 41])
}

/// An edge of a hatch, which has the same data in other groups.
pub(super) fn boundary_edge(record: &Record) -> Result<BSpline, ReadError> {
    read(record, record.integer(74)? == Some(1), [94, 42])
}

fn is_marked_closed(record: &Record) -> Result<bool, ReadError> {
    Ok(record.flags()? & (CLOSED | PERIODIC) != 0)
}

/// The distance between the ends of a spline that is marked closed, if they do not meet.
pub(super) fn closing_gap(record: &Record, spline: &BSpline) -> Option<f64> {
    let [start, end] = is_marked_closed(record).ok()?.then(|| spline.domain())?;
    let gap = spline.eval(start).ok()?.distance(spline.eval(end).ok()?);
    (gap > CLOSING_NOISE * diagonal(spline.points().iter().copied())).then_some(gap)
}

fn read(record: &Record, closed: bool, [degree_code, weight_code]: [i16; 2]) -> Result<BSpline, ReadError> {
    let points = record.points(10)?;
    if points.is_empty() {
        return through_fit_points(record, closed);
    }
    let degree = record.integer(degree_code)?.unwrap_or(3);
    let degree = usize::try_from(degree).map_err(|_| record.fault(format_args!("its degree is {degree}")))?;
    let weights = weights(record, weight_code, points.len())?;
    let mut controls = Controls { degree, points, weights, knots: record.reals(40)? };
    controls.order_knots();
    controls.spline(closed).map_err(|cause| record.fault(cause))
}

/// Empty if they are all alike, whatever their value: some programs write 0 or -1 for a curve that has none.
fn weights(record: &Record, code: i16, points: usize) -> Result<Vec<f64>, ReadError> {
    let mut weights = record.reals(code)?;
    let after_points = record.pairs.windows(2).filter(|two| matches!(two[0].code, 20 | 30) && two[1].code == code);
    if !weights.is_empty() && weights.len() < points && after_points.count() == weights.len() {
        // Among the points, a weight of 1 may be left out.
        weights.clear();
        for pair in record.pairs {
            match (pair.code, weights.last_mut()) {
                (10, _) => weights.push(1.0),
                (found, Some(weight)) if found == code => *weight = pair.real()?,
                _ => {}
            }
        }
    }
    Ok(if weights.iter().all(|&weight| weight == weights[0]) { Vec::new() } else { weights })
}

struct Controls {
    degree: usize,
    points: Vec<DVec3>,
    weights: Vec<f64>,
    knots: Vec<f64>,
}

impl Controls {
    fn knot_noise(&self) -> f64 {
        self.knots.first().zip(self.knots.last()).map_or(0.0, |(first, last)| PRINTING_NOISE * (last - first))
    }

    /// Repairs equal knots that rounding has put out of order.
    fn order_knots(&mut self) {
        let noise = self.knot_noise();
        for i in 1..self.knots.len() {
            if (0.0..=noise).contains(&(self.knots[i - 1] - self.knots[i])) {
                self.knots[i] = self.knots[i - 1];
            }
        }
    }

    /// Whether the points and knots repeat after one period, apart from the outermost knots, which shape nothing.
    fn wraps(&self, point_noise: f64) -> bool {
        let (degree, knots) = (self.degree, &self.knots);
        let Some(period) = self.points.len().checked_sub(degree).filter(|&period| period >= 2) else { return false };
        let gap = |i: usize| knots[i + 1] - knots[i];
        degree > 0
            && knots.len() == self.points.len() + degree + 1
            && (self.weights.is_empty() || self.weights.get(period..) == self.weights.get(..degree))
            && (0..degree).all(|i| self.points[i].distance(self.points[period + i]) <= point_noise)
            && (1..2 * degree - 1).all(|i| (gap(i) - gap(period + i)).abs() <= self.knot_noise())
    }

    fn spline(mut self, closed: bool) -> Result<BSpline, SplineError> {
        let (degree, count) = (self.degree, self.points.len());
        let size = if closed { diagonal(self.points.iter().copied()) } else { 0.0 };
        let ends_meet = self.points[0].distance(self.points[count - 1]) <= CLOSING_NOISE * size;
        // For a quadratic, one period of knots is as long as the short form; repeated knots tell them apart.
        let one_period = self.knots.len() == count + 1 && (degree != 2 || self.knots[0] != self.knots[1]);
        let spline = if closed && self.wraps(PRINTING_NOISE * size) {
            self.points.truncate(count - degree);
            self.weights.truncate(count - degree);
            BSpline::periodic(degree, self.points, &self.knots[degree..=count])
        } else if closed && one_period {
            BSpline::periodic(degree, self.points, &self.knots)
        } else if closed && self.knots.is_empty() && !ends_meet {
            BSpline::uniform_periodic(degree, self.points)
        } else {
            if closed && ends_meet {
                self.points[count - 1] = self.points[0];
            }
            if self.knots.is_empty() {
                BSpline::clamped(degree, self.points)
            } else {
                BSpline::new(degree, self.points, self.knots)
            }
        }?;
        if self.weights.is_empty() { Ok(spline) } else { spline.with_weights(self.weights) }
    }
}

/// As in AutoCAD, a cubic by chord length, whatever degree is stated.
fn through_fit_points(record: &Record, closed: bool) -> Result<BSpline, ReadError> {
    let points = record.points(11)?;
    if points.is_empty() {
        return Err(record.fault("it has neither control points nor fit points"));
    }
    let (start, end) = (record.vector(12)?.try_normalize(), record.vector(13)?.try_normalize());
    let own_seam = points.first() == points.last() && start.or(end).is_some();
    let ends = if closed && !own_seam { Ends::Closed } else { Ends::Open { start, end } };
    BSpline::interpolate_cubic(&points, Spacing::Chord, ends).map_err(|cause| record.fault(cause))
}

/// A helix is the spline that is stored with it. The few programs that store none get one through points on the helix.
pub(super) fn helix(record: &Record) -> Result<BSpline, ReadError> {
    let (stored, helix) = record.split_at_class(b"AcDbHelix");
    if stored.count(10) + stored.count(11) > 0 || helix.pairs.is_empty() {
        return spline(&stored);
    }
    let (base, axis) = (helix.point(10, "base")?, helix.vector(12)?.try_normalize().unwrap_or(DVec3::Z));
    let offset = helix.point(11, "start")? - base;
    let (foot, arm) = (base + offset.project_onto_normalized(axis), offset.reject_from_normalized(axis));
    let outward = arm.try_normalize().unwrap_or_else(|| axis.any_orthonormal_vector());
    let turns = helix.required(41, "number of turns")?;
    if !(turns > 0.0 && turns <= MAX_DXF_HELIX_TURNS) {
        return Err(record.fault(format_args!("it has {turns} turns, outside the limit of 0 to {MAX_DXF_HELIX_TURNS}")));
    }
    let rise = axis * (turns * helix.required(42, "height of a turn")?);
    let widening = helix.real(40)?.map_or(0.0, |top_radius| top_radius - arm.length());
    let angle = turns * if helix.integer(290)? == Some(0) { -TAU } else { TAU };

    let radial = |t: f64| DQuat::from_axis_angle(axis, angle * t) * outward;
    let radius = |t: f64| arm.length() + widening * t;
    let steps = (turns * HELIX_POINTS_PER_TURN).ceil();
    let velocity = |t: f64| Some((rise + radial(t) * widening + axis.cross(radial(t)) * (radius(t) * angle)) / steps);
    let points: Vec<_> =
        (0..=steps as usize).map(|i| i as f64 / steps).map(|t| foot + rise * t + radial(t) * radius(t)).collect();
    BSpline::interpolate_cubic(&points, Spacing::Uniform, Ends::Open { start: velocity(0.0), end: velocity(1.0) })
        .map_err(|cause| record.fault(cause))
}
