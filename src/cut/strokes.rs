//! What is traced of each curve, still as exact splines: its outline or its dashes, less the segments that repeat.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::CutError;
use super::allowance::Allowance;
use super::shown::Source;
use crate::limits::MAX_JOB_DASHES;
use crate::scene::{Group, Units};
use crate::spline::{BSpline, BezierSegment, BezierSegments};

/// The share of the tolerance to which a curve is measured for its dashes.
const RULER_SHARE: f64 = 1e-3;

/// A segment is compared with at most this many others. A repeat that is missed is fitted to the same arcs as its twin,
/// where it runs the same way, and those are found to overlap.
const MOST_COMPARED: usize = 64;

/// Segments are sorted along this direction, which few drawings line up across.
const SORTING_AXIS: DVec3 = DVec3::new(0.850_650_808_352_04, 0.525_731_112_119_133_6, 0.0);

pub(super) struct Stroke {
    pub spline: BSpline,
    pub source: usize,
}

impl AsRef<BSpline> for Stroke {
    fn as_ref(&self) -> &BSpline {
        &self.spline
    }
}

/// Where the drawing goes on the machine, but for a last shift.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// It drops z.
    pub job_from_scene: DAffine3,
    /// Millimetres of the job for each of the drawing.
    pub scale: f64,
}

/// The strokes of all sources, in their order.
pub(super) fn strokes(sources: &[Source], placement: Placement, allowance: Allowance) -> Result<Vec<Stroke>, CutError> {
    let placed = sources.par_iter().map(|source| source.curve.spline().transformed(&placement.job_from_scene));
    let placed = placed.collect::<Result<Vec<_>, _>>()?;
    let (mut strokes, mut dashes) = (Vec::with_capacity(placed.len()), 0.0);
    for (index, (source, spline)) in sources.iter().zip(placed).enumerate() {
        let stroke = |spline| Stroke { spline, source: index };
        if source.is_dashed() {
            strokes.extend(dash(&spline, source, placement, allowance, &mut dashes)?.into_iter().map(stroke));
            continue;
        }
        // A fill closes its outline by a straight line.
        let closing = (source.is_filled && !spline.is_closed()).then(|| {
            let [start, end] = spline.domain().map(|parameter| spline.eval(parameter));
            BSpline::line(end?, start?)
        });
        strokes.extend([spline].into_iter().chain(closing.transpose()?).map(stroke));
    }
    Ok(strokes)
}

/// How many of the chosen sources give nothing to follow: they are a point as seen from above, or a row of dots.
pub(super) fn count_dots(strokes: &[Stroke], sources: &[Source]) -> usize {
    let mut is_dot: Vec<bool> = sources.iter().map(|source| source.is_chosen).collect();
    for Stroke { spline, source } in strokes {
        is_dot[*source] &= spline.points().iter().all(|&point| point == spline.points()[0]);
    }
    is_dot.into_iter().filter(|&is_dot| is_dot).count()
}

/// `count` is that of the dashes so far, and is held against the limit before they are made.
fn dash(
    spline: &BSpline,
    source: &Source,
    placement: Placement,
    allowance: Allowance,
    count: &mut f64,
) -> Result<Vec<BSpline>, CutError> {
    let style = &source.curve.style;
    // With a negative length, the pattern might never get to the end.
    style.validate()?;
    let unit = match style.dashes_in_model_units() {
        true => placement.job_from_scene.x_axis.length(),
        false => Units::Pixels.millimeters() * placement.scale,
    };
    // An odd number of lengths is taken twice.
    let pattern: Vec<f64> = style.dash.repeat(1 + style.dash.len() % 2).iter().map(|length| length * unit).collect();
    let (pairs, period) = (pattern.as_chunks::<2>().0, pattern.iter().sum::<f64>());
    // Gaps that no machine could show would only multiply the pierces.
    if pairs.iter().all(|&[_, gap]| gap <= allowance.shortest_move()) {
        return Ok(vec![spline.clone()]);
    }
    let ruler = spline.arc_length(allowance.tolerance * RULER_SHARE);
    *count += (ruler.total() / period + 1.0) * pairs.len() as f64;
    if *count > MAX_JOB_DASHES as f64 {
        return Err(CutError::TooMany { things: "dashes", limit: MAX_JOB_DASHES });
    }
    let (mut at, mut dashes) = (-(style.dash_offset * unit).rem_euclid(period), Vec::new());
    for &[on, off] in pairs.iter().cycle() {
        if at >= ruler.total() {
            break;
        }
        let [start, end] = [at, at + on].map(|distance| ruler.parameter_at(distance.clamp(0.0, ruler.total())));
        let (start, end) = (start?, end?);
        if start < end {
            dashes.push(spline.trimmed(start, end)?);
        }
        at += on + off;
    }
    Ok(dashes)
}

/// Leaves out each curved segment that another stroke has too, in either direction. Returns the length that this saves in
/// the job. It comes before fitting, since one curve gets different arcs from its two ends.
pub(super) fn drop_repeats(
    strokes: &mut Vec<Stroke>,
    sources: &[Source],
    allowance: Allowance,
) -> Result<f64, CutError> {
    let curved = strokes.par_iter().enumerate().filter(|(_, stroke)| stroke.spline.degree() > 1);
    let mut curved: Vec<(usize, BezierSegments)> =
        curved.map(|(index, stroke)| (index, stroke.spline.bezier_segments())).collect();
    let source = |stroke: usize| &sources[strokes[stroke].source];
    curved.sort_by_key(|(stroke, segments)| (!source(*stroke).is_stroked, !segments.is_closed()));

    let (reach, mut saved) = (allowance.repeats(), 0.0);
    let (mut kept, mut repeats) = (BTreeMap::new(), BTreeMap::<usize, Vec<[f64; 2]>>::new());
    for (stroke, segment) in
        curved.iter().flat_map(|(stroke, segments)| segments.iter().map(|segment| (*stroke, segment)))
    {
        let place = (segment.start().midpoint(segment.end()).dot(SORTING_AXIS) / reach) as i64;
        let mut near =
            kept.range((place.saturating_sub(1), 0)..=(place.saturating_add(1), usize::MAX)).take(MOST_COMPARED);
        let is_repeat = near.any(|(_, &(other, twin))| {
            is_same(segment, twin, reach)
                && source(other).stands_for(source(stroke))
                && shows_where(source(other), source(stroke))
        });
        if is_repeat {
            repeats.entry(stroke).or_default().push(segment.domain());
            saved += if source(stroke).is_chosen { segment.length(reach) } else { 0.0 };
        } else {
            kept.insert((place, kept.len()), (stroke, segment));
        }
    }
    for (index, stroke) in std::mem::take(strokes).into_iter().enumerate() {
        let Some(gaps) = repeats.get(&index) else {
            strokes.push(stroke);
            continue;
        };
        let [start, end] = stroke.spline.domain();
        let ends = [&[start], gaps.as_flattened(), &[end]].concat();
        for &[from, to] in ends.as_chunks().0.iter().filter(|[from, to]| from < to) {
            strokes.push(Stroke { spline: stroke.spline.trimmed(from, to)?, source: stroke.source });
        }
    }
    Ok(saved)
}

/// Whether each control point has a twin within `reach`, which keeps the curves that close. A segment that is itself that
/// small has no twin, or a dense curve would be its own repeat.
fn is_same(a: BezierSegment<'_>, b: BezierSegment<'_>, reach: f64) -> bool {
    let (ours, last) = (a.controls(), a.degree());
    let matches = |order: fn(usize, usize) -> usize| {
        let twin = |index: usize| b.controls()[order(index, last)];
        ours.iter().enumerate().all(|(index, own)| {
            let ratio = (own.weight / ours[0].weight) / (twin(index).weight / twin(0).weight);
            own.position.distance(twin(index).position) <= reach / 2.0
                && (ratio - 1.0).abs() * own.position.distance(a.start()) <= reach / 8.0
        })
    };
    last == b.degree()
        && (matches(|index, _| index) || matches(|index, last| last - index))
        && ours.iter().any(|own| own.position.distance(a.start()) > 2.0 * reach)
}

/// Whether no clip hides anything of one source that it leaves of the other.
fn shows_where(own: &Source, other: &Source) -> bool {
    innermost_clip(own).is_none_or(|clip| innermost_clip(other).is_some_and(|theirs| clip.is(theirs)))
}

fn innermost_clip<'a>(source: &Source<'a>) -> Option<&'a Group> {
    source.curve.group.as_ref()?.ancestors().find(|group| group.clip().is_some())
}
