//! Cuts patches into cells: parts that are in sight, that need a small grid, and that are small enough for `f32`.
//!
//! A cell's grid is even, so cutting is also what lets the triangles follow the curvature and the perspective.

use std::borrow::Cow;

use rayon::prelude::*;

use super::MeshError;
use super::bend::Terms;
use super::budget::Budget;
use super::measured::MeasuredPatch;
use super::side::Side;
use super::terms::Choice;
use super::topology::{JoinedPatch, PatchTopology};
use crate::spline::{Bounds, WeightedPoint};
use crate::surface::{BezierPatch, Direction};

/// The most steps along a cell, which bounds the work of one GPU thread.
pub(crate) const MOST_RATE: u32 = 16;

/// A patch's parameters are counted in this many ticks. A cell one tick wide is not halved again.
pub(super) const PATCH_TICKS: u64 = 1 << 50;

/// A cell whose weights or allowance vary by more than this factor is halved to even them out, whichever way it bends.
const WIDEST_SPREAD: f64 = 4.0;

/// How far a vertex can be from its place, in reaches: it is taken from an edge that may be two reaches off in each
/// coordinate.
const WELDING_REACHES: f64 = 4.0;

/// What the triangles of some piece are allowed, in model units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalTolerance {
    /// The distance from the surface, where it is least.
    pub tolerance: f64,
    /// How many times more that is elsewhere on the piece.
    pub spread: f64,
}

/// Says how fine the triangles must be in each place.
pub(crate) trait ToleranceField: Sync {
    /// Whether a cell that cannot be halved further is an error, rather than made as fine as it can be.
    const IS_STRICT: bool;

    /// The largest radius of a cell times the ratio of its weights, in tolerances, for which its vertices can be
    /// computed precisely enough.
    const LARGEST_RADIUS: f64;

    /// `None` if a piece's box is out of sight. `surface` is the index of its surface.
    fn allowance(&self, hull: Bounds, surface: usize) -> Option<LocalTolerance>;

    /// A closer look, before a patch is halved.
    fn hides(&self, patch: &BezierPatch) -> bool;
}

/// One tolerance in model units, less what welding may take of it on each surface.
pub(crate) struct UniformTolerance(Vec<f64>);

impl UniformTolerance {
    pub fn new(topology: &PatchTopology, tolerance: f64) -> Result<Self, MeshError> {
        let left = topology.surfaces.iter().enumerate().map(|(surface, each)| match WELDING_REACHES * each.reach {
            taken if taken <= tolerance / 2.0 => Ok(tolerance - taken),
            taken => Err(MeshError::TooFine { surface, finest: 2.2 * taken }),
        });
        left.collect::<Result<_, _>>().map(Self)
    }
}

impl ToleranceField for UniformTolerance {
    const IS_STRICT: bool = true;
    const LARGEST_RADIUS: f64 = f64::INFINITY;

    fn allowance(&self, _: Bounds, surface: usize) -> Option<LocalTolerance> {
        Some(LocalTolerance { tolerance: self.0[surface], spread: 1.0 })
    }

    fn hides(&self, _: &BezierPatch) -> bool {
        false
    }
}

/// The ranges of a patch's u and v that a part of it covers, in ticks.
type Ranges = [[u64; 2]; 2];

const WHOLE: Ranges = [[0, PATCH_TICKS]; 2];

/// A part of a patch that gets one even grid.
#[derive(Debug)]
pub(crate) struct Cell<'a> {
    pub piece: Cow<'a, MeasuredPatch>,
    pub face: u32,
    /// The index of its surface.
    pub surface: u32,
    pub(super) ranges: Ranges,
    pub terms: Terms,
    /// What the bound must stay under, where the allowance is least.
    pub tolerance: f64,
    /// The fewest steps along u and v.
    pub least: [u32; 2],
    /// Steps that are surely enough, for which room is made.
    pub most: [u32; 2],
}

impl<'a> Cell<'a> {
    fn new(topology: &PatchTopology, face: u32, piece: Cow<'a, MeasuredPatch>, ranges: Ranges, choice: Choice) -> Self {
        let (JoinedPatch { surface, least, .. }, (terms, tolerance, ample)) = (&topology.faces[face], choice);
        let share = |axis: usize| u64::from(least[axis]) * (ranges[axis][1] - ranges[axis][0]);
        let least = [0, 1].map(|axis| share(axis).div_ceil(PATCH_TICKS) as u32);
        let most = [0, 1].map(|axis| (ample[axis].ceil() as u32).clamp(least[axis], MOST_RATE));
        Self { piece, face, surface: *surface, ranges, terms, tolerance, least, most }
    }

    /// A whole patch with the terms of the tolerance `finest`, which must be known to need no cutting at `tolerance`.
    pub fn uncut(topology: &'a PatchTopology, face: u32, finest: f64, tolerance: f64) -> Self {
        let (piece, ratio) = (topology.piece(face), tolerance / finest);
        let (terms, left, ample) = piece.cheapest_terms(finest);
        let choice = (terms, left / finest * tolerance, ample.map(|rate| rate / ratio.sqrt()));
        Self::new(topology, face, Cow::Borrowed(piece), WHOLE, choice)
    }

    /// The edges that it borders on for only a part of their length.
    pub fn broken_edges(&self, topology: &PatchTopology) -> impl Iterator<Item = u32> {
        let is_broken = |side: &Side| {
            let (along, across) = (self.ranges[side.axis()], self.ranges[1 - side.axis()]);
            along != WHOLE[0] && across[side.level()] % PATCH_TICKS == 0
        };
        Side::ALL.into_iter().filter(is_broken).filter_map(|side| topology.faces[self.face].edge(side.index()))
    }

    /// The steps along u and v. The twin of `choose_rates` in `rates.wgsl`.
    pub(super) fn rates(&self) -> [u32; 2] {
        let rates = self.piece.counted_bend(self.terms, self.tolerance).rates(self.terms.fan);
        let fits = rates[0] <= self.most[0] && rates[1] <= self.most[1];
        if fits { [0, 1].map(|axis| rates[axis].max(self.least[axis])) } else { self.most }
    }
}

/// The cells of `faces`, in order.
pub(crate) fn cut<'a>(
    topology: &'a PatchTopology,
    faces: &[u32],
    field: &impl ToleranceField,
    budget: &Budget,
) -> Result<Vec<Cell<'a>>, MeshError> {
    let cutter = Cutter { topology, field, budget };
    let cells = faces.par_iter().try_fold(Vec::new, |mut cells, &face| {
        cutter.cut(face, Cow::Borrowed(topology.piece(face)), WHOLE, &mut cells).map(|()| cells)
    });
    Ok(cells.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

struct Cutter<'a, 'g, G> {
    topology: &'a PatchTopology,
    field: &'g G,
    budget: &'g Budget,
}

impl<'a, G: ToleranceField> Cutter<'a, '_, G> {
    fn cut(
        &self,
        face: u32,
        piece: Cow<'a, MeasuredPatch>,
        ranges: Ranges,
        cells: &mut Vec<Cell<'a>>,
    ) -> Result<(), MeshError> {
        let surface = self.topology.faces[face].surface;
        let Some(mut allowance) = self.field.allowance(piece.hull, surface as usize) else { return Ok(()) };
        // A view can close in past what `f64` holds of the surface. Halving would then never end.
        allowance.tolerance = allowance.tolerance.max(self.topology.surfaces[surface].measured.rounding);
        let widths = ranges.map(|[start, end]| end - start);
        let choice @ (.., ample) = piece.cheapest_terms(allowance.tolerance);
        match axis_to_halve::<G>(&piece, allowance, ample) {
            Some(_) if self.field.hides(&piece.patch) => return Ok(()),
            Some(axis) if widths[axis] > 1 => {
                self.budget.spend_points(piece.patch.controls().len())?;
                for (which, half) in piece.patch.halves(Direction::BOTH[axis]).into_iter().enumerate() {
                    let mut ranges = ranges;
                    ranges[axis][1 - which] = ranges[axis][0] + widths[axis] / 2;
                    self.cut(face, Cow::Owned(MeasuredPatch::new(half, Some(piece.sweep))), ranges, cells)?;
                }
                return Ok(());
            }
            Some(_) if G::IS_STRICT => return Err(MeshError::TooSharp { surface: surface as usize }),
            _ => {}
        }
        let cell = Cell::new(self.topology, face, piece, ranges, choice);
        self.budget.spend_triangles(2 * (cell.most[0] * cell.most[1]) as usize)?;
        if self.budget.keeps(size_of::<Cell>() + size_of_val(cell.piece.patch.controls())) {
            cells.push(cell);
        }
        Ok(())
    }
}

/// `None` if the piece will do as one cell.
fn axis_to_halve<G: ToleranceField>(
    piece: &MeasuredPatch,
    allowance: LocalTolerance,
    rates: [f64; 2],
) -> Option<usize> {
    let unevenness = piece.frame.unevenness();
    let is_light = rates.iter().all(|&rate| rate <= f64::from(MOST_RATE));
    let is_small = piece.frame.radius * unevenness <= G::LARGEST_RADIUS * allowance.tolerance;
    if is_light && is_small {
        return None;
    }
    // The direction in which some line of the net is longest, when its steps are taken by `measure`.
    let longer = |measure: &dyn Fn(WeightedPoint, WeightedPoint) -> f64| {
        let [u, v] = Direction::BOTH.map(|direction| {
            let lines = (0..=piece.patch.degrees()[direction.other() as usize]).map(|i| piece.patch.line(direction, i));
            lines.map(|line| line.clone().zip(line.skip(1)).map(|(a, b)| measure(a, b)).sum()).fold(0.0, f64::max)
        });
        usize::from(v > u)
    };
    // The bound on a rational piece grows with its length, in both directions.
    let is_worth_shortening = unevenness > 1.0 && rates.iter().all(|&rate| rate >= f64::from(MOST_RATE / 2));
    Some(if unevenness > WIDEST_SPREAD {
        longer(&|a, b| (a.weight / b.weight).ln().abs())
    } else if !is_small || is_worth_shortening || allowance.spread > WIDEST_SPREAD {
        // Size comes before bending, or a close-up would slice a ruled surface into strips too long to be culled.
        longer(&|a, b| (a.position - b.position).abs().max_element())
    } else {
        usize::from(rates[1] > rates[0])
    })
}
