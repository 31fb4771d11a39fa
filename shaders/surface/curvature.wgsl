// The curvature at each vertex, for a frame that shows it. It follows evaluate.wgsl, and visits the same parameters.
// src/surface/curvature.rs has the mathematics.
//
// A *jet* here is a value with its first two derivatives, as the columns of a matrix. Horner's rule on the Bernstein form
// (see bernstein.wgsl) only multiplies by t and by 1 - t, so the product rule carries the derivatives along with it.

@group(0) @binding(7) var<storage, read_write> vertices: array<SurfaceVertex>;

const PINCHED = 1.0 / 64.0;

// A pinched point takes the curvature from this far inside its cell.
const RETREAT = 1.0 / 32.0;

// The control points of the curve along v at one u, each as a jet by u.
var<private> row: array<mat3x4f, MAX_DEGREE + 1u>;

// Multiplying a jet by this multiplies its function by a linear one, of this value and slope.
fn linear(value: f32, slope: f32) -> mat3x3f {
    return mat3x3f(value, 0.0, 0.0, slope, value, 0.0, 0.0, 2.0 * slope, value);
}

// One step of Horner's rule. `factor` is the jet of C(n, i) tⁱ.
fn with_term(sum: mat3x4f, t: f32, factor: vec3f, point: vec4f) -> mat3x4f {
    return sum * linear(1.0 - t, -1.0) + mat3x4f(point * factor.x, point * factor.y, point * factor.z);
}

fn next_factor(factor: vec3f, degree: u32, i: u32, t: f32) -> vec3f {
    return factor * linear(t, 1.0) * (f32(degree - i) / f32(i + 1u));
}

fn take_row(cell: CellRecord, u: f32) {
    let degrees = byte_pair(cell.shape);
    for (var j = 0u; j <= degrees.y; j++) {
        var sum = mat3x4f();
        var factor = vec3f(1.0, 0.0, 0.0);
        for (var i = 0u; i <= degrees.x; i++) {
            sum = with_term(sum, u, factor, point_at(cell.controls + i * (degrees.y + 1u) + j));
            factor = next_factor(factor, degrees.x, i, u);
        }
        row[j] = sum;
    }
}

struct Derivatives {
    u: vec3f,
    v: vec3f,
    // By uu, uv and vv, but for multiples of the two above.
    second: mat3x3f,
}

fn row_derivatives(cell: CellRecord, v: f32) -> Derivatives {
    let degree = byte_pair(cell.shape).y;
    // The jets by v of the homogeneous point, and of its first two derivatives by u.
    var point = mat3x4f();
    var by_u = mat3x4f();
    var by_uu = mat3x4f();
    var factor = vec3f(1.0, 0.0, 0.0);
    for (var j = 0u; j <= degree; j++) {
        point = with_term(point, v, factor, row[j][0]);
        by_u = with_term(by_u, v, factor, row[j][1]);
        by_uu = with_term(by_uu, v, factor, row[j][2]);
        factor = next_factor(factor, degree, j, v);
    }
    // The quotient rule: (xyz - position · w) / weight.
    let quotient = mat4x3f(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), -point[0].xyz / point[0].w)
        * (1.0 / point[0].w);
    return Derivatives(quotient * by_u[0], quotient * point[1], quotient * mat3x4f(by_uu[0], by_u[1], point[2]));
}

fn is_pinched(at: Derivatives) -> bool {
    let twist = length(at.second[1]);
    let change = length(at.u) * (twist + length(at.second[2])) + length(at.v) * (twist + length(at.second[0]));
    return length(cross(at.u, at.v)) <= PINCHED * change;
}

fn put_curvature(slot: u32, cell: CellRecord, at: Derivatives) {
    let across = cross(at.u, at.v);
    let area_squared = dot(across, across) + TINY;
    let form = -(across * inverseSqrt(area_squared)) * at.second;
    let mean = dot(form, vec3f(dot(at.v, at.v), -2.0 * dot(at.u, at.v), dot(at.u, at.u))) / (2.0 * area_squared);
    let gaussian = (form.x * form.z - form.y * form.y) / area_squared;
    // The length in the model of the net's unit. A mirror turns the normal round, and makes this negative.
    let unit = cell.scale * instances[cell.instance].size;
    var value = mean / unit;
    if ANALYSIS == GAUSSIAN {
        value = sign(gaussian) * sqrt(abs(gaussian)) / abs(unit);
    } else if ANALYSIS == GREATEST {
        value = (abs(mean) + sqrt(max(mean * mean - gaussian, 0.0))) / abs(unit);
    }
    vertices[slot].normal.y = (vertices[slot].normal.y & 0xffffu) | to_upper_half(value);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn curvature_of_grids(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cell_count {
        return;
    }
    let cell = cells[id.x];
    let steps = byte_pair(decisions[fill_slot(id.x)]);
    var slot = first_vertex(cell.item);
    for (var i = 1u; i < steps.x; i++) {
        take_row(cell, f32(i) / f32(steps.x));
        for (var j = 1u; j < steps.y; j++) {
            put_curvature(slot, cell, row_derivatives(cell, f32(j) / f32(steps.y)));
            slot++;
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn curvature_of_links(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    let cell = cells[link.cell];
    let side = side_of(link);
    let level = f32((side == 1u) | (side == 2u));
    let segments = decisions[segments_slot(id.x)];
    for (var step = 0u; step <= segments; step++) {
        let along = parameter_of(link, step, segments);
        var at = select(vec2f(along, level), vec2f(level, along), has(side, 1u));
        var found: Derivatives;
        for (var attempt = 0u; attempt < 2u; attempt++) {
            take_row(cell, at.x);
            found = row_derivatives(cell, at.y);
            if !is_pinched(found) {
                break;
            }
            at = clamp(at, vec2f(RETREAT), vec2f(1.0 - RETREAT));
        }
        put_curvature(first_vertex(link.item) + step, cell, found);
    }
}
