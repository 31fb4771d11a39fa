// Evaluation above degree 3, where the power form would lose digits. Horner's rule on the Bernstein form,
//
//     (((b₀ (1 - t) + C(n, 1) t b₁) (1 - t) + C(n, 2) t² b₂) (1 - t) + ...,
//
// adds only positive multiples of the control points and takes linear time.

const IS_BERNSTEIN = true;

var<private> open: Net;

// The control points of the current row, and of its derivative across.
var<private> row: array<vec4f, MAX_DEGREE + 1u>;
var<private> row_slope: array<vec4f, MAX_DEGREE + 1u>;

// The factor on control point i + 1 of a degree, from the one on control point i.
fn next_factor(factor: f32, degree: u32, i: u32, t: f32) -> f32 {
    return factor * t * f32(degree - i) / f32(i + 1u);
}

fn open_net(net: Net) {
    open = net;
}

// Both of these take the last step of de Casteljau's algorithm apart: two curves of one degree less give the point
// between them and, by their difference, the direction of the derivative.
fn take_row(across: f32) {
    for (var step = 0u; step <= open.degrees.x; step++) {
        let first = open.first + step * open.strides.x;
        var previous = point_at(first);
        var low = vec4f(0.0);
        var slope = vec4f(0.0);
        var factor = 1.0;
        for (var i = 0u; i < open.degrees.y; i++) {
            let next = point_at(first + (i + 1u) * open.strides.y);
            low = low * (1.0 - across) + factor * previous;
            slope = slope * (1.0 - across) + factor * (next - previous);
            factor = next_factor(factor, open.degrees.y - 1u, i, across);
            previous = next;
        }
        row[step] = low + across * slope;
        row_slope[step] = slope;
    }
}

fn row_jet(along: f32) -> Jet {
    var jet = Jet();
    var factor = 1.0;
    for (var i = 0u; i < open.degrees.x; i++) {
        let step = row[i + 1u] - row[i];
        jet.point = jet.point * (1.0 - along) + factor * (row[i] + along * step);
        jet.along = jet.along * (1.0 - along) + factor * step;
        jet.across = jet.across * (1.0 - along) + factor * mix(row_slope[i], row_slope[i + 1u], along);
        factor = next_factor(factor, open.degrees.x - 1u, i, along);
    }
    return jet;
}
