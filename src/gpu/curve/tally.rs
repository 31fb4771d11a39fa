//! What the device counts in a frame, on its way back to the host.

use std::collections::VecDeque;

use super::Shortfall;
use crate::encode::curve::layout::{
    TALLY_CLIPPED, TALLY_INEXACT, TALLY_LINES, TALLY_MOST_SLOTS, TALLY_OUTSIDE_BOX, TALLY_OVER_BUDGET, TALLY_SEGMENTS,
};
use crate::gpu::device::buffer::GrowingBuffer;
use crate::gpu::device::readback::Readback;

/// Frames whose counts are waited for. More are in flight only if encoders are dropped, and those never arrive.
const MOST_IN_FLIGHT: usize = 8;

type Counts = [u32; 8];

pub(crate) struct Tally {
    pub buffer: GrowingBuffer,
    /// From the oldest on, each with its number of batches.
    in_flight: VecDeque<(Readback, usize)>,
    /// The newest of those before them that arrived.
    earlier: Option<Shortfall>,
}

impl Tally {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { buffer: GrowingBuffer::storage(device, "tally"), in_flight: VecDeque::new(), earlier: None }
    }

    /// Records `passes`, and if they are `counted` reads back what their batches add up to.
    pub fn around(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        counted: Option<usize>,
        passes: impl FnOnce(&mut wgpu::CommandEncoder),
    ) {
        let Some(batches) = counted else {
            (self.earlier, self.in_flight) = (None, VecDeque::new());
            return passes(encoder);
        };
        self.earlier = self.shortfall();
        let arrived = self.in_flight.iter().rposition(|(readback, _)| readback.get::<Counts>().is_some());
        self.in_flight.drain(..arrived.map_or(self.in_flight.len() / MOST_IN_FLIGHT, |newest| newest + 1));
        encoder.clear_buffer(&self.buffer, 0, None);
        passes(encoder);
        self.in_flight.push_back((Readback::of::<Counts>(device, encoder, &self.buffer, 1), batches));
    }

    /// The lines and the segments of the last frame, if they were counted and have arrived.
    pub fn lines_and_segments(&self) -> Option<[u64; 2]> {
        let counts = self.in_flight.back()?.0.get::<Counts>()?[0];
        Some([TALLY_LINES, TALLY_SEGMENTS].map(|at| counts[at as usize].into()))
    }

    /// That of the newest frame whose counts have arrived.
    pub fn shortfall(&self) -> Option<Shortfall> {
        let newest = self.in_flight.iter().rev().find_map(|(readback, batches)| {
            let counts = readback.get::<Counts>()?[0];
            let count = |at: u32| u64::from(counts[at as usize]);
            Some(Shortfall {
                outside_box: count(TALLY_OUTSIDE_BOX),
                over_budget: count(TALLY_OVER_BUDGET),
                clipped: count(TALLY_CLIPPED),
                inexact: count(TALLY_INEXACT),
                // The batches share the budget evenly, so the fullest decides.
                vertices_needed: count(TALLY_MOST_SLOTS) * *batches as u64,
            })
        });
        newest.or(self.earlier)
    }
}
