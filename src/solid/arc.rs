//! Circular arcs recognised among B-splines, so that they can be divided evenly and revolved into tori.

use glam::DVec3;

use crate::spline::BSpline;

/// A span is on the circle if its control points and weight are within this share of where they belong.
const ROUNDING: f64 = 1e-9;

/// A rational quadratic whose spans are symmetric arcs of one circle.
pub(super) struct CircularArc {
    pub center: DVec3,
    pub radius: f64,
    /// It runs anticlockwise about this unit vector.
    pub normal: DVec3,
    /// Each span's range of the parameter, and the angle that it turns through.
    spans: Vec<([f64; 2], f64)>,
}

impl CircularArc {
    pub fn of(curve: &BSpline) -> Option<Self> {
        if curve.degree() != 2 || !curve.is_rational() {
            return None;
        }
        let mut arc: Option<Self> = None;
        for segment in curve.bezier_segments().iter() {
            let &[start, corner, end] = segment.controls() else { return None };
            let (inward, outward) = (corner.position - start.position, end.position - corner.position);
            let turn = inward.cross(outward);
            let (angle, normal) = (turn.length().atan2(inward.dot(outward)), turn.try_normalize()?);
            let radius = inward.length() / (angle / 2.0).tan();
            let center = start.position + normal.cross(inward.normalize()) * radius;
            let whole = arc.get_or_insert(Self { center, radius, normal, spans: Vec::new() });
            let misfits = [
                outward.length() / inward.length() - 1.0,
                end.weight / start.weight - 1.0,
                corner.weight / start.weight - (angle / 2.0).cos(),
                center.distance(whole.center) / radius,
                radius / whole.radius - 1.0,
                normal.distance(whole.normal),
            ];
            if !misfits.iter().all(|misfit| misfit.abs() <= ROUNDING) {
                return None;
            }
            whole.spans.push((segment.domain(), angle));
        }
        arc
    }

    pub fn sweep(&self) -> f64 {
        self.spans.iter().map(|span| span.1).sum()
    }

    /// The parameters that divide it into `steps` equal arcs, without its two ends.
    pub fn divide(&self, steps: usize) -> impl Iterator<Item = f64> {
        let (step, mut span, mut before) = (self.sweep() / steps as f64, 0, 0.0);
        (1..steps).map(move |index| {
            let angle = step * index as f64;
            while span + 1 < self.spans.len() && before + self.spans[span].1 < angle {
                before += self.spans[span].1;
                span += 1;
            }
            // From a span's middle, the parameter is in proportion to the tangent of half the angle.
            let ([start, end], turn) = self.spans[span];
            let share = 0.5 + 0.5 * ((angle - before - turn / 2.0) / 2.0).tan() / (turn / 4.0).tan();
            (start + share * (end - start)).clamp(start, end)
        })
    }
}
