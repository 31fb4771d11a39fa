// The twin of src/encode/curve/layout.rs, which explains each field. A test compares the two.

const RECORD_WORDS = 8u;
const RECORD_CONTROLS = 3u;
const RECORD_BOUND = 6u;
const RECORD_STYLE = 7u;

const RECORD_STARTS_RUN = 1u;
const RECORD_GHOST = 2u;
const RECORD_CORNER = 4u;
const RECORD_LEADS = 8u;
const RECORD_BRIDGE = 8u;
const RECORD_BERNSTEIN = 16u;
const RECORD_SPILLS = 32u;
const RECORD_DASHED = 64u;
const RECORD_MERGES = 128u;
const RECORD_FLAT = 256u;
const RECORD_DEGREE_SHIFT = 9u;
const RECORD_PLACE_SHIFT = 14u;
const RECORD_SPREAD_SHIFT = 26u;
const CHUNK_RECORDS = 4096u;
const CLUSTER_RECORDS = 32u;
const SPREAD_STEPS = 8u;

struct Span {
    address: u32,
    end: u32,
    flags: u32,
    instance: u32,
    first_thread: u32,
    start: u32,
    margin: f32,
    records_before: u32,
}

const SPAN_CLIPS_DEPTH = 1u;
const SPAN_HOST_ONLY = 2u;
const SPAN_MERGES = 4u;
const SPAN_SCALES_FLAT = 8u;
const SPAN_SCALES_ALL = 16u;
const SPAN_SUMS_DASHES = 32u;
const SPAN_FILLS = 64u;
const CULL_RECORDS = 32u;

struct Mark {
    number: u32,
    items: u32,
    slots: u32,
    flags: u32,
}

struct InstanceView {
    clip_from_anchored: mat4x4f,
    anchor_high: vec3f,
    scale: f32,
    anchor_low: vec3f,
    recession: f32,
    near_plane: vec4f,
    far_plane: vec4f,
    dash_rate: vec2f,
    width_scale: f32,
    tint: u32,
}

struct Item {
    record: u32,
    flags: u32,
    slot: u32,
    style: u32,
    start: f32,
    end: f32,
    instance: u32,
    length_factor: f32,
}

const ITEM_STARTS_RUN = 1u;
const ITEM_GHOST = 2u;
const ITEM_CORNER = 4u;
const ITEM_REFINED = 8u;
const ITEM_BERNSTEIN = 16u;
const ITEM_FROM_START = 32u;
const ITEM_TO_END = 64u;
const ITEM_IS_FULL = 128u;
const ITEM_ROUNDING_SHIFT = 8u;
const ITEM_HALVINGS_SHIFT = 16u;
const ITEM_LINES_SHIFT = 24u;
const ITEM_LINES = 64u;

const ROUNDING_PARTS = 256u;
const MOST_ROUNDING = 64u;
const LINE_ROUNDINGS = 16u;
const CUBIC_ROUNDINGS = 48u;
const ROUNDINGS_PER_DEGREE = 6u;
const PLACE_ROUNDINGS = 6u;
const CLUSTER_ROUNDINGS = 256u;
const WIDEST_POWER_SPREAD = 4u;

struct ItemDash {
    phase: f32,
    advance: f32,
    spatial: f32,
}

struct RefinedItem {
    item: Item,
    dash: ItemDash,
    number: u32,
    place: u32,
    unused: array<u32, 3>,
}

struct Total {
    workgroups: vec3u,
    count: u32,
}

// The low bits of the tag are the item flags STARTS_RUN, GHOST and CORNER.
struct Vertex {
    position: vec3f,
    tag: u32,
}

const CURVE_SHIFT = 3u;

struct VertexDetail {
    fraction: f32,
    phase: f32,
    advance: f32,
}

struct VertexGeometry {
    position: vec4f,
    tangent: vec4f,
}

struct BatchParams {
    view: InstanceView,
    model_from_clip: mat4x4f,
    model_offset: vec3f,
    unused: u32,
    output_scale: vec3f,
    inverse_length: f32,
    depth_step: vec3f,
    zero: u32,
    half_window: vec2f,
    pixel: f32,
    allowance: f32,
    flags: u32,
    fixed_steps: u32,
    carried_phase: u32,
    largest_radius: f32,
    span_count: u32,
    mark_count: u32,
    refined_count: u32,
    cull_threads: u32,
    marks_at: u32,
    refined_at: u32,
    instances_at: u32,
    item_capacity: u32,
    slot_capacity: u32,
    vertex_capacity: u32,
    fringe: f32,
    merge_margin: f32,
}

const BATCH_STROKES = 1u;
const BATCH_MIDPOINT = 2u;
const BATCH_BERNSTEIN = 4u;
const BATCH_REFINED = 8u;
const BATCH_TAGS_ITEMS = 16u;
const BATCH_COUNTS = 32u;

const TALLY_LINES = 0u;
const TALLY_SEGMENTS = 1u;
const TALLY_OUTSIDE_BOX = 2u;
const TALLY_OVER_BUDGET = 3u;
const TALLY_CLIPPED = 4u;
const TALLY_INEXACT = 5u;
const TALLY_MOST_SLOTS = 6u;

struct ConvertParams {
    style: StyleRecord,
    box_min: vec3f,
    first_curve: u32,
    box_max: vec3f,
    record_count: u32,
    records_per_curve: u32,
    points_per_curve: u32,
    degree: u32,
    has_colors: u32,
    offset: u32,
    stride: u32,
    unused: vec2u,
}

struct StrokeParams {
    depth_step: vec3f,
    nearer: f32,
    clip_from_pixels: vec2f,
    pixels_per_unit: vec2f,
    pixel_scale: f32,
    depth_bias: f32,
    default_color: u32,
    instances_at: u32,
    dot_radius: f32,
    dot_color: u32,
    dash_offset: f32,
    largest_radius: f32,
    halo_color: u32,
    halo_width: f32,
    least_radius: f32,
    first_instance: u32,
    starts_sheet: u32,
    has_sheet_page: u32,
    half_viewport: vec2f,
}

struct StyleRecord {
    color: u32,
    radius: f32,
    flags: u32,
    extras: u32,
}

const STYLE_DEFAULT_COLOR = 1u;
const STYLE_MODEL_UNITS = 2u;
const STYLE_BUTT_CAP = 4u;
const STYLE_SQUARE_CAP = 8u;
const STYLE_MITER_JOIN = 16u;
const STYLE_BEVEL_JOIN = 32u;
const STYLE_HAS_EXTRAS = 64u;
const STYLE_HIDDEN = 128u;
const STYLE_LIT = 256u;
const STYLE_HIGHLIGHTED = 512u;
const STYLE_MODEL_DASHES = 1024u;
const STYLE_DASHED = 0x800u;
const STYLE_TAPERED = 0x1000u;
const STYLE_GRADIENT = 0x2000u;
const STYLE_FADES = 0x4000u;
const STYLE_SHADED = 0x8000u;
const STYLE_FILLED = 0x10000u;
const STYLE_UNSTROKED = 0x20000u;
const STYLE_COMPOSITED = 0x40000u;
const STYLE_CLIPS = 0x80000u;
const STYLE_REACH_SHIFT = 20u;
const REACH_STEPS = 4u;

const LONGEST_MITER = 4u;
const CHUNK_VERTICES = 32u;

// Tables are bound as arrays of vec4u, since a software adapter pays for every access.
fn unpack_item(first: vec4u, second: vec4u) -> Item {
    let range = bitcast<vec2f>(second.xy);
    return Item(first.x, first.y, first.z, first.w, range.x, range.y, second.z, bitcast<f32>(second.w));
}

fn unpack_vertex(word: vec4u) -> Vertex {
    return Vertex(bitcast<vec3f>(word.xyz), word.w);
}

fn unpack_style(word: vec4u) -> StyleRecord {
    return StyleRecord(word.x, bitcast<f32>(word.y), word.z, word.w);
}

fn item_lines(flags: u32) -> u32 {
    return min(flags >> ITEM_LINES_SHIFT, ITEM_LINES);
}

// The total of `count` things, with a thread for each. One workgroup always runs, to pass a count of 0 on.
fn total_of(count: u32) -> Total {
    return Total(vec3u(clamp((count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, 1u, 65535u), 1u, 1u), count);
}

// How much the depth changes over one step along the line of sight.
fn depth_per_step(terms: vec3f, depth: f32) -> f32 {
    return max(abs(terms.x + terms.y * depth), terms.z * abs(depth)) + TINY;
}
