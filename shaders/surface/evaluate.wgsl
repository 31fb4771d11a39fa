// The vertices. A thread reduces the net to one row, a curve with its derivative across, and then steps along that.
// matrix.wgsl or bernstein.wgsl supplies `open_net`, `take_row` and `row_jet`.

@group(0) @binding(7) var<storage, read_write> vertices: array<SurfaceVertex>;

// A link's normals are taken this far inside its cell, where they exist even beside a pole. Over a quarter turn that
// is a tenth of a degree.
const INSET = 1.0 / 1024.0;

// A cell's net as seen from one direction. Each pair is along the rows, and then across them.
struct Net {
    first: u32,
    degrees: vec2u,
    strides: vec2u,
}

// A homogeneous point, and positive multiples of its derivatives.
struct Jet {
    point: vec4f,
    along: vec4f,
    across: vec4f,
}

fn net_of(cell: CellRecord, is_along_v: bool) -> Net {
    let degrees = byte_pair(cell.shape);
    let strides = vec2u(degrees.y + 1u, 1u);
    return Net(cell.controls, select(degrees, degrees.yx, is_along_v), select(strides, strides.yx, is_along_v));
}

fn direction(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(dot(vector, vector) + TINY);
}

// `turn` takes it from the object's space to the model's.
fn normal_of(jet: Jet, is_along_v: bool, turn: mat3x3f) -> vec3f {
    let position = jet.point.xyz / jet.point.w;
    let along = direction(jet.along.xyz - position * jet.along.w);
    let across = direction(jet.across.xyz - position * jet.across.w);
    return direction(turn * cross(along, across)) * select(1.0, -1.0, is_along_v);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_grids(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.cell_count {
        return;
    }
    let cell = cells[id.x];
    if has(cell.shape, CELL_BERNSTEIN) != IS_BERNSTEIN {
        return;
    }
    let steps = byte_pair(decisions[fill_slot(id.x)]);
    var slot = first_vertex(cell.item);
    let view = instances[cell.instance];
    let turn = mat3x3f(view.normal_x, view.normal_y, view.normal_z);
    open_net(net_of(cell, true));
    for (var i = 1u; i < steps.x; i++) {
        take_row(f32(i) / f32(steps.x));
        for (var j = 1u; j < steps.y; j++) {
            let jet = row_jet(f32(j) / f32(steps.y));
            let position = cell.origin + view.clip_from_offset * (jet.point.xyz * (cell.scale / jet.point.w));
            vertices[slot] = SurfaceVertex(position, pack_normal(normal_of(jet, true, turn)), cell.color, view.tint);
            slot++;
        }
    }
}

// Every link gets normals from its own cell, so creases stay sharp. border.wgsl gives it positions.
@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_links(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= params.link_count {
        return;
    }
    let link = links[id.x];
    let cell = cells[link.cell];
    if has(cell.shape, CELL_BERNSTEIN) != IS_BERNSTEIN {
        return;
    }
    let side = side_of(link);
    let level = f32((side == 1u) | (side == 2u));
    let segments = decisions[segments_slot(id.x)];
    let first = first_vertex(link.item);
    let view = &instances[cell.instance];
    let turn = mat3x3f((*view).normal_x, (*view).normal_y, (*view).normal_z);
    let tint = (*view).tint;
    open_net(net_of(cell, has(side, 1u)));
    take_row(clamp(level, INSET, 1.0 - INSET));
    var step = 0u;
    loop {
        let jet = row_jet(clamp(parameter_of(link, step, segments), INSET, 1.0 - INSET));
        vertices[first + step].normal = pack_normal(normal_of(jet, has(side, 1u), turn));
        vertices[first + step].color = cell.color;
        vertices[first + step].tint = tint;
        continuing {
            step++;
            break if step > segments;
        }
    }
}
