//! Cells, and how their sides meet.
//!
//! Every line that cells border on, be it an edge between patches or a cut inside one, is broken into *runs* at the
//! corners of all those cells. A *link* is one cell's part in one run.
//!
//! ```text
//!   +-----+-----+-----------+
//!   |  b  |  c  |     d     |     The top side of a has three links, to the runs that it shares with b, c and d.
//!   o-----o-----o-----------o     A run is divided once, as finely as the neediest of its cells asks, and its
//!   |           a           |     vertices come from one curve, its owner's. So nothing can disagree.
//!   +-----------------------+
//! ```

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::cells::{Cell, PATCH_TICKS};
use super::side::Side;
use super::topology::PatchTopology;

/// One cell's part in one run. A cell's links follow each other anticlockwise.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub cell: u32,
    pub side: Side,
    /// Where it starts and ends along the side, from 0 to 1.
    pub span: [f64; 2],
    pub run: u32,
    /// Whether it goes against the run.
    pub reversed: bool,
    /// Whether it lies in a pole.
    pub collapsed: bool,
}

/// A stretch of a line with no cell's corner inside it.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// Its ends among the complex's nodes.
    pub ends: [u32; 2],
    /// The edge of the topology, if it is the whole of one.
    pub edge: Option<u32>,
    /// The link whose cell gives its shape: the one that it fills most of a side of.
    pub owner: u32,
    /// The most segments that it can be asked for.
    pub most: u32,
}

/// Everything about a mesh that is settled before the rates are.
#[derive(Debug)]
pub(crate) struct CellComplex<'a> {
    pub topology: &'a PatchTopology,
    pub cells: Vec<Cell<'a>>,
    pub links: Vec<Link>,
    pub runs: Vec<Run>,
    /// The corners of cells that are not corners of patches, each once.
    cut_corners: Vec<DVec3>,
    /// Each cell's first link, and then the number of links.
    first_links: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Line {
    Edge(u32),
    Cut {
        face: u32,
        axis: u8,
        level: u64,
    },
    /// A collapsed side, by its index among all cells' sides. It is shared with nothing.
    Pole(u32),
}

/// Where a cell's side lies.
struct SideOnLine {
    line: Line,
    /// Where the side starts and ends along the line.
    ticks: [u64; 2],
}

impl<'a> CellComplex<'a> {
    pub fn new(topology: &'a PatchTopology, cells: Vec<Cell<'a>>) -> Self {
        let stretches: Vec<_> = (0..4 * cells.len()).map(|index| stretch(topology, &cells, index)).collect();
        let (cut_corners, corners) = number_corners(topology, &cells, &stretches);
        let (runs, ranges) = break_lines(&stretches, &corners);
        let mut complex =
            Self { topology, cells, links: Vec::new(), runs: Vec::new(), cut_corners, first_links: Vec::new() };
        complex.runs = runs.iter().map(|&(_, ends)| Run { ends, edge: None, owner: 0, most: 0 }).collect();
        for (index, (SideOnLine { line, ticks: [start, end] }, range)) in stretches.into_iter().zip(ranges).enumerate()
        {
            if index % 4 == 0 {
                complex.first_links.push(complex.links.len() as u32);
            }
            let (reversed, collapsed) = (start > end, matches!(line, Line::Pole(_)));
            for step in 0..range.end - range.start {
                let run = if reversed { range.end - 1 - step } else { range.start + step };
                if let (Line::Edge(edge), [0, PATCH_TICKS]) = (line, runs[run as usize].0) {
                    complex.runs[run as usize].edge = Some(edge);
                }
                let [a, b] = runs[run as usize].0.map(|tick| tick.abs_diff(start) as f64 / end.abs_diff(start) as f64);
                let (cell, side, span) = ((index / 4) as u32, Side::ALL[index % 4], [a.min(b), a.max(b)]);
                complex.add(Link { cell, side, span, run, reversed, collapsed });
            }
        }
        complex.first_links.push(complex.links.len() as u32);
        complex
    }

    fn add(&mut self, link: Link) {
        let (run, length) = (&mut self.runs[link.run as usize], |link: &Link| link.span[1] - link.span[0]);
        if run.most == 0 || length(&link) > length(&self.links[run.owner as usize]) {
            run.owner = self.links.len() as u32;
        }
        run.most = run.most.max(link.demand(self.cells[link.cell as usize].most));
        self.links.push(link);
    }

    /// How many patches have cells.
    pub fn patch_count(&self) -> usize {
        self.cells.chunk_by(|a, b| a.face == b.face).count()
    }

    /// A corner of a cell. Those of patches come first, with the numbers that the topology gives them.
    pub fn node(&self, number: u32) -> DVec3 {
        let cut = (number as usize).checked_sub(self.topology.point_slots());
        cut.map_or_else(|| self.topology.point(number), |index| self.cut_corners[index])
    }

    pub(super) fn node_count(&self) -> usize {
        self.topology.point_slots() + self.cut_corners.len()
    }

    /// The indices of the links of some cells.
    pub fn links_of(&self, cells: Range<usize>) -> Range<usize> {
        self.first_links[cells.start] as usize..self.first_links[cells.end] as usize
    }

    /// Vertex `step` of a link whose run has `segments`. Every link of the run gets the same points.
    pub fn point(&self, link: &Link, step: u32, segments: u32) -> DVec3 {
        let run = &self.runs[link.run as usize];
        let step = if link.reversed { segments - step } else { step };
        if step == 0 || step == segments || link.collapsed {
            return self.node(run.ends[usize::from(step > 0)]);
        }
        let owner = &self.links[run.owner as usize];
        let share = owner.share(if owner.reversed { segments - step } else { step }, segments);
        owner.side.point(&self.cells[owner.cell as usize].piece.patch, share)
    }
}

impl Link {
    /// How far along the side its vertex `step` is.
    pub(super) fn share(&self, step: u32, segments: u32) -> f64 {
        self.span[0] + (self.span[1] - self.span[0]) * (f64::from(step) / f64::from(segments))
    }
}

/// Side `index % 4` of cell `index / 4`.
fn stretch(topology: &PatchTopology, cells: &[Cell], index: usize) -> SideOnLine {
    let (cell, side) = (&cells[index / 4], Side::ALL[index % 4]);
    let ([low, high], level) = (cell.ranges[side.axis()], cell.ranges[1 - side.axis()][side.level()]);
    let ticks = if side.falls() { [high, low] } else { [low, high] };
    if level % PATCH_TICKS != 0 {
        return SideOnLine { line: Line::Cut { face: cell.face, axis: side.axis() as u8, level }, ticks };
    }
    match topology.faces[cell.face].uses[side.index()] {
        Some(edge_use) if edge_use.reversed == side.falls() => SideOnLine { line: Line::Edge(edge_use.edge), ticks },
        Some(edge_use) => SideOnLine { line: Line::Edge(edge_use.edge), ticks: ticks.map(|tick| PATCH_TICKS - tick) },
        None => SideOnLine { line: Line::Pole(index as u32), ticks },
    }
}

/// The new nodes, and the node at the start of each side. One inside a patch is named by the cut along u through it.
fn number_corners(topology: &PatchTopology, cells: &[Cell], stretches: &[SideOnLine]) -> (Vec<DVec3>, Vec<u32>) {
    let (mut nodes, mut numbers) = (Vec::new(), HashMap::new());
    let mut corners = Vec::with_capacity(stretches.len());
    for (cell, sides) in cells.iter().zip(stretches.chunks_exact(4)) {
        let face = &topology.faces[cell.face];
        for (corner, position) in cell.piece.patch.corners().into_iter().enumerate() {
            let before = (corner + 3) % 4;
            let leaving = (sides[corner].line, sides[corner].ticks[0]);
            let arriving = (sides[before].line, sides[before].ticks[1]);
            corners.push(match (leaving.0, arriving.0) {
                (Line::Edge(_), Line::Edge(_)) | (Line::Pole(_), _) | (_, Line::Pole(_)) => face.corners[corner],
                // Edges come before cuts, and cuts along u before those along v.
                _ => *numbers.entry(leaving.min(arriving)).or_insert_with(|| {
                    nodes.push(position);
                    (topology.point_slots() + nodes.len()) as u32 - 1
                }),
            });
        }
    }
    (nodes, corners)
}

/// A run's ends, as ticks along its line and as nodes.
type RunEnds = ([u64; 2], [u32; 2]);

/// The runs of all lines, and which of them each side covers. Runs across gaps between cells get no links.
fn break_lines(stretches: &[SideOnLine], corners: &[u32]) -> (Vec<RunEnds>, Vec<Range<u32>>) {
    let mut order: Vec<_> = stretches.iter().zip(0_u32..).map(|(stretch, index)| (stretch.line, index)).collect();
    order.par_sort_unstable();
    let (mut runs, mut ranges, mut breaks) = (Vec::new(), vec![0..0; stretches.len()], Vec::new());
    for line in order.chunk_by(|a, b| a.0 == b.0) {
        let sides = line.iter().map(|&(_, index)| index as usize);
        breaks.clear();
        for index in sides.clone() {
            let ends = Side::ALL[index % 4].corners().map(|corner| corners[index / 4 * 4 + corner]);
            breaks.extend(stretches[index].ticks.into_iter().zip(ends));
        }
        breaks.sort_unstable();
        breaks.dedup_by_key(|&mut (tick, _)| tick);
        for index in sides {
            let [a, b] = stretches[index].ticks.map(|tick| runs.len() + breaks.partition_point(|&(at, _)| at < tick));
            ranges[index] = a.min(b) as u32..a.max(b) as u32;
        }
        runs.extend(breaks.windows(2).map(|pair| ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1])));
    }
    (runs, ranges)
}
