// The work items, as the passes that flatten them read them.

@group(0) @binding(1) var<storage, read> items: array<StoredItem>;
// The parameters of each item's vertices, at the item's own slots.
@group(0) @binding(3) var<storage, read_write> scratch: array<f32>;
// Each item's number of vertices; after the prefix sum, the index of its first.
@group(0) @binding(4) var<storage, read_write> counts: array<u32>;
@group(0) @binding(9) var<uniform> item_total: Total;

const NO_ITEM = 0xffffffffu;

// The index of the thread's item, if that belongs to this dispatch, which evaluates in Bernstein form or does not.
//
// Refined items read other records through another matrix, so they have a dispatch of their own. Their indices are
// listed after the items.
fn item_of_thread(thread: u32, is_bernstein: bool) -> u32 {
    let is_refined = has(params.flags, BATCH_REFINED);
    if thread >= select(item_total.count, params.refined_count, is_refined) {
        return NO_ITEM;
    }
    var index = thread;
    if is_refined {
        index = items[params.item_capacity + thread].head.x;
    }
    let flags = items[index].head.y;
    return select(NO_ITEM, index, has(flags, ITEM_BERNSTEIN) == is_bernstein && has(flags, ITEM_REFINED) == is_refined);
}

fn load_item(index: u32) -> Item {
    let head = items[index].head;
    var item = Item(head.x, head.y, head.z, 0u, 0.0, 1.0, 0u, 1.0);
    if has(item.flags, ITEM_IS_FULL) {
        item = unpack_item(vec4u(head, items[index].style), items[index].tail);
    }
    return item;
}

// The parameter after `step` of the item's equal steps, which are sure to do. Its ends are exact.
fn step_parameter(item: Item, step: u32) -> f32 {
    let lines = item_lines(item.flags);
    let inner = item.start + (item.end - item.start) * (f32(step) / f32(max(lines, 1u)));
    return select(inner, item.end, step == lines);
}
