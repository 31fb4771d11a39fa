// Chooses the size of a sheet's tiles: the cheapest of four whose entries are sure to fit the buffers.

// Whether the sheet has fills.
override FILLS: bool = false;

@group(0) @binding(11) var<uniform> extent: vec2u;
@group(0) @binding(7) var<storage, read> lines: array<SheetLine>;
@group(0) @binding(12) var<uniform> sheet: SheetParams;
@group(0) @binding(13) var<storage, read_write> grid_out: Grid;
@group(0) @binding(14) var<uniform> grid: Grid;
// For each chunk of lines, bounds on its entries in rows and then in tiles, at each size.
@group(0) @binding(15) var<storage, read_write> measures: array<mat2x4f>;

// The sizes to choose from, in least sides.
const SIDES = vec4f(1.0, 2.0, 4.0, 16.0);
// Sorting an entry into its tile takes about as long as this many pixels take to look at it.
const SORTING_COST = 48.0;

// Where a line can matter.
struct Sweep {
    // Its lower end and its upper one.
    low: vec2f,
    high: vec2f,
    // How far its stroke can be from it and still touch a pixel of a tile, whose middle is half a pixel inside.
    reach: f32,
    // The part of the window that it touches. A fill's edge to the left of the window counts as on its border.
    box: vec4f,
    matters: bool,
}

fn sweep_of(index: u32) -> Sweep {
    let flags = lines[index].flags;
    let ends = lines[index].ends;
    let reach = select(0.0, max(lines[index].reach, 0.5), has(flags, LINE_STROKED));
    let least = min(ends.xy, ends.zw) - reach;
    let most = max(ends.xy, ends.zw) + reach;
    let is_near = all(least < sheet.viewport) && most.y >= 0.0 && (most.x >= 0.0 || has(flags, LINE_EDGE));
    let box = clamp(vec4f(least, most), vec4f(), sheet.viewport.xyxy - 0.5);
    let sorted = select(ends, ends.zwxy, ends.w < ends.y);
    return Sweep(sorted.xy, sorted.zw, reach, box, is_near && has(flags, LINE_STROKED | LINE_EDGE));
}

fn line_count() -> u32 {
    return min(extent.y, sheet.line_capacity);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * LINE_CHUNK;
    if first >= line_count() {
        return;
    }
    let per_pixel = 1.0 / (SIDES * sheet.least_side);
    var sums = mat2x4f();
    for (var i = first; i < min(first + LINE_CHUNK, line_count()); i++) {
        let sweep = sweep_of(i);
        let rows = floor(sweep.box.w * per_pixel) - floor(sweep.box.y * per_pixel) + 1.0;
        let columns = floor(sweep.box.z * per_pixel) - floor(sweep.box.x * per_pixel) + 1.0;
        // From one row to the next, the line's columns overlap by what its reach spans along x.
        let span = abs(sweep.high - sweep.low);
        let overlap = 2.0 * sweep.reach * (1.0 + min(span.x / (span.y + 1e-6), 1e6)) + 0.1;
        var tiles = columns + (rows - 1.0) * min(floor(overlap * per_pixel) + 2.0, columns);
        // A tile that a contour's stroke reaches may get its turns as well, though it is outside the contour's box.
        if FILLS && (lines[i].flags & (LINE_STROKED | LINE_EDGE)) == (LINE_STROKED | LINE_EDGE) {
            tiles *= 2.0;
        }
        sums += mat2x4f(rows, tiles) * f32(sweep.matters);
    }
    measures[id.x] = sums;
}

var<workgroup> shares: array<mat2x4f, WORKGROUP_SIZE>;

// One workgroup shares out the sum of the measures, since a GPU's thread waits for each load in turn. Its first chooses.
@compute @workgroup_size(WORKGROUP_SIZE)
fn choose(@builtin(local_invocation_index) thread: u32) {
    let chunks = (line_count() + LINE_CHUNK - 1u) / LINE_CHUNK;
    var sums = mat2x4f();
    for (var i = thread; i < chunks; i += WORKGROUP_SIZE) {
        sums += measures[i];
    }
    shares[thread] = sums;
    workgroupBarrier();
    if thread > 0u {
        return;
    }
    for (var i = 1u; i < WORKGROUP_SIZE; i++) {
        sums += shares[i];
    }
    let sides = SIDES * sheet.least_side;
    let entries = sums[1] + sheet.interior.x + (sheet.interior.y + sheet.interior.z / sides) / sides;
    // Where two threads share a path's row, each may carry its own part of the turns to the last column.
    let carried = select(vec4f(), 2.0 * ceil(sheet.viewport.x / sides) * sums[0] / f32(ROW_CHUNK), FILLS);
    let costs = entries * (sides * sides + SORTING_COST);

    // One tile for the whole window takes at most two entries for each line, which always fit.
    var side = f32(MOST_ROWS) * sheet.least_side;
    var least_cost = 1e38;
    for (var i = 0; i < 4; i++) {
        // With room for the rounding of the sums.
        let fits = 1.01 * sums[0][i] <= f32(sheet.row_capacity) && 1.01 * (entries[i] + carried[i]) <= f32(sheet.entry_capacity);
        if fits && costs[i] < least_cost {
            side = sides[i];
            least_cost = costs[i];
        }
    }
    let size = vec2u(ceil(sheet.viewport / side));
    grid_out = Grid(side, size.x, size.y, size.y * chunks, line_count(), chunks, vec2u());
}
