// From a place and a coverage to what the target gets.

// Whether the target wants linear light, as sRGB and floating-point formats do.
override LINEAR_OUTPUT: bool = false;
// The pass that only writes the depth of opaque strokes, so that they hide what is behind them.
override DEPTH_ONLY: bool = false;

// A stroke is drawn as near as the front of a tube of its radius, plus the bias. So it shows in full on a surface that
// it lies on, and passes the test against the depth of its own centre.
fn clip_position(pixel: vec2f, depth: f32, radius: f32) -> vec4f {
    let lift = select(radius + params.depth_bias, 0.0, DEPTH_ONLY) * depth_per_step(params.depth_step, depth);
    return vec4f(pixel * params.clip_from_pixels, saturate(depth + params.nearer * lift), 1.0);
}

fn to_target(color: vec4f) -> vec4f {
    return vec4f(select(color.rgb, to_linear(color.rgb), LINEAR_OUTPUT), color.a);
}

// The premultiplied colour that takes a pixel from coverage `before`, which the previous line has painted or will
// paint, to coverage `after`. So two lines that overlap at a joint blend once.
fn paint(color: vec4f, before: f32, after: f32) -> vec4f {
    let alpha = color.a * max(after - before, 0.0) / max(1.0 - color.a * before, 1e-6);
    return vec4f(color.rgb, 1.0) * alpha;
}

// A fringe that hid what is behind it would leave a halo of background.
fn hides_what_is_behind(opacity: f32, painted: vec4f) -> bool {
    return opacity > 0.999 && painted.a >= 0.9;
}
