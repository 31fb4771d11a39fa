// The three methods. Their twins are src/tessellate/subdivide.rs and src/tessellate/adaptive/even.rs.
//
// Each writes the parameter at the end of every line to the scratch buffer from the item's slot on, and returns their number,
// which is never more than the item's sure steps. No loop runs more than 256 times, however hard the segment.

const LENGTH_MARGIN = 1.02;
const LEAST_NEED = 0.002;
const RETRY_SHARE = 0.98;
const RETRY_RANGE = vec2f(0.3, 0.97);
const TESTS_PER_LINE = 3u;

fn equal_steps(item: Item) -> u32 {
    for (var line = 0u; line < item_lines(item.flags); line++) {
        scratch[item.slot + line] = step_parameter(item, line + 1u);
    }
    return item_lines(item.flags);
}

// Halving without a stack: after a line passes, the next to try is the largest aligned one that starts at its end.
fn midpoint(item: Item, segment: Segment, limits: Limits) -> u32 {
    var t = step_parameter(item, 0u);
    var before = evaluate(segment, t);
    var done = 0u;
    var size = item_lines(item.flags);
    var lines = 0u;
    while done < item_lines(item.flags) {
        let next = step_parameter(item, done + size);
        let after = evaluate(segment, next);
        if size == 1u || excess(limits, before, after, next - t) <= 1.0 {
            scratch[item.slot + lines] = next;
            lines++;
            done += size;
            size = done & (~done + 1u);
            t = next;
            before = after;
        } else {
            size /= 2u;
        }
    }
    return lines;
}

// The lines needed in a bin of `width`, from the velocities at its ends.
fn bin_need(limits: Limits, width: f32, before: vec3f, after: vec3f) -> f32 {
    let speed = sqrt(0.5 * (dot(before, before) + dot(after, after))) + TINY;
    let normal = cross(before, after);
    var sag = width / 8.0 * limits.inverse_tolerance * select(length(normal), abs(normal.z), PLANAR) / speed;
    if IS_BERNSTEIN {
        let remainder = limits.remainder * limits.inverse_tolerance * (width * width) * (width * width);
        sag = 0.5 * (sag + sqrt(sag * sag + 4.0 * remainder));
    }
    return max(sqrt(sag), LENGTH_MARGIN * speed * width * limits.inverse_length) + LEAST_NEED;
}

// The needs of four bins from `start` on. `velocity` is that at the start, and becomes that at the end.
fn four_needs(segment: Segment, limits: Limits, start: f32, width: f32, velocity: ptr<function, vec3f>) -> vec4f {
    let v0 = *velocity;
    let v1 = velocity_of(evaluate(segment, start + width));
    let v2 = velocity_of(evaluate(segment, start + 2.0 * width));
    let v3 = velocity_of(evaluate(segment, start + 3.0 * width));
    let v4 = velocity_of(evaluate(segment, start + 4.0 * width));
    *velocity = v4;
    return vec4f(
        bin_need(limits, width, v0, v1),
        bin_need(limits, width, v1, v2),
        bin_need(limits, width, v2, v3),
        bin_need(limits, width, v3, v4),
    );
}

fn sums_before(needs: vec4f) -> vec4f {
    return vec4f(0.0, needs.x, needs.x + needs.y, needs.x + needs.y + needs.z);
}

// Spreads lines evenly over the need, tests each, and shortens one that fails before spreading the rest again.
//
// The need is a count of lines, summed along the item: `total` at its end and `done` at the last vertex. It is linear
// within each of eight bins, so the parameter at a given need is the start plus a bin's width for each bin that the need
// fills. Each turn of the loop tries one line, from `t` to where the need is `done + step`, in one of three states:
//
//     planned > 0    So many lines of equal need are to come, and the last ends exactly at `end`. A pass takes one off.
//     planned == 0   The last try failed, and `step` has been cut by as much as its excess suggests. After a pass,
//                    what is left of the need is spread evenly again.
//     is_sure        The tests have run out, or as many lines have been made as there are sure steps without reaching
//                    the end. The lines so far are forgotten, and the sure steps are written untested.
//
// So a line is only kept if it has passed `excess` or is a sure step, and the loop ends after at most 4 turns for each
// sure step. All states share one call of `evaluate`, which keeps the threads of a workgroup together.
fn adaptive(item: Item, segment: Segment, limits: Limits) -> u32 {
    let sure_steps = item_lines(item.flags);
    let width = (item.end - item.start) / 8.0;
    var before = evaluate(segment, item.start);
    var velocity = velocity_of(before);
    let early = four_needs(segment, limits, item.start, width, &velocity);
    let late = four_needs(segment, limits, item.start + 4.0 * width, width, &velocity);
    let early_before = sums_before(early);
    let late_before = early_before.w + early.w + sums_before(late);
    let total = late_before.w + late.w;
    let early_inverse = 1.0 / early;
    let late_inverse = 1.0 / late;

    var t = item.start;
    var done = 0.0;
    var lines = 0u;
    var planned = floor(total) + 1.0;
    var step = total / planned;
    // One sure step cannot be bettered.
    var tests_left = select(TESTS_PER_LINE * sure_steps, 0u, sure_steps == 1u);
    loop {
        let is_sure = tests_left == 0u;
        let need = done + step;
        let bins = saturate((need - early_before) * early_inverse) + saturate((need - late_before) * late_inverse);
        let tried = select(clamp(item.start + width * dot(bins, vec4f(1.0)), t, item.end), item.end, planned == 1.0);
        let next = select(tried, step_parameter(item, lines + 1u), is_sure);
        let after = evaluate(segment, next);
        let over = excess(limits, before, after, next - t);
        if over <= 1.0 || is_sure {
            scratch[item.slot + lines] = next;
            lines++;
            if select(planned == 1.0, lines >= sure_steps, is_sure) {
                break;
            }
            planned = select(planned - 1.0, max(floor(total - need), 0.0) + 1.0, planned == 0.0);
            step = (total - need) / planned;
            done = need;
            t = next;
            before = after;
        } else {
            // A sag grows as the square of the step. A last line that fails becomes two, so it is halved at least.
            step *= clamp(RETRY_SHARE * inverseSqrt(over), RETRY_RANGE.x, select(RETRY_RANGE.y, 0.5, planned == 1.0));
            planned = 0.0;
        }
        if !is_sure {
            tests_left = select(tests_left - 1u, 0u, lines == sure_steps);
            lines = select(lines, 0u, tests_left == 0u);
        }
    }
    return lines;
}
