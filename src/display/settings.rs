use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use super::{Analysis, GpuError};
use crate::encode::curve::Strokes;
use crate::limits::MAX_STROKE_PIXELS;
use crate::scene::Color;
use crate::spline::Bounds;
use crate::tessellate::FlattenOptions;
use crate::view::Space;

/// How curves use the depth buffer, if the target has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DepthUse {
    /// They are hidden by what is nearer, and opaque ones hide what is behind them, each other included. That takes a
    /// second draw. A flat set (one z throughout) is only tested, and keeps its drawing order.
    #[default]
    Write,
    /// They are hidden by what is nearer, and cover each other in drawing order.
    Test,
    /// They cover whatever was drawn before.
    OnTop,
}

/// One view of a set of curves or surfaces.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ViewSettings {
    /// The camera: wgpu's clip space, with depth from 0 to 1 either way round.
    pub clip_from_model: DMat4,
    /// The size of the viewport that it is drawn in, in pixels.
    pub viewport: UVec2,
    /// The tolerance and longest line in pixels, after projection. The tolerance is 0.25 by default.
    pub flatten: FlattenOptions,
    /// The colour of curves that have none of their own; black by default.
    pub default_color: Color,
    /// Real pixels for each pixel of a style's width or dash, such as 2 on a HiDPI screen.
    pub pixel_scale: f64,
    /// No stroke is drawn thinner than this many pixels, so that a cutter's hairlines show. It is 0 by default, and at most
    /// 3 count.
    pub least_width: f64,
    /// How the depth buffer is used.
    pub depth: DepthUse,
    /// How far strokes are lifted towards the eye besides their own radius, in pixels at their depth; 2 by default.
    pub depth_bias: f64,
    /// The diameter in pixels and the colour of a dot on every vertex.
    pub vertex_dots: Option<(f64, Color)>,
    /// The colour of the edges of surfaces' triangles, if they are shown.
    pub wireframe: Option<Color>,
    /// Zebra stripes or curvature on surfaces and the faces of parts, in place of their colours.
    pub analysis: Option<Analysis>,
    /// Whether lines and triangles are counted, for [`View::line_count`](crate::View::line_count) and
    /// [`SurfaceView::triangle_count`](crate::SurfaceView::triangle_count).
    pub counts_lines: bool,
    /// How far every dash pattern is moved along its curve, in lengths of that pattern. Changing it flattens nothing
    /// again, so dashes can march for the cost of a draw.
    pub dash_offset: f64,
    /// The width in pixels and the colour of the outline around [highlighted](crate::CurveSet::set_highlighted) curves.
    /// It is 2 pixels of orange by default, and should be opaque.
    pub highlight: (f64, Color),
}

impl ViewSettings {
    /// The default settings for a camera and a viewport.
    #[must_use]
    pub fn new(clip_from_model: DMat4, viewport: UVec2) -> Self {
        Self {
            clip_from_model,
            viewport,
            flatten: FlattenOptions::new(0.25),
            default_color: Color::rgb(0, 0, 0),
            pixel_scale: 1.0,
            least_width: 0.0,
            depth: DepthUse::Write,
            depth_bias: 2.0,
            vertex_dots: None,
            wireframe: None,
            analysis: None,
            counts_lines: false,
            dash_offset: 0.0,
            highlight: (2.0, Color::rgb(255, 150, 30)),
        }
    }

    /// Sets [`flatten`](Self::flatten).
    #[must_use]
    pub fn with_flatten(self, flatten: FlattenOptions) -> Self {
        Self { flatten, ..self }
    }

    /// Sets [`default_color`](Self::default_color).
    #[must_use]
    pub fn with_default_color(self, default_color: Color) -> Self {
        Self { default_color, ..self }
    }

    /// Sets [`pixel_scale`](Self::pixel_scale).
    #[must_use]
    pub fn with_pixel_scale(self, pixel_scale: f64) -> Self {
        Self { pixel_scale, ..self }
    }

    /// Sets [`least_width`](Self::least_width).
    #[must_use]
    pub fn with_least_width(self, least_width: f64) -> Self {
        Self { least_width, ..self }
    }

    /// The least radius of a stroke that has a width, in real pixels. Culling leaves room for no more.
    pub(crate) fn least_radius(&self) -> f64 {
        self.least_width.min(3.0) / 2.0
    }

    /// The width of a highlight's outline, in real pixels.
    pub(crate) fn halo_width(&self) -> f64 {
        (self.highlight.0 * self.pixel_scale).min(MAX_STROKE_PIXELS)
    }

    pub(crate) fn dot_radius(&self) -> Option<f64> {
        self.vertex_dots.map(|(diameter, _)| diameter.min(MAX_STROKE_PIXELS) / 2.0)
    }

    /// What the planner must know of how its lines are drawn. It always leaves room for a halo, so that highlighting a
    /// curve needs no new plan.
    pub(crate) fn strokes(&self) -> Strokes {
        Strokes {
            pixel_scale: self.pixel_scale,
            is_default_translucent: self.default_color.0[3] < 255,
            overhang: self.halo_width().max(self.dot_radius().unwrap_or(0.0)),
        }
    }

    /// Sets [`depth`](Self::depth).
    #[must_use]
    pub fn with_depth(self, depth: DepthUse) -> Self {
        Self { depth, ..self }
    }

    /// Sets [`depth_bias`](Self::depth_bias).
    #[must_use]
    pub fn with_depth_bias(self, depth_bias: f64) -> Self {
        Self { depth_bias, ..self }
    }

    /// Sets [`vertex_dots`](Self::vertex_dots).
    #[must_use]
    pub fn with_vertex_dots(self, vertex_dots: Option<(f64, Color)>) -> Self {
        Self { vertex_dots, ..self }
    }

    /// Sets [`wireframe`](Self::wireframe).
    #[must_use]
    pub fn with_wireframe(self, wireframe: Option<Color>) -> Self {
        Self { wireframe, ..self }
    }

    /// Sets [`analysis`](Self::analysis).
    #[must_use]
    pub fn with_analysis(self, analysis: Option<Analysis>) -> Self {
        Self { analysis, ..self }
    }

    /// Sets [`counts_lines`](Self::counts_lines).
    #[must_use]
    pub fn with_line_count(self, counts_lines: bool) -> Self {
        Self { counts_lines, ..self }
    }

    /// Sets [`dash_offset`](Self::dash_offset).
    #[must_use]
    pub fn with_dash_offset(self, dash_offset: f64) -> Self {
        Self { dash_offset, ..self }
    }

    /// Sets [`highlight`](Self::highlight).
    #[must_use]
    pub fn with_highlight(self, width: f64, color: Color) -> Self {
        Self { highlight: (width, color), ..self }
    }

    pub(crate) fn space(&self) -> Result<Space, GpuError> {
        let dot = self.vertex_dots.map_or(0.0, |(diameter, _)| diameter);
        let is_size = |value: f64| (0.0..=f64::from(f32::MAX)).contains(&value);
        if !(self.pixel_scale > 0.0
            && [self.pixel_scale, self.depth_bias, self.least_width, dot].into_iter().all(is_size))
        {
            return Err(GpuError::View(
                "its pixel scale must be positive, and its least width, depth bias and dots at least 0",
            ));
        }
        if !(self.dash_offset.is_finite() && is_size(self.highlight.0)) {
            return Err(GpuError::View("its dash offset must be finite, and the width of its highlight at least 0"));
        }
        if !self.analysis.is_none_or(Analysis::is_valid) {
            return Err(GpuError::View(
                "its analysis needs a finite angle, and stripes or a radius from 1e-37 to 1e38",
            ));
        }
        Ok(Space::Screen { clip_from_model: self.clip_from_model, viewport: self.viewport })
    }

    /// The matrix that shows only the rectangle of `size` pixels from `corner`.
    pub(crate) fn clip_from_model_within(&self, corner: DVec2, size: DVec2) -> DMat4 {
        let viewport = self.viewport.as_dvec2();
        let from_center = (2.0 * corner + size - viewport) / size;
        let crop = DMat4::from_translation(DVec3::new(-from_center.x, from_center.y, 0.0))
            * DMat4::from_scale((viewport / size).extend(1.0));
        crop * self.clip_from_model
    }

    /// Whether larger depths are nearer. An orthographic matrix cannot tell, so its model is taken to be right-handed.
    pub(crate) fn is_depth_reversed(&self) -> bool {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| self.clip_from_model.row(row));
        let unit = |row: DVec4| (row.truncate() / row.truncate().abs().max_element()).normalize_or_zero();
        let ahead = unit(w);
        if ahead == DVec3::ZERO {
            return unit(x).cross(unit(y)).dot(unit(z)) > 0.0;
        }
        // In perspective z = a w + b, so the depth is a + b / w.
        z.w > w.w * (z.truncate().dot(ahead) / w.truncate().dot(ahead))
    }

    /// The settings with which a [`Layer::Overlay`](super::Layer::Overlay) is drawn.
    pub(crate) fn for_overlay(&self) -> Self {
        self.with_depth(DepthUse::OnTop).with_vertex_dots(None).with_flatten(FlattenOptions::new(0.1))
    }
}

/// Whether everything within `bounds` lies in one plane of constant z, so that nothing can be in front of anything else.
pub(crate) fn is_flat(bounds: Option<Bounds>) -> bool {
    bounds.is_none_or(|bounds| bounds.min.z == bounds.max.z)
}
