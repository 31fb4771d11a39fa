// Smooth, two-sided shading of surfaces and parts, under the lights of shared/light.wgsl.

// Whether the target wants linear light, as sRGB and floating-point formats do.
override LINEAR_OUTPUT: bool = false;

fn to_target(linear: vec3f) -> vec4f {
    return vec4f(select(to_srgb(linear), linear, LINEAR_OUTPUT), 1.0);
}

fn light_side(color: vec3f, rough_normal: vec3f, is_front: bool) -> vec3f {
    return light(color, rough_normal * inverseSqrt(dot(rough_normal, rough_normal) + TINY) * select(-1.0, 1.0, is_front));
}

// A face's colour with its triangle's sides on top, `width` pixels wide. They are part of the same fragments as the
// face, and so cannot fight with it for depth.
fn with_wires(color: vec3f, barycentric: vec3f, wire_color: u32, width: f32) -> vec3f {
    let across = dpdx(barycentric);
    let down = dpdy(barycentric);
    let pixels = barycentric * inverseSqrt(across * across + down * down + TINY);
    let wire = unpack4x8unorm(wire_color);
    let coverage = wire.a * saturate(0.5 * width + 0.5 - min(pixels.x, min(pixels.y, pixels.z)));
    return mix(color, to_linear(wire.rgb), coverage);
}
