//! Curves to lines and circular arcs.
//!
//! A segment that is a line or an arc stays one. The others are gathered into smooth runs, which [`biarc`] follows.

mod biarc;
mod bound;
mod run;

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DVec2;
use rayon::prelude::*;

use self::run::Run;
use super::runs::{budget_after, export_rounding};
use super::{FlattenError, FlattenOptions};
use crate::limits::MAX_VERTICES;
use crate::scene::{Move, Polyarc, angle};
use crate::spline::{BSpline, BezierSegment, WeightedPoint};

/// The share of the tolerance for making one move of several that follow one line or circle.
const MERGING_SHARE: f64 = 0.01;

/// A smaller turn at a knot, in radians, is no corner, and arcs may pass over it.
const SLIGHTEST_CORNER: f64 = 2e-3;

/// A rational segment is an arc if it is within this share of its sagitta of one. Weights are often saved with six digits.
const ROUND: f64 = 1e-5;

/// Any segment that turns by this many radians or more
const PLAIN_SWEEP: f64 = 0.3;
/// is an arc if it is within this share. Drawing programs save a quarter circle as a cubic that is off by 10⁻³.
const NEARLY_ROUND: f64 = 2e-3;

/// Turns curves into straight lines and circular arcs within a tolerance, as seen from above.
///
/// The paths come in the order of the curves: one for each, and one more for each jump. A curve that is only a point
/// gives none. Lines and circular arcs stay what they are. Any other curve becomes arcs that share their tangents, but for
/// its corners and the bends that are tighter than the tolerance. They are far fewer than the lines of
/// [`flatten`](crate::flatten), since their number grows only as the cube root of the accuracy.
///
/// # The promise
///
/// Every point of the curve is within the tolerance of its path, and every point of the path within it of the curve.
///
/// ```
/// use loftline::glam::{DVec3, dvec3};
/// use loftline::spline::BSpline;
/// use loftline::{FlattenOptions, fit_arcs, flatten};
///
/// let curves = [BSpline::circle(DVec3::ZERO, 10.0)?, BSpline::ellipse(DVec3::ZERO, DVec3::X * 30.0, DVec3::Y * 10.0)?];
/// let paths = fit_arcs(&curves, 0.01)?;
/// assert!(paths[0].circle().is_some_and(|(_, radius)| (radius - 10.0).abs() < 1e-12));
/// assert!(2 * paths[1].moves().len() < flatten(&curves, &FlattenOptions::new(0.01))?[1].points.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn fit_arcs<C: AsRef<BSpline> + Sync>(curves: &[C], tolerance: f64) -> Result<Vec<Polyarc>, FlattenError> {
    let (options, made) = (FlattenOptions::new(tolerance), AtomicUsize::new(0));
    options.validate()?;
    let paths = curves.par_iter().enumerate().map_init(Fitter::default, |fitter, (index, curve)| {
        let (spline, room) = (curve.as_ref(), MAX_VERTICES.saturating_sub(made.load(Ordering::Relaxed)));
        let noise = export_rounding(spline.points(), spline.degree());
        let tolerance = budget_after(noise, &options)?.tolerance;
        let paths = fitter.fit(index, spline, [noise, tolerance], room).ok_or_else(|| options.too_many_vertices())?;
        made.fetch_add(paths.iter().map(|path| path.bulges.len()).sum(), Ordering::Relaxed);
        Ok(paths)
    });
    Ok(paths.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// The curve as seen from above, if it is unbroken and made of lines and circular arcs to within rounding.
#[cfg(feature = "formats")]
pub(crate) fn exact_arcs(spline: &BSpline) -> Option<Polyarc> {
    /// Placing a circle and raising its degree each round again.
    const ROUNDINGS: f64 = 64.0;
    let (noise, mut run, mut path) =
        (export_rounding(spline.points(), spline.degree()), Run::default(), Polyarc::default());
    run.noise = noise;
    for segment in spline.bezier_segments().iter().filter(|&segment| !is_point(segment, 0.0)) {
        if path.points.last().is_some_and(|&end| end != segment.start().truncate()) {
            return None;
        }
        run.clear();
        run.push(segment.controls());
        as_moves(&mut run, segment, ROUNDINGS * noise)?.0.into_iter().flatten().for_each(|next| path.push(next));
    }
    (!path.bulges.is_empty()).then(|| path.merged(4.0 * ROUNDINGS * noise))
}

/// Few lines and arcs within `tolerance` of a dense polyline, from one of its points to another. They need not be tangent.
pub(crate) fn arcs_along(points: &[DVec2], tolerance: f64) -> Polyarc {
    let (mut run, mut path, mut start) = (Run::default(), Polyarc { error: tolerance, ..Polyarc::default() }, 0);
    for line in points.array_windows::<2>() {
        run.push(&line.map(|point| WeightedPoint::new(point.extend(0.0), 1.0)));
    }
    while start + 1 < points.len() {
        let mut fit = |end: usize| {
            let [from, middle, to] = [start, start.midpoint(end), end].map(|index| points[index]);
            Move::through(from, middle, to)
                .into_iter()
                .find(|&choice| run.is_within([start as f64, end as f64], choice, tolerance))
        };
        // The reach doubles until it fails, and is then halved between the two.
        let (mut best, mut good, mut bad) = (Move::line(points[start], points[start + 1]), start + 1, points.len());
        while good + 1 < bad {
            let end = if bad == points.len() { (2 * good - start).min(bad - 1) } else { good.midpoint(bad) };
            match fit(end) {
                Some(found) => (best, good) = (found, end),
                None => bad = end,
            }
        }
        if best.start != best.end {
            path.push(best);
        }
        start = good;
    }
    path
}

/// The memory that one thread reuses.
#[derive(Default)]
struct Fitter {
    /// The smooth run that is being gathered.
    run: Run,
    /// The segment that may join it.
    next: Run,
}

impl Fitter {
    /// `None` if it takes more than `most` moves.
    fn fit(&mut self, curve: usize, spline: &BSpline, [noise, whole]: [f64; 2], most: usize) -> Option<Vec<Polyarc>> {
        let (Self { run, next }, tolerance) = (self, whole * (1.0 - MERGING_SHARE));
        (run.noise, next.noise) = (noise, noise);
        run.clear();
        let segments = spline.bezier_segments();
        let is_corner = |before: DVec2, after: DVec2| angle(before, after).abs() > SLIGHTEST_CORNER;
        // `onward` is the direction in which the curve goes on. The seam of a closed one may be smooth.
        let finish = |run: &mut Run, path: &mut Polyarc, onward: Option<DVec2>| {
            if run.is_empty() {
                return Some(());
            }
            let before = path.moves().next_back().map(|last| last.directions()[1]);
            let turns =
                [before.zip(Some(run.direction_after(0.0))), Some(run.direction_before(run.width())).zip(onward)];
            let is_free = turns
                .into_iter()
                .all(|turn| turn.map_or(!segments.is_closed(), |(before, after)| is_corner(before, after)));
            match is_free.then(|| biarc::one_move(run, tolerance)).flatten() {
                Some(whole) => path.push(whole),
                None => biarc::follow(run, tolerance, most, path).then_some(())?,
            }
            path.error = tolerance;
            run.clear();
            Some(())
        };
        let (mut paths, mut path, mut end) = (Vec::new(), Polyarc { curve, ..Polyarc::default() }, None);
        for segment in segments.iter() {
            if end.replace(segment.end().truncate()).is_some_and(|end| end != segment.start().truncate()) {
                finish(run, &mut path, None)?;
                paths.push(std::mem::replace(&mut path, Polyarc { curve, ..Polyarc::default() }));
            }
            if is_point(segment, noise) {
                continue;
            }
            next.clear();
            next.push(segment.controls());
            if let Some((moves, error)) = as_moves(next, segment, tolerance) {
                finish(run, &mut path, moves[0].map(|first| first.directions()[0]))?;
                moves.into_iter().flatten().for_each(|next| path.push(next));
                path.error = path.error.max(error);
                continue;
            }
            let onward = next.direction_after(0.0);
            if !run.is_empty() && is_corner(run.direction_before(run.width()), onward) {
                finish(run, &mut path, Some(onward))?;
            }
            run.push(segment.controls());
        }
        finish(run, &mut path, None)?;
        paths.push(path);
        paths.retain(|path| !path.bulges.is_empty());
        let merged = paths.iter().map(|path| {
            let merged =
                Polyarc { error: path.error + noise + MERGING_SHARE * whole, ..path.merged(MERGING_SHARE * whole) };
            closed_if_near(merged, noise)
        });
        Some(merged.collect())
    }
}

/// Leaving out a segment that is only a point may have opened it by that much.
fn closed_if_near(mut path: Polyarc, noise: f64) -> Polyarc {
    let ([start, end], last) = (path.ends(), path.points.len() - 1);
    if last > 1 && start.distance(end) <= noise {
        path.points[last] = start;
    }
    path
}

fn is_point(segment: BezierSegment<'_>, noise: f64) -> bool {
    segment.controls().iter().all(|control| (control.position - segment.start()).truncate().length() <= noise)
}

/// The line or the arc that `segment` is, as one move or as two, and a bound on its distance that is within `tolerance`.
/// `run` holds that segment alone.
fn as_moves(run: &mut Run, segment: BezierSegment<'_>, tolerance: f64) -> Option<([Option<Move>; 2], f64)> {
    let (from, to, width) = (segment.start().truncate(), segment.end().truncate(), run.width());
    let (line, rounding) = (Move::line(from, to), tolerance.min(4.0 * run.noise));
    let is_on_line = |control: &WeightedPoint| line.distance(control.position.truncate()) <= rounding;
    if segment.degree() == 1 || segment.controls().iter().all(is_on_line) {
        return Some(([Some(line), None], rounding));
    }
    let (alpha, beta) = (angle(run.direction_after(0.0), to - from), angle(to - from, run.direction_before(width)));
    let share = match (alpha + beta).abs() >= PLAIN_SWEEP {
        true => NEARLY_ROUND,
        false => segment.is_rational().then_some(ROUND)?,
    };
    if (alpha - beta).abs() > share * alpha.abs() + rounding / from.distance(to) {
        return None;
    }
    let arc = Move::arc(from, to, alpha + beta);
    let moves = if arc.bulge.abs() <= bound::GREATEST_BULGE {
        [Some(([0.0, width], arc)), None]
    } else {
        let middle = run.point(width / 2.0);
        let first = 2.0 * angle(run.direction_after(0.0), middle - from);
        let halves = [Move::arc(from, middle, first), Move::arc(middle, to, alpha + beta - first)];
        [Some(([0.0, width / 2.0], halves[0])), Some(([width / 2.0, width], halves[1]))]
    };
    // The tighter limit comes first, so that a true arc is known to be one.
    let limits = [ROUND, share].map(|share| tolerance.min((share * arc.sagitta()).max(rounding)));
    let limit = limits
        .into_iter()
        .find(|&limit| moves.iter().flatten().all(|&(range, arc)| run.is_within(range, arc, limit)))?;
    Some((moves.map(|found| found.map(|(_, arc)| arc)), limit))
}
