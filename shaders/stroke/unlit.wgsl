// The fragment stage of styled strokes, in batches without lit ones.

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return painted(in, color_of(in));
}
