// The last planning passes: write each segment's work items into the places that the prefix sum gave it.

@group(0) @binding(1) var<storage, read_write> items: array<StoredItem>;
@group(0) @binding(7) var<storage, read_write> dashes: array<ItemDash>;
@group(0) @binding(18) var<storage, read_write> item_total_out: Total;

// No segment has more items than this, whatever the buffers hold.
const MOST_ITEMS = 160u;

fn store_item(index: u32, item: Item) {
    items[index].head = vec3u(item.record, item.flags, item.slot);
    if has(item.flags, ITEM_IS_FULL) {
        items[index].style = item.style;
        items[index].tail = vec4u(bitcast<vec2u>(vec2f(item.start, item.end)), item.instance, bitcast<u32>(item.length_factor));
    }
}

// Whether the buffers hold everything up to a running load. They do unless a caller's budget has sized them.
fn fits(load: vec2u) -> bool {
    return load.x <= params.item_capacity && load.y <= params.slot_capacity;
}

// ITEM_STARTS_RUN, unless the segment before this one is drawn right up to where this one is drawn from.
fn start_flag(index: u32, head: vec2u, verdict: Verdict) -> u32 {
    let before = visits[max(index, 1u) - 1u].verdict;
    let meets = has(head.y, VISIT_FOLLOWS) && has(before, ITEM_TO_END) && has(verdict.flags, ITEM_FROM_START);
    return select(ITEM_STARTS_RUN, verdict.flags & ITEM_STARTS_RUN, meets);
}

fn is_whole(verdict: Verdict) -> bool {
    return has(verdict.flags, ITEM_FROM_START) && has(verdict.flags, ITEM_TO_END);
}

fn range_of(index: u32, verdict: Verdict) -> vec2f {
    var range = vec2f(0.0, 1.0);
    if !is_whole(verdict) {
        range = visits[index].range;
    }
    return range;
}

// The parameter after `step` of `steps` over a range. Its ends are exact.
fn parameter_at(range: vec2f, step: u32, steps: u32) -> f32 {
    return select(range.x + (range.y - range.x) * (f32(step) / f32(max(steps, 1u))), range.y, step == steps && step > 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn list_items(@builtin(global_invocation_id) id: vec3u) {
    let before = loads[id.x];
    let after = select(before, loads[id.x + 1u], id.x < visit_total.count);
    // The last thread whose items fit says how many there are.
    if id.x < max(visit_total.count, 1u) && fits(before) && (id.x + 1u >= visit_total.count || !fits(after)) {
        item_total_out = total_of(select(before.x, after.x, fits(after)));
        atomicMax(&tally[TALLY_MOST_SLOTS], loads[visit_total.count].y);
    }
    if id.x >= visit_total.count {
        return;
    }
    let head = visits[id.x].head;
    let verdict = unpack_verdict(visits[id.x].verdict);
    if (verdict.flags & (VERDICT_DRAWN | ITEM_GHOST)) == VERDICT_DRAWN && (has(params.flags, BATCH_COUNTS) || !fits(after)) {
        atomicAdd(&tally[select(TALLY_OVER_BUDGET, TALLY_SEGMENTS, fits(after))], 1u);
    }

    let cut = cut_of(verdict);
    let range = range_of(id.x, verdict);
    var item = Item(head.x, 0u, before.y, 0u, 0.0, 0.0, instance_of(head), 1.0);
    var flags = (verdict.flags & (ITEM_GHOST | ITEM_BERNSTEIN)) | (verdict.rounding << ITEM_ROUNDING_SHIFT) | (verdict.halvings << ITEM_HALVINGS_SHIFT);
    if INSTANCED || verdict.steps > ITEM_LINES || !is_whole(verdict) {
        flags |= ITEM_IS_FULL;
        item.style = owner_of(head.x, records[head.x + 1u].w);
    }
    var step = cut.first;
    var starts = start_flag(id.x, head, verdict);
    let count = select(min(after.x - before.x, MOST_ITEMS), 0u, has(verdict.flags, ITEM_REFINED) || !fits(after));
    for (var i = 0u; i < count; i++) {
        let lines = min(cut.per_item, verdict.steps - step);
        item.flags = flags | starts | select(0u, verdict.flags & ITEM_CORNER, step + lines == verdict.steps) | (lines << ITEM_LINES_SHIFT);
        item.start = parameter_at(range, step, verdict.steps);
        item.end = parameter_at(range, step + lines, verdict.steps);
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
        if visits[middle].number <= refined.number {
            low = middle;
        } else {
            high = middle;
        }
    }
    let index = loads[low].x + refined.place;
    var item = refined.item;
    item.slot += loads[low].y;
    item.flags |= select(0u, start_flag(low, visits[low].head, unpack_verdict(visits[low].verdict)), refined.place == 0u);
    let is_placed = fits(loads[low + 1u]);
    if is_placed {
        store_item(index, item);
        dashes[index] = refined.dash;
    }
    items[params.item_capacity + id.x].head.x = select(0xffffffffu, index, is_placed);
}

// One thread says where each item of one segment lies in its dash pattern.
@compute @workgroup_size(WORKGROUP_SIZE)
fn place_dashes(@builtin(global_invocation_id) id: vec3u) {
    let after = loads[id.x + 1u];
    if id.x >= visit_total.count || !fits(after) {
        return;
    }
    let head = visits[id.x].head;
    let verdict = unpack_verdict(visits[id.x].verdict);
    let first = loads[id.x].x;
    let count = select(min(after.x - first, MOST_ITEMS), 0u, has(verdict.flags, ITEM_REFINED));
    let view = view_of(instance_of(head));
    let record = load_record(head.x, view);
    if count == 0u || !has(record.flags, RECORD_DASHED) {
        for (var i = 0u; i < count; i++) {
            dashes[first + i] = ItemDash();
        }
        return;
    }
    let style = unpack_style(records[style_address(head.x, record.flags)]);
    let is_summed = has_summed_dashes(record, head.y, style);
    let rate = dash_rate(view, style);
    var phase = fraction_of_product(bitcast<vec2f>(records[head.x + RECORD_BOUND].zw), rate);
    if is_summed {
        // Where a closed curve's pattern ends is not known at its start. To take it for a gap can leave no hole.
        if has(record.flags, RECORD_GHOST) {
            dashes[first] = ItemDash(0.9999, 0.0, 0.0);
            return;
        }
        // Every earlier segment of the curve has a visit, since its ball holds all that follow it.
        let span = load_span(head.y >> SPAN_SHIFT);
        let is_first_curve = head.x - span.address == RECORD_WORDS * place_in_curve(record.flags);
        let earlier = place_in_curve(record.flags) + select(0u, span.records_before, is_first_curve);
        let sum = phases[id.x] - phases[id.x - min(earlier, id.x)] + select(0u, params.carried_phase, earlier > id.x);
        phase = f32(sum >> 8u) / 16777216.0;
    }

    let cut = cut_of(verdict);
    let range = range_of(id.x, verdict);
    var ruler = Ruler();
    let is_measured = is_summed || verdict.steps > ITEM_LINES || !is_whole(verdict);
    if is_measured {
        ruler = ruler_of(record, head.y, view, style);
    }
    var step = cut.first;
    var start = parameter_at(range, step, verdict.steps);
    if start > 0.0 {
        phase = fract(phase + periods_between(ruler, 0.0, start, 1u));
    }
    var advance = bitcast<f32>(records[head.x + 2u].w) * rate.x;
    for (var i = 0u; i < count; i++) {
        step = min(step + cut.per_item, verdict.steps);
        let end = parameter_at(range, step, verdict.steps);
        if is_measured {
            advance = periods_between(ruler, start, end, count);
        }
        // Far more periods than pixels show as an even tone, however many they are.
        dashes[first + i] = ItemDash(phase, min(advance, 1e18), f32(has(style.flags, STYLE_MODEL_DASHES)));
        phase = fract(phase + advance);
        start = end;
    }
}
