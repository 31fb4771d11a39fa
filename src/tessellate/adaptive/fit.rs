//! Any Bézier segment as rational cubics that the lanes can take.
//!
//! A segment is halved until each piece is small enough, and has weights close enough together. A piece above degree 3
//! is then replaced by the cubic with the same ends and end derivatives in homogeneous space. That cubic, raised to the
//! piece's degree, differs from it by (ΔN, ΔW) in each control point. With the piece R inside a ball of radius r around
//! its start, and W the cubic's weight, the two are never farther apart at one parameter than
//!
//! ```text
//! |ΔN - R ΔW| / W  ≤  max(|ΔN| + r |ΔW|) / min W.
//! ```
//!
//! Lines are found on the cubic and their ends put on the piece, so this misfit is taken off the tolerance twice.

use glam::{DVec3, DVec4};

use crate::limits::{MAX_DEGREE, MAX_VERTICES};
use crate::spline::{BezierSegment, WeightedPoint};
use crate::tessellate::Budget;
use crate::tessellate::bound::{Bound, greater, is_one_line, lesser};
use crate::tessellate::jet::{bernstein_jet, power_coefficients};
use crate::tessellate::pieces::{Range, WIDEST_SPREAD, split_top};
use crate::tessellate::runs::{curve_parameter, in_tolerances};

/// The widest ratio of weights in one cubic. The terms of its power form cancel as the weights fall.
const WIDEST_CUBIC_SPREAD: f64 = 4.0;

/// The most sure steps in one cubic, so that one segment with very many lines still fills all lanes.
const MOST_CUBIC_STEPS: u32 = 256;

/// The longest cubic or chain, in tolerances. The rounding of `f64` is at most a few percent of the tolerance there.
pub(super) const LONGEST: f64 = (1u64 << 34) as f64;

/// Cubics up to this long are left out of [`Fitter::length`]. A chain of enough of them to matter is cut for its steps.
const LONGEST_UNCOUNTED: f64 = (1 << 20) as f64;

/// The largest misfit, as a share of the tolerance or of the maximum length. It costs 0.4% more lines at most, and
/// half of it would take a fifth more cubics.
const MOST_MISFIT: f64 = 0.004;

/// More lines could be needed than [`MAX_VERTICES`].
pub(crate) struct TooManyLines;

/// A piece of a segment.
#[derive(Clone, Copy)]
pub(super) struct Cubic {
    /// Where it starts, in the curve's own units.
    pub origin: DVec3,
    /// The coefficients of t, t² and t³ in its numerator, which is measured from `origin` in tolerances,
    pub terms: [DVec3; 3],
    /// and in its weight, which starts at 1.
    pub weights: [f64; 3],
    /// Its place in [`Fitter::pieces`], or [`NO_PIECE`].
    piece: usize,
    /// Of the segment.
    domain: [f64; 2],
}

/// For a cubic that is a whole polynomial segment of degree 3 or less.
const NO_PIECE: usize = usize::MAX;

/// What any other cubic stands for.
struct Piece {
    range: Range,
    /// Its own control points in [`Fitter::controls`], if its degree is above 3.
    controls: std::ops::Range<usize>,
    misfit: f64,
}

impl Cubic {
    /// A straight `segment` that is `chord` tolerances long.
    pub fn line(segment: BezierSegment<'_>, chord: DVec3) -> Self {
        let (origin, terms, domain) = (segment.start(), [chord, DVec3::ZERO, DVec3::ZERO], segment.domain());
        Self { origin, terms, weights: [0.0; 3], piece: NO_PIECE, domain }
    }

    pub fn is_rational(&self) -> bool {
        (self.weights[0] != 0.0) | (self.weights[1] != 0.0) | (self.weights[2] != 0.0)
    }

    /// Rough counts of the lines that it needs: for the sag at its middle, and for its length.
    /// `length` is the longest line.
    pub fn rough_lines(&self, length: f64) -> [f64; 2] {
        let (middle, chord) = (self.offset(0.5), self.offset(1.0));
        let span = chord.length();
        [(middle.cross(chord).length() / (span + f64::MIN_POSITIVE)).sqrt(), span / length]
    }

    /// From `origin`, in tolerances.
    #[inline(always)]
    pub fn offset(&self, t: f64) -> DVec3 {
        let ([b, c, d], [wb, wc, wd]) = (self.terms, self.weights);
        let value = ((d * t + c) * t + b) * t;
        if self.is_rational() { value / (((wd * t + wc) * t + wb) * t + 1.0) } else { value }
    }
}

/// The cubics of many segments, and the memory to make more.
#[derive(Default)]
pub(super) struct Fitter {
    pub cubics: Vec<Cubic>,
    /// The sum of their sure steps.
    pub steps: usize,
    /// A bound on the length of those added since it was last reset, in tolerances.
    pub length: f64,
    pieces: Vec<Piece>,
    /// Homogeneous, and measured like [`Cubic::terms`].
    controls: Vec<DVec4>,
    /// A stack of pieces, each measured from its own start so that its rounding shrinks with it.
    points: Vec<WeightedPoint>,
    ranges: Vec<Range>,
    starts: Vec<DVec3>,
}

impl Fitter {
    pub fn clear(&mut self) {
        self.cubics.clear();
        self.pieces.clear();
        self.controls.clear();
        self.steps = 0;
    }

    pub fn misfit(&self, cubic: &Cubic) -> f64 {
        self.pieces.get(cubic.piece).map_or(0.0, |piece| piece.misfit)
    }

    /// The true curve's own parameter and point at the parameter `t` of `cubic`. `unit` is the tolerance that it was made
    /// for.
    #[inline(always)]
    pub fn vertex(&self, cubic: &Cubic, t: f64, unit: f64) -> (f64, DVec3) {
        if cubic.piece != NO_PIECE {
            return self.vertex_in_piece(cubic, t, unit);
        }
        let [b, c, d] = cubic.terms;
        (curve_parameter(cubic.domain, t), cubic.origin + ((d * t + c) * t + b) * (t * unit))
    }

    fn vertex_in_piece(&self, cubic: &Cubic, t: f64, unit: f64) -> (f64, DVec3) {
        let piece = &self.pieces[cubic.piece];
        let controls = &self.controls[piece.controls.clone()];
        let offset = if controls.is_empty() { cubic.offset(t) } else { bernstein_jet(controls, t)[0].project() };
        (curve_parameter(cubic.domain, piece.range.at(t)), cubic.origin + offset * unit)
    }

    #[inline(always)]
    pub fn add<'a>(
        &mut self,
        segments: impl Iterator<Item = BezierSegment<'a>>,
        budget: Budget,
    ) -> Result<(), TooManyLines> {
        let (scale, squared_inverse_length) = (budget.tolerance.recip(), (budget.tolerance / budget.length).powi(2));
        for segment in segments {
            if !self.add_whole(segment, scale, squared_inverse_length) {
                self.add_in_pieces(segment, budget)?;
            }
        }
        Ok(())
    }

    /// Adds `segment` if it is polynomial and needs no splitting. For these common cases `Bound` is written out.
    #[inline(always)]
    fn add_whole(&mut self, segment: BezierSegment<'_>, scale: f64, squared_inverse_length: f64) -> bool {
        let origin = segment.start();
        let leg = |from: &WeightedPoint, to: &WeightedPoint| (to.position - from.position) * scale;
        let (terms, squared_sag, squared_speed) = match segment.controls() {
            [p0, p1, p2] if (p0.weight == p1.weight) & (p0.weight == p2.weight) => {
                let (first, second) = (leg(p0, p1), leg(p1, p2));
                let (bend, longest) = (second - first, greater(first.length_squared(), second.length_squared()));
                ([first * 2.0, bend, DVec3::ZERO], 0.25 * 0.25 * bend.length_squared(), 4.0 * longest)
            }
            [p0, p1, p2, p3] if (p0.weight == p1.weight) & (p0.weight == p2.weight) & (p0.weight == p3.weight) => {
                let (first, second, third) = (leg(p0, p1), leg(p1, p2), leg(p2, p3));
                let (early, late) = (second - first, third - second);
                let bend = greater(early.length_squared(), late.length_squared());
                let longest = greater(first.length_squared(), greater(second.length_squared(), third.length_squared()));
                ([first * 3.0, early * 3.0, late - early], 0.75 * 0.75 * bend, 9.0 * longest)
            }
            _ => return false,
        };
        // This is the fourth power of the sure steps, so that no branch waits for a root.
        let steps = greater(squared_sag, (squared_speed * squared_inverse_length).powi(2));
        if steps >= f64::from(MOST_CUBIC_STEPS).powi(4) || squared_speed > LONGEST_UNCOUNTED * LONGEST_UNCOUNTED {
            return false;
        }
        self.cubics.push(Cubic { origin, terms, weights: [0.0; 3], piece: NO_PIECE, domain: segment.domain() });
        self.steps += (steps as f32).sqrt().sqrt() as u32 as usize + 1;
        true
    }

    fn add_in_pieces(&mut self, segment: BezierSegment<'_>, budget: Budget) -> Result<(), TooManyLines> {
        let (count, mut points) = (segment.controls().len(), std::mem::take(&mut self.points));
        in_tolerances(segment.controls(), budget, &mut points);
        self.ranges.clear();
        self.starts.clear();
        self.ranges.push(Range::WHOLE);
        self.starts.push(DVec3::ZERO);
        while let (Some(&range), Some(start)) = (self.ranges.last(), self.starts.pop()) {
            let (top, origin) = (points.len() - count, segment.start() + start * budget.tolerance);
            if self.settle(&points[top..], origin, segment.domain(), range, budget.in_tolerances().length)? {
                points.truncate(top);
                self.ranges.pop();
            } else if range.can_split() {
                split_top(&mut points, &mut self.ranges, count);
                let middle = points[top].position;
                points[top..top + count].iter_mut().for_each(|point| point.position -= middle);
                self.starts.extend([start + middle, start]);
            } else {
                return Err(TooManyLines);
            }
        }
        self.points = points;
        Ok(())
    }

    /// Adds `piece` if it can be one cubic. `length` is the longest line.
    fn settle(
        &mut self,
        piece: &[WeightedPoint],
        origin: DVec3,
        domain: [f64; 2],
        range: Range,
        length: f64,
    ) -> Result<bool, TooManyLines> {
        let (bound, budget, degree) = (Bound::of(piece), Budget { tolerance: 1.0, length }, piece.len() - 1);
        let mut steps = bound.sure_steps(budget);
        if steps > MOST_CUBIC_STEPS && is_one_line(piece, budget) {
            steps = 1;
        }
        if bound.spread <= WIDEST_SPREAD && self.steps + steps as usize > MAX_VERTICES {
            return Err(TooManyLines);
        }
        if steps > MOST_CUBIC_STEPS || bound.spread > WIDEST_CUBIC_SPREAD || bound.speed > LONGEST {
            return Ok(false);
        }
        let lift = |point: &WeightedPoint| {
            let lifted = point.position.extend(1.0);
            if bound.spread == 1.0 { lifted } else { lifted * (point.weight / piece[0].weight) }
        };
        let (first, mut misfit) = (self.controls.len(), 0.0);
        let [_, b, c, d] = if degree <= 3 {
            power_coefficients(degree, std::array::from_fn(|i| lift(&piece[i.min(degree)])))
        } else {
            let mut controls = [DVec4::ZERO; MAX_DEGREE + 1];
            controls.iter_mut().zip(piece).for_each(|(control, point)| *control = lift(point));
            let terms;
            (terms, misfit) = hermite(&controls[..=degree]);
            if misfit > MOST_MISFIT * lesser(1.0, length) {
                return Ok(false);
            }
            self.controls.extend_from_slice(&controls[..=degree]);
            terms
        };
        let (terms, weights) = ([b.truncate(), c.truncate(), d.truncate()], [b.w, c.w, d.w]);
        let mut piece = NO_PIECE;
        if range != Range::WHOLE || degree > 3 || bound.spread > 1.0 {
            piece = self.pieces.len();
            self.pieces.push(Piece { range, controls: first..self.controls.len(), misfit });
        }
        self.cubics.push(Cubic { origin, terms, weights, piece, domain });
        self.steps += steps as usize;
        self.length += bound.speed;
        Ok(true)
    }
}

/// The power form of the cubic that matches `controls` at both ends, and its misfit: infinite if its weights are too
/// far apart.
fn hermite(controls: &[DVec4]) -> ([DVec4; 4], f64) {
    let (last, n) = (controls.len() - 1, (controls.len() - 1) as f64);
    let inner = |end: usize, next: usize| controls[end] + (controls[next] - controls[end]) * (n / 3.0);
    let cubic = [controls[0], inner(0, 1), inner(last, last - 1), controls[last]];
    let terms @ [a, b, c, d] = power_coefficients(3, cubic);
    let weights = DVec4::from_array(cubic.map(|control| control.w));
    if weights.max_element() > WIDEST_CUBIC_SPREAD * weights.min_element() {
        return (terms, f64::INFINITY);
    }
    let radius = controls.iter().map(|control| control.project().length_squared()).fold(0.0, greater).sqrt();
    let differences = controls.iter().zip(0..).map(|(&control, i)| {
        let i = f64::from(i);
        control - (a + (b + (c + d * ((i - 2.0) / (n - 2.0))) * ((i - 1.0) / (n - 1.0))) * (i / n))
    });
    let widest = differences.map(|d| d.truncate().length() + radius * d.w.abs()).fold(0.0, greater);
    (terms, widest / weights.min_element())
}
