// One pixel's stack of groups. No entry says where a group starts or ends: each path knows its own, and the stack follows.

// What has been painted in the innermost open group, premultiplied, and how much of the pixel its clip covers.
var<private> canvas: vec4f;
var<private> clip_coverage: f32;
var<private> open_group: u32;
// The same of the groups around it, with the colour in halves.
var<private> outer_groups: array<vec3u, MAX_GROUP_DEPTH>;

fn paint_over(color: vec4f) {
    canvas = color + canvas * (1.0 - color.a);
}

fn depth_of_group(address: u32) -> u32 {
    return select(min(unpack_group(extras[address]).flags & GROUP_DEPTH_MASK, MAX_GROUP_DEPTH), 0u, address == 0u);
}

// Closes the open groups that `group` is not in, and opens those that it is. The address 0 is no group.
fn enter_group(group: u32) {
    if group == open_group {
        return;
    }
    var depth = depth_of_group(open_group);
    let wanted_depth = depth_of_group(group);
    var ancestor = group;
    var ancestor_depth = wanted_depth;
    while ancestor != open_group && depth + ancestor_depth > 0u {
        if ancestor_depth > depth {
            ancestor = unpack_group(extras[ancestor]).parent;
            ancestor_depth--;
        } else {
            let closed = unpack_group(extras[open_group]);
            let color = canvas * closed.opacity * select(1.0, min(clip_coverage, 1.0), has(closed.flags, GROUP_CLIPPED));
            depth--;
            let outer = outer_groups[depth];
            canvas = vec4f(unpack2x16float(outer.x), unpack2x16float(outer.y));
            clip_coverage = bitcast<f32>(outer.z);
            paint_over(color);
            open_group = closed.parent;
        }
    }
    for (; depth < wanted_depth; depth++) {
        outer_groups[depth] = vec3u(pack2x16float(canvas.rg), pack2x16float(canvas.ba), bitcast<u32>(clip_coverage));
        canvas = vec4f();
        clip_coverage = 0.0;
    }
    open_group = group;
}
