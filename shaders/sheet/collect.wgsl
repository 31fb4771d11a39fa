// Turns one batch's vertices into lines of its sheet, which need nothing more of the batch's buffers.

// Whether the sheet has details, and whether this batch has fills.
override DETAILED: bool = false;
override FILLS: bool = false;

@group(0) @binding(7) var<storage, read_write> lines: array<SheetLine>;
@group(0) @binding(8) var<storage, read_write> line_details: array<LineDetail>;
// The first word is the batch's number of vertices.
@group(0) @binding(9) var<uniform> polyline_draw: vec4u;
// Where the lines of the newest batch start and end. One thread moves it on, and the others only read it.
@group(0) @binding(10) var<storage, read_write> extent_out: vec2u;
@group(0) @binding(11) var<uniform> extent: vec2u;

// A vertex stays within this many pixels, so that products of coordinates are finite. Only a fill's can be so far off.
const FARTHEST = 1e15;
const SQRT_2 = 1.4142136;

@compute @workgroup_size(1)
fn append() {
    let start = select(extent_out.y, 0u, params.starts_sheet != 0u);
    extent_out = vec2u(start, start + polyline_draw.x);
}

fn from_corner(position: vec3f) -> vec2f {
    return clamp(position.xy, vec2f(-FARTHEST), vec2f(FARTHEST)) + params.half_viewport;
}

fn flag(bit: u32, is_set: bool) -> u32 {
    return select(0u, bit, is_set);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn collect(@builtin(global_invocation_id) id: vec3u) {
    let index = id.x;
    let count = extent.y - extent.x;
    if index >= count {
        return;
    }
    let before = max(index, 1u) - 1u;
    let previous = load_vertex(before);
    let vertex = load_vertex(index);
    let style = load_style(vertex);
    var start = from_corner(previous.position);
    if FILLS && index == 0u && extent.x > 0u {
        start = lines[extent.x - 1u].ends.zw;
    }
    let end = from_corner(vertex.position);

    let links = load_links(style);
    let curve = records[style.address - RECORD_STYLE + 2u].z;
    let is_ghost = has(vertex.tag, ITEM_GHOST);
    let is_bridge = FILLS && details[index].fraction < -0.5;
    var flags = ((params.first_instance + style.instance) << LINE_INSTANCE_SHIFT)
        | flag(LINE_STROKED, !has(vertex.tag, ITEM_STARTS_RUN | ITEM_GHOST) && !is_bridge && style.radius > 0.0)
        | flag(LINE_EDGE, has(style.flags, STYLE_FILLED) && !is_ghost)
        | flag(LINE_GHOST, is_ghost)
        | flag(LINE_DEFAULT_COLOR, has(style.flags, STYLE_DEFAULT_COLOR) && !has(style.flags, STYLE_GRADIENT))
        | flag(LINE_HIGHLIGHTED, has(style.flags, STYLE_HIGHLIGHTED));
    let radius = radius_at(style, index, vertex.position.z);
    var reach = radius;
    var detail = LineDetail(radius, vertex.position.z, 0.0, 0.0, 0u, links.y, curve, style.color);

    if STYLED {
        let lists = load_extras(style);
        let start_radius = radius_at(style, before, previous.position.z);
        let arriving = heading(load_vertex(max(index, 2u) - 2u).position.xy, previous.position.xy);
        let leaving = heading(previous.position.xy, vertex.position.xy);
        let starts_run = has(previous.tag, ITEM_STARTS_RUN);
        let join = select(join_at(style, lists.miter_limit, previous.tag, arriving, leaving, start_radius), 0u, starts_run);
        flags |= flag(LINE_STARTS_RUN, starts_run)
            | flag(LINE_ENDS_RUN, index + 1u == count || has(load_vertex(index + 1u).tag, ITEM_STARTS_RUN))
            | flag(LINE_MITER, join == STYLE_MITER_JOIN)
            | flag(LINE_BEVEL, join == STYLE_BEVEL_JOIN)
            | flag(LINE_BUTT, has(style.flags, STYLE_BUTT_CAP))
            | flag(LINE_SQUARE, has(style.flags, STYLE_SQUARE_CAP))
            | flag(LINE_CROSS_EDGED, has(style.flags, CROSS_EDGES))
            | flag(LINE_LIT, has(style.flags, STYLE_LIT));
        // A miter's tip is 1 / cos(θ / 2) radii from its corner, for a turn of θ.
        let at_miter = select(1.0, 2.0 / length(arriving.xy + leaving.xy), join == STYLE_MITER_JOIN);
        let at_cap = select(1.0, SQRT_2, has(style.flags, STYLE_BUTT_CAP | STYLE_SQUARE_CAP));
        reach = max(at_miter, at_cap) * reach_of(max(start_radius, radius)) - 0.5;
        detail.color = select(style.color, pack4x8unorm(gradient_at(lists.colors, index)), lists.colors.y > 0u);
        detail.phase = details[index].phase + bitcast<f32>(links.x);
        detail.advance = details[index].advance;
        detail.dashes = dash_list(style, lists);
    }
    let path = select(links.z, LONE_CURVE | curve, links.z == 0u);
    lines[extent.x + index] = SheetLine(vec4f(start, end), path, flags, reach, select(0u, style.address, params.has_sheet_page != 0u));
    if DETAILED {
        line_details[extent.x + index] = detail;
    }
}

// Whether line `index` is an edge of the same contour as one with this curve and these flags.
fn is_edge_of(index: u32, contour: u32, flags: u32) -> bool {
    let other = lines[index].flags;
    return has(other, LINE_EDGE) && line_details[index].contour == contour && (other ^ flags) >> LINE_INSTANCE_SHIFT == 0u;
}

// Makes each contour's first edge start exactly where its last one ends. The least gap would let the fill leak along a
// whole row of tiles. Where the near plane has cut the contour open, this is also the line along that plane.
@compute @workgroup_size(WORKGROUP_SIZE)
fn close_contours(@builtin(global_invocation_id) id: vec3u) {
    let first = id.x;
    if first >= extent.y || !has(lines[first].flags, LINE_EDGE) {
        return;
    }
    let flags = lines[first].flags;
    let contour = line_details[first].contour;
    if first > 0u && is_edge_of(first - 1u, contour, flags) {
        return;
    }
    // The steps double until one leaves the contour, and then halve.
    var last = first;
    var step = 1u;
    var is_growing = true;
    for (var i = 0u; i < 64u && step > 0u; i++) {
        let is_within = last + step < extent.y && is_edge_of(last + step, contour, flags);
        last += select(0u, step, is_within);
        is_growing = is_growing && is_within;
        step = select(step / 2u, 2u * step, is_growing);
    }
    let start = lines[last].ends.zw;
    // A closed curve's first line is stroked from its seam, which is that same point unless it is out of view.
    if distance(start, lines[first].ends.xy) > 0.25 {
        lines[first].flags = flags & ~LINE_STROKED;
    }
    lines[first].ends.x = start.x;
    lines[first].ends.y = start.y;
}
