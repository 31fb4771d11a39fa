//! The adaptive method on the CPU, with a curve in each SIMD lane.
//!
//! ```text
//! Bézier segments ─► cubics ─► chains ─┬─► even:   one cubic in each lane  ─┬─► parameters ─► vertices, in f64
//!                    fit               └─► greedy: one chain in each lane  ─┘
//! ```
//!
//! A *chain* is a run of cubics with a vertex at each end, and none prescribed between. The lanes only choose
//! parameters, in `f32` where that costs little of the tolerance and in `f64` elsewhere.

mod chord;
pub(crate) mod cubic;
mod density;
pub(crate) mod even;
mod fit;
mod greedy;
mod hull;
pub(crate) mod lanes;
mod solve;

use std::ops::Range;

use fearless_simd::Level;
use glam::DVec3;

pub(crate) use self::fit::TooManyLines;
use self::fit::{Cubic, Fitter, LONGEST};
use self::greedy::Stop;
use self::solve::Solver;
use super::Budget;
use super::bound::{greater, is_one_line, whole_steps};
use super::runs::in_tolerances;
use crate::limits::MAX_VERTICES;
use crate::scene::Polyline;
use crate::spline::{BezierSegment, WeightedPoint};

/// A chain with more sure steps than this is cut, so that it fills several lanes,
const MOST_CHAIN_STEPS: usize = 512;
/// into chains that need at least this many lines. A cut costs half a line on average.
const LEAST_CHAIN_LINES: f64 = 128.0;

/// How the lines of a chain are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// Each is as long as it can be, which takes the fewest.
    Greedy,
    /// They are spread evenly, which is several times as fast. It is only tried on a chain of one cubic.
    Even,
}

struct Chain {
    cubics: Range<usize>,
    budget: Budget,
    /// `None` once its lines are known.
    spacing: Option<Spacing>,
    /// The ends of its lines but the last, in [`Chains::stops`].
    stops: Range<usize>,
    /// Its last parameter and point, which are kept exactly so that runs connect and closed curves close.
    end: (f64, DVec3),
}

/// Chains are added, solved together, and read back by their numbers. All memory is kept for the next ones.
pub(crate) struct Chains {
    fitter: Fitter,
    chains: Vec<Chain>,
    stops: Vec<Stop>,
    solver: Solver,
    local: Vec<WeightedPoint>,
    /// Of the chains that need no cubic.
    plain_lines: usize,
}

impl Chains {
    pub fn new(level: Level) -> Self {
        let (chains, stops, local) = Default::default();
        Self { fitter: Fitter::default(), chains, stops, solver: Solver::new(level), local, plain_lines: 0 }
    }

    pub fn clear(&mut self) {
        self.fitter.clear();
        self.chains.clear();
        self.stops.clear();
        self.plain_lines = 0;
    }

    /// The number of the next chain.
    pub fn count(&self) -> usize {
        self.chains.len()
    }

    /// A measure of the memory in use, in cubics.
    pub fn size(&self) -> usize {
        self.fitter.cubics.len().max(self.chains.len())
    }

    /// A number of lines that is sure to flatten everything added.
    pub fn sure_lines(&self) -> usize {
        self.fitter.steps + self.plain_lines
    }

    /// Adds connected segments as one chain, or as several if they need very many lines.
    #[inline]
    pub fn add<'a>(
        &mut self,
        segments: impl ExactSizeIterator<Item = BezierSegment<'a>> + DoubleEndedIterator + Clone,
        budget: Budget,
        spacing: Spacing,
    ) -> Result<(), TooManyLines> {
        let Some(last) = segments.clone().next_back() else { return Ok(()) };
        let (first, end) = (self.fitter.cubics.len(), (last.domain()[1], last.end()));
        if segments.len() == 1 && (last.degree() == 1 || spacing == Spacing::Greedy) {
            in_tolerances(last.controls(), budget, &mut self.local);
            if is_one_line(&self.local, budget.in_tolerances()) {
                self.plain_lines += 1;
                self.chains.push(Chain { cubics: first..first, budget, spacing: None, stops: 0..0, end });
                return Ok(());
            } else if last.degree() == 1 && !last.is_rational() {
                return self.add_equal_lines(last, budget);
            }
        }
        let steps = self.fitter.steps;
        self.fitter.length = 0.0;
        self.fitter.add(segments, budget)?;
        let mut cubics = first..self.fitter.cubics.len();
        if self.fitter.steps - steps > MOST_CHAIN_STEPS || self.fitter.length > LONGEST {
            cubics.start = self.cut(cubics.clone(), budget);
        }
        let spacing = if cubics.len() == 1 && last.degree() <= 3 { spacing } else { Spacing::Greedy };
        self.chains.push(Chain { cubics, budget, spacing: Some(spacing), stops: 0..0, end });
        Ok(())
    }

    /// Divides a straight line that is longer than the maximum.
    fn add_equal_lines(&mut self, line: BezierSegment<'_>, budget: Budget) -> Result<(), TooManyLines> {
        let lines = whole_steps(self.local[1].position.length() / budget.in_tolerances().length);
        self.plain_lines += lines as usize;
        if self.sure_lines() > MAX_VERTICES {
            return Err(TooManyLines);
        }
        let (cubic, first) = (self.fitter.cubics.len(), self.stops.len());
        self.fitter.cubics.push(Cubic::line(line, self.local[1].position));
        self.stops.extend((1..lines).map(|step| Stop { cubic: 0, t: f64::from(step) / f64::from(lines) }));
        let (stops, end) = (first..self.stops.len(), (line.domain()[1], line.end()));
        self.chains.push(Chain { cubics: cubic..cubic + 1, budget, spacing: None, stops, end });
        Ok(())
    }

    /// Makes chains of all of `cubics` but the last few, and returns where those start.
    fn cut(&mut self, cubics: Range<usize>, budget: Budget) -> usize {
        let (all, mut first, mut lines) = (&self.fitter.cubics, cubics.start, 0.0);
        for index in cubics.start + 1..cubics.end {
            // A cubic that is within the tolerance of its chord may share a line with any number of others.
            let [for_sag, for_length] = all[index - 1].rough_lines(budget.in_tolerances().length);
            lines += greater(for_sag.floor(), for_length);
            let next = &all[index];
            if lines >= LEAST_CHAIN_LINES || ((next.origin - all[first].origin) / budget.tolerance).length() > LONGEST {
                let (spacing, end) = (Some(Spacing::Greedy), self.fitter.vertex(next, 0.0, budget.tolerance));
                self.chains.push(Chain { cubics: first..index, budget, spacing, stops: 0..0, end });
                (first, lines) = (index, 0.0);
            }
        }
        first
    }

    /// Finds the lines of every chain.
    pub fn solve(&mut self) {
        self.solver.solve(&self.fitter, &mut self.chains, &mut self.stops);
    }

    /// The number of lines in some solved chains.
    pub fn lines(&self, chains: Range<usize>) -> usize {
        self.chains[chains].iter().map(|chain| chain.stops.len() + 1).sum()
    }

    /// Appends the end of each line of some solved chains.
    #[inline]
    pub fn extend(&self, chains: Range<usize>, run: &mut Polyline) {
        for chain in &self.chains[chains] {
            let (cubics, stops) = (&self.fitter.cubics[chain.cubics.clone()], &self.stops[chain.stops.clone()]);
            // Both lists are sized first, so that the loop neither checks for room nor stores their lengths.
            let first = run.parameters.len();
            run.parameters.resize(first + stops.len() + 1, chain.end.0);
            run.points.extend(stops.iter().zip(&mut run.parameters[first..]).map(|(stop, parameter)| {
                let point;
                (*parameter, point) = self.fitter.vertex(&cubics[stop.cubic as usize], stop.t, chain.budget.tolerance);
                point
            }));
            run.points.push(chain.end.1);
        }
    }

    /// Calls `visit` with the point at the end of each line of some solved chains.
    #[inline(always)]
    pub fn for_each_point(&self, chains: Range<usize>, mut visit: impl FnMut(DVec3)) {
        for chain in &self.chains[chains] {
            let cubics = &self.fitter.cubics[chain.cubics.clone()];
            for stop in &self.stops[chain.stops.clone()] {
                visit(self.fitter.vertex(&cubics[stop.cubic as usize], stop.t, chain.budget.tolerance).1);
            }
            visit(chain.end.1);
        }
    }
}
