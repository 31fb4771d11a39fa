//! The curve under the pointer, found on the exact curves in `f64`.

use std::convert::Infallible;

use glam::DVec3;

use super::plan::is_sliver;
use super::store::{CurveId, Store};
use super::stored::hull;
use crate::spline::BezierSegment;
use crate::tessellate::pieces::{Verdict, WIDEST_SPREAD, walk};
use crate::view::{Projection, Seen};

/// Distances that differ by less than this many pixels are a tie, which the curve drawn later wins.
const TIE: f64 = 1e-6;

/// The point of a curve that is nearest to a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The curve.
    pub curve: CurveId,
    /// Its own parameter at the point.
    pub parameter: f64,
    /// The distance on screen from the pixel to the point, in pixels.
    pub distance: f64,
}

/// The nearest point within `radius` of the centre of `projection`'s window, which is in pixels and holds that radius.
pub(crate) fn pick(store: &Store, projection: &Projection, radius: f64) -> Option<Hit> {
    let is_near = |bounds| !matches!(projection.see(bounds, 0.0), Seen::Outside);
    let (mut best, mut projected): (Option<Hit>, _) = (None, Vec::new());
    for (id, curve) in store.visible().filter(|(_, curve)| is_near(curve.bounds)) {
        let clusters = curve.clusters.iter().enumerate().filter(|(_, cluster)| is_near(cluster.bounds));
        let segments = clusters.flat_map(|(index, _)| curve.members(index)).map(|index| curve.segment(index));
        for segment in segments.filter(|&segment| is_near(hull(segment))) {
            let controls: Vec<_> = segment.controls().iter().map(|&point| projection.refine(point)).collect();
            let Ok(()) = walk::<Infallible>(&controls, |piece, range| {
                match projection.project(piece, 0.0, false, &mut projected) {
                    Seen::Clipped if !is_sliver(&projected) => return Ok(Verdict::Split),
                    Seen::Clipped | Seen::Outside => return Ok(Verdict::Settled),
                    // Cutting away what is far off keeps the search accurate at any zoom.
                    Seen::Within(footprint)
                        if footprint.spread > WIDEST_SPREAD || footprint.size > 1e3 * projection.diagonal() =>
                    {
                        return Ok(Verdict::Split);
                    }
                    Seen::Within(_) => {}
                }
                if let Ok(closest) = BezierSegment::new(&projected, [0.0, 1.0]).closest_point(DVec3::ZERO)
                    && closest.distance <= best.map_or(radius, |best| radius.min(best.distance + TIE))
                {
                    let [start, end] = segment.domain();
                    let parameter = (start + (end - start) * range.at(closest.parameter)).min(end);
                    best = Some(Hit { curve: id, parameter, distance: closest.distance });
                }
                Ok(Verdict::Settled)
            });
        }
    }
    best
}
