// Knot insertion on the device: one thread makes one record from control points in the caller's buffer, by the matrices
// of src/encode/curve/template.rs, and bounds it as src/tessellate/bound.rs does.

@group(0) @binding(0) var<uniform> params: ConvertParams;
@group(0) @binding(1) var<storage, read> points: array<f32>;
@group(0) @binding(2) var<storage, read> colors: array<u32>;
@group(0) @binding(3) var<storage, read> matrices: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> records: array<vec4u>;
@group(0) @binding(5) var<storage, read_write> tally: array<atomic<u32>>;

// The bits of 1e15, past which a record cannot hold a coordinate. Those of infinities and of what is no number are
// higher still, and a comparison of bits holds whatever a compiler assumes of floats.
const LARGEST_BITS = 0x58635fa9u;
// Covers the roundings of the bounds' own formulas.
const BOUND_SLACK = 1.0001;

// The control points of one span, as offsets from the first of them.
struct SpanPoints {
    curve: u32,
    first: u32,
    origin: vec3f,
    // The first four, which is all of them up to degree 3.
    offsets: mat4x3f,
}

fn load_point(curve: u32, index: u32) -> vec3f {
    // A periodic curve wraps round to its first points.
    let at = params.offset + params.stride * (curve * params.points_per_curve + index % params.points_per_curve);
    return vec3f(points[at], points[at + 1u], points[at + 2u]);
}

fn offset_of(span: SpanPoints, index: u32) -> vec3f {
    return load_point(span.curve, span.first + min(index, params.degree)) - span.origin;
}

// The sum of the span's offsets, each times its share from the words at `shares` on.
fn combine(span: SpanPoints, shares: u32) -> vec3f {
    var sum = span.offsets * bitcast<vec4f>(matrices[shares]);
    for (var j = 4u; j <= min(params.degree, MAX_DEGREE); j++) {
        sum += offset_of(span, j) * bitcast<f32>(matrices[shares + j / 4u][j % 4u]);
    }
    return sum;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn convert(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.record_count {
        return;
    }
    let row_words = 2u + params.degree / 4u;
    let entry = (id.x % params.records_per_curve) * (1u + row_words * (max(params.degree, 3u) + 1u));
    let head = matrices[entry];
    let flags = head.y;
    let curve = params.first_curve + id.x / params.records_per_curve;
    var span = SpanPoints(curve, head.x, load_point(curve, head.x), mat4x3f());
    span.offsets = mat4x3f(vec3f(), offset_of(span, 1u), offset_of(span, 2u), offset_of(span, 3u));

    var is_in_box = true;
    var is_in_range = true;
    var extent = 0.0;
    for (var j = 0u; j <= min(params.degree, MAX_DEGREE); j++) {
        let point = load_point(curve, span.first + j);
        is_in_range = is_in_range && all((bitcast<vec3u>(point) & vec3u(0x7fffffffu)) <= vec3u(LARGEST_BITS));
        is_in_box = is_in_box && all(point >= params.box_min) && all(point <= params.box_max);
        extent = max(extent, distance(point, span.origin));
    }
    if !(is_in_box && is_in_range) && !has(flags, RECORD_GHOST) {
        atomicAdd(&tally[TALLY_OUTSIDE_BOX], 1u);
    }

    let address = RECORD_WORDS * id.x;
    var controls = address + RECORD_CONTROLS;
    if has(flags, RECORD_SPILLS) {
        controls = RECORD_WORDS * params.record_count + params.degree * id.x;
        records[address + RECORD_CONTROLS].x = controls - address;
    }
    // The largest first and second differences of the weighted points and of the weights, each as (numerator, weight).
    let degree = min((flags >> RECORD_DEGREE_SHIFT) & 31u, MAX_DEGREE);
    var first = vec2f();
    var second = vec2f();
    var previous = vec4f(0.0, 0.0, 0.0, 1.0);
    var previous_step = vec4f();
    var lightest = 1.0;
    var radius = 0.0;
    for (var i = 1u; i <= degree; i++) {
        let row = entry + 1u + row_words * i;
        let weight = bitcast<f32>(matrices[row].x);
        let offset = select(vec3f(), combine(span, row + 1u), is_in_range);
        records[controls + i - 1u] = bitcast<vec4u>(vec4f(offset, weight));
        let step = vec4f(offset * weight, weight) - previous;
        let bend = select(vec4f(), step - previous_step, i > 1u);
        first = max(first, vec2f(length(step.xyz), abs(step.w)));
        second = max(second, vec2f(length(bend.xyz), abs(bend.w)));
        previous += step;
        previous_step = step;
        lightest = min(lightest, weight);
        radius = max(radius, length(offset));
    }
    let n = f32(degree);
    let sizes = vec2f(1.0, radius) * (BOUND_SLACK / lightest);
    // The conversion rounds at the size of the span's control polygon. A faster speed makes the planner allow for that.
    let speed = n * dot(first, sizes) + (f32(params.degree) + 3.0) / 8.0 * extent;
    let root_sag = sqrt(n * (n - 1.0) / 8.0 * dot(second, sizes));

    // Dashes are summed along the curve, which needs every segment of it, in view or not.
    let start = combine(span, entry + 2u);
    var ball = BOUND_SLACK * (radius + length(start)) + 1e-6 * dot(abs(span.origin), vec3f(1.0));
    ball = select(ball, 1e16, has(flags, RECORD_DASHED) && params.records_per_curve > 1u);
    records[address] = bitcast<vec4u>(select(vec4f(0.0, 0.0, 0.0, -1.0), vec4f(span.origin, ball), is_in_range));
    records[address + 1u] = vec4u(bitcast<vec3u>(select(vec3f(), start, is_in_range)), flags);
    records[address + 2u] = vec4u(head.zw, curve, 0u);
    records[address + RECORD_BOUND] = bitcast<vec4u>(select(vec4f(), vec4f(root_sag, speed, 0.0, 0.0), is_in_range));
    var style = vec4u(params.style.color, bitcast<u32>(params.style.radius), params.style.flags, params.style.extras);
    if params.has_colors != 0u {
        style.x = (style.x & 0xff000000u) | (colors[curve] & 0xffffffu);
        style.z &= ~STYLE_DEFAULT_COLOR;
    }
    records[address + RECORD_STYLE] = style;
}
