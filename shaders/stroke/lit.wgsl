// The fragment stage of strips with lit strokes.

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
    let lit = tube(color.rgb, offset - in.axis.zw * along, in.tangent, radius, mix(in.depths.x, in.depths.y, share));
    return Lit(painted(in, vec4f(lit.rgb, color.a)), lit.w);
}
