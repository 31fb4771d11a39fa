// The fragment stage of batches with lit strokes, which look like round tubes and have the depth of their front.
//
// Seen across its width, a tube's normal turns from one side, through the direction square to its tangent that faces
// the eye, to the other side. A strand too thin to show that is lit by its tangent alone, as the mean of all those
// normals: Kajiya and Kay, *Rendering fur with three dimensional textures* (1989).

// A tube passes the test against its own depth by this many pixels.
const LIT_BIAS = 0.25;
// A tube at an angle to the screen is cut obliquely, and so bulges further, up to 1 over this.
const LEAST_SINE = 0.5;

struct Lit {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Fragment) -> Lit {
    return lit(in);
}

// For a target with no depth to write.
@fragment
fn fragment_without_depth(in: Fragment) -> @location(0) vec4f {
    return lit(in).color;
}

fn lit(in: Fragment) -> Lit {
    let color = color_of(in);
    if !has(in.style.x, STYLE_LIT) {
        return Lit(painted(in, color), in.position.z);
    }
    let size = in.previous.w;
    let offset = in.pixel - in.axis.xy;
    let along = clamp(dot(offset, in.axis.zw), 0.0, size);
    let share = along / max(size, SHORTEST_LINE);
    let radius = max(mix(in.radii.y, in.radii.z, share), 0.5);
    var outward = (offset - in.axis.zw * along) / radius;
    outward *= inverseSqrt(max(dot(outward, outward), 1.0));
    let height = sqrt(saturate(1.0 - dot(outward, outward)));

    let tangent = in.tangent * inverseSqrt(dot(in.tangent, in.tangent) + TINY);
    let facing = normalize(vec3f(0.0, 0.0, 1.001) - tangent * tangent.z);
    let normal = normalize(vec3f(outward, 0.0) + facing * height);
    let linear = to_linear(color.rgb);
    let as_tube = light(linear, normal);
    let sines = sqrt(saturate(1.0 - vec2f(dot(tangent, KEY), dot(tangent, GLINT)) * vec2f(dot(tangent, KEY), dot(tangent, GLINT))));
    let as_strand = saturate(linear * (0.2 + 0.6 * sines.x) + 0.1 * pow(max(sines.y, 0.25), 80.0));
    let shaded = to_srgb(mix(as_strand, as_tube, saturate(radius - 0.75)));

    let center = mix(in.depths.x, in.depths.y, share);
    let bulge = radius * height / max(length(tangent.xy), LEAST_SINE) + select(LIT_BIAS, 0.0, DEPTH_ONLY);
    let depth = saturate(center + params.nearer * bulge * depth_per_step(params.depth_step, center));
    return Lit(painted(in, vec4f(shaded, color.a)), depth);
}
