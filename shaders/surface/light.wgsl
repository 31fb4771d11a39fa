// Smooth, two-sided shading under lights that move with the camera.

// Whether the target wants linear light, as sRGB and floating-point formats do.
override LINEAR_OUTPUT: bool = false;

// In view space: a main light from the upper left, a weak one from the right, and the main one's mirror direction.
const KEY = vec3f(-0.40, 0.56, 0.7256);
const FILL = vec3f(0.78, -0.30, 0.5492);
const GLINT = vec3f(-0.2153, 0.3014, 0.9289);

@group(0) @binding(0) var<uniform> params: ShadeParams;
@group(0) @binding(1) var<storage, read> vertices: array<SurfaceVertex>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
// Surfaces' colours and instances' tints. They are looked up here, so that a new one needs no new triangles.
@group(0) @binding(3) var<storage, read> colors: array<vec4u>;

struct Shaded {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
}

fn to_target(linear: vec3f) -> vec4f {
    let encoded = select(1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055, linear * 12.92, linear <= vec3f(0.0031308));
    return vec4f(select(encoded, linear, LINEAR_OUTPUT), 1.0);
}

fn light(color: vec3f, rough_normal: vec3f, is_front: bool) -> vec3f {
    let normal = rough_normal * inverseSqrt(dot(rough_normal, rough_normal) + TINY) * select(-1.0, 1.0, is_front);
    let sky = 0.16 + 0.06 * normal.y;
    let diffuse = sky + 0.80 * saturate(dot(normal, KEY)) + 0.18 * saturate(dot(normal, FILL));
    return saturate(color * diffuse + 0.14 * pow(max(dot(normal, GLINT), 0.25), 40.0));
}

fn in_view(index: u32) -> Shaded {
    let point = vertices[index];
    let color = to_linear((unpack4x8unorm(colors[point.color].x) * unpack4x8unorm(colors[point.tint].x)).rgb);
    return Shaded(point.position, (params.view_from_model * unpack_normal(point.normal)).xyz, color);
}
