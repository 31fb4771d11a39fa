//! A *chunk*: up to 4,096 segments that follow each other in the drawing order. It is the unit that is built, uploaded,
//! given a tree of boxes and dealt out to batches.
//!
//! ```text
//! curves      [ a       ][ b ][ c    ]       in drawing order
//! segments    [ a  a  a ][ b ][ c  c ]       one for each record on the device
//! points      [ .... .... .... ][ .. ][ ... ... ]
//! ```
//!
//! An edit that keeps a curve's shape is made in place. Any other appends the new segments and leaves the chunk
//! *untidy*: out of order or too large, which does not matter to the host. It is packed again before it is uploaded.

mod contours;
mod measure;
mod merge;
mod sums;
mod words;

use std::ops::Range;
use std::sync::OnceLock;

pub(super) use contours::ContourSums;
use glam::DVec3;
pub(super) use measure::{shape_flags, with_knots_at_stops};
pub(super) use sums::{SegmentSums, StyleSums};
pub(super) use words::Writes;

use super::basis::Basis;
use super::layout::{
    CHUNK_RECORDS, RECORD_BRIDGE, RECORD_GHOST, RECORD_LEADS, RECORD_STARTS_RUN, STYLE_FILLED, STYLE_HIDDEN,
    StyleRecord,
};
use crate::encode::tree::BoxTree;
use crate::spline::{BezierSegment, BezierSegments, Bounds, WeightedPoint};

pub(super) const MOST_SEGMENTS: usize = CHUNK_RECORDS as usize;

/// The slot of a curve that has been removed, and the curve of a segment that has been replaced.
pub(super) const GONE: u32 = u32::MAX;

/// A curve, or the part of a long one that is in this chunk.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredCurve {
    pub slot: u32,
    pub first_segment: u32,
    pub count: u32,
    pub first_point: u32,
    pub degree: u32,
    pub style: StyleRecord,
    pub domain: [f64; 2],
}

impl StoredCurve {
    pub fn segments(&self) -> Range<usize> {
        self.first_segment as usize..(self.first_segment + self.count) as usize
    }

    fn points(&self) -> Range<usize> {
        let first = self.first_point as usize;
        first..first + self.count as usize * (self.degree as usize + 1)
    }

    /// A parameter as a share of its domain.
    pub fn fraction(&self, parameter: f64) -> f64 {
        (parameter - self.domain[0]) / (self.domain[1] - self.domain[0])
    }
}

/// What is known of a segment in every view.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    pub domain: [f64; 2],
    /// If it is dashed: the length of its curve before it, and its own, over the period.
    pub run_up: f64,
    pub advance: f32,
    /// Of the ball about its first point that culls it; negative if `f32` cannot hold it.
    pub radius: f32,
    /// Its [`Bound`](crate::tessellate::bound::Bound), in the form that planning multiplies by the view's scale.
    pub root_sag: f32,
    pub speed: f32,
    /// The flags of its record, but for its place.
    pub flags: u32,
    pub curve: u32,
}

impl Segment {
    pub fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// Whether it is a piece of its curve, and neither a ghost nor a bridge.
    pub fn is_real(&self) -> bool {
        !self.has(RECORD_GHOST | RECORD_BRIDGE)
    }
}

/// Where a chunk is on the device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub address: usize,
    /// It has room for this many records, and then for this many spilled control points.
    pub records: usize,
    pub spilled: usize,
}

/// A chunk's place among the chunks of a curve that is too long for one. Those hold nothing else.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub segments_before: usize,
    pub next: Option<u32>,
    /// Of the whole curve.
    pub bounds: Bounds,
}

/// What of a chunk has changed since its last upload.
#[derive(Debug, Default)]
pub(super) enum Changes {
    #[default]
    All,
    /// These curves, each with whether it is only its style.
    Curves(Vec<(u32, bool)>),
}

#[derive(Debug, Default)]
pub(super) struct Chunk {
    pub curves: Vec<StoredCurve>,
    pub segments: Vec<Segment>,
    points: Vec<DVec3>,
    /// One for each point, or none if all are 1.
    weights: Vec<f64>,
    /// A bit for each degree that it has held.
    degrees: u32,
    pub part: Option<Part>,
    /// The segments of curves that have been removed or replaced.
    pub garbage: usize,
    is_out_of_order: bool,
    pub block: Option<Block>,
    pub changes: Changes,
    tree: OnceLock<BoxTree<SegmentSums>>,
    /// The segments that have changed since the tree was sorted.
    refits: usize,
    /// How often most of its curves have changed at once.
    moves: usize,
    style_sums: OnceLock<StyleSums>,
    contours: OnceLock<BoxTree<ContourSums>>,
}

impl Chunk {
    /// An empty chunk that still has its room on the device.
    pub fn in_block(block: Option<Block>) -> Self {
        Self { block, ..Self::default() }
    }

    /// Whether its segments are in drawing order, few enough, and mostly in use.
    pub fn is_tidy(&self) -> bool {
        !self.is_out_of_order && self.segments.len() <= MOST_SEGMENTS && 2 * self.garbage < self.segments.len()
    }

    /// Whether edits without frames between them have piled up so much garbage that it should not wait for the next.
    pub fn is_wasteful(&self) -> bool {
        2 * self.garbage > self.segments.len() + 4 * MOST_SEGMENTS
    }

    /// Whether segment `index` still has its [`positions`](Self::positions), without a look at it if all have.
    #[inline]
    pub fn has_positions(&self, index: usize) -> bool {
        self.garbage == 0 || self.segments[index].curve != GONE
    }

    /// The control points of segment `index`, which is not replaced.
    #[inline]
    pub fn positions(&self, index: usize) -> &[DVec3] {
        &self.points[self.point_range(index)]
    }

    /// The same with their weights, in `scratch`.
    #[inline]
    pub fn controls(&self, index: usize, scratch: &mut Vec<WeightedPoint>) {
        let weighted = |at: usize| WeightedPoint::new(self.points[at], self.weights.get(at).copied().unwrap_or(1.0));
        scratch.clear();
        scratch.extend(self.point_range(index).map(weighted));
    }

    /// The same as a curve. Its domain lies elsewhere in memory, and may cost a cache miss.
    #[inline]
    pub fn bezier<'a>(&self, index: usize, scratch: &'a mut Vec<WeightedPoint>) -> BezierSegment<'a> {
        self.controls(index, scratch);
        BezierSegment::new(scratch, self.segments[index].domain)
    }

    /// The same without a copy on the heap, in the common case.
    #[inline(always)]
    fn polynomial_cubic(&self, index: usize) -> Option<[WeightedPoint; 4]> {
        let points: &[DVec3; 4] = self.positions(index).try_into().ok().filter(|_| self.weights.is_empty())?;
        Some([0, 1, 2, 3].map(|at| WeightedPoint::new(points[at], 1.0)))
    }

    /// The box around a segment's control points.
    #[inline]
    pub fn hull(&self, index: usize) -> Bounds {
        match *self.positions(index) {
            [a, b, c, d] => Bounds { min: a.min(b).min(c.min(d)), max: a.max(b).max(c.max(d)) },
            ref points => Bounds::of(points.iter().copied()).expect("a segment has points"),
        }
    }

    #[inline]
    pub fn curve_of(&self, index: usize) -> &StoredCurve {
        &self.curves[self.segments[index].curve as usize]
    }

    #[inline]
    fn point_range(&self, index: usize) -> Range<usize> {
        // With one degree throughout, that takes no look at the segment or its curve.
        if self.degrees.is_power_of_two() {
            let size = self.degrees.ilog2() as usize + 1;
            return index * size..(index + 1) * size;
        }
        let curve = self.curve_of(index);
        let size = curve.degree as usize + 1;
        let first = curve.first_point as usize + (index - curve.first_segment as usize) * size;
        first..first + size
    }

    /// Adds a curve after the others, and returns its index. `period` is that of its dashes.
    pub fn push(&mut self, slot: u32, form: &BezierSegments, style: StyleRecord, period: Option<f64>) -> u32 {
        let index = self.curves.len();
        let curve = self.append(index, slot, form, style);
        self.curves.push(curve);
        self.measure(index, period);
        self.forget_sums();
        self.note_change(index, false);
        index as u32
    }

    /// Gives curve `index` another shape and style.
    pub fn replace(&mut self, index: usize, form: &BezierSegments, style: StyleRecord, period: Option<f64>) {
        let old = self.curves[index];
        let new = self.append(index, old.slot, form, style);
        if (new.count, new.degree) == (old.count, old.degree) {
            self.segments.copy_within(new.segments(), old.first_segment as usize);
            self.segments.truncate(new.first_segment as usize);
            self.points.copy_within(new.points(), old.first_point as usize);
            self.points.truncate(new.first_point as usize);
            if !self.weights.is_empty() {
                self.weights.copy_within(new.points(), old.first_point as usize);
                self.weights.truncate(new.first_point as usize);
            }
            self.curves[index].domain = new.domain;
            self.put_style(index, style);
            period.inspect(|_| _ = self.style_sums.take());
            self.measure(index, period);
            self.refit(index);
            self.note_change(index, false);
        } else {
            self.segments[old.segments()].iter_mut().for_each(|segment| segment.curve = GONE);
            self.curves[index] = new;
            self.measure(index, period);
            (self.garbage, self.is_out_of_order) = (self.garbage + old.count as usize, true);
            self.forget_sums();
        }
    }

    /// Makes curve `index` the one that `basis` makes of `points`, if that has just the segments that it has now. If it
    /// returns false, the curve must be [replaced](Self::replace).
    #[inline]
    pub fn convert_in_place(&mut self, index: usize, basis: &Basis, points: &[DVec3], period: Option<f64>) -> bool {
        let (curve, size) = (self.curves[index], basis.degree + 1);
        let needs_weights = self.weights.is_empty() && basis.is_weighted;
        if (curve.count as usize, curve.degree as usize) != (basis.spans.len(), basis.degree)
            || basis.is_periodic
            || needs_weights
            || curve.style.has(STYLE_FILLED)
        {
            return false;
        }
        let (own, mut joint) = (&mut self.points[curve.points()], DVec3::NAN);
        for ((span, out), segment) in
            basis.spans.iter().zip(own.chunks_exact_mut(size)).zip(&mut self.segments[curve.segments()])
        {
            span.convert(points, out);
            out[0] = if span.starts_run { out[0] } else { joint };
            (segment.domain, segment.flags) = (span.domain, if out[0] == joint { 0 } else { RECORD_STARTS_RUN });
            joint = out[size - 1];
            if out[1..].iter().all(|point| *point == out[0]) {
                return false;
            }
        }
        // A curve that happens to close needs ghosts.
        if joint == own[0] {
            return false;
        } else if !self.weights.is_empty() {
            let weights = self.weights[curve.points()].chunks_exact_mut(size);
            weights.zip(&basis.spans).for_each(|(out, span)| out.copy_from_slice(&span.weights));
        }
        self.curves[index].domain = basis.domain;
        self.measure(index, period);
        self.refit(index);
        self.note_change(index, false);
        // Whether its dashes lie in a plane may have changed.
        period.inspect(|_| _ = self.style_sums.take());
        true
    }

    /// Changes the colour of curve `index`, or whether it is hidden.
    pub fn restyle(&mut self, index: usize, style: StyleRecord) {
        let was_hidden = self.curves[index].style.is_hidden();
        self.put_style(index, style);
        if was_hidden != style.is_hidden() {
            self.refit(index);
        }
        self.note_change(index, true);
    }

    /// Its records stay, hidden, until the chunk is packed.
    pub fn remove(&mut self, index: usize) {
        self.put_style(index, self.curves[index].style.with_flag(STYLE_HIDDEN, true));
        self.curves[index].slot = GONE;
        self.garbage += self.curves[index].count as usize;
        self.refit(index);
        self.note_change(index, true);
    }

    /// Adds the segments `range` of `curve` in `source`, as a curve of their own.
    pub fn push_copy(&mut self, source: &Self, curve: &StoredCurve, range: Range<usize>) {
        let (index, first_segment) = (self.curves.len() as u32, self.segments.len() as u32);
        let points = source.point_range(range.start).start..source.point_range(range.end - 1).end;
        let first_point = self.points.len() as u32;
        self.curves.push(StoredCurve { first_segment, count: range.len() as u32, first_point, ..*curve });
        self.segments.extend(source.segments[range].iter().map(|&segment| Segment { curve: index, ..segment }));
        self.extend_points(points.map(|at| (source.points[at], source.weights.get(at).copied().unwrap_or(1.0))));
        self.degrees |= 1 << curve.degree;
    }

    /// Gives back the room that it has grown for more curves.
    pub fn shrink_to_fit(&mut self) {
        self.curves.shrink_to_fit();
        self.segments.shrink_to_fit();
        self.points.shrink_to_fit();
        self.weights.shrink_to_fit();
    }

    /// Appends the segments and points of what is to be curve `index`.
    fn append(&mut self, index: usize, slot: u32, form: &BezierSegments, style: StyleRecord) -> StoredCurve {
        let (first_segment, first_point) = (self.segments.len(), self.points.len() as u32);
        let mut add = |segment: BezierSegment<'_>, flags| {
            self.segments.push(Segment { domain: segment.domain(), flags, curve: index as u32, ..Segment::default() });
            self.extend_points(segment.controls().iter().map(|point| (point.position, point.weight)));
        };
        // A fill needs its contour unbroken, also where the view is so close that only the host can place a line.
        let bridge = |from: Option<DVec3>, to: DVec3| {
            let from = from.filter(|&from| from != to && style.has(STYLE_FILLED))?;
            let inner = (0..form.degree()).map(|step| from.lerp(to, step as f64 / form.degree() as f64));
            Some(Vec::from_iter(inner.chain([to]).map(|point| WeightedPoint::new(point, 1.0))))
        };
        let no_domain = [2.0 * form.domain()[0] - form.domain()[1]; 2];
        // A closed curve's seam is shaped by its ends that go somewhere.
        let ends = form.is_closed().then(|| form.iter().find(moves).zip(form.iter().rfind(moves))).flatten();
        ends.iter().for_each(|&(_, last)| add(last, RECORD_GHOST | RECORD_LEADS | RECORD_STARTS_RUN));
        let mut previous_end = ends.map(|(_, last)| last.end());
        for (index, segment) in form.iter().enumerate() {
            // A single point within a run would only spoil the join there. A run of nothing but points is one dot.
            let starts_run = previous_end != Some(segment.start());
            let rest = (index + 1..).map_while(|index| form.get(index));
            let run_moves = || rest.take_while(|next| next.start() == segment.start()).any(|next| moves(&next));
            if moves(&segment) || starts_run && !run_moves() {
                if let Some(gap) = bridge(previous_end, segment.start()) {
                    add(BezierSegment::new(&gap, no_domain), RECORD_BRIDGE | RECORD_STARTS_RUN);
                }
                add(segment, if starts_run { RECORD_STARTS_RUN } else { 0 });
                previous_end = Some(segment.end());
            }
        }
        if let Some(gap) = form.get(0).filter(|_| ends.is_none()).and_then(|first| bridge(previous_end, first.start()))
        {
            add(BezierSegment::new(&gap, no_domain), RECORD_BRIDGE | RECORD_STARTS_RUN);
        }
        if let Some((first, _)) = ends.filter(|(first, _)| previous_end == Some(first.start())) {
            add(first, RECORD_GHOST);
        }
        self.degrees |= 1 << form.degree();
        let (count, degree) = ((self.segments.len() - first_segment) as u32, form.degree() as u32);
        StoredCurve {
            slot,
            first_segment: first_segment as u32,
            count,
            first_point,
            degree,
            style,
            domain: form.domain(),
        }
    }

    #[inline]
    fn extend_points(&mut self, points: impl Iterator<Item = (DVec3, f64)> + Clone) {
        if !self.weights.is_empty() || points.clone().any(|(_, weight)| weight != 1.0) {
            self.weights.resize(self.points.len(), 1.0);
            self.weights.extend(points.clone().map(|(_, weight)| weight));
        }
        self.points.extend(points.map(|(position, _)| position));
    }

    fn put_style(&mut self, index: usize, style: StyleRecord) {
        let old = std::mem::replace(&mut self.curves[index].style, style);
        if (old.flags, old.radius, old.extras, old.is_opaque())
            != (style.flags, style.radius, style.extras, style.is_opaque())
        {
            self.style_sums.take();
        }
    }

    fn note_change(&mut self, index: usize, is_only_style: bool) {
        match &mut self.changes {
            Changes::Curves(curves) if curves.len() < 2 * self.curves.len() => {
                curves.push((index as u32, is_only_style))
            }
            changes => *changes = Changes::All,
        }
    }

    fn forget_sums(&mut self) {
        self.tree.take();
        self.style_sums.take();
        self.contours.take();
        self.refits = 0;
    }
}

#[inline]
fn moves(segment: &BezierSegment<'_>) -> bool {
    segment.controls()[1..].iter().any(|point| point.position != segment.start())
}
