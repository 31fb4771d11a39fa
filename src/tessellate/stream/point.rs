//! The types that points may have.

use glam::{DVec2, DVec3, Vec2, Vec3};

/// A point for a [`BezierFlattener`](super::BezierFlattener): an array of 2 or 3 `f32` or `f64`, or glam's [`Vec2`],
/// [`Vec3`], [`DVec2`] or [`DVec3`]. No other type can implement it; `bytemuck::cast_slice` turns most into an array.
pub trait BezierPoint: Coordinates {}

/// What a point is made of. It is public only in name, which seals [`BezierPoint`]. Its items are no part of the API.
pub trait Coordinates: bytemuck::Pod + PartialEq + Send + Sync {
    #[doc(hidden)]
    const DIMENSIONS: usize;
    #[doc(hidden)]
    const IS_SINGLE: bool = size_of::<Self>() == Self::DIMENSIONS * size_of::<f32>();

    #[doc(hidden)]
    fn to_space(self) -> DVec3;
    #[doc(hidden)]
    fn nearest(point: DVec3) -> Self;
}

macro_rules! points {
    ($($point:ty: [$scalar:ty; $dimensions:literal]),*) => {$(
        impl BezierPoint for $point {}

        impl Coordinates for $point {
            const DIMENSIONS: usize = $dimensions;

            #[inline]
            fn to_space(self) -> DVec3 {
                DVec3::from_array(std::array::from_fn(|axis| if axis < $dimensions { self[axis].into() } else { 0.0 }))
            }

            #[inline]
            fn nearest(point: DVec3) -> Self {
                bytemuck::cast::<[$scalar; $dimensions], _>(std::array::from_fn(|axis| point[axis] as $scalar))
            }
        }
    )*};
}

points!([f32; 2]: [f32; 2], [f32; 3]: [f32; 3], [f64; 2]: [f64; 2], [f64; 3]: [f64; 3]);
points!(Vec2: [f32; 2], Vec3: [f32; 3], DVec2: [f64; 2], DVec3: [f64; 3]);
