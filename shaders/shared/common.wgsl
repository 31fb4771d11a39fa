// What every shader starts with. The twin of src/encode/layout.rs; a test compares the two.

const MAX_DEGREE = 25u;
const SUM_CHUNK = 32u;
const WORKGROUP_SIZE = 64u;

// Keeps a divisor off zero; its square root and its reciprocal are still ordinary numbers.
const TINY = 1e-30;

fn has(flags: u32, wanted: u32) -> bool {
    return (flags & wanted) != 0u;
}

// Decodes sRGB to linear light.
fn to_linear(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}
