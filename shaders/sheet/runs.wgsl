// Cuts each tile's entries into the runs that are drawn at once: count, prefix sum, list.

@group(0) @binding(1) var<storage, read> extras: array<vec4u>;
// Each tile's number of runs; after the prefix sum, the index of its first.
@group(0) @binding(23) var<storage, read_write> run_counts: array<u32>;
// Its first entry, and its column with its row above it. A run ends where the next one starts.
@group(0) @binding(24) var<storage, read_write> runs: array<vec2u>;
@group(0) @binding(25) var<storage, read_write> run_draw: vec4u;

// Where the entries of a column of a row start. The column after the last is where the row ends.
fn tile_start(row: u32, column: u32) -> u32 {
    let first_thread = row_starts[row].y;
    let cell = first_thread * grid.columns + column * (row_starts[row + 1u].y - first_thread);
    return select(min(tile_cells[max(cell, 1u) - 1u], sheet.entry_capacity), 0u, cell == 0u);
}

// Flags each entry whose path is not that of the one before, which spares every pixel of its tile a look at both. Another
// thread may be flagging the entry before, but that leaves its line as it is.
@compute @workgroup_size(WORKGROUP_SIZE)
fn mark_paths(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x * ENTRY_CHUNK;
    let end = min(first + ENTRY_CHUNK, tile_start(grid.rows - 1u, grid.columns));
    if first >= end {
        return;
    }
    var last_path = path_of_line(entries[max(first, 1u) - 1u] >> ENTRY_LINE_SHIFT);
    for (var at = first; at < end; at++) {
        let entry = entries[at];
        let path = path_of_line(entry >> ENTRY_LINE_SHIFT);
        entries[at] = entry | select(0u, ENTRY_STARTS_PATH, any(path != last_path));
        last_path = path;
    }
}

// What an entry must be drawn together with: its outermost group, or else its path.
fn unit_of(place: u32) -> vec2u {
    var key = path_of_line(entries[place] >> ENTRY_LINE_SHIFT);
    if !has(key.x, LONE_CURVE) {
        let group = unpack_path(extras[key.x]).group;
        let outermost = unpack_group(extras[group]).outermost;
        key.x = select(select(outermost, group, outermost == 0u), key.x, group == 0u);
    }
    return key;
}

// Counts a tile's runs, and lists them too from `place` on if it `lists`.
fn cut_into_runs(tile: u32, lists: bool, place: u32) -> u32 {
    if tile >= grid.columns * grid.rows {
        return 0u;
    }
    let row = tile / grid.columns;
    let column = tile % grid.columns;
    let end = tile_start(row, column + 1u);
    var count = 0u;
    var unit = vec2u();
    for (var at = tile_start(row, column); at < end; at++) {
        let own = unit_of(at);
        if count == 0u || any(own != unit) {
            if lists {
                runs[place + count] = vec2u(at, column | (row << 16u));
            }
            count++;
            at = min(at + sheet.least_run, end) - 1u;
            unit = select(unit_of(at), own, sheet.least_run == 1u);
        }
    }
    return count;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_runs(@builtin(global_invocation_id) id: vec3u) {
    if id.x < sheet.most_tiles {
        run_counts[id.x] = cut_into_runs(id.x, false, 0u);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn list_runs(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        let count = run_counts[sheet.most_tiles];
        runs[count] = vec2u(tile_start(grid.rows - 1u, grid.columns), 0u);
        run_draw = vec4u(3u * count, 1u, 0u, 0u);
    }
    cut_into_runs(id.x, true, run_counts[min(id.x, sheet.most_tiles)]);
}
