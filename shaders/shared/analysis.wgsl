// What faces are shaded by, if not by their colours. src/display/analysis.rs gives the numbers.

override ANALYSIS: u32 = 0u;

const NO_ANALYSIS = 0u;
const ZEBRA = 1u;
const GAUSSIAN = 2u;
const MEAN = 3u;
const GREATEST = 4u;

// A vertex has 16 bits to spare for a curvature. The upper half of an f32 keeps its whole range, and is within 0.4%.
fn to_upper_half(value: f32) -> u32 {
    return (bitcast<u32>(value) + 0x8000u) & 0xffff0000u;
}

fn from_upper_half(word: u32) -> f32 {
    return bitcast<f32>(word & 0xffff0000u);
}
