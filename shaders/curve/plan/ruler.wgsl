// How many periods of its dash pattern a stretch of a segment covers. The twin of src/encode/curve/plan/dash.rs.
//
// Where the view scales all of a curve alike, or its dashes are in model units, the record holds its length and the
// length before it. Otherwise lengths on screen are found here by quadrature, and summed along the curve.

@group(0) @binding(16) var<storage, read> extras: array<vec4u>;

// The nodes and weights of the four-point Gauss-Legendre rule on [0, 1].
const NODES = vec4f(0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558);
const WEIGHTS = vec4f(0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226);
const MOST_PANELS = 48.0;

fn is_measured_on_screen(record: Record, span_flags: u32, style: StyleRecord) -> bool {
    let scales = has(span_flags, SPAN_SCALES_ALL) || (has(span_flags, SPAN_SCALES_FLAT) && has(record.flags, RECORD_FLAT));
    return has(record.flags, RECORD_DASHED) && !scales && !has(style.flags, STYLE_MODEL_DASHES);
}

// Whether its lengths are not in its record.
fn has_summed_dashes(record: Record, span_flags: u32, style: StyleRecord) -> bool {
    return is_measured_on_screen(record, span_flags, style) || (has(record.flags, RECORD_DASHED) && has(span_flags, SPAN_SUMS_DASHES));
}

struct Ruler {
    segment: Segment,
    // Periods for each unit of length in the segment's frame.
    rate: f32,
    // The panels that the whole segment takes. The rule is nearly exact on one, but for a cusp, where the error is about
    // the length over 50 times the square of their number. This keeps that near a tenth of a pixel.
    panels: f32,
}

fn ruler_of(record: Record, span_flags: u32, view: InstanceView, style: StyleRecord) -> Ruler {
    let per_period = bitcast<f32>(extras[style.extras + 1u].y);
    let speed = bitcast<f32>(records[record.address + RECORD_BOUND].y) + TINY;
    var frame = frame_of(record, view, false);
    let w = (view.clip_from_anchored * vec4f(record.origin, 1.0)).w;
    let panels = clamp(ceil(0.5 * sqrt(speed * view.scale / max(w, TINY) * params.output_scale.x)), 1.0, MOST_PANELS);
    if is_measured_on_screen(record, span_flags, style) {
        let flat = vec4f(1.0, 1.0, 0.0, 1.0);
        let matrix = frame.local_from_offset;
        frame.local_from_offset = mat3x4f(matrix[0] * flat, matrix[1] * flat, matrix[2] * flat);
        return Ruler(load_segment(record, frame), per_period / params.pixel, panels);
    }
    // Model space, in units of the segment's speed so that squares stay in range.
    let unit = vec2f(1.0 / speed, 0.0);
    frame.local_from_offset = mat3x4f(unit.xyyy, unit.yxyy, unit.yyxy);
    return Ruler(load_segment(record, frame), per_period * speed * dash_rate(view, style).x, panels);
}

// Periods for each that the record counts, as a high and a low part.
fn dash_rate(view: InstanceView, style: StyleRecord) -> vec2f {
    return select(view.dash_rate, vec2f(1.0, 0.0), has(style.flags, STYLE_MODEL_DASHES));
}

// For one of `stretches` that the segment is measured in.
fn periods_between(ruler: Ruler, start: f32, end: f32, stretches: u32) -> f32 {
    if ruler.segment.degree == 1u {
        return ruler.rate * distance(point_of(evaluate(ruler.segment, start)), point_of(evaluate(ruler.segment, end)));
    }
    let panels = ceil(ruler.panels / f32(stretches));
    let width = (end - start) / panels;
    var sum = 0.0;
    for (var i = 0u; i < 4u * min(u32(panels), u32(MOST_PANELS)); i++) {
        let t = start + width * (f32(i / 4u) + NODES[i % 4u]);
        sum += WEIGHTS[i % 4u] * length(velocity_of(evaluate(ruler.segment, t)));
    }
    return ruler.rate * width * sum;
}

// The fraction of a period in 32 bits, so that a sum of any length wraps as the pattern does and loses nothing.
fn to_fixed_point(periods: f32) -> u32 {
    return u32(fract(periods) * 16777216.0) << 8u;
}

// The fraction of the product of two numbers that each have a high and a low part. The high parts are split into halves
// of 12 bits, whose products are exact, so this is good to 47 bits of the product in whatever order it is summed.
fn fraction_of_product(a: vec2f, b: vec2f) -> f32 {
    let tops = bitcast<vec2f>(bitcast<vec2u>(vec2f(a.x, b.x)) & vec2u(0xfffff000u));
    let rests = vec2f(a.x, b.x) - tops;
    let exact = fract(vec4f(tops.xx, rests.xx) * vec4f(tops.y, rests.y, tops.y, rests.y));
    return fract(dot(exact, vec4f(1.0)) + fract(a.x * b.y) + fract(a.y * b.x));
}
