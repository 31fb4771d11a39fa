// What every shader starts with. The twin of src/encode/layout.rs; a test compares the two.

const MAX_DEGREE = 25u;
const SUM_CHUNK = 32u;
const WORKGROUP_SIZE = 64u;

// Keeps a divisor off zero; its square root and its reciprocal are still ordinary numbers.
const TINY = 1e-30;

fn has(flags: u32, wanted: u32) -> bool {
    return (flags & wanted) != 0u;
}

// A point's offset from an anchor, when each is the sum of a high and a low part.
//
// The high parts must cancel first. Fast-math compilers, such as Metal's, may regroup a sum, but not through an integer
// operation with a value that they cannot know. So `zero` must come from a buffer.
fn from_anchor(high: vec3f, low: vec3f, anchor_high: vec3f, anchor_low: vec3f, zero: u32) -> vec3f {
    return bitcast<vec3f>(bitcast<vec3u>(high - anchor_high) | vec3u(zero)) + (low - anchor_low);
}

// Decodes sRGB to linear light.
fn to_linear(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}
