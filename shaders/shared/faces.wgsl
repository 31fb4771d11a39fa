// Smooth, two-sided shading of surfaces and parts, under the lights of shared/light.wgsl or by an analysis.

// Whether the target wants linear light, as sRGB and floating-point formats do.
override LINEAR_OUTPUT: bool = false;

fn to_target(linear: vec3f) -> vec4f {
    return vec4f(select(to_srgb(linear), linear, LINEAR_OUTPUT), 1.0);
}

// The black and the white of stripes, in linear light. The black is light enough to stand out from a dark background.
const STRIPE_COLORS = vec2f(0.045, 0.9);

// What is left of an analysis's colour where a face is seen edge on. It shows the form, and keeps the hue readable.
const SIDELONG = 0.6;

// A vertex's curvature as a share of the one at the end of the scale, which is that of a ball of `radius`. The Gaussian
// curvature is stored as its square root.
fn curvature_share(curvature: f32, radius: f32) -> f32 {
    let share = clamp(curvature * radius, -1e15, 1e15);
    return select(share, share * abs(share), ANALYSIS == GAUSSIAN);
}

// The line of sight is z, so it is reflected to 2 n.z n - z, whichever way the normal points. The stripes are even slices
// of the sphere of those directions. Their edges are a pixel wide, and stripes too thin for that fade to grey.
fn stripe_color(normal: vec3f, stripes: vec2f) -> vec3f {
    let phase = 2.0 * normal.z * dot(normal.xy, stripes);
    let white = saturate((0.25 - abs(phase - round(phase))) / max(fwidth(phase), 1e-6) + 0.5);
    return vec3f(mix(STRIPE_COLORS.x, STRIPE_COLORS.y, white));
}

// The scale of src/display/analysis.rs.
fn curvature_color(share: f32) -> vec3f {
    let passed = saturate(2.0 * share + vec4f(2.0, 1.0, 0.0, -1.0));
    var color = mix(vec3f(31.0, 79.0, 196.0), vec3f(98.0, 184.0, 234.0), passed.x);
    color = mix(color, vec3f(228.0, 230.0, 226.0), passed.y);
    color = mix(color, vec3f(247.0, 176.0, 60.0), passed.z);
    return to_linear(mix(color, vec3f(200.0, 40.0, 32.0), passed.w) / 255.0);
}

// What a face looks like from the side that shows. `share` is its curvature for the front, and `stripes` is for a zebra.
fn shade_side(color: vec3f, rough_normal: vec3f, is_front: bool, share: f32, stripes: vec2f) -> vec3f {
    let side = select(-1.0, 1.0, is_front);
    let normal = rough_normal * inverseSqrt(dot(rough_normal, rough_normal) + TINY) * side;
    if ANALYSIS == NO_ANALYSIS {
        return light(color, normal);
    }
    let brightness = mix(SIDELONG, 1.0, abs(normal.z));
    if ANALYSIS == ZEBRA {
        return stripe_color(normal, stripes) * brightness;
    }
    return curvature_color(share * select(1.0, side, ANALYSIS == MEAN)) * brightness;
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
