// The faces of parts, and their silhouettes.

// Whether this draw is the backs of curved faces, pushed out so that their rims show.
override SILHOUETTE: bool = false;
// Whether the triangles' sides show. The draw is then not indexed, so that each corner knows its place in its triangle.
override WIRED: bool = false;

@group(0) @binding(0) var<uniform> params: SolidParams;
@group(0) @binding(1) var<storage, read> vertices: array<SolidVertex>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
@group(0) @binding(3) var<storage, read> instances: array<SolidInstance>;

struct Point {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) color: vec3f,
    @location(2) barycentric: vec3f,
    @location(3) @interpolate(flat, either) is_mirrored: u32,
    // A quotient: see src/solid/mesh/curvature.rs.
    @location(4) curvature: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) placed: u32) -> Point {
    var index = corner;
    if WIRED {
        index = indices[corner];
    }
    let own = vertices[index];
    let instance = instances[placed];
    var position = instance.clip_from_mesh * vec4f(own.position, 1.0);
    let normal = (instance.view_from_normal * own.normal).xyz;
    if SILHOUETTE {
        // Where a face turns away its normal lies across the line of sight, and so has its full length on screen.
        position += vec4f(normalize(normal).xy * params.silhouette_width * position.w, 0.0, 0.0);
    }
    let color = to_linear(unpack4x8unorm(select(own.color, instance.color, own.color == 0u)).rgb);
    var curvature = vec2f(0.0, 1.0);
    if ANALYSIS >= GAUSSIAN {
        let share = curvature_share(from_upper_half(own.curvature), params.analysis.x / instance.size);
        curvature = vec2f(share, from_upper_half(own.curvature << 16u));
    }
    let barycentric = vec3f(vec3u(corner % 3u) == vec3u(0u, 1u, 2u));
    return Point(position, normal, color, barycentric, instance.is_mirrored, curvature);
}

@fragment
fn fragment(point: Point, @builtin(front_facing) is_anticlockwise: bool) -> @location(0) vec4f {
    let is_front = is_anticlockwise != (point.is_mirrored != 0u);
    let share = point.curvature.x / max(point.curvature.y, TINY);
    var color = shade_side(point.color, point.normal, is_front, share, params.analysis);
    if WIRED {
        color = with_wires(color, point.barycentric, params.wire_color, params.wire_width);
    }
    if SILHOUETTE {
        if is_front {
            discard;
        }
        color = to_linear(unpack4x8unorm(params.silhouette_color).rgb);
    }
    return to_target(color);
}
