// What every pass over a batch of cells sees. src/mesh/complex.rs explains cells, links and runs.

@group(0) @binding(3) var<storage, read> cells: array<CellRecord>;
@group(0) @binding(4) var<storage, read> links: array<LinkRecord>;
// Each cell's rates, each link's segments, and each cell's fill.
@group(0) @binding(5) var<storage, read_write> decisions: array<u32>;
// Each item's indices and then each item's vertices: counts at first, and their running sum afterwards. The items are
// each cell's grid followed by its links.
@group(0) @binding(6) var<storage, read_write> offsets: array<u32>;

// A fill holds the grid's steps in its two lowest bytes. A strip's are both 1, and the side that it starts from, plus
// one, is above this.
const STRIP_SHIFT = 16u;

fn segments_slot(link: u32) -> u32 {
    return params.cell_count + link;
}

fn fill_slot(cell: u32) -> u32 {
    return params.cell_count + params.link_count + cell;
}

fn first_vertex(item: u32) -> u32 {
    return offsets[params.item_count + item] - offsets[params.item_count];
}

fn side_of(link: LinkRecord) -> u32 {
    return link.flags & 3u;
}

// The cell's own parameter at vertex `step` of a link.
fn parameter_of(link: LinkRecord, step: u32, segments: u32) -> f32 {
    let share = mix(f32(link.start), f32(link.end), f32(step) / f32(segments)) / f32(SIDE_TICKS);
    return select(share, 1.0 - share, side_of(link) >= 2u);
}

// The part of a pair that belongs to a side's own parameter.
fn along_side(pair: vec2u, side: u32) -> u32 {
    return select(pair.x, pair.y, has(side, 1u));
}

// The first and last of the grid's vertices that a link is zipped to, counted in `steps` along its side.
fn inner_part(link: LinkRecord, steps: u32) -> vec2u {
    let nearest = (vec2u(link.start, link.end) * steps + SIDE_TICKS / 2u) / SIDE_TICKS;
    return max(min(nearest, vec2u(steps - 1u)), vec2u(1u));
}
