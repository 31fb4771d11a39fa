//! Brings a GPU up to its full clock before it is timed. The comparisons with other libraries use this file too.
//!
//! A GPU that mostly waits for the host lowers its clock, to a sixth on an H100, and raises it only after some tenths of a
//! second of steady work. Rounds of a few milliseconds never do that, so their times would depend on what ran before them.
//! wgpu cannot read the clock, but the time of a fixed piece of work shows it.

use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use loftline::{Gpu, wgpu};

/// Steady work for this long brings a GPU to its full clock.
const RAMP_MS: f64 = 1500.0;

/// The work is made to last at least this long, so that submitting it and waking up count for little.
const LEAST_WORK_MS: f64 = 8.0;

/// Work that takes up to this many times its least time counts as done at the full clock.
const SLACK: f64 = 1.1;

/// The workgroups in one unit of work.
const WORKGROUPS: u32 = 64;

/// As many units as one dispatch can have.
const MOST_UNITS: u32 = 1 << 15;

/// So many units of work take so long at the full clock.
#[derive(Clone, Copy)]
struct Pace {
    units: u32,
    ms: f64,
}

pub struct Booster {
    gpu: Gpu,
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    pace: Mutex<Option<Pace>>,
}

impl Booster {
    /// `None` for a software adapter, which has no clock of its own.
    pub fn for_hardware(gpu: &Gpu) -> Option<Self> {
        (!gpu.is_software()).then(|| Self::new(gpu))
    }

    pub(super) fn new(gpu: &Gpu) -> Self {
        let (device, label) = (&gpu.device, Some("boost"));
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &device.create_shader_module(wgpu::include_wgsl!("boost.wgsl")),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let usage = wgpu::BufferUsages::STORAGE;
        let results =
            device.create_buffer(&wgpu::BufferDescriptor { label, size: 256, usage, mapped_at_creation: false });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: results.as_entire_binding() }];
        let layout = &pipeline.get_bind_group_layout(0);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries });
        Self { gpu: gpu.clone(), pipeline, group, pace: Mutex::default() }
    }

    /// Keeps the GPU busy until it is at its full clock. `wait` waits until it is idle, and gives the milliseconds of that.
    pub async fn boost(&self, mut wait: impl AsyncFnMut(&Gpu) -> Result<f64>) -> Result<()> {
        let work = async |units| {
            self.submit(units);
            wait(&self.gpu).await
        };
        let pace = || self.pace.lock().unwrap_or_else(PoisonError::into_inner);
        let known = *pace();
        *pace() = Some(work_up_to(known, work).await?);
        Ok(())
    }

    fn submit(&self, units: u32) {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.dispatch_workgroups(WORKGROUPS, units, 1);
        drop(pass);
        self.gpu.queue.submit([encoder.finish()]);
    }
}

/// Repeats `work` until it keeps the `known` pace. If there is none, or a hot GPU no longer reaches it, the best pace of a
/// whole ramp is taken instead.
async fn work_up_to(known: Option<Pace>, mut work: impl AsyncFnMut(u32) -> Result<f64>) -> Result<Pace> {
    let (mut best, mut spent) = (Pace { units: known.map_or(1, |pace| pace.units), ms: f64::INFINITY }, 0.0);
    while spent < RAMP_MS || best.ms.is_infinite() {
        let ms = work(best.units).await?;
        // A browser's clock may show no time at all.
        spent += ms.max(1.0);
        match known {
            Some(pace) if ms <= SLACK * pace.ms => return Ok(Pace { ms: ms.min(pace.ms), ..pace }),
            None if ms < LEAST_WORK_MS && best.units < MOST_UNITS => {
                best = Pace { units: 2 * best.units, ms: f64::INFINITY };
            }
            _ => best.ms = best.ms.min(ms),
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Boosts a GPU on which a unit takes 0.6 ms until it has been busy for `ramp` ms, and then `fastest`. Gives the
    /// pace, and how long it was kept busy.
    fn simulate(known: Option<Pace>, ramp: f64, fastest: f64) -> (Pace, f64) {
        let mut busy = 0.0;
        let work = async |units| {
            let ms = f64::from(units) * if busy < ramp { 0.6 } else { fastest };
            busy += ms;
            Ok(ms)
        };
        (pollster::block_on(work_up_to(known, work)).unwrap(), busy)
    }

    #[test]
    fn a_gpu_is_kept_busy_for_as_long_as_its_clock_is_low() {
        let (pace, _) = simulate(None, 700.0, 0.1);
        assert_eq!((pace.units, pace.ms), (128, 12.8));
        assert_eq!(simulate(Some(pace), 0.0, 0.1).1, 12.8);
        assert!((700.0..800.0).contains(&simulate(Some(pace), 700.0, 0.1).1));

        let (hot, busy) = simulate(Some(pace), 0.0, 0.2);
        assert!(busy < 1600.0);
        assert_eq!(simulate(Some(hot), 0.0, 0.2).1, 25.6, "a pace that is out of reach is not waited for twice");
        assert_eq!(simulate(None, 0.0, 0.0).0.units, MOST_UNITS);
    }
}
