//! B-spline curves and surfaces in each of their forms.

use std::iter::repeat_n;

use super::placement::point;
use super::syntax::{Entity, Value};
use crate::formats::cad::Fault;
use crate::spline::{BSpline, KnotVector};
use crate::surface::BSplineSurface;

/// The attributes that a simple instance lists before those of a subtype of `B_SPLINE_CURVE`.
const INHERITED: usize = 6;

/// Likewise for `B_SPLINE_SURFACE`.
const SURFACE_INHERITED: usize = 8;

pub(super) fn read(entity: Entity<'_>) -> Result<BSpline, Fault> {
    let [degree, points] = entity.attributes("B_SPLINE_CURVE", 1)?;
    let (degree, points) = (degree.count()?, points.list()?.map(point).collect::<Result<Vec<_>, _>>()?);
    let owner = "B_SPLINE_CURVE_WITH_KNOTS";
    let listed = entity.is(owner).then(|| entity.attributes(owner, INHERITED)).transpose()?;
    let knots = knots(entity, degree, points.len(), listed)?;
    let spline = BSpline::new(degree, points, knots)?;
    if !entity.is("RATIONAL_B_SPLINE_CURVE") {
        return Ok(spline);
    }
    let [weights] = entity.attributes("RATIONAL_B_SPLINE_CURVE", INHERITED)?;
    Ok(spline.with_weights(weights.reals()?)?)
}

pub(super) fn surface(entity: Entity<'_>) -> Result<BSplineSurface, Fault> {
    let [u_degree, v_degree, rows] = entity.attributes("B_SPLINE_SURFACE", 1)?;
    let (degrees, mut points) = ([u_degree.count()?, v_degree.count()?], Vec::new());
    for row in rows.list()? {
        row.list()?.try_for_each(|reference| point(reference).map(|point| points.push(point)))?;
    }
    let counts = [rows.list()?.count(), rows.list()?.next().and_then(Value::list_if_any).map_or(0, Iterator::count)];
    let owner = "B_SPLINE_SURFACE_WITH_KNOTS";
    let listed = entity.is(owner).then(|| entity.attributes::<4>(owner, SURFACE_INHERITED)).transpose()?;
    let [u, v] =
        [0, 1].map(|axis| knots(entity, degrees[axis], counts[axis], listed.map(|own| [own[axis], own[2 + axis]])));
    let surface = BSplineSurface::new(degrees, counts, points, [u?, v?]).map_err(Fault::invalid)?;
    if !entity.is("RATIONAL_B_SPLINE_SURFACE") {
        return Ok(surface);
    }
    let [rows] = entity.attributes("RATIONAL_B_SPLINE_SURFACE", SURFACE_INHERITED)?;
    let weights = rows.list()?.map(Value::reals).collect::<Result<Vec<_>, _>>()?;
    surface.with_weights(weights.concat()).map_err(Fault::invalid)
}

/// The knots for so many `points`: those that are `listed` as multiplicities and values, or those of the entity's form.
fn knots(entity: Entity<'_>, degree: usize, points: usize, listed: Option<[Value<'_>; 2]>) -> Result<Vec<f64>, Fault> {
    // These are the quasi-uniform knots. Making them first checks the degree for every form.
    let clamped = KnotVector::clamped(degree, points)?;
    let count = clamped.values().len();
    Ok(if let Some(listed) = listed {
        listed_knots(listed, count)?
    } else if entity.is("UNIFORM_CURVE") || entity.is("UNIFORM_SURFACE") {
        (0..count).map(|i| i as f64 - degree as f64).collect()
    } else if entity.is("BEZIER_CURVE") || entity.is("BEZIER_SURFACE") {
        if !(points - 1).is_multiple_of(degree) {
            return Err(Fault::invalid(format!("{points} points make no Bézier curves of degree {degree}")));
        }
        (0..=(points - 1) / degree).flat_map(|knot| repeat_n(knot as f64, degree)).collect()
    } else {
        clamped.values().to_vec()
    })
}

fn listed_knots([multiplicities, values]: [Value<'_>; 2], needed: usize) -> Result<Vec<f64>, Fault> {
    let multiplicities = multiplicities.list()?.map(|value| value.count()).collect::<Result<Vec<_>, _>>()?;
    let values = values.reals()?;
    if multiplicities.len() != values.len() {
        return Err(Fault::invalid(format!("{} knots have {} multiplicities", values.len(), multiplicities.len())));
    }
    let total = multiplicities.iter().fold(0, |total, &count| count.saturating_add(total));
    if total != needed && total != needed - 2 {
        return Err(Fault::invalid(format!(
            "the multiplicities add up to {total}, but the curve needs {needed} knots"
        )));
    }
    Ok(values.into_iter().zip(multiplicities).flat_map(|(knot, count)| repeat_n(knot, count)).collect())
}
