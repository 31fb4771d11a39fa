//! `LINE`, `CIRCLE`, `ARC` and `ELLIPSE`.

use std::f64::consts::TAU;

use super::placement::{extrusion, world_from_object};
use super::record::Record;
use crate::formats::ReadError;
use crate::spline::BSpline;

/// Angles that differ by a whole turn, give or take this share of one, make a closed curve. It allows for 2π written
/// as 6.2832, which would otherwise wrap round to a sliver.
pub(super) const ELLIPSE_TURN_SLACK: f64 = 3e-6;

/// The same for degrees, where a whole turn has no digits to lose.
const ARC_TURN_SLACK: f64 = 1e-10;

pub(super) fn line(record: &Record) -> Result<BSpline, ReadError> {
    BSpline::line(record.point(10, "start")?, record.point(11, "end")?).map_err(|cause| record.fault(cause))
}

pub(super) fn circle(record: &Record) -> Result<BSpline, ReadError> {
    circular(record, 0.0, 1.0)
}

pub(super) fn arc(record: &Record) -> Result<BSpline, ReadError> {
    let (start, end) = (record.required(50, "start angle")?, record.required(51, "end angle")?);
    if start == end {
        return Err(record.fault(format_args!("it starts and ends at the same angle, {start}")));
    }
    circular(record, start % 360.0 / 360.0, anticlockwise((end - start) / 360.0, ARC_TURN_SLACK))
}

/// An arc whose start and sweep are given in turns.
fn circular(record: &Record, start: f64, sweep: f64) -> Result<BSpline, ReadError> {
    let (axes, radius) = (world_from_object(record)?, record.required(40, "radius")?);
    if radius <= 0.0 {
        return Err(record.fault(format_args!("its radius is {radius}, but must be positive")));
    }
    let center = axes * record.point(10, "centre")?;
    BSpline::ellipse_arc(center, axes.x_axis * radius, axes.y_axis * radius, start * TAU, sweep * TAU)
        .map_err(|cause| record.fault(cause))
}

pub(super) fn ellipse(record: &Record) -> Result<BSpline, ReadError> {
    let (center, major) = (record.point(10, "centre")?, record.point(11, "major axis")?);
    let Some(sideways) = extrusion(record)?.cross(major).try_normalize() else {
        return Err(record.fault("its major axis is zero, or lies along its normal"));
    };
    let minor = sideways * (major.length() * record.required(40, "ratio of axes")?);
    let (start, end) = (record.real(41)?.unwrap_or(0.0), record.real(42)?.unwrap_or(TAU));
    let sweep = anticlockwise((end - start) / TAU, ELLIPSE_TURN_SLACK) * TAU;
    BSpline::ellipse_arc(center, major, minor, start, sweep).map_err(|cause| record.fault(cause))
}

/// A difference of angles, in turns, as a sweep above zero and at most one turn.
pub(super) fn anticlockwise(turns: f64, slack: f64) -> f64 {
    let whole = turns.round();
    if turns == 0.0 || whole != 0.0 && (turns - whole).abs() <= slack { 1.0 } else { turns.rem_euclid(1.0) }
}
