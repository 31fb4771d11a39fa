//! Handles on objects and their instances, and how an instance is placed. Curves and surfaces share them.

use glam::{DAffine3, DMat3};

use super::unique_identity;
use crate::limits::MAX_MAGNITUDE;
use crate::scene::Color;
use crate::spline::Bounds;

/// A handle on an *object*: a group of curves or of surfaces that a set stores once, and draws wherever it is placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u64);

/// A handle on an *instance*: one placing of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(u64);

impl ObjectId {
    pub(crate) fn unique() -> Self {
        Self(unique_identity())
    }
}

impl InstanceId {
    pub(crate) fn unique() -> Self {
        Self(unique_identity())
    }
}

/// Where an instance is, and how it looks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Any affine map. It may shear, mirror or flatten, and the tolerance still holds on screen.
    pub model_from_object: DAffine3,
    /// The object's colours are multiplied by this. White leaves them as they are.
    pub tint: Color,
    /// Whether it is drawn and can be picked.
    pub is_visible: bool,
}

impl Default for Placement {
    fn default() -> Self {
        Self::new(DAffine3::IDENTITY)
    }
}

impl Placement {
    /// Visible, and without a tint.
    #[must_use]
    pub fn new(model_from_object: DAffine3) -> Self {
        Self { model_from_object, tint: Color::rgb(255, 255, 255), is_visible: true }
    }

    /// The same with another tint.
    #[must_use]
    pub fn with_tint(self, tint: Color) -> Self {
        Self { tint, ..self }
    }

    /// The same, shown or hidden.
    #[must_use]
    pub fn with_visible(self, is_visible: bool) -> Self {
        Self { is_visible, ..self }
    }

    /// Whether the map's entries are numbers within [`MAX_MAGNITUDE`].
    pub(crate) fn is_valid(&self) -> bool {
        self.model_from_object.to_cols_array().iter().all(|entry| entry.abs() <= MAX_MAGNITUDE)
    }

    /// The box in model space around a box in the object's.
    pub(crate) fn place(&self, bounds: Bounds) -> Bounds {
        let DMat3 { x_axis, y_axis, z_axis } = self.model_from_object.matrix3;
        let center = self.model_from_object.transform_point3(bounds.center());
        let extent = DMat3::from_cols(x_axis.abs(), y_axis.abs(), z_axis.abs()) * (bounds.size() / 2.0);
        Bounds { min: center - extent, max: center + extent }
    }
}
