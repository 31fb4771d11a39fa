//! The check that a side really drew the picture. vello, for one, returns `Ok` when its buffers overflow.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::workload::VIEWPORT;

/// How far the sums of two pictures' coverage may differ. Antialiasing methods disagree where strokes overlap.
const MOST_INK_DIFFERENCE: f64 = 0.15;

/// Two coverages this far apart, out of 255, are not two ways of antialiasing one edge.
const CONTRADICTION: u8 = 192;

/// How many pixels may contradict ours, as a share of our ink.
const MOST_CONTRADICTIONS: f64 = 0.01;

/// The coverage of each pixel of a frame.
pub struct Ink(Vec<u8>);

impl Ink {
    /// From strokes on a transparent background.
    pub fn from_rgba(rgba: &[u8]) -> Self {
        Self(rgba.iter().skip(3).step_by(4).copied().collect())
    }

    /// In whole pixels.
    pub fn total(&self) -> f64 {
        self.0.iter().map(|&coverage| f64::from(coverage)).sum::<f64>() / 255.0
    }

    /// Its ink over ours, if both show the same strokes.
    pub fn compare(&self, ours: &Self) -> Result<f64> {
        let share = self.total() / ours.total();
        ensure!((share - 1.0).abs() <= MOST_INK_DIFFERENCE, "its picture has {share:.2} times our ink");
        let differing = self.0.iter().zip(&ours.0).filter(|(its, ours)| its.abs_diff(**ours) >= CONTRADICTION).count();
        ensure!(differing as f64 <= MOST_CONTRADICTIONS * ours.total(), "{differing} of its pixels contradict ours");
        Ok(share)
    }

    /// Saves it as black on white.
    pub fn save(&self, path: &Path) -> Result<()> {
        let mut pixmap = tiny_skia::Pixmap::new(VIEWPORT.x, VIEWPORT.y).context("the frame is empty")?;
        for (pixel, coverage) in pixmap.data_mut().as_chunks_mut().0.iter_mut().zip(&self.0) {
            *pixel = [!coverage, !coverage, !coverage, 255];
        }
        pixmap.save_png(path).with_context(|| format!("cannot write {}", path.display()))
    }
}
