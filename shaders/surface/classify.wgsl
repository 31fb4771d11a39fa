// The first pass over resident patches, with a workgroup for each block and a thread for each patch. A patch in sight
// becomes one cell with four links, as the host would have made them, and gets its rates.
//
// Cells are appended in whatever order the threads run. Their output is not: that is placed by their items, which
// follow from the blocks alone. So the picture is the same every time.

@group(0) @binding(3) var<storage, read> blocks: array<BlockRecord>;
@group(0) @binding(4) var<storage, read_write> cells: array<CellRecord>;
@group(0) @binding(5) var<storage, read_write> links: array<LinkRecord>;
// Each holds the arguments of an indirect dispatch, and then its number of threads.
@group(0) @binding(6) var<storage, read_write> cell_work: array<atomic<u32>, 4>;
@group(0) @binding(7) var<storage, read_write> link_work: array<atomic<u32>, 4>;
@group(0) @binding(8) var<storage, read_write> rates: array<u32>;

// src/mesh/terms.rs explains these two.
const SHORTCUT_SHARE = 0.0625;
const BOUND_SHARE = 0.999;

// A box this little past the near or far plane, as a share of w, may be there only by rounding.
const DEPTH_SLACK = 1e-5;

fn patch_at(address: u32) -> PatchRecord {
    let ball = point_at(address);
    let box = words[address + 1u];
    let rest = words[address + 3u];
    return PatchRecord(
        ball.xyz,
        ball.w,
        bitcast<vec3f>(box.xyz),
        box.w,
        point_at(address + 2u),
        bitcast<vec2f>(rest.xy),
        rest.z,
        rest.w,
        point_at(address + 4u),
        point_at(address + 5u),
    );
}

// How far a point in clip space is inside the right, top and far planes of the view, and inside the other three.
fn clearances(point: vec4f) -> mat2x3f {
    let high = vec3f(params.window, 1.0 + DEPTH_SLACK) * point.w - point.xyz;
    return mat2x3f(high, vec3f(params.window, DEPTH_SLACK) * point.w + point.xyz);
}

// Whether a box, given by its middle and three half edges in clip space, is wholly beyond one of the planes.
fn is_outside(middle: vec4f, x: vec4f, y: vec4f, z: vec4f) -> bool {
    let at = clearances(middle);
    let by_x = clearances(x);
    let by_y = clearances(y);
    let by_z = clearances(z);
    let high = at[0] + abs(by_x[0]) + abs(by_y[0]) + abs(by_z[0]);
    let low = at[1] + abs(by_x[1]) + abs(by_y[1]) + abs(by_z[1]);
    return any(min(high, low) < vec3f(0.0));
}

struct Terms {
    flags: u32,
    // What is left of the tolerance for them.
    tolerance: f32,
}

// The twin of `cheapest_terms` in src/mesh/terms.rs, but that the choice between a fan and a grid is made already.
fn cheapest_terms(record: PatchRecord, tolerance: f32) -> Terms {
    let is_cheap = record.costs <= vec4f(SHORTCUT_SHARE * tolerance);
    let whole = BOUND_SHARE * tolerance;
    if is_cheap.x {
        return Terms(0u, whole - record.costs.x);
    }
    if has(record.shape, CELL_FAN) {
        return Terms(CELL_BENDS_U | CELL_BENDS_V | CELL_FAN, whole - record.costs.y);
    }
    if is_cheap.y {
        let bends = select(vec2u(CELL_BENDS_U, CELL_BENDS_V), vec2u(0u), is_cheap.zw);
        let paid = select(vec2f(0.0), record.costs.zw, is_cheap.zw);
        return Terms(bends.x | bends.y, whole - record.costs.y - paid.x - paid.y);
    }
    return Terms(CELL_BENDS_U | CELL_BENDS_V | CELL_TWISTS, whole);
}

fn bend_of(record: PatchRecord, terms: Terms) -> Bend {
    let counts = vec2(has(terms.flags, CELL_BENDS_U), has(terms.flags, CELL_BENDS_V));
    let of_lines = vec3f(select(vec2f(0.0), record.line_bend.xy, counts), 0.0);
    let bend = select(of_lines, record.net_bend.xyz, has(terms.flags, CELL_TWISTS)) / terms.tolerance;
    return Bend(bend.xy, bend.z);
}

// Takes the next cell and its links, and makes the later dispatches large enough for them.
fn append_cell() -> u32 {
    let index = atomicAdd(&cell_work[3], 1u);
    atomicAdd(&link_work[3], 4u);
    if (4u * index) % WORKGROUP_SIZE == 0u {
        atomicMax(&cell_work[0], index / WORKGROUP_SIZE + 1u);
        atomicMax(&link_work[0], 4u * index / WORKGROUP_SIZE + 1u);
    }
    return index;
}

@compute @workgroup_size(BLOCK_PATCHES)
fn classify(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let block = blocks[group.x];
    let mask = select(block.mask_low, block.mask_high, lane >= 32u);
    let bit = 1u << (lane % 32u);
    if !has(mask, bit) {
        return;
    }
    let address = block.address + lane * PATCH_WORDS;
    let record = patch_at(address);
    let view = &instances[block.instance];
    let axes = (*view).clip_from_offset;
    let origin = project_corner(block.instance, address + SIDES_WORD) + axes * record.center;
    if is_outside(origin, axes[0] * record.extent.x, axes[1] * record.extent.y, axes[2] * record.extent.z) {
        return;
    }

    let nearest = max(origin.w - dot(abs(vec3f(axes[0].w, axes[1].w, axes[2].w)), record.extent), (*view).near);
    let tolerance = (*view).tolerance * nearest;
    let terms = cheapest_terms(record, tolerance);
    let least = byte_pair(record.net >> 16u);
    let most = max(vec2u(min(ceil(record.steps * inverseSqrt(tolerance)), vec2f(f32(MOST_RATE)))), least);

    // A cell has five items: its grid and its links.
    let earlier = countOneBits(mask & (bit - 1u)) + select(0u, countOneBits(block.mask_low), lane >= 32u);
    let item = 5u * (block.first_cell + earlier);
    let index = append_cell();
    let shape = (record.shape & ~CELL_FAN) | terms.flags;
    let net = block.address + (record.net & 0xffffu);
    cells[index] =
        CellRecord(origin, net, shape, record.color, block.instance, 4u * index, 4u, item, 0u, record.radius, 0.0, vec2u());
    rates[index] = choose_rates(bend_of(record, terms), has(terms.flags, CELL_FAN), least, most);
    let first_run = (*view).first_run;
    for (var side = 0u; side < 4u; side++) {
        let corner = address + SIDES_WORD + side * SIDE_WORDS;
        let link = words[corner + 1u].w;
        let flags = link & ((1u << SIDE_CURVE_SHIFT) - 1u);
        let curve = block.address + (link >> SIDE_CURVE_SHIFT);
        let run = first_run + words[corner].w;
        links[4u * index + side] = LinkRecord(index, flags, run, item + 1u + side, 0u, SIDE_TICKS, curve, corner);
    }
}
