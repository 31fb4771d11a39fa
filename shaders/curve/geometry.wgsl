// Each vertex's place and direction in model space, for shaders that build tubes or ribbons of their own.

@group(0) @binding(21) var<storage, read_write> geometry: array<vec4f>;

// Where a curve stops for an instant, its direction is taken this much of the parameter further in.
const NUDGE = 1e-3;

@compute @workgroup_size(WORKGROUP_SIZE)
fn emit_geometry(@builtin(global_invocation_id) id: vec3u) {
    let index = item_of_thread(id.x, IS_BERNSTEIN);
    if index == NO_ITEM {
        return;
    }
    let item = load_item(index);
    // Retained, refined and placed records all reach clip space, and one affine map leads back from there.
    let view = view_of(item.instance);
    let record = load_record(item.record, view);
    let model_from_anchored = params.model_from_clip * view.clip_from_anchored;
    let start = (model_from_anchored * vec4f(record.origin, 1.0)).xyz + params.model_offset;
    let frame = Frame(start, mat3x4f(model_from_anchored[0], model_from_anchored[1], model_from_anchored[2]));
    let segment = load_segment(record, frame);
    let first = counts[index];
    let count = min(counts[index + 1u] - first, item_lines(item.flags) + 1u);
    let size = largest(point_of(evaluate(segment, 0.5))) + largest(point_of(evaluate(segment, 1.0)));
    for (var i = 0u; i < count; i++) {
        let t = vertex_parameter(item, i);
        let jet = evaluate(segment, t);
        var velocity = velocity_of(jet);
        if largest(velocity) <= 1e-5 * size {
            velocity = velocity_of(evaluate(segment, t + select(NUDGE, -NUDGE, t > 0.5)));
        }
        let direction = velocity / (largest(velocity) + TINY);
        geometry[2u * (first + i)] = vec4f(start + point_of(jet), 1.0);
        geometry[2u * (first + i) + 1u] = vec4f(direction * inverseSqrt(dot(direction, direction) + TINY), 0.0);
    }
}

fn largest(vector: vec3f) -> f32 {
    return max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
}
