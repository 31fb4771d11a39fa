// Evaluation up to degree 3 by basis matrices, S = U·M·G·Mᵀ·Vᵀ, with the whole net G in registers.

const IS_BERNSTEIN = false;

// Column k holds the Bernstein polynomials' coefficients of the k-th of t³, t², t and 1.
const CUBIC = mat4x4f(-1.0, 3.0, -3.0, 1.0, 3.0, -6.0, 3.0, 0.0, -3.0, 3.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0);
const QUADRATIC = mat4x4f(0.0, 0.0, 0.0, 0.0, 1.0, -2.0, 1.0, 0.0, -2.0, 2.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0);
const LINEAR = mat4x4f(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0);

// The lines of the net that cross the rows, and the basis matrices along and across the rows.
var<private> lines: array<mat4x4f, 4>;
var<private> basis_along: mat4x4f;
var<private> basis_across: mat4x4f;

// The control points of the current row, and of its derivative across.
var<private> row: mat4x4f;
var<private> row_slope: mat4x4f;

fn basis_matrix(degree: u32) -> mat4x4f {
    return CUBIC * f32(degree == 3u) + QUADRATIC * f32(degree == 2u) + LINEAR * f32(degree == 1u);
}

fn powers(t: f32) -> vec4f {
    return vec4f(t * t * t, t * t, t, 1.0);
}

fn power_slopes(t: f32) -> vec4f {
    return vec4f(3.0 * t * t, 2.0 * t, 1.0, 0.0);
}

// Places past the degree repeat the last point, and get no weight.
fn load_line(net: Net, step: u32) -> mat4x4f {
    let start = net.first + min(step, net.degrees.x) * net.strides.x;
    let at = start + min(vec4u(0u, 1u, 2u, 3u), net.degrees.yyyy) * net.strides.y;
    return mat4x4f(point_at(at.x), point_at(at.y), point_at(at.z), point_at(at.w));
}

fn open_net(net: Net) {
    lines = array(load_line(net, 0u), load_line(net, 1u), load_line(net, 2u), load_line(net, 3u));
    basis_along = basis_matrix(net.degrees.x);
    basis_across = basis_matrix(net.degrees.y);
}

fn take_row(across: f32) {
    let weights = basis_across * powers(across);
    let slopes = basis_across * power_slopes(across);
    row = mat4x4f(lines[0] * weights, lines[1] * weights, lines[2] * weights, lines[3] * weights);
    row_slope = mat4x4f(lines[0] * slopes, lines[1] * slopes, lines[2] * slopes, lines[3] * slopes);
}

fn row_jet(along: f32) -> Jet {
    let weights = basis_along * powers(along);
    return Jet(row * weights, row * (basis_along * power_slopes(along)), row_slope * weights);
}
