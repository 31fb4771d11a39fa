//! From rates to triangles, in whole numbers, so that `count.wgsl` and `stitch.wgsl` give the very same ones.
//!
//! A cell is a grid without its outermost vertices, and a ring that zips that grid to the cell's links:
//!
//! ```text
//!   o----o----o----o     Each segment of either chain makes a triangle with the vertex of the other chain that is
//!   | \  |  / | \  |     nearest to its middle. A link's segments are never longer than the grid's steps, so every
//!   o    +----+    o     triangle of the ring fits in a box of one step by one step, like those of the grid, and the
//!   |    |  / |    |     same bound holds for it.
//!   o    +----+    o
//!   | /  / \  | \  |     A cell that is one step wide is a *strip* instead, if its neighbours allow: two opposite
//!   o--o---o--o--o-o     links zipped to each other.
//! ```
//!
//! Vertices are numbered cell by cell: the grid's, row by row, and then each link's, both ends included.

use rayon::prelude::*;

use super::complex::{CellComplex, Link};
use super::side::Side;

/// A side is counted in this many ticks: few enough that products with two rates fit in 32 bits.
pub(crate) const SIDE_TICKS: u32 = 1 << 20;

/// What a backend decides.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Division {
    /// Each cell's steps along u and v.
    pub rates: Vec<[u32; 2]>,
    /// Each link's segments.
    pub segments: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,
}

/// How a cell is filled.
#[derive(Clone, Copy)]
pub(super) enum Fill {
    /// With a grid of these steps, at least two each way, and a ring.
    Grid([u32; 2]),
    /// With a strip between this side and the opposite one.
    Strip(Side),
}

impl Fill {
    /// How many vertices lie inside the cell, along u and along v.
    pub fn inner(self) -> [u32; 2] {
        match self {
            Self::Grid(steps) => steps.map(|steps| steps - 1),
            Self::Strip(_) => [0; 2],
        }
    }
}

impl Link {
    pub(crate) fn ticks(&self) -> [u32; 2] {
        self.span.map(|share| (share * f64::from(SIDE_TICKS)).round() as u32)
    }

    /// The segments that it needs for none to be longer than a step of its cell.
    pub(super) fn demand(&self, rates: [u32; 2]) -> u32 {
        let [start, end] = self.ticks();
        ((end - start) * rates[self.side.axis()]).div_ceil(SIDE_TICKS).max(1)
    }
}

impl Division {
    /// The CPU backend.
    pub fn of(complex: &CellComplex) -> Self {
        let rates: Vec<_> = complex.cells.par_iter().map(|cell| cell.rates()).collect();
        let mut of_runs = vec![0; complex.runs.len()];
        for link in &complex.links {
            of_runs[link.run as usize] = link.demand(rates[link.cell as usize]).max(of_runs[link.run as usize]);
        }
        let segments = complex.links.iter().map(|link| of_runs[link.run as usize]).collect();
        let mut division = Self { rates, segments, triangles: Vec::new() };
        (0..complex.cells.len()).fold(0, |first_vertex, cell| division.stitch(complex, cell, first_vertex));
        division
    }

    /// Whether it stays within what `complex` allows, and its triangles name vertices that exist.
    #[cfg(feature = "gpu")]
    pub fn fits(&self, complex: &CellComplex) -> bool {
        let is_within = |count: u32, most: u32| (1..=most).contains(&count);
        let mut cells = self.rates.iter().zip(&complex.cells);
        let mut links = self.segments.iter().zip(&complex.links);
        if !cells.all(|(rates, cell)| is_within(rates[0], cell.most[0]) && is_within(rates[1], cell.most[1]))
            || !links.all(|(&segments, link)| is_within(segments, complex.runs[link.run as usize].most))
        {
            return false;
        }
        let inner = (0..complex.cells.len()).map(|cell| self.fill(complex, cell).inner().iter().product::<u32>());
        let vertices: u32 = inner.chain(self.segments.iter().map(|segments| segments + 1)).sum();
        self.triangles.iter().all(|&[a, b, c]| a.max(b).max(c) < vertices && a != b)
    }

    pub(super) fn fill(&self, complex: &CellComplex, cell: usize) -> Fill {
        if complex.cells[cell].terms.fan {
            return Fill::Grid([2; 2]);
        }
        let links = complex.links_of(cell..cell + 1);
        let is_rung =
            |side: usize| self.segments[links.start + side] == 1 && !complex.links[links.start + side].collapsed;
        let strip = [0, 1].into_iter().find(|&axis| links.len() == 4 && is_rung(1 - axis) && is_rung(3 - axis));
        strip.map_or(Fill::Grid(self.rates[cell].map(|rate| rate.max(2))), |axis| Fill::Strip(Side::ALL[axis]))
    }

    /// Adds a cell's triangles, and returns the next cell's first vertex.
    fn stitch(&mut self, complex: &CellComplex, cell: usize, first_vertex: u32) -> u32 {
        let fill = self.fill(complex, cell);
        let [rows, columns] = fill.inner();
        for corner in (1..rows).flat_map(|row| (1..columns).map(move |column| first_vertex + row * columns + column)) {
            let opposite = corner - columns - 1;
            self.triangles.extend([[opposite, corner - 1, corner], [opposite, corner, opposite + 1]]);
        }
        let mut next_vertex = first_vertex + rows * columns;
        for index in complex.links_of(cell..cell + 1) {
            let (link, segments) = (&complex.links[index], self.segments[index]);
            let inner = match fill {
                Fill::Grid(steps) => Some(Chain::of_grid(link, steps, first_vertex)),
                Fill::Strip(side) => (side == link.side).then(|| {
                    // The opposite link runs the other way, and ends after the two vertices of the rung between.
                    let steps = self.segments[index + 2];
                    let (origin, collapsed) = (next_vertex + segments + 3 + steps, complex.links[index + 2].collapsed);
                    Chain { origin, stride: 1_u32.wrapping_neg(), steps, part: [0, steps], collapsed }
                }),
            };
            if let Some(inner) = inner {
                zip(link, segments, next_vertex, &inner, &mut self.triangles);
            }
            next_vertex += segments + 1;
        }
        next_vertex
    }
}

/// The vertices that a link is zipped to. Vertex j is `origin + j * stride`, in wrapping arithmetic, and lies
/// `j / steps` of the way along the link's side.
struct Chain {
    origin: u32,
    stride: u32,
    steps: u32,
    /// The first and last j.
    part: [u32; 2],
    collapsed: bool,
}

impl Chain {
    fn of_grid(link: &Link, grid: [u32; 2], first_vertex: u32) -> Self {
        let ([rows, columns], steps) = (grid.map(|steps| steps - 1), grid[link.side.axis()]);
        let corner = first_vertex + [0, (rows - 1) * columns, rows * columns - 1, columns - 1][link.side.index()];
        let stride = [columns, 1, columns.wrapping_neg(), 1_u32.wrapping_neg()][link.side.index()];
        let part = link.ticks().map(|tick| ((tick * steps + SIDE_TICKS / 2) / SIDE_TICKS).clamp(1, steps - 1));
        Self { origin: corner.wrapping_sub(stride), stride, steps, part, collapsed: false }
    }

    fn vertex(&self, j: u32) -> u32 {
        self.origin.wrapping_add(j.wrapping_mul(self.stride))
    }
}

/// Takes the segments of both chains in the order of their middles. One that lies in a pole makes no triangle.
fn zip(link: &Link, segments: u32, first_vertex: u32, inner: &Chain, triangles: &mut Vec<[u32; 3]>) {
    let ([start, end], [mut j, last]) = (link.ticks(), inner.part);
    let mut k = 0;
    while k < segments || j < last {
        let outer_middle = (2 * segments * start + (2 * k + 1) * (end - start)) * inner.steps;
        let inner_middle = (2 * j + 1) * SIDE_TICKS * segments;
        let is_outer = j == last || (k < segments && outer_middle <= inner_middle);
        let (ahead, collapsed) =
            if is_outer { (first_vertex + k + 1, link.collapsed) } else { (inner.vertex(j + 1), inner.collapsed) };
        if !collapsed {
            triangles.push([first_vertex + k, ahead, inner.vertex(j)]);
        }
        (k, j) = if is_outer { (k + 1, j) } else { (k, j + 1) };
    }
}
