// These passes settle how finely each run is divided, and then count what every item will emit. All batches have made
// their demands before any counts, so a run may lie between batches. With stitch.wgsl, this is the twin of
// src/mesh/stitch.rs.

// For each run of the whole frame, the most segments that one of its links needs.
@group(0) @binding(7) var<storage, read_write> demands: array<atomic<u32>>;

fn demand_of(link: LinkRecord) -> u32 {
    let rate = along_side(byte_pair(decisions[link.cell]), side_of(link));
    return max(((link.end - link.start) * rate + SIDE_TICKS - 1u) / SIDE_TICKS, 1u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn demand(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    if !has(link.flags, LINK_COLLAPSED) {
        atomicMax(&demands[link.run], demand_of(link));
    }
}

// The segments of a link that make triangles: none if it lies in a pole.
fn outer_triangles(link: LinkRecord) -> u32 {
    return select(atomicLoad(&demands[link.run]), 0u, has(link.flags, LINK_COLLAPSED));
}

// Whether a link can be the end of a strip.
fn is_rung(link: u32) -> bool {
    return outer_triangles(links[link]) == 1u;
}

fn fill_of(cell: CellRecord, rates: vec2u) -> u32 {
    let is_fan = has(cell.shape, CELL_FAN);
    let may_be_strip = !is_fan & (cell.link_count == 4u);
    let is_along_u = may_be_strip & is_rung(cell.first_link + 1u) & is_rung(cell.first_link + 3u);
    let is_along_v = may_be_strip & is_rung(cell.first_link) & is_rung(cell.first_link + 2u);
    let steps = select(max(rates, vec2u(2u)), vec2u(2u), is_fan);
    let strip = 0x101u | (select(2u, 1u, is_along_u) << STRIP_SHIFT);
    return select(steps.x | (steps.y << 8u), strip, is_along_u | is_along_v);
}

fn set_counts(item: u32, triangles: u32, vertex_count: u32) {
    offsets[item] = 3u * triangles;
    offsets[params.item_count + item] = vertex_count;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_grids(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cell_count {
        return;
    }
    let cell = cells[id.x];
    let fill = fill_of(cell, byte_pair(decisions[id.x]));
    let inner = byte_pair(fill) - 1u;
    let squares = max(inner, vec2u(1u)) - 1u;
    decisions[fill_slot(id.x)] = fill;
    set_counts(cell.item, 2u * squares.x * squares.y, inner.x * inner.y);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_links(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    let outer = outer_triangles(link);
    // A link that lies in a pole shares its run with no other.
    let segments = select(outer, demand_of(link), outer == 0u);
    let fill = decisions[fill_slot(link.cell)];
    let strip = fill >> STRIP_SHIFT;
    var triangles = 0u;
    if strip == 0u {
        let part = inner_part(link, along_side(byte_pair(fill), side_of(link)));
        triangles = outer + part.y - part.x;
    } else if strip == side_of(link) + 1u {
        triangles = outer + outer_triangles(links[id.x + 2u]);
    }
    decisions[segments_slot(id.x)] = segments;
    set_counts(link.item, triangles, segments + 1u);
}
