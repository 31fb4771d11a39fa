// The twin of src/encode/surface/layout.rs, which explains each field. A test compares the two.

struct PatchRecord {
    center: vec3f,
    radius: f32,
    extent: vec3f,
    shape: u32,
    costs: vec4f,
    steps: vec2f,
    net: u32,
    color: u32,
    net_bend: vec4f,
    line_bend: vec4f,
}

struct SideRecord {
    corner_high: vec3f,
    edge: u32,
    corner_low: vec3f,
    link: u32,
}

const SIDES_WORD = 6u;
const SIDE_WORDS = 2u;
const PATCH_WORDS = 14u;
const SIDE_CURVE_SHIFT = 19u;

struct BlockRecord {
    address: u32,
    instance: u32,
    first_cell: u32,
    mask_low: u32,
    mask_high: u32,
}

const BLOCK_PATCHES = 64u;

struct InstanceRecord {
    clip_from_offset: mat3x4f,
    anchor_clip: vec4f,
    anchor_high: vec3f,
    tolerance: f32,
    anchor_low: vec3f,
    first_run: u32,
    normal_x: vec3f,
    tint: u32,
    normal_y: vec3f,
    near: f32,
    normal_z: vec3f,
    size: f32,
}

struct CellRecord {
    origin: vec4f,
    controls: u32,
    shape: u32,
    color: u32,
    instance: u32,
    first_link: u32,
    link_count: u32,
    item: u32,
    limits: u32,
    scale: f32,
    tolerance: f32,
    padding: vec2u,
}

const CELL_BENDS_U = 0x10000u;
const CELL_BENDS_V = 0x20000u;
const CELL_TWISTS = 0x40000u;
const CELL_FAN = 0x80000u;
const CELL_BERNSTEIN = 0x100000u;

struct LinkRecord {
    cell: u32,
    flags: u32,
    run: u32,
    item: u32,
    start: u32,
    end: u32,
    curve: u32,
    corner: u32,
}

const LINK_COLLAPSED = 0x10000u;
const LINK_REVERSED = 0x20000u;
const LINK_PROJECTED = 0x40000u;

const SIDE_TICKS = 0x100000u;
const MOST_RATE = 16u;

struct SurfaceVertex {
    position: vec4f,
    normal: vec2u,
    color: u32,
    tint: u32,
}

struct SurfaceParams {
    cell_count: u32,
    link_count: u32,
    window: vec2f,
    item_count: u32,
    zero: u32,
}

struct ShadeParams {
    view_from_model: mat3x4f,
    wire_color: u32,
    wire_width: f32,
    analysis: vec2f,
}

// The two lowest bytes of a word.
fn byte_pair(word: u32) -> vec2u {
    return vec2u(word, word >> 8u) & vec2u(0xffu);
}

fn pack_normal(normal: vec3f) -> vec2u {
    return vec2u(pack2x16snorm(normal.xy), pack2x16snorm(normal.zz));
}

fn unpack_normal(words: vec2u) -> vec3f {
    return vec3f(unpack2x16snorm(words.x), unpack2x16snorm(words.y).x);
}
