//! Points, directions and the transforms made of them (ISO 10303-42, 4.4 and the functions of 4.6).

use glam::{DAffine3, DVec3};

use super::syntax::{Entity, Value};
use crate::formats::ReadError;

/// Directions whose sine is below this are parallel.
const PARALLEL: f64 = 1e-12;

/// Two or three coordinates of the instance that `reference` leads to.
fn coordinates(reference: Value<'_>, owner: &str) -> Result<DVec3, ReadError> {
    let entity = reference.entity()?;
    let [list] = entity.read(owner, 1)?;
    let mut values = list.list()?;
    match [values.next(), values.next(), values.next(), values.next()] {
        [Some(x), Some(y), z, None] => Ok(DVec3::new(x.real()?, y.real()?, z.map_or(Ok(0.0), Value::real)?)),
        _ => Err(entity.error(format!("{owner} needs two or three coordinates"))),
    }
}

pub(super) fn point(reference: Value<'_>) -> Result<DVec3, ReadError> {
    coordinates(reference, "CARTESIAN_POINT")
}

/// A unit vector, or `None` if the attribute is unset.
fn direction(reference: Value<'_>) -> Result<Option<DVec3>, ReadError> {
    let Some(reference) = reference.optional() else { return Ok(None) };
    match coordinates(reference, "DIRECTION")?.try_normalize() {
        None => Err(reference.entity()?.error("a direction must not be zero")),
        unit => Ok(unit),
    }
}

pub(super) fn vector(reference: Value<'_>) -> Result<DVec3, ReadError> {
    let [orientation, magnitude] = reference.entity()?.read("VECTOR", 1)?;
    Ok(coordinates(orientation, "DIRECTION")?.normalize_or_zero() * magnitude.real()?)
}

/// The point and unit direction of an `AXIS1_PLACEMENT`.
pub(super) fn axis(entity: Entity<'_>) -> Result<(DVec3, DVec3), ReadError> {
    let ([location], [along]) = (entity.attributes("PLACEMENT", 1)?, entity.read("AXIS1_PLACEMENT", 2)?);
    Ok((point(location)?, direction(along)?.unwrap_or(DVec3::Z)))
}

/// The unit vector along the part of `wanted` that is perpendicular to `z`, with the standard's defaults.
fn x_axis(z: DVec3, wanted: Option<DVec3>) -> DVec3 {
    let candidates = wanted.into_iter().chain([DVec3::X, DVec3::Y]).map(|axis| axis.reject_from_normalized(z));
    candidates.into_iter().find(|axis| axis.length() > PARALLEL).map_or(DVec3::X, DVec3::normalize)
}

/// From the space of an axis placement or a transformation operator to the space that it lies in.
pub(super) fn frame(entity: Entity<'_>) -> Result<DAffine3, ReadError> {
    if entity.types().any(|name| name.starts_with(b"CARTESIAN_TRANSFORMATION_OPERATOR")) {
        return operator(entity);
    }
    let (z, x) = if entity.is("AXIS2_PLACEMENT_2D") {
        let [x] = entity.attributes("AXIS2_PLACEMENT_2D", 2)?;
        (None, direction(x)?)
    } else {
        let [z, x] = entity.read("AXIS2_PLACEMENT_3D", 2)?;
        (direction(z)?, direction(x)?)
    };
    let [location] = entity.attributes("PLACEMENT", 1)?;
    let z = z.unwrap_or(DVec3::Z);
    let x = x_axis(z, x);
    Ok(DAffine3::from_cols(x, z.cross(x), z, point(location)?))
}

/// Unlike a placement, an operator may scale and mirror.
fn operator(entity: Entity<'_>) -> Result<DAffine3, ReadError> {
    // It inherits two names and a description, of which writers give one, two or all.
    let inherited = entity.records().next().map_or(0, |(_, values)| values.take(8).count());
    let solid = entity.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D");
    let inherited = inherited.saturating_sub(4 + usize::from(solid));
    let [x, y, origin, scale] = entity.attributes("CARTESIAN_TRANSFORMATION_OPERATOR", inherited)?;
    let z = if solid {
        direction(entity.attributes::<1>("CARTESIAN_TRANSFORMATION_OPERATOR_3D", inherited + 4)?[0])?
    } else {
        None
    };
    let (z, y) = (z.unwrap_or(DVec3::Z), direction(y)?);
    let x = x_axis(z, direction(x)?);
    let mirrored = y.is_some_and(|y| y.dot(z.cross(x)) < 0.0);
    let y = if mirrored { x.cross(z) } else { z.cross(x) };
    let scale = scale.optional().map_or(Ok(1.0), Value::real)?;
    if scale <= 0.0 {
        return Err(entity.error(format!("the scale must be above zero, but it is {scale}")));
    }
    Ok(DAffine3::from_cols(x * scale, y * scale, z * scale, point(origin)?))
}
