// A disc on every vertex, to show where the tessellator put them.

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) offset: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let at = load_vertex(index);
    let size = select(params.dot_radius + 1.0, 0.0, has(at.tag, ITEM_GHOST) || has(load_style(at).flags, STYLE_CLIPS));
    let offset = (vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0) * size;
    return Fragment(clip_position(at.position.xy + offset, at.position.z, params.dot_radius), offset);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return paint(to_target(unpack4x8unorm(params.dot_color)), 0.0, saturate(params.dot_radius + 0.5 - length(in.offset)));
}
