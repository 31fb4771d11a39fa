//! Curves and edges (ISO 10303-42), in the lengths of their own context.

use std::rc::Rc;

use glam::DVec3;

use super::placement::{frame, point, vector};
use super::splines;
use super::syntax::{Entity, Value};
use crate::formats::cad::{BasisCurve, CompositeCurve, Conic, ConicKind, Fault, Memo, TrimmedCurve, WorkBudget};
use crate::spline::{BSpline, Bounds};

/// The sorts of curve that are read alike.
#[derive(Clone, Copy)]
pub(super) enum CurveKind {
    Line,
    Circle,
    Ellipse,
    Parabola,
    Hyperbola,
    Polyline,
    Spline,
    Trimmed,
    Composite,
    OnSurface,
    Replica,
}

impl CurveKind {
    pub(super) fn of(entity: Entity<'_>) -> Option<Self> {
        entity.types().find_map(|name| match name {
            b"LINE" => Some(Self::Line),
            b"CIRCLE" => Some(Self::Circle),
            b"ELLIPSE" => Some(Self::Ellipse),
            b"PARABOLA" => Some(Self::Parabola),
            b"HYPERBOLA" => Some(Self::Hyperbola),
            b"POLYLINE" => Some(Self::Polyline),
            b"B_SPLINE_CURVE" | b"B_SPLINE_CURVE_WITH_KNOTS" | b"RATIONAL_B_SPLINE_CURVE" => Some(Self::Spline),
            b"BEZIER_CURVE" | b"UNIFORM_CURVE" | b"QUASI_UNIFORM_CURVE" => Some(Self::Spline),
            b"TRIMMED_CURVE" => Some(Self::Trimmed),
            b"COMPOSITE_CURVE" | b"COMPOSITE_CURVE_ON_SURFACE" => Some(Self::Composite),
            b"BOUNDARY_CURVE" | b"OUTER_BOUNDARY_CURVE" => Some(Self::Composite),
            b"SURFACE_CURVE" | b"SEAM_CURVE" | b"INTERSECTION_CURVE" | b"BOUNDED_SURFACE_CURVE" => {
                Some(Self::OnSurface)
            }
            b"CURVE_REPLICA" => Some(Self::Replica),
            _ => None,
        })
    }
}

/// Reads curves, a long one only once however many edges share it.
pub(super) struct Curves {
    pub(super) budget: WorkBudget,
    /// The unit of angle of the context that is being read, in radians.
    pub(super) angle: f64,
    /// By entity and unit of angle.
    known: Memo<(usize, u64), Rc<BasisCurve>>,
}

impl Curves {
    pub(super) fn new(budget: WorkBudget) -> Self {
        Self { budget, angle: 1.0, known: Memo::default() }
    }

    /// An `EDGE_CURVE`, from its first vertex to its second.
    pub(super) fn edge(&mut self, edge: Entity<'_>) -> Result<Vec<BSpline>, Fault> {
        let [first, last] = edge.attributes("EDGE", 1)?;
        let [curve, same_sense] = edge.attributes("EDGE_CURVE", 3)?;
        let vertices = [vertex(first)?, vertex(last)?];
        self.carrier(curve.entity()?)?.edge(vertices, same_sense.boolean()?, &mut self.budget)
    }

    /// A curve that stands alone.
    pub(super) fn free(&mut self, curve: Entity<'_>) -> Result<Vec<BSpline>, Fault> {
        self.bounded(curve)?.splines(&mut self.budget)
    }

    /// The curve that a surface is swept from, as one spline. An endless one is cut off where it is farther from
    /// `center` than all of the face's `extent`.
    pub(super) fn profile(
        &mut self,
        curve: Entity<'_>,
        extent: Option<Bounds>,
        center: DVec3,
    ) -> Result<BSpline, Fault> {
        let basis = self.carrier(curve)?;
        let piece = match (Rc::clone(&basis).whole(), extent) {
            (None, Some(extent)) => {
                let reach = 2.0 * (extent.center().distance(center) + extent.size().length());
                let middle = basis.parameter_of(center, &mut self.budget)?;
                let is_beyond = |at: &f64| basis.point(*at).distance(center) >= reach;
                let end = |way: f64| (-60..200).map(|power| middle + way * 2.0_f64.powi(power)).find(is_beyond);
                let ends = end(-1.0).zip(end(1.0)).ok_or_else(|| Fault::invalid("its profile has no length"))?;
                basis.between(ends.0, ends.1, true)?
            }
            _ => self.bounded(curve)?,
        };
        let mut splines = piece.splines(&mut self.budget)?;
        Ok(if splines.len() == 1 { splines.remove(0) } else { BSpline::join(&splines)? })
    }

    fn bounded(&mut self, curve: Entity<'_>) -> Result<TrimmedCurve, Fault> {
        self.carrier(curve)?.whole().ok_or_else(|| Fault::Unread(format!("unbounded {}", curve.type_name())))
    }

    fn carrier(&mut self, curve: Entity<'_>) -> Result<Rc<BasisCurve>, Fault> {
        // Lines and circles are most of a file, and are read again sooner than they are looked up.
        if matches!(CurveKind::of(curve), Some(CurveKind::Line | CurveKind::Circle)) {
            return self.read(curve).map_err(|fault| fault.at(curve.place()));
        }
        let key = (curve.index(), self.angle.to_bits());
        Memo::get(self, |this| &mut this.known, (key, curve.place()), |this| this.read(curve))
    }

    fn read(&mut self, curve: Entity<'_>) -> Result<Rc<BasisCurve>, Fault> {
        self.budget.spend(curve.size())?;
        // Curves nest, so this frame is on the stack once for each level, and each kind has a function of its own.
        match CurveKind::of(curve) {
            Some(CurveKind::Trimmed) => self.trimmed(curve).and_then(|piece| self.chain(vec![piece])),
            Some(CurveKind::Composite) => self.segments(curve).and_then(|pieces| self.chain(pieces)),
            Some(CurveKind::OnSurface) => self.carrier(curve.attributes::<1>("SURFACE_CURVE", 1)?[0].entity()?),
            Some(CurveKind::Replica) => self.replica(curve),
            _ => elementary(curve),
        }
    }

    fn chain(&mut self, pieces: Vec<TrimmedCurve>) -> Result<Rc<BasisCurve>, Fault> {
        Ok(Rc::new(BasisCurve::Composite(CompositeCurve::new(pieces, self.angle, &mut self.budget)?)))
    }

    fn replica(&mut self, curve: Entity<'_>) -> Result<Rc<BasisCurve>, Fault> {
        let [parent, operator] = curve.attributes("CURVE_REPLICA", 1)?;
        self.carrier(parent.entity()?)?.transformed(frame(operator.entity()?)?, &mut self.budget)
    }

    fn segments(&mut self, curve: Entity<'_>) -> Result<Vec<TrimmedCurve>, Fault> {
        let ([segments], mut pieces) = (curve.attributes("COMPOSITE_CURVE", 1)?, Vec::new());
        for segment in segments.list()? {
            pieces.push(self.segment(segment.entity()?)?);
        }
        Ok(pieces)
    }

    fn segment(&mut self, segment: Entity<'_>) -> Result<TrimmedCurve, Fault> {
        let [_, same_sense, parent] = segment.attributes("COMPOSITE_CURVE_SEGMENT", 0)?;
        let piece = self.bounded(parent.entity()?)?;
        Ok(if same_sense.boolean()? { piece } else { piece.reversed() })
    }

    fn trimmed(&mut self, curve: Entity<'_>) -> Result<TrimmedCurve, Fault> {
        let [basis, first, last, sense, master] = curve.attributes("TRIMMED_CURVE", 1)?;
        // Open CASCADE writes a parabola's parameter in a scale of its own, so there a point is the safer of the two.
        let by_parameter = master.word() == b".PARAMETER." && !basis.entity()?.is("PARABOLA");
        let basis = self.carrier(basis.entity()?)?;
        let (from, to) = (self.trim(&basis, first, by_parameter)?, self.trim(&basis, last, by_parameter)?);
        basis.between(from, to, sense.boolean()?)
    }

    /// The parameter at one end of a trimmed curve, which gives it as a number, a point or both.
    fn trim(&mut self, basis: &BasisCurve, choices: Value<'_>, by_parameter: bool) -> Result<f64, Fault> {
        match choices.list()?.min_by_key(|choice| choice.is_reference() == by_parameter) {
            Some(choice) if choice.is_reference() => basis.parameter_of(point(choice)?, &mut self.budget),
            Some(choice) => Ok(choice.real()? * if basis.is_ellipse() { self.angle } else { 1.0 }),
            None => Err(Fault::invalid("each end of a trimmed curve needs a point or a parameter")),
        }
    }
}

/// A curve that is not made from others.
fn elementary(curve: Entity<'_>) -> Result<Rc<BasisCurve>, Fault> {
    Ok(Rc::new(match CurveKind::of(curve) {
        Some(CurveKind::Line) => {
            let [origin, step] = curve.attributes("LINE", 1)?;
            BasisCurve::Line { origin: point(origin)?, step: vector(step)? }
        }
        Some(CurveKind::Circle) => {
            let [radius] = curve.attributes("CIRCLE", 2)?;
            conic(curve, ConicKind::Ellipse, radius.real()?, radius.real()?)?
        }
        Some(CurveKind::Ellipse) => {
            let [first, second] = curve.attributes("ELLIPSE", 2)?;
            conic(curve, ConicKind::Ellipse, first.real()?, second.real()?)?
        }
        Some(CurveKind::Parabola) => {
            let focal_distance = curve.attributes::<1>("PARABOLA", 2)?[0].real()?;
            conic(curve, ConicKind::Parabola, focal_distance, 2.0 * focal_distance)?
        }
        Some(CurveKind::Hyperbola) => {
            let [real, imaginary] = curve.attributes("HYPERBOLA", 2)?;
            conic(curve, ConicKind::Hyperbola, real.real()?, imaginary.real()?)?
        }
        Some(CurveKind::Polyline) => {
            let [points] = curve.attributes("POLYLINE", 1)?;
            BasisCurve::spline(BSpline::polyline(points.list()?.map(point).collect::<Result<_, _>>()?, false)?)?
        }
        Some(CurveKind::Spline) => BasisCurve::spline(splines::read(curve)?)?,
        _ => return Err(Fault::Unread(curve.type_name())),
    }))
}

pub(super) fn vertex(reference: Value<'_>) -> Result<DVec3, Fault> {
    let [geometry] = reference.entity()?.read("VERTEX_POINT", 1)?;
    Ok(point(geometry)?)
}

fn conic(curve: Entity<'_>, kind: ConicKind, along_x: f64, along_y: f64) -> Result<BasisCurve, Fault> {
    let [position] = curve.attributes("CONIC", 1)?;
    let frame = frame(position.entity()?)?;
    Ok(BasisCurve::Conic(Conic::new(kind, frame.translation, frame.x_axis * along_x, frame.y_axis * along_y)?))
}
