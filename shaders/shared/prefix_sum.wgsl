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

@compute @workgroup_size(WORKGROUP_SIZE)
fn reduce(@builtin(global_invocation_id) id: vec3u) {
    if id.x > total.w >> level.shift {
        return;
    }
    var sum = Value();
    for (var i = 0u; i < SUM_CHUNK; i++) {
        sum += values[level.offset + id.x * SUM_CHUNK + i];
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
    for (var i = 0u; i < SUM_CHUNK; i++) {
        let index = level.offset + id.x * SUM_CHUNK + i;
        let value = values[index];
        values[index] = sum;
        sum += value;
    }
}
