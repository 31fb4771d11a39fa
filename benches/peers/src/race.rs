//! Interleaved timing, so that a change in the machine's speed reaches every side alike.

use std::time::Instant;

use anyhow::Result;
use cpu_time::ProcessTime;

use crate::boost::Booster;
use crate::device;

/// How the sides are timed.
#[derive(Clone, Copy)]
pub struct Rounds<'a> {
    pub count: u32,
    /// Whether by the CPU time of all the process's threads, and not by the wall clock.
    pub is_cpu_time: bool,
    /// For a job on graphics hardware, whose clock falls while a side that runs on the CPU has its turn.
    pub booster: Option<&'a Booster>,
}

fn boost(booster: &Booster) -> Result<()> {
    pollster::block_on(booster.boost(async |gpu| {
        let start = Instant::now();
        device::wait(gpu).map(|()| start.elapsed().as_secs_f64() * 1e3)
    }))
}

/// One side's work. It returns only once the work is done.
pub type Side<'a> = &'a mut dyn FnMut() -> Result<()>;

/// The least milliseconds that each side takes, after a round that is not timed. Noise only ever adds time.
pub fn race<const N: usize>(rounds: Rounds<'_>, mut sides: [Side<'_>; N]) -> Result<[f64; N]> {
    sides.iter_mut().try_for_each(|side| side())?;
    let times = race_warm(rounds, N, |index| sides[index]())?;
    Ok(std::array::from_fn(|index| times[index]))
}

/// As [`race`], for `count` sides that have already run once.
pub fn race_warm(rounds: Rounds<'_>, count: usize, mut run: impl FnMut(usize) -> Result<()>) -> Result<Vec<f64>> {
    let mut least = vec![f64::INFINITY; count];
    for _ in 0..rounds.count {
        for (index, least) in least.iter_mut().enumerate() {
            if let Some(booster) = rounds.booster {
                boost(booster)?;
                // The CPU has slept meanwhile, and would be slow to start.
                run(index)?;
            }
            let (wall, cpu) = (Instant::now(), ProcessTime::try_now()?);
            run(index)?;
            let time = if rounds.is_cpu_time { cpu.try_elapsed()? } else { wall.elapsed() };
            *least = least.min(time.as_secs_f64() * 1e3);
        }
    }
    Ok(least)
}
