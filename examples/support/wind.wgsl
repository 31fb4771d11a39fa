// The host's own simulation: one thread places the four control points of one strand.

@group(0) @binding(0) var<uniform> seconds: f32;
@group(0) @binding(1) var<storage, read_write> points: array<vec3f>;
@group(0) @binding(2) var<storage, read_write> colors: array<u32>;

// The fraction of `index` times `step` / 2³², which spreads evenly from 0 to 1 if that is far from any simple ratio.
fn spread(index: u32, step: u32) -> f32 {
    return f32(index * step) / 4294967296.0;
}

@compute @workgroup_size(64)
fn blow(@builtin(global_invocation_id) id: vec3u) {
    let count = arrayLength(&colors);
    if id.x >= count {
        return;
    }
    // The roots are set like the seeds of a sunflower.
    let angle = 6.2831853 * spread(id.x, 2654435769u);
    let root = vec3f(cos(angle), sin(angle), 0.0) * sqrt(f32(id.x) / f32(count));
    let height = 0.1 + 0.17 * spread(id.x, 1779033703u);
    let flutter = vec2f(spread(id.x, 3144134277u), spread(id.x, 1013904242u)) - 0.5;
    let waves = vec2f(sin(7.0 * root.x + 3.0 * root.y - 2.0 * seconds), cos(6.0 * root.y - 1.3 * seconds));
    let gust = vec3f(waves + 0.6 * flutter, -0.3 * dot(waves, waves));
    for (var i = 0u; i < 4u; i++) {
        let t = f32(i) / 3.0;
        points[4u * id.x + i] = root + height * (vec3f(0.0, 0.0, t) + 0.7 * gust * t * t * t);
    }
    let tone = spread(id.x, 3084996962u);
    colors[id.x] = pack4x8unorm(vec4f(mix(vec3f(0.2, 0.5, 0.22), vec3f(0.95, 0.88, 0.45), tone * tone), 1.0));
}
