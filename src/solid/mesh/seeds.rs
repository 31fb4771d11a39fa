//! Points inside a face, in rows spaced by its curvature.
//!
//! Splitting triangles one by one ends with many that are half the size they could be. Seeds that are about right to
//! begin with leave little to split. They promise nothing.

use glam::{DVec2, dvec2};

use super::chart::Chart;
use super::outline::{Node, sides};
use super::{Failure, TriangleBudget};

/// A seed keeps this share of the rows' spacing clear of the border above and below it.
const CLEARANCE: f64 = 0.4;

/// How many steps a unit of each parameter takes, over a grid that covers the face.
pub(super) struct Density {
    low: DVec2,
    high: DVec2,
    counts: [usize; 2],
    /// Row by row, with u changing fastest.
    cells: Vec<DVec2>,
}

impl Density {
    pub fn new(chart: &Chart, polygons: &[Vec<Node>], floor: f64, allowance: f64) -> Self {
        let places = polygons.iter().flatten().map(Node::at);
        let (low, high) = places.fold((DVec2::MAX, DVec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let counts = if chart.shares().seeds.is_some() { chart.resolution(low, high) } else { [1, 1] };
        let cell = |index: usize| {
            let share = (dvec2((index % counts[0]) as f64, (index / counts[0]) as f64) + 0.5)
                / dvec2(counts[0] as f64, counts[1] as f64);
            // Each direction gets half of the allowance: x du² / 8 = allowance / 2.
            (chart.metric(low + (high - low) * share, floor) / (4.0 * allowance)).map(f64::sqrt)
        };
        Self { low, high, counts, cells: (0..counts[0] * counts[1]).map(cell).collect() }
    }

    pub fn mean(&self) -> DVec2 {
        self.cells.iter().sum::<DVec2>() / self.cells.len() as f64
    }

    /// The seeds inside the polygons.
    pub fn seeds(&self, polygons: &[Vec<Node>], budget: &TriangleBudget) -> Result<Vec<DVec2>, Failure> {
        let rows = || self.cells.chunks(self.counts[0]);
        // A row must suit most of its length. Where it does not, splitting makes up for it.
        let of_row = |row: &[DVec2]| (row.iter().map(|cell| cell.y.powi(4)).sum::<f64>() / row.len() as f64).powf(0.25);
        let upward = Ruler::new([self.low.y, self.high.y], rows().map(of_row));
        let along: Vec<_> =
            rows().map(|row| Ruler::new([self.low.x, self.high.x], row.iter().map(|cell| cell.x))).collect();
        let row_count = upward.steps(self.low.y, self.high.y);
        if row_count > crate::limits::MAX_TRIANGLES.isqrt() * 16 {
            return Err(Failure::TooManyTriangles);
        }
        let levels: Vec<f64> =
            [self.low.y].into_iter().chain(upward.divide(self.low.y, self.high.y)).chain([self.high.y]).collect();
        let probes = levels
            .windows(3)
            .flat_map(|near| [near[0], near[1], near[2]].map(|to| near[1] + CLEARANCE * (to - near[1])));
        let crossings = crossings(polygons, &probes.collect::<Vec<_>>());

        let mut stretches = Vec::new();
        for (near, crossings) in levels.windows(3).zip(crossings.chunks(3)) {
            let cell = |v: f64| {
                (((v - self.low.y) / (self.high.y - self.low.y) * along.len() as f64) as usize).min(along.len() - 1)
            };
            let beside = &along[cell(near[0].midpoint(near[1]))
                ..=cell(near[1].midpoint(near[2])).max(cell(near[0].midpoint(near[1])))];
            let ruler = beside.iter().max_by(|a, b| a.total().total_cmp(&b.total())).unwrap_or(&along[0]);
            for &[from, to] in crossings[1].as_chunks().0 {
                budget.claim_points(ruler.steps(from, to) - 1)?;
                stretches.push((ruler, from, to, near[1], crossings));
            }
        }
        let claimed: usize = stretches.iter().map(|(ruler, from, to, ..)| ruler.steps(*from, *to) - 1).sum();
        let mut seeds = Vec::with_capacity(claimed);
        for (ruler, from, to, v, crossings) in stretches {
            let is_clear = |&u: &f64| crossings.iter().all(|line| line.partition_point(|&at| at < u) % 2 == 1);
            seeds.extend(ruler.divide(from, to).filter(is_clear).map(|u| dvec2(u, v)));
        }
        budget.release_points(claimed - seeds.len());
        Ok(seeds)
    }
}

/// For each of some rising values of v, where the polygons cross it, in rising order.
pub(super) fn crossings(polygons: &[Vec<Node>], levels: &[f64]) -> Vec<Vec<f64>> {
    let mut crossings = vec![Vec::new(); levels.len()];
    for [a, b] in polygons.iter().flat_map(|nodes| sides(nodes)).map(|side| side.map(Node::at)) {
        let [first, end] = [a.y.min(b.y), a.y.max(b.y)].map(|v| levels.partition_point(|&level| level < v));
        for index in first..end {
            crossings[index].push(a.x + (b.x - a.x) * (levels[index] - a.y) / (b.y - a.y));
        }
    }
    crossings.iter_mut().for_each(|line| line.sort_unstable_by(f64::total_cmp));
    crossings
}

/// The number of steps from the start of a range to each of its equal cells.
struct Ruler {
    start: f64,
    cell: f64,
    sums: Vec<f64>,
}

impl Ruler {
    fn new([start, end]: [f64; 2], densities: impl ExactSizeIterator<Item = f64>) -> Self {
        let (cell, mut sums) = ((end - start) / densities.len() as f64, vec![0.0]);
        for density in densities {
            sums.push(sums[sums.len() - 1] + (density * cell).max(1e-9));
        }
        Self { start, cell, sums }
    }

    fn total(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    fn reading(&self, at: f64) -> f64 {
        let cells = (at - self.start) / self.cell;
        let index = (cells as usize).min(self.sums.len() - 2);
        self.sums[index] + (self.sums[index + 1] - self.sums[index]) * (cells - index as f64)
    }

    fn steps(&self, from: f64, to: f64) -> usize {
        ((self.reading(to) - self.reading(from)).ceil() as usize).max(1)
    }

    /// The places that divide a range into its steps, without its ends.
    fn divide(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let (steps, first, last) = (self.steps(from, to), self.reading(from), self.reading(to));
        (1..steps).map(move |step| {
            let reading = first + (last - first) * step as f64 / steps as f64;
            let index = self.sums[1..self.sums.len() - 1].partition_point(|&sum| sum <= reading);
            self.start
                + self.cell * (index as f64 + (reading - self.sums[index]) / (self.sums[index + 1] - self.sums[index]))
        })
    }
}
