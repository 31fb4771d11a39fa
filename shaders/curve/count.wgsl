// One thread decides where one item's vertices go, and counts them. The decisions are kept, so the emit pass cannot
// disagree with the count.

const ADAPTIVE = 0u;
const MIDPOINT = 1u;
override METHOD: u32 = ADAPTIVE;

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) id: vec3u) {
    let index = item_of_thread(id.x, IS_BERNSTEIN);
    if index == NO_ITEM {
        return;
    }
    let item = load_item(index);
    let view = view_of(item.instance);
    let record = load_record(item.record, view);
    let segment = load_segment(record, frame_of(record, view, !PLANAR));
    // What is left of the tolerance and of the longest line, once rounding is allowed for.
    let share = 1.0 - f32((item.flags >> ITEM_ROUNDING_SHIFT) & 255u) / f32(ROUNDING_PARTS);
    let fineness = f32(1u << ((item.flags >> ITEM_HALVINGS_SHIFT) & 3u));
    let limits = Limits(fineness / share, params.inverse_length * item.length_factor / share, remainder_of(segment));
    var lines = 0u;
    if item_lines(item.flags) > 0u {
        if METHOD == ADAPTIVE {
            lines = adaptive(item, segment, limits);
        } else if METHOD == MIDPOINT {
            lines = midpoint(item, segment, limits);
        } else {
            lines = equal_steps(item);
        }
    }
    counts[index] = (item.flags & ITEM_STARTS_RUN) + lines;
}
