//! The curve entities, as exact splines.

use std::rc::Rc;

use glam::DVec3;

use super::reader::EntityReader;
use super::structure::EdgeRow;
use super::syntax::{DirectoryEntry, Parameters};
use super::{conic, kind};
use crate::formats::cad::{BasisCurve, CompositeCurve, Fault, Memo, TrimmedCurve};
use crate::spline::{BSpline, diagonal};

/// A range may pass the knots' domain by this share of it through rounding alone.
const RANGE_ROUNDING: f64 = 1e-6;

/// A cubic's end is the next one's start if they are within this share of the curve's size. Their coefficients are
/// rounded separately, often to single precision.
const CUBIC_GAP: f64 = 1e-4;

impl EntityReader<'_> {
    /// A curve that holds its own geometry, in its own space. `parameters` is left after the curve's last.
    pub(super) fn simple_curve(
        &mut self,
        entry: &DirectoryEntry,
        parameters: &mut Parameters,
    ) -> Result<Vec<BSpline>, Fault> {
        let piece = match entry.kind {
            kind::CIRCULAR_ARC => conic::circular_arc(parameters, &mut self.budget)?,
            kind::CONIC_ARC => conic::conic_arc(parameters, entry.form, &mut self.budget)?,
            kind::B_SPLINE_CURVE => b_spline(parameters)?,
            kind::LINE if entry.form == 0 => return Ok(vec![BSpline::line(parameters.point()?, parameters.point()?)?]),
            kind::LINE => return Err(Fault::Unread(format!("unbounded {}", kind::name(entry.kind)))),
            kind::COPIOUS_DATA => return Ok(vec![polyline(parameters, entry.form)?]),
            kind::CUBIC_SPLINE => return Ok(vec![cubic_spline(parameters)?]),
            other => return Err(Fault::Unread(kind::name(other))),
        };
        piece.splines(&mut self.budget)
    }

    /// Any curve as one piece, in the space of whatever holds it.
    pub(super) fn placed_curve(&mut self, entry: &DirectoryEntry) -> Result<TrimmedCurve, Fault> {
        whole(self.carrier(entry)?)
    }

    /// An edge of the list `list`, from its first vertex to its second.
    pub(super) fn edge(&mut self, list: &DirectoryEntry, edge: &EdgeRow) -> Result<Vec<BSpline>, Fault> {
        let vertices = [self.vertex(list, edge.start)?, self.vertex(list, edge.end)?];
        self.carrier(self.file.follow(list, edge.curve)?)?.edge(vertices, true, &mut self.budget)
    }

    fn carrier(&mut self, entry: &DirectoryEntry) -> Result<Rc<BasisCurve>, Fault> {
        Memo::get(self, |this| &mut this.carriers, (entry.index, entry.place()), |this| this.read_carrier(entry))
    }

    fn read_carrier(&mut self, entry: &DirectoryEntry) -> Result<Rc<BasisCurve>, Fault> {
        let mut parameters = self.parameters(entry)?;
        let carrier = match entry.kind {
            kind::COMPOSITE_CURVE => {
                let mut pieces = Vec::new();
                for _ in 0..parameters.count()? {
                    match self.pointer(entry, &mut parameters)? {
                        member if kind::is_point(member.kind) => {}
                        member => pieces.push(self.placed_curve(member)?),
                    }
                }
                Rc::new(BasisCurve::Composite(CompositeCurve::new(pieces, 1.0, &mut self.budget)?))
            }
            kind::CURVE_ON_SURFACE => {
                parameters.skip(3)?;
                self.carrier(self.pointer(entry, &mut parameters)?)?
            }
            _ => {
                let spline = self.simple_curve(entry, &mut parameters)?.pop();
                Rc::new(BasisCurve::spline(spline.ok_or_else(|| Fault::invalid("the curve has no length"))?)?)
            }
        };
        if entry.matrix == 0 { Ok(carrier) } else { carrier.transformed(self.transform(entry)?, &mut self.budget) }
    }
}

fn whole(carrier: Rc<BasisCurve>) -> Result<TrimmedCurve, Fault> {
    carrier.whole().ok_or_else(|| Fault::invalid("the curve has no ends"))
}

/// The weights of a spline, unless they are all the same, as those of a polynomial one are.
pub(super) fn unequal(weights: Vec<f64>) -> Option<Vec<f64>> {
    weights.iter().any(|&weight| weight != weights[0]).then_some(weights)
}

/// The part of the knots' `domain` that a spline's stated range covers. Writers that leave the range out give zeros.
pub(super) fn covered([from, to]: [f64; 2], [start, end]: [f64; 2]) -> Result<[f64; 2], Fault> {
    let range = if from == to { [start, end] } else { [from.min(to).max(start), from.max(to).min(end)] };
    if range[0] >= range[1] {
        return Err(Fault::invalid(format!("its range {from:?} to {to:?} is outside its knots, {start:?} to {end:?}")));
    }
    Ok(range)
}

fn b_spline(parameters: &mut Parameters) -> Result<TrimmedCurve, Fault> {
    let (count, degree) = (parameters.count()? + 1, parameters.count()?);
    // The flags for planar, closed, polynomial and periodic only describe what the numbers say.
    parameters.skip(4)?;
    let knots = parameters.repeat(count + degree + 1, Parameters::real)?;
    let weights = parameters.repeat(count, Parameters::real)?;
    let mut spline = BSpline::new(degree, parameters.repeat(count, Parameters::point)?, knots)?;
    if let Some(weights) = unequal(weights) {
        spline = spline.with_weights(weights)?;
    }
    let (from, to) = (parameters.real_or(0.0)?, parameters.real_or(0.0)?);
    // The normal of its plane.
    parameters.skip_optional(3);

    let [start, end] = spline.domain();
    let rounding = RANGE_ROUNDING * (end - start);
    let carrier = Rc::new(BasisCurve::spline(spline)?);
    let inside = |parameter: f64| parameter > start + rounding && parameter < end - rounding;
    let outside = |parameter: f64| parameter < start - rounding || parameter > end + rounding;
    let crosses_seam =
        inside(from) && outside(to) || outside(from) && inside(to) || from > to && inside(from) && inside(to);
    let [from, to] =
        if crosses_seam && carrier.period().is_some() { [from, to] } else { covered([from, to], [start, end])? };
    carrier.between(from, to, true)
}

fn polyline(parameters: &mut Parameters, form: i64) -> Result<BSpline, Fault> {
    let closed = match form {
        11..=13 => false,
        63 => true,
        1..=3 => return Err(Fault::Unread("set of points (106)".to_owned())),
        _ => return Err(Fault::Unread("annotation (106)".to_owned())),
    };
    let (layout, count) = (parameters.integer()?, parameters.count()?);
    let mut points = match layout {
        1 => {
            let z = parameters.real()?;
            parameters.repeat(count, |parameters| parameters.array().map(|[x, y]| DVec3::new(x, y, z)))?
        }
        2 => parameters.repeat(count, Parameters::point)?,
        3 => parameters.repeat(count, |parameters| parameters.array().map(|[x, y, z, _, _, _]| DVec3::new(x, y, z)))?,
        _ => return Err(Fault::invalid(format!("its interpretation flag must be 1, 2 or 3, but it is {layout}"))),
    };
    if closed && points.first() != points.last() {
        points.push(points[0]);
    }
    Ok(BSpline::polyline(points, false)?)
}

/// Segment i is a + b s + c s² + d s³, where s runs from 0 at break i.
fn cubic_spline(parameters: &mut Parameters) -> Result<BSpline, Fault> {
    parameters.skip(3)?;
    let count = parameters.count()?;
    let breaks = parameters.repeat(count + 1, Parameters::real)?;
    let mut segments = Vec::new();
    for range in breaks.windows(2) {
        let (numbers, h) = (parameters.array::<12>()?, range[1] - range[0]);
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|i| DVec3::new(numbers[i], numbers[4 + i], numbers[8 + i]) * h.powi(i as i32));
        segments.push([a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]);
    }
    // The derivatives at the end follow, and add nothing.
    parameters.skip_optional(12);

    let size = diagonal(segments.iter().flatten().copied());
    let (mut points, mut knots) = (Vec::<DVec3>::new(), Vec::new());
    for (segment, start) in segments.iter().zip(&breaks) {
        let joined = points.pop_if(|end| end.distance(segment[0]) <= CUBIC_GAP * size).is_some();
        knots.extend(std::iter::repeat_n(start, if joined { 3 } else { 4 }));
        points.extend(segment);
    }
    knots.extend([breaks[count]; 4]);
    Ok(BSpline::new(3, points, knots)?)
}
