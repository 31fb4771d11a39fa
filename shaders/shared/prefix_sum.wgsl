// An exclusive prefix sum in place, as a tree with SUM_CHUNK branches. `reduce` sums each chunk of a level into the next
// level; `spread` then turns each chunk into running sums, starting from its own entry in the next level.
//
// There are no barriers, which a software adapter runs ten times slower, and no thread waits for another. Whatever
// lies past the last value of a level only reaches the sums past it. The file before this one says what a `Value` is.

struct Level {
    offset: u32,
    next_offset: u32,
    // How many values one chunk of this level stands for, as a power of two.
    shift: u32,
}

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var<storage, read_write> values: array<Value>;
// The number of values is its last word. It may come from an earlier pass.
@group(0) @binding(2) var<uniform> total: vec4u;

// A GPU's thread waits for a load only when it needs the value, so eight in a row take little longer than one.
// They are written out, since a loop over a copy of the chunk gained less than half as much on an H100.
fn load_eight(at: u32) -> array<Value, 8> {
    return array(
        values[at], values[at + 1u], values[at + 2u], values[at + 3u],
        values[at + 4u], values[at + 5u], values[at + 6u], values[at + 7u],
    );
}

// Stores the sum so far, and returns the next.
fn step_on(at: u32, sum: Value, value: Value) -> Value {
    values[at] = sum;
    return sum + value;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
    if id.x > total.w >> level.shift {
        return;
    }
    var sum = Value();
    for (var i = 0u; i < SUM_CHUNK; i += 8u) {
        let v = load_eight(level.offset + id.x * SUM_CHUNK + i);
        sum += v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];
    }
    values[level.next_offset + id.x] = sum;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn spread(@builtin(global_invocation_id) id: vec3u) {
    if id.x > total.w >> level.shift {
        return;
    }
    // The first chunk starts from zero, so the top level needs no level above it.
    var sum = select(values[level.next_offset + id.x], Value(), id.x == 0u);
    for (var i = 0u; i < SUM_CHUNK; i += 8u) {
        let at = level.offset + id.x * SUM_CHUNK + i;
        let v = load_eight(at);
        sum = step_on(at, sum, v[0]);
        sum = step_on(at + 1u, sum, v[1]);
        sum = step_on(at + 2u, sum, v[2]);
        sum = step_on(at + 3u, sum, v[3]);
        sum = step_on(at + 4u, sum, v[4]);
        sum = step_on(at + 5u, sum, v[5]);
        sum = step_on(at + 6u, sum, v[6]);
        sum = step_on(at + 7u, sum, v[7]);
    }
}
