// The draw with the triangles' edges. It is not indexed, so that each corner knows its place in its triangle.

struct Wired {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
    @location(2) curvature: f32,
    @location(3) barycentric: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> Wired {
    let shaded = in_view(indices[corner]);
    let barycentric = vec3f(vec3u(corner % 3u) == vec3u(0u, 1u, 2u));
    return Wired(shaded.position, shaded.normal, shaded.color, shaded.curvature, barycentric);
}

@fragment
fn fragment(point: Wired, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let color = shade_side(point.color, point.normal, is_front, point.curvature, params.analysis);
    return to_target(with_wires(color, point.barycentric, params.wire_color, params.wire_width));
}
