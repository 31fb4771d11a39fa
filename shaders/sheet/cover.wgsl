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

// Two lines that turn by less than this, some 11 degrees, are taken for a bend and not a corner.
const BEND_COSINE = 0.98;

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

// A pixel as one line sees it.
struct Beside {
    index: u32,
    flags: u32,
    // From the line's start; and the line's direction and size.
    offset: vec2f,
    line: vec3f,
    radii: vec2f,
    // As in `NearDashes`.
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

fn styled_cover(index: u32, flags: u32, ends: vec4f, pixel: vec2f) -> Cover {
    let radii = vec2f(line_details[index - 1u].radius, line_details[index].radius);
    var at = Beside(index, flags, pixel - ends.xy, heading(ends.xy, ends.zw), radii, OVERLAP);
    let list = line_details[index].dashes;
    let whole = vec2f(-FAR, FAR);
    if list == 0u {
        return piece_cover(at, whole);
    }
    let size = at.line.z;
    let along = dot(at.offset, at.line.xy);
    let growth = growth_between(list, vec2f(line_details[index - 1u].depth, line_details[index].depth), size);
    let near = dashes_near(Dashing(list, line_details[index].phase, line_details[index].advance, growth), size, along);
    at.slack = near.slack;
    let is_point = has(flags, LINE_STARTS_RUN) && has(flags, LINE_ENDS_RUN) && size == 0.0;
    let dash = nearest_dash(near, along, vec2f(0.0, size), is_point);
    var piece = dash.piece;
    if has(flags, LINE_CROSS_EDGED) {
        piece = over_seam(at, list, piece, near.period);
    }
    var cover = piece_cover(at, piece);
    cover.coverage *= select(0.0, near.sharpness, dash.exists);
    if near.sharpness < 1.0 {
        cover.coverage += (1.0 - near.sharpness) * mean_ink(near, radii.x, has(flags, LINE_BUTT)) * piece_cover(at, whole).coverage;
    }
    return cover;
}
