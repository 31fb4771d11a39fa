// Smooth shading under lights that move with the camera, for surfaces and for lit strokes.

// In view space: a main light from the upper left, a weak one from the right, and the main one's mirror direction.
const KEY = vec3f(-0.40, 0.56, 0.7256);
const FILL = vec3f(0.78, -0.30, 0.5492);
const GLINT = vec3f(-0.2153, 0.3014, 0.9289);

// What a linear colour looks like where the unit normal is `normal`.
fn light(color: vec3f, normal: vec3f) -> vec3f {
    let sky = 0.16 + 0.06 * normal.y;
    let diffuse = sky + 0.80 * saturate(dot(normal, KEY)) + 0.18 * saturate(dot(normal, FILL));
    return saturate(color * diffuse + 0.14 * pow(max(dot(normal, GLINT), 0.25), 40.0));
}

fn to_srgb(linear: vec3f) -> vec3f {
    return select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, linear * 12.92, linear <= vec3f(0.0031308));
}
