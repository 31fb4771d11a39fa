//! The pass that makes records from the control points of [`DeviceCurves`], and the pages that it fills.

use std::sync::Arc;

use super::DeviceCurves;
use crate::encode::curve::Template;
use crate::encode::curve::layout::ConvertParams;
use crate::encode::layout::Word;
use crate::gpu::GpuError;
use crate::gpu::device::Device;
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::passes::{Kernel, Passes, Threads};
use crate::gpu::device::shader::shader;

pub(super) const CONVERT: Kernel = Kernel {
    shader: &shader!("convert": "curve/layout", "curve/convert"),
    entry: "convert",
    bindings: &[0, 1, 2, 3, 4, 5],
};

pub(super) struct Conversion {
    /// What the two buffers below hold.
    uploaded: Option<Arc<Template>>,
    template: GrowingBuffer,
    pub extras: GrowingBuffer,
    /// One of each for every batch.
    pub pages: Vec<GrowingBuffer>,
    params: Vec<GrowingBuffer>,
    pub passes: Passes,
}

impl Conversion {
    pub fn new(device: &wgpu::Device) -> Self {
        let [template, extras] = ["curve template", "style extras"].map(|label| GrowingBuffer::storage(device, label));
        Self { uploaded: None, template, extras, pages: Vec::new(), params: Vec::new(), passes: Passes::default() }
    }

    /// Readies a page for every `each` of the curves. Returns the number of bytes uploaded.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        (curves, each): (&DeviceCurves, usize),
        tally: &wgpu::Buffer,
    ) -> Result<usize, GpuError> {
        let (template, mut bytes) = (&curves.template, 0);
        if !self.uploaded.as_ref().is_some_and(|uploaded| Arc::ptr_eq(uploaded, template)) {
            self.template.fill(device, queue, &template.words)?;
            self.extras.fill(device, queue, &template.extras)?;
            bytes = size_of::<Word>() * (template.words.len() + template.extras.len());
            self.uploaded = Some(Arc::clone(template));
        }
        let batches = curves.count.div_ceil(each);
        self.pages.resize_with(batches, || GrowingBuffer::storage(device, "converted records"));
        self.params.resize_with(batches, || GrowingBuffer::uniform(device, "conversion parameters"));
        self.passes.clear();
        for ((first, page), params) in (0..curves.count).step_by(each).zip(&mut self.pages).zip(&self.params) {
            let count = each.min(curves.count - first);
            page.reserve::<Word>(device, count * template.words_per_curve());
            let values = ConvertParams {
                style: template.style,
                box_min: curves.bounds.min.as_vec3().to_array().map(f32::next_down),
                first_curve: first as u32,
                box_max: curves.bounds.max.as_vec3().to_array().map(f32::next_up),
                record_count: (count * template.records) as u32,
                records_per_curve: template.records as u32,
                points_per_curve: template.points as u32,
                degree: template.degree as u32,
                has_colors: curves.colors.is_some().into(),
                offset: curves.offset / 4,
                stride: curves.stride / 4,
                unused: [0; 2],
            };
            params.write(queue, 0, &[values])?;
            let colors = curves.colors.as_ref().unwrap_or(&curves.points);
            let buffers = [params, &curves.points, colors, &*self.template, page, tally];
            self.passes.push(device, (&CONVERT, &[]), &buffers, Threads::Count(values.record_count));
        }
        Ok(bytes)
    }

    pub fn bytes(&self) -> u64 {
        self.pages.iter().map(|page| page.size()).sum()
    }
}
