//! The work for an export: batches of pieces that `f32` can flatten, whatever the tolerance.
//!
//! The shader only returns parameters, and the vertices are evaluated in `f64`. So a record may hold any copy of a piece
//! in which distances from chords are no smaller than the true ones.

use std::collections::VecDeque;

use glam::DVec3;

use super::batch::{Forms, items_of};
use super::layout::Item;
use super::record::{MOST_STEPS, push_record};
use super::rounding::{Evaluation, LEAST_SHARE};
use crate::encode::layout::Word;
use crate::limits::MAX_VERTICES;
use crate::spline::{BSpline, BezierSegment, BezierSegments, WeightedPoint};
use crate::tessellate::bound::{Bound, Cut, ITEM_LINES, is_one_line};
use crate::tessellate::pieces::{Range, Verdict, WIDEST_SPREAD, walk};
use crate::tessellate::runs::{export_budget, in_tolerances};
use crate::tessellate::{Budget, FlattenError, FlattenOptions};

/// A piece is squeezed until its control polygon is this steep,
const SQUEEZED_SLOPE: f64 = 0.125;
/// which makes a distance across the chord at most √(1 + slope²) times the distance to a line. This allows for that.
const SQUEEZED_GAIN: f64 = 1.01;
/// It stays this many tolerances long, however straight it is.
const SQUEEZED_LENGTH: f64 = 64.0;

/// Work items that the host has made, with records of their own.
#[derive(Default)]
pub(crate) struct ExportBatch {
    pub items: Vec<Item>,
    pub records: Vec<Word>,
    pub slots: u32,
    pub forms: Forms,
}

impl ExportBatch {
    /// Adds the items of a piece in which no line may be longer than `length`.
    fn push(&mut self, piece: &[WeightedPoint], evaluation: Evaluation, cut: Cut, length: f64) {
        let (record, flags) = (push_record(&mut self.records, piece, [0.0, 1.0]), evaluation.item_flags());
        let length_factor = length.recip() as f32;
        let first =
            Item { record, flags, slot: self.slots, style: 0, start: 0.0, end: 1.0, instance: 0, length_factor };
        self.items.extend(items_of(cut, first).map(|(item, _)| item));
        self.slots += cut.steps;
        self.forms.add(evaluation);
    }

    /// Whether it is worth sending. That keeps what has to be read back at once to a few megabytes.
    fn is_full(&self) -> bool {
        self.slots >= 1 << 20 || self.items.len().max(self.records.len()) >= 1 << 19
    }
}

/// Where the parameters from some consecutive items belong.
pub(crate) struct ExportPiece<'a> {
    pub curve: usize,
    pub segment: BezierSegment<'a>,
    pub range: Range,
    /// Its control points, unless it is the whole segment.
    controls: Option<Box<[WeightedPoint]>>,
    pub items: std::ops::Range<usize>,
}

impl ExportPiece<'_> {
    /// The point at the piece's own parameter `t`.
    pub fn eval(&self, t: f64) -> DVec3 {
        self.controls.as_ref().map_or(self.segment, |controls| BezierSegment::new(controls, [0.0, 1.0])).eval(t)
    }
}

/// A batch, with its pieces in order.
type Filled<'a> = (ExportBatch, Vec<ExportPiece<'a>>);

/// An export's batches, which are made as they are asked for. An item's length factor is the inverse of the longest
/// line, in the record's own units.
pub(crate) struct ExportPlan<'a> {
    options: &'a FlattenOptions,
    /// Those that are in no batch yet, each with its curve and that curve's budget.
    segments: Box<dyn Iterator<Item = (usize, Budget, BezierSegment<'a>)> + Send + 'a>,
    /// The last is being filled. One segment can fill several.
    batches: VecDeque<Filled<'a>>,
}

impl<'a> ExportPlan<'a> {
    /// `forms` holds the Bézier segments of each curve.
    pub fn new<C: AsRef<BSpline>>(
        curves: &[C],
        forms: &'a [BezierSegments],
        options: &'a FlattenOptions,
    ) -> Result<Self, FlattenError> {
        options.validate()?;
        let budgets = curves.iter().map(|curve| export_budget(curve.as_ref(), options));
        let budgets: Vec<_> = budgets.collect::<Result<_, _>>()?;
        let segments = |budgets: Vec<Budget>| {
            let curves = budgets.into_iter().zip(forms).enumerate();
            curves.flat_map(|(curve, (budget, form))| form.iter().map(move |segment| (curve, budget, segment)))
        };
        // Counting comes first, so that too fine a request is refused before the device has done any of it.
        let (mut sure, mut local) = (0, Vec::new());
        for (_, budget, segment) in segments(budgets.clone()) {
            for_each_piece(segment, budget, options, &mut local, |piece| {
                sure += piece.cut.steps as usize;
                if sure > MAX_VERTICES { Err(options.too_many_vertices()) } else { Ok(()) }
            })?;
        }
        Ok(Self { options, segments: Box::new(segments(budgets)), batches: VecDeque::from([Filled::default()]) })
    }

    pub fn next_batch(&mut self) -> Result<Option<Filled<'a>>, FlattenError> {
        let mut local = Vec::new();
        while self.batches.len() == 1
            && let Some((curve, budget, segment)) = self.segments.next()
        {
            for_each_piece(segment, budget, self.options, &mut local, |piece| {
                let LocalPiece { range, controls, local, evaluation, cut, length } = piece;
                let (batch, pieces) = self.batches.back_mut().expect("a full batch is followed by a new one");
                let first_item = batch.items.len();
                batch.push(local, evaluation, cut, length);
                let controls = (range != Range::WHOLE).then(|| controls.into());
                pieces.push(ExportPiece { curve, segment, range, controls, items: first_item..batch.items.len() });
                if batch.is_full() {
                    self.batches.push_back(Filled::default());
                }
                Ok(())
            })?;
        }
        Ok(self.batches.pop_front().filter(|(_, pieces)| !pieces.is_empty()))
    }
}

/// A piece of a segment, with the copy of it that the shader gets.
struct LocalPiece<'a> {
    range: Range,
    controls: &'a [WeightedPoint],
    local: &'a [WeightedPoint],
    evaluation: Evaluation,
    cut: Cut,
    /// The longest line, in the units of `local`.
    length: f64,
}

fn for_each_piece(
    segment: BezierSegment<'_>,
    budget: Budget,
    options: &FlattenOptions,
    local: &mut Vec<WeightedPoint>,
    mut visit: impl FnMut(LocalPiece<'_>) -> Result<(), FlattenError>,
) -> Result<(), FlattenError> {
    walk(segment.controls(), |controls, range| match localize(controls, budget, options, local)? {
        Some((evaluation, steps, length)) => {
            let cut = Cut::new(steps, options.method);
            visit(LocalPiece { range, controls, local, evaluation, cut, length })?;
            Ok(Verdict::Settled)
        }
        None if range.can_split() => Ok(Verdict::Split),
        None => Err(options.too_many_vertices()),
    })
}

/// Puts a copy of `piece` into `local`, from the origin and in tolerances. Returns its evaluation, its sure steps and the
/// longest line in it, or `None` if the piece must be split first.
fn localize(
    piece: &[WeightedPoint],
    budget: Budget,
    options: &FlattenOptions,
    local: &mut Vec<WeightedPoint>,
) -> Result<Option<(Evaluation, u32, f64)>, FlattenError> {
    let mut length = budget.length / budget.tolerance;
    in_tolerances(piece, budget, local);
    let left = |length: f64| Budget { tolerance: LEAST_SHARE, length: LEAST_SHARE * length };
    let fit = |bound: Bound, length: f64| {
        let evaluation = Evaluation::of(piece.len() - 1, bound.spread, bound.speed, 0.0, length)?;
        let steps = bound.sure_steps(left(length));
        (bound.spread <= WIDEST_SPREAD && steps <= MOST_STEPS).then_some((evaluation, steps, length))
    };
    // Steps that need no test never read their record.
    let untested =
        |steps| Some((Evaluation { is_bernstein: false, is_rational: false, rounding: 0 }, steps, f64::INFINITY));

    let bound = Bound::of(local);
    let steps = bound.sure_steps(left(length));
    if let Some(steps) = options.fixed_steps() {
        return Ok(untested(steps));
    }
    let plain = fit(bound, length);
    if steps == 1 || (plain.is_none() || steps > ITEM_LINES) && is_one_line(local, budget.in_tolerances()) {
        return Ok(untested(1));
    }
    if plain.is_some() || bound.spread > WIDEST_SPREAD {
        return Ok(plain);
    }
    if steps as usize > MAX_VERTICES {
        return Err(options.too_many_vertices());
    }
    Ok(squeeze(local).and_then(|shrinkage| {
        length *= shrinkage;
        fit(Bound::of(local), length)
    }))
}

/// Shortens a nearly straight piece along its chord, which leaves its sag as it is and makes it small enough for `f32`.
/// Without this, a very fine tolerance would cut pieces shorter than the lines that they need. Returns a factor that
/// every length shrinks by at most, or `None` if the piece is not straight enough to gain.
fn squeeze(local: &mut [WeightedPoint]) -> Option<f64> {
    let chord = local[local.len() - 1].position;
    let along = chord.try_normalize()?;
    let (side, up) = along.any_orthonormal_pair();
    for point in local.iter_mut() {
        point.position = DVec3::from_array([along, side, up].map(|axis| axis.dot(point.position)));
    }
    // Every chord's direction lies within the cone of the control polygon's legs.
    let legs = local.windows(2).map(|pair| pair[1].position - pair[0].position).filter(|&leg| leg != DVec3::ZERO);
    let slope =
        legs.map(|leg| if leg.x > 0.0 { leg.y.hypot(leg.z) / leg.x } else { f64::INFINITY }).fold(0.0, f64::max);
    let factor = (slope / SQUEEZED_SLOPE).max(SQUEEZED_LENGTH / chord.length());
    (factor < 1.0).then(|| {
        local.iter_mut().for_each(|point| point.position *= DVec3::new(factor, SQUEEZED_GAIN, SQUEEZED_GAIN));
        factor / slope.hypot(1.0)
    })
}
