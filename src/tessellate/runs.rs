//! What both backends do for an export: allow for `f64` rounding, and gather vertices into polylines.

use glam::DVec3;

use super::bound::lesser;
use super::{Budget, FlattenError, FlattenOptions};
use crate::scene::Polyline;
use crate::spline::{BezierSegment, WeightedPoint, varying_magnitude};

/// How far `f64` can misplace a point of a curve. Knot insertion and evaluation each round a few times for each degree,
/// at the size of the coordinates.
pub(super) fn export_rounding(points: &[DVec3], degree: usize) -> f64 {
    (16.0 + 4.0 * degree as f64) * f64::EPSILON * varying_magnitude(points)
}

/// What is left of the request for `spline`.
pub(crate) fn export_budget(spline: &crate::spline::BSpline, options: &FlattenOptions) -> Result<Budget, FlattenError> {
    budget_after(export_rounding(spline.points(), spline.degree()), options)
}

/// What is left of the request where a point can be misplaced by `rounding`.
pub(super) fn budget_after(rounding: f64, options: &FlattenOptions) -> Result<Budget, FlattenError> {
    if options.fixed_steps().is_some() {
        return Ok(Budget { tolerance: 1.0, length: f64::INFINITY });
    }
    options.budget(rounding, 2.0 * rounding)
}

/// The curve's own parameter at `t` from 0 to 1 in a segment with this domain. Both ends are exact.
#[inline(always)]
pub(super) fn curve_parameter([start, end]: [f64; 2], t: f64) -> f64 {
    if t == 1.0 { end } else { lesser(start + (end - start) * t, end) }
}

/// Puts a copy of `controls` into `local`, measured from the first and in tolerances. Bounds square their lengths, and
/// only in these units are the squares that matter sure neither to underflow nor to overflow.
#[inline(always)]
pub(crate) fn in_tolerances(controls: &[WeightedPoint], budget: Budget, local: &mut Vec<WeightedPoint>) {
    let (origin, scale) = (controls[0].position, budget.tolerance.recip());
    local.clear();
    local.extend(controls.iter().map(|point| WeightedPoint::new((point.position - origin) * scale, point.weight)));
}

/// Appends vertices, each with its parameter in `segment`.
///
/// Where weights are far apart, many vertices can share one `f64` parameter. So a point must come from the piece that
/// it was found in, and never from its parameter in the segment.
#[inline(always)]
pub(crate) fn extend_run(run: &mut Polyline, segment: BezierSegment<'_>, vertices: impl Iterator<Item = (f64, DVec3)>) {
    for (t, point) in vertices {
        run.parameters.push(curve_parameter(segment.domain(), t));
        run.points.push(point);
    }
}
