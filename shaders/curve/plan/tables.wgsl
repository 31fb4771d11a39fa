// What the planning passes share: the host's spans and marks, and the list of segments that may be in view.
//
// Each record of a batch has a number: 32 times the thread that culls it, plus its place among that thread's. Numbers
// rise in drawing order, and those of two segments that follow each other in a curve differ by 1.

// A segment that was not culled by its ball. The culling passes write the first four fields, and `classify` the rest.
struct Visit {
    address: u32,
    number: u32,
    span: u32,
    // 1 more than the index of its mark, or 0 if it has none.
    mark: u32,
    // The flags of its items, and whether they reach its two ends.
    flags: u32,
    // So many equal steps from `start` to `end` are sure to do.
    steps: u32,
    start: f32,
    end: f32,
}

@group(0) @binding(13) var<storage, read_write> visits: array<vec4u>;
@group(0) @binding(14) var<uniform> visit_total: Total;
// For each visit: its items, its slots, the periods of dashes that it covers in fixed point, and 1 if it is drawn.
// After the prefix sum, the same for all visits before it.
@group(0) @binding(15) var<storage, read_write> loads: array<vec4u>;

// What all batches add up to.
@group(0) @binding(8) var<storage, read_write> tally: array<atomic<u32>>;

fn load_visit(index: u32) -> Visit {
    let first = visits[2u * index];
    let second = visits[2u * index + 1u];
    return Visit(first.x, first.y, first.z, first.w, second.x, second.y, bitcast<f32>(second.z), bitcast<f32>(second.w));
}

fn load_span(index: u32) -> Span {
    let first = tables[2u * index];
    let second = tables[2u * index + 1u];
    return Span(first.x, first.y, first.z, first.w, second.x, second.y, bitcast<f32>(second.z), second.w);
}

fn load_mark(index: u32) -> Mark {
    let word = tables[params.marks_at + index];
    return Mark(word.x, word.y, word.z, word.w);
}

fn style_address(address: u32, record_flags: u32) -> u32 {
    return address - RECORD_WORDS * place_in_curve(record_flags) + RECORD_STYLE;
}

// The steps of each item of a segment: as even as can be, and at most ITEM_LINES. The twin of `Cut` in
// src/tessellate/bound.rs.
fn steps_per_item(steps: u32) -> u32 {
    return max(divide_up(steps, max(divide_up(steps, ITEM_LINES), 1u)), 1u);
}

fn divide_up(count: u32, divisor: u32) -> u32 {
    return (count + divisor - 1u) / divisor;
}

// The steps that get items. Of a ghost, only the item at the seam matters.
fn steps_with_items(steps: u32, record_flags: u32) -> vec2u {
    let per_item = steps_per_item(steps);
    let at_seam = select(vec2u(0u, per_item), vec2u((max(steps, 1u) - 1u) / per_item * per_item, steps), has(record_flags, RECORD_LEADS));
    return select(vec2u(0u, steps), at_seam, has(record_flags, RECORD_GHOST));
}

// No segment has more items than this, whatever the buffers hold.
const MOST_ITEMS = 160u;
