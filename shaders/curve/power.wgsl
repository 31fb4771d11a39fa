// Cubic segments in basis-matrix form: p(t) = U · M · G with U = [t³ t² t 1]. The twin of src/tessellate/jet.rs.

const IS_BERNSTEIN = false;

// The Bézier basis matrix M. WGSL lists a matrix by columns, so each line here is a row of M, and the products below
// are written transposed.
const BEZIER_BASIS = mat4x4f(
    -1.0, 3.0, -3.0, 1.0,
    3.0, -6.0, 3.0, 0.0,
    -3.0, 3.0, 0.0, 0.0,
    1.0, 0.0, 0.0, 0.0,
);

struct Segment {
    // M · G, found once for all of an item's points.
    coefficients: mat4x4f,
}

fn load_segment(record: Record, frame: Frame) -> Segment {
    let controls = record.address + RECORD_CONTROLS;
    let geometry = mat4x4f(
        vec4f(0.0, 0.0, 0.0, 1.0),
        to_local(frame, load_control(controls)),
        to_local(frame, load_control(controls + 1u)),
        to_local(frame, load_control(controls + 2u)),
    );
    // A straight line has one control point after its first. Raising it to a cubic would round three times as much.
    let cubic = geometry * BEZIER_BASIS;
    let is_line = record.degree == 1u;
    let line = geometry[1] - geometry[0];
    return Segment(mat4x4f(select(cubic[0], vec4f(), is_line), select(cubic[1], vec4f(), is_line), select(cubic[2], line, is_line), cubic[3]));
}

// U times the coefficients, and its derivative, by Horner's rule.
fn evaluate(segment: Segment, t: f32) -> Jet {
    let c = segment.coefficients;
    let inner = c[0] * t + c[1];
    let outer = inner * t + c[2];
    return Jet(outer * t + c[3], (c[0] * t + inner) * t + outer);
}

// Two jets describe a cubic exactly.
fn remainder_of(segment: Segment) -> f32 {
    return 0.0;
}
