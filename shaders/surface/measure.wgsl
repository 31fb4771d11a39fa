// The first pass over cells that the host has cut: one thread bounds one cell's second derivatives from its net, and
// chooses its grid.

// The most that rounding the net to f32, and the arithmetic on it, can hide of a second difference.
const DIFFERENCE_ROUNDING = 1e-6;

fn size_of(difference: vec4f) -> f32 {
    return length(difference.xyz) + abs(difference.w);
}

// The bound of a cell whose twist counts, along u, along v and across, in its frame.
fn net_bend(first: u32, degrees: vec2u) -> vec3f {
    var largest = vec3f(0.0);
    var lightest = 1.0;
    for (var i = 0u; i <= degrees.x; i++) {
        let rows = first + (vec3u(i) - min(vec3u(0u, 1u, 2u), vec3u(i))) * (degrees.y + 1u);
        var left = vec4f(0.0);
        var far_left = vec4f(0.0);
        var above_left = vec4f(0.0);
        for (var j = 0u; j <= degrees.y; j++) {
            let here = point_at(rows.x + j);
            let above = point_at(rows.y + j);
            let sizes = vec3f(
                size_of(here - 2.0 * above + point_at(rows.z + j)),
                size_of(here - 2.0 * left + far_left),
                size_of(here - above - left + above_left),
            );
            largest = max(largest, select(vec3f(0.0), sizes, vec3u(i, j, min(i, j)) >= vec3u(2u, 2u, 1u)));
            lightest = min(lightest, here.w);
            far_left = left;
            left = here;
            above_left = above;
        }
    }
    let factors = vec3f(vec2f(degrees * (degrees - 1u)), f32(degrees.x * degrees.y));
    return (largest + DIFFERENCE_ROUNDING) * factors / lightest;
}

fn line_bend(first: u32, stride: u32, degree: u32) -> f32 {
    let start = point_at(first);
    let end = point_at(first + degree * stride);
    let middle = 0.5 * (start.xyz / start.w + end.xyz / end.w);
    var largest = vec2f(0.0);
    var radius = 0.0;
    var lightest = 1.0;
    var left = vec4f(0.0);
    var far_left = vec4f(0.0);
    for (var step = 0u; step <= degree; step++) {
        let point = point_at(first + step * stride);
        let here = vec4f(point.xyz - middle * point.w, point.w);
        let difference = here - 2.0 * left + far_left;
        largest = max(largest, select(vec2f(0.0), vec2f(length(difference.xyz), abs(difference.w)), step >= 2u));
        radius = max(radius, length(here.xyz) / here.w);
        lightest = min(lightest, here.w);
        far_left = left;
        left = here;
    }
    return (largest.x + radius * largest.y + DIFFERENCE_ROUNDING) * f32(degree * (degree - 1u)) / lightest;
}

// The bound of any other cell in one direction. Each pair is along the lines, and then across them.
fn lines_bend(cell: CellRecord, counts: u32, degrees: vec2u, strides: vec2u) -> f32 {
    let is_wanted = (cell.shape & (counts | CELL_TWISTS)) == counts;
    let skip = select(1u, degrees.y, has(cell.shape, CELL_FAN));
    var largest = 0.0;
    for (var line = 0u; is_wanted & (line <= degrees.y); line += skip) {
        largest = max(largest, line_bend(cell.controls + line * strides.y, strides.x, degrees.x));
    }
    return largest;
}

// A pixel covers a length in proportion to the distance from the eye, and nothing is seen before the near plane.
fn tolerance_of(cell: CellRecord, count: u32) -> f32 {
    let axes = instances[cell.instance].clip_from_offset;
    let recession = vec3f(axes[0].w, axes[1].w, axes[2].w);
    let is_perspective = any(recession != vec3f(0.0));
    var nearest = select(0.0, 1e30, is_perspective);
    for (var index = 0u; is_perspective & (index < count); index++) {
        let point = point_at(cell.controls + index);
        nearest = min(nearest, dot(recession, point.xyz) / point.w);
    }
    return cell.tolerance * max(cell.origin.w + cell.scale * nearest, instances[cell.instance].near);
}

fn bend_of(cell: CellRecord) -> Bend {
    let degrees = byte_pair(cell.shape);
    let strides = vec2u(degrees.y + 1u, 1u);
    let along_u = lines_bend(cell, CELL_BENDS_U, degrees, strides);
    var terms = vec3f(along_u, lines_bend(cell, CELL_BENDS_V, degrees.yx, strides.yx), 0.0);
    if has(cell.shape, CELL_TWISTS) {
        terms = net_bend(cell.controls, degrees);
    }
    terms /= 8.0 * tolerance_of(cell, (degrees.x + 1u) * strides.x);
    return Bend(terms.xy, terms.z);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cell_count {
        return;
    }
    let cell = cells[id.x];
    let is_fan = has(cell.shape, CELL_FAN);
    decisions[id.x] = choose_rates(bend_of(cell), is_fan, byte_pair(cell.limits), byte_pair(cell.limits >> 16u));
}
