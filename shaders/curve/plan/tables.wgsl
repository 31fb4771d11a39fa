// What the planning passes share: the host's spans and marks, and the list of segments that may be in view.
//
// Each record of a batch has a number: 32 times the thread that culls it, plus its place among that thread's. Numbers
// rise in drawing order, and those of two segments that follow each other in a curve differ by 1.
//
// These passes do little but move words, so they read and write a field only where it is needed.

// A segment that was not culled by its ball.
struct Visit {
    // Its record's address; and its span's index above SPAN_SHIFT, with the span's flags and the two below.
    head: vec2u,
    // What `classify` makes of it: the low flags of its items, and above them the fields of a `Verdict`.
    verdict: u32,
    // The index of its mark, if it has one.
    mark: u32,
    // The range of its parameter that is drawn, unless that is all of it.
    range: vec2f,
    // Its number, if the batch has marks.
    number: u32,
}

// The record before it has a visit too.
const VISIT_FOLLOWS = 128u;
const VISIT_MARKED = 256u;
const SPAN_SHIFT = 9u;

struct Verdict {
    // Those of its items, and whether they reach its two ends; 0 if it makes no vertex.
    flags: u32,
    // The parts of the tolerance that rounding takes, and how often the tolerance is halved.
    rounding: u32,
    halvings: u32,
    // So many equal steps are sure to do.
    steps: u32,
}

// Set for every segment that is drawn, if only as a part of another's line.
const VERDICT_DRAWN = 128u;
// Of a ghost, the last item is wanted and not the first.
const VERDICT_LEADS = 256u;

fn pack_verdict(verdict: Verdict) -> u32 {
    return verdict.flags | (verdict.rounding << 9u) | (verdict.halvings << 16u) | (verdict.steps << 18u);
}

fn unpack_verdict(word: u32) -> Verdict {
    return Verdict(word & 511u, (word >> 9u) & 127u, (word >> 16u) & 3u, word >> 18u);
}

@group(0) @binding(13) var<storage, read_write> visits: array<Visit>;
@group(0) @binding(14) var<uniform> visit_total: Total;
// For each visit its items and its slots; after the prefix sum, those of all visits before it.
@group(0) @binding(15) var<storage, read_write> loads: array<vec2u>;
// The same for the periods of dashes that it covers, in fixed point.
@group(0) @binding(22) var<storage, read_write> phases: array<u32>;
// What all batches add up to.
@group(0) @binding(8) var<storage, read_write> tally: array<atomic<u32>>;

fn load_span(index: u32) -> Span {
    let first = tables[2u * index];
    let second = tables[2u * index + 1u];
    return Span(first.x, first.y, first.z, first.w, second.x, second.y, bitcast<f32>(second.z), second.w);
}

fn instance_of(head: vec2u) -> u32 {
    if INSTANCED {
        return load_span(head.y >> SPAN_SHIFT).instance;
    }
    return 0u;
}

fn load_mark(index: u32) -> Mark {
    let word = tables[params.marks_at + index];
    return Mark(word.x, word.y, word.z, word.w);
}

// How a segment's steps are dealt out to items: as evenly as can be, and at most ITEM_LINES to each. The twin of `Cut` in
// src/tessellate/bound.rs.
struct Cut {
    per_item: u32,
    // The first step that has an item, the steps from there that do, and their items.
    first: u32,
    steps: u32,
    items: u32,
}

fn cut_of(verdict: Verdict) -> Cut {
    let per_item = divide_up(max(verdict.steps, 1u), max((verdict.steps + ITEM_LINES - 1u) / ITEM_LINES, 1u));
    // A merged segment has an item of no lines, in case it has to make the vertex that starts a run.
    let items = divide_up(max(verdict.steps, 1u), per_item);
    if !has(verdict.flags, ITEM_GHOST) {
        return Cut(per_item, 0u, verdict.steps, items);
    }
    // Of a ghost, only the item at the seam matters.
    let first = select(0u, (items - 1u) * per_item, has(verdict.flags, VERDICT_LEADS));
    return Cut(per_item, first, min(verdict.steps - first, per_item), 1u);
}

// For counts from 1 to 2¹⁴, whose quotients are far enough from a whole number for any divide in f32. No device has a
// quick one for integers.
fn divide_up(count: u32, divisor: u32) -> u32 {
    return u32((f32(count) - 0.5) / f32(divisor)) + 1u;
}
