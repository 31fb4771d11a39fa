// What a batch came to: the arguments of its draws, and the counts for statistics.

// Two sets of arguments for an indirect draw: a vertex for each vertex, and four vertices by an instance for each.
@group(0) @binding(19) var<storage, read_write> draws: array<vec4u, 2>;
// One thread of the joint passes takes a chunk of vertices.
@group(0) @binding(20) var<storage, read_write> chunk_total: Total;

@compute @workgroup_size(1)
fn write_draws() {
    let vertices = min(counts[item_total.count], params.vertex_capacity);
    draws[0] = vec4u(vertices, 1u, 0u, 0u);
    draws[1] = vec4u(4u, vertices, 0u, 0u);
    chunk_total = total_of((vertices + CHUNK_VERTICES - 1u) / CHUNK_VERTICES);
}

// What all batches add up to.
@group(0) @binding(8) var<storage, read_write> tally: array<atomic<u32>>;

const ITEMS_PER_THREAD = SUM_CHUNK;

@compute @workgroup_size(WORKGROUP_SIZE)
fn add_to_tally(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * ITEMS_PER_THREAD;
    var lines = 0u;
    for (var i = first; i < min(first + ITEMS_PER_THREAD, item_total.count); i++) {
        let flags = items[i].head.y;
        lines += select(counts[i + 1u] - counts[i] - (flags & ITEM_STARTS_RUN), 0u, has(flags, ITEM_GHOST));
    }
    atomicAdd(&tally[TALLY_LINES], lines);
}
