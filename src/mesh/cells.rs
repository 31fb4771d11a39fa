//! Cuts patches into cells: parts that are in sight, that need a small grid, and that are small enough for `f32`.
//!
//! A cell's grid is even, so cutting is also what lets the triangles follow the curvature and the perspective.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::MeshError;
use super::bend::{Bend, Terms};
use super::measured::MeasuredPatch;
use super::topology::PatchTopology;
use crate::limits::{MAX_EXPANDED_POINTS, MAX_TRIANGLES};
use crate::spline::{Bounds, WeightedPoint};
use crate::surface::{BezierPatch, Direction};

/// The most steps along a cell, which bounds the work of one GPU thread.
const MOST_RATE: u32 = 16;

/// A patch's parameters are counted in this many ticks. A cell one tick wide is not halved again.
pub(super) const PATCH_TICKS: u64 = 1 << 50;

/// The share of the tolerance that may be paid for treating a cell as flat, as a sweep or as straight.
const SHORTCUT_SHARE: f64 = 1.0 / 16.0;

/// The share of the tolerance that the bound may use. The rest covers the rounding of rates and of links' ends.
const BOUND_SHARE: f64 = 0.999;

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
        let left = topology.reaches.iter().enumerate().map(|(surface, reach)| match WELDING_REACHES * reach {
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

/// A part of a patch that gets one even grid.
#[derive(Debug)]
pub(crate) struct Cell<'a> {
    pub piece: Cow<'a, MeasuredPatch>,
    pub(super) face: u32,
    /// The index of its surface.
    pub surface: u32,
    /// The ranges of its patch's u and v, in ticks.
    pub(super) ranges: [[u64; 2]; 2],
    pub terms: Terms,
    /// What the bound must stay under, where the allowance is least.
    pub tolerance: f64,
    /// The fewest steps along u and v.
    pub least: [u32; 2],
    /// Steps that are surely enough, for which room is made.
    pub most: [u32; 2],
}

impl Cell<'_> {
    /// The steps along u and v. The twin of `measure` in `measure.wgsl`.
    pub(super) fn rates(&self) -> [u32; 2] {
        let rates = counted_bend(&self.piece, self.terms, self.tolerance).rates(self.terms.fan);
        let fits = rates[0] <= self.most[0] && rates[1] <= self.most[1];
        if fits { [0, 1].map(|axis| rates[axis].max(self.least[axis])) } else { self.most }
    }
}

/// The cells of every face, in order.
pub(super) fn cut<'a, G: ToleranceField>(topology: &'a PatchTopology, field: &G) -> Result<Vec<Cell<'a>>, MeshError> {
    let cutter = Cutter { topology, field, triangles: AtomicUsize::new(0), points: AtomicUsize::new(0) };
    let faces = topology.faces.par_iter().enumerate().try_fold(Vec::new, |mut cells, (index, face)| {
        cutter.cut(index, Cow::Borrowed(topology.piece(face)), [[0, PATCH_TICKS]; 2], &mut cells).map(|()| cells)
    });
    Ok(faces.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

struct Cutter<'a, 'g, G> {
    topology: &'a PatchTopology,
    field: &'g G,
    triangles: AtomicUsize,
    /// The control points of all halves so far.
    points: AtomicUsize,
}

impl<'a, G: ToleranceField> Cutter<'a, '_, G> {
    fn cut(
        &self,
        index: usize,
        piece: Cow<'a, MeasuredPatch>,
        ranges: [[u64; 2]; 2],
        cells: &mut Vec<Cell<'a>>,
    ) -> Result<(), MeshError> {
        let face = &self.topology.faces[index];
        let Some(mut allowance) = self.field.allowance(piece.hull, face.surface as usize) else { return Ok(()) };
        // A view can close in past what `f64` holds of the surface. Halving would then never end.
        allowance.tolerance = allowance.tolerance.max(self.topology.surfaces[face.surface as usize].rounding);
        let (terms, tolerance, ample) = cheapest_terms(&piece, allowance.tolerance);
        let widths = ranges.map(|[start, end]| end - start);
        match axis_to_halve::<G>(&piece, allowance, ample) {
            Some(_) if self.field.hides(&piece.patch) => return Ok(()),
            Some(axis) if widths[axis] > 1 => {
                spend(&self.points, piece.patch.controls().len(), MAX_EXPANDED_POINTS)?;
                for (which, half) in piece.patch.halves(Direction::BOTH[axis]).into_iter().enumerate() {
                    let mut ranges = ranges;
                    ranges[axis][1 - which] = ranges[axis][0] + widths[axis] / 2;
                    self.cut(index, Cow::Owned(MeasuredPatch::new(half, Some(piece.sweep))), ranges, cells)?;
                }
                return Ok(());
            }
            Some(_) if G::IS_STRICT => return Err(MeshError::TooSharp { surface: face.surface as usize }),
            _ => {}
        }
        let least = [0, 1].map(|axis| (u64::from(face.least[axis]) * widths[axis]).div_ceil(PATCH_TICKS) as u32);
        let most = [0, 1].map(|axis| (ample[axis].ceil() as u32).clamp(least[axis], MOST_RATE));
        spend(&self.triangles, 2 * (most[0] * most[1]) as usize, MAX_TRIANGLES)?;
        cells.push(Cell { piece, face: index as u32, surface: face.surface, ranges, terms, tolerance, least, most });
        Ok(())
    }
}

fn spend(total: &AtomicUsize, amount: usize, limit: usize) -> Result<(), MeshError> {
    if total.fetch_add(amount, Ordering::Relaxed) + amount <= limit { Ok(()) } else { Err(MeshError::TooManyTriangles) }
}

fn counted_bend(piece: &MeasuredPatch, terms: Terms, tolerance: f64) -> Bend {
    let bend = match piece.flat.star {
        Some((_, sides)) if terms.fan => sides,
        _ if terms.twist => piece.bend,
        _ => piece.bend_of_lines,
    };
    bend.against(terms, tolerance)
}

/// The terms that give the fewest triangles, the tolerance that is left for them, and ample rates.
fn cheapest_terms(piece: &MeasuredPatch, tolerance: f64) -> (Terms, f64, [f64; 2]) {
    let is_cheap = |cost: f64| cost <= SHORTCUT_SHARE * tolerance;
    let offer = |terms: Terms, cost: f64| {
        let left = BOUND_SHARE * tolerance - cost;
        (terms, left, counted_bend(piece, terms, left).ample_rates(terms.fan))
    };
    if let Some(cost) = piece.flat.quadrilateral.filter(|&cost| is_cheap(cost)) {
        return offer(Terms { along: [false; 2], twist: false, fan: false }, cost);
    }
    let grid = if is_cheap(piece.sweep.twist) {
        let cost = piece.sweep.twist + piece.sweep.along.into_iter().filter(|&cost| is_cheap(cost)).sum::<f64>();
        offer(Terms { along: piece.sweep.along.map(|cost| !is_cheap(cost)), twist: false, fan: false }, cost)
    } else {
        offer(Terms { along: [true; 2], twist: true, fan: false }, 0.0)
    };
    let star = piece.flat.star.filter(|&(cost, _)| is_cheap(cost));
    let fan = star.map(|(cost, _)| offer(Terms { along: [true; 2], twist: false, fan: true }, cost));
    let steps = |rates: [f64; 2]| rates.map(|rate| rate.ceil().max(1.0));
    fan.filter(|fan| steps(fan.2).iter().sum::<f64>() < steps(grid.2).iter().product()).unwrap_or(grid)
}

/// `None` if the piece will do as one cell.
fn axis_to_halve<G: ToleranceField>(
    piece: &MeasuredPatch,
    allowance: LocalTolerance,
    rates: [f64; 2],
) -> Option<usize> {
    let unevenness = piece.frame.heaviest / piece.frame.lightest;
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
