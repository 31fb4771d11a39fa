//! The twin of `shaders/curve/layout.wgsl`. A test compares every field and constant of the two.

use bytemuck::{Pod, Zeroable};

/// A retained record holds one Bézier segment for every view, in this many words.
///
/// ```text
/// 0     first point, high part                                    radius of a ball around it, or -1
/// 1     first point, low part                                     flags
/// 2     start and end as shares of the curve's domain   curve     periods of dashes, or its cluster's radius
/// 3..6  the other control points, each as an offset               its weight over the first
/// 6     root of sag   speed                   periods before it, high and low, or the root sags of two blocks
/// 7     the curve's style, in the first of its records
/// ```
///
/// A record that is made for one view or an export ends with its control points, however many they are.
pub(crate) const RECORD_WORDS: u32 = 8;
pub(crate) const RECORD_CONTROLS: u32 = 3;
pub(crate) const RECORD_BOUND: u32 = 6;
pub(crate) const RECORD_STYLE: u32 = 7;

/// The segment does not start where the one before it ends.
pub(crate) const RECORD_STARTS_RUN: u32 = ITEM_STARTS_RUN;
/// It is an undrawn copy, so that both sides of a closed curve's seam see their neighbour: of the last segment before
/// the first, or of the first after the last.
pub(crate) const RECORD_GHOST: u32 = ITEM_GHOST;
pub(crate) const RECORD_CORNER: u32 = ITEM_CORNER;
/// It is the ghost that comes first.
pub(crate) const RECORD_LEADS: u32 = 8;
/// In a record that is no ghost, the same bit marks a straight line that closes a gap in a filled curve, and is not
/// stroked. Its shares of the domain are -1.
pub(crate) const RECORD_BRIDGE: u32 = 8;
/// It is evaluated in Bernstein form in any view.
pub(crate) const RECORD_BERNSTEIN: u32 = 16;
/// Its control points do not fit, and word 3 says how far on they are.
pub(crate) const RECORD_SPILLS: u32 = 32;
pub(crate) const RECORD_DASHED: u32 = 64;
/// One line may stand for it and its neighbours.
pub(crate) const RECORD_MERGES: u32 = 128;
/// Its whole curve lies in one plane of constant z.
pub(crate) const RECORD_FLAT: u32 = 256;
/// The flags also hold its degree, how many of its curve's records come before it in its chunk, and the ratio of its
/// weights.
pub(crate) const RECORD_DEGREE_SHIFT: u32 = 9;
pub(crate) const RECORD_PLACE_SHIFT: u32 = 14;
pub(crate) const RECORD_SPREAD_SHIFT: u32 = 26;
/// The most records in a chunk.
pub(crate) const CHUNK_RECORDS: u32 = 4096;
/// The most records that one line can stand for.
pub(crate) const CLUSTER_RECORDS: u32 = 32;
/// A ratio of weights is rounded up to one of this many steps an octave.
pub(crate) const SPREAD_STEPS: u32 = 8;

/// Some of a chunk's records, as one instance shows them.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Span {
    /// Where the chunk is in its page.
    pub address: u32,
    /// It has the records from `start` up to here.
    pub end: u32,
    pub flags: u32,
    pub instance: u32,
    /// The first of the threads that cull it.
    pub first_thread: u32,
    pub start: u32,
    /// How far outside the window any of its curves can be and still show, in tolerances.
    pub margin: f32,
    /// How many records the chunk's first curve has in earlier chunks.
    pub records_before: u32,
}

/// The near or the far plane may cut it.
pub(crate) const SPAN_CLIPS_DEPTH: u32 = 1;
/// The view is beyond the range of `f32`, so only what the host has refined is drawn.
pub(crate) const SPAN_HOST_ONLY: u32 = 2;
/// One line may stand for several segments.
pub(crate) const SPAN_MERGES: u32 = 4;
/// The view scales every length of a flat curve alike, or of any curve.
pub(crate) const SPAN_SCALES_FLAT: u32 = 8;
pub(crate) const SPAN_SCALES_ALL: u32 = 16;
/// Its records hold no lengths, so all dashes are summed along their curves.
pub(crate) const SPAN_SUMS_DASHES: u32 = 32;
/// Some of its filled contours reach the window, so their segments outside it still make a vertex each.
pub(crate) const SPAN_FILLS: u32 = 64;
/// Records that one thread culls: one for each bit of a mask.
pub(crate) const CULL_RECORDS: u32 = 32;

/// A segment that the host has refined. Its record is passed over, and its [`RefinedItem`]s take its place.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Mark {
    /// The record's number in the batch.
    pub number: u32,
    pub items: u32,
    pub slots: u32,
    /// `ITEM_FROM_START` and `ITEM_TO_END`.
    pub flags: u32,
}

/// How one instance, or a set's own curves, show. Lengths on screen are in tolerances.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct InstanceView {
    /// For positions taken relative to the anchor.
    pub clip_from_anchored: [[f32; 4]; 4],
    pub anchor_high: [f32; 3],
    /// The most that x and y together change over one of the object's units.
    pub scale: f32,
    pub anchor_low: [f32; 3],
    /// The most that w does.
    pub recession: f32,
    /// Each gives the distance inside it.
    pub near_plane: [f32; 4],
    pub far_plane: [f32; 4],
    /// A style's pixels for each of the object's units, as a high and a low part, where one number will do.
    pub dash_rate: [f32; 2],
    /// The factor on widths in the object's units; negative if the instance is highlighted.
    pub width_scale: f32,
    pub tint: u32,
}

/// One thread's work: a range of one record's parameter, to be flattened with no more lines than it has sure steps.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Item {
    pub record: u32,
    pub flags: u32,
    /// Its first slot in the scratch buffer. It has one for each step.
    pub slot: u32,
    /// The address of its style, or for a [`Tessellator`](crate::Tessellator) its curve's index.
    pub style: u32,
    pub start: f32,
    pub end: f32,
    pub instance: u32,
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
/// Its segment is drawn from its very start, or to its very end.
pub(crate) const ITEM_FROM_START: u32 = 32;
pub(crate) const ITEM_TO_END: u32 = 64;
/// All its fields are written. Otherwise it is a whole segment of the set's own, and has only the first three.
pub(crate) const ITEM_IS_FULL: u32 = 128;
/// The flags also hold a byte each for the parts of the tolerance that rounding takes, for how often the tolerance is
/// halved, and for its sure steps.
pub(crate) const ITEM_ROUNDING_SHIFT: u32 = 8;
pub(crate) const ITEM_HALVINGS_SHIFT: u32 = 16;
pub(crate) const ITEM_LINES_SHIFT: u32 = 24;

/// The most sure steps that the device plans for one segment, which bounds its threads' loops.
pub(crate) const MOST_DEVICE_STEPS: u32 = 4000;

/// Where an item lies in its curve's dash pattern, in periods.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct ItemDash {
    pub phase: f32,
    pub advance: f32,
    /// 1 if travel in depth counts, as it does for dashes in model units.
    pub spatial: f32,
}

/// An item that the host has made for a [`Mark`]. Its slot counts from the mark's first.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct RefinedItem {
    pub item: Item,
    pub dash: ItemDash,
    /// The mark's number, and how many of its items come before this one.
    pub number: u32,
    pub place: u32,
    pub unused: [u32; 3],
}

/// A count that one pass finds, with the arguments of the indirect dispatch that has a thread for each.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Total {
    pub workgroups: [u32; 3],
    pub count: u32,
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

/// Where a [`Vertex`] is in model space, at the same index of a further buffer.
///
/// In WGSL: `struct VertexGeometry { position: vec4f, tangent: vec4f }`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct VertexGeometry {
    /// The point less the origin that was asked for, with its instance's map applied; then 1.
    pub position: [f32; 4],
    /// The curve's own unit tangent there, or zeros on a curve that is a point; then 0. At a corner it is that of the
    /// segment that ends there.
    pub tangent: [f32; 4],
}

/// What the planning and flattening passes know about one batch. Lengths on screen are in tolerances.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct BatchParams {
    /// Unless each span has its own.
    pub view: InstanceView,
    /// For [`VertexGeometry`]: this, and then the offset, take clip space to model space.
    pub model_from_clip: [[f32; 4]; 4],
    pub model_offset: [f32; 3],
    pub unused: u32,
    pub output_scale: [f32; 3],
    /// Of the longest line.
    pub inverse_length: f32,
    /// One tolerance along the line of sight changes the depth z by `|a + b z|`, or at least by `c |z|`.
    pub depth_step: [f32; 3],
    /// Always 0, which a shader compiler cannot know.
    pub zero: u32,
    pub half_window: [f32; 2],
    /// The size of a style's pixel.
    pub pixel: f32,
    /// How far a vertex may be misplaced: this much has been taken off the tolerance already.
    pub allowance: f32,
    pub flags: u32,
    /// The steps of every segment, or 0.
    pub fixed_steps: u32,
    /// In fixed point, the dash phase at the batch's start, if that is within a curve.
    pub carried_phase: u32,
    pub largest_radius: f32,
    pub span_count: u32,
    pub mark_count: u32,
    pub refined_count: u32,
    pub cull_threads: u32,
    /// Where the lists after the spans start in the tables.
    pub marks_at: u32,
    pub refined_at: u32,
    pub instances_at: u32,
    pub item_capacity: u32,
    pub slot_capacity: u32,
    pub vertex_capacity: u32,
    /// How far antialiasing reaches past a stroke.
    pub fringe: f32,
    /// How far outside the window a cluster can reach and still be merged.
    pub merge_margin: f32,
}

/// The polylines are for the renderer, which needs closed seams and flat ends that do not turn.
pub(crate) const BATCH_STROKES: u32 = 1;
/// Steps are rounded up to a power of two.
pub(crate) const BATCH_MIDPOINT: u32 = 2;
/// There is a dispatch in Bernstein form.
pub(crate) const BATCH_BERNSTEIN: u32 = 4;
/// This dispatch is the one for the refined items.
pub(crate) const BATCH_REFINED: u32 = 8;
/// A vertex's tag holds its item, which leads to its style and its instance.
pub(crate) const BATCH_TAGS_ITEMS: u32 = 16;
/// The segments that are drawn are counted.
pub(crate) const BATCH_COUNTS: u32 = 32;

/// The words of the buffer that all batches of a frame add to.
pub(crate) const TALLY_LINES: u32 = 0;
pub(crate) const TALLY_SEGMENTS: u32 = 1;
pub(crate) const TALLY_OUTSIDE_BOX: u32 = 2;
pub(crate) const TALLY_OVER_BUDGET: u32 = 3;
pub(crate) const TALLY_CLIPPED: u32 = 4;
pub(crate) const TALLY_INEXACT: u32 = 5;
/// The most slots that any batch wanted.
pub(crate) const TALLY_MOST_SLOTS: u32 = 6;

/// What the pass that converts a caller's control points knows about one batch.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct ConvertParams {
    pub style: StyleRecord,
    pub box_min: [f32; 3],
    pub first_curve: u32,
    pub box_max: [f32; 3],
    pub record_count: u32,
    pub records_per_curve: u32,
    pub points_per_curve: u32,
    pub degree: u32,
    pub has_colors: u32,
    /// Of the points, in `f32`s.
    pub offset: u32,
    pub stride: u32,
    pub unused: [u32; 2],
}

/// What the stroke passes know about one batch.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct StrokeParams {
    /// As in [`BatchParams`], for one pixel.
    pub depth_step: [f32; 3],
    /// -1 if smaller depths are nearer, else 1.
    pub nearer: f32,
    pub clip_from_pixels: [f32; 2],
    /// At depth z, a model unit covers `a + b z` pixels.
    pub pixels_per_unit: [f32; 2],
    pub pixel_scale: f32,
    pub depth_bias: f32,
    pub default_color: u32,
    pub instances_at: u32,
    pub dot_radius: f32,
    pub dot_color: u32,
    /// In periods.
    pub dash_offset: f32,
    pub largest_radius: f32,
    pub halo_color: u32,
    pub halo_width: f32,
    /// No stroke with a width is thinner than this.
    pub least_radius: f32,
    /// If it is part of a sheet: the place of its first instance among the sheet's, whether it is the first batch, and
    /// whether it has that batch's page of records.
    pub first_instance: u32,
    pub starts_sheet: u32,
    pub has_sheet_page: u32,
    /// In pixels.
    pub half_viewport: [f32; 2],
}

/// A curve's style. Its extras, where it has any, are a word of the miter limit and the three counts, and then a word
/// for each dash length, gradient colour and taper factor. The first dash's word also holds the inverse of the period,
/// and the period in `f64`. The word before the extras holds the dash offset in periods, and the addresses of the stroke's
/// shading and of the curve's path.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct StyleRecord {
    pub color: u32,
    /// The largest half width, in the style's unit. Taper factors are shares of it.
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
pub(crate) const STYLE_HIDDEN: u32 = 128;
pub(crate) const STYLE_LIT: u32 = 256;
pub(crate) const STYLE_HIGHLIGHTED: u32 = 512;
pub(crate) const STYLE_MODEL_DASHES: u32 = 1024;
pub(crate) const STYLE_DASHED: u32 = 1 << 11;
pub(crate) const STYLE_TAPERED: u32 = 1 << 12;
/// Its colour changes along it, and with the second flag is not opaque throughout.
pub(crate) const STYLE_GRADIENT: u32 = 1 << 13;
pub(crate) const STYLE_FADES: u32 = 1 << 14;
pub(crate) const STYLE_SHADED: u32 = 1 << 15;
/// These four come from the curve's path, and outlast its style. It bounds a fill, has no stroke, is in a group or has a
/// shaded fill, and is part of a clip.
pub(crate) const STYLE_FILLED: u32 = 1 << 16;
pub(crate) const STYLE_UNSTROKED: u32 = 1 << 17;
pub(crate) const STYLE_COMPOSITED: u32 = 1 << 18;
pub(crate) const STYLE_CLIPS: u32 = 1 << 19;
/// The flags also hold how many radii from the curve the stroke can reach at a cap or a miter, in this many steps each.
pub(crate) const STYLE_REACH_SHIFT: u32 = 20;
pub(crate) const REACH_STEPS: u32 = 4;

/// A miter longer than this many of the largest radius is bevelled, so that culling can bound a stroke's reach.
pub(crate) const LONGEST_MITER: u32 = 4;

/// Vertices whose joints one thread sorts out: one for each bit of a mask.
pub(crate) const CHUNK_VERTICES: u32 = 32;
