//! The host's share of planning a view. The device decides what becomes of each segment; the host only
//!
//! - *surveys* each chunk's tree of boxes, for a bound on the work that sizes every buffer before anything runs,
//! - *refines* in `f64` the few segments for which the survey cannot vouch, and marks them for the device to pass over,
//! - and deals the chunks out to batches.

mod budget;
mod dash;
mod interior;
mod refine;
mod survey;

use std::ops::Range;

pub(super) use dash::Ruler;
use dash::RunUp;
use glam::{DMat4, DVec3};
pub(super) use refine::is_sliver;
pub(super) use survey::{MERGE_MARGIN_PIXELS, halvings, margin};
use survey::{Survey, largest_radius};

use super::batch::{Batch, Load, SHEET_VERTICES, SheetPlace};
use super::chunk::{Chunk, MOST_SEGMENTS, StyleSums};
use super::layout::{CULL_RECORDS, InstanceView, SPAN_MERGES, Span};
use super::sheet::Paints;
use super::store::{Group, RECORD_PAGE_WORDS, Store};
use crate::encode::instance::Placement;
use crate::limits::MAX_SHEET_LINES;
use crate::spline::Bounds;
use crate::tessellate::FlattenOptions;
use crate::view::Projection;

/// A chunk that may make more vertices than this is dealt out in slices.
const SLICE_VERTICES: usize = 1 << 20;

/// A batch of at least this many segments ends where plain curves give way to styled ones or back, or a sheet to a strip.
/// So each kind gets its own pipeline without a draw call for every chunk.
const SEGMENTS_WORTH_A_BATCH: usize = 32_768;

/// A strip follows a taper well enough up to this radius, in pixels. Beyond it, its quads fray in tight bends.
const WIDEST_STRIP_TAPER: f64 = 2.0;

/// A strip cuts the caps of dashes short at sharp corners, which does not show up to this radius. It spares thin dashes the
/// sheet, whose cost grows with the overdraw.
const WIDEST_STRIP_DASH: f64 = 1.0;

/// A survey may overstate one node's vertices by this many, and by less in a small set. So it visits a node for about so
/// many vertices of the frame.
const MOST_SLACK: usize = 8192;

pub(crate) struct PlanSettings<'a> {
    pub projection: &'a Projection,
    pub options: &'a FlattenOptions,
    /// The longest line, in tolerances.
    pub length: f64,
    /// How far a vertex may be misplaced, in tolerances: this much has been taken off the tolerance already.
    pub allowance: f64,
    /// Whether distances in depth count towards the tolerance.
    pub measures_depth: bool,
    /// `None` if the polylines are not for the renderer, and so need no closed seams.
    pub strokes: Option<Strokes>,
    /// If vertices also get their place in model space: the map from clip space, and an offset to add after it.
    pub geometry: Option<(DMat4, DVec3)>,
    /// The device memory that the frame's buffers may take.
    pub most_bytes: u64,
}

/// Antialiasing reaches this many pixels past a stroke.
const FRINGE_PIXELS: f64 = 2.0;

#[derive(Clone, Copy)]
pub(crate) struct Strokes {
    /// The size of a style's pixel in real pixels.
    pub pixel_scale: f64,
    /// Whether a curve without a colour of its own is translucent.
    pub is_default_translucent: bool,
    /// How many real pixels a halo or a vertex's dot may reach past a stroke.
    pub overhang: f64,
}

impl PlanSettings<'_> {
    /// The size of a style's pixel, in tolerances.
    pub(super) fn pixel(&self) -> f64 {
        self.strokes.map_or(1.0, |strokes| strokes.pixel_scale) / self.projection.tolerance
    }

    /// How far past a stroke's outline anything is drawn, in tolerances.
    pub(super) fn fringe(&self) -> f64 {
        (FRINGE_PIXELS + self.strokes.map_or(0.0, |strokes| strokes.overhang)) / self.projection.tolerance
    }

    /// Whether strokes of these styles need more than the plain pipeline.
    fn is_styled(&self, styles: &StyleSums) -> bool {
        self.strokes.is_some() && (styles.has_styled || styles.has_model_units && self.projection.is_perspective())
    }

    /// Whether curves of these styles within `bounds` cannot be drawn as a strip.
    fn needs_sheet(&self, styles: &StyleSums, bounds: Bounds, projection: &Projection) -> bool {
        // The slack keeps a width that is just at a limit from changing sides by rounding.
        let is_over = |radius: [f32; 2], most: f64| {
            radius != [0.0; 2] && largest_radius(radius, bounds, projection, self) * projection.tolerance > most + 1e-6
        };
        self.strokes.is_some_and(|strokes| {
            styles.needs_sheet
                || styles.has_default_color && strokes.is_default_translucent
                || is_over(styles.tapered_radius, WIDEST_STRIP_TAPER)
                || is_over(styles.dashed_radius, WIDEST_STRIP_DASH)
        })
    }

    /// What a sheet has to know of them, but for the inside of their fills.
    fn paints(&self, styles: &StyleSums, bounds: Bounds, projection: &Projection) -> Paints {
        let &StyleSums { has_fills, has_composites, has_opaque, .. } = styles;
        let radius = largest_radius(styles.radius, bounds, projection, self) * projection.tolerance;
        Paints {
            has_strokes: styles.radius != [0.0; 2],
            has_fills,
            has_composites,
            has_opaque,
            radius,
            interior: [0.0; 3],
        }
    }
}

/// The view needs more memory than it may take.
pub(crate) struct PlanError;

#[derive(Default)]
pub(crate) struct Plan {
    batches: Vec<Batch>,
    /// Batches past this many are only kept for their memory.
    used: usize,
    /// The device memory of all but the last of them.
    bytes_before: u64,
    has_geometry: bool,
    /// How many pieces the host has refined.
    pub refined: usize,
}

impl Plan {
    pub fn batches(&self) -> &[Batch] {
        &self.batches[..self.used]
    }

    /// The batches of each sheet.
    pub fn sheets(&self) -> impl Iterator<Item = Range<usize>> {
        let place = |at: usize| self.batches().get(at)?.sheet;
        let lasts = (0..self.used).filter(move |&at| place(at + 1).is_none_or(|next| next.batches == 0));
        lasts.filter_map(move |last| Some(last - place(last)?.batches..last + 1))
    }

    /// The store must have been laid out since its last edit.
    pub fn make(&mut self, store: &Store, settings: &PlanSettings<'_>) -> Result<(), PlanError> {
        self.reset(settings);
        let (slack, mut marked) = ((store.drawn_segments() / 128).min(MOST_SLACK), Vec::new());
        for Group { chunks, bounds, instance } in store.groups() {
            let placement = instance.map(|(_, placement)| placement);
            let placed = placement.map(|placement| settings.projection.placed(&placement.model_from_object, bounds));
            let projection = placed.as_ref().unwrap_or(settings.projection);
            let mut planner = GroupPlanner {
                plan: self,
                store,
                settings,
                chunks,
                projection,
                placement,
                is_highlighted: instance.is_some_and(|(id, _)| store.is_highlighted(id)),
                batch_with_view: None,
                last_span: None,
                last_unit: None,
                run_up: RunUp::default(),
            };
            (0..chunks.len()).try_for_each(|position| planner.plan_chunk(position, slack, &mut marked))?;
        }
        Ok(())
    }

    fn reset(&mut self, settings: &PlanSettings<'_>) {
        (self.used, self.bytes_before, self.has_geometry, self.refined) = (0, 0, settings.geometry.is_some(), 0);
    }

    fn start_batch(&mut self, page: usize, sheet: Option<SheetPlace>) {
        self.bytes_before += self.batches().last().map_or(0, Batch::bytes);
        if self.batches.len() == self.used {
            self.batches.push(Batch::default());
        }
        self.batches[self.used].reset(page);
        self.batches[self.used].has_geometry = self.has_geometry;
        self.batches[self.used].sheet =
            sheet.map(|place| if place.batches == 0 { SheetPlace { page, ..place } } else { place });
        self.used += 1;
    }

    /// The place after the last batch in its sheet, if it is in one.
    fn next_in_sheet(&self) -> Option<SheetPlace> {
        let (last, place) = self.batches().last().and_then(|last| Some((last, last.sheet?)))?;
        Some(SheetPlace {
            batches: place.batches + 1,
            vertices: place.vertices + last.load.vertices(),
            first_view: place.first_view + last.views.len() - 1,
            page: place.page,
        })
    }

    /// Whether the last batch can go on with records of this page.
    fn can_take(&self, page: usize, needs_sheet: bool) -> bool {
        self.batches().last().is_some_and(|batch| {
            batch.fullness() < 1.5 && batch.page == page && (batch.sheet.is_some() || !needs_sheet)
        })
    }

    /// Whether the last batch had better end before curves of this kind.
    fn is_worth_ending(&self, is_styled: bool, needs_sheet: bool) -> bool {
        self.batches().last().is_some_and(|batch| {
            let changes_kind = (batch.is_styled, batch.sheet.is_some()) != (is_styled, needs_sheet);
            changes_kind && batch.visits() >= SEGMENTS_WORTH_A_BATCH
                || batch.fullness() >= 1.0
                || self.next_in_sheet().is_some_and(|next| next.vertices >= SHEET_VERTICES as usize)
        })
    }

    fn check_memory(&self, settings: &PlanSettings<'_>) -> Result<(), PlanError> {
        let bytes = self.batches[self.used - 1].bytes();
        let lines = self.next_in_sheet().map_or(0, |next| next.vertices);
        if self.bytes_before + bytes > settings.most_bytes || lines > MAX_SHEET_LINES { Err(PlanError) } else { Ok(()) }
    }

    fn batch(&mut self) -> &mut Batch {
        &mut self.batches[self.used - 1]
    }
}

/// Plans a set's own curves, or one instance.
struct GroupPlanner<'a> {
    plan: &'a mut Plan,
    store: &'a Store,
    settings: &'a PlanSettings<'a>,
    chunks: &'a [u32],
    /// The view, in the group's own coordinates.
    projection: &'a Projection,
    placement: Option<&'a Placement>,
    is_highlighted: bool,
    /// The batch whose last view is this group's.
    batch_with_view: Option<usize>,
    /// The position of the last span's chunk, and where in it the span ends.
    last_span: Option<(usize, usize)>,
    /// The outermost group, or else the path, that the last span ends in.
    last_unit: Option<u32>,
    run_up: RunUp,
}

/// Records of one chunk, with the bound on the work of those that the device is left.
struct Slice<'a> {
    survey: &'a Survey<'a>,
    position: usize,
    records: Range<usize>,
    load: Load,
}

impl<'a> GroupPlanner<'a> {
    fn chunk(&self, position: usize) -> &'a Chunk {
        &self.store.chunks[self.chunks[position] as usize]
    }

    fn plan_chunk(&mut self, position: usize, slack: usize, marked: &mut Vec<usize>) -> Result<(), PlanError> {
        let chunk = self.chunk(position);
        let survey = &Survey::new(chunk, self.projection, self.settings);
        marked.clear();
        let load = survey.of_tree(slack, marked);
        // Dashes that are summed on the device need all of their curve, whatever shows.
        if load.items == 0
            && marked.is_empty()
            && survey.interior.is_none()
            && !(survey.runs_up && chunk.part.is_some())
        {
            return Ok(());
        } else if load.vertices() <= SLICE_VERTICES {
            marked.sort_unstable();
            return self.add(Slice { survey, position, records: 0..chunk.segments.len(), load }, marked);
        }
        let mut slice = Slice { survey, position, records: 0..0, load: Load::default() };
        marked.clear();
        for index in 0..chunk.segments.len() {
            survey.add_segment(index, &mut slice.load, marked);
            slice.records.end = index + 1;
            let is_full =
                slice.load.vertices() >= SLICE_VERTICES && slice.records.end.is_multiple_of(CULL_RECORDS as usize);
            if is_full || slice.records.end == chunk.segments.len() {
                let next = Slice { records: index + 1..index + 1, load: Load::default(), ..slice };
                self.add(std::mem::replace(&mut slice, next), marked)?;
                marked.clear();
            }
        }
        Ok(())
    }

    fn add(&mut self, mut slice: Slice<'_>, marked: &[usize]) -> Result<(), PlanError> {
        let chunk = self.chunk(slice.position);
        let page = chunk.block.expect("the store is laid out").address / RECORD_PAGE_WORDS;
        let styles = chunk.style_sums();
        let needs_sheet = self.settings.needs_sheet(styles, chunk.tree().root().bounds, self.projection)
            || self.settings.strokes.is_some() && self.placement.is_some_and(|placement| placement.tint.0[3] < 255);
        let (next_in_sheet, is_tied) = (self.plan.next_in_sheet(), needs_sheet && self.is_tied(&slice));
        // A batch ends between curves where it can, since a curve that spans two gets a cap on either side.
        let is_good_place = self.records_before(&slice) == 0 && !is_tied;
        if !self.plan.can_take(page, needs_sheet)
            || is_good_place && self.plan.is_worth_ending(self.settings.is_styled(styles), needs_sheet)
        {
            let carried_on = next_in_sheet.filter(|_| is_tied && styles.has_units());
            self.plan.start_batch(page, needs_sheet.then(|| carried_on.unwrap_or_default()));
        }
        if self.plan.batch().sheet.is_some() {
            // The parts of a long contour all have its box, which counts once.
            let interior =
                slice.survey.interior.filter(|_| slice.records.start == 0 && self.records_before(&slice) == 0);
            self.plan.batch().paints += Paints { interior: interior.unwrap_or_default(), ..Paints::default() };
            self.last_unit = styles.outer_extras.and_then(|[_, last]| self.store.styles.unit(last));
        }
        self.open_span(&slice)?;
        marked.iter().try_for_each(|&index| self.refine_segment(&mut slice, index))
    }

    /// Whether a slice may carry on a path or a group that the last span is part of.
    fn is_tied(&self, slice: &Slice<'_>) -> bool {
        let styles = self.chunk(slice.position).style_sums();
        let first_unit = styles.outer_extras.and_then(|[first, _]| self.store.styles.unit(first));
        if slice.records.start > 0 { styles.has_units() } else { first_unit.is_some() && first_unit == self.last_unit }
    }

    /// Ends the batch within record `index` of a slice, which goes on from there in the next. Its load cannot be split,
    /// so both have room for all of it.
    fn split_at(&mut self, slice: &mut Slice<'_>, index: usize) -> Result<(), PlanError> {
        let batch = self.plan.batch();
        batch.spans.last_mut().expect("the slice has a span").end = index as u32 + 1;
        let (page, paints) = (batch.page, batch.paints);
        let carries_on = paints.has_fills || paints.has_composites;
        self.plan.start_batch(
            page,
            self.plan.next_in_sheet().map(|next| if carries_on { next } else { SheetPlace::default() }),
        );
        slice.records.start = index;
        self.open_span(slice)
    }

    fn open_span(&mut self, slice: &Slice<'_>) -> Result<(), PlanError> {
        let (chunk, survey, records) = (self.chunk(slice.position), slice.survey, slice.records.clone());
        let is_styled = self.settings.is_styled(chunk.style_sums());
        if self.plan.batch().spans.is_empty() && survey.runs_up && self.records_before(slice) > 0 {
            self.plan.batch().carried_phase = self.phase_on_screen(slice.position, records.start);
        }
        let has_view = self.batch_with_view.replace(self.plan.used) == Some(self.plan.used);
        let batch = &mut self.plan.batches[self.plan.used - 1];
        if !has_view {
            let view = self.projection.instance_view(self.settings.pixel(), self.placement);
            batch.views.push(InstanceView {
                width_scale: if self.is_highlighted { -view.width_scale } else { view.width_scale },
                ..view
            });
        }
        // A gap in the records' numbers tells the device that what came before in a long curve is left out.
        let before = slice.position.checked_sub(1).map(|before| (before, MOST_SEGMENTS));
        let expected = if records.start == 0 { before } else { Some((slice.position, records.start)) };
        let follows = self.last_span.replace((slice.position, records.end)) == expected;
        batch.threads += u32::from(!follows && chunk.part.is_some() && !batch.spans.is_empty());
        // A line that stands for several segments needs all of them in its batch.
        let is_whole = records.len() == chunk.segments.len();
        batch.spans.push(Span {
            address: (chunk.block.expect("the store is laid out").address % RECORD_PAGE_WORDS) as u32,
            end: records.end as u32,
            flags: survey.span_flags & if is_whole { !0 } else { !SPAN_MERGES },
            instance: batch.views.len() as u32 - 1,
            first_thread: batch.threads,
            start: records.start as u32,
            margin: survey.margin(chunk.tree().root().bounds) as f32,
            records_before: chunk.part.map_or(0, |part| part.segments_before as u32),
        });
        batch.threads += (records.end as u32).div_ceil(CULL_RECORDS) - records.start as u32 / CULL_RECORDS;
        batch.load += slice.load;
        batch.load.starts += 1;
        batch.has_instances |= self.placement.is_some();
        batch.is_styled |= is_styled;
        batch.is_lit |= chunk.style_sums().has_lit;
        batch.has_dashes |= chunk.style_sums().has_dashes;
        batch.runs_up |= survey.runs_up;
        if batch.sheet.is_some() {
            batch.paints += self.settings.paints(chunk.style_sums(), chunk.tree().root().bounds, self.projection);
        }
        if survey.interior.is_some() {
            // The vertices of segments outside the window are made in power form, whatever their degree.
            batch.load.forms.has_power = true;
            batch.load.forms.has_rational_power |= self.projection.is_perspective();
        }
        self.plan.check_memory(self.settings)
    }

    /// How many records of its first curve come before a slice.
    fn records_before(&self, slice: &Slice<'_>) -> usize {
        let (chunk, start) = (self.chunk(slice.position), slice.records.start);
        let within = if start == 0 { 0 } else { start - chunk.curve_of(start).first_segment as usize };
        within + chunk.part.map_or(0, |part| part.segments_before)
    }
}
