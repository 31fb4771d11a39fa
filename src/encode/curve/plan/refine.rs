//! Splitting a segment in `f64` where its retained record will not do: at deep zoom, across the near plane, with weights
//! far apart, or when most of it is outside the window.

use glam::DVec3;

use super::dash::Ruler;
use super::survey::{halvings, margin};
use super::{GroupPlanner, PlanError, Slice};
use crate::encode::curve::batch::items_of;
use crate::encode::curve::chunk::StyleSums;
use crate::encode::curve::layout::{
    CULL_RECORDS, ITEM_CORNER, ITEM_FROM_START, ITEM_GHOST, ITEM_HALVINGS_SHIFT, ITEM_IS_FULL, ITEM_LINES_SHIFT,
    ITEM_REFINED, ITEM_STARTS_RUN, ITEM_TO_END, Item, ItemDash, Mark, RECORD_GHOST, RECORD_LEADS, RECORD_STYLE,
    RECORD_WORDS, RefinedItem, STYLE_CLIPS, STYLE_FILLED,
};
use crate::encode::curve::record::{MOST_STEPS, push_record};
use crate::encode::curve::rounding::{Evaluation, LEAST_SHARE};
use crate::spline::{BezierSegment, Bounds, WeightedPoint};
use crate::tessellate::Budget;
use crate::tessellate::bound::{Bound, Cut};
use crate::tessellate::pieces::{Range, Verdict, WIDEST_SPREAD, walk};
use crate::view::{F32_ROUNDING, Seen, Side};

/// A piece that crosses the near or the far plane is dropped once it is this small on screen, in tolerances.
const CLIPPED_SLIVER: f64 = 0.25;

/// A fill's vertices outside the window stay within this many tolerances of it, so that `f32` can multiply them.
const FARTHEST_VERTEX: f64 = 1e15;

/// One marked segment, as far as it has been refined.
struct Refinement<'a> {
    /// Its index in its chunk.
    index: usize,
    bezier: BezierSegment<'a>,
    margin: f64,
    halvings: u32,
    ruler: Option<Ruler<'a>>,
    /// Whether it bounds a fill, which must go on round the outside of the window.
    is_contour: bool,
    /// Whether the next item carries on from the last.
    is_connected: bool,
    /// The batch and the index of its first item.
    first_item: (usize, usize),
}

impl GroupPlanner<'_> {
    /// Marks segment `index` of a slice, and gives it the items of whatever of it shows.
    pub(super) fn refine_segment(&mut self, slice: &mut Slice<'_>, index: usize) -> Result<(), PlanError> {
        let (chunk, projection, mut controls) = (self.chunk(slice.position), self.projection, Vec::new());
        let (bezier, hull) = (chunk.bezier(index, &mut controls), chunk.hull(index));
        let styles = StyleSums::of(&chunk.curve_of(index).style);
        self.open_mark(index);
        let (segment, style) = (&chunk.segments[index], &chunk.curve_of(index).style);
        if self.settings.strokes.is_none() && (!segment.is_real() || style.has(STYLE_CLIPS)) {
            return Ok(());
        }
        let mut refinement = Refinement {
            index,
            bezier,
            margin: margin(&styles, hull, projection, self.settings),
            halvings: halvings(&styles, hull, projection, self.settings),
            ruler: self.ruler(slice.position, index, bezier),
            is_contour: slice.survey.interior.is_some() && style.has(STYLE_FILLED) && !segment.has(RECORD_GHOST),
            is_connected: false,
            first_item: (self.plan.used, self.plan.batch().refined_items.len()),
        };
        match self.settings.options.fixed_steps() {
            None => {
                let refined: Vec<_> = bezier.controls().iter().map(|&point| projection.refine(point)).collect();
                self.refine(slice, &mut refinement, [0.0, 1.0], &refined)?;
            }
            // Splitting the segment would move the steps, so its lines are refined instead.
            Some(steps) => (0..steps).try_for_each(|step| {
                let range = [step, step + 1].map(|step| f64::from(step) / f64::from(steps));
                let line = range.map(|t| projection.refine(WeightedPoint::new(bezier.eval(t), 1.0)));
                self.refine(slice, &mut refinement, range, &line)
            })?,
        }
        if let Some(shift) = refinement.ruler.and_then(Ruler::shift)
            && refinement.first_item.0 == self.plan.used
        {
            let items = &mut self.plan.batch().refined_items[refinement.first_item.1..];
            items.iter_mut().for_each(|item| item.dash.phase = (item.dash.phase + shift as f32).fract());
        }
        Ok(())
    }

    fn open_mark(&mut self, index: usize) {
        let batch = self.plan.batch();
        let span = batch.spans.last().expect("a marked segment is in the last span");
        let number = (span.first_thread + index as u32 / CULL_RECORDS - span.start / CULL_RECORDS) * CULL_RECORDS
            + index as u32 % CULL_RECORDS;
        batch.marks.push(Mark { number, items: 0, slots: 0, flags: 0 });
        // The segment after it may have to start a run.
        batch.load.starts += 1;
    }

    /// Splits `controls`, which are in refined space and cover `whole` of the segment, until each piece is outside the
    /// view or fit for the shader.
    fn refine(
        &mut self,
        slice: &mut Slice<'_>,
        refinement: &mut Refinement<'_>,
        whole: [f64; 2],
        controls: &[WeightedPoint],
    ) -> Result<(), PlanError> {
        let (settings, projection, mut projected) = (self.settings, self.projection, Vec::new());
        let tolerance = LEAST_SHARE / f64::from(1 << refinement.halvings);
        let budget = Budget { tolerance, length: LEAST_SHARE * settings.length };
        walk(controls, |piece, range: Range| {
            let in_segment = |t: f64| range.within(whole, t);
            let seen = projection.project(piece, refinement.margin, settings.measures_depth, &mut projected);
            if let Seen::Within(footprint) = seen
                && (footprint.is_inside || footprint.size <= projection.diagonal())
                && let bound = Bound::of(&projected)
                && bound.spread <= WIDEST_SPREAD
                && let Some(evaluation) =
                    Evaluation::of(piece.len() - 1, bound.spread, bound.speed, footprint.misplacement, settings.length)
                && let steps = if settings.options.fixed_steps().is_some() { 1 } else { bound.sure_steps(budget) }
                && steps <= MOST_STEPS
            {
                let is_rational = evaluation.is_rational || projection.is_perspective();
                let cut = Cut::new(steps, settings.options.method);
                self.plan.batch().load.length += footprint.size * projection.tolerance;
                self.add_piece(
                    slice,
                    refinement,
                    piece,
                    (Some(cut), Evaluation { is_rational, ..evaluation }),
                    in_segment,
                )?;
                return Ok(Verdict::Settled);
            }
            match seen {
                Seen::Within(_) if range.can_split() => return Ok(Verdict::Split),
                Seen::Within(_) => return Err(PlanError),
                Seen::Clipped if range.can_split() && !is_sliver(&projected) => return Ok(Verdict::Split),
                Seen::Outside if refinement.is_contour => match projection.piece_depth_side(piece) {
                    Side::Across if range.can_split() && !is_speck(&projected) => return Ok(Verdict::Split),
                    Side::Inside => self.add_chord(slice, refinement, piece, in_segment(0.0))?,
                    Side::Across | Side::Outside => refinement.is_connected = false,
                },
                Seen::Clipped | Seen::Outside => refinement.is_connected = false,
            }
            refinement.ruler.iter_mut().for_each(|ruler| _ = ruler.advance(piece, [0.0, 1.0], in_segment));
            Ok(Verdict::Settled)
        })
    }

    /// Adds the two ends of a contour's piece that is outside the window, as runs of no lines. Each is rounded along the
    /// screen's axes, so it stays on its side of the window however far off it is.
    fn add_chord(
        &mut self,
        slice: &mut Slice<'_>,
        refinement: &mut Refinement<'_>,
        piece: &[WeightedPoint],
        at: f64,
    ) -> Result<(), PlanError> {
        for end in [piece[0].position, piece[piece.len() - 1].position] {
            let farthest = FARTHEST_VERTEX * self.projection.clip_from_refined.row(3).dot(end.extend(1.0));
            let point = WeightedPoint::new(
                DVec3::new(end.x.clamp(-farthest, farthest), end.y.clamp(-farthest, farthest), end.z),
                1.0,
            );
            let evaluation = Evaluation::of(1, 1.0, 0.0, 0.0, self.settings.length).ok_or(PlanError)?;
            let evaluation = Evaluation { is_rational: self.projection.is_perspective(), ..evaluation };
            refinement.is_connected = false;
            self.add_piece(slice, refinement, &[point; 2], (None, evaluation), |_| at)?;
        }
        refinement.is_connected = false;
        Ok(())
    }

    /// Adds the record and the items of one piece. Without a cut, it makes only its first vertex. `in_segment` takes its
    /// parameter to its segment's.
    fn add_piece(
        &mut self,
        slice: &mut Slice<'_>,
        refinement: &mut Refinement<'_>,
        piece: &[WeightedPoint],
        (cut, evaluation): (Option<Cut>, Evaluation),
        in_segment: impl Fn(f64) -> f64 + Copy,
    ) -> Result<(), PlanError> {
        if self.plan.batch().fullness() >= 1.5 {
            self.split_at(slice, refinement.index)?;
            self.open_mark(refinement.index);
            refinement.is_connected = false;
        }
        let (chunk, is_for_strokes) = (self.chunk(slice.position), self.settings.strokes.is_some());
        let (segment, curve) = (&chunk.segments[refinement.index], chunk.curve_of(refinement.index));
        let is_counted = cut.is_some() && !segment.has(RECORD_GHOST);
        self.plan.refined += usize::from(is_counted);
        let batch = self.plan.batch();
        let span = *batch.spans.last().expect("a marked segment is in the last span");
        let fractions = [0.0, 1.0].map(|t| curve.fraction(refinement.bezier.parameter_at(in_segment(t))));
        let like = Item {
            record: push_record(&mut batch.refined, piece, fractions),
            flags: ITEM_REFINED | evaluation.item_flags() | refinement.halvings << ITEM_HALVINGS_SHIFT,
            slot: 0,
            style: if is_for_strokes {
                span.address + RECORD_WORDS * curve.first_segment + RECORD_STYLE
            } else {
                curve.slot
            },
            start: 0.0,
            end: 1.0,
            instance: span.instance,
            length_factor: 1.0,
        };
        batch.refined_forms.add(evaluation);
        batch.load.segments += usize::from(is_counted);
        let lone_vertex = (Item { flags: like.flags | ITEM_IS_FULL, ..like }, [0.0; 2]);
        for (mut item, range) in
            cut.map(|cut| items_of(cut, like)).into_iter().flatten().chain(cut.is_none().then_some(lone_vertex))
        {
            let dash = refinement
                .ruler
                .as_mut()
                .filter(|_| cut.is_some())
                .map_or_else(ItemDash::default, |ruler| ruler.advance(piece, range, in_segment));
            let [is_first, is_last] = [0, 1].map(|end| cut.is_some() && in_segment(range[end]) == end as f64);
            // Of a ghost, only the item at the seam matters.
            if segment.has(RECORD_GHOST) && !if segment.has(RECORD_LEADS) { is_last } else { is_first } {
                continue;
            }
            let mark = batch.marks.last_mut().expect("the segment has been marked");
            // Whether a segment's first item carries on from the segment before is for the device to say.
            let starts_run = !std::mem::replace(&mut refinement.is_connected, true) && mark.items > 0;
            mark.flags &= ITEM_FROM_START;
            mark.flags |=
                if is_first && mark.items == 0 { ITEM_FROM_START } else { 0 } | if is_last { ITEM_TO_END } else { 0 };
            item.flags |= segment.flags & (ITEM_GHOST | if is_last { ITEM_CORNER } else { 0 });
            item.flags |= if starts_run { ITEM_STARTS_RUN } else { 0 };
            item.slot = mark.slots;
            batch.refined_items.push(RefinedItem {
                item,
                dash,
                number: mark.number,
                place: mark.items,
                unused: [0; 3],
            });
            let lines = item.flags >> ITEM_LINES_SHIFT;
            batch.load.starts += usize::from(starts_run || mark.items == 0);
            (mark.items, mark.slots) = (mark.items + 1, mark.slots + lines);
            (batch.load.items, batch.load.slots) = (batch.load.items + 1, batch.load.slots + lines as usize);
        }
        self.plan.check_memory(self.settings)
    }
}

/// Whether a clipped piece outside the window is too small to move the line along which its fill is cut off.
fn is_speck(projected: &[WeightedPoint]) -> bool {
    let far_off = |bounds: Bounds| bounds.size().length() <= F32_ROUNDING * bounds.center().length();
    is_sliver(projected) || Bounds::of(projected.iter().map(|point| point.position)).is_some_and(far_off)
}

/// Whether a clipped piece, as it shows, is too small to matter.
pub(in crate::encode::curve) fn is_sliver(projected: &[WeightedPoint]) -> bool {
    Bounds::of(projected.iter().map(|point| point.position))
        .is_some_and(|bounds| bounds.size().truncate().length() <= CLIPPED_SLIVER)
}
