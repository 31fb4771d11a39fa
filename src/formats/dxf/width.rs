//! The area of a polyline whose width varies: a band for each stretch, and a wedge for each mitre between two.
//!
//! All run anticlockwise, so the non-zero rule fills their union.

use glam::{DVec2, DVec3};

use crate::spline::{BSpline, SplineError};

/// The sides of a tapered arc are spirals. Cubics over this angle follow them to 5 millionths of the radius.
const SPIRAL_STEP: f64 = std::f64::consts::PI / 16.0;

/// A mitre that is longer than this many widths becomes a bevel.
pub(super) const MITER_LIMIT: f64 = 4.0;

/// A line or an arc from one vertex to the next, in the polyline's own plane.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub ends: [DVec3; 2],
    /// The angle that it turns through.
    pub sweep: f64,
    pub widths: [f64; 2],
}

impl Band {
    fn chord(&self) -> DVec2 {
        (self.ends[1] - self.ends[0]).truncate()
    }

    fn heading(&self, share: f64) -> DVec2 {
        DVec2::from_angle(self.sweep * (share - 0.5)).rotate(self.chord().normalize())
    }

    /// The left edge for a `side` of 1, and the right for -1.
    fn edge(&self, side: f64) -> Result<BSpline, SplineError> {
        let [start, end] = self.widths.map(|width| side * width / 2.0);
        let offset = |share: f64| start + (end - start) * share;
        let across = |share: f64| (self.heading(share).perp() * offset(share)).extend(0.0);
        if self.sweep == 0.0 {
            return BSpline::line(self.ends[0] + across(0.0), self.ends[1] + across(1.0));
        }
        // The chord over a share of an arc is in proportion to the sine of half its angle.
        let (half, steps) = (self.sweep / 2.0, (self.sweep.abs() / SPIRAL_STEP).ceil());
        let reach = self.chord().length() / half.sin();
        let sample = |step: usize| {
            let share = step as f64 / steps;
            let (along, heading) = (self.heading(share / 2.0) * reach * (half * share).sin(), self.heading(share));
            let velocity = heading * (reach * half - self.sweep * offset(share)) + heading.perp() * (end - start);
            (self.ends[0] + along.extend(0.0) + across(share), (velocity / steps).extend(0.0))
        };
        let (points, tangents): (Vec<_>, Vec<_>) = (0..=steps as usize).map(sample).unzip();
        BSpline::hermite(&points, &tangents)
    }

    fn outline(&self) -> Result<BSpline, SplineError> {
        let (out, back) = (self.edge(-1.0)?, self.edge(1.0)?.reversed());
        let across =
            |from: &BSpline, to: &BSpline| BSpline::line(from.points()[from.points().len() - 1], to.points()[0]);
        let (far, near) = (across(&out, &back)?, across(&back, &out)?);
        BSpline::join(&[out, far, back, near])
    }

    /// What fills the outside of the corner before `next`, if they meet at one width.
    fn wedge(&self, next: &Self) -> Option<Result<BSpline, SplineError>> {
        let (before, after, radius) = (self.heading(1.0), next.heading(0.0), self.widths[1] / 2.0);
        let turn = before.perp_dot(after);
        (self.widths[1] == next.widths[0] && radius > 0.0 && turn.abs() > 1e-9).then(|| {
            let [from, to] = [before, after].map(|heading| heading.perp() * -radius.copysign(turn));
            let miter = (from + to) / (1.0 + before.dot(after));
            let tip = if miter.length() <= MITER_LIMIT * radius { miter } else { from.midpoint(to) };
            let corners = if turn > 0.0 { [DVec2::ZERO, from, tip, to] } else { [DVec2::ZERO, to, tip, from] };
            BSpline::polyline(corners.map(|corner| self.ends[1] + corner.extend(0.0)).to_vec(), true)
        })
    }
}

pub(super) fn area(mut bands: Vec<Band>, closed: bool) -> Result<Vec<BSpline>, SplineError> {
    bands.retain(|band| band.chord().try_normalize().is_some());
    let outlines = bands.iter().filter(|band| band.widths != [0.0; 2]).map(Band::outline);
    let followers = bands.iter().skip(1).chain(bands.first().filter(|_| closed));
    outlines.chain(bands.iter().zip(followers).filter_map(|(band, next)| band.wedge(next))).collect()
}
