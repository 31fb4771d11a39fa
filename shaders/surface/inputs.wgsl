// What every compute pass over surfaces reads.

@group(0) @binding(0) var<uniform> params: SurfaceParams;
@group(0) @binding(1) var<storage, read> instances: array<InstanceRecord>;
// Nets, curves and corners: a page of resident patches, or those of the cells that the host has cut.
@group(0) @binding(2) var<storage, read> words: array<vec4u>;

fn point_at(address: u32) -> vec4f {
    return bitcast<vec4f>(words[address]);
}

// A corner in clip space.
fn project_corner(instance: u32, address: u32) -> vec4f {
    let view = &instances[instance];
    let offset = from_anchor(point_at(address).xyz, point_at(address + 1u).xyz, (*view).anchor_high, (*view).anchor_low, params.zero);
    return (*view).anchor_clip + (*view).clip_from_offset * offset;
}
