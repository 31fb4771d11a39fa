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

// What dashes leave of the coverage `solid`, for a pixel that is `beside` the line's axis. `range` is the stretch of that
// axis whose dashes this line draws: it is unbounded at a smooth joint, so that a cap reaches over it.
//
// A cap that hangs over a sharp corner is cut short. That is less than a pixel, since only thin dashes come here.
fn dashed(solid: f32, flags: u32, line: Line, dashing: Dashing, range: vec2f, along: f32, beside: f32) -> f32 {
    if dashing.list == 0u {
        return solid;
    }
    let near = dashes_near(dashing, line.size, along);
    let dash = nearest_dash(near, along, range, line.size == 0.0);
    // A dash that goes on past the range leaves that end to the outline.
    let piece = select(dash.piece, vec2f(-FAR, FAR), vec2((dash.piece.x < range.x - near.slack), (dash.piece.y > range.y + near.slack)));
    let is_butt = has(flags, STYLE_BUTT_CAP);
    // Without caps, a dash covers no more of a pixel than its own length.
    let past = max(max(piece.x - along, along - piece.y), select(-FAR, 0.5 - (piece.y - piece.x), is_butt));
    let sharp = select(0.0, min(solid, cover(flags, line, along, abs(beside), past)), dash.exists);
    return mix(solid * mean_ink(near, line.radii.x, is_butt), sharp, near.sharpness);
}
