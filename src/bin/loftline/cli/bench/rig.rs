//! How work is timed.

use anyhow::Result;
use loftline::Gpu;

use super::boost::Booster;
use crate::platform::{self, Instant};

/// The result of `work`, and the milliseconds that it took.
pub async fn timed<T>(work: impl AsyncFnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    Ok((work().await?, start.elapsed().as_secs_f64() * 1e3))
}

/// The GPU that is measured, and the number of timed rounds.
pub struct Rig {
    pub gpu: Gpu,
    pub rounds: u32,
    booster: Option<Booster>,
}

impl Rig {
    pub fn new(gpu: Gpu, rounds: u32) -> Self {
        Self { booster: Booster::for_hardware(&gpu), gpu, rounds }
    }

    /// What `round` gives with the GPU at its full clock.
    pub async fn at_full_clock<T>(&self, mut round: impl AsyncFnMut() -> Result<T>) -> Result<T> {
        if let Some(booster) = &self.booster {
            booster.boost(async |gpu| Ok(timed(async || platform::finish_work(gpu).await).await?.1)).await?;
            // The CPU has slept meanwhile, and would be slow to start.
            round().await?;
        }
        round().await
    }

    /// The least of each of the times that `round` gives, after a round that warms up. Noise only ever adds time.
    pub async fn least<const N: usize>(&self, mut round: impl AsyncFnMut() -> Result<[f64; N]>) -> Result<[f64; N]> {
        round().await?;
        let mut least = [f64::INFINITY; N];
        for _ in 0..self.rounds {
            let times = self.at_full_clock(&mut round).await?;
            least = std::array::from_fn(|index| least[index].min(times[index]));
        }
        Ok(least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_round_after_a_boost_and_an_untimed_one_counts() {
        platform::desktop::test_on_gpu(|gpu| {
            let rig = Rig { gpu: gpu.clone(), rounds: 1, booster: Some(Booster::new(gpu)) };
            let mut times = [1.0, 2.0, 3.0].into_iter();
            assert_eq!(pollster::block_on(rig.least(async || Ok([times.next().unwrap()]))).unwrap(), [3.0]);
        });
    }
}
