// The least that can draw lyon's triangles. VIEWPORT and ALPHA are put in front of this file.

@vertex
fn place(@location(0) pixel: vec2f) -> @builtin(position) vec4f {
    return vec4f(pixel * (vec2f(2, -2) / VIEWPORT) + vec2f(-1, 1), 0, 1);
}

@fragment
fn black() -> @location(0) vec4f {
    return vec4f(0, 0, 0, ALPHA);
}
