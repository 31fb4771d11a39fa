// A stroke that looks like a round tube, and has the depth of its front.
//
// Seen across its width, a tube's normal turns from one side, through the direction square to its tangent that faces
// the eye, to the other side. A strand too thin to show that is lit by its tangent alone, as the mean of all those
// normals: Kajiya and Kay, *Rendering fur with three dimensional textures* (1989).

// A tube passes the test against its own depth by this many pixels.
const LIT_BIAS = 0.25;
// A tube at an angle to the screen is cut obliquely, and so bulges further, up to 1 over this.
const LEAST_SINE = 0.5;

// The colour in sRGB and the depth, `offset` pixels from a centre line at the depth `center`. `along` is the tube's
// direction in pixels, with z towards the eye.
fn tube(color: vec3f, offset: vec2f, along: vec3f, radius: f32, center: f32) -> vec4f {
    var outward = offset / radius;
    outward *= inverseSqrt(max(dot(outward, outward), 1.0));
    let height = sqrt(saturate(1.0 - dot(outward, outward)));

    let tangent = along * inverseSqrt(dot(along, along) + TINY);
    let facing = normalize(vec3f(0.0, 0.0, 1.001) - tangent * tangent.z);
    let normal = normalize(vec3f(outward, 0.0) + facing * height);
    let linear = to_linear(color);
    let as_tube = light(linear, normal);
    let cosines = vec2f(dot(tangent, KEY), dot(tangent, GLINT));
    let sines = sqrt(saturate(1.0 - cosines * cosines));
    let as_strand = saturate(linear * (0.2 + 0.6 * sines.x) + 0.1 * pow(max(sines.y, 0.25), 80.0));

    let bulge = radius * height / max(length(tangent.xy), LEAST_SINE) + select(LIT_BIAS, 0.0, DEPTH_ONLY);
    let depth = saturate(center + params.nearer * bulge * depth_per_step(params.depth_step, center));
    return vec4f(to_srgb(mix(as_strand, as_tube, saturate(radius - 0.75))), depth);
}
