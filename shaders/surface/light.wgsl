// A surface's vertices, ready to be lit.

@group(0) @binding(0) var<uniform> params: ShadeParams;
@group(0) @binding(1) var<storage, read> vertices: array<SurfaceVertex>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
// Surfaces' colours and instances' tints. They are looked up here, so that a new one needs no new triangles.
@group(0) @binding(3) var<storage, read> colors: array<vec4u>;

struct Shaded {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
    @location(2) curvature: f32,
}

fn in_view(index: u32) -> Shaded {
    let point = vertices[index];
    let color = to_linear((unpack4x8unorm(colors[point.color].x) * unpack4x8unorm(colors[point.tint].x)).rgb);
    var curvature = 0.0;
    if ANALYSIS >= GAUSSIAN {
        curvature = curvature_share(from_upper_half(point.normal.y), params.analysis.x);
    }
    return Shaded(point.position, (params.view_from_model * unpack_normal(point.normal)).xyz, color, curvature);
}
