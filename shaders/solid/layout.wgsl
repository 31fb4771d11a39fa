// The twin of the records in src/encode/solid/mesh.rs. A test compares the two.

struct SolidVertex {
    position: vec3f,
    color: u32,
    normal: vec3f,
    curvature: u32,
}

struct SolidInstance {
    clip_from_mesh: mat4x4f,
    view_from_normal: mat3x4f,
    color: u32,
    is_mirrored: u32,
    size: f32,
    padding: u32,
}

struct SolidParams {
    silhouette_width: vec2f,
    silhouette_color: u32,
    wire_color: u32,
    wire_width: f32,
    padding: u32,
    analysis: vec2f,
}
