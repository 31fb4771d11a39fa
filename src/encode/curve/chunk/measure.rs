//! What a curve's points and style say of each of its segments, once for every view.

use glam::DVec3;

use super::{Chunk, Segment};
use crate::encode::curve::layout::{
    RECORD_BERNSTEIN, RECORD_CORNER, RECORD_DASHED, RECORD_DEGREE_SHIFT, RECORD_FLAT, RECORD_GHOST, RECORD_LEADS,
    RECORD_MERGES, RECORD_SPILLS, RECORD_SPREAD_SHIFT, RECORD_STARTS_RUN, SPREAD_STEPS, STYLE_BEVEL_JOIN, STYLE_FILLED,
    STYLE_MITER_JOIN,
};
use crate::encode::curve::record::record_degree;
use crate::encode::curve::rounding::{WIDEST_POWER_SPREAD, roundings};
use crate::spline::{BSpline, Bounds, WeightedPoint};
use crate::tessellate::bound::{Bound, greater};
use crate::view::{F32_ROUNDING, RETAINED_MAGNITUDE};

/// Tangents that differ by less than this many radians meet smoothly.
const SMOOTH_ANGLE: f64 = 1e-3;

/// The relative accuracy of the lengths that place dashes: a hundredth of a pixel on a segment of 10¹⁰ pixels.
const LENGTH_ACCURACY: f64 = 1e-12;

/// Lengths in periods stop here, well within `f32`. Such a pattern shows as an even tone wherever it starts.
const MOST_PERIODS: f64 = 1e30;

impl Segment {
    /// The degree that the shader sees.
    pub fn degree(&self) -> usize {
        (self.flags >> RECORD_DEGREE_SHIFT & 31) as usize
    }

    /// A bound on its largest weight over its smallest.
    #[inline]
    pub fn spread(&self) -> f32 {
        match self.flags >> RECORD_SPREAD_SHIFT {
            0 => 1.0,
            steps => (steps as f32 / SPREAD_STEPS as f32).exp2(),
        }
    }

    /// Its speed times the roundings of that by which a point may be off.
    #[inline]
    pub fn rounding(&self) -> f32 {
        let count = roundings(self.degree(), self.degree() == 1, self.has(RECORD_BERNSTEIN)) as f32;
        if self.radius < 0.0 { f32::INFINITY } else { count * self.speed }
    }
}

impl Chunk {
    /// Fills in the segments of curve `index`, whose dashes have this `period`.
    pub(super) fn measure(&mut self, index: usize, period: Option<f64>) {
        let scratch = &mut Vec::new();
        let curve = self.curves[index];
        let (style, points) = (curve.style, &self.points[curve.points()]);
        let is_flat = period.is_some() && points.iter().all(|point| point.z == points[0].z);
        let merges = curve.count > 1 && style.can_merge();
        let common = flag(RECORD_FLAT, is_flat) | flag(RECORD_MERGES, merges) | flag(RECORD_DASHED, period.is_some());
        let mut run_up = 0.0;
        for at in curve.segments() {
            let start = self.positions(at)[0];
            let (bound, reach, shape) = match self.polynomial_cubic(at) {
                Some(cubic) => shape_of(&cubic),
                None => shape_of(self.bezier(at, scratch).controls()),
            };
            let advance =
                period.map_or(0.0, |period| self.bezier(at, scratch).length(LENGTH_ACCURACY * bound.speed) / period);

            let segment = &mut self.segments[at];
            segment.flags = segment.flags & (RECORD_STARTS_RUN | RECORD_GHOST | RECORD_LEADS) | common | shape;
            (segment.root_sag, segment.speed) = (round_up(bound.sag.sqrt()), round_up(bound.speed));
            segment.radius = ball_radius(start, reach);
            segment.advance = advance.min(MOST_PERIODS) as f32;
            segment.run_up = if segment.has(RECORD_GHOST) { 0.0 } else { run_up };
            run_up = (run_up + if segment.is_real() { advance } else { 0.0 }).min(MOST_PERIODS);
        }
        if curve.count == 1 {
            return;
        }
        if self.segments[curve.first_segment as usize].has(RECORD_LEADS) {
            let last = self.segments[curve.segments()].iter().rfind(|segment| !segment.has(RECORD_GHOST));
            self.segments[curve.first_segment as usize].run_up = last.map_or(0.0, |last| last.run_up);
        }
        if style.has(STYLE_MITER_JOIN | STYLE_BEVEL_JOIN) {
            self.mark_corners(index);
        }
        if style.has(STYLE_FILLED) {
            self.widen_balls(index, Some(self.curve_bounds(index)));
        } else if period.is_some() && !style.has_model_dashes() {
            self.widen_balls(index, None);
        }
    }

    fn mark_corners(&mut self, index: usize) {
        let segments = self.curves[index].segments();
        for at in segments.start..segments.end - 1 {
            let (own, next) = (self.positions(at), self.positions(at + 1));
            let arriving = own.iter().rev().find_map(|point| (own[own.len() - 1] - point).try_normalize());
            let leaving = next.iter().find_map(|point| (point - next[0]).try_normalize());
            let is_corner = arriving.zip(leaving).is_some_and(|(a, b)| a.distance(b) > SMOOTH_ANGLE);
            self.segments[at].flags |= flag(RECORD_CORNER, is_corner);
        }
    }

    /// Dashes that are measured on screen need every segment before one that shows, so each ball holds all after it.
    /// A fill needs every segment of a contour that shows, so there each also holds the `rest`.
    fn widen_balls(&mut self, index: usize, mut rest: Option<Bounds>) {
        for at in self.curves[index].segments().rev() {
            let (hull, start) = (self.hull(at), self.positions(at)[0]);
            let rest = rest.insert(rest.map_or(hull, |rest| rest.union(hull)));
            self.segments[at].radius = ball_radius(start, farthest_corner(*rest, start));
        }
    }
}

/// A segment's bound, how far it reaches from its start, and its [`shape_flags`]. It is inlined so that the common case
/// gets a copy without loops.
#[inline(always)]
fn shape_of(controls: &[WeightedPoint]) -> (Bound, f64, u32) {
    let (bound, start) = (Bound::of(controls), controls[0].position);
    let reach = controls[1..].iter().map(|point| point.position.distance_squared(start)).fold(0.0, greater);
    (bound, reach.sqrt(), shape_flags(record_degree(controls), bound.spread))
}

/// The flags of a record of this [`record_degree`], whose largest weight is `spread` times its smallest.
#[inline]
pub(in crate::encode::curve) fn shape_flags(degree: usize, spread: f64) -> u32 {
    let steps = if spread > 1.0 { (spread.log2() * f64::from(SPREAD_STEPS)) as u32 + 1 } else { 0 };
    flag(RECORD_BERNSTEIN, degree > 3 || spread > f64::from(WIDEST_POWER_SPREAD))
        | flag(RECORD_SPILLS, degree > 3)
        | (degree as u32) << RECORD_DEGREE_SHIFT
        | steps.min(u32::MAX >> RECORD_SPREAD_SHIFT) << RECORD_SPREAD_SHIFT
}

/// The radius to cull by, for a ball about `center` whose centre is rounded to `f32`.
#[inline]
fn ball_radius(center: DVec3, radius: f64) -> f32 {
    let magnitude = center.abs().element_sum();
    if magnitude + radius <= RETAINED_MAGNITUDE { round_up(radius + 2.0 * F32_ROUNDING * magnitude) } else { -1.0 }
}

pub(super) fn farthest_corner(bounds: Bounds, point: DVec3) -> f64 {
    (bounds.max - point).max(point - bounds.min).length()
}

/// An `f32` that is no smaller, unless it underflows.
#[inline]
pub(super) fn round_up(value: f64) -> f32 {
    (value * (1.0 + 2.0 * F32_ROUNDING)) as f32
}

#[inline]
fn flag(bit: u32, is_set: bool) -> u32 {
    if is_set { bit } else { 0 }
}

/// Colour and width are linear along each line, so every stop of a gradient or a taper needs a vertex.
pub(in crate::encode::curve) fn with_knots_at_stops(
    spline: &BSpline,
    [colors, factors]: [usize; 2],
) -> Option<BSpline> {
    let [start, end] = spline.domain();
    let inner =
        |stops: usize| (1..stops.saturating_sub(1)).map(move |i| start + (end - start) * i as f64 / (stops - 1) as f64);
    let mut knots: Vec<f64> = inner(colors).chain(inner(factors)).collect();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    // A stop within a rounding of a knot would make a sliver of a segment, with no direction of its own.
    let (values, sliver) = (spline.knots().values(), 1e-9 * (end - start));
    knots.retain(|&knot| {
        values.get(values.partition_point(|&value| value < knot - sliver)).is_some_and(|&next| next > knot + sliver)
    });
    (!knots.is_empty()).then(|| spline.insert_knots(&knots).ok()).flatten()
}
