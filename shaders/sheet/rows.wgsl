// Deals the lines out to the rows of tiles that they reach, in order: count, prefix sum, place.
//
// There is a cell for each row and each thread, row by row. So after the sum a cell holds where its thread's entries of
// that row go, and no thread waits for another.

@group(0) @binding(16) var<storage, read_write> row_cells: array<u32>;
// A line's index above two bits that hold 1 more than its turn; and its first column, with the one after its last above it.
@group(0) @binding(17) var<storage, read_write> row_entries: array<vec2u>;
// Where each row's entries start, and its first thread in the next stage. One more ends the last.
@group(0) @binding(18) var<storage, read_write> row_starts: array<vec2u>;
// The next stage's number of cells, in the word where a prefix sum looks for it.
@group(0) @binding(19) var<storage, read_write> tile_cell_count: vec4u;

// The first row and the one after the last.
fn rows_of(sweep: Sweep) -> vec2u {
    let rows = vec2u(sweep.box.yw / grid.side) + vec2u(0u, 1u);
    return select(vec2u(), min(rows, vec2u(min(grid.rows, MOST_ROWS))), sweep.matters);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_rows(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= grid.chunks {
        return;
    }
    for (var row = 0u; row < min(grid.rows, MOST_ROWS); row++) {
        row_cells[row * grid.chunks + id.x] = 0u;
    }
    for (var i = id.x * LINE_CHUNK; i < min((id.x + 1u) * LINE_CHUNK, grid.lines); i++) {
        let rows = rows_of(sweep_of(i));
        for (var row = rows.x; row < rows.y; row++) {
            row_cells[row * grid.chunks + id.x] += 1u;
        }
    }
}

@compute @workgroup_size(1)
fn lay_out_rows() {
    var threads = 0u;
    for (var row = 0u; row <= min(grid.rows, MOST_ROWS); row++) {
        let start = row_cells[row * grid.chunks];
        row_starts[row] = vec2u(start, threads);
        if row < grid.rows {
            threads += (row_cells[(row + 1u) * grid.chunks] - start + ROW_CHUNK - 1u) / ROW_CHUNK;
        }
    }
    tile_cell_count = vec4u(0u, 0u, 0u, threads * grid.columns);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn place_rows(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= grid.chunks {
        return;
    }
    for (var i = id.x * LINE_CHUNK; i < min((id.x + 1u) * LINE_CHUNK, grid.lines); i++) {
        let sweep = sweep_of(i);
        let rows = rows_of(sweep);
        let slope = (sweep.high.x - sweep.low.x) / max(sweep.high.y - sweep.low.y, 1e-20);
        let sides = vec2f(min(sweep.low.x, sweep.high.x), max(sweep.low.x, sweep.high.x));
        var turn = 1u;
        if FILLS && has(lines[i].flags, LINE_EDGE) {
            turn = select(2u, 0u, lines[i].ends.w < lines[i].ends.y);
        }
        for (var row = rows.x; row < rows.y; row++) {
            // Where the line comes within its reach of the row, and leaves it. An end that is in the row counts exactly.
            let top = min(f32(row + 1u) * grid.side, sheet.viewport.y);
            let heights = vec2f(f32(row) * grid.side - sweep.reach, top + sweep.reach);
            let crossings = clamp(sweep.low.x + slope * (heights - sweep.low.y), sides.xx, sides.yy);
            let ends = select(crossings, vec2f(sweep.low.x, sweep.high.x), vec2(heights.x <= sweep.low.y, heights.y >= sweep.high.y));
            let span = vec2f(min(ends.x, ends.y) - sweep.reach, max(ends.x, ends.y) + sweep.reach);
            let columns = vec2u(clamp(floor(span / grid.side) + vec2f(0.0, 1.0), vec2f(), vec2f(f32(grid.columns))));
            // It turns round whatever is to its right, just below the top of the row.
            let crosses_top = sweep.low.y < top && sweep.high.y >= top;
            let cell = row * grid.chunks + id.x;
            let place = row_cells[cell];
            row_cells[cell] = place + 1u;
            row_entries[place] = vec2u((i << 2u) | select(1u, turn, crosses_top), columns.x | (columns.y << 16u));
        }
    }
}
