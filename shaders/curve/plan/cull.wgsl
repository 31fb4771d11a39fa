// The first passes: test a ball around every segment against the window, and list those that are left. A segment that
// is far outside costs one word of memory traffic, and no later pass sees it.

// For each thread, a bit for each of its records that is kept, and its span.
@group(0) @binding(11) var<storage, read_write> masks: array<vec2u>;
// Each thread's number of kept records; after the prefix sum, the index of its first visit.
@group(0) @binding(12) var<storage, read_write> kept: array<u32>;
@group(0) @binding(17) var<storage, read_write> visit_total_out: Total;

// The roundings of a ball's centre, as a share of its distance from the anchor.
const CENTER_ROUNDING = 2e-6;

// The last span that starts at or before `thread`.
fn find_span(thread: u32) -> u32 {
    var low = 0u;
    var high = params.span_count;
    while high - low > 1u {
        let middle = low + (high - low) / 2u;
        if load_span(middle).first_thread <= thread {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

// How many marks have a number below `number`.
fn marks_before(number: u32) -> u32 {
    var low = 0u;
    var high = params.mark_count;
    while low < high {
        let middle = low + (high - low) / 2u;
        if load_mark(middle).number < number {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return low;
}

// The index in its chunk of a thread's first record.
fn first_record(span: Span, thread: u32) -> u32 {
    return (thread - span.first_thread + span.start / CULL_RECORDS) * CULL_RECORDS;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn cull(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cull_threads {
        return;
    }
    let span_index = find_span(id.x);
    let span = load_span(span_index);
    let view = view_of(span.instance);
    let first = first_record(span, id.x);
    let half = params.half_window + span.margin;
    // The four sides of the window are the planes ±x = half w and ±y = half w. This bounds their slopes.
    let slopes = view.scale + half * view.recession;

    var mask = 0u;
    let end = select(min(first + CULL_RECORDS, span.end), 0u, has(span.flags, SPAN_HOST_ONLY));
    for (var i = max(first, span.start); i < end; i++) {
        let ball = bitcast<vec4f>(records[span.address + RECORD_WORDS * i]);
        let center = ball.xyz - view.anchor_high - view.anchor_low;
        let clip = view.clip_from_anchored * vec4f(center, 1.0);
        let radius = ball.w + CENTER_ROUNDING * dot(abs(center), vec3f(1.0));
        let is_kept = ball.w >= 0.0 && all(abs(clip.xy) - half * clip.w <= slopes * radius);
        mask |= u32(is_kept) << (i - first);
    }
    // What the host has refined is kept, whatever f32 makes of it.
    let first_number = id.x * CULL_RECORDS;
    let first_mark = marks_before(first_number);
    for (var mark = first_mark; mark < min(first_mark + CULL_RECORDS, params.mark_count); mark++) {
        let bit = load_mark(mark).number - first_number;
        if bit >= CULL_RECORDS {
            break;
        }
        mask |= 1u << bit;
    }
    masks[id.x] = vec2u(mask, span_index);
    kept[id.x] = countOneBits(mask);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn list_visits(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        visit_total_out = total_of(kept[params.cull_threads]);
    }
    if id.x >= params.cull_threads {
        return;
    }
    let mask = masks[id.x];
    let span = load_span(mask.y);
    let address = span.address + RECORD_WORDS * first_record(span, id.x);
    let follows = (mask.x << 1u) | select(0u, masks[max(id.x, 1u) - 1u].x >> 31u, id.x > 0u);
    var place = kept[id.x];
    var mark = marks_before(id.x * CULL_RECORDS);
    var marked = select(0xffffffffu, load_mark(mark).number, mark < params.mark_count);
    for (var rest = mask.x; rest != 0u; rest &= rest - 1u) {
        let lowest = rest & (~rest + 1u);
        let bit = countOneBits(lowest - 1u);
        let number = id.x * CULL_RECORDS + bit;
        let flags = span.flags | select(0u, VISIT_FOLLOWS, has(follows, lowest)) | select(0u, VISIT_MARKED, number == marked);
        visits[place].head = vec2u(address + RECORD_WORDS * bit, (mask.y << SPAN_SHIFT) | flags);
        if params.mark_count > 0u {
            visits[place].number = number;
        }
        if number == marked {
            visits[place].mark = mark;
            mark++;
            marked = select(0xffffffffu, load_mark(mark).number, mark < params.mark_count);
        }
        place++;
    }
}
