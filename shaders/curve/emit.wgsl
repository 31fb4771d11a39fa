// One thread evaluates one item's vertices, into the places that the prefix sum gave it.

override DETAILS: bool = false;
override DASHES: bool = false;

@group(0) @binding(5) var<storage, read_write> vertices: array<vec4u>;
@group(0) @binding(6) var<storage, read_write> details: array<VertexDetail>;
@group(0) @binding(7) var<storage, read> dashes: array<ItemDash>;

// An item makes the end of each line, and its own start only if that starts a run.
fn vertex_parameter(item: Item, index: u32) -> f32 {
    let starts = item.flags & ITEM_STARTS_RUN;
    return select(scratch[item.slot + max(index, starts) - starts], item.start, index < starts);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn emit(@builtin(global_invocation_id) id: vec3u) {
    let index = item_of_thread(id.x, IS_BERNSTEIN);
    if index == NO_ITEM {
        return;
    }
    let item = load_item(index);
    let view = view_of(item.instance);
    let record = load_record(item.record, view);
    let frame = frame_of(record, view, false);
    let segment = load_segment(record, frame);
    let first = counts[index];
    let count = min(counts[index + 1u] - first, item_lines(item.flags) + 1u);
    var owner = select(item.style, index, has(params.flags, BATCH_TAGS_ITEMS));
    if !has(item.flags, ITEM_IS_FULL) {
        owner = owner_of(record.address, record.flags);
    }
    let tag = (owner << CURVE_SHIFT) | (item.flags & ITEM_GHOST);
    for (var i = 0u; i < count; i++) {
        let point = point_of(evaluate(segment, vertex_parameter(item, i)));
        let flags = select(0u, ITEM_STARTS_RUN, i == 0u) | select(0u, ITEM_CORNER, i + 1u == count);
        vertices[first + i] = vec4u(bitcast<vec3u>((frame.start + point) * params.output_scale), tag | (item.flags & flags));
    }
    if DETAILS {
        emit_details(index, item, frame, segment, first, count);
    }
}

// The item's share of the dash pattern is already known. It is dealt out to the lines by their lengths.
fn emit_details(index: u32, item: Item, frame: Frame, segment: Segment, first: u32, count: u32) {
    var dash = ItemDash();
    var metric = vec3f();
    var total = 0.0;
    var start = vec3f();
    if DASHES {
        dash = dashes[index];
        metric = vec3f(1.0, 1.0, dash.spatial / depth_per_step(params.depth_step, frame.start.z));
        start = point_of(evaluate(segment, item.start)) * metric;
        var previous = start;
        for (var i = 0u; i < count; i++) {
            let point = point_of(evaluate(segment, vertex_parameter(item, i))) * metric;
            total += distance(point, previous);
            previous = point;
        }
    }
    // A closed curve's first line starts at a ghost's vertex, and takes its colour and its width from there.
    let fractions = select(bitcast<vec2f>(records[item.record + 2u].xy), vec2f(), has(item.flags, ITEM_GHOST));
    var previous = start;
    var phase = dash.phase;
    for (var i = 0u; i < count; i++) {
        let t = vertex_parameter(item, i);
        var advance = 0.0;
        if DASHES {
            let point = point_of(evaluate(segment, t)) * metric;
            advance = dash.advance * (distance(point, previous) / (total + TINY));
            previous = point;
        }
        details[first + i] = VertexDetail(mix(fractions.x, fractions.y, t), phase, advance);
        phase = fract(phase + advance);
    }
}
