// A segment's record, and the frame in which it is evaluated.
//
// A host that edits or prepares again before it submits changes these buffers under passes already recorded. So every
// loop is bounded whatever they hold: a real device would hang.

// Whether weights or perspective can make w differ from 1.
override RATIONAL: bool = true;
// Whether the third coordinate is left out.
override PLANAR: bool = false;
// Whether each span has a view of its own, in the tables. Otherwise all have the one in the parameters.
override INSTANCED: bool = false;

@group(0) @binding(0) var<uniform> params: BatchParams;
@group(0) @binding(2) var<storage, read> records: array<vec4u>;
// What the host says of this view: spans, marks, refined items and instances, one list after another.
@group(0) @binding(10) var<storage, read> tables: array<vec4u>;

fn view_of(instance: u32) -> InstanceView {
    if !INSTANCED {
        return params.view;
    }
    let at = params.instances_at + 9u * instance;
    let matrix = mat4x4f(table_floats(at), table_floats(at + 1u), table_floats(at + 2u), table_floats(at + 3u));
    let high = table_floats(at + 4u);
    let low = table_floats(at + 5u);
    let last = table_floats(at + 8u);
    return InstanceView(matrix, high.xyz, high.w, low.xyz, low.w, table_floats(at + 6u), table_floats(at + 7u), last.xy, last.z, 0u);
}

fn table_floats(at: u32) -> vec4f {
    return bitcast<vec4f>(tables[at]);
}

struct Record {
    address: u32,
    flags: u32,
    degree: u32,
    // Its first point, relative to the view's anchor.
    origin: vec3f,
}

fn load_record(address: u32, view: InstanceView) -> Record {
    let high = bitcast<vec3f>(records[address].xyz);
    let second = records[address + 1u];
    let origin = from_anchor(high, bitcast<vec3f>(second.xyz), view.anchor_high, view.anchor_low, params.zero);
    let degree = min((second.w >> RECORD_DEGREE_SHIFT) & 31u, MAX_DEGREE);
    return Record(address, second.w, degree, origin);
}

// How many records of its curve come before it in its chunk.
fn place_in_curve(flags: u32) -> u32 {
    return (flags >> RECORD_PLACE_SHIFT) & (CHUNK_RECORDS - 1u);
}

// Where its second control point is. Those of a retained record above degree 3 are spilled to the end of its chunk.
fn controls_of(record: Record) -> u32 {
    var address = record.address + RECORD_CONTROLS;
    if has(record.flags, RECORD_SPILLS) {
        address = record.address + records[address].x;
    }
    return address;
}

fn style_address(address: u32, flags: u32) -> u32 {
    return address - RECORD_WORDS * place_in_curve(flags) + RECORD_STYLE;
}

// What the tags of a retained record's vertices hold: the address of its style, or for a tessellator its curve's index.
fn owner_of(address: u32, flags: u32) -> u32 {
    var owner = style_address(address, flags);
    if !has(params.flags, BATCH_STROKES) {
        owner = records[address + 2u].z;
    }
    return owner;
}

// An `Item` as it is stored. Most are a whole segment, and have only their head written and read.
struct StoredItem {
    // The record, the flags and the slot.
    head: vec3u,
    style: u32,
    tail: vec4u,
}

// A control point, as its offset from the first times its weight, and its weight.
fn load_control(address: u32) -> vec4f {
    let word = bitcast<vec4f>(records[address]);
    return select(vec4f(word.xyz, 1.0), vec4f(word.xyz * word.w, word.w), RATIONAL);
}

// Takes an offset from the segment's first point to homogeneous coordinates in which that point is (0, 0, 0, 1). So
// rounding goes by the size of the segment, wherever it lies. A perspective camera simply makes the curve rational.
struct Frame {
    // Where the first point shows.
    start: vec3f,
    local_from_offset: mat3x4f,
}

fn frame_of(record: Record, view: InstanceView, depth_in_tolerances: bool) -> Frame {
    var x = view.clip_from_anchored[0];
    var y = view.clip_from_anchored[1];
    var z = view.clip_from_anchored[2];
    let clip = x * record.origin.x + y * record.origin.y + z * record.origin.z + view.clip_from_anchored[3];

    var start = clip.xyz;
    if RATIONAL {
        start /= clip.w;
        x = (x - vec4f(start * x.w, 0.0)) / clip.w;
        y = (y - vec4f(start * y.w, 0.0)) / clip.w;
        z = (z - vec4f(start * z.w, 0.0)) / clip.w;
    }
    if depth_in_tolerances {
        let scale = vec4f(1.0, 1.0, 1.0 / depth_per_step(params.depth_step, start.z), 1.0);
        return Frame(start, mat3x4f(x * scale, y * scale, z * scale));
    }
    return Frame(start, mat3x4f(x, y, z));
}

fn to_local(frame: Frame, weighted: vec4f) -> vec4f {
    let local = frame.local_from_offset * weighted.xyz;
    return vec4f(local.xy, select(local.z, 0.0, PLANAR), select(0.0, local.w, RATIONAL) + weighted.w);
}

// The homogeneous point of a segment at one parameter, and its derivative.
struct Jet {
    value: vec4f,
    slope: vec4f,
}

fn point_of(jet: Jet) -> vec3f {
    return select(jet.value.xyz, jet.value.xyz / jet.value.w, RATIONAL);
}

fn velocity_of(jet: Jet) -> vec3f {
    return select(jet.slope.xyz, (jet.slope.xyz - point_of(jet) * jet.slope.w) / jet.value.w, RATIONAL);
}
