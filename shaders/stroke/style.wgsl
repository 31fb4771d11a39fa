// What all stroke passes read: the polylines, in pixels from the centre, and their styles.

// Whether any curve of the batch is more than round, solid, unlit and the same all along.
override STYLED: bool = false;
// Whether a vertex's tag holds its work item, which knows its style and its instance. Otherwise it holds its style.
override INSTANCED: bool = false;

@group(0) @binding(2) var<storage, read> vertices: array<vec4u>;
@group(0) @binding(3) var<storage, read> details: array<VertexDetail>;
// The page of records, where each curve has its style.
@group(0) @binding(4) var<storage, read> records: array<vec4u>;
@group(0) @binding(5) var<storage, read> items: array<vec4u>;
@group(0) @binding(6) var<storage, read> tables: array<vec4u>;

// The styles whose outlines have edges that run across the curve.
const CROSS_EDGES = STYLE_BUTT_CAP | STYLE_SQUARE_CAP | STYLE_MITER_JOIN | STYLE_BEVEL_JOIN;

// An entry of the strip is a vertex index above KIND_BITS and one of these kinds, and stands for two strip vertices.
const KIND_BITS = 3u;
// The two lines at the vertex share them, and meet on the bisector.
const SHARED = 0u;
// They repeat the entries before and after, which makes the triangles between two quads empty.
const BRIDGE = 1u;
// A line starts or ends with a quad of its own, at a sharp joint or a cap.
const START_JOIN = 2u;
const START_CAP = 3u;
const END_JOIN = 4u;
const END_CAP = 5u;

fn load_vertex(index: u32) -> Vertex {
    return unpack_vertex(vertices[index]);
}

// A curve's style, as one instance shows it.
struct Style {
    color: u32,
    radius: f32,
    flags: u32,
    extras: u32,
    tint: vec4f,
    // Where its record is, and which of the batch's instances that is.
    address: u32,
    instance: u32,
}

fn tinted(record: StyleRecord, tint: vec4f, address: u32, instance: u32) -> Style {
    return Style(record.color, record.radius, record.flags, record.extras, tint, address, instance);
}

fn load_style(vertex: Vertex) -> Style {
    let owner = vertex.tag >> CURVE_SHIFT;
    if !INSTANCED {
        return tinted(unpack_style(records[owner]), vec4f(1.0), owner, 0u);
    }
    let item = unpack_item(items[2u * owner], items[2u * owner + 1u]);
    // The last word of the instance's view.
    let look = tables[params.instances_at + 9u * item.instance + 8u];
    var record = unpack_style(records[item.style]);
    record.radius *= select(1.0, abs(bitcast<f32>(look.z)), has(record.flags, STYLE_MODEL_UNITS));
    record.flags |= select(0u, STYLE_HIGHLIGHTED, look.z >> 31u == 1u);
    return tinted(record, unpack4x8unorm(look.w), item.style, item.instance);
}

struct Extras {
    miter_limit: f32,
    // The address and the number of each list.
    dashes: vec2u,
    colors: vec2u,
    factors: vec2u,
}

fn load_extras(style: Style) -> Extras {
    let head = select(vec4u(), extras[style.extras], has(style.flags, STYLE_HAS_EXTRAS));
    let first = style.extras + 1u;
    return Extras(bitcast<f32>(head.x), vec2u(first, head.y), vec2u(first + head.y, head.z), vec2u(first + head.y + head.z, head.w));
}

// The words that lead from a style to its path and its shading. The first is its dash offset, in periods.
fn load_links(style: Style) -> vec4u {
    return select(vec4u(), extras[max(style.extras, 1u) - 1u], has(style.flags, STYLE_HAS_EXTRAS));
}

// The address and the length of its dash list in one word, with their unit. A solid stroke has 0.
fn dash_list(style: Style, lists: Extras) -> u32 {
    let unit = select(0u, DASHES_IN_MODEL, has(style.flags, STYLE_MODEL_DASHES));
    return select(0u, (lists.dashes.x << DASHES_SHIFT) | unit | lists.dashes.y, lists.dashes.y > 0u);
}

// The two stops of a list on either side of a fraction, and how far it is from the first to the second.
struct Stops {
    first: u32,
    second: u32,
    share: f32,
}

fn stops_at(list: vec2u, fraction: f32) -> Stops {
    let last = max(list.y, 1u) - 1u;
    let place = saturate(fraction) * f32(last);
    let index = min(u32(place), last);
    return Stops(extras[list.x + index].x, extras[list.x + min(index + 1u, last)].x, place - f32(index));
}

// Half the stroke's width at a vertex, in pixels.
fn radius_at(style: Style, index: u32, depth: f32) -> f32 {
    let per_unit = abs(params.pixels_per_unit.x + params.pixels_per_unit.y * depth);
    var radius = style.radius * select(params.pixel_scale, per_unit, has(style.flags, STYLE_MODEL_UNITS));
    radius = max(radius, select(0.0, params.least_radius, style.radius > 0.0));
    if STYLED {
        let factors = load_extras(style).factors;
        if factors.y > 0u {
            let stops = stops_at(factors, details[index].fraction);
            radius *= mix(bitcast<f32>(stops.first), bitcast<f32>(stops.second), stops.share);
        }
    }
    return min(radius, params.largest_radius);
}

fn style_color(style: Style) -> vec4f {
    return style.tint * unpack4x8unorm(select(style.color, params.default_color, has(style.flags, STYLE_DEFAULT_COLOR)));
}

fn gradient_at(colors: vec2u, index: u32) -> vec4f {
    let stops = stops_at(colors, details[index].fraction);
    return mix(unpack4x8unorm(stops.first), unpack4x8unorm(stops.second), stops.share);
}

// The style flag of the join at a vertex with this tag. It is round, with none, unless that is a corner between two real
// lines, and a miter past its limit is a bevel.
fn join_at(style: Style, miter_limit: f32, tag: u32, arriving: vec3f, leaving: vec3f, radius: f32) -> u32 {
    let is_corner = has(tag, ITEM_CORNER) && min(arriving.z, leaving.z) > 0.0;
    let limit = min(miter_limit, f32(LONGEST_MITER) * params.largest_radius / radius);
    let is_miter = has(style.flags, STYLE_MITER_JOIN) && 0.5 * length(arriving.xy + leaving.xy) * limit >= 1.0;
    return select(0u, select(STYLE_BEVEL_JOIN, STYLE_MITER_JOIN, is_miter), is_corner);
}

// The edge that two lines' quads share, as the tangent that it is square to. Both quads are covered one unit to each
// side when the edge reaches left_of(tangent) from the vertex.
//
// It is the bisector. In a styled stroke it leans towards the normal of a short line where the bisector would reach past
// that line's middle, so a stub within a smooth curve still blends once.
fn shared_tangent(arriving: vec3f, leaving: vec3f, reach: f32) -> vec2f {
    let cosine = dot(arriving.xy, leaving.xy);
    if !STYLED {
        return (arriving.xy + leaving.xy) / max(1.0 + cosine, 0.5);
    }
    let short = select(leaving, arriving, arriving.z < leaving.z);
    let long = select(arriving, leaving, arriving.z < leaving.z);
    let half_tangent = dot(left_of(short.xy), long.xy) / max(1.0 + cosine, 0.5);
    let most = 0.5 * short.z / reach;
    let tangent = short.xy + left_of(short.xy) * clamp(half_tangent, -most, most);
    return tangent / max(dot(tangent, long.xy), 1e-3);
}
