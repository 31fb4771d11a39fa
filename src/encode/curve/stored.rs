//! One retained curve: its Bézier form, and bounds on it that hold for every view.

use glam::DVec3;

use super::layout::{STYLE_BEVEL_JOIN, STYLE_MITER_JOIN};
use super::merge::measure_blocks;
use super::record::{Label, record_words, write_record};
use super::style::EncodedStyle;
use crate::encode::layout::Word;
use crate::scene::{Style, StyleError};
use crate::spline::{BSpline, BezierSegment, BezierSegments, Bounds};
use crate::tessellate::bound::{Bound, greater};

/// Segments that are culled and judged together.
pub(super) const CLUSTER_SEGMENTS: usize = 32;

/// Tangents that differ by less than this many radians meet smoothly.
const SMOOTH_ANGLE: f64 = 1e-3;

/// The relative accuracy of the lengths that place dashes: a hundredth of a pixel on a segment of 10¹⁰ pixels.
const LENGTH_ACCURACY: f64 = 1e-12;

/// A segment's [`Bound`], in the form that planning multiplies by the view's scale.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    pub root_sag: f64,
    pub speed: f64,
    pub spread: f32,
}

#[derive(Clone, Copy)]
pub(super) struct SegmentFacts {
    pub pace: Pace,
    /// The root of the sag of the [block](super::merge) whose first half it ends; infinite if that must not be one line.
    pub block_root_sag: f64,
    /// It does not start where the one before it ends.
    pub starts_run: bool,
    pub ends_in_corner: bool,
    /// It is a single point within a run, which would only spoil the join there.
    pub is_skipped: bool,
}

pub(super) struct Cluster {
    pub bounds: Bounds,
    /// The largest values among its segments.
    pub pace: Pace,
    /// Where its records are.
    pub address: usize,
}

/// A curve that is ready to go into a store. Making one needs nothing else, so many can be made at once.
pub(crate) struct StoredCurve {
    pub(super) segments: BezierSegments,
    pub(super) facts: Vec<SegmentFacts>,
    pub(super) clusters: Vec<Cluster>,
    /// Each segment's length, if the curve is dashed.
    pub(super) lengths: Vec<f64>,
    pub(super) style: EncodedStyle,
    pub(super) bounds: Bounds,
    domain: [f64; 2],
}

impl StoredCurve {
    pub fn new(spline: &BSpline, style: &Style) -> Result<Self, StyleError> {
        style.validate()?;
        let segments = with_knots_at_stops(spline, style).as_ref().unwrap_or(spline).bezier_segments();
        let style = EncodedStyle::new(style);
        let mut facts = Vec::with_capacity(segments.iter().len());
        let mut clusters: Vec<Cluster> = Vec::with_capacity(segments.iter().len().div_ceil(CLUSTER_SEGMENTS));
        let mut previous_end = None;
        for (index, segment) in segments.iter().enumerate() {
            let (bound, bounds) = (Bound::of(segment.controls()), hull(segment));
            let pace = Pace { root_sag: bound.sag.sqrt(), speed: bound.speed, spread: (bound.spread as f32).max(1.0) };
            let starts_run = previous_end.replace(segment.end()) != Some(segment.start());
            let is_alone = || starts_run && segments.get(index + 1).is_none_or(|next| next.start() != segment.end());
            let is_point = bounds.min == bounds.max;
            // A run of nothing but points keeps its first, as a dot.
            let is_skipped = is_point && (!starts_run || !is_alone() && run_moves(&segments, index));
            facts.push(SegmentFacts {
                pace,
                block_root_sag: f64::INFINITY,
                starts_run,
                ends_in_corner: false,
                is_skipped,
            });
            match clusters.get_mut(index / CLUSTER_SEGMENTS) {
                Some(cluster) => {
                    cluster.bounds = cluster.bounds.union(bounds);
                    cluster.pace.root_sag = greater(cluster.pace.root_sag, pace.root_sag);
                    cluster.pace.speed = greater(cluster.pace.speed, pace.speed);
                    cluster.pace.spread = cluster.pace.spread.max(pace.spread);
                }
                None => clusters.push(Cluster { bounds, pace, address: 0 }),
            }
        }
        if style.has(STYLE_MITER_JOIN | STYLE_BEVEL_JOIN) {
            mark_corners(&segments, &mut facts);
        }
        // Any other style has something to show at the vertices in between.
        if style.extras.is_empty() && !style.has_cross_edges() {
            measure_blocks(&segments, &mut facts);
        }
        let dashed = segments.iter().zip(&facts).filter(|_| style.period > 0.0);
        let lengths = dashed.map(|(segment, facts)| segment.length(LENGTH_ACCURACY * facts.pace.speed)).collect();
        let bounds = clusters.iter().fold(clusters[0].bounds, |all, cluster| all.union(cluster.bounds));
        Ok(Self { segments, facts, clusters, lengths, style, bounds, domain: spline.domain() })
    }

    pub(super) fn segment(&self, index: usize) -> BezierSegment<'_> {
        self.segments.get(index).expect("every segment with facts exists")
    }

    /// The indices of a cluster's segments.
    pub(super) fn members(&self, cluster: usize) -> std::ops::Range<usize> {
        cluster * CLUSTER_SEGMENTS..self.facts.len().min((cluster + 1) * CLUSTER_SEGMENTS)
    }

    pub(super) fn record_words(&self) -> usize {
        record_words(self.segments.degree())
    }

    /// The label of a record for the stretch `range` of a segment's own parameter.
    pub(super) fn label(&self, slot: u32, segment: BezierSegment<'_>, range: [f64; 2]) -> Label {
        let ([start, end], [first, last]) = (segment.domain(), self.domain);
        Label { curve: slot, fractions: range.map(|t| (start + (end - start) * t - first) / (last - first)) }
    }

    pub(super) fn write_cluster(&self, slot: u32, cluster: usize, words: &mut [Word]) {
        for (index, record) in self.members(cluster).zip(words.chunks_exact_mut(self.record_words())) {
            let segment = self.segment(index);
            write_record(record, segment.controls(), self.label(slot, segment, [0.0, 1.0]));
        }
    }
}

/// The box around a segment's control points.
#[inline]
pub(super) fn hull(segment: BezierSegment<'_>) -> Bounds {
    let start = Bounds { min: segment.start(), max: segment.start() };
    segment.controls()[1..]
        .iter()
        .fold(start, |all, point| all.union(Bounds { min: point.position, max: point.position }))
}

/// Whether the run that starts with the single point `first` goes anywhere.
fn run_moves(segments: &BezierSegments, first: usize) -> bool {
    let mut rest = (first..).map_while(|index| segments.get(index)).peekable();
    let place = rest.peek().map(|segment| segment.start());
    rest.take_while(|segment| Some(segment.start()) == place).any(|segment| hull(segment).size() != DVec3::ZERO)
}

/// Colour and width are linear along each line, so every stop of a gradient or a taper needs a vertex.
fn with_knots_at_stops(spline: &BSpline, style: &Style) -> Option<BSpline> {
    let [start, end] = spline.domain();
    let inner =
        |stops: usize| (1..stops.saturating_sub(1)).map(move |i| start + (end - start) * i as f64 / (stops - 1) as f64);
    let mut knots: Vec<f64> = inner(style.gradient.len()).chain(inner(style.taper.len())).collect();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    // A stop within a rounding of a knot would make a sliver of a segment, with no direction of its own.
    let (values, sliver) = (spline.knots().values(), 1e-9 * (end - start));
    knots.retain(|&knot| {
        values.get(values.partition_point(|&value| value < knot - sliver)).is_some_and(|&next| next > knot + sliver)
    });
    (!knots.is_empty()).then(|| spline.insert_knots(&knots).ok()).flatten()
}

fn mark_corners(segments: &BezierSegments, facts: &mut [SegmentFacts]) {
    let mut drawn = segments.iter().zip(facts).filter(|(_, facts)| !facts.is_skipped).peekable();
    let first = drawn.peek().map(|(segment, _)| *segment);
    while let Some((segment, facts)) = drawn.next() {
        let Some(next) = drawn.peek().map(|(next, _)| *next).or(first) else { break };
        let arriving =
            segment.controls().iter().rev().find_map(|point| (segment.end() - point.position).try_normalize());
        let leaving = next.controls().iter().find_map(|point| (point.position - next.start()).try_normalize());
        facts.ends_in_corner = arriving.zip(leaving).is_some_and(|(a, b)| a.distance(b) > SMOOTH_ANGLE);
    }
}
