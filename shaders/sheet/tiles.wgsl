// Deals each row's lines out to its tiles, in order, as rows.wgsl does: count, prefix sum, place. After a path's last
// line, each tile that the path turns round also gets an entry with the number of turns.

// Whether this is the pass that places.
override PLACES: bool = false;

// A cell for each row, column and thread of that row. Once the entries are placed, each holds where the next starts.
@group(0) @binding(20) var<storage, read_write> tile_cells: array<u32>;
// For each thread and column: how much the turns of the path in hand change there. They are 0 between paths.
@group(0) @binding(21) var<storage, read_write> turns: array<i32>;
@group(0) @binding(22) var<storage, read_write> entries: array<u32>;

fn path_of_line(index: u32) -> vec2u {
    return path_key(lines[index].path, lines[index].flags);
}

fn path_in_row(place: u32) -> vec2u {
    return path_of_line(row_entries[place].x >> 2u);
}

// Where one thread's entries end and the next one's start: at `place`, or just after it where a path ends.
fn boundary(place: u32, row: vec2u) -> u32 {
    if FILLS && place > row.x && place < row.y {
        let path = path_in_row(place - 1u);
        for (var at = place; at < place + ROW_CHUNK; at++) {
            if at == row.y || any(path_in_row(at) != path) {
                return at;
            }
        }
    }
    return min(place, row.y);
}

// A bit for each patch of a tile that a line's stroke may touch: the left ones from the bottom up, and then the right ones.
// `ends` count from the tile's corner. A thin line misses most of a tile, and those pixels need not even load it.
fn patches_near(ends: vec4f, reach: f32) -> u32 {
    let size = grid.side / vec2f(2.0, 4.0);
    // From the middle of a patch to its farthest pixel's, and on by the stroke with its antialiasing.
    let spread = 0.5 * size - 0.5;
    let room = max(reach, 0.5) + 0.51;
    let along = ends.zw - ends.xy;
    let normal = vec2f(-along.y, along.x) * inverseSqrt(dot(along, along) + TINY);
    let middle = 0.5 * (ends.xy + ends.zw);
    let box = 0.5 * abs(along) + spread + room;
    let xs = vec2f(0.5, 1.5) * size.x - middle.x;
    let ys = vec4f(0.5, 1.5, 2.5, 3.5) * size.y - middle.y;
    let most = vec4f(dot(abs(normal), spread) + room);
    let rows = select(vec4u(), vec4u(1u, 2u, 4u, 8u), abs(ys) <= box.yyyy);
    let left = dot(rows, vec4u(abs(normal.x * xs.x + normal.y * ys) <= most));
    let right = dot(rows, vec4u(abs(normal.x * xs.y + normal.y * ys) <= most));
    return dot(select(vec2u(), vec2u(1u, 16u), abs(xs) <= box.xx), vec2u(left, right));
}

fn add_entry(cell: u32, entry: u32) {
    let place = tile_cells[cell];
    tile_cells[cell] = place + 1u;
    if PLACES {
        entries[place] = entry;
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn deal_to_tiles(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= row_starts[grid.rows].y {
        return;
    }
    var row = 0u;
    for (var step = MOST_ROWS / 2u; step > 0u; step /= 2u) {
        row += select(0u, step, row + step < grid.rows && row_starts[row + step].y <= id.x);
    }
    let starts = row_starts[row];
    let ends = row_starts[row + 1u];
    let columns = min(grid.columns, MOST_ROWS);
    let stride = ends.y - starts.y;
    let first_cell = starts.y * columns + id.x - starts.y;
    for (var column = 0u; column < select(columns, 0u, PLACES); column++) {
        tile_cells[first_cell + column * stride] = 0u;
    }

    let nominal = starts.x + (id.x - starts.y) * ROW_CHUNK;
    let first = boundary(nominal, vec2u(starts.x, ends.x));
    let end = boundary(nominal + ROW_CHUNK, vec2u(starts.x, ends.x));
    // The columns at which the path in hand has changed its turns, and by how much in all.
    var changed = vec2u(columns, 0u);
    var total = 0;
    for (var at = first; at < end; at++) {
        let entry = row_entries[at];
        let line = (entry.x >> 2u) << ENTRY_LINE_SHIFT;
        let after = min(entry.y >> 16u, columns);
        let own = lines[entry.x >> 2u];
        for (var column = entry.y & 0xffffu; column < after; column++) {
            let corner = vec2f(vec2u(column, row)) * grid.side;
            add_entry(first_cell + column * stride, line | select(0u, patches_near(own.ends - corner.xyxy, own.reach), PLACES && !FILLS));
        }
        if !FILLS {
            continue;
        }
        let turn = i32(entry.x & 3u) - 1;
        if turn != 0 && after < columns {
            turns[id.x * columns + after] += turn;
            changed = vec2u(min(changed.x, after), max(changed.y, after + 1u));
            total += turn;
        }
        if changed.x < changed.y && (at + 1u == end || any(path_in_row(at + 1u) != path_of_line(entry.x >> 2u))) {
            var winding = 0;
            for (var column = changed.x; column < select(changed.y, columns, total != 0); column++) {
                winding += turns[id.x * columns + column];
                turns[id.x * columns + column] = 0;
                if winding != 0 {
                    add_entry(first_cell + column * stride, line | (u32(winding) & ((1u << WINDING_BITS) - 1u)));
                }
            }
            changed = vec2u(columns, 0u);
            total = 0;
        }
    }
}
