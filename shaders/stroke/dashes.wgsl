// Where the dashes are along one line of a polyline, for strips and sheets alike. Places are in pixels from its start.

// A pattern finer than this many pixels would shimmer, so it fades to its mean over the octave above.
const FINEST_PERIOD = 1.5;

// How a pattern lies on a line.
struct Dashing {
    // The pattern's list, packed as `dash_list` does. It is 0 for a solid stroke.
    list: u32,
    // Where in the pattern the line starts, and how many periods it covers.
    phase: f32,
    advance: f32,
    // The factor by which perspective stretches the pattern at the line's end, against its start.
    growth: f32,
}

// The pattern about one place.
struct Pattern {
    // Where the last dash to have started starts and ends, and the next one.
    dashes: vec4f,
    // The share of the pattern that is on, and the number of its dashes.
    mean: f32,
    count: f32,
}

// In periods from `any_phase`. The list holds where each dash and each gap ends.
fn pattern_at(list: u32, any_phase: f32) -> Pattern {
    let address = list >> DASHES_SHIFT;
    let count = list & (DASHES_IN_MODEL - 1u);
    let phase = fract(any_phase - params.dash_offset);
    let first_end = bitcast<f32>(extras[address].x);
    var dashes = vec4f(0.0, first_end, 1.0, 1.0 + first_end);
    var mean = first_end;
    for (var i = 2u; i < count; i += 2u) {
        let dash = bitcast<vec2f>(vec2u(extras[address + i - 1u].x, extras[address + i].x));
        dashes = select(select(dashes, vec4f(dashes.xy, dash), dash.x < dashes.z), vec4f(dash, dashes.zw), dash.x <= phase);
        mean += dash.y - dash.x;
    }
    return Pattern(dashes - phase, mean, f32(count / 2u));
}

// The growth along a line whose ends are at these depths. Only dashes in model units have any.
fn growth_between(list: u32, depths: vec2f, size: f32) -> f32 {
    if !has(list, DASHES_IN_MODEL) || params.pixels_per_unit.y == 0.0 || size <= 0.0 {
        return 1.0;
    }
    let scales = abs(params.pixels_per_unit.x + params.pixels_per_unit.y * depths);
    return clamp(scales.y / (scales.x + TINY), 1e-4, 1e4);
}

// From places along a line on screen to where they would be if the whole line had one scale, when that really grows by a
// factor from its start to its end. The inverse factor leads back. Places beyond the ends stay as they are.
fn foreshortened(places: vec4f, size: f32, growth: f32) -> vec4f {
    let within = clamp(places, vec4f(), vec4f(size));
    let shift = within * (size - within) * (growth - 1.0) / (size + within * (growth - 1.0) + TINY);
    return places + shift;
}

// The dashes on either side of a pixel.
struct NearDashes {
    // Its dashes are in pixels along the line.
    pattern: Pattern,
    period: f32,
    // A dash that ends within this many pixels of a vertex ends on it, and so has no join there.
    slack: f32,
    // How much of the pattern shows. The rest is its mean.
    sharpness: f32,
}

fn dashes_near(dashing: Dashing, size: f32, along: f32) -> NearDashes {
    let period = clamp(size / max(dashing.advance, TINY), select(FAR, 1e-6, dashing.advance > 0.0), FAR);
    let slack = min(OVERLAP + 2e-6 * period, 0.25);
    let inset = min(1.5 * slack, 0.5 * size);
    let foot = foreshortened(vec4f(min(max(along, inset), size - inset)), size, dashing.growth).x;
    var pattern = pattern_at(dashing.list, dashing.phase + foot / period);
    pattern.dashes = foreshortened(foot + pattern.dashes * period, size, 1.0 / dashing.growth);
    return NearDashes(pattern, period, slack, saturate(period / FINEST_PERIOD - 1.0));
}

// Whether any of a dash is within `range` of a line. One of no length belongs to the lines on both sides of a vertex,
// and a curve that is one point has whatever dash it is in.
fn reaches(dash: vec2f, range: vec2f, slack: f32, is_point: bool) -> bool {
    let inset = select(slack, -slack, is_point || dash.y - dash.x <= 2.0 * slack);
    return dash.y > range.x + inset && dash.x < range.y - inset;
}

struct NearestDash {
    piece: vec2f,
    exists: bool,
}

// The nearer to `along` of the two dashes, among those that are within `range`.
fn nearest_dash(near: NearDashes, along: f32, range: vec2f, is_point: bool) -> NearestDash {
    let dashes = near.pattern.dashes;
    let has_last = reaches(dashes.xy, range, near.slack, is_point);
    let has_next = reaches(dashes.zw, range, near.slack, is_point);
    let takes_next = has_next && (!has_last || dashes.z - along < along - dashes.y);
    return NearestDash(select(dashes.xy, dashes.zw, takes_next), has_last || has_next);
}

// The share of a solid stroke's ink that the pattern has, with the caps of its dashes.
fn mean_ink(near: NearDashes, radius: f32, is_butt: bool) -> f32 {
    let caps = 2.0 * max(radius, 0.5) * near.pattern.count / near.period;
    return saturate(near.pattern.mean + select(caps, 0.0, is_butt));
}
