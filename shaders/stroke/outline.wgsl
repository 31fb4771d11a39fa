// How much of a pixel one line of a styled strip covers. Distances are in pixels.

struct Line {
    size: f32,
    // At its start and at its end.
    radii: vec2f,
}

// Coverage at `along` from the line's start and `across` from its centre. `past` is how far the pixel is beyond a cap of
// this line, negative before one.
fn cover(flags: u32, line: Line, along: f32, across: f32, past: f32) -> f32 {
    let true_radius = mix(line.radii.x, line.radii.y, saturate(along / max(line.size, SHORTEST_LINE)));
    // A hairline stays a pixel wide and fades, which keeps its ink even along its length.
    let radius = max(true_radius, 0.5);
    let fade = true_radius / radius;
    if has(flags, STYLE_BUTT_CAP | STYLE_SQUARE_CAP) {
        return fade * saturate(radius + 0.5 - across) * saturate(0.5 - past + select(0.0, radius, has(flags, STYLE_SQUARE_CAP)));
    }
    return fade * saturate(radius + 0.5 - length(vec2f(across, max(past, 0.0))));
}
