// The geometry of the strip. Each line is a quad, wide enough for its antialiasing; the fragment stage finds the outline.
//
//   START_CAP      SHARED     END_JOIN          At a SHARED joint the quads meet on the bisector, so no pixel is
//       +------------+-----------+              drawn twice. At a sharp one each line has a quad of its own, and the
//       |  o---------o--------o  |              second paints only what it adds to the first.
//       +------------+-----+-----+ START_JOIN
//                          |  |  |              Instanced quads cost twice the vertices and blend twice at every
//                          +-----+              joint; a mitred strip alone spikes or folds at sharp ones.

// Flat outputs come from a triangle's first vertex, except on OpenGL, where they come from its last.
override PROVOKED_BY_LAST: bool = false;
// How far past the outline a quad reaches, in pixels. With several samples it must cover the whole of each pixel.
override FRINGE: f32 = 0.5;

// The draw that brings highlighted curves to the front, and leaves out all others.
override ONLY_HIGHLIGHTED: bool = false;

@group(1) @binding(0) var<storage, read> entries: array<u32>;

// One vertex of the strip.
struct Corner {
    entry: u32,
    index: u32,
    kind: u32,
    // 1 on the left of the line and -1 on the right.
    side: f32,
}

fn load_corner(strip_vertex: u32) -> Corner {
    var entry = strip_vertex / 2u;
    var side = strip_vertex & 1u;
    var packed = entries[entry];
    if (packed & ((1u << KIND_BITS) - 1u)) == BRIDGE {
        let repeats_previous = side == 0u && entry > 0u;
        entry = select(entry + 1u, entry - 1u, repeats_previous);
        side = u32(repeats_previous);
        packed = entries[entry];
    }
    return Corner(entry, packed >> KIND_BITS, packed & ((1u << KIND_BITS) - 1u), 1.0 - 2.0 * f32(side));
}

fn kind_of(entry: u32) -> u32 {
    return entries[entry] & ((1u << KIND_BITS) - 1u);
}

// A polyline vertex between its neighbours. Those of another run are loaded too, but never matter.
struct Joint {
    previous: Vertex,
    at: Vertex,
    next: vec3f,
}

fn load_joint(index: u32) -> Joint {
    return Joint(load_vertex(max(index, 1u) - 1u), load_vertex(index), load_vertex(index + 1u).position);
}

// Where a corner goes, for a quad that reaches `across` to each side and, unless it is shared, `beyond` its end.
fn place_corner(corner: Corner, joint: Joint, radius: f32, across: f32, beyond: f32) -> vec2f {
    let at = joint.at.position.xy;
    let arriving = heading(joint.previous.position.xy, at);
    let leaving = heading(at, joint.next.xy);
    let is_start = corner.kind < END_JOIN;
    let own = select(arriving.xy, leaving.xy, is_start);
    let is_shared = corner.kind == SHARED;
    let tangent = select(own, shared_tangent(arriving, leaving, reach_of(radius)), is_shared);
    let along = select(select(beyond, -beyond, is_start), 0.0, is_shared);
    return at + left_of(tangent) * (corner.side * across) + own * along;
}

// A curve that is left out has all its corners in one place, so its triangles are empty.
fn unless_left_out(position: vec4f, style: Style) -> vec4f {
    return select(position, vec4f(0.0, 0.0, 0.0, 1.0), ONLY_HIGHLIGHTED && !has(style.flags, STYLE_HIGHLIGHTED));
}
