//! The stroke that a picture shows at a pixel. It follows the draws: opaque strokes first write their depth where they
//! cover a pixel, and then each stroke, lifted towards the eye, is painted over the last wherever it is not behind that.

use glam::{DVec2, DVec3};

use super::chunk::Chunk;
use super::layout::{
    RECORD_GHOST, RECORD_STARTS_RUN, STYLE_BUTT_CAP, STYLE_DEFAULT_COLOR, STYLE_LIT, STYLE_SQUARE_CAP,
};
use super::pick::{Candidate, Hit, Search, search_store};
use super::polyline::likely_vertices;
use super::rounding::ROUNDING_PARTS;
use super::store::Store;
use crate::limits::MAX_STROKE_PIXELS;
use crate::spline::{BezierSegment, Bounds, WeightedPoint};
use crate::view::{Projection, Seen};

/// A stroke writes its depth where it covers this much of a pixel, as in `shaders/stroke/paint.wgsl`.
const HIDING_COVERAGE: f64 = 0.9;

/// A stroke's quads reach this many pixels past its outline, in a target without multisampling.
const FRINGE: f64 = 0.5;

/// As in `shaders/stroke/tube.wgsl`: a lit stroke's lift in pixels, and the least sine of its angle to the line of sight.
const LIT_BIAS: f64 = 0.25;
const LEAST_SINE: f64 = 0.5;

/// How a view draws.
pub(crate) struct DrawRules {
    pub pixel_scale: f64,
    pub least_radius: f64,
    pub is_default_opaque: bool,
    /// In pixels, if lines are placed by it alone and adaptively.
    pub tolerance: Option<f64>,
    pub measures_depth: bool,
    /// The depth bias in pixels, and 1 if larger depths are nearer or else -1. `None` if strokes write no depth.
    pub depth: Option<(f64, f64)>,
}

/// A stroke that covers the pixel.
struct Cover {
    hit: Hit,
    order: (usize, u32, usize),
    /// How near it is when it is tested.
    nearness: f64,
}

struct Covers<'a> {
    store: &'a Store,
    rules: &'a DrawRules,
    covers: Vec<Cover>,
    /// What the depth buffer holds, as a nearness.
    nearest: f64,
    scratch: [Vec<WeightedPoint>; 2],
}

impl Search for Covers<'_> {
    fn reach(&self, chunk: &Chunk, projection: &Projection, bounds: Bounds) -> f64 {
        let [pixels, units] = chunk.style_sums().radius.map(f64::from);
        let in_model = if units > 0.0 { units * projection.largest_scale(bounds) } else { 0.0 };
        // The corner of a square cap is the farthest.
        let radius = (pixels * self.rules.pixel_scale).max(in_model).max(self.rules.least_radius);
        radius.clamp(0.5, MAX_STROKE_PIXELS / 2.0) * 1.5 + 0.25
    }

    fn try_segment(&mut self, candidate: &Candidate<'_>) {
        let (chunk, projection, rules) = (candidate.chunk, candidate.projection, self.rules);
        let (curve, reach) =
            (chunk.curve_of(candidate.index), self.reach(chunk, projection, chunk.hull(candidate.index)));
        let (style, styles) = (&curve.style, &self.store.styles);
        candidate.for_each_piece(reach, &mut self.scratch, |shown, refined, range| {
            let Ok(closest) = shown.closest_point(DVec3::ZERO) else { return };
            let (t, clip) = (range.at(closest.parameter), candidate.clip_at(refined, closest.parameter));
            let hit = candidate.hit(t, closest.distance, clip);
            let per_unit = if style.is_in_model_units() { projection.scale / clip.w } else { rules.pixel_scale };
            let least = if style.radius > 0.0 { rules.least_radius } else { 0.0 };
            let taper = styles.taper_at(style, curve.fraction(hit.parameter));
            let radius = (f64::from(style.radius) * per_unit).max(least) * taper;
            let drawn_radius = radius.clamp(0.5, MAX_STROKE_PIXELS / 2.0);
            // The lines stray from the curve by up to the tolerance, which decides a pixel near the stroke's edge, and
            // one where two strokes are about as deep.
            let overhang = if style.has(STYLE_LIT) { 0.0 } else { drawn_radius + FRINGE };
            let (distance, depth) = (rules.tolerance)
                .filter(|tolerance| closest.distance < drawn_radius + tolerance)
                .and_then(|_| on_lines(candidate, rules, closest.distance, overhang))
                .unwrap_or((closest.distance, hit.depth));
            let distance = flat_cap_direction(candidate, shown, t).map_or(distance, |outward| {
                let offset = -closest.point.truncate();
                let beyond = offset.dot(outward) + if style.has(STYLE_BUTT_CAP) { drawn_radius } else { 0.0 };
                beyond.max(offset.perp_dot(outward).abs())
            });
            if distance > drawn_radius || radius == 0.0 {
                return;
            }
            let (bias, nearer) = rules.depth.unwrap_or((0.0, 0.0));
            let pixel = projection.depth_per_step(depth);
            let (written, lift) = if style.has(STYLE_LIT) {
                let ahead = candidate.clip_at(refined, closest.parameter + 1e-4);
                let step = ahead.truncate() / ahead.w - clip.truncate() / clip.w;
                let sine = step.truncate().length() / step.with_z(step.z / pixel).length();
                ((drawn_radius.powi(2) - distance.powi(2)).sqrt() / sine.max(LEAST_SINE), LIT_BIAS)
            } else {
                (0.0, drawn_radius + bias)
            };
            let nearness = nearer * depth + nearer.abs() * written * pixel;
            let is_opaque = if style.has(STYLE_DEFAULT_COLOR) { rules.is_default_opaque } else { style.is_opaque() };
            let coverage = (2.0 * radius).min(1.0) * (drawn_radius + 0.5 - distance).min(1.0);
            if is_opaque && candidate.has_opaque_tint && coverage >= HIDING_COVERAGE {
                self.nearest = self.nearest.max(nearness);
            }
            self.covers.push(Cover { hit, order: candidate.order(), nearness: nearness + nearer.abs() * lift * pixel });
        });
    }
}

/// The distance from the pointer to the lines that stand for a segment whose curve is `exact` pixels away, and their
/// depth there, if the lines can be told. A cap's quad reaches `overhang` pixels past its line and has the end's depth
/// there, which stretches the depths along that line.
fn on_lines(candidate: &Candidate<'_>, rules: &DrawRules, exact: f64, overhang: f64) -> Option<(f64, f64)> {
    let (projection, mut controls, mut projected) = (candidate.projection, Vec::new(), Vec::new());
    candidate.chunk.controls(candidate.index, &mut controls);
    controls.iter_mut().for_each(|point| *point = projection.refine(*point));
    let Seen::Within(_) = projection.project(&controls, MAX_STROKE_PIXELS, rules.measures_depth, &mut projected) else {
        return None;
    };
    // The device keeps at least one part of the tolerance for rounding.
    let tolerance = rules.tolerance? * (1.0 - 1.0 / f64::from(ROUNDING_PARTS));
    let vertices = likely_vertices(BezierSegment::new(&projected, [0.0, 1.0]), tolerance)?;
    let [starts_run, ends_run] = run_ends(candidate);
    let lines = vertices.windows(2).enumerate().map(|(index, line)| {
        let (start, along) = (line[0].truncate(), (line[1] - line[0]).truncate());
        let length = along.length() + f64::MIN_POSITIVE;
        let foot = -start.dot(along) / length;
        let [before, after] = [starts_run && index == 0, ends_run && index + 2 == vertices.len()]
            .map(|is_cap| if is_cap { overhang } else { 0.0 });
        let share = ((before + foot) / (before + length + after)).clamp(0.0, 1.0);
        ((start + along * (foot / length).clamp(0.0, 1.0)).length(), line[0].z + (line[1].z - line[0].z) * share)
    });
    // Another stretch of the same segment may be the nearer one.
    let (distance, steps) =
        lines.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(distance, _)| (distance - exact).abs() <= 1.1 * tolerance)?;
    let start = candidate.clip_at(&controls, 0.0);
    Some((distance, start.z / start.w + steps * projection.depth_per_step(start.z / start.w)))
}

/// Whether the segment starts one of its curve's runs, and whether it ends one.
fn run_ends(candidate: &Candidate<'_>) -> [bool; 2] {
    let (chunk, index) = (candidate.chunk, candidate.index);
    let next = chunk.segments.get(index + 1).filter(|_| index + 1 < chunk.curve_of(index).segments().end);
    let goes_on = chunk.part.is_some_and(|part| part.next.is_some());
    let ends = next.map_or(!goes_on, |next| next.has(RECORD_STARTS_RUN) && !next.has(RECORD_GHOST));
    [chunk.segments[index].has(RECORD_STARTS_RUN), ends]
}

/// The direction out of the curve, if `t` is at an end of one of its runs and that has a butt or a square cap.
fn flat_cap_direction(candidate: &Candidate<'_>, shown: BezierSegment<'_>, t: f64) -> Option<DVec2> {
    let (curve, [starts_run, ends_run]) = (candidate.chunk.curve_of(candidate.index), run_ends(candidate));
    let mut points = shown.controls().iter().map(|point| point.position.truncate());
    match t {
        _ if !curve.style.has(STYLE_BUTT_CAP | STYLE_SQUARE_CAP) => None,
        0.0 if starts_run => points.find_map(|point| (shown.start().truncate() - point).try_normalize()),
        1.0 if ends_run => points.rev().find_map(|point| (shown.end().truncate() - point).try_normalize()),
        _ => None,
    }
}

/// The stroke that shows at the centre of `projection`'s window, which is in pixels.
pub(crate) fn pick_drawn(store: &Store, projection: &Projection, rules: &DrawRules) -> Option<Hit> {
    let mut search =
        Covers { store, rules, covers: Vec::new(), nearest: f64::NEG_INFINITY, scratch: Default::default() };
    search_store(store, projection, &mut search);
    let shown = search.covers.iter().filter(|cover| cover.nearness >= search.nearest);
    // Of one curve's segments, the nearest to the pixel.
    let rank = |cover: &&Cover| (cover.order.0, cover.order.1);
    shown.max_by(|a, b| rank(a).cmp(&rank(b)).then(b.hit.distance.total_cmp(&a.hit.distance))).map(|cover| cover.hit)
}
