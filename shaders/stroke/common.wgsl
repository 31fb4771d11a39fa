// What strips and sheets both know of strokes. Lengths are in pixels.

@group(0) @binding(0) var<uniform> params: StrokeParams;
@group(0) @binding(1) var<storage, read> extras: array<vec4u>;

const FAR = 1e9;

// A line shorter than this has no direction to speak of.
const SHORTEST_LINE = 1e-4;

// Hard borders within a stroke overlap by this many pixels, so that rounding leaves no pinhole between them.
const OVERLAP = 0.01;

// A dash list is packed into one word: its address above this shift, a flag for model units, and its length.
const DASHES_SHIFT = 8u;
const DASHES_IN_MODEL = 128u;

// A unit direction and a length.
fn heading(start: vec2f, end: vec2f) -> vec3f {
    let size = distance(start, end);
    return select(vec3f(1.0, 0.0, 0.0), vec3f((end - start) / max(size, SHORTEST_LINE), size), size >= SHORTEST_LINE);
}

fn left_of(direction: vec2f) -> vec2f {
    return vec2f(-direction.y, direction.x);
}

// How far a stroke of `radius` reaches from its centre line, with its antialiasing.
fn reach_of(radius: f32) -> f32 {
    return max(radius, 0.5) + 0.5;
}

// A distance from a corner that is `radius` on its bevel. `arriving` and `leaving` are the two lines' directions, and
// `offset` is from the corner.
fn bevel_distance(radius: f32, offset: vec2f, arriving: vec2f, leaving: vec2f) -> f32 {
    let outward = heading(leaving, arriving).xy;
    let half_cosine = 0.5 * length(arriving + leaving);
    return dot(offset, outward) + radius * (1.0 - half_cosine);
}

// The same for the whole outline of a miter or a bevel, in the wedge outside the corner.
fn join_distance(is_miter: bool, radius: f32, offset: vec2f, arriving: vec2f, leaving: vec2f) -> f32 {
    let miter = max(abs(dot(offset, left_of(arriving))), abs(dot(offset, left_of(leaving))));
    return select(max(miter, bevel_distance(radius, offset, arriving, leaving)), miter, is_miter);
}
