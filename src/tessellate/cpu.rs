//! The CPU backend: the shader's algorithm in `f64`, on every core.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::bound::{Bound, Cut, ITEM_LINES, is_one_line};
use super::jet::{Bernstein, Power, Segment};
use super::lanes::FourAtOnce;
use super::pieces::{Range, Verdict, WIDEST_SPREAD, walk};
use super::runs::{export_budget, extend_run, in_tolerances};
use super::subdivide::{Item, OneByOne, Vertices, adaptive, midpoint, uniform};
use super::vector::Vector;
use super::{Budget, FlattenError, FlattenOptions, Method};
use crate::limits::MAX_VERTICES;
use crate::scene::Polyline;
use crate::spline::{BSpline, BezierSegment, BezierSegments, WeightedPoint};

/// A longer curve is shared between threads in stretches of this many segments.
const SEGMENTS_PER_TASK: usize = 4096;

/// A longer polyline takes the memory in which it was made, so that it is never held twice.
const MOST_COPIED_VERTICES: usize = 1 << 16;

/// Turns curves into polylines within a tolerance, without a GPU.
///
/// The polylines come in the order of the curves: one for each, and one more for each jump.
///
/// # The promise
///
/// Every vertex lies on the curve, and between two consecutive vertices the curve stays within the tolerance of the
/// line segment that joins them. No line is longer than the maximum length. Only [`Method::Uniform`] with a fixed
/// number of steps is exempt.
///
/// ```
/// use loftline::glam::DVec3;
/// use loftline::spline::BSpline;
/// use loftline::{FlattenOptions, flatten};
///
/// let circle = BSpline::circle(DVec3::ZERO, 10.0)?;
/// let polylines = flatten(&[circle], &FlattenOptions::new(0.01))?;
/// for line in polylines[0].points.windows(2) {
///     assert!(line[0].midpoint(line[1]).length() >= 10.0 - 0.01);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn flatten<C: AsRef<BSpline> + Sync>(
    curves: &[C],
    options: &FlattenOptions,
) -> Result<Vec<Polyline>, FlattenError> {
    options.validate()?;
    let claimed = AtomicUsize::new(0);
    let groups = curves.par_iter().enumerate().try_fold(Worker::new, |mut worker, (curve, spline)| {
        flatten_curve(curve, spline.as_ref(), options, &claimed, &mut worker).map(|()| worker)
    });
    let mut groups = groups.map(|worker| Ok(worker?.polylines)).collect::<Result<Vec<_>, _>>()?.into_iter();
    let mut polylines = groups.next().unwrap_or_default();
    groups.for_each(|group| polylines.extend(group));
    Ok(polylines)
}

fn flatten_curve(
    curve: usize,
    spline: &BSpline,
    options: &FlattenOptions,
    claimed: &AtomicUsize,
    worker: &mut Worker,
) -> Result<(), FlattenError> {
    let job =
        Job { curve, segments: spline.bezier_segments(), budget: export_budget(spline, options)?, options, claimed };
    let count = job.segments.iter().len();
    if count <= SEGMENTS_PER_TASK {
        return job.flatten(0..count, worker);
    }
    let stretches = (0..count).into_par_iter().step_by(SEGMENTS_PER_TASK).map(|first| {
        let mut worker = Worker::new();
        job.flatten(first..count.min(first + SEGMENTS_PER_TASK), &mut worker).map(|()| worker.polylines)
    });
    let polylines = &mut worker.polylines;
    for run in stretches.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
        match polylines.last_mut() {
            Some(last) if last.curve == curve && last.points.last() == run.points.first() => {
                last.parameters.extend_from_slice(&run.parameters[1..]);
                last.points.extend_from_slice(&run.points[1..]);
            }
            _ => polylines.push(run),
        }
    }
    Ok(())
}

/// One curve being flattened.
struct Job<'a> {
    curve: usize,
    segments: BezierSegments,
    budget: Budget,
    options: &'a FlattenOptions,
    /// The sure number of vertices of all stretches so far, claimed before they are made.
    claimed: &'a AtomicUsize,
}

impl Job<'_> {
    fn flatten(&self, stretch: std::ops::Range<usize>, worker: &mut Worker) -> Result<(), FlattenError> {
        let Worker { polylines, run, cuts, local, room } = worker;
        let segments = stretch.filter_map(|index| self.segments.get(index));
        let mut sure = 0;
        cuts.clear();
        for segment in segments.clone() {
            let mut whole = None;
            self.for_each_piece(segment, local, |_, range, cut| {
                sure += cut.steps as usize;
                whole = (range == Range::WHOLE).then_some(cut);
            })?;
            cuts.push(whole);
        }
        if self.claimed.fetch_add(sure + 1, Ordering::Relaxed) + sure >= MAX_VERTICES {
            return Err(self.options.too_many_vertices());
        }
        run.parameters.reserve(sure + 1);
        run.points.reserve(sure + 1);
        for (segment, &whole) in segments.zip(&*cuts) {
            if run.points.last() != Some(&segment.start()) {
                hand_over(run, polylines);
                run.curve = self.curve;
                run.parameters.push(segment.domain()[0]);
                run.points.push(segment.start());
            }
            match whole {
                Some(cut) => self.flatten_piece(segment, segment.controls(), Range::WHOLE, cut, run, room),
                None => self.for_each_piece(segment, local, |piece, range, cut| {
                    self.flatten_piece(segment, piece, range, cut, run, room)
                })?,
            }
        }
        hand_over(run, polylines);
        Ok(())
    }

    #[inline]
    fn for_each_piece(
        &self,
        segment: BezierSegment<'_>,
        local: &mut Vec<WeightedPoint>,
        mut visit: impl FnMut(&[WeightedPoint], Range, Cut),
    ) -> Result<(), FlattenError> {
        if let Some(steps) = self.options.fixed_steps() {
            visit(segment.controls(), Range::WHOLE, Cut::new(steps, self.options.method));
            return Ok(());
        }
        walk(segment.controls(), |piece, range| {
            in_tolerances(piece, self.budget, local);
            let (local, budget) = (&local[..], self.budget.in_tolerances());
            // A constant length lets the compiler unroll the common case.
            let bound = if let Ok(cubic) = <&[_; 4]>::try_from(local) { Bound::of(cubic) } else { Bound::of(local) };
            let (mut steps, is_spread) = (bound.sure_steps(budget), bound.spread > WIDEST_SPREAD);
            if (is_spread || steps > ITEM_LINES) && is_one_line(local, budget) {
                steps = 1;
            } else if is_spread && range.can_split() {
                return Ok(Verdict::Split);
            } else if steps as usize > MAX_VERTICES {
                return Err(self.options.too_many_vertices());
            }
            visit(piece, range, Cut::new(steps, self.options.method));
            Ok(Verdict::Settled)
        })
    }

    #[inline]
    fn flatten_piece(
        &self,
        segment: BezierSegment<'_>,
        piece: &[WeightedPoint],
        range: Range,
        cut: Cut,
        run: &mut Polyline,
        room: &mut Room,
    ) {
        if cut.steps == 1 {
            return extend_run(run, segment, std::iter::once((range.end, piece[piece.len() - 1].position)));
        }
        if self.options.fixed_steps().is_some() {
            // No bound is needed here, so the weights may be too far apart for anything but de Casteljau's algorithm.
            let steps = (1..=cut.steps).map(|step| f64::from(step) / f64::from(cut.steps));
            return extend_run(run, segment, steps.map(|t| (t, segment.eval(t))));
        }
        let (first, end, scale) = (piece[0], piece[piece.len() - 1].position, self.budget.tolerance.recip());
        let out = &mut Output { run, segment, range, origin: first.position, end, unit: self.budget.tolerance };
        let is_polynomial = piece.iter().all(|point| point.weight == first.weight);
        let is_flat = piece.iter().all(|point| point.position.z == first.position.z);
        let Room { flat, spatial } = room;
        match (piece.len() <= 4, is_polynomial, is_flat) {
            (true, true, true) => self.subdivide(&Power::new(piece, scale), in_lanes::<_, 2>, cut, out, flat),
            (true, true, false) => self.subdivide(&Power::new(piece, scale), in_lanes::<_, 3>, cut, out, spatial),
            (true, false, true) => self.subdivide(&Power::<_, true>::new(piece, scale), in_turn, cut, out, flat),
            (true, false, false) => self.subdivide(&Power::<_, true>::new(piece, scale), in_turn, cut, out, spatial),
            (false, ..) => self.subdivide(&Bernstein::new(piece, scale), in_turn, cut, out, spatial),
        }
    }

    fn subdivide<S: Segment>(
        &self,
        segment: &S,
        adaptive: impl Fn(&S, Item, &mut Vertices<S::Vector>) -> Option<usize>,
        cut: Cut,
        out: &mut Output<'_>,
        room: &mut Vertices<S::Vector>,
    ) {
        let (inverse_length, mut start) = (self.budget.tolerance / self.budget.length, 0.0);
        for (first, lines) in cut.items() {
            let item = Item { start, end: f64::from(first + lines) / f64::from(cut.steps), lines, inverse_length };
            let count = match self.options.method {
                Method::Adaptive => adaptive(segment, item, room).unwrap_or_else(|| uniform(segment, item, room)),
                Method::Midpoint => midpoint(segment, item, room),
                Method::Uniform { .. } => uniform(segment, item, room),
            };
            out.append(&room[..count]);
            start = item.end;
        }
    }
}

/// Moves what `run` holds to a polyline of exactly its size.
fn hand_over(run: &mut Polyline, polylines: &mut Vec<Polyline>) {
    if run.points.len() > MOST_COPIED_VERTICES {
        run.parameters.shrink_to_fit();
        run.points.shrink_to_fit();
        polylines.push(std::mem::take(run));
    } else if !run.points.is_empty() {
        polylines.push(run.clone());
        run.parameters.clear();
        run.points.clear();
    }
}

fn in_turn<S: Segment>(segment: &S, item: Item, room: &mut Vertices<S::Vector>) -> Option<usize> {
    adaptive(OneByOne::new(segment, item), item, room)
}

#[inline(always)]
fn in_lanes<V: Vector, const D: usize>(segment: &Power<V, false>, item: Item, room: &mut Vertices<V>) -> Option<usize> {
    match FourAtOnce::<V, D>::new(segment, item) {
        Some(tester) => adaptive(tester, item, room),
        None => in_turn(segment, item, room),
    }
}

/// Where one item's vertices wait.
struct Room {
    flat: Vertices<DVec2>,
    spatial: Vertices<DVec3>,
}

/// One thread's results, and the memory that it reuses from curve to curve.
struct Worker {
    polylines: Vec<Polyline>,
    /// The polyline being made.
    run: Polyline,
    /// Each segment's cut, unless its weights are so far apart that it goes in pieces.
    cuts: Vec<Option<Cut>>,
    local: Vec<WeightedPoint>,
    room: Box<Room>,
}

impl Worker {
    fn new() -> Self {
        let room = Box::new(Room { flat: [Default::default(); _], spatial: [Default::default(); _] });
        Self { polylines: Vec::new(), run: Polyline::default(), cuts: Vec::new(), local: Vec::new(), room }
    }
}

/// Takes a piece's vertices back to the curve's own units and parameter.
struct Output<'a> {
    run: &'a mut Polyline,
    segment: BezierSegment<'a>,
    range: Range,
    origin: DVec3,
    /// It is kept exactly, so that runs connect and closed curves close.
    end: DVec3,
    unit: f64,
}

impl Output<'_> {
    #[inline(always)]
    fn append<V: Vector>(&mut self, vertices: &[(f64, V)]) {
        let Self { range, origin, end, unit, segment, .. } = *self;
        let placed = vertices
            .iter()
            .map(|&(t, point)| (range.at(t), if t == 1.0 { end } else { origin + (point * unit).to_space() }));
        extend_run(self.run, segment, placed);
    }
}
