//! A list of compute dispatches. Each binds only the buffers that its own entry point uses.

use super::Device;
use super::shader::{Constants, Shader};
use crate::encode::layout::WORKGROUP_SIZE;

/// One entry point of a compute shader.
pub(crate) struct Kernel {
    pub shader: &'static Shader,
    pub entry: &'static str,
    /// The bindings of group 0 that it uses, no more and no fewer: its layout is derived from the shader.
    pub bindings: &'static [u32],
}

#[derive(Clone)]
pub(crate) enum Threads {
    /// At least this many, in workgroups of `WORKGROUP_SIZE`.
    Count(u32),
    /// As many workgroups as an earlier pass has written at the start of this buffer.
    Indirect(wgpu::Buffer),
}

struct Dispatch {
    pipeline: wgpu::ComputePipeline,
    buffers: Vec<wgpu::Buffer>,
    group: wgpu::BindGroup,
    threads: Threads,
}

/// It is listed again for each frame, and keeps the bind groups of the last wherever nothing has changed.
#[derive(Default)]
pub(crate) struct Passes {
    dispatches: Vec<Dispatch>,
    /// Those past this many are left from an earlier frame.
    used: usize,
}

impl Passes {
    pub fn clear(&mut self) {
        self.dispatches.truncate(std::mem::take(&mut self.used));
    }

    /// Adds a dispatch of `kernel`. `buffers` is indexed by binding number, and may hold more than the kernel uses.
    pub fn push(
        &mut self,
        device: &mut Device,
        (kernel, constants): (&Kernel, Constants<'_>),
        buffers: &[&wgpu::Buffer],
        threads: Threads,
    ) {
        let pipeline = device.compute_pipeline(kernel, constants);
        let bound = || kernel.bindings.iter().map(|&binding| buffers[binding as usize]);
        match self.dispatches.get_mut(self.used) {
            Some(last) if last.pipeline == pipeline && last.buffers.iter().eq(bound()) => last.threads = threads,
            _ => {
                let entries = kernel.bindings.iter().zip(bound());
                let entries = entries
                    .map(|(&binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
                let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: Some(kernel.entry),
                    layout: &pipeline.get_bind_group_layout(0),
                    entries: &entries.collect::<Vec<_>>(),
                });
                let dispatch = Dispatch { pipeline, buffers: bound().cloned().collect(), group, threads };
                self.dispatches.splice(self.used..self.dispatches.len().min(self.used + 1), [dispatch]);
            }
        }
        self.used += 1;
    }

    pub fn len(&self) -> usize {
        self.used
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, label: &str) {
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None });
        for dispatch in &self.dispatches[..self.used] {
            pass.set_pipeline(&dispatch.pipeline);
            pass.set_bind_group(0, &dispatch.group, &[]);
            match &dispatch.threads {
                Threads::Count(threads) => pass.dispatch_workgroups(threads.div_ceil(WORKGROUP_SIZE), 1, 1),
                Threads::Indirect(buffer) => pass.dispatch_workgroups_indirect(buffer, 0),
            }
        }
    }
}
