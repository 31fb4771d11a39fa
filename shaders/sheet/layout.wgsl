// The twin of src/encode/curve/sheet/layout.rs, which explains each field. A test compares the two.

struct PathRecord {
    color: u32,
    flags: u32,
    shading: u32,
    group: u32,
}

const PATH_PLANE_MASK = 0xffffffu;
const PATH_EVEN_ODD = 0x1000000u;
const PATH_DEFAULT_COLOR = 0x2000000u;
const PATH_CLIPS = 0x4000000u;

struct GroupRecord {
    opacity: f32,
    parent: u32,
    outermost: u32,
    flags: u32,
}

const GROUP_DEPTH_MASK = 255u;
const GROUP_CLIPPED = 256u;
const MAX_GROUP_DEPTH = 16u;

const FRAME_IS_LEVEL = 1u;
const SHADING_FRAME = 2u;
const SHADING_STOPS = 6u;
const SHADING_RADIAL = 1u;
const SHADING_REPEATS = 2u;
const SHADING_REFLECTS = 4u;

struct SheetLine {
    ends: vec4f,
    path: u32,
    flags: u32,
    reach: f32,
    style: u32,
}

const LONE_CURVE = 0x80000000u;

const LINE_STROKED = 1u;
const LINE_EDGE = 2u;
const LINE_GHOST = 4u;
const LINE_STARTS_RUN = 8u;
const LINE_ENDS_RUN = 16u;
const LINE_MITER = 32u;
const LINE_BEVEL = 64u;
const LINE_BUTT = 128u;
const LINE_SQUARE = 256u;
const LINE_CROSS_EDGED = 512u;
const LINE_DEFAULT_COLOR = 1024u;
const LINE_HIGHLIGHTED = 2048u;
const LINE_LIT = 4096u;
const LINE_INSTANCE_SHIFT = 13u;

struct LineDetail {
    radius: f32,
    depth: f32,
    phase: f32,
    advance: f32,
    dashes: u32,
    shading: u32,
    contour: u32,
    color: u32,
}

const WINDING_BITS = 9u;
const ENTRY_STARTS_PATH = 512u;
const ENTRY_LINE_SHIFT = 10u;
const LINE_CHUNK = 128u;
const ROW_CHUNK = 96u;
const ENTRY_CHUNK = 64u;
const MOST_ROWS = 256u;

struct SheetParams {
    interior: vec3f,
    least_side: f32,
    viewport: vec2f,
    tolerance: f32,
    least_run: u32,
    line_capacity: u32,
    row_capacity: u32,
    entry_capacity: u32,
    most_tiles: u32,
    unused: vec2u,
    zero: u32,
    has_instances: u32,
}

struct Grid {
    side: f32,
    columns: u32,
    rows: u32,
    cells: u32,
    lines: u32,
    chunks: u32,
    unused: vec2u,
}

fn unpack_path(word: vec4u) -> PathRecord {
    return PathRecord(word.x, word.y, word.z, word.w);
}

fn unpack_group(word: vec4u) -> GroupRecord {
    return GroupRecord(bitcast<f32>(word.x), word.y, word.z, word.w);
}

// What tells a line's path from any other in its sheet: the path itself, and its instance.
fn path_key(path: u32, flags: u32) -> vec2u {
    return vec2u(path, flags >> LINE_INSTANCE_SHIFT);
}
