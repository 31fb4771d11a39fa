// From a bound on a cell's second derivatives to the steps of its grid. With measure.wgsl it is the twin of
// src/mesh/bend.rs, which derives the bound.

const TWIST_SHARE = 0.25;
const SMALLEST_TERM = 1e-12;

// The factors on du², dv² and 2 du dv, in tolerances.
struct Bend {
    along: vec2f,
    twist: f32,
}

fn whole_steps(steps: f32) -> f32 {
    return max(ceil(steps), 1.0);
}

// The fewest steps along one direction when the other has `across`.
fn fewest_steps(own: f32, other: f32, twist: f32, across: f32) -> f32 {
    let room = max(1.0 - other / (across * across), SMALLEST_TERM);
    let sheared = twist / across;
    return whole_steps((sheared + sqrt(sheared * sheared + own * room)) / room);
}

fn grid_rates(bend: Bend) -> vec2f {
    let weights = bend.along + TWIST_SHARE * bend.twist + SMALLEST_TERM;
    let ratio = sqrt(weights.x / weights.y);
    let ample = sqrt(2.0 * (bend.along + bend.twist * vec2f(ratio, 1.0 / ratio)));
    let u = whole_steps(ample.x);
    let v = min(whole_steps(ample.y), fewest_steps(bend.along.y, bend.along.x, bend.twist, u));
    return vec2f(min(u, fewest_steps(bend.along.x, bend.along.y, bend.twist, v)), v);
}

// The steps along u and v, a byte each. Those that room was made for are enough as well, so they stand in where
// rounding asks for more.
fn choose_rates(bend: Bend, is_fan: bool, least: vec2u, most: vec2u) -> u32 {
    let found = select(grid_rates(bend), max(ceil(sqrt(bend.along)), vec2f(1.0)), is_fan);
    let rates = select(most, max(vec2u(found), least), all(found <= vec2f(most)));
    return rates.x | (rates.y << 8u);
}
