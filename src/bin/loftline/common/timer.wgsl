// The least work that a pass can have. timer.rs says why it needs any.

@group(0) @binding(0) var<storage, read_write> marks: u32;
@compute @workgroup_size(1) fn main() { marks += 1; }
