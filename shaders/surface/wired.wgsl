// The draw with the triangles' edges. It is not indexed, so that each corner knows its place in its triangle. The edges
// are then part of the same fragments as the faces, and cannot fight with them for depth.

struct Wired {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
    @location(2) barycentric: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> Wired {
    let shaded = in_view(indices[corner]);
    return Wired(shaded.position, shaded.normal, shaded.color, vec3f(vec3u(corner % 3u) == vec3u(0u, 1u, 2u)));
}

@fragment
fn fragment(point: Wired, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let across = dpdx(point.barycentric);
    let down = dpdy(point.barycentric);
    let pixels = point.barycentric * inverseSqrt(across * across + down * down + TINY);
    let wire = unpack4x8unorm(params.wire_color);
    let coverage = wire.a * saturate(0.5 * params.wire_width + 0.5 - min(pixels.x, min(pixels.y, pixels.z)));
    return to_target(mix(light_side(point.color, point.normal, is_front), to_linear(wire.rgb), coverage));
}
