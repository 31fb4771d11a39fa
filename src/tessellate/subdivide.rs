//! The midpoint and uniform methods, in `f64`. The twin of their part of `shaders/curve/subdivide.wgsl`.
//!
//! Both take each segment apart, so every knot is a vertex.

use glam::DVec3;

use super::bound::{Bound, Cut, ITEM_LINES, is_one_line};
use super::chord::passes;
use super::jet::{Bernstein, Power, Segment};
use super::pieces::{Range, Verdict, WIDEST_SPREAD, walk};
use super::runs::{extend_run, in_tolerances};
use super::{Budget, FlattenError, FlattenOptions, Method};
use crate::limits::MAX_VERTICES;
use crate::scene::Polyline;
use crate::spline::{BezierSegment, WeightedPoint};

/// A longer polyline takes the memory in which it was made, so that it is never held twice.
const MOST_COPIED_VERTICES: usize = 1 << 16;

/// The memory that one thread reuses from curve to curve.
#[derive(Default)]
pub(super) struct Subdivider {
    /// The polyline being made.
    run: Polyline,
    /// Each segment's cut, unless its weights are so far apart that it goes in pieces.
    cuts: Vec<Option<Cut>>,
    local: Vec<WeightedPoint>,
}

impl Subdivider {
    /// Returns the most lines that `segments` can get.
    pub fn plan<'a>(
        &mut self,
        segments: impl Iterator<Item = BezierSegment<'a>>,
        budget: Budget,
        options: &FlattenOptions,
    ) -> Result<usize, FlattenError> {
        let mut sure = 0;
        self.cuts.clear();
        for segment in segments {
            let mut whole = None;
            for_each_piece(segment, budget, options, &mut self.local, |_, range, cut| {
                sure += cut.steps as usize;
                whole = (range == Range::WHOLE).then_some(cut);
            })?;
            self.cuts.push(whole);
        }
        Ok(sure)
    }

    /// Appends the polylines of the segments that were last planned.
    pub fn flatten<'a>(
        &mut self,
        curve: usize,
        segments: impl Iterator<Item = BezierSegment<'a>>,
        budget: Budget,
        options: &FlattenOptions,
        polylines: &mut Vec<Polyline>,
    ) -> Result<(), FlattenError> {
        let Self { run, cuts, local } = self;
        for (segment, &whole) in segments.zip(&*cuts) {
            if run.points.last() != Some(&segment.start()) {
                hand_over(run, polylines);
                run.curve = curve;
                extend_run(run, segment, std::iter::once((0.0, segment.start())));
            }
            let mut flatten = |piece: &[WeightedPoint], range: Range, cut| {
                flatten_piece(piece, cut, budget, options, |t, point| {
                    extend_run(run, segment, std::iter::once((range.at(t), point)));
                });
            };
            match whole {
                Some(cut) => flatten(segment.controls(), Range::WHOLE, cut),
                None => for_each_piece(segment, budget, options, local, flatten)?,
            }
        }
        hand_over(run, polylines);
        Ok(())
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

/// Splits `segment` until its weights are close enough together, and finds each piece's sure steps.
fn for_each_piece(
    segment: BezierSegment<'_>,
    budget: Budget,
    options: &FlattenOptions,
    local: &mut Vec<WeightedPoint>,
    mut visit: impl FnMut(&[WeightedPoint], Range, Cut),
) -> Result<(), FlattenError> {
    if let Some(steps) = options.fixed_steps() {
        visit(segment.controls(), Range::WHOLE, Cut::new(steps, options.method));
        return Ok(());
    }
    walk(segment.controls(), |piece, range| {
        in_tolerances(piece, budget, local);
        let (bound, budget) = (Bound::of(local), budget.in_tolerances());
        let (mut steps, is_spread) = (bound.sure_steps(budget), bound.spread > WIDEST_SPREAD);
        if (is_spread || steps > ITEM_LINES) && is_one_line(local, budget) {
            steps = 1;
        } else if is_spread && range.can_split() {
            return Ok(Verdict::Split);
        } else if steps as usize > MAX_VERTICES {
            return Err(options.too_many_vertices());
        }
        visit(piece, range, Cut::new(steps, options.method));
        Ok(Verdict::Settled)
    })
}

/// Calls `visit` with the piece's parameter and the point at the end of each line.
fn flatten_piece(
    piece: &[WeightedPoint],
    cut: Cut,
    budget: Budget,
    options: &FlattenOptions,
    mut visit: impl FnMut(f64, DVec3),
) {
    let (whole, scale) = (BezierSegment::new(piece, [0.0, 1.0]), budget.tolerance.recip());
    if cut.steps == 1 || options.fixed_steps().is_some() {
        // No bound is needed here, so the weights may be too far apart for anything but de Casteljau's algorithm.
        (1..cut.steps).map(|step| f64::from(step) / f64::from(cut.steps)).for_each(|t| visit(t, whole.eval(t)));
    } else {
        let inverse_length = (options.method == Method::Midpoint).then_some(budget.tolerance / budget.length);
        let place = |t: f64, offset: DVec3| visit(t, whole.start() + offset * budget.tolerance);
        match (whole.degree() <= 3, whole.is_rational()) {
            (true, false) => subdivide(&Power::<false>::new(piece, scale), cut, inverse_length, place),
            (true, true) => subdivide(&Power::<true>::new(piece, scale), cut, inverse_length, place),
            (false, _) => subdivide(&Bernstein::new(piece, scale), cut, inverse_length, place),
        }
    }
    // The end is exact, so that runs connect and closed curves close.
    visit(1.0, whole.end());
}

/// Visits the end of every line but the last. Without `inverse_length` to test by, the lines are the equal steps.
///
/// With it, each work item is halved without a stack: after a line passes, the next to try is the largest aligned one
/// that starts at its end.
fn subdivide<S: Segment>(segment: &S, cut: Cut, inverse_length: Option<f64>, mut visit: impl FnMut(f64, DVec3)) {
    let at = |step: u32| f64::from(step) / f64::from(cut.steps);
    let mut from = segment.jet(0.0);
    for (first, lines) in cut.items() {
        let (mut done, mut size) = (0, if inverse_length.is_some() { lines } else { 1 });
        while done < lines {
            let to = segment.jet(at(first + done + size));
            if size > 1 && inverse_length.is_some_and(|inverse| !passes(segment, &from, &to, at(size), inverse)) {
                size /= 2;
                continue;
            }
            (done, from) = (done + size, to);
            if first + done < cut.steps {
                visit(at(first + done), S::point(&to));
            }
            size = if inverse_length.is_some() { 1 << done.trailing_zeros() } else { 1 };
        }
    }
}
