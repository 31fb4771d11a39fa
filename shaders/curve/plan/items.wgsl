// The last planning passes: write each segment's work items into the places that the prefix sum gave it.

@group(0) @binding(1) var<storage, read_write> items: array<vec4u>;
@group(0) @binding(7) var<storage, read_write> dashes: array<ItemDash>;
@group(0) @binding(18) var<storage, read_write> item_total_out: Total;

fn store_item(index: u32, item: Item) {
    items[2u * index] = vec4u(item.record, item.flags, item.slot, item.style);
    items[2u * index + 1u] = vec4u(bitcast<vec2u>(vec2f(item.start, item.end)), item.instance, bitcast<u32>(item.length_factor));
}

// Whether the buffers hold everything up to a running load. They do unless a caller's budget has sized them.
fn fits(load: vec4u) -> bool {
    return load.x <= params.item_capacity && load.y <= params.slot_capacity;
}

// ITEM_STARTS_RUN, unless the segment before this one is drawn right up to where this one is drawn from.
fn start_flag(index: u32, visit: Visit, record_flags: u32) -> u32 {
    let before = load_visit(max(index, 1u) - 1u);
    let meets = before.number + 1u == visit.number && has(before.flags, ITEM_TO_END) && has(visit.flags, ITEM_FROM_START);
    return select(ITEM_STARTS_RUN, record_flags & RECORD_STARTS_RUN, meets);
}

// The parameter after `step` of a segment's steps. Its ends are exact.
fn parameter_at(visit: Visit, step: u32) -> f32 {
    let inner = visit.start + (visit.end - visit.start) * (f32(step) / f32(max(visit.steps, 1u)));
    return select(inner, visit.end, step == visit.steps && step > 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn list_items(@builtin(global_invocation_id) id: vec3u) {
    let before = loads[id.x];
    let after = loads[id.x + 1u];
    let is_last = id.x + 1u == visit_total.count;
    if id.x == 0u && visit_total.count == 0u {
        item_total_out = total_of(0u);
    } else if id.x < visit_total.count && fits(before) && (is_last || !fits(after)) {
        let drawn = select(before, after, fits(after));
        let wanted = loads[visit_total.count];
        item_total_out = total_of(drawn.x);
        atomicAdd(&tally[TALLY_SEGMENTS], drawn.w);
        atomicAdd(&tally[TALLY_OVER_BUDGET], wanted.w - drawn.w);
        atomicMax(&tally[TALLY_MOST_SLOTS], wanted.y);
    }
    if id.x >= visit_total.count || !fits(after) {
        return;
    }
    let visit = load_visit(id.x);
    let record_flags = records[visit.address + 1u].w;
    var item = Item(visit.address, 0u, before.y, style_address(visit.address, record_flags), 0.0, 0.0, 0u, 1.0);
    if !has(params.flags, BATCH_STROKES) {
        item.style = records[visit.address + 2u].z;
    }
    if INSTANCED {
        item.instance = load_span(visit.span).instance;
    }
    let per_item = steps_per_item(visit.steps);
    var step = steps_with_items(visit.steps, record_flags).x;
    var starts = start_flag(id.x, visit, record_flags);
    let count = select(min(after.x - before.x, MOST_ITEMS), 0u, has(visit.flags, ITEM_REFINED));
    for (var i = 0u; i < count; i++) {
        let lines = min(per_item, visit.steps - step);
        let flags = select(visit.flags & ~ITEM_CORNER, visit.flags, step + lines == visit.steps);
        item.flags = flags | starts | (lines << ITEM_LINES_SHIFT);
        item.start = parameter_at(visit, step);
        item.end = parameter_at(visit, step + lines);
        store_item(before.x + i, item);
        step += lines;
        item.slot += lines;
        starts = 0u;
    }
}

// One thread moves one of the host's items into its place.
@compute @workgroup_size(WORKGROUP_SIZE)
fn place_refined(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.refined_count {
        return;
    }
    let at = params.refined_at + 4u * id.x;
    let third = tables[at + 2u];
    let dash = bitcast<vec3f>(third.xyz);
    let refined = RefinedItem(unpack_item(tables[at], tables[at + 1u]), ItemDash(dash.x, dash.y, dash.z), third.w, tables[at + 3u].x, array<u32, 3>());

    // The visit with its number.
    var low = 0u;
    var high = max(visit_total.count, 1u);
    while high - low > 1u {
        let middle = low + (high - low) / 2u;
        if load_visit(middle).number <= refined.number {
            low = middle;
        } else {
            high = middle;
        }
    }
    let visit = load_visit(low);
    let index = loads[low].x + refined.place;
    var item = refined.item;
    item.slot += loads[low].y;
    item.flags |= select(0u, start_flag(low, visit, records[visit.address + 1u].w), refined.place == 0u);
    let is_placed = fits(loads[low + 1u]);
    if is_placed {
        store_item(index, item);
        dashes[index] = refined.dash;
    }
    items[2u * params.item_capacity + id.x].x = select(0xffffffffu, index, is_placed);
}

// One thread says where each item of one segment lies in its dash pattern.
@compute @workgroup_size(WORKGROUP_SIZE)
fn place_dashes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= visit_total.count || !fits(loads[id.x + 1u]) {
        return;
    }
    let visit = load_visit(id.x);
    let before = loads[id.x];
    let count = select(min(loads[id.x + 1u].x - before.x, MOST_ITEMS), 0u, has(visit.flags, ITEM_REFINED));
    let span = load_span(visit.span);
    let view = view_of(span.instance);
    let record = load_record(visit.address, view);
    if count == 0u || !has(record.flags, RECORD_DASHED) {
        for (var i = 0u; i < count; i++) {
            dashes[before.x + i] = ItemDash();
        }
        return;
    }
    let style = unpack_style(records[style_address(visit.address, record.flags)]);
    let ruler = ruler_of(record, span, view, style);
    let is_summed = has_summed_dashes(record, span, style);
    let rate = dash_rate(view, style);
    var phase = fraction_of_product(bitcast<vec2f>(records[visit.address + RECORD_BOUND].zw), rate);
    if is_summed {
        // Every earlier segment of the curve has a visit, since its ball holds all that follow it.
        let is_first_curve = visit.address - span.address == RECORD_WORDS * place_in_curve(record.flags);
        let earlier = place_in_curve(record.flags) + select(0u, span.records_before, is_first_curve);
        let sum = before.z - loads[id.x - min(earlier, id.x)].z + select(0u, params.carried_phase, earlier > id.x);
        phase = f32(sum >> 8u) / 16777216.0;
        // Where a closed curve's pattern ends is not known at its start. To take it for a gap can leave no hole.
        if has(record.flags, RECORD_GHOST) {
            dashes[before.x] = ItemDash(0.9999, 0.0, 0.0);
            return;
        }
    }

    let per_item = steps_per_item(visit.steps);
    var step = steps_with_items(visit.steps, record.flags).x;
    var start = parameter_at(visit, step);
    if start > 0.0 {
        phase = fract(phase + periods_between(ruler, 0.0, start, 1u));
    }
    let stored = bitcast<f32>(records[visit.address + 2u].w) * rate.x;
    for (var i = 0u; i < count; i++) {
        step = min(step + per_item, visit.steps);
        let end = parameter_at(visit, step);
        var advance = stored;
        if is_summed || end - start < 1.0 {
            advance = periods_between(ruler, start, end, count);
        }
        // Far more periods than pixels show as an even tone, however many they are.
        dashes[before.x + i] = ItemDash(phase, min(advance, 1e18), f32(has(style.flags, STYLE_MODEL_UNITS)));
        phase = fract(phase + advance);
        start = end;
    }
}
