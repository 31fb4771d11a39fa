// One thread judges one segment: whether it shows, how much of the tolerance f32 takes, and how many equal steps are
// sure to do. src/encode/curve/plan/survey.rs is its twin for whole boxes of segments, and sizes the buffers by it.
//
// The host marks every segment in view that it cannot show to be within MOST_ROUNDING, and has refined it. Its bounds
// are never lower than those here, so a segment without a mark that fails by a wide margin is out of view, and dropped.

// Whether any dashes are measured on screen along curves of several segments.
override RUNS_UP: bool = false;
// Whether the host has never seen the points, and so has marked nothing. What fails is then drawn as well as it can be,
// and counted.
override UNSURVEYED: bool = false;

const F32_ROUNDING = 5.9604645e-8;
// Covers the roundings of the steps' own formula.
const STEP_SLACK = 1.00001;
// The host leaves the device no more than 4,000 steps, so this is only reached out of view.
const MOST_NEED = 4095.0;
// A cluster that spans more than this ratio of depths is not merged: one scale would fit it badly.
const WIDEST_CLUSTER_SPREAD = 1.25;

// Past this ratio of weights, samples of curvature no longer follow a segment.
const WIDEST_SPREAD = 16.0;

// How a convex set of points shows.
struct Footprint {
    // The most that a model unit anywhere in it can measure, in tolerances.
    scale: f32,
    // Its largest w over its smallest.
    spread: f32,
}

// From its largest |x / w| and |y / w|, and its range of w. The derivative of x / w is (x' - (x / w) w') / w.
fn footprint_of(view: InstanceView, reach: vec2f, nearest: f32, farthest: f32) -> Footprint {
    return Footprint((view.scale + length(reach) * view.recession) / nearest, farthest / nearest);
}

// The share of the tolerance that f32 takes from a point `distance` from the anchor, on a segment whose speed times its
// roundings is `rounding`. Both ends of a line can move, so a length needs twice the allowance.
fn rounding_share(footprint: Footprint, rounding: f32, distance: f32) -> f32 {
    let misplacement = max(f32(PLACE_ROUNDINGS) * F32_ROUNDING * distance * footprint.scale - params.allowance, 0.0);
    return (rounding * F32_ROUNDING * footprint.scale * footprint.spread + misplacement) * max(2.0 * params.inverse_length, 1.0);
}

// The largest root of a block's sag that one line may stand for in a record's cluster, or -1. Every member of the
// cluster finds the same value, and it is only positive if all of them are drawn from their own records, which they
// are even a little way outside the window.
fn most_merged_root_sag(record: Record, span_flags: u32, view: InstanceView) -> f32 {
    let first = record.address - RECORD_WORDS * (place_in_curve(record.flags) % CLUSTER_RECORDS);
    let center = vec4f(load_record(first, view).origin, 1.0);
    let radius = bitcast<f32>(records[first + 2u].w);
    let clip = view.clip_from_anchored * center;
    let nearest = clip.w - radius * view.recession;
    let reach = abs(clip.xy) + radius * view.scale;
    let footprint = footprint_of(view, reach / nearest, nearest, clip.w + radius * view.recession);
    let distance = length(center.xyz) + radius;
    let share = rounding_share(footprint, f32(CLUSTER_ROUNDINGS) * radius, distance);
    let clearance = min(dot(view.near_plane, center), dot(view.far_plane, center)) - radius;
    let is_clear = !has(span_flags, SPAN_CLIPS_DEPTH) || clearance > 1e-4 * distance;
    let is_whole = nearest > 0.0 && all(reach <= (params.half_window + params.merge_margin) * nearest) && is_clear;
    let is_even = footprint.spread <= WIDEST_CLUSTER_SPREAD && share < f32(MOST_ROUNDING / 2u) / f32(ROUNDING_PARTS);
    return select(-1.0, sqrt((1.0 - share) / footprint.scale) / STEP_SLACK, is_whole && is_even);
}

// How far a clip-space point is beyond each side of a window.
fn beyond(clip: vec4f, half: vec2f) -> vec4f {
    return vec4f(clip.xy, -clip.xy) - half.xyxy * clip.w;
}

// The range of a straight line's parameter that is in a window (Liang and Barsky, 1984). It is empty if x > y.
fn clip_line(first: vec4f, last: vec4f, half: vec2f) -> vec2f {
    let a = beyond(first, half);
    let b = beyond(last, half);
    let crossings = a / select(a - b, vec4f(1.0), a == b);
    let entries = select(vec4f(0.0), crossings, a > vec4f());
    let exits = select(vec4f(1.0), crossings, b > vec4f());
    return vec2f(max(max(entries.x, entries.y), max(entries.z, entries.w)), min(min(exits.x, exits.y), min(exits.z, exits.w)));
}

// What a segment's control points span.
struct Hull {
    first: vec4f,
    last: vec4f,
    // The corners of their box on screen, and their smallest and largest w.
    low: vec2f,
    high: vec2f,
    nearest: f32,
    farthest: f32,
    // The least and the most that any is inside the near plane, and the far plane.
    least_inside: vec2f,
    most_inside: vec2f,
}

fn hull_of(record: Record, span_flags: u32, view: InstanceView) -> Hull {
    let origin = vec4f(record.origin, 1.0);
    let first = view.clip_from_anchored * origin;
    let start = first.xy / first.w;
    let inside = vec2f(dot(view.near_plane, origin), dot(view.far_plane, origin));
    var hull = Hull(first, first, start, start, first.w, first.w, inside, inside);
    // An orthographic view has one scale, so the other points cannot matter if the segment's ball is within the window.
    let reach = abs(start) + view.scale * bitcast<f32>(records[record.address].w);
    let is_settled = view.recession == 0.0 && all(reach <= params.half_window) && !has(span_flags, SPAN_CLIPS_DEPTH);
    let controls = controls_of(record);
    for (var i = 0u; i < select(record.degree, 0u, is_settled); i++) {
        let offset = vec4f(bitcast<vec3f>(records[controls + i].xyz), 0.0);
        hull.last = first + view.clip_from_anchored * offset;
        hull.low = min(hull.low, hull.last.xy / hull.last.w);
        hull.high = max(hull.high, hull.last.xy / hull.last.w);
        hull.nearest = min(hull.nearest, hull.last.w);
        hull.farthest = max(hull.farthest, hull.last.w);
        let inside = vec2f(dot(view.near_plane, origin + offset), dot(view.far_plane, origin + offset));
        hull.least_inside = min(hull.least_inside, inside);
        hull.most_inside = max(hull.most_inside, inside);
    }
    return hull;
}

// Also stores the range that is drawn of visit `index`, unless that is all of it.
fn judge(index: u32, record: Record, span_flags: u32, view: InstanceView, style: StyleRecord, hull: Hull) -> Verdict {
    // The stroke's radius, and the window in which the curve must be to show.
    let per_unit = select(params.pixel, view.scale / hull.nearest, has(style.flags, STYLE_MODEL_UNITS));
    let radius = min(style.radius * per_unit, params.largest_radius);
    let reach = (radius + params.fringe) * f32(style.flags >> STYLE_REACH_SHIFT) / f32(REACH_STEPS);
    let half = params.half_window + min(reach, f32(2u * LONGEST_MITER) * params.largest_radius) + 1.0;

    // The root of its sag, its speed, and the root sags of the blocks that its start and its end are the middles of.
    let bound = bitcast<vec4f>(records[record.address + RECORD_BOUND]);
    let footprint = footprint_of(view, max(abs(hull.low), abs(hull.high)), hull.nearest, hull.farthest);
    let spread = footprint.spread * exp2(f32(record.flags >> RECORD_SPREAD_SHIFT) / f32(SPREAD_STEPS));
    let is_line = record.degree == 1u;
    let is_steep = !is_line && spread > f32(WIDEST_POWER_SPREAD) && has(params.flags, BATCH_BERNSTEIN);
    let is_bernstein = has(record.flags, RECORD_BERNSTEIN) || is_steep;
    let roundings = select(CUBIC_ROUNDINGS + select(0u, ROUNDINGS_PER_DEGREE * record.degree, is_bernstein), LINE_ROUNDINGS, is_line);
    let parts = f32(ROUNDING_PARTS) * rounding_share(footprint, f32(roundings) * bound.y, length(record.origin));
    let rounding = min(u32(min(parts, f32(MOST_ROUNDING))) + 1u, MOST_ROUNDING);

    // Its cluster's scale is no smaller than its own, so most segments can tell at once that they stand alone.
    var most_merged = -1.0;
    if has(record.flags, RECORD_MERGES) && has(span_flags, SPAN_MERGES) && min(bound.z, bound.w) < 1.1 * inverseSqrt(footprint.scale) {
        most_merged = most_merged_root_sag(record, span_flags, view);
    }
    // A contour is never clipped, since the corners that it turns outside the window decide what is inside it.
    let is_contour = has(span_flags, SPAN_FILLS) && has(style.flags, STYLE_FILLED) && !has(record.flags, RECORD_GHOST);
    var range = vec2f(0.0, 1.0);
    if is_line && !has(style.flags, STYLE_FILLED) && most_merged < 0.0 && params.fixed_steps == 0u && any(hull.high - hull.low > params.half_window) {
        range = clip_line(hull.first, hull.last, half);
        visits[index].range = range;
    }
    // A flat end turns with its line, and the turn moves its corners by the radius times the angle.
    let has_cross_edges = has(style.flags, STYLE_BUTT_CAP | STYLE_SQUARE_CAP | STYLE_MITER_JOIN | STYLE_BEVEL_JOIN);
    let pixels = select(0.0, radius * params.output_scale.x, has_cross_edges && has(params.flags, BATCH_STROKES));
    let halvings = u32(pixels >= 4.0) + u32(pixels >= 8.0) + u32(pixels >= 16.0);
    let per_share = footprint.scale / (1.0 - f32(rounding) / f32(ROUNDING_PARTS));
    let for_flatness = bound.x * sqrt(per_share * f32(1u << halvings));
    let need = STEP_SLACK * (range.y - range.x) * max(for_flatness, bound.y * per_share * params.inverse_length);
    var steps = u32(min(need, MOST_NEED)) + 1u;
    if has(params.flags, BATCH_MIDPOINT) {
        steps = select(2u << firstLeadingBit(steps - 1u), 1u, steps == 1u);
    }
    if most_merged >= 0.0 {
        // The vertex at either end goes if the block that it is the middle of is flat enough. A segment that loses its
        // start draws the whole block's line, and one that loses its end draws nothing.
        steps = select(select(steps, 1u, bound.z <= most_merged), 0u, bound.w <= most_merged);
    }

    let is_in_window = most_merged >= 0.0 || (all(hull.low <= half) && all(hull.high >= -half) && range.x <= range.y);
    let is_in_depth = hull.nearest > 0.0 && (all(hull.least_inside >= vec2f()) || !has(span_flags, SPAN_CLIPS_DEPTH));
    let is_accurate = parts < f32(2u * MOST_ROUNDING) && (need < MOST_NEED || params.fixed_steps > 0u);
    let is_only_for_strokes = has(record.flags, RECORD_GHOST | RECORD_BRIDGE) || has(style.flags, STYLE_CLIPS);
    let is_wanted = !has(style.flags, STYLE_HIDDEN) && (has(params.flags, BATCH_STROKES) || !is_only_for_strokes);
    if UNSURVEYED && !has(record.flags, RECORD_GHOST) {
        let is_exact = is_accurate && parts < f32(MOST_ROUNDING) && spread <= WIDEST_SPREAD;
        let may_show = hull.farthest > 0.0 && all(hull.most_inside >= vec2f()) && (is_in_window || hull.nearest <= 0.0);
        if select(may_show, is_in_window && !is_exact, is_in_depth) {
            atomicAdd(&tally[select(TALLY_CLIPPED, TALLY_INEXACT, is_in_depth)], 1u);
        }
    }
    let flags = VERDICT_DRAWN | (record.flags & (RECORD_STARTS_RUN | RECORD_GHOST))
        | select(0u, VERDICT_LEADS, has(record.flags, RECORD_LEADS))
        | select(0u, ITEM_BERNSTEIN, is_bernstein)
        | select(0u, ITEM_FROM_START, range.x == 0.0)
        | select(0u, ITEM_TO_END | (record.flags & RECORD_CORNER), range.y == 1.0);
    let is_drawn = is_in_window && is_in_depth && (is_accurate || UNSURVEYED) && is_wanted;
    if is_contour && is_in_depth && is_wanted && !is_drawn {
        // Its start alone, as a run of no lines. A fill joins all its vertices, so it gets the segment's chord.
        visits[index].range = vec2f();
        return Verdict(ITEM_STARTS_RUN, 0u, 0u, 0u);
    }
    return Verdict(select(0u, flags, is_drawn), rounding, halvings, select(steps, params.fixed_steps, params.fixed_steps > 0u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn classify(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= visit_total.count {
        return;
    }
    let head = visits[id.x].head;
    let view = view_of(instance_of(head));
    let record = load_record(head.x, view);
    let style = unpack_style(records[style_address(head.x, record.flags)]);
    let hull = hull_of(record, head.y, view);
    var verdict = judge(id.x, record, head.y, view, style, hull);

    let cut = cut_of(verdict);
    let may_start = has(verdict.flags, ITEM_STARTS_RUN) || place_in_curve(record.flags) % CLUSTER_RECORDS == 0u;
    var load = select(vec2u(), vec2u(cut.items, cut.steps), verdict.flags != 0u && (verdict.steps > 0u || may_start));
    if has(head.y, VISIT_MARKED) {
        let mark = load_mark(visits[id.x].mark);
        let flags = select(0u, VERDICT_DRAWN, mark.items > 0u) | (record.flags & (RECORD_STARTS_RUN | RECORD_GHOST));
        verdict = Verdict(mark.flags | flags | ITEM_REFINED, 0u, 0u, 0u);
        load = vec2u(mark.items, mark.slots);
    }
    visits[id.x].verdict = pack_verdict(verdict);
    loads[id.x] = load;

    if RUNS_UP {
        // Dashes go on through what is culled. A segment that passes behind the eye has no length on screen.
        var periods = 0.0;
        let is_measurable = hull.nearest > 0.0 || !is_measured_on_screen(record, head.y, style);
        if has_summed_dashes(record, head.y, style) && !has(record.flags, RECORD_GHOST) && is_measurable {
            periods = periods_between(ruler_of(record, head.y, view, style), 0.0, 1.0, 1u);
        }
        phases[id.x] = to_fixed_point(periods);
    }
}
