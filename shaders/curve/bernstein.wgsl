// Segments of any degree, and those with weights far apart. U · M is multiplied out into the Bernstein polynomials,
// whose terms are all positive, where the power form would lose its digits. The twin of src/tessellate/jet.rs.

const IS_BERNSTEIN = true;

const FIRST_CONTROL = vec4f(0.0, 0.0, 0.0, 1.0);

// Four levels of differences magnify the rounding of the first by up to 8, and add as much again.
const DIFFERENCE_ROUNDING = 16.0 * 6e-8;

// The control points stay in the record, so a thread needs no array of its own.
struct Segment {
    controls: u32,
    frame: Frame,
    degree: u32,
}

fn load_segment(record: Record, frame: Frame) -> Segment {
    return Segment(controls_of(record), frame, record.degree);
}

// The last level of de Casteljau's triangle, summed directly in time linear in the degree.
fn evaluate(segment: Segment, t: f32) -> Jet {
    var left = vec4f();
    var step = vec4f();
    var term = 1.0;
    var previous = FIRST_CONTROL;
    for (var i = 1u; i <= segment.degree; i++) {
        let control = load_control(segment.controls + i - 1u);
        left = left * (1.0 - t) + previous * term;
        step = step * (1.0 - t) + (control - previous) * term;
        term *= t * f32(segment.degree - i) / f32(i);
        previous = control;
    }
    return Jet(to_local(segment.frame, left + step * t), to_local(segment.frame, step * f32(segment.degree)));
}

// Over a step h, the cubic that matches two jets is within h⁴ · remainder / weight of the curve: Hermite's remainder is
// h⁴ / 384 times the fourth derivative, which lies in the hull of the fourth differences.
fn remainder_of(segment: Segment) -> f32 {
    var previous = FIRST_CONTROL;
    var first = vec4f();
    var second = vec4f();
    var third = vec4f();
    var radius = 0.0;
    // The largest sizes of the numerator and of the weight, among the first and the fourth differences.
    var largest_first = vec2f();
    var largest_fourth = vec2f();
    for (var i = 1u; i <= segment.degree; i++) {
        let control = load_control(segment.controls + i - 1u);
        let local = to_local(segment.frame, control);
        let next_first = to_local(segment.frame, control - previous);
        let next_second = next_first - first;
        let next_third = next_second - second;
        let fourth = select(vec4f(), next_third - third, i >= 4u);
        radius = max(radius, length(local.xyz) / local.w);
        largest_first = max(largest_first, vec2f(length(next_first.xyz), abs(next_first.w)));
        largest_fourth = max(largest_fourth, vec2f(length(fourth.xyz), abs(fourth.w)));
        previous = control;
        first = next_first;
        second = next_second;
        third = next_third;
    }
    let n = f32(segment.degree);
    let largest = largest_fourth + DIFFERENCE_ROUNDING * largest_first;
    return n * (n - 1.0) * (n - 2.0) * (n - 3.0) / 384.0 * (largest.x + radius * largest.y);
}
