// Opaque strokes with any cap, join or gradient, and thin ones with dashes or a taper. unlit.wgsl or lit.wgsl finishes it.

// Whether the batch has lit strokes, and dashed ones.
override LIT: bool = false;
override DASHED: bool = false;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) pixel: vec2f,
    // The line's start and direction.
    @location(1) @interpolate(flat) axis: vec4f,
    // The previous line's direction and size, and this line's size.
    @location(2) @interpolate(flat) previous: vec4f,
    // At the previous line's start, at this line's start and at its end.
    @location(3) @interpolate(flat) radii: vec3f,
    // The style's flags, the kinds of both ends, and its dash list.
    @location(4) @interpolate(flat) style: vec3u,
    @location(5) @interpolate(flat) start_color: vec4f,
    @location(6) @interpolate(flat) end_color: vec4f,
    // For lit strokes: the curve's direction in pixels with z towards the eye, and the depths of the line's ends.
    @location(7) tangent: vec3f,
    @location(8) @interpolate(flat) depths: vec2f,
    // The phase, advance and growth of the dashes, on this line and on the previous one.
    @location(9) @interpolate(flat) dashing: vec3f,
    @location(10) @interpolate(flat) previous_dashing: vec3f,
}

const JOIN_FLAGS = STYLE_MITER_JOIN | STYLE_BEVEL_JOIN;
// In place of the style's reach: the previous line starts at a butt cap or a corner, and so has no half disc behind it.
const AFTER_FLAT_START = 1u << STYLE_REACH_SHIFT;

fn color_at(style: Style, colors: vec2u, index: u32) -> vec4f {
    if colors.y == 0u {
        return style_color(style);
    }
    return style.tint * gradient_at(colors, index);
}

fn radii_around(style: Style, index: u32, joint: Joint) -> vec3f {
    return vec3f(
        radius_at(style, max(index, 1u) - 1u, joint.previous.position.z),
        radius_at(style, index, joint.at.position.z),
        radius_at(style, index + 1u, joint.next.z),
    );
}

// The tangent of half the turn, which is how many radii a miter reaches back along a line.
fn half_tangent(arriving: vec2f, leaving: vec2f) -> f32 {
    return distance(arriving, leaving) / (length(arriving + leaving) + 1e-6);
}

// The style's flags with the join that this joint gets.
fn with_join(style: Style, miter_limit: f32, joint: Joint, radius: f32) -> u32 {
    let arriving = heading(joint.previous.position.xy, joint.at.position.xy);
    let leaving = heading(joint.at.position.xy, joint.next.xy);
    let join = join_at(style, miter_limit, joint.at.tag, arriving, leaving, radius);
    let flat_starts = ITEM_CORNER | select(0u, ITEM_STARTS_RUN, has(style.flags, STYLE_BUTT_CAP));
    return (style.flags & ~(JOIN_FLAGS | AFTER_FLAT_START)) | join | select(0u, AFTER_FLAT_START, has(joint.previous.tag, flat_starts));
}

// Between the directions of the lines on either side of a vertex, so that light moves smoothly along the stroke.
fn tangent_at(joint: Joint, kind: u32) -> vec3f {
    let in_pixels = vec3f(1.0, 1.0, params.nearer / depth_per_step(params.depth_step, joint.at.position.z));
    let arriving = (joint.at.position - joint.previous.position) * in_pixels;
    let leaving = (joint.next - joint.at.position) * in_pixels;
    return select(arriving * inverseSqrt(dot(arriving, arriving) + TINY), vec3f(), kind == START_CAP)
        + select(leaving * inverseSqrt(dot(leaving, leaving) + TINY), vec3f(), kind == END_CAP);
}

// For the line of this size that ends at vertex `index`.
fn dashing_at(style: Style, list: u32, index: u32, depths: vec2f, size: f32) -> vec3f {
    if !DASHED {
        return vec3f();
    }
    return vec3f(details[index].phase + bitcast<f32>(load_links(style).x), details[index].advance, growth_between(list, depths, size));
}

@vertex
fn vertex(@builtin(vertex_index) strip_vertex: u32) -> Fragment {
    let corner = load_corner(strip_vertex);
    var joint = load_joint(corner.index);
    let style = load_style(joint.at);
    let lists = load_extras(style);
    var radii = radii_around(style, corner.index, joint);
    var flags = with_join(style, lists.miter_limit, joint, radii.y);
    var arriving = heading(joint.previous.position.xy, joint.at.position.xy);
    var leaving = heading(joint.at.position.xy, joint.next.xy);

    let radius = max(radii.y, 0.5);
    var beyond = radius + FRINGE + 0.5;
    if corner.kind == START_JOIN && has(flags, STYLE_MITER_JOIN) {
        beyond *= max(half_tangent(arriving.xy, leaving.xy), 1.0);
    }
    // The sides of a tapered quad keep their slope past its end, or they would cut into the stroke.
    let other = select(vec2f(radii.x, arriving.z), vec2f(radii.z, leaving.z), corner.kind < END_JOIN);
    let flare = min(max(radius - max(other.x, 0.5), 0.0) * beyond / max(other.y, SHORTEST_LINE), params.largest_radius);
    let pixel = place_corner(corner, joint, radius, radius + FRINGE + select(flare, 0.0, corner.kind == SHARED), beyond);
    let position = unless_left_out(clip_position(pixel, joint.at.position.z, radius), style);
    let tangent = select(vec3f(), tangent_at(joint, corner.kind), LIT);

    var index = corner.index;
    var kinds = vec2u(corner.kind, kind_of(corner.entry + 1u));
    if PROVOKED_BY_LAST {
        index = max(index, 1u) - 1u;
        kinds = vec2u(kind_of(max(corner.entry, 1u) - 1u), corner.kind);
        joint = load_joint(index);
        radii = radii_around(style, index, joint);
        flags = with_join(style, lists.miter_limit, joint, radii.y);
        leaving = arriving;
        arriving = heading(joint.previous.position.xy, joint.at.position.xy);
    }
    let dashes = select(0u, dash_list(style, lists), DASHED);
    return Fragment(
        position,
        pixel,
        vec4f(joint.at.position.xy, leaving.xy),
        vec4f(arriving, leaving.z),
        radii,
        vec3u(flags, kinds.x | (kinds.y << KIND_BITS), dashes),
        color_at(style, lists.colors, index),
        color_at(style, lists.colors, index + 1u),
        tangent,
        select(vec2f(), vec2f(joint.at.position.z, joint.next.z), LIT),
        dashing_at(style, dashes, index + 1u, vec2f(joint.at.position.z, joint.next.z), leaving.z),
        dashing_at(style, dashes, index, vec2f(joint.previous.position.z, joint.at.position.z), arriving.z),
    );
}

// A line that a sharp joint follows ends square, with an antialiased edge for the next line to make up. One of no length
// stays a disc.
fn cut(size: f32, past_end: f32) -> f32 {
    return select(saturate(0.5 - past_end), 1.0, size == 0.0);
}

// In sRGB.
fn color_of(in: Fragment) -> vec4f {
    let along = dot(in.pixel - in.axis.xy, in.axis.zw);
    return mix(in.start_color, in.end_color, saturate(along / max(in.previous.w, SHORTEST_LINE)));
}

// What the target gets of a colour.
fn painted(in: Fragment, color: vec4f) -> vec4f {
    let flags = in.style.x;
    let start_kind = in.style.y & ((1u << KIND_BITS) - 1u);
    let end_kind = in.style.y >> KIND_BITS;
    let line = Line(in.previous.w, in.radii.yz);
    let offset = in.pixel - in.axis.xy;
    let along = dot(offset, in.axis.zw);
    let past_end = along - line.size;
    let previous_past_end = dot(offset, in.previous.xy);

    // Off either end the stroke is round, unless a cap, a cut or a join shapes it.
    let is_cut = end_kind == END_JOIN && line.size > 0.0;
    let round_start = select(max(-along, 0.0), 0.0, start_kind == START_CAP);
    let round_end = select(max(past_end, 0.0), 0.0, end_kind == END_CAP || is_cut);
    var across = length(vec2f(dot(offset, left_of(in.axis.zw)), round_start + round_end));
    if start_kind == START_JOIN && has(flags, JOIN_FLAGS) && along < 0.0 {
        across = select(FAR, join_distance(has(flags, STYLE_MITER_JOIN), max(in.radii.y, 0.5), offset, in.previous.xy, in.axis.zw), previous_past_end > 0.0);
    }
    let past = max(select(-FAR, -along, start_kind == START_CAP), select(-FAR, past_end, end_kind == END_CAP));
    var after = cover(flags, line, along, across, past);
    if DASHED {
        let dashing = Dashing(in.style.z, in.dashing.x, in.dashing.y, in.dashing.z);
        let range = select(vec2f(0.0, line.size), vec2f(-FAR, FAR), vec2(start_kind == SHARED, end_kind == SHARED));
        after = dashed(after, flags, line, dashing, range, along, dot(offset, left_of(in.axis.zw)));
    }
    after *= select(1.0, cut(line.size, past_end), is_cut);

    var before = 0.0;
    if start_kind == START_JOIN {
        let previous = Line(in.previous.z, in.radii.xy);
        let previous_along = previous_past_end + previous.size;
        let is_round = !has(flags, AFTER_FLAT_START) || previous.size == 0.0;
        let round_ends = select(max(-previous_along, 0.0), abs(previous_along), previous.size == 0.0);
        let previous_across = length(vec2f(dot(offset, left_of(in.previous.xy)), round_ends));
        var whole = cover(flags, previous, previous_along, previous_across, -FAR);
        if DASHED {
            let dashing = Dashing(in.style.z, in.previous_dashing.x, in.previous_dashing.y, in.previous_dashing.z);
            whole = dashed(whole, flags, previous, dashing, vec2f(-FAR, previous.size), previous_along, dot(offset, left_of(in.previous.xy)));
        }
        whole *= select(saturate(0.5 + previous_along), 1.0, is_round);
        before = whole * cut(previous.size, previous_past_end);
        after = max(after, select(0.0, whole, previous_past_end <= 0.0));
    }

    let result = paint(to_target(color), before, after);
    if DEPTH_ONLY && !hides_what_is_behind(color.a, result) {
        discard;
    }
    return result;
}
