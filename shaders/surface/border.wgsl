// The positions on cells' borders. They never come from a cell's own net. Every link that starts at a corner projects
// the same numbers in `place_corners`, and every link of a run evaluates the same curve, in the same direction, in
// `trace_runs`. Each of the two is one piece of code in one pipeline, so it gives the same bits for the same input, in
// whichever batch that is. The rasteriser then leaves no gap between cells.

@group(0) @binding(7) var<storage, read_write> vertices: array<SurfaceVertex>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn place_corners(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    var position = point_at(link.corner);
    if !has(link.flags, LINK_PROJECTED) {
        position = project_corner(cells[link.cell].instance, link.corner);
    }
    vertices[first_vertex(link.item)].position = position;
}

// A run's curve. Its first word holds its frame's origin and unit, and its homogeneous control points follow. The first
// four of those are kept at hand, since most curves have no more.
struct RunCurve {
    address: u32,
    degree: u32,
    frame: vec4f,
    head: mat4x4f,
}

fn open_curve(link: LinkRecord) -> RunCurve {
    let degree = byte_pair(link.flags).y;
    let at = link.curve + 1u + min(vec4u(0u, 1u, 2u, 3u), vec4u(degree));
    let head = mat4x4f(point_at(at.x), point_at(at.y), point_at(at.z), point_at(at.w));
    return RunCurve(link.curve, degree, point_at(link.curve), head);
}

// A curve's point relative to its start, by Horner's rule on the Bernstein form as in bernstein.wgsl. Up to degree 2
// the last steps of the head add nothing, and must not scale the sum either.
fn curve_offset(curve: RunCurve, t: f32) -> vec3f {
    let n = f32(curve.degree);
    let factors = n * t * vec3f(1.0, (n - 1.0) * t / 2.0, (n - 1.0) * (n - 2.0) * t * t / 6.0);
    let keeps = select(vec3f(1.0), vec3f(1.0 - t), vec3u(1u, 2u, 3u) <= vec3u(curve.degree));
    var sum = curve.head[0] * keeps.x + factors.x * curve.head[1];
    sum = sum * keeps.y + factors.y * curve.head[2];
    sum = sum * keeps.z + factors.z * curve.head[3];
    var factor = factors.z;
    for (var i = 4u; i <= curve.degree; i++) {
        factor *= t * f32(curve.degree - i + 1u) / f32(i);
        sum = sum * (1.0 - t) + factor * point_at(curve.address + 1u + i);
    }
    return curve.frame.xyz + sum.xyz * (curve.frame.w / sum.w);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn trace_runs(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    let cell = cells[link.cell];
    let segments = decisions[segments_slot(id.x)];
    let first = first_vertex(link.item);

    // A link ends where the next of its cell starts.
    let is_last = id.x + 1u == cell.first_link + cell.link_count;
    let end = vertices[first_vertex(select(link.item, cell.item, is_last) + 1u)].position;
    vertices[first + segments].position = end;

    let is_reversed = has(link.flags, LINK_REVERSED);
    let origin = select(vertices[first].position, end, is_reversed);
    let axes = instances[cell.instance].clip_from_offset;
    let curve = open_curve(link);
    for (var step = 1u; step < segments; step++) {
        let along = origin + axes * curve_offset(curve, f32(step) / f32(segments));
        let position = select(along, origin, has(link.flags, LINK_COLLAPSED));
        vertices[first + select(step, segments - step, is_reversed)].position = position;
    }
}
