//! Times on the device, by timestamp queries.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loftline::wgpu;

/// Measures the time between marks in one encoder. Use a timer for one measurement.
pub struct GpuTimer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    marks: u32,
    has_arrived: Arc<AtomicBool>,
    milliseconds_per_tick: f64,
}

const MOST_MARKS: u32 = 8;

impl GpuTimer {
    /// `None` if the device has no timestamp queries.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Option<Self> {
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
            marks: 0,
            has_arrived: Arc::default(),
            milliseconds_per_tick: f64::from(queue.get_timestamp_period()) / 1e6,
        })
    }

    /// Notes the time at which everything recorded so far is done. An empty pass is the portable way to do that.
    pub fn mark(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let writes = wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(self.marks),
        };
        encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("timer"), timestamp_writes: Some(writes) });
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

    /// The milliseconds from each mark to the next, once the encoder has been submitted and the device polled.
    pub fn intervals(&self) -> Option<Vec<f64>> {
        let bytes = self.has_arrived.load(Ordering::Acquire).then(|| self.readable.get_mapped_range(..).ok())??;
        let ticks: Vec<u64> =
            bytes.as_chunks().0[..self.marks as usize].iter().map(|&tick| u64::from_le_bytes(tick)).collect();
        Some(ticks.windows(2).map(|pair| pair[1].saturating_sub(pair[0]) as f64 * self.milliseconds_per_tick).collect())
    }
}
