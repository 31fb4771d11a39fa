// Arithmetic that keeps a GPU busy. Each result is stored, so that no compiler can leave it out.

@group(0) @binding(0) var<storage, read_write> results: array<f32, 64>;

@compute @workgroup_size(64)
fn spin(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    var x = fract(f32(id.x) * 0.618);
    for (var i = 0; i < 4096; i++) {
        x = 3.9 * x * (1.0 - x);
    }
    results[lane] = x;
}
