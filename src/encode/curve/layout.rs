//! The twin of `shaders/curve/layout.wgsl`. A test compares every field and constant of the two.

use bytemuck::{Pod, Zeroable};

/// A record is these words, and then one for each control point after the first: its offset and relative weight.
///
/// ```text
/// 0  first point, high part         curve index
/// 1  first point, low part          degree
/// 2  start and end as shares of the curve's domain, and two unused
/// ```
pub(crate) const RECORD_HEADER: u32 = 3;

/// One thread's work: a range of one record's equal steps, to be flattened with no more lines than that.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Item {
    /// The record's address above `ITEM_RECORD_SHIFT`, its rounding above `ITEM_ROUNDING_SHIFT`, and the flags.
    pub record: u32,
    /// How often the tolerance is halved above `ITEM_HALVINGS_SHIFT`, the number of steps above `ITEM_LINES_SHIFT`, and
    /// the item's first slot in the scratch buffer.
    pub slots: u32,
    /// The steps of the whole record in the high half, and the item's first step in the low.
    pub steps: u32,
    /// The true length of a chord, over its length in the record's coordinates.
    pub length_factor: f32,
}

/// The item also makes its own start vertex.
pub(crate) const ITEM_STARTS_RUN: u32 = 1;
/// Its lines only shape the join at the seam of a closed curve, and are not drawn.
pub(crate) const ITEM_GHOST: u32 = 2;
/// It ends at a corner, where the style's join applies.
pub(crate) const ITEM_CORNER: u32 = 4;
/// Its record was made for this view.
pub(crate) const ITEM_REFINED: u32 = 8;
/// It is evaluated in Bernstein form.
pub(crate) const ITEM_BERNSTEIN: u32 = 16;
pub(crate) const ITEM_ROUNDING_SHIFT: u32 = 5;
pub(crate) const ITEM_RECORD_SHIFT: u32 = 9;
pub(crate) const ITEM_LINES_SHIFT: u32 = 23;
pub(crate) const ITEM_HALVINGS_SHIFT: u32 = 30;

/// An item's rounding counts in these parts of the tolerance,
pub(crate) const ROUNDING_PARTS: u32 = 256;
/// and may be this many of them.
pub(crate) const MOST_ROUNDING: u32 = 15;

/// Where an item lies in its curve's dash pattern, in periods.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct ItemDash {
    pub phase: f32,
    pub advance: f32,
    /// 1 if travel in depth counts, as it does for dashes in model units.
    pub spatial: f32,
}

/// A vertex of the polylines that a [`Tessellator`](crate::Tessellator) makes.
///
/// In WGSL: `struct Vertex { position: vec3f, tag: u32 }`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Vertex {
    /// Where it is, in the [`Space`](crate::Space) that was asked for.
    pub position: [f32; 3],
    /// Its curve's [`index`](crate::CurveId::index), shifted left by [`CURVE_SHIFT`](Self::CURVE_SHIFT), and flags.
    pub tag: u32,
}

impl Vertex {
    /// The flag of a vertex that no line leads to. Every other vertex ends a line from the one before it.
    pub const STARTS_RUN: u32 = ITEM_STARTS_RUN;
    /// How far the curve's index is shifted in the tag.
    pub const CURVE_SHIFT: u32 = 3;
}

/// More about a [`Vertex`], at the same index of a second buffer.
///
/// In WGSL: `struct VertexDetail { fraction: f32, phase: f32, advance: f32 }`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct VertexDetail {
    /// The curve's parameter, as a share of its domain from 0 to 1.
    pub fraction: f32,
    /// On a dashed curve, where in the pattern the line that ends here starts, in periods.
    pub phase: f32,
    /// How many periods that line covers.
    pub advance: f32,
}

/// What the flattening passes know about one batch. Both matrices give x and y in tolerances.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct FlattenParams {
    /// For retained records, whose positions are taken relative to the anchor.
    pub clip_from_anchored: [[f32; 4]; 4],
    pub clip_from_refined: [[f32; 4]; 4],
    pub anchor_high: [f32; 3],
    pub item_count: u32,
    pub anchor_low: [f32; 3],
    /// The address of the first retained record; refined ones come before it.
    pub retained_base: u32,
    pub output_scale: [f32; 3],
    pub inverse_length: f32,
    /// One tolerance along the line of sight changes the depth z by `|a + b z|`, or at least by `c |z|`.
    pub depth_step: [f32; 3],
    /// Always 0, which a shader compiler cannot know.
    pub zero: u32,
}

/// What the stroke passes know about one batch.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct StrokeParams {
    /// As in [`FlattenParams`], for one pixel.
    pub depth_step: [f32; 3],
    /// -1 if smaller depths are nearer, else 1.
    pub nearer: f32,
    pub clip_from_pixels: [f32; 2],
    /// At depth z, a model unit covers `a + b z` pixels.
    pub pixels_per_unit: [f32; 2],
    pub pixel_scale: f32,
    pub depth_bias: f32,
    pub default_color: u32,
    pub item_count: u32,
    pub dot_radius: f32,
    pub dot_color: u32,
    pub chunk_count: u32,
    pub largest_radius: f32,
}

/// A curve's style. Its extras, where it has any, are a word of the miter limit and the three counts, and then a word
/// for each dash length, gradient colour and taper factor.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct StyleRecord {
    pub color: u32,
    pub radius: f32,
    pub flags: u32,
    pub extras: u32,
}

pub(crate) const STYLE_DEFAULT_COLOR: u32 = 1;
pub(crate) const STYLE_MODEL_UNITS: u32 = 2;
pub(crate) const STYLE_BUTT_CAP: u32 = 4;
pub(crate) const STYLE_SQUARE_CAP: u32 = 8;
pub(crate) const STYLE_MITER_JOIN: u32 = 16;
pub(crate) const STYLE_BEVEL_JOIN: u32 = 32;
pub(crate) const STYLE_HAS_EXTRAS: u32 = 64;

/// A miter longer than this many of the largest radius is bevelled, so that culling can bound a stroke's reach.
pub(crate) const LONGEST_MITER: u32 = 4;

/// Vertices whose joints one thread sorts out: one for each bit of a mask.
pub(crate) const CHUNK_VERTICES: u32 = 32;
