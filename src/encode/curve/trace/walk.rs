//! One task's curves, in order: which of their segments may show, and which shapes they make.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::Vec4;

use super::contours::{Outline, Stroke, assemble};
use super::paints::Paints;
use super::pen::unpack;
use super::pieces::{Lines, Pieces, Rules, Sight};
use super::tasks::{Cursor, Span, Task};
use super::{Ink, Pen, Shape, ShapeKind, Trace, TraceSettings};
use crate::encode::curve::blocks::NONE;
use crate::encode::curve::chunk::{Chunk, MOST_SEGMENTS};
use crate::encode::curve::layout::{
    RECORD_FLAT, RECORD_GHOST, RECORD_LEADS, STYLE_CLIPS, STYLE_FILLED, STYLE_HIGHLIGHTED, STYLE_TAPERED, StyleRecord,
};
use crate::encode::curve::store::Store;
use crate::encode::tree::Visit;
use crate::limits::MAX_VERTICES;
use crate::spline::Bounds;
use crate::tessellate::FlattenError;
use crate::view::Side;

/// A stroke of at most this radius in pixels is plain if it is round, solid and the same all along. A wider one would
/// cover each pixel with the ends of too many lines.
const WIDEST_PLAIN: f32 = 4.0;

impl<'a> Task<'a> {
    /// `claimed` counts the sure lines of all tasks whose traces are held at once, against the limit.
    pub fn trace(&self, settings: &TraceSettings<'_>, claimed: &AtomicUsize) -> Result<Trace<'a>, FlattenError> {
        let mut lists =
            Lists { trace: Trace::default(), pieces: Pieces::new(settings), outlines: Vec::new(), strokes: Vec::new() };
        for span in &self.spans {
            Walk::new(self.store, span, settings, &mut lists).add_curves(span.curves.clone())?;
        }
        let Lists { trace, pieces, outlines, .. } = lists;
        let lines = pieces.list.len() + pieces.cubic_lines + pieces.flattener.sure_lines();
        if claimed.fetch_add(lines, Ordering::Relaxed) + lines > MAX_VERTICES {
            return Err(settings.plan.options.too_many_vertices());
        }
        assemble(trace, pieces, &outlines, &self.store.styles, settings)
    }
}

struct Lists<'a> {
    trace: Trace<'a>,
    pieces: Pieces<'a>,
    outlines: Vec<Outline>,
    /// The strokes of the open path, which wait for the last contour of its fill.
    strokes: Vec<(Shape, Outline)>,
}

/// What a chunk's tree says of its segments.
struct Survey {
    /// A bit for each that may show, unless all may.
    shown: Option<[u64; MOST_SEGMENTS / 64]>,
    is_hidden: bool,
    may_be_clipped: bool,
}

impl Survey {
    fn new(chunk: &Chunk, sight: &Sight<'_>) -> Self {
        let (projection, styles, root) = (&sight.projection, chunk.style_sums(), chunk.tree().root().bounds);
        let may_be_clipped = projection.depth_side(root, 0.0) != Side::Inside;
        let is_out = |bounds: Bounds| {
            projection.is_beyond_window(bounds, sight.margin(styles, bounds))
                || may_be_clipped && projection.depth_side(bounds, 0.0) == Side::Outside
        };
        // Where most of it shows, testing each segment as it is taken costs less than the descent.
        let is_near =
            projection.footprint(root, projection.diagonal() / 8.0).is_some_and(|footprint| footprint.is_inside);
        let shown = (!is_near).then(|| {
            let mut shown = [0; MOST_SEGMENTS / 64];
            chunk.tree().descend(&mut |visit| match visit {
                Visit::Node(node) => node.summary.count > 0 && !is_out(node.bounds),
                Visit::Element(index) => {
                    shown[index / 64] |= 1 << (index % 64);
                    false
                }
            });
            shown
        });
        Self { shown, is_hidden: is_out(root), may_be_clipped }
    }

    #[inline]
    fn may_show(&self, index: usize) -> bool {
        self.shown.as_ref().is_none_or(|shown| shown[index / 64] >> (index % 64) & 1 == 1)
    }
}

/// A style's flags, its radius and the period of its dashes.
type RulesKey = (u32, f32, Option<f64>);

/// The curves of one span.
struct Walk<'a, 'w> {
    store: &'a Store,
    chunks: &'a [u32],
    sight: Sight<'w>,
    paints: Paints<'a>,
    is_highlighted: bool,
    lists: &'w mut Lists<'a>,
    /// The path of the last curve that showed, and the shape of its fill.
    open: (u32, Option<u32>),
    /// Neighbours mostly share their rules and their pen. These are the last, with what decided them.
    last_rules: Option<(RulesKey, Rules)>,
    last_stroke: Option<StyleRecord>,
}

impl<'a, 'w> Walk<'a, 'w> {
    fn new(store: &'a Store, span: &Span<'a>, settings: &'w TraceSettings<'w>, lists: &'w mut Lists<'a>) -> Self {
        let (view, instance) = (settings.plan.projection, span.group.instance);
        let placed = instance.map(|(_, placement)| view.placed(&placement.model_from_object, span.group.bounds));
        let sight = Sight::new(settings, placed.unwrap_or_else(|| view.clone()));
        let paints = Paints {
            blocks: &store.styles.blocks,
            pixel_from_object: sight.pixel_from_object,
            tint: instance.map_or(Vec4::ONE, |(_, placement)| unpack(placement.tint)),
            number: span.number,
            last_shading: None,
            last_plane: None,
        };
        let is_highlighted = instance.is_some_and(|(id, _)| store.is_highlighted(id));
        Self {
            store,
            chunks: span.group.chunks,
            sight,
            paints,
            is_highlighted,
            lists,
            open: (NONE, None),
            last_rules: None,
            last_stroke: None,
        }
    }

    fn chunk(&self, position: usize) -> &'a Chunk {
        &self.store.chunks[self.chunks[position] as usize]
    }

    fn add_curves(mut self, Range { start, end }: Range<Cursor>) -> Result<(), FlattenError> {
        for position in start.0..end.0 + usize::from(end.1 > 0) {
            let chunk = self.chunk(position);
            if chunk.tree().root().summary.count == 0 || chunk.part.is_some_and(|part| part.segments_before > 0) {
                continue;
            }
            let survey = Survey::new(chunk, &self.sight);
            if survey.is_hidden && chunk.part.is_none() {
                continue;
            }
            let (first, last) = (
                if position == start.0 { start.1 } else { 0 },
                if position == end.0 { end.1 } else { chunk.curves.len() },
            );
            (first..last).try_for_each(|index| self.add_curve((position, index), &survey))?;
        }
        self.close_path();
        Ok(())
    }

    fn add_curve(&mut self, (position, index): Cursor, survey: &Survey) -> Result<(), FlattenError> {
        let (chunk, settings) = (self.chunk(position), self.sight.settings);
        let (curve, style) = (&chunk.curves[index], chunk.curves[index].style);
        // A contour can be all round the window, with none of its segments in it.
        let may_show = match chunk.part {
            Some(part) => {
                !self.sight.projection.is_beyond_window(part.bounds, self.sight.margin(chunk.style_sums(), part.bounds))
            }
            None if curve.segments().any(|index| survey.may_show(index)) => true,
            None => style.has(STYLE_FILLED) && !self.sight.projection.is_beyond_window(chunk.curve_bounds(index), 0.0),
        };
        if style.is_hidden() || !may_show {
            return Ok(());
        }
        let rules = self.rules(style, chunk);
        self.lists.pieces.start_curve();
        let mut last_chunk = chunk;
        self.add_segments(chunk, curve.segments(), survey, &rules)?;
        for position in position + 1.. {
            if last_chunk.part.is_none_or(|part| part.next.is_none()) {
                break;
            }
            last_chunk = self.chunk(position);
            self.add_segments(last_chunk, 0..last_chunk.segments.len(), &Survey::new(last_chunk, &self.sight), &rules)?;
        }

        let path = self.store.styles.membership(&style).path;
        if path == NONE || path != self.open.0 {
            self.close_path();
            let trace = &mut self.lists.trace;
            let fill = style.has(STYLE_FILLED).then(|| self.paints.fill(path, settings.default_color, trace)).flatten();
            self.open = (path, fill.map(|_| trace.shapes.len() as u32));
            trace.shapes.extend(fill);
        }
        let Lists { trace, pieces, outlines, strokes } = &mut *self.lists;
        let own = pieces.first..pieces.list.len();
        outlines.extend(self.open.1.map(|shape| Outline { shape, pieces: own.clone(), stroke: None }));

        let (is_highlighted, has_dots) =
            (self.is_highlighted || style.has(STYLE_HIGHLIGHTED), settings.dot_radius.is_some());
        let is_wanted = (style.radius > 0.0 || has_dots || is_highlighted) && !style.has(STYLE_CLIPS);
        if !is_wanted || pieces.list[own.clone()].iter().all(|piece| matches!(piece.lines, Lines::Gap(_))) {
            return Ok(());
        }
        // An instance's widths grow by the most that its map stretches anything, whichever way that points.
        let pixels_per_unit =
            settings.plan.projection.pixels_per_unit().map(|term| term * self.sight.projection.stretch);
        if self.last_stroke.replace(style) != Some(style) {
            trace.pens.push(Pen {
                is_highlighted,
                ..Pen::new(&style, &self.store.styles, settings, pixels_per_unit[0], self.paints.tint)
            });
        }
        let (pen, drawn) = (trace.pens.len() as u32 - 1, &trace.pens[trace.pens.len() - 1]);
        let is_uneven = style.has(STYLE_TAPERED) || style.is_in_model_units() && self.sight.projection.is_perspective();
        let needs_vertices = settings.plan.measures_depth || has_dots || is_highlighted || drawn.is_lit;
        let last = &last_chunk.segments
            [if chunk.part.is_some() { last_chunk.segments.len() } else { curve.segments().end } - 1];
        let stroke = Stroke {
            pen,
            style,
            is_plain: style.can_merge() && !is_uneven && !needs_vertices && drawn.radius <= WIDEST_PLAIN,
            is_closed: last.has(RECORD_GHOST) && !last.has(RECORD_LEADS),
            pixels_per_unit,
            is_foreshortened: style.has_model_dashes() && !(self.sight.is_frontal && last.has(RECORD_FLAT)),
        };
        let unshaded = if drawn.is_lit || !drawn.gradient.is_empty() { Ink::Varying } else { Ink::Color(drawn.color) };
        let ink = self.paints.shading(self.store.styles.extras(&style).shading, trace).unwrap_or(unshaded);
        let shape = Shape { kind: ShapeKind::Stroke, ink, group: self.paints.group_of(path, trace) };
        strokes.push((shape, Outline { shape: 0, pieces: own, stroke: Some(stroke) }));
        Ok(())
    }

    fn rules(&mut self, style: StyleRecord, chunk: &Chunk) -> Rules {
        let period = self.store.styles.period(&style);
        let key = (style.flags, style.radius, period);
        self.last_rules.take_if(|(last, _)| *last != key);
        self.last_rules.get_or_insert_with(|| (key, self.sight.rules(&style, period, chunk.tree().root().bounds))).1
    }

    fn add_segments(
        &mut self,
        chunk: &'a Chunk,
        range: Range<usize>,
        survey: &Survey,
        rules: &Rules,
    ) -> Result<(), FlattenError> {
        let (sight, pieces) = (&self.sight, &mut self.lists.pieces);
        let runs_up = sight.runs_up(rules, chunk, range.start);
        let mut real = range.filter(|&index| !chunk.segments[index].has(RECORD_GHOST));
        if survey.is_hidden && !runs_up {
            let ends = real.next().map(|first| [first, real.next_back().unwrap_or(first)]);
            ends.into_iter().for_each(|ends| pieces.add_hidden(sight, rules, chunk, ends));
            return Ok(());
        }
        for index in real {
            if runs_up || survey.may_show(index) {
                pieces.add(sight, rules, chunk, index, survey.may_be_clipped)?;
            } else {
                pieces.add_hidden(sight, rules, chunk, [index; 2]);
            }
        }
        Ok(())
    }

    /// Puts the open path's strokes after its fill. Neighbours with one ink are one shape.
    fn close_path(&mut self) {
        let (Lists { trace, outlines, strokes, .. }, mut last_ink) = (&mut *self.lists, None);
        for (shape, outline) in strokes.drain(..) {
            if last_ink.replace(shape.ink) != Some(shape.ink) {
                trace.shapes.push(shape);
            }
            outlines.push(Outline { shape: trace.shapes.len() as u32 - 1, ..outline });
        }
    }
}
