// The last pass of an export: only the parameters go back, and the CPU evaluates them in f64.

@group(0) @binding(5) var<storage, read_write> parameters: array<f32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn gather(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= item_total.count {
        return;
    }
    let slot = load_item(id.x).slot;
    let first = counts[id.x];
    let count = min(counts[id.x + 1u] - first, ITEM_LINES);
    for (var i = 0u; i < count; i++) {
        parameters[first + i] = scratch[slot + i];
    }
}
