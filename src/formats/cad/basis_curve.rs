//! The curve that an edge lies on, in the parameter that the file gives it, and how a piece is cut from it.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::rc::Rc;

use glam::{DAffine3, DVec3};

use super::nearest::SegmentTree;
use super::{CompositeCurve, Conic, ConicKind, Fault, TrimmedCurve, WorkBudget};
use crate::spline::{BSpline, diagonal};

/// A curve counts as closed if its ends are within this share of its size. It can be generous: it only decides whether
/// an edge whose vertices come in falling order crosses the seam or runs backwards.
const CLOSING_GAP: f64 = 1e-3;

/// A vertex within this share of a curve's size from one of its ends is at that end. Files give about nine digits.
const AT_END: f64 = 1e-7;

/// Parameters within this share of a period are the same, so the piece between them is the whole closed curve.
const SAME_PARAMETER: f64 = 1e-9;

/// A range within this share of a period is one whole turn, as when 2π is written as 6.2832.
const WHOLE_TURN: f64 = 1e-5;

/// A vertex further than this share of its edge's size from the curve belongs to another curve.
const ASTRAY: f64 = 0.25;

/// What following one reference and making one spline cost, in control points.
const CUT_COST: usize = 8;

/// A whole curve, bounded or not.
pub(in crate::formats) enum BasisCurve {
    Line { origin: DVec3, step: DVec3 },
    Conic(Conic),
    Spline(SearchableSpline),
    Composite(CompositeCurve),
}

/// A spline with what is needed to find points on it.
pub(in crate::formats) struct SearchableSpline {
    curve: BSpline,
    ends: [DVec3; 2],
    size: f64,
    tree: OnceCell<SegmentTree>,
}

impl BasisCurve {
    pub(in crate::formats) fn spline(curve: BSpline) -> Result<Self, Fault> {
        let [start, end] = curve.domain();
        let size = diagonal(curve.points().iter().copied());
        Ok(Self::Spline(SearchableSpline {
            ends: [curve.eval(start)?, curve.eval(end)?],
            curve,
            size,
            tree: OnceCell::new(),
        }))
    }

    /// Whether its parameter is an angle.
    pub(in crate::formats) fn is_ellipse(&self) -> bool {
        matches!(self, Self::Conic(conic) if conic.kind() == ConicKind::Ellipse)
    }

    pub(super) fn chain(&self) -> Option<&CompositeCurve> {
        if let Self::Composite(chain) = self { Some(chain) } else { None }
    }

    /// The domain, end points and size of a curve that has ends.
    fn extent(&self) -> Option<([f64; 2], [DVec3; 2], f64)> {
        match self {
            Self::Line { .. } | Self::Conic(_) => None,
            Self::Spline(spline) => Some((spline.curve.domain(), spline.ends, spline.size)),
            Self::Composite(chain) => Some((chain.domain(), chain.ends, chain.size)),
        }
    }

    /// The range of the parameter once round, if the curve is closed.
    pub(in crate::formats) fn period(&self) -> Option<f64> {
        match self.extent() {
            Some(([start, end], [first, last], size)) => {
                (first.distance(last) <= CLOSING_GAP * size).then_some(end - start)
            }
            None => self.is_ellipse().then_some(TAU),
        }
    }

    /// The same point's parameter inside the domain.
    fn inside(&self, parameter: f64) -> f64 {
        match (self.extent(), self.period()) {
            (Some(([start, end], ..)), Some(period)) if !(start..=end).contains(&parameter) => {
                (start + (parameter - start).rem_euclid(period)).min(end)
            }
            (Some(([start, end], ..)), _) => parameter.clamp(start, end),
            (None, _) => parameter,
        }
    }

    pub(in crate::formats) fn point(&self, parameter: f64) -> DVec3 {
        match self {
            Self::Line { origin, step } => *origin + parameter * *step,
            Self::Conic(conic) => conic.point(parameter),
            Self::Spline(spline) => spline.curve.eval(self.inside(parameter)).unwrap_or(DVec3::NAN),
            Self::Composite(chain) => chain.point(self.inside(parameter)),
        }
    }

    /// The parameter of a point on the curve, or near it.
    pub(in crate::formats) fn parameter_of(&self, point: DVec3, budget: &mut WorkBudget) -> Result<f64, Fault> {
        if let Some((domain, ends, size)) = self.extent()
            && let Some(end) = ends.iter().position(|end| end.distance(point) <= AT_END * size)
        {
            return Ok(domain[end]);
        }
        match self {
            Self::Line { origin, step } => Ok((point - *origin).dot(*step) / step.length_squared()),
            Self::Conic(conic) => Ok(conic.parameter_of(point)),
            Self::Spline(spline) => spline.tree.get_or_init(|| SegmentTree::new(&spline.curve)).nearest(point, budget),
            Self::Composite(chain) => chain.parameter_of(point, budget),
        }
    }

    /// The curve moved, with the same parameter. A conic needs a transform that keeps right angles.
    pub(in crate::formats) fn transformed(
        &self,
        transform: DAffine3,
        budget: &mut WorkBudget,
    ) -> Result<Rc<Self>, Fault> {
        budget.spend(CUT_COST)?;
        Ok(Rc::new(match self {
            Self::Line { origin, step } => {
                Self::Line { origin: transform.transform_point3(*origin), step: transform.transform_vector3(*step) }
            }
            Self::Conic(conic) => Self::Conic(conic.transformed(transform)?),
            Self::Spline(spline) => {
                budget.spend(spline.curve.points().len())?;
                Self::spline(spline.curve.transformed(&transform)?)?
            }
            Self::Composite(chain) => Self::Composite(chain.transformed(transform, budget)?),
        }))
    }

    /// All of it, unless it is endless.
    pub(in crate::formats) fn whole(self: Rc<Self>) -> Option<TrimmedCurve> {
        let [from, to] = self.extent().map(|extent| extent.0).or(self.period().map(|period| [0.0, period]))?;
        Some(TrimmedCurve { carrier: self, from, to })
    }

    /// The piece from one parameter to another. On a closed curve, `forward` says which way round it goes, and equal
    /// parameters give the whole curve.
    pub(in crate::formats) fn between(
        self: Rc<Self>,
        from: f64,
        to: f64,
        forward: bool,
    ) -> Result<TrimmedCurve, Fault> {
        if !(to - from).is_finite() {
            return Err(Fault::invalid("its ends have no finite parameters on its curve"));
        }
        let Some(period) = self.period() else {
            return Ok(TrimmedCurve { from: self.inside(from), to: self.inside(to), carrier: self });
        };
        let sign = if forward { 1.0 } else { -1.0 };
        let turns = sign * (to - from) / period;
        let share = turns.rem_euclid(1.0);
        let whole = (0.5 - SAME_PARAMETER..).contains(&(share - 0.5).abs()) || (1.0..1.0 + WHOLE_TURN).contains(&turns);
        let from = self.inside(from);
        Ok(TrimmedCurve { carrier: self, from, to: from + sign * period * if whole { 1.0 } else { share } })
    }

    /// The edge from one vertex to another. `forward` says whether it runs with the curve.
    pub(in crate::formats) fn edge(
        self: Rc<Self>,
        vertices: [DVec3; 2],
        forward: bool,
        budget: &mut WorkBudget,
    ) -> Result<Vec<BSpline>, Fault> {
        let [first, last] = vertices;
        // The vertices overrule a trimmed curve's own ends, and on a line they are all that matters.
        if let Some(piece) = self.chain().and_then(CompositeCurve::only_piece) {
            budget.spend(1)?;
            return Rc::clone(&piece.carrier).edge(vertices, forward == (piece.from < piece.to), budget);
        } else if let Self::Line { .. } = *self {
            return Ok(if first == last { vec![] } else { vec![BSpline::line(first, last)?] });
        }
        let (from, to) = (self.parameter_of(first, budget)?, self.parameter_of(last, budget)?);
        let mut piece = Rc::clone(&self).between(from, to, forward)?;
        let mut size = first.distance(last);
        if let Some(([start, end], _, extent)) = self.extent() {
            size = size.max(extent);
            if piece.from == piece.to && first.distance(last) <= AT_END * extent {
                // A closed edge whose curve misses closing by more than most do.
                (piece.from, piece.to) = if forward { (start, end) } else { (end, start) };
            }
        } else if let Self::Conic(conic) = *self {
            size = size.max(conic.size());
        }
        let gap = piece.ends().iter().zip(vertices).map(|(end, vertex)| end.distance(vertex)).fold(0.0, f64::max);
        if gap > ASTRAY * size && size > 0.0 {
            return Err(Fault::invalid(format!("an end of the edge lies {gap:.3e} away from its curve")));
        }
        piece.splines(budget)
    }

    /// Adds the splines from one parameter to another, at most a period apart.
    pub(super) fn cut(&self, from: f64, to: f64, out: &mut Vec<BSpline>, budget: &mut WorkBudget) -> Result<(), Fault> {
        budget.spend(CUT_COST)?;
        let first = out.len();
        let (low, high) = (from.min(to), from.max(to));
        match self {
            _ if low == high => {}
            Self::Line { .. } => out.push(BSpline::line(self.point(low), self.point(high))?),
            Self::Conic(conic) => out.push(conic.arc(low, high)?),
            Self::Spline(SearchableSpline { curve, .. }) => {
                let ranges = self.ranges(low, high, curve.domain());
                let parts = ranges.map(|[from, to]| curve.trimmed(from, to)).collect::<Result<Vec<_>, _>>()?;
                if parts.len() > 1 { out.push(BSpline::join(&parts)?) } else { out.extend(parts) }
            }
            Self::Composite(chain) => {
                self.ranges(low, high, chain.domain()).try_for_each(|[from, to]| chain.cut(from, to, out, budget))?;
            }
        }
        if from > to || self.chain().is_none() {
            budget.spend(out[first..].iter().map(|spline| spline.points().len()).sum())?;
        }
        if from > to {
            out[first..].reverse();
            out[first..].iter_mut().for_each(|spline| *spline = spline.reversed());
        }
        Ok(())
    }

    /// A rising range as ranges inside the domain: two if it crosses the seam. Slivers left by rounding are dropped.
    fn ranges(&self, low: f64, high: f64, [start, end]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let period = end - start;
        let sliver = SAME_PARAMETER * period;
        let snap = move |at: f64| {
            if at < start + sliver {
                start
            } else if at > end - sliver {
                end
            } else {
                at
            }
        };
        let from = self.inside(low);
        let to = if from == low { high } else { from + (high - low) };
        [[from, to], [start, to - period]].into_iter().map(move |range| range.map(snap)).filter(|[from, to]| from < to)
    }
}
