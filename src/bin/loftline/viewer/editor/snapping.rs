//! The point that the pointer means: an end, a centre or a crossing nearby, and not the one exactly under it.

use std::borrow::Cow;

use loftline::glam::{DVec2, DVec3};
use loftline::spline::BSpline;

use super::Editor;
use super::sight::{Sight, hull_with_center};
use crate::viewer::model::{Id, geometry};

/// How near the pointer must come to a point, and to a curve or a point of the grid, in pixels.
const POINT_REACH: f64 = 9.0;
const LINE_REACH: f64 = 5.0;

/// In a thicket only so many objects are considered, so many curves searched, and so many points tested for being out of
/// sight. The curve that is nearest to the pointer is always one of them.
const MOST_CONSIDERED: usize = 5_000;
const MOST_SEARCHED: usize = 200;
const MOST_TESTED: usize = 24;

/// Newton's steps towards a crossing, which starts only pixels away, and the gap in pixels that counts as none.
const CROSSING_STEPS: usize = 6;
const CROSSING_GAP: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SnapKind {
    End,
    Corner,
    Center,
    Middle,
    Crossing,
    Grid,
    Curve,
    /// With its normal, if it is a plane.
    Face(Option<DVec3>),
    /// Nothing is near.
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snap {
    pub point: DVec3,
    pub kind: SnapKind,
}

impl SnapKind {
    pub fn name(self) -> Option<&'static str> {
        Some(match self {
            Self::End => "End",
            Self::Corner => "Corner",
            Self::Center => "Centre",
            Self::Middle => "Middle",
            Self::Crossing => "Crossing",
            Self::Grid => "Grid",
            Self::Curve => "On the curve",
            Self::Face(_) => "On the face",
            Self::Free => return None,
        })
    }

    /// Lower ranks win, however near the others are.
    fn rank(self) -> u8 {
        match self {
            Self::End | Self::Corner | Self::Center | Self::Middle => 0,
            Self::Crossing => 1,
            _ => 2,
        }
    }
}

impl Editor {
    /// The point meant at `pixel`, as deep in the view as `reference` where nothing is near. The objects that `counts`
    /// refuses are passed over.
    pub fn snap(&self, pixel: DVec2, reference: DVec3, counts: impl Fn(Id) -> bool) -> Snap {
        let free = Snap { point: self.navigation.point_at(pixel, reference), kind: SnapKind::Free };
        if !self.is_snapping() {
            return free;
        }
        let on_face = || self.face_at(pixel).map(|hit| Snap { point: hit.point, kind: SnapKind::Face(hit.normal) });
        self.snap_to_curves(pixel, counts).or_else(on_face).or_else(|| self.snap_to_grid(free.point)).unwrap_or(free)
    }

    /// Measuring always snaps, unless Alt is held.
    pub fn is_snapping(&self) -> bool {
        (self.snaps || self.tool == super::Tool::Measure) && !self.pointer.keys.alt
    }

    pub(super) fn snap_to_curves(&self, pixel: DVec2, counts: impl Fn(Id) -> bool) -> Option<Snap> {
        let (view, sight) = (&self.navigation, Sight::new(&self.navigation, pixel, POINT_REACH));
        let nearest = self.pick_curve(pixel).map(|pick| pick.what.id);
        let near = self.sets.near(&sight).take(MOST_CONSIDERED).filter(|&id| Some(id) != nearest);
        let objects = nearest.into_iter().chain(near).filter(|&id| counts(id) && self.sets.shows(&self.document, id));
        let outlines = objects.filter_map(|id| self.document.get(id)).flat_map(|object| object.outlines());
        let edges = self.edges_near(&sight).map(|(_, edge)| Cow::Owned(edge));
        let curves: Vec<_> = outlines
            .chain(edges)
            .filter(|curve| sight.may_touch(hull_with_center(curve)))
            .take(MOST_SEARCHED)
            .collect();

        let distance = |point: DVec3| view.pixel(point).map_or(f64::INFINITY, |at| at.distance(pixel));
        let mut found: Vec<_> =
            curves.iter().flat_map(|curve| key_points(curve)).filter(|it| distance(it.point) <= POINT_REACH).collect();
        let mut places = Vec::new();
        for curve in &curves {
            let nearest = sight.nearest_on(curve).and_then(|at| Some((at, curve.eval(at).ok()?)));
            if let Some((at, point)) = nearest.filter(|&(_, point)| distance(point) <= LINE_REACH) {
                found.push(Snap { point, kind: SnapKind::Curve });
                places.push((distance(point), &**curve, at));
            }
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let [(_, first, u), (_, second, v), ..] = places[..]
            && let Some([point, other]) = crossing(&sight, [first, second], [u, v])
            && point.distance(other) <= CROSSING_GAP * view.pixel_size(point)
            && distance(point) <= POINT_REACH
        {
            found.push(Snap { point, kind: SnapKind::Crossing });
        }
        // Of points on one pixel, as in a plan of a solid, the nearest to the eye comes first.
        let order = |it: &Snap| (it.kind.rank(), distance(it.point).round() as u32);
        found.sort_by(|a, b| order(a).cmp(&order(b)).then(sight.depth(a.point).total_cmp(&sight.depth(b.point))));
        found.dedup_by_key(|it| it.point);
        found.into_iter().take(MOST_TESTED).find(|it| !self.is_behind_parts(it.point))
    }

    fn snap_to_grid(&self, point: DVec3) -> Option<Snap> {
        let view = &self.navigation;
        let (normal, step) = (view.facing_axis().filter(|_| self.has_grid && view.is_flat())?, view.grid_step());
        let mut nearest = (point / step).round() * step;
        nearest[normal] = point[normal];
        (nearest.distance(point) <= LINE_REACH * view.pixel_size(point))
            .then_some(Snap { point: nearest, kind: SnapKind::Grid })
    }
}

/// A curve's ends, the joints at which it may have a corner, the middles of its straight pieces, and its centre.
fn key_points(spline: &BSpline) -> Vec<Snap> {
    let ([start, end], circle, mut points) = (spline.domain(), geometry::circle_of(spline), Vec::new());
    let knots =
        spline.knots().distinct().filter(|&(knot, count)| start < knot && knot < end && count >= spline.degree());
    let corners = knots.filter(|_| circle.is_none()).map(|(knot, _)| (knot, SnapKind::Corner));
    for (at, kind) in [(start, SnapKind::End), (end, SnapKind::End)].into_iter().chain(corners) {
        points.extend(spline.eval(at).map(|point| Snap { point, kind }));
    }
    if spline.degree() == 1 {
        points.extend(
            spline.points().windows(2).map(|ends| Snap { point: ends[0].midpoint(ends[1]), kind: SnapKind::Middle }),
        );
    }
    points.extend(circle.map(|circle| Snap { point: circle.center, kind: SnapKind::Center }));
    points
}

/// The points of two curves that are seen in one place, near the parameters `at`.
fn crossing(sight: &Sight, curves: [&BSpline; 2], mut at: [f64; 2]) -> Option<[DVec3; 2]> {
    for _ in 0..CROSSING_STEPS {
        let gap = sight.seen(curves[1].eval(at[1]).ok()? - curves[0].eval(at[0]).ok()?);
        let [a, b] =
            [sight.seen(curves[0].derivative(at[0], 1).ok()?), sight.seen(curves[1].derivative(at[1], 1).ok()?)];
        at = [at[0] + gap.perp_dot(b) / a.perp_dot(b), at[1] + gap.perp_dot(a) / a.perp_dot(b)];
    }
    Some([curves[0].eval(at[0]).ok()?, curves[1].eval(at[1]).ok()?])
}
