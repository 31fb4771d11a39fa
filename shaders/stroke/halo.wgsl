// The outline of highlighted curves: a capsule around each of their lines, which the stroke is then drawn over again.

struct Fragment {
    @builtin(position) position: vec4f,
    // Along the line from its start and across it; its length; and the capsule's radius.
    @location(0) place: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let end = load_vertex(index);
    let style = load_style(end);
    if has(end.tag, ITEM_STARTS_RUN | ITEM_GHOST) || (style.flags & (STYLE_HIGHLIGHTED | STYLE_CLIPS)) != STYLE_HIGHLIGHTED {
        return Fragment(vec4f(0.0, 0.0, 0.0, 1.0), vec4f());
    }
    let start = load_vertex(index - 1u).position;
    let line = heading(start.xy, end.position.xy);
    let radius = max(radius_at(style, index - 1u, start.z), radius_at(style, index, end.position.z)) + params.halo_width;
    let reach = radius + 1.5;
    let place = vec2f(select(-reach, line.z + reach, corner >= 2u), select(-reach, reach, (corner & 1u) == 1u));
    let pixel = start.xy + line.xy * place.x + left_of(line.xy) * place.y;
    return Fragment(clip_position(pixel, start.z, 0.0), vec4f(place, line.z, radius));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let away = length(vec2f(in.place.x - clamp(in.place.x, 0.0, in.place.z), in.place.y));
    return paint(to_target(unpack4x8unorm(params.halo_color)), 0.0, saturate(in.place.w + 0.5 - away));
}
