//! Where entities lie: their planes, and the copies that an `INSERT` makes.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::record::Record;
use crate::formats::ReadError;
use crate::formats::angle::direction;
use crate::spline::BSpline;

/// The arbitrary axis algorithm's own threshold for a normal that is close to the z axis.
const NEAR_POLE: f64 = 1.0 / 64.0;

/// An entity's unit normal. AutoCAD takes a zero one for the z axis too.
pub(super) fn extrusion(record: &Record) -> Result<DVec3, ReadError> {
    Ok(record.vector(210)?.try_normalize().unwrap_or(DVec3::Z))
}

/// The axes of the object coordinate system that flat entities are given in, by the arbitrary axis algorithm.
pub(super) fn world_from_object(record: &Record) -> Result<DMat3, ReadError> {
    extrusion(record).map(arbitrary_axes)
}

pub(super) fn arbitrary_axes(normal: DVec3) -> DMat3 {
    let near_pole = normal.x.abs() < NEAR_POLE && normal.y.abs() < NEAR_POLE;
    let x_axis = if near_pole { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
    DMat3::from_cols(x_axis, normal.cross(x_axis), normal)
}

/// Axes in the plane of `normal`, with x along `heading` if that is a direction in it.
pub(super) fn axes_along(heading: DVec3, normal: DVec3) -> Option<DMat3> {
    let x_axis = heading.reject_from_normalized(normal).try_normalize()?;
    Some(DMat3::from_cols(x_axis, normal.cross(x_axis), normal))
}

/// The rotation about z that takes the x axis to `heading`.
pub(super) fn rotation(heading: DVec2) -> DMat3 {
    DMat3::from_cols(heading.extend(0.0), heading.perp().extend(0.0), DVec3::Z)
}

/// The curves of `record`, moved by `map`.
pub(super) fn placed(curves: &[BSpline], map: &DAffine3, record: &Record) -> Result<Vec<BSpline>, ReadError> {
    curves.iter().map(|curve| curve.transformed(map).map_err(|cause| record.fault(cause))).collect()
}

/// A grid of copies of a block; usually of one.
pub(super) struct Array {
    /// For the first copy, from coordinates measured from the block's base point.
    parent_from_block: DAffine3,
    /// From one column to the next, and one row to the next.
    steps: [DVec3; 2],
    counts: [usize; 2],
}

impl Array {
    pub fn read(record: &Record) -> Result<Self, ReadError> {
        // AutoCAD does not allow a scale of zero, and reads one as 1.
        let scale = |code| Ok::<_, ReadError>(record.real(code)?.filter(|&scale| scale != 0.0).unwrap_or(1.0));
        let scale = DMat3::from_diagonal(DVec3::new(scale(41)?, scale(42)?, scale(43)?));
        let axes = world_from_object(record)?;
        let turned = axes * rotation(direction(record.real(50)?.unwrap_or(0.0)));
        let spacing = [record.real(44)?.unwrap_or(0.0), record.real(45)?.unwrap_or(0.0)];
        let count = |code, spacing: f64| {
            let count = record.integer(code)?.filter(|_| spacing != 0.0).unwrap_or(1).max(1);
            Ok::<_, ReadError>(usize::try_from(count).unwrap_or(usize::MAX))
        };
        Ok(Self {
            parent_from_block: DAffine3::from_mat3_translation(turned * scale, axes * record.vector(10)?),
            steps: [turned.x_axis * spacing[0], turned.y_axis * spacing[1]],
            counts: [count(70, spacing[0])?, count(71, spacing[1])?],
        })
    }

    pub fn single(parent_from_block: DAffine3) -> Self {
        Self { parent_from_block, steps: [DVec3::ZERO; 2], counts: [1; 2] }
    }

    /// The same grid for what is already in the place of the first copy, as attributes are.
    pub fn in_place(&self) -> Self {
        Self { parent_from_block: DAffine3::IDENTITY, ..*self }
    }

    pub fn len(&self) -> usize {
        self.counts[0].saturating_mul(self.counts[1])
    }

    /// Each copy's transform, row by row.
    pub fn placements(&self, base: DVec3) -> impl Iterator<Item = DAffine3> {
        let first = self.parent_from_block * DAffine3::from_translation(-base);
        (0..self.len()).map(move |index| {
            let (column, row) = ((index % self.counts[0]) as f64, (index / self.counts[0]) as f64);
            DAffine3 { translation: first.translation + self.steps[0] * column + self.steps[1] * row, ..first }
        })
    }
}
