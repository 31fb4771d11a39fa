// A triangle for each run of a tile's entries. Each pixel goes through the run path by path, and blends with the target once.
//
// The triangle is twice the tile's size, and its pixels outside the tile do nothing. Two that met on the tile's diagonal
// would take twice the setup, and the pixels along it would go through the run for both.

struct Fragment {
    @builtin(position) position: vec4f,
    // From the viewport's lower left corner, and from the tile's as a share of its side.
    @location(0) pixel: vec2f,
    @location(1) in_tile: vec2f,
    // Its first entry, and the one after its last.
    @location(2) @interpolate(flat) run: vec2u,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let run = runs[index / 3u];
    let corner = 2.0 * vec2f(vec2u(index % 3u) == vec2u(1u, 2u));
    let pixel = (vec2f(vec2u(run.y & 0xffffu, run.y >> 16u)) + corner) * grid.side;
    let range = min(vec2u(run.x, runs[index / 3u + 1u].x), vec2u(sheet.entry_capacity));
    return Fragment(vec4f(pixel * params.clip_from_pixels - 1.0, 0.5, 1.0), pixel, corner, range);
}

// What one path's stroke comes to at a pixel, and the line that gives it its colour and its depth.
struct Stroke {
    coverage: f32,
    line: u32,
    share: f32,
    rank: f32,
    // The last line that covered the pixel, and how often the stroke has come to it. That is negative while the latest
    // pass is behind an earlier one.
    last_line: u32,
    passes: f32,
}

// A pass outranks those below it at any distance within a stroke. With so many of them, a rank still holds a distance.
const PASS_RANK = 8192.0;
const MOST_PASSES = 16.0;

fn depth_on_line(index: u32, share: f32) -> f32 {
    return mix(line_details[index - 1u].depth, line_details[index].depth, share);
}

// The nearest line speaks for the stroke. Where that crosses itself, it is the nearest of the pass on top: the
// later one, or with depth the nearer.
fn add_to_stroke(stroke: ptr<function, Stroke>, index: u32, cover: Cover) {
    var rank = cover.coverage;
    if STYLED || HAS_DEPTH {
        if cover.coverage > 0.0 && (*stroke).last_line + 1u != index {
            (*stroke).passes = min(abs((*stroke).passes) + 1.0, MOST_PASSES);
            if HAS_DEPTH && sheet.least_run == 1u && (*stroke).coverage > 0.0 {
                let rise = params.nearer * (depth_on_line(index, cover.share) - depth_on_line((*stroke).line, (*stroke).share));
                (*stroke).passes *= select(1.0, -1.0, rise < 0.0);
            }
        }
        (*stroke).last_line = select((*stroke).last_line, index, cover.coverage > 0.0);
        rank = select((cover.coverage - 1.0) * FAR, PASS_RANK * (*stroke).passes - cover.distance, cover.coverage >= 0.5);
    }
    if rank > (*stroke).rank {
        (*stroke).line = index;
        (*stroke).share = cover.share;
        (*stroke).rank = rank;
    }
    (*stroke).coverage = max((*stroke).coverage, cover.coverage);
}

// The nearest depth of what has been painted, signed so that larger is nearer; and the most that anything opaque covers.
var<private> nearness: f32 = -FAR;
var<private> opaque_coverage: f32;

// Rounding leaves less area than this where edges cancel, which must not give the pixel a depth.
const LEAST_AREA = 1e-3;

fn tint_of(instance: u32) -> vec4f {
    if sheet.has_instances == 0u {
        return vec4f(1.0);
    }
    return unpack4x8unorm(views[instance].tint);
}

fn paint_shape(color: vec4f, coverage: f32, depth: f32) {
    paint_over(paint(to_target(color), 0.0, coverage));
    if HAS_DEPTH && coverage > 0.0 {
        nearness = max(nearness, params.nearer * depth);
        opaque_coverage = max(opaque_coverage, select(0.0, coverage, color.a > 0.999));
    }
}

fn paint_fill(path: PathRecord, instance: u32, winding: f32, pixel: vec2f) {
    let coverage = fill_coverage(winding, has(path.flags, PATH_EVEN_ODD));
    if COMPOSITES && has(path.flags, PATH_CLIPS) {
        clip_coverage += coverage;
        return;
    }
    var color = unpack4x8unorm(select(path.color, params.default_color, has(path.flags, PATH_DEFAULT_COLOR)));
    if COMPOSITES && path.shading != 0u {
        color = shading_color(path.shading, instance, pixel);
    }
    var depth = 0.0;
    if HAS_DEPTH {
        depth = clip_position(pixel, meet_frame(path.flags & PATH_PLANE_MASK, instance, pixel).z, 0.0).z;
    }
    paint_shape(color * tint_of(instance), coverage, depth);
}

// A line's direction in pixels, with z towards the eye.
fn direction_of(index: u32, depth: f32) -> vec3f {
    let ends = lines[index].ends;
    let rise = (line_details[index].depth - line_details[index - 1u].depth) * params.nearer;
    let along = vec3f(ends.zw - ends.xy, rise / depth_per_step(params.depth_step, depth));
    return along * inverseSqrt(dot(along, along) + TINY);
}

fn is_highlighted(index: u32) -> bool {
    let style = lines[index].style;
    // The sign of an instance's scale says whether all of it is.
    if sheet.has_instances != 0u && views[lines[index].flags >> LINE_INSTANCE_SHIFT].width_scale < 0.0 {
        return true;
    }
    return select(has(unpack_style(records[style]).flags, STYLE_HIGHLIGHTED), has(lines[index].flags, LINE_HIGHLIGHTED), style == 0u);
}

// Before its instance's tint.
fn stroke_color(stroke: Stroke, instance: u32, pixel: vec2f) -> vec4f {
    let index = stroke.line;
    if COMPOSITES && line_details[index].shading != 0u {
        return shading_color(line_details[index].shading, instance, pixel);
    }
    let address = lines[index].style;
    let style = unpack_style(records[address]);
    if (STYLED && has(style.flags, STYLE_GRADIENT)) || (FILLS && address == 0u) {
        let own = mix(unpack4x8unorm(line_details[index - 1u].color), unpack4x8unorm(line_details[index].color), stroke.share);
        return select(own, unpack4x8unorm(params.default_color), has(lines[index].flags, LINE_DEFAULT_COLOR));
    }
    return unpack4x8unorm(select(style.color, params.default_color, has(style.flags, STYLE_DEFAULT_COLOR)));
}

fn paint_stroke(stroke: Stroke, instance: u32, pixel: vec2f) {
    let index = stroke.line;
    let flags = lines[index].flags;
    var color = stroke_color(stroke, instance, pixel) * tint_of(instance);
    var depth = 0.0;
    if HAS_DEPTH || COMPOSITES {
        let centre = depth_on_line(index, stroke.share);
        let radius = max(mix(line_details[index - 1u].radius, line_details[index].radius, stroke.share), 0.5);
        depth = clip_position(pixel, centre, radius).z;
        if COMPOSITES && has(flags, LINE_LIT) {
            // Between the directions at its two ends, so that light moves smoothly along the stroke.
            let before = direction_of(select(index - 1u, index, has(flags, LINE_STARTS_RUN)), centre);
            let after = direction_of(select(index + 1u, index, has(flags, LINE_ENDS_RUN)), centre);
            let tangent = direction_of(index, centre) + mix(before, after, stroke.share);
            let offset = pixel - mix(lines[index].ends.xy, lines[index].ends.zw, stroke.share);
            let lit = tube(color.rgb, offset, tangent, radius, centre);
            color = vec4f(lit.rgb, color.a);
            depth = lit.w;
        }
    }
    paint_shape(color, stroke.coverage, depth);
}

// Takes in one entry of a path. A software adapter pays for every word that a pixel loads, so a variant loads only what
// it has a use for.
fn add_entry(entry: u32, pixel: vec2f, tile: vec2f, winding: ptr<function, f32>, stroke: ptr<function, Stroke>) {
    let index = entry >> ENTRY_LINE_SHIFT;
    let turns = i32(entry << (32u - WINDING_BITS)) >> (32u - WINDING_BITS);
    if FILLS && turns != 0 {
        *winding += f32(turns);
        return;
    }
    let ends = lines[index].ends;
    var flags = select(LINE_EDGE, LINE_STROKED, STROKES);
    if STROKES && (FILLS || STYLED) {
        flags = lines[index].flags;
    }
    if FILLS && has(flags, LINE_EDGE) {
        *winding += edge_area(ends, pixel - 0.5, tile);
    }
    if STROKES && has(flags, LINE_STROKED) && (!ONLY_HIGHLIGHTED || is_highlighted(index)) {
        let cover = capsule_cover(ends, lines[index].reach, pixel);
        if !STYLED {
            add_to_stroke(stroke, index, cover);
        } else if cover.coverage > 0.0 {
            add_to_stroke(stroke, index, styled_cover(index, flags, ends, pixel));
        }
    }
}

// Leaves the premultiplied colour of a run in `canvas`.
fn paint_run(in: Fragment) {
    let pixel = floor(in.pixel) + 0.5;
    let tile = min((floor(pixel / grid.side) + vec2f(0.0, 1.0)) * grid.side, sheet.viewport);
    let place = vec2u(fract(pixel / grid.side) * vec2f(2.0, 4.0));
    let own_patch = 1u << (4u * place.x + place.y);
    var at = in.run.x;
    var entry = entries[at];
    var last_instance = 0u;
    while at < in.run.y {
        let first_line = entry >> ENTRY_LINE_SHIFT;
        var winding = 0.0;
        var stroke = Stroke(0.0, 0u, 0.0, -2.0 * FAR, 0xfffffffeu, 0.0);
        loop {
            if FILLS || has(entry, own_patch) {
                add_entry(entry, pixel, tile, &winding, &stroke);
            }
            at++;
            entry = entries[at];
            if at >= in.run.y || has(entry, ENTRY_STARTS_PATH) {
                break;
            }
        }
        if stroke.coverage == 0.0 && (abs(winding) < LEAST_AREA || ONLY_HIGHLIGHTED) {
            continue;
        }

        var instance = 0u;
        if sheet.has_instances != 0u {
            instance = lines[first_line].flags >> LINE_INSTANCE_SHIFT;
        }
        if FILLS && !ONLY_HIGHLIGHTED {
            let address = lines[first_line].path;
            let path = unpack_path(extras[select(address, 0u, has(address, LONE_CURVE))]);
            // Another instance of the same object has the same groups.
            if COMPOSITES && instance != last_instance {
                enter_group(0u);
                last_instance = instance;
            }
            if COMPOSITES {
                enter_group(path.group);
            }
            if abs(winding) >= LEAST_AREA {
                paint_fill(path, instance, winding, pixel);
            }
        }
        if STROKES && stroke.coverage > 0.0 {
            paint_stroke(stroke, instance, pixel);
        }
    }
    if COMPOSITES {
        enter_group(0u);
    }
}

@fragment
fn fragment_without_depth(in: Fragment) -> @location(0) vec4f {
    if all(in.in_tile < vec2f(1.0)) {
        paint_run(in);
    }
    if canvas.a <= 0.0 {
        discard;
    }
    return canvas;
}

struct Painted {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Fragment) -> Painted {
    if all(in.in_tile < vec2f(1.0)) {
        paint_run(in);
    }
    if canvas.a <= 0.0 || (DEPTH_ONLY && !hides_what_is_behind(f32(opaque_coverage >= 0.9), canvas)) {
        discard;
    }
    return Painted(canvas, params.nearer * nearness);
}
