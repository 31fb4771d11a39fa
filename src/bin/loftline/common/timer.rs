//! Times on the device, by timestamp queries.
//!
//! The only timestamps that every adapter with the feature offers are at the ends of a pass, so a mark is a compute pass
//! of its own. Metal skips a pass that is empty and leaves its timestamp at zero, so there each one does a token of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loftline::wgpu;

/// Measures the time between marks in one encoder.
pub struct GpuTimer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    /// What a mark's pass runs, if it may not be empty.
    token: Option<(wgpu::ComputePipeline, wgpu::BindGroup)>,
    marks: u32,
    has_arrived: Arc<AtomicBool>,
    milliseconds_per_tick: f64,
}

const MOST_MARKS: u32 = 8;

const TOKEN_SHADER: &str = include_str!("timer.wgsl");

impl GpuTimer {
    /// `None` if the device has no timestamp queries.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Option<Self> {
        Self::with_token(device, queue, device.adapter_info().backend == wgpu::Backend::Metal)
    }

    fn with_token(device: &wgpu::Device, queue: &wgpu::Queue, needs_token: bool) -> Option<Self> {
        use wgpu::BufferUsages as Usage;
        let (label, size) = (Some("timer"), u64::from(MOST_MARKS * wgpu::QUERY_SIZE));
        let buffer =
            |usage| device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false });
        device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label,
                ty: wgpu::QueryType::Timestamp,
                count: MOST_MARKS,
            }),
            resolved: buffer(Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: buffer(Usage::MAP_READ | Usage::COPY_DST),
            token: needs_token.then(|| token_work(device, &buffer(Usage::STORAGE))),
            marks: 0,
            has_arrived: Arc::default(),
            milliseconds_per_tick: f64::from(queue.get_timestamp_period()) / 1e6,
        })
    }

    /// Readies the timer for another measurement, unless the last one is still on its way.
    #[cfg(any(feature = "viewer", test))]
    pub fn restarted(mut self) -> Option<Self> {
        self.has_arrived.swap(false, Ordering::Acquire).then(|| {
            self.readable.unmap();
            self.marks = 0;
            self
        })
    }

    /// Notes the time at which everything recorded so far is done.
    pub fn mark(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let writes = wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(self.marks),
        };
        let descriptor = wgpu::ComputePassDescriptor { label: Some("timer"), timestamp_writes: Some(writes) };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        if let Some((pipeline, group)) = &self.token {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, &[]);
            pass.dispatch_workgroups(1, 1, 1);
        }
        self.marks += 1;
    }

    /// Call it after the last mark.
    pub fn finish(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.resolve_query_set(&self.queries, 0..self.marks, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, None);
        let has_arrived = Arc::clone(&self.has_arrived);
        encoder.map_buffer_on_submit(&self.readable, wgpu::MapMode::Read, .., move |result| {
            has_arrived.store(result.is_ok(), Ordering::Release)
        });
    }

    /// The milliseconds from each mark to the next, once the encoder has been submitted and the device polled. `None`
    /// too if the device left a timestamp out.
    pub fn intervals(&self) -> Option<Vec<f64>> {
        let bytes = self.has_arrived.load(Ordering::Acquire).then(|| self.readable.get_mapped_range(..).ok())??;
        let ticks: Vec<u64> =
            bytes.as_chunks().0[..self.marks as usize].iter().map(|&tick| u64::from_le_bytes(tick)).collect();
        intervals(&ticks, self.milliseconds_per_tick)
    }
}

fn token_work(device: &wgpu::Device, counter: &wgpu::Buffer) -> (wgpu::ComputePipeline, wgpu::BindGroup) {
    let (label, source) = (Some("timer"), wgpu::ShaderSource::Wgsl(TOKEN_SHADER.into()));
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: counter.as_entire_binding() }];
    let layout = &pipeline.get_bind_group_layout(0);
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries });
    (pipeline, group)
}

/// A timestamp that was not taken reads as 0, or on Metal as all ones. One out of order is no better.
fn intervals(ticks: &[u64], milliseconds_per_tick: f64) -> Option<Vec<f64>> {
    let are_sound = ticks.is_sorted() && !ticks.contains(&0) && !ticks.contains(&u64::MAX);
    are_sound.then(|| ticks.windows(2).map(|pair| (pair[1] - pair[0]) as f64 * milliseconds_per_tick).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn missing_timestamps_give_no_times_rather_than_zeros() {
        assert_eq!(intervals(&[10, 14, 20], 0.5), Some(vec![2.0, 3.0]));
        for ticks in [[0, 0, 0], [0, 14, 20], [10, 14, u64::MAX], [10, 20, 14]] {
            assert_eq!(intervals(&ticks, 0.5), None);
        }
    }

    #[test]
    fn marks_time_the_work_between_them_again_and_again_with_a_token_or_without() {
        crate::platform::desktop::test_on_gpu(|loftline::Gpu { device, queue, .. }| {
            for needs_token in [false, true] {
                let mut timer = GpuTimer::with_token(device, queue, needs_token).expect("this test needs timestamps");
                for _ in 0..2 {
                    let (mut encoder, started) =
                        (device.create_command_encoder(&Default::default()), std::time::Instant::now());
                    (0..2).for_each(|_| timer.mark(&mut encoder));
                    timer.finish(&mut encoder);
                    queue.submit([encoder.finish()]);
                    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
                    let [interval] = timer.intervals().unwrap()[..] else { panic!("two marks make one interval") };
                    assert!(interval <= started.elapsed().as_secs_f64() * 1e3 && (interval > 0.0 || !needs_token));
                    timer = timer.restarted().unwrap();
                }
            }
        });
    }
}
