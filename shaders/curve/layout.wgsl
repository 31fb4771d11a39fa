// The twin of src/encode/curve/layout.rs, which explains each field. A test compares the two.

const RECORD_HEADER = 3u;

struct Item {
    record: u32,
    slots: u32,
    steps: u32,
    length_factor: f32,
}

const ITEM_STARTS_RUN = 1u;
const ITEM_GHOST = 2u;
const ITEM_CORNER = 4u;
const ITEM_REFINED = 8u;
const ITEM_BERNSTEIN = 16u;
const ITEM_ROUNDING_SHIFT = 5u;
const ITEM_RECORD_SHIFT = 9u;
const ITEM_LINES_SHIFT = 23u;
const ITEM_HALVINGS_SHIFT = 30u;
const ROUNDING_PARTS = 256u;
const MOST_ROUNDING = 15u;

struct ItemDash {
    phase: f32,
    advance: f32,
    spatial: f32,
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

struct FlattenParams {
    clip_from_anchored: mat4x4f,
    clip_from_refined: mat4x4f,
    anchor_high: vec3f,
    item_count: u32,
    anchor_low: vec3f,
    retained_base: u32,
    output_scale: vec3f,
    inverse_length: f32,
    depth_step: vec3f,
    zero: u32,
}

struct StrokeParams {
    depth_step: vec3f,
    nearer: f32,
    clip_from_pixels: vec2f,
    pixels_per_unit: vec2f,
    pixel_scale: f32,
    depth_bias: f32,
    default_color: u32,
    item_count: u32,
    dot_radius: f32,
    dot_color: u32,
    chunk_count: u32,
    largest_radius: f32,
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

const LONGEST_MITER = 4u;
const CHUNK_VERTICES = 32u;

// Items, vertices and styles are bound as arrays of vec4u, since a software adapter pays by the access and not by the byte.
fn unpack_item(word: vec4u) -> Item {
    return Item(word.x, word.y, word.z, bitcast<f32>(word.w));
}

fn unpack_vertex(word: vec4u) -> Vertex {
    return Vertex(bitcast<vec3f>(word.xyz), word.w);
}

fn unpack_style(word: vec4u) -> StyleRecord {
    return StyleRecord(word.x, bitcast<f32>(word.y), word.z, word.w);
}

// How much the depth changes over one step along the line of sight.
fn depth_per_step(terms: vec3f, depth: f32) -> f32 {
    return max(abs(terms.x + terms.y * depth), terms.z * abs(depth)) + TINY;
}
