//! What shows of each segment. Most are taken whole, in `f32`; the rest are halved in `f64` as in
//! [`plan::refine`](crate::encode::curve::plan), until each piece is outside the view or small enough.

use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4, Vec2};

use super::TraceSettings;
use crate::encode::curve::chunk::{Chunk, StyleSums};
use crate::encode::curve::layout::{
    RECORD_BRIDGE, RECORD_CORNER, RECORD_FLAT, RECORD_STARTS_RUN, STYLE_FILLED, STYLE_GRADIENT, STYLE_LIT,
    STYLE_TAPERED, StyleRecord,
};
use crate::encode::curve::plan::{Ruler, halvings, is_sliver, margin};
use crate::spline::{BezierSegment, Bounds, WeightedPoint};
use crate::tessellate::pieces::{self, Verdict, walk};
use crate::tessellate::{Budget, FlattenError, Method, SegmentFlattener};
use crate::view::{F32_ROUNDING, Projection, Seen, Window};

/// A piece is taken whole in `f32` only if the tolerance is this many roundings of the window's diagonal.
const LEAST_ROUNDINGS: f64 = 16.0;

pub(super) struct Piece {
    /// Its start and its end, unless it is a gap.
    pub ends: [Vec2; 2],
    pub lines: Lines,
    /// Those of its segment's record that apply to it.
    pub flags: u32,
    /// Where in the dash pattern it starts, and how many periods it covers.
    pub dash: [f32; 2],
}

/// Where a piece's lines are to be found. Each index is into a list of [`Pieces`].
#[derive(Clone, Copy)]
pub(super) enum Lines {
    /// It is out of sight. A fill takes its chord instead, which lies beyond the same side.
    Gap(Option<u32>),
    One,
    /// It has been multiplied by this power of two, which makes it that much finer.
    Cubic(u32, u8),
    Refined(u32),
}

pub(super) struct Refined<'a> {
    pub chunk: &'a Chunk,
    pub index: usize,
    /// Its place in what was halved, and the place of that in the segment.
    range: pieces::Range,
    whole: [f64; 2],
    /// In the segment flattener; `None` for one line.
    pub lines: Option<Range<usize>>,
    /// In tolerances from the window's centre, and from its start's depth.
    pub ends: [DVec3; 2],
    /// The depth of its start, and how much one of those tolerances adds to it.
    pub depth: [f64; 2],
}

impl Refined<'_> {
    /// The segment's parameter at its own.
    pub fn in_segment(&self, t: f64) -> f64 {
        self.range.within(self.whole, t)
    }
}

/// How the segments of curves of one style are taken in one view.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    styles: StyleSums,
    is_filled: bool,
    /// Whether their vertices need a depth.
    has_depth: bool,
    /// Whether they may be taken whole, which tells neither the parameter nor the depth of a vertex.
    can_be_whole: bool,
    /// Without perspective these are the same everywhere. The margin is in tolerances.
    margin: f64,
    halvings: u32,
    /// In the style's own unit, and how many periods each of a record's makes.
    period: Option<f64>,
    dash_rate: f64,
    has_model_dashes: bool,
}

/// The view of a set's own curves, or of one instance.
pub(super) struct Sight<'a> {
    pub settings: &'a TraceSettings<'a>,
    pub projection: Projection,
    pub pixel_from_clip: DMat4,
    pub pixel_from_object: DMat4,
    pub is_frontal: bool,
}

impl<'a> Sight<'a> {
    pub fn new(settings: &'a TraceSettings<'a>, projection: Projection) -> Self {
        let pixel_from_clip = Window::from_clip(settings.size.as_dvec2(), DVec2::splat(projection.tolerance));
        let rows = DMat4::from_cols(projection.x, projection.y, projection.z, projection.w);
        let is_frontal = projection.is_frontal();
        Self {
            settings,
            projection,
            pixel_from_clip,
            pixel_from_object: pixel_from_clip * rows.transpose(),
            is_frontal,
        }
    }

    /// How far outside the window strokes of these styles within `bounds` can be and still show, in tolerances.
    pub fn margin(&self, styles: &StyleSums, bounds: Bounds) -> f64 {
        margin(styles, bounds, &self.projection, &self.settings.plan)
    }

    pub fn rules(&self, style: &StyleRecord, period: Option<f64>, bounds: Bounds) -> Rules {
        let (projection, plan, styles) = (&self.projection, &self.settings.plan, StyleSums::of(style));
        let (has_model_dashes, halvings) =
            (style.has_model_dashes() && period.is_some(), halvings(&styles, bounds, projection, plan));
        let follows_depth = projection.is_perspective() && (style.is_in_model_units() || has_model_dashes);
        let has_depth = plan.measures_depth || follows_depth || style.has(STYLE_LIT);
        let is_plain = plan.options.method == Method::Adaptive && plan.options.max_length.is_none();
        let fits_f32 = LEAST_ROUNDINGS * F32_ROUNDING * projection.diagonal() * f64::from(1 << halvings) < 1.0;
        let needs_more = has_depth || projection.is_perspective() || style.has(STYLE_GRADIENT | STYLE_TAPERED);
        Rules {
            styles,
            is_filled: style.has(STYLE_FILLED),
            has_depth,
            can_be_whole: is_plain && fits_f32 && !needs_more && (period.is_none() || self.is_frontal),
            margin: self.margin(&styles, bounds),
            halvings,
            period,
            dash_rate: if has_model_dashes { 1.0 } else { projection.scale / plan.pixel() },
            has_model_dashes,
        }
    }

    /// Whether the dashes of a segment are measured on screen, and so depend on every segment before it.
    pub fn runs_up(&self, rules: &Rules, chunk: &Chunk, index: usize) -> bool {
        rules.period.is_some()
            && !rules.has_model_dashes
            && !(self.is_frontal && chunk.segments[index].has(RECORD_FLAT))
    }

    /// Without perspective, where w is 1.
    #[inline(always)]
    fn pixel(&self, point: DVec3) -> Vec2 {
        let DMat4 { x_axis, y_axis, z_axis, w_axis } = &self.pixel_from_object;
        let xy = |column: &DVec4| DVec2::new(column.x, column.y);
        (xy(x_axis) * point.x + xy(y_axis) * point.y + xy(z_axis) * point.z + xy(w_axis)).as_vec2()
    }
}

/// One task's pieces, in the order of their curves.
pub(super) struct Pieces<'a> {
    pub list: Vec<Piece>,
    /// The first of the curve that is being added.
    pub first: usize,
    /// Where in the dash pattern that curve is, if its dashes are measured on screen.
    phase: f64,
    /// The ends of gaps, in homogeneous pixels, and the sides of the window that both are beyond.
    pub chords: Vec<([DVec4; 2], u8)>,
    pub cubics: Vec<[Vec2; 4]>,
    /// A number of lines that is sure to flatten those.
    pub cubic_lines: usize,
    pub refined: Vec<Refined<'a>>,
    pub flattener: SegmentFlattener,
    pub window: Window,
    scratch: [Vec<WeightedPoint>; 3],
}

impl<'a> Pieces<'a> {
    pub fn new(settings: &TraceSettings<'_>) -> Self {
        let (list, chords, cubics, refined, scratch) = Default::default();
        let (flattener, window) =
            (SegmentFlattener::new(*settings.plan.options), Window::new(settings.size.as_dvec2()));
        Self { list, first: 0, phase: 0.0, chords, cubics, cubic_lines: 0, refined, flattener, window, scratch }
    }

    pub fn start_curve(&mut self) {
        (self.first, self.phase) = (self.list.len(), 0.0);
    }

    /// Adds segments that are known to be beyond one side of the view.
    pub fn add_hidden(&mut self, sight: &Sight<'_>, rules: &Rules, chunk: &Chunk, [first, last]: [usize; 2]) {
        self.add_gap(rules.is_filled.then(|| {
            let ends = [chunk.positions(first)[0], chunk.positions(last).last().copied().unwrap_or_default()];
            ends.map(|end| sight.pixel_from_object * end.extend(1.0))
        }));
    }

    /// Gaps in a row become one, as long as all are beyond one side.
    fn add_gap(&mut self, chord: Option<[DVec4; 2]>) {
        let sides = chord.map_or(0, |[start, end]| self.window.beyond(start) & self.window.beyond(end));
        match (self.list[self.first..].last().map(|last| last.lines), chord, self.chords.last_mut()) {
            (Some(Lines::Gap(_)), None, _) => return,
            (Some(Lines::Gap(_)), Some([_, end]), Some(last)) if last.1 & sides != 0 => {
                return *last = ([last.0[0], end], last.1 & sides);
            }
            _ => self.chords.extend(chord.map(|chord| (chord, sides))),
        }
        let lines = Lines::Gap(chord.map(|_| self.chords.len() as u32 - 1));
        self.list.push(Piece { ends: [Vec2::ZERO; 2], lines, flags: 0, dash: [0.0; 2] });
    }

    /// Adds segment `index` of a chunk, which may cross the near or the far plane only if `may_be_clipped`.
    #[inline]
    pub fn add(
        &mut self,
        sight: &Sight<'_>,
        rules: &Rules,
        chunk: &'a Chunk,
        index: usize,
        may_be_clipped: bool,
    ) -> Result<(), FlattenError> {
        if rules.can_be_whole && !may_be_clipped && self.add_whole(sight, rules, chunk, index) {
            return Ok(());
        }
        self.add_refined(sight, rules, chunk, index)
    }

    /// Returns false for a segment that must be refined.
    #[inline]
    fn add_whole(&mut self, sight: &Sight<'_>, rules: &Rules, chunk: &Chunk, index: usize) -> bool {
        let (segment, projection) = (&chunk.segments[index], &sight.projection);
        if segment.spread() > 1.0 || rules.period.is_some() && !segment.has(RECORD_FLAT) {
            return false;
        }
        let points = match *chunk.positions(index) {
            [a, b, c, d] => [a, b, c, d],
            [a, b, c] => [a, b.lerp(a, 1.0 / 3.0), b.lerp(c, 1.0 / 3.0), c],
            [a, b] => [a, a, b, b],
            _ => return false,
        };
        let [a, b, c, d] =
            [sight.pixel(points[0]), sight.pixel(points[1]), sight.pixel(points[2]), sight.pixel(points[3])];
        let (low, high, size) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)), sight.settings.size);
        let (margin, farthest) = ((rules.margin * projection.tolerance) as f32, size.max_element());
        if (high.cmplt(Vec2::splat(-margin)) | low.cmpgt(size + margin)).any() {
            self.add_hidden(sight, rules, chunk, [index; 2]);
            return true;
        } else if !(low.cmpge(Vec2::splat(-farthest)) & high.cmple(size + farthest)).all() {
            return false;
        }
        let fineness = (1 << rules.halvings) as f32;
        let squared_steps = segment.root_sag * segment.root_sag * projection.scale as f32 * fineness;
        let lines = if squared_steps <= 1.0 || segment.degree() == 1 {
            Lines::One
        } else {
            // A view can flatten a segment that bends a great deal, and its size on screen bounds its steps too.
            self.cubic_lines +=
                squared_steps.min(8.0 * farthest * fineness / projection.tolerance as f32).sqrt() as u32 as usize;
            self.cubics.push([a * fineness, b * fineness, c * fineness, d * fineness]);
            Lines::Cubic(self.cubics.len() as u32 - 1, 1 << rules.halvings)
        };
        let dash = rules.period.map_or([0.0; 2], |_| rules.dash_of(chunk, index));
        self.list.push(Piece { ends: [a, d], lines, flags: segment.flags, dash });
        true
    }

    fn add_refined(
        &mut self,
        sight: &Sight<'_>,
        rules: &Rules,
        chunk: &'a Chunk,
        index: usize,
    ) -> Result<(), FlattenError> {
        let (projection, plan, mut rules) = (&sight.projection, &sight.settings.plan, *rules);
        if projection.is_perspective() {
            let hull = chunk.hull(index);
            (rules.margin, rules.halvings) =
                (sight.margin(&rules.styles, hull), halvings(&rules.styles, hull, projection, plan));
        }
        let [mut controls, mut refined, mut projected] = std::mem::take(&mut self.scratch);
        let (bezier, flags) = (chunk.bezier(index, &mut controls), chunk.segments[index].flags);
        let (period, runs_up) =
            (rules.period.filter(|_| flags & RECORD_BRIDGE == 0), sight.runs_up(&rules, chunk, index));
        let mut ruler = period.map(|period| Ruler::new(projection, plan.pixel(), (chunk, index), bezier, period));
        ruler.iter_mut().filter(|_| runs_up).for_each(|ruler| ruler.phase = self.phase);
        let (budget, fixed_steps) = (
            Budget { tolerance: 1.0 / f64::from(1 << rules.halvings), length: plan.length },
            plan.options.fixed_steps(),
        );

        // Splitting the segment would move a fixed number of steps, so its lines are refined instead.
        let steps = fixed_steps.unwrap_or(1);
        for step in 0..steps {
            let whole = [step, step + 1].map(|step| f64::from(step) / f64::from(steps));
            refined.clear();
            match fixed_steps {
                Some(_) => refined.extend(whole.map(|t| projection.refine(WeightedPoint::new(bezier.eval(t), 1.0)))),
                None => refined.extend(bezier.controls().iter().map(|&point| projection.refine(point))),
            }
            walk(&refined, |piece, range| {
                let is_shown = match projection.project(piece, rules.margin, rules.has_depth, &mut projected) {
                    Seen::Within(footprint) if footprint.is_inside || footprint.size <= projection.diagonal() => true,
                    Seen::Within(_) if range.can_split() => return Ok(Verdict::Split),
                    Seen::Within(_) => return Err(plan.options.too_many_vertices()),
                    Seen::Clipped if range.can_split() && !is_sliver(&projected) => return Ok(Verdict::Split),
                    Seen::Clipped | Seen::Outside => false,
                };
                let shares = [0.0, 1.0].map(|t| range.within(whole, t));
                let dash = ruler.as_mut().map_or([0.0; 2], |ruler| match shares == [0.0, 1.0] && !runs_up {
                    true => rules.dash_of(chunk, index),
                    false => {
                        let dash = ruler.advance(piece, [0.0, 1.0], |t| range.within(whole, t));
                        [dash.phase, dash.advance]
                    }
                });
                let clip = |at: usize| projection.clip_from_refined * piece[at].position.extend(1.0);
                if !is_shown {
                    self.add_gap(
                        rules.is_filled.then(|| [0, piece.len() - 1].map(|at| sight.pixel_from_clip * clip(at))),
                    );
                    return Ok(Verdict::Settled);
                }
                let segment = BezierSegment::new(&projected, [0.0, 1.0]);
                let lines = fixed_steps.is_none().then(|| self.flattener.add(segment, budget)).transpose()?;
                let (depth, ends) = (clip(0).z / clip(0).w, [segment.start(), segment.end()]);
                let flags = flags
                    & (RECORD_BRIDGE
                        | if shares[0] == 0.0 { RECORD_STARTS_RUN } else { 0 }
                        | if shares[1] == 1.0 { RECORD_CORNER } else { 0 });
                let pixels = ends.map(|end| sight.settings.pixel_of(end));
                self.list.push(Piece { ends: pixels, lines: Lines::Refined(self.refined.len() as u32), flags, dash });
                self.refined.push(Refined {
                    chunk,
                    index,
                    range,
                    whole,
                    lines,
                    ends,
                    depth: [depth, projection.depth_per_step(depth)],
                });
                Ok(Verdict::Settled)
            })?;
        }
        self.phase = ruler.map_or(self.phase, |ruler| ruler.phase);
        self.scratch = [controls, refined, projected];
        Ok(())
    }
}

impl Rules {
    /// Where in the pattern a whole segment starts and how many periods it covers, if its record's lengths will do.
    fn dash_of(&self, chunk: &Chunk, index: usize) -> [f32; 2] {
        let segment = &chunk.segments[index];
        [(segment.run_up * self.dash_rate).fract(), (f64::from(segment.advance) * self.dash_rate).min(1e18)]
            .map(|periods| periods as f32)
    }
}

impl TraceSettings<'_> {
    /// The pixel of a point that is in tolerances from the window's centre.
    #[inline]
    pub(super) fn pixel_of(&self, point: DVec3) -> Vec2 {
        (DVec2::new(point.x, -point.y) * self.plan.projection.tolerance + self.size.as_dvec2() / 2.0).as_vec2()
    }
}
