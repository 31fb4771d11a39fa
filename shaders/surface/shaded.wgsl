// The plain draw, which is indexed.

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Shaded {
    return in_view(index);
}

@fragment
fn fragment(point: Shaded, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return to_target(shade_side(point.color, point.normal, is_front, point.curvature, params.analysis));
}
