// How much of a pixel one line's part of a stroke covers. A stroke takes the greatest over its lines.
//
// A line's part is the slab beside it, the wedge outside the joint at its start, and the caps of whatever starts or ends
// on it. The borders between those lie within the stroke, so they are hard; only the outline itself is antialiased.
//
//      ╲ wedge │     slab      │
//       ╲      │               │
//    ────╲─────•───────────────•
//
// Each dash is the stroke of its own piece of the polyline: it has caps wherever it ends, and joins only within it.

// The hard borders overlap by this many pixels, so that rounding leaves no pinhole between them.
const OVERLAP = 0.01;
// Two lines that turn by less than this, some 11 degrees, are taken for a bend and not a corner.
const BEND_COSINE = 0.98;
// A pattern finer than this many pixels would shimmer, so it fades to its mean over the octave above.
const FINEST_PERIOD = 1.5;

struct Cover {
    coverage: f32,
    // From the centre line, and the share of the line at which that is measured.
    distance: f32,
    share: f32,
}

// A hairline stays a pixel wide and fades, which keeps its ink even along its length.
fn across_stroke(radius: f32, distance: f32) -> f32 {
    return min(2.0 * radius, 1.0) * saturate(reach_of(radius) - distance);
}

fn capsule_cover(ends: vec4f, radius: f32, pixel: vec2f) -> Cover {
    let along = ends.zw - ends.xy;
    let offset = pixel - ends.xy;
    let share = saturate(dot(offset, along) / (dot(along, along) + TINY));
    let away = length(offset - along * share);
    return Cover(across_stroke(radius, away), away, share);
}

// The pattern about one place, in periods from there.
struct Pattern {
    // Where the last dash to have started starts and ends, and the next one.
    dashes: vec4f,
    // The share of the pattern that is on, and the number of its dashes.
    mean: f32,
    count: f32,
}

// The list holds where each dash and each gap ends.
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

// A pixel as one line sees it.
struct Beside {
    index: u32,
    flags: u32,
    // From the line's start; and the line's direction and size.
    offset: vec2f,
    line: vec3f,
    radii: vec2f,
    // A dash that ends within this many pixels of a vertex ends on it, and so has no join there.
    slack: f32,
}

fn direction_on_screen(index: u32) -> vec2f {
    return heading(lines[index].ends.xy, lines[index].ends.zw).xy;
}

// The stroke of the piece from `piece.x` to `piece.y` pixels along the line. Those may be beyond its ends.
fn piece_cover(at: Beside, piece: vec2f) -> Cover {
    let size = at.line.z;
    let along = dot(at.offset, at.line.xy);
    let across = abs(dot(at.offset, left_of(at.line.xy)));
    let per_pixel = 1.0 / max(size, SHORTEST_LINE);
    let range = vec2f(max(piece.x, 0.0), min(piece.y, size));

    // An all-round stroke is the union of its discs. Where those grow, the one that reaches farthest is further on.
    let growth = clamp((at.radii.y - at.radii.x) * per_pixel, -0.9999, 0.9999);
    let centre = min(max(along + across * growth * inverseSqrt(1.0 - growth * growth), range.x), range.y);
    let to_centre = length(vec2f(along - centre, across));
    let share = saturate(along * per_pixel);
    if !has(at.flags, LINE_CROSS_EDGED) {
        let away = length(vec2f(along - share * size, across));
        return Cover(across_stroke(mix(at.radii.x, at.radii.y, saturate(centre * per_pixel)), to_centre), away, share);
    }

    let is_capped = vec2(has(at.flags, LINE_STARTS_RUN) || piece.x > -2.0 * at.slack, has(at.flags, LINE_ENDS_RUN) || piece.y < size + 2.0 * at.slack);
    let ends = select(piece, range, is_capped);
    let radius = mix(at.radii.x, at.radii.y, share);
    let from_end = at.offset - at.line.xy * size;
    // How far the pixel is before the piece's first cap, and past its last.
    var beyond = select(vec2f(-FAR), vec2f(ends.x - along, along - ends.y), is_capped);
    // A butt cap just round a bend cuts this line's slab too, and its wedge. They stand for the same smooth curve.
    if has(at.flags, LINE_BUTT) && !is_capped.x && -piece.x < reach_of(radius) {
        let arriving = direction_on_screen(at.index - 1u);
        beyond.x = select(-FAR, piece.x - dot(at.offset, arriving), dot(arriving, at.line.xy) > BEND_COSINE);
    }
    if has(at.flags, LINE_BUTT) && !is_capped.y && piece.y - size < reach_of(radius) {
        let leaving = direction_on_screen(at.index + 1u);
        beyond.y = select(-FAR, dot(from_end, leaving) + size - piece.y, dot(leaving, at.line.xy) > BEND_COSINE);
    }
    var past = max(beyond.x, beyond.y);
    var away = across;
    var is_within = is_capped.y || along <= size + OVERLAP;
    // A bevel on a sharp turn runs almost along the slab's end, and so must antialias that too.
    if !is_capped.y && has(lines[at.index + 1u].flags, LINE_BEVEL) {
        away = max(away, bevel_distance(max(at.radii.y, 0.5), from_end, at.line.xy, direction_on_screen(at.index + 1u)) + radius - at.radii.y);
    }
    if has(at.flags, LINE_BEVEL) && !is_capped.x {
        away = max(away, bevel_distance(max(at.radii.x, 0.5), at.offset, direction_on_screen(at.index - 1u), at.line.xy) + radius - at.radii.x);
    }
    if along < 0.0 && !is_capped.x {
        let arriving = direction_on_screen(at.index - 1u);
        let to_join = join_distance(has(at.flags, LINE_MITER), max(radius, 0.5), at.offset, arriving, at.line.xy);
        let is_in_wedge = dot(at.offset, arriving) >= -OVERLAP;
        is_within = is_in_wedge || along >= -OVERLAP;
        away = select(away, select(length(at.offset), to_join, has(at.flags, LINE_MITER | LINE_BEVEL)), is_in_wedge);
        // The join of a corner is whole, however soon after it the dash ends.
        past = select(-FAR, past, dot(arriving, at.line.xy) > BEND_COSINE);
    }
    var coverage = across_stroke(radius, length(vec2f(away, max(past, 0.0))));
    if has(at.flags, LINE_BUTT | LINE_SQUARE) {
        let overhang = select(0.0, max(radius, 0.5), has(at.flags, LINE_SQUARE));
        coverage = across_stroke(radius, away) * saturate(min(0.5 - past, ends.y - ends.x + overhang) + overhang);
    }
    return Cover(select(0.0, coverage, is_within), length(vec2f(along - share * size, across)), share);
}

// Whether a line of this size has any of a dash. One of no length belongs to the lines on both sides of a vertex.
fn has_dash(at: Beside, dash: vec2f) -> bool {
    let is_dot = dash.y - dash.x <= 2.0 * at.slack || (has(at.flags, LINE_STARTS_RUN) && has(at.flags, LINE_ENDS_RUN) && at.line.z == 0.0);
    let inset = select(at.slack, -at.slack, is_dot);
    return dash.y > inset && dash.x < at.line.z - inset;
}

fn is_in_dash(list: u32, phase: f32) -> bool {
    return pattern_at(list, phase).dashes.y > 0.0;
}

// At the seam of a closed curve the pattern jumps. A dash goes on over it only if there is one on the other side.
fn over_seam(at: Beside, list: u32, dash: vec2f, period: f32) -> vec2f {
    var piece = dash;
    let nudge = 2.0 * at.slack;
    if dash.x < nudge && has(lines[at.index - 1u].flags, LINE_GHOST) {
        let end_phase = line_details[at.index - 1u].phase + line_details[at.index - 1u].advance;
        piece.x = select(0.0, -FAR, is_in_dash(list, end_phase - nudge / period));
    }
    if dash.y > at.line.z - nudge && !has(at.flags, LINE_ENDS_RUN) && has(lines[at.index + 1u].flags, LINE_GHOST) {
        piece.y = select(at.line.z, FAR, is_in_dash(list, line_details[at.index + 1u].phase + nudge / period));
    }
    return piece;
}

// From places along a line on screen to where they would be if the whole line had one scale, when that really grows by a
// factor from its start to its end. The inverse factor leads back. Places beyond the ends stay as they are.
fn foreshortened(places: vec4f, size: f32, growth: f32) -> vec4f {
    let within = clamp(places, vec4f(), vec4f(size));
    let shift = within * (size - within) * (growth - 1.0) / (size + within * (growth - 1.0) + TINY);
    return places + shift;
}

fn styled_cover(index: u32, flags: u32, ends: vec4f, pixel: vec2f) -> Cover {
    let radii = vec2f(line_details[index - 1u].radius, line_details[index].radius);
    var at = Beside(index, flags, pixel - ends.xy, heading(ends.xy, ends.zw), radii, OVERLAP);
    let list = line_details[index].dashes;
    var piece = vec2f(-FAR, FAR);
    if list != 0u {
        let size = at.line.z;
        let advance = line_details[index].advance;
        let period = clamp(size / max(advance, TINY), select(FAR, 1e-6, advance > 0.0), FAR);
        at.slack = min(OVERLAP + 2e-6 * period, 0.25);
        let along = dot(at.offset, at.line.xy);
        let inset = min(1.5 * at.slack, 0.5 * size);
        let foot = min(max(along, inset), size - inset);
        var growth = 1.0;
        if has(list, DASHES_IN_MODEL) && params.pixels_per_unit.y != 0.0 && size > 0.0 {
            let scales = abs(params.pixels_per_unit.x + params.pixels_per_unit.y * vec2f(line_details[index - 1u].depth, line_details[index].depth));
            growth = clamp(scales.y / (scales.x + TINY), 1e-4, 1e4);
        }
        let even_foot = foreshortened(vec4f(foot), size, growth).x;
        let pattern = pattern_at(list, line_details[index].phase + even_foot / period);
        let dashes = foreshortened(even_foot + pattern.dashes * period, size, 1.0 / growth);
        let takes_next = has_dash(at, dashes.zw) && (!has_dash(at, dashes.xy) || dashes.z - along < along - dashes.y);
        piece = select(dashes.xy, dashes.zw, takes_next);
        let is_on_line = has_dash(at, piece);

        if has(flags, LINE_CROSS_EDGED) {
            piece = over_seam(at, list, piece, period);
        }
        let caps = select(2.0 * max(radii.x, 0.5) * pattern.count / period, 0.0, has(flags, LINE_BUTT));
        let sharpness = saturate(period / FINEST_PERIOD - 1.0);
        var cover = piece_cover(at, piece);
        cover.coverage *= select(0.0, sharpness, is_on_line);
        if sharpness < 1.0 {
            cover.coverage += (1.0 - sharpness) * saturate(pattern.mean + caps) * piece_cover(at, vec2f(-FAR, FAR)).coverage;
        }
        return cover;
    }
    return piece_cover(at, piece);
}
