// Opaque, solid strokes with round caps and joins. Every value passed to the fragment stage costs time for each
// triangle, so the distances to the outline are simply interpolated across the strip.

struct Fragment {
    @builtin(position) position: vec4f,
    // How far the pixel is before the line's start, past its end, and to its left; and the stroke's radius.
    @location(0) place: vec4f,
    // The colour, and the tangent of half the turn at the line's start.
    @location(1) @interpolate(flat) color_and_turn: vec4f,
}

// The tangent of half of a full reversal. A cap is the join of a line that turns back on itself.
const REVERSAL = 1e4;

// A join reaches this many pixels over the end of the line before it, so that rounding leaves no pinhole between them.
// A rasteriser may snap vertices to a grid as coarse as this.
const JOIN_OVERLAP = 0.0625;

fn half_turn(joint: Joint, kind: u32) -> f32 {
    let arriving = heading(joint.previous.position.xy, joint.at.position.xy).xy;
    let leaving = heading(joint.at.position.xy, joint.next.xy).xy;
    let rise = 1.0 + dot(arriving, leaving);
    return select(REVERSAL, dot(left_of(arriving), leaving) / max(rise, 1e-6), kind == START_JOIN && rise > 1e-6);
}

@vertex
fn vertex(@builtin(vertex_index) strip_vertex: u32) -> Fragment {
    let corner = load_corner(strip_vertex);
    let joint = load_joint(corner.index);
    let style = load_style(joint.at);
    let radius = radius_at(style, corner.index, joint.at.position.z);
    let reach = max(radius, 0.5) + FRINGE;
    let pixel = place_corner(corner, joint, radius, reach, select(reach, 0.0, corner.kind == END_JOIN));

    // A shared corner gives each distance for the one line on which it can come to matter.
    let arriving = heading(joint.previous.position.xy, joint.at.position.xy);
    let leaving = heading(joint.at.position.xy, joint.next.xy);
    let offset = pixel - joint.at.position.xy;
    let is_start = corner.kind == START_JOIN || corner.kind == START_CAP;
    let before_start = select(min(-dot(offset, arriving.xy) - arriving.z, 0.0), reach, is_start);
    let past_end = select(min(dot(offset, leaving.xy) - leaving.z, 0.0), dot(offset, arriving.xy), corner.kind >= END_JOIN);

    var turn = half_turn(joint, corner.kind);
    if PROVOKED_BY_LAST {
        turn = half_turn(load_joint(max(corner.index, 1u) - 1u), kind_of(max(corner.entry, 1u) - 1u));
    }
    return Fragment(
        unless_left_out(clip_position(pixel, joint.at.position.z, max(radius, 0.5)), style),
        vec4f(before_start, past_end, corner.side * reach, radius),
        vec4f(to_target(style_color(style)).rgb, turn),
    );
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let before_start = in.place.x;
    let left = in.place.z;
    let turn = in.color_and_turn.w;
    // A line at a sharp joint ends square, and the next one fills the wedge between them. With the turn θ, this is
    // (1 + tan² θ/2) times the distance past the end of the previous line.
    let past_previous = (before_start + JOIN_OVERLAP) * turn * turn + JOIN_OVERLAP - before_start - 2.0 * turn * left;
    let is_drawn = before_start <= JOIN_OVERLAP || past_previous >= 0.0;
    // A hairline stays a pixel wide and fades, which keeps its ink even along its length.
    let fade = min(2.0 * in.place.w, 1.0);
    let coverage = saturate(reach_of(in.place.w) - length(vec2f(max(max(before_start, in.place.y), 0.0), left)));
    let painted = vec4f(in.color_and_turn.rgb, 1.0) * select(0.0, fade * coverage, is_drawn);
    if DEPTH_ONLY && !hides_what_is_behind(fade, painted) {
        discard;
    }
    return painted;
}
