// Lays out one triangle strip for all polylines: classify, prefix sum, list. A smooth joint costs two strip vertices,
// and only sharp joints and the ends of runs cost more.

// The first word is the number of vertices.
@group(0) @binding(11) var<uniform> polyline_draw: vec4u;
@group(0) @binding(12) var<uniform> chunk_total: Total;
@group(0) @binding(10) var<storage, read_write> strip_draw: vec4u;
// For each chunk, a bit for each vertex: is a line drawn to it, and from it; is it smooth; does a run start or end there.
@group(0) @binding(7) var<storage, read_write> masks: array<vec4u>;
// Each chunk's number of strip vertices; after the prefix sum, the index of its first.
@group(0) @binding(8) var<storage, read_write> counts: array<u32>;
@group(0) @binding(9) var<storage, read_write> entries: array<u32>;

// Where a shared edge reaches past the middle of a line, quads overlap in a sliver and the outline gets a notch. A stroke
// that is the same all along may have a notch this many pixels deep, and any other a sliver this wide.
const SLACK = 0.05;
// An edge that leans away from the bisector may notch the inner outline by this many pixels.
const LEANING_NOTCH = 0.15;
// A plain stroke is mitred where it shares an edge, and the point may stand this many pixels proud of a round join.
const PLAIN_MITER = 0.1;

// Whether two lines can share an edge: the turn is at most a right angle, and the edge stays within half of each.
fn is_smooth(style: Style, radius: f32, tag: u32, arriving: vec3f, leaving: vec3f) -> bool {
    let reach = reach_of(radius);
    let tangent = shared_tangent(arriving, leaving, reach);
    let slack = select(sqrt(2.0 * SLACK * reach), SLACK, STYLED && has(style.flags, STYLE_GRADIENT | STYLE_TAPERED | STYLE_DASHED));
    let along = reach * abs(vec2f(dot(left_of(tangent), arriving.xy), dot(left_of(tangent), leaving.xy)));
    let sizes = vec2f(arriving.z, leaving.z);
    let is_even = select(
        radius * (length(tangent) - 1.0) <= PLAIN_MITER,
        reach * abs(dot(tangent, arriving.xy - leaving.xy)) <= LEANING_NOTCH,
        STYLED,
    );
    let is_gentle = dot(arriving.xy, leaving.xy) >= 0.0 && !has(tag, ITEM_CORNER);
    return is_gentle && is_even && all(along <= 0.5 * sizes + slack) && all(sizes > vec2f());
}

// The vertices that start a quad of their own.
fn fresh_starts(mask: vec4u) -> u32 {
    return mask.y & ~(mask.x & mask.z);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn classify(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= chunk_total.count {
        return;
    }
    let total = polyline_draw.x;
    let first = min(id.x * CHUNK_VERTICES, total);
    var mask = vec4u();
    var vertex = load_vertex(first);
    var owner = 0xffffffffu;
    var style = Style();
    var arriving = heading(load_vertex(max(first, 1u) - 1u).position.xy, vertex.position.xy);
    for (var i = first; i < min(first + CHUNK_VERTICES, total); i++) {
        let next = load_vertex(i + 1u);
        let next_tag = select(next.tag, ITEM_STARTS_RUN, i + 1u == total);
        let leaving = heading(vertex.position.xy, next.position.xy);
        if vertex.tag >> CURVE_SHIFT != owner {
            owner = vertex.tag >> CURVE_SHIFT;
            style = load_style(vertex);
        }
        let is_end = has(vertex.tag | next_tag, ITEM_STARTS_RUN);
        let facts = vec4(
            !has(vertex.tag, ITEM_STARTS_RUN | ITEM_GHOST),
            !has(next_tag, ITEM_STARTS_RUN | ITEM_GHOST),
            !is_end && is_smooth(style, radius_at(style, i, vertex.position.z), vertex.tag, arriving, leaving),
            is_end,
        );
        mask |= vec4u(facts) << vec4u(i - first);
        vertex = next;
        arriving = leaving;
    }
    masks[id.x] = mask;
    counts[id.x] = 2u * (countOneBits(mask.x) + 2u * countOneBits(fresh_starts(mask)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn list(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        strip_draw = vec4u(counts[chunk_total.count], 1u, 0u, 0u);
    }
    if id.x >= chunk_total.count {
        return;
    }
    let mask = masks[id.x];
    var place = counts[id.x] / 2u;
    for (var rest = mask.x | mask.y; rest != 0u; rest &= rest - 1u) {
        let bit = rest & (~rest + 1u);
        let entry = (id.x * CHUNK_VERTICES + countOneBits(bit - 1u)) << KIND_BITS;
        let is_shared = has(mask.z, bit);
        let is_end = has(mask.w, bit);
        if has(mask.x, bit) {
            entries[place] = entry | select(select(END_JOIN, END_CAP, is_end), SHARED, is_shared);
            place++;
        }
        if has(fresh_starts(mask), bit) {
            entries[place] = entry | BRIDGE;
            entries[place + 1u] = entry | select(select(START_JOIN, START_CAP, is_end), SHARED, is_shared);
            place += 2u;
        }
    }
}
