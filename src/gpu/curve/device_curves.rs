//! Curves whose control points are in the caller's own buffer.

use std::sync::Arc;

use crate::encode::curve::Template;
use crate::gpu::GpuError;
use crate::gpu::device::buffer::LARGEST_BINDING;
use crate::scene::Style;
use crate::spline::{BSpline, Bounds};

/// Many curves that share their knots, weights and style, and whose control points your own shader moves.
///
/// Each frame converts, bounds, flattens and draws them on the device, with no work on the host for any one curve. So
/// the host can neither size buffers from them nor refine them in `f64`, and you declare a box and a budget instead.
/// [The promise](crate::flatten#the-promise) holds for every segment that the frame's [`Shortfall`] does not count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceCurves {
    pub(crate) template: Arc<Template>,
    /// A storage buffer of up to 128 MiB with the points of one curve after another, each as three `f32`s.
    pub points: wgpu::Buffer,
    /// The bytes before the first point; a multiple of 4.
    pub offset: u32,
    /// The bytes from one point to the next; a multiple of 4. It is 16 at first, as in an `array<vec3f>`.
    pub stride: u32,
    /// The number of curves.
    pub count: usize,
    /// A storage buffer with a `u32` for each curve that replaces the style's colour: sRGB with red in the lowest byte,
    /// as `pack4x8unorm` gives it. The alpha stays the style's.
    pub colors: Option<wgpu::Buffer>,
    /// A box that holds every control point.
    pub bounds: Bounds,
    /// The most lines that a frame may plan. It is held against each segment's sure steps, which are about 1.5 times
    /// its lines, and takes 32 bytes of the device's memory for each, or 44 unless the style is plain.
    pub vertex_budget: usize,
}

impl DeviceCurves {
    /// `count` curves with the degree, knots and weights of `like`, whose own points do not matter. Each takes as many
    /// points from the buffer as `like` was made from, so a periodic curve repeats none. It may have 4,094 spans.
    pub fn new(
        points: &wgpu::Buffer,
        count: usize,
        like: &BSpline,
        style: &Style,
        bounds: Bounds,
        vertex_budget: usize,
    ) -> Result<Self, GpuError> {
        let (template, points) = (Arc::new(Template::new(like, style)?), points.clone());
        Ok(Self { template, points, offset: 0, stride: 16, count, colors: None, bounds, vertex_budget })
    }

    /// Sets [`offset`](Self::offset) and [`stride`](Self::stride).
    #[must_use]
    pub fn with_layout(self, offset: u32, stride: u32) -> Self {
        Self { offset, stride, ..self }
    }

    /// Sets [`colors`](Self::colors).
    #[must_use]
    pub fn with_colors(self, colors: &wgpu::Buffer) -> Self {
        Self { colors: Some(colors.clone()), ..self }
    }

    pub(super) fn validate(&self) -> Result<(), GpuError> {
        let check = |is_right: bool, cause: String| if is_right { Ok(()) } else { Err(GpuError::Points(cause)) };
        let (&Self { offset, stride, count, .. }, Bounds { min, max }) = (self, self.bounds);
        let is_aligned = offset.is_multiple_of(4) && stride.is_multiple_of(4) && stride >= 12;
        check(
            is_aligned,
            format!("the offset {offset} and the stride {stride} must be multiples of 4, and the stride at least 12"),
        )?;
        check(
            min.is_finite() && max.is_finite() && min.cmple(max).all(),
            format!("the box from {min} to {max} is not one"),
        )?;
        let points = count as u128 * self.template.points as u128;
        let needed = points.checked_sub(1).map_or(0, |before| u128::from(offset) + before * u128::from(stride) + 12);
        let buffers = [("points", Some(&self.points), needed), ("colours", self.colors.as_ref(), 4 * count as u128)];
        buffers.into_iter().filter_map(|(name, buffer, needed)| Some((name, buffer?, needed))).try_for_each(
            |(name, buffer, needed)| {
                let size = buffer.size();
                check(
                    buffer.usage().contains(wgpu::BufferUsages::STORAGE),
                    format!("the buffer of {name} is not a storage buffer"),
                )?;
                check(
                    needed <= size.into(),
                    format!("{count} curves need {needed} bytes of {name}, and the buffer has {size}"),
                )?;
                check(
                    size <= LARGEST_BINDING,
                    format!("the buffer of {name} has {size} bytes, past the limit of {LARGEST_BINDING}"),
                )
            },
        )
    }
}

/// The segments of [`DeviceCurves`] for which a frame could not keep the promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// Segments with a control point outside the declared box. They are drawn within the tolerance across the line of
    /// sight, but may escape the near and far planes, and under a flat box do not hide each other. One with a coordinate
    /// that is no number, or past 10¹⁵, is left out.
    pub outside_box: u64,
    /// Segments in view that were left out because the budget ran out: the last ones of each batch, whole.
    pub over_budget: u64,
    /// Segments near the view that were left out because they cross the near or the far plane, or pass behind the eye.
    pub clipped: u64,
    /// Segments that are drawn, but are too large on screen for `f32` or for 4,000 lines to be sure of the tolerance.
    pub inexact: u64,
    /// About the smallest budget that would have left nothing out.
    pub vertices_needed: u64,
}

impl Shortfall {
    /// Whether every segment in view was drawn as promised.
    #[must_use]
    pub fn is_whole(&self) -> bool {
        self.outside_box + self.over_budget + self.clipped + self.inexact == 0
    }
}
