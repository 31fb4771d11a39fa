//! The bind groups of draws: whole buffers, numbered from 0.

pub(crate) const UNIFORM: wgpu::BufferBindingType = wgpu::BufferBindingType::Uniform;
pub(crate) const READ: wgpu::BufferBindingType = wgpu::BufferBindingType::Storage { read_only: true };

pub(crate) fn layout(
    device: &wgpu::Device,
    label: &str,
    visibility: wgpu::ShaderStages,
    buffers: &[wgpu::BufferBindingType],
) -> wgpu::BindGroupLayout {
    let entries = (0..).zip(buffers).map(|(binding, &ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility,
        ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
        count: None,
    });
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some(label),
        entries: &entries.collect::<Vec<_>>(),
    })
}

/// A bind group that is made again only when one of its buffers has been replaced.
#[derive(Default)]
pub(crate) struct Binding {
    buffers: Vec<wgpu::Buffer>,
    group: Option<wgpu::BindGroup>,
}

impl Binding {
    pub fn update(&mut self, device: &wgpu::Device, layout: &wgpu::BindGroupLayout, buffers: &[&wgpu::Buffer]) {
        if !self.buffers.iter().eq(buffers.iter().copied()) {
            let entries = (0..)
                .zip(buffers)
                .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
            let entries = &entries.collect::<Vec<_>>();
            self.group = Some(device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }));
            self.buffers = buffers.iter().copied().cloned().collect();
        }
    }

    pub fn group(&self) -> Option<&wgpu::BindGroup> {
        self.group.as_ref()
    }
}
