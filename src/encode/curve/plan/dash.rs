//! Where along its dash pattern each piece of a refined segment lies. `shaders/curve/plan/ruler.wgsl` is its twin for
//! all the others.
//!
//! Lengths are found by quadrature in `f64` and summed modulo the period, culled stretches included. So dashes follow
//! the true arc length, and stay in place while the view moves or the tolerance changes.

use super::GroupPlanner;
use crate::encode::curve::chunk::{Chunk, MOST_SEGMENTS};
use crate::encode::curve::layout::{ItemDash, RECORD_FLAT, RECORD_GHOST, RECORD_LEADS};
use crate::spline::{BezierSegment, WeightedPoint};
use crate::view::Projection;

/// How accurately a stretch is measured, in tolerances.
const ACCURACY: f64 = 1e-3;

/// How far a curve has been measured on screen, so that its marked segments cost one walk along it between them.
#[derive(Default)]
pub(super) struct RunUp {
    /// The curve's slot, the position of a chunk and a segment in it, and the phase at that segment's start.
    reached: Option<(u32, (usize, usize), f64)>,
}

pub(in crate::encode::curve) struct Ruler<'a> {
    projection: &'a Projection,
    /// The segment, if lengths in its own space will do. Otherwise they are projected.
    in_model: Option<BezierSegment<'a>>,
    /// The pattern's length, in model units or tolerances accordingly.
    period: f64,
    accuracy: f64,
    is_spatial: bool,
    pub phase: f64,
    /// The phase at the segment's start, if it passes behind the eye and so adds nothing to its curve's run-up.
    end_phase: Option<f64>,
    projected: Vec<WeightedPoint>,
}

impl<'a> GroupPlanner<'a> {
    /// The ruler at the start of segment `index` of a chunk, unless that is solid.
    pub(super) fn ruler<'b>(&mut self, position: usize, index: usize, bezier: BezierSegment<'b>) -> Option<Ruler<'b>>
    where
        'a: 'b,
    {
        let (chunk, projection) = (self.chunk(position), self.projection);
        let (segment, style) = (&chunk.segments[index], &chunk.curve_of(index).style);
        let mut ruler =
            Ruler::new(projection, self.settings.pixel(), (chunk, index), bezier, self.store.styles.period(style)?);
        if ruler.in_model.is_some() {
            return Some(ruler);
        }
        // A ghost has the place of the segment that it copies.
        let (position, index) =
            if segment.has(RECORD_LEADS) { self.last_segment(position, index) } else { (position, index) };
        let is_trailing = segment.has(RECORD_GHOST) && !segment.has(RECORD_LEADS);
        ruler.phase = if is_trailing { 0.0 } else { self.phase_on_screen(position, index) };
        let is_behind = |point: &WeightedPoint| projection.w.dot(point.position.extend(1.0)) <= 0.0;
        ruler.end_phase = (is_behind(&bezier.controls()[0])).then_some(ruler.phase);
        Some(ruler)
    }

    /// The phase at the start of segment `index` of a chunk, if its dashes are measured on screen.
    pub(super) fn phase_on_screen(&mut self, position: usize, index: usize) -> f64 {
        let (chunk, projection, wanted) = (self.chunk(position), self.projection, (position, index));
        let curve = chunk.curve_of(index);
        let Some(period) = self.store.styles.period(&curve.style) else { return 0.0 };
        let first = position - chunk.part.map_or(0, |part| part.segments_before / MOST_SEGMENTS);
        let reached = self.run_up.reached.filter(|&(slot, at, _)| slot == curve.slot && at <= wanted);
        let (_, mut at, phase) = reached.unwrap_or((curve.slot, (first, curve.first_segment as usize), 0.0));
        let mut ruler = Ruler { phase, ..Ruler::on_screen(projection, period * self.settings.pixel()) };
        let (mut controls, mut refined) = (Vec::new(), Vec::new());
        while at < wanted {
            let chunk = self.chunk(at.0);
            if !chunk.segments[at.1].has(RECORD_GHOST) {
                refined.clear();
                refined
                    .extend(chunk.bezier(at.1, &mut controls).controls().iter().map(|&point| projection.refine(point)));
                ruler.advance(&refined, [0.0, 1.0], |t| t);
            }
            at = if at.1 + 1 == chunk.segments.len() { (at.0 + 1, 0) } else { (at.0, at.1 + 1) };
        }
        self.run_up.reached = Some((curve.slot, wanted, ruler.phase));
        ruler.phase
    }

    /// The last segment, but for a ghost, of the curve that has segment `index` of a chunk.
    fn last_segment(&self, mut position: usize, index: usize) -> (usize, usize) {
        let mut end = self.chunk(position).curve_of(index).segments().end;
        while self.chunk(position).part.is_some_and(|part| part.next.is_some()) {
            position += 1;
            end = self.chunk(position).segments.len();
        }
        match end - 1 {
            last if !self.chunk(position).segments[last].has(RECORD_GHOST) => (position, last),
            0 => (position - 1, self.chunk(position - 1).segments.len() - 1),
            last => (position, last - 1),
        }
    }
}

impl<'a> Ruler<'a> {
    /// At the start of segment `index` of a chunk, whose pattern has this `period` in its own unit. If that is measured on
    /// screen, the caller must set the phase. `pixel` is the size of a style's pixel, in tolerances.
    pub fn new(
        projection: &'a Projection,
        pixel: f64,
        (chunk, index): (&Chunk, usize),
        bezier: BezierSegment<'a>,
        period: f64,
    ) -> Self {
        let (segment, is_spatial) = (&chunk.segments[index], chunk.curve_of(index).style.has_model_dashes());
        let scales_alike = projection.half_window.is_none() || segment.has(RECORD_FLAT) && projection.is_frontal();
        let ruler = Self::on_screen(projection, period * pixel);
        if !is_spatial && !scales_alike {
            return ruler;
        }
        let rate = if is_spatial { 1.0 } else { projection.scale / pixel };
        let accuracy = (ACCURACY / projection.largest_scale(chunk.hull(index))).max(1e-12 * period / rate);
        let phase = (segment.run_up * rate).fract();
        Self { in_model: Some(bezier), period: period / rate, accuracy, is_spatial, phase, ..ruler }
    }

    fn on_screen(projection: &'a Projection, period: f64) -> Self {
        let (accuracy, projected) = (ACCURACY, Vec::new());
        Self { projection, in_model: None, period, accuracy, is_spatial: false, phase: 0.0, end_phase: None, projected }
    }

    /// Moves along `range` of a `piece` in refined space, and says where in the pattern that lies. `in_segment` takes the
    /// piece's parameter to the segment's.
    pub fn advance(&mut self, piece: &[WeightedPoint], range: [f64; 2], in_segment: impl Fn(f64) -> f64) -> ItemDash {
        let length = if let Some(segment) = self.in_model {
            segment.length_between(in_segment(range[0]), in_segment(range[1]), self.accuracy)
        } else {
            self.projection.project(piece, 0.0, false, &mut self.projected);
            // What passes behind the eye has no length on screen, so the pattern takes up where it left off.
            let piece = (!self.projected.is_empty()).then(|| BezierSegment::new(&self.projected, [0.0, 1.0]));
            piece.map_or(0.0, |piece| piece.length_between(range[0], range[1], self.accuracy))
        };
        // Far more periods than pixels show as an even tone, however many they are.
        let advance = (length / self.period).min(1e18);
        let dash =
            ItemDash { phase: self.phase as f32, advance: advance as f32, spatial: u8::from(self.is_spatial).into() };
        self.phase = (self.phase + advance.fract()).fract();
        dash
    }

    /// At the end of a segment that comes from behind the eye: what to add to its phases, so that it ends where the next
    /// segment starts.
    pub fn shift(self) -> Option<f64> {
        self.end_phase.map(|wanted| (wanted - self.phase).rem_euclid(1.0))
    }
}
