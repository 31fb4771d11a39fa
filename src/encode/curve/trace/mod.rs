//! A view of a store as polylines in pixels, made on the host alone. It is the twin of the compute passes, for the CPU's
//! rasteriser, and culls and refines by the same trees and rules as the [plan](super::plan).
//!
//! ```text
//! store ─► tasks ─► pieces ──────────────────► lines ────────────► contours of shapes
//!          whole    what shows of a segment,   many pieces at      polygons for fills,
//!          paths    or the gap that it leaves  once, in SIMD lanes polylines for strokes
//! ```
//!
//! Pixels count from the picture's top left corner.

mod contours;
mod paints;
mod pen;
mod pieces;
mod tasks;
mod walk;

use std::ops::Range;

use glam::{Mat3, Vec2, Vec3, Vec4};
pub(crate) use pen::{DASH_SNAP, Pen, unpack};
pub(crate) use tasks::Task;

use super::PlanSettings;
use crate::scene::{Color, FillRule, ShadingKind, Spread};

/// A line of fewer pixels has no direction to speak of in `f32`. It is left out of a styled stroke, unless it leads into
/// the depth or is all there is.
pub(crate) const SHORTEST_LINE: f32 = 0.03;

pub(crate) struct TraceSettings<'a> {
    pub plan: PlanSettings<'a>,
    /// The picture's, in pixels.
    pub size: Vec2,
    pub default_color: Color,
    /// No stroke with a width is thinner than this.
    pub least_radius: f64,
    /// In periods.
    pub dash_offset: f64,
    /// How far past a highlighted stroke its halo reaches, in pixels.
    pub halo_width: f64,
    /// If the vertices are to be shown, the radius of their dots.
    pub dot_radius: Option<f64>,
}

/// What one task shows, in drawing order.
#[derive(Default)]
pub(crate) struct Trace<'a> {
    pub shapes: Vec<Shape>,
    pub contours: Vec<Contour>,
    /// Of fills, and of plain strokes.
    pub points: Vec<Vec2>,
    /// Of all other strokes.
    pub vertices: Vec<Vertex>,
    pub pens: Vec<Pen<'a>>,
    pub shadings: Vec<ProjectedShading>,
    pub groups: Vec<TracedGroup>,
}

/// The fill or the stroke of one path: what blends once.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub kind: ShapeKind,
    pub ink: Ink,
    /// The innermost that it is in.
    pub group: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum ShapeKind {
    /// With the factors of x, y and 1 that give its depth at a pixel.
    Fill(FillRule, Vec3),
    /// A region of its group's clip. These come first in the group.
    Clip(FillRule),
    Stroke,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ink {
    /// In sRGB, with straight alpha.
    Color(Vec4),
    Shading(u32),
    /// It changes along the stroke, by a gradient or by light.
    Varying,
}

/// One polyline of a shape. That of a fill ends where it starts.
pub(crate) struct Contour {
    pub shape: u32,
    /// Only a stroke has one.
    pub pen: u32,
    /// Whether its range is one of `vertices`, and not of `points`.
    pub is_styled: bool,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Vertex {
    pub position: Vec2,
    /// The unit direction of the line that leaves it, or at an end that of the last.
    pub onward: Vec2,
    pub depth: f32,
    pub radius: f32,
    /// Its share of its curve's domain.
    pub fraction: f32,
    /// Where in the dash pattern it is, and how many periods the line that leaves it covers.
    pub phase: f32,
    pub advance: f32,
    /// In proportion to the size on screen of a dash here.
    pub scale: f32,
    /// How far the stroke goes on before it and after it.
    pub to_ends: [f32; 2],
    /// Whether two lines meet here, and whether a dash also goes on from the one to the other.
    pub is_joined: bool,
    pub is_within_dash: bool,
    /// Whether its style's join applies. Any other is round.
    pub is_corner: bool,
}

/// A [`Shading`](crate::scene::Shading) as it shows.
pub(crate) struct ProjectedShading {
    pub kind: ShadingKind,
    pub spread: Spread,
    /// To homogeneous coordinates.
    pub plane_from_pixel: Mat3,
    pub stops: Vec<(f32, Vec4)>,
}

pub(crate) struct TracedGroup {
    /// The same in every task of a view that has some of the group.
    pub key: [u32; 2],
    pub parent: Option<u32>,
    pub opacity: f32,
    pub is_clipped: bool,
}
