//! How much of a 3D drawing falls on itself when it is seen from above, as the top and bottom edges of a plate do.
//!
//! Two edges that coincide rarely share their vertices, so lines cannot be compared as wholes. Instead, probes are set
//! at equal distances along the drawing, and each line is held against the probes in its range of x.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Contour;
use crate::spline::nearest_share;

/// Enough to find an overlap of a thousandth of the drawing's length.
const PROBES: usize = 1000;

/// Lines whose directions have a smaller cosine than this, 25° apart, cross each other and do not coincide.
const PARALLEL: f64 = 0.9;

struct Probe {
    point: DVec3,
    direction: DVec2,
}

/// The share of the length, as seen from above, that is within `reach` of a line at another height.
pub(super) fn doubled_share(contours: &[Contour], reach: f64) -> f64 {
    let mut probes = probes(contours);
    probes.sort_unstable_by(|a, b| a.point.x.total_cmp(&b.point.x));
    let lines = contours.par_iter().flat_map(|contour| contour.points.par_windows(2));
    let hits = lines.fold(
        || [false; PROBES],
        |mut hits, line| {
            let (from, to) = (line[0], line[1]);
            let first = probes.partition_point(|probe| probe.point.x < from.x.min(to.x) - reach);
            let near = probes[first..].iter().take_while(|probe| probe.point.x <= from.x.max(to.x) + reach);
            near.zip(&mut hits[first..]).for_each(|(probe, hit)| *hit = *hit || probe.is_covered_by(from, to, reach));
            hits
        },
    );
    let hits = hits.reduce(|| [false; PROBES], |a, b| std::array::from_fn(|index| a[index] || b[index]));
    hits.iter().filter(|&&hit| hit).count() as f64 / PROBES as f64
}

fn probes(contours: &[Contour]) -> Vec<Probe> {
    let lines = || contours.iter().flat_map(|contour| contour.points.array_windows());
    let spacing = lines().map(|&[from, to]| (to - from).truncate().length()).sum::<f64>() / PROBES as f64;
    let (mut probes, mut ahead) = (Vec::new(), spacing / 2.0);
    for &[from, to] in lines() {
        let (direction, length) = (to - from).truncate().normalize_and_length();
        while ahead < length && probes.len() < PROBES {
            probes.push(Probe { point: from.lerp(to, ahead / length), direction });
            ahead += spacing;
        }
        ahead -= length;
    }
    probes
}

impl Probe {
    /// The line must pass the probe, since one that merely ends near it may be the next step of a steep climb.
    fn is_covered_by(&self, from: DVec3, to: DVec3, reach: f64) -> bool {
        let share = nearest_share(self.point.with_z(0.0), from.with_z(0.0), to.with_z(0.0));
        let offset = from.lerp(to, share) - self.point;
        0.0 < share
            && share < 1.0
            && offset.truncate().length() <= reach
            && offset.z.abs() > reach
            && (to - from).truncate().normalize_or_zero().dot(self.direction).abs() >= PARALLEL
    }
}
