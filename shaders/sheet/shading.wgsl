// Where the ray through a pixel meets a plane, and the colour of a shading there.

// The point's coordinates in the frame at `address`, and its depth.
fn meet_frame(address: u32, instance: u32, pixel: vec2f) -> vec3f {
    let high = extras[address];
    let low = bitcast<vec3f>(extras[address + 1u].xyz);
    let origin = from_anchor(bitcast<vec3f>(high.xyz), low, views[instance].anchor_high, views[instance].anchor_low, sheet.zero);
    let matrix = views[instance].clip_from_anchored;
    let at = matrix * vec4f(select(origin, vec3f(0.0, 0.0, origin.z), has(high.w, FRAME_IS_LEVEL)), 1.0);
    let x = matrix * vec4f(bitcast<vec3f>(extras[address + 2u].xyz), 0.0);
    let y = matrix * vec4f(bitcast<vec3f>(extras[address + 3u].xyz), 0.0);

    // The point at + s x + t y shows at p where s a + t b = c. Scaling all three keeps their products in range.
    let p = (pixel - 0.5 * sheet.viewport) / sheet.tolerance;
    let axes = vec4f(x.xy - p * x.w, y.xy - p * y.w);
    let gain = 1.0 / (dot(abs(axes), vec4f(1.0)) + TINY);
    let a = axes.xy * gain;
    let b = axes.zw * gain;
    let c = (p * at.w - at.xy) * gain;
    let area = dot(left_of(a), b);
    let place = vec2f(dot(left_of(c), b), dot(left_of(a), c)) / select(area, 1.0, abs(area) < TINY);
    let clip = at + x * place.x + y * place.y;
    return vec3f(place, clip.z / max(clip.w, TINY));
}

// The offset of the largest circle through `point`, or -FAR if there is none. At the offset t, the circle has the centre
// (1 - t) f and the radius r + t (1 - r), for the focal circle's centre f and radius r. That gives a t² - 2 b t + c = 0.
fn radial_offset(point: vec2f, focal: vec3f) -> f32 {
    let offset = point - focal.xy;
    let growth = 1.0 - focal.z;
    let a = dot(focal.xy, focal.xy) - growth * growth;
    let b = focal.z * growth - dot(offset, focal.xy);
    let c = dot(offset, offset) - focal.z * focal.z;
    let discriminant = b * b - a * c;
    // This form of the roots does not cancel, and leaves one of them finite as a goes to 0.
    let q = b + select(-1.0, 1.0, b >= 0.0) * sqrt(max(discriminant, 0.0));
    let roots = vec2f(select(-FAR, q / a, abs(a) > 1e-6), select(c / q, 0.0, q == 0.0));
    let valid = select(vec2f(-FAR), roots, (focal.z + roots * growth >= vec2f(-1e-6)) & (roots > vec2f(-FAR)));
    return select(-FAR, max(valid.x, valid.y), discriminant >= 0.0);
}

// In sRGB, with straight alpha.
fn shading_color(address: u32, instance: u32, pixel: vec2f) -> vec4f {
    let head = extras[address];
    let point = meet_frame(address + SHADING_FRAME, instance, pixel).xy;
    var offset = point.x;
    if has(head.x, SHADING_RADIAL) {
        offset = radial_offset(point, bitcast<vec3f>(extras[address + 1u].xyz));
        if offset <= -FAR {
            return vec4f();
        }
    }
    offset = select(offset, fract(offset), has(head.x, SHADING_REPEATS));
    offset = select(offset, abs(offset - 2.0 * round(0.5 * offset)), has(head.x, SHADING_REFLECTS));

    // The last stop at or before the offset, or else the first.
    let stops = address + SHADING_STOPS;
    var index = 0u;
    for (var step = 1u << min(firstLeadingBit(head.y), 16u); step > 0u; step /= 2u) {
        index += select(0u, step, index + step < head.y && bitcast<f32>(extras[stops + index + step].x) <= offset);
    }
    let first = extras[stops + index].xy;
    let second = extras[stops + min(index + 1u, head.y - 1u)].xy;
    let share = saturate((offset - bitcast<f32>(first.x)) / max(bitcast<f32>(second.x) - bitcast<f32>(first.x), TINY));
    return mix(unpack4x8unorm(first.y), unpack4x8unorm(second.y), share);
}
