// The triangles. All of it is in whole numbers, so each item fills exactly the slots that were counted for it.
// src/mesh/stitch.rs has the picture.

@group(0) @binding(8) var<storage, read_write> indices: array<u32>;

fn put_triangle(slot: u32, a: u32, b: u32, c: u32) {
    indices[slot] = a;
    indices[slot + 1u] = b;
    indices[slot + 2u] = c;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn stitch_grids(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cell_count {
        return;
    }
    let item = cells[id.x].item;
    let inner = byte_pair(decisions[fill_slot(id.x)]) - 1u;
    let first = first_vertex(item);
    var slot = offsets[item];
    for (var row = 1u; row < inner.x; row++) {
        for (var column = 1u; column < inner.y; column++) {
            let corner = first + row * inner.y + column;
            let opposite = corner - inner.y - 1u;
            put_triangle(slot, opposite, corner - 1u, corner);
            put_triangle(slot + 3u, opposite, corner, opposite + 1u);
            slot += 6u;
        }
    }
}

// The vertices that a link is zipped to: vertex j is `origin + j * stride`, and lies `j / steps` along the link's side.
struct Chain {
    origin: u32,
    stride: u32,
    steps: u32,
    part: vec2u,
    is_collapsed: bool,
}

fn grid_chain(link: LinkRecord, fill: u32) -> Chain {
    let side = side_of(link);
    let inner = byte_pair(fill) - 1u;
    let steps = along_side(byte_pair(fill), side);
    let row = select(0u, inner.x - 1u, (side == 1u) | (side == 2u));
    let column = select(0u, inner.y - 1u, side >= 2u);
    let corner = first_vertex(cells[link.cell].item) + row * inner.y + column;
    let distance = along_side(vec2u(inner.y, 1u), side);
    let stride = select(distance, 0u - distance, side >= 2u);
    return Chain(corner - stride, stride, steps, inner_part(link, steps), false);
}

// The other side of a strip, which runs the other way.
fn opposite_chain(opposite: u32) -> Chain {
    let steps = decisions[segments_slot(opposite)];
    let last = first_vertex(links[opposite].item) + steps;
    return Chain(last, 0xffffffffu, steps, vec2u(0u, steps), has(links[opposite].flags, LINK_COLLAPSED));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn stitch_links(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    let fill = decisions[fill_slot(link.cell)];
    let strip = fill >> STRIP_SHIFT;
    var inner: Chain;
    if strip == 0u {
        inner = grid_chain(link, fill);
    } else if strip == side_of(link) + 1u {
        inner = opposite_chain(id.x + 2u);
    } else {
        return;
    }
    let segments = decisions[segments_slot(id.x)];
    let first = first_vertex(link.item);
    var slot = offsets[link.item];
    var j = inner.part.x;
    var k = 0u;
    while (k < segments) | (j < inner.part.y) {
        let outer_middle = (2u * segments * link.start + (2u * k + 1u) * (link.end - link.start)) * inner.steps;
        let inner_middle = (2u * j + 1u) * SIDE_TICKS * segments;
        let is_outer = (j == inner.part.y) | ((k < segments) & (outer_middle <= inner_middle));
        let across = inner.origin + j * inner.stride;
        if !select(inner.is_collapsed, has(link.flags, LINK_COLLAPSED), is_outer) {
            put_triangle(slot, first + k, select(across + inner.stride, first + k + 1u, is_outer), across);
            slot += 3u;
        }
        k += u32(is_outer);
        j += u32(!is_outer);
    }
}
