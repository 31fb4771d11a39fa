//! The surface under the pointer, found on the exact patches in `f64`.
//!
//! In a clip space whose origin is the pointer, the line of sight is x = y = 0. A patch can meet it only if the origin
//! lies among its control points' (x, y), whatever their w and their weights. So a patch is halved until a line through
//! the origin has all of those on one side, or until it is a speck on screen. Halves that cannot be nearer than the
//! best point so far are dropped.

use glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

use super::store::{Shown, SurfaceId, SurfaceStore};
use crate::encode::instance::InstanceId;
use crate::spline::Bounds;
use crate::surface::{BezierPatch, Direction};
use crate::view::Frustum;

/// A part of a patch this many pixels wide is a point.
const SPECK: f64 = 1.0 / 1024.0;

/// The error of a control point in clip space, after many halvings, as a share of the terms that it is the sum of.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Parameters have no digits left after this many halvings in each direction. What remains is taken as a point.
const MOST_HALVINGS: u32 = 2 * f64::MANTISSA_DIGITS;

/// The point of a surface that shows at a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceHit {
    /// The surface.
    pub surface: SurfaceId,
    /// The instance that shows it, if it is part of an object.
    pub instance: Option<InstanceId>,
    /// The surface's own u and v at the point.
    pub parameters: [f64; 2],
    /// The point in model space.
    pub position: DVec3,
    /// What the depth buffer holds there, from 0 to 1.
    pub depth: f64,
}

/// The nearest point on the line of sight of `clip_from_model`, whose x / w and y / w are in pixels.
pub(crate) fn pick(store: &SurfaceStore, clip_from_model: DMat4, is_depth_reversed: bool) -> Option<SurfaceHit> {
    let mut best = None;
    for shown in store.placed() {
        let clip_from_object = clip_from_model * DMat4::from(shown.instance.placement.model_from_object);
        let frustum = Frustum::new(&clip_from_object, DVec2::NEG_ONE, DVec2::ONE);
        let (object, farther) = (shown.object, if is_depth_reversed { -1.0 } else { 1.0 });
        let mut search = Search { shown, clip_from_object, frustum, farther, best: &mut best };
        object.visit_within(&frustum, |face| {
            let (piece, surface) = (object.topology.piece(face), object.topology.faces[face].surface);
            if !frustum.hides_box(piece.hull) {
                search.halve(object.looks[surface as usize].id, &piece.patch, search.noise(piece.hull), MOST_HALVINGS);
            }
        });
    }
    best
}

struct Search<'a> {
    shown: Shown<'a>,
    clip_from_object: DMat4,
    /// About the pointer, and a pixel wide each way.
    frustum: Frustum,
    /// The sign that makes the depth grow away from the eye.
    farther: f64,
    best: &'a mut Option<SurfaceHit>,
}

impl Search<'_> {
    fn clip(&self, point: DVec3) -> DVec4 {
        self.clip_from_object * point.extend(1.0)
    }

    /// How far rounding can move x and y of a point in a box.
    fn noise(&self, bounds: Bounds) -> f64 {
        let largest = bounds.min.abs().max(bounds.max.abs()).extend(1.0);
        ROUNDING * [0, 1].map(|row| self.clip_from_object.row(row).abs().dot(largest)).iter().sum::<f64>()
    }

    /// How far away the nearest part of a patch can be.
    fn nearest(&self, patch: &BezierPatch) -> f64 {
        let clips = patch.controls().iter().map(|control| self.clip(control.position));
        let distances = clips.map(|clip| if clip.w > 0.0 { self.farther * clip.z / clip.w } else { f64::NEG_INFINITY });
        distances.fold(f64::INFINITY, f64::min)
    }

    fn is_beaten(&self, distance: f64) -> bool {
        self.best.is_some_and(|best| self.farther * best.depth <= distance)
    }

    fn halve(&mut self, surface: SurfaceId, patch: &BezierPatch, noise: f64, halvings: u32) {
        let positions = patch.controls().iter().map(|control| control.position);
        if self.frustum.hides_points(positions.clone()) || self.is_beaten(self.nearest(patch)) {
            return;
        }
        let clips = Vec::from_iter(positions.map(|position| self.clip(position)));
        let [a, b, c, d] = patch.corners().map(|corner| self.clip(corner).xy());
        let separates = |normal: DVec2| clips.iter().all(|clip| normal.dot(clip.xy()) > noise);
        let normals =
            [DVec2::X, DVec2::Y, (b - a + c - d).perp(), (d - a + c - b).perp()].map(DVec2::normalize_or_zero);
        if normals.into_iter().any(|normal| separates(normal) || separates(-normal)) {
            return;
        }
        // The longest line of the net in each direction.
        let [along_u, along_v] = Direction::BOTH.map(|direction| {
            let lines = (0..=patch.degrees()[direction.other() as usize]).map(|index| patch.line(direction, index));
            let lines = lines.map(|line| line.map(|control| self.clip(control.position).xy()));
            let length = |(from, to): (DVec2, DVec2)| (to - from).abs().max_element();
            lines.map(|line| line.clone().zip(line.skip(1)).map(length).sum()).fold(0.0, f64::max)
        });
        let least_w = clips.iter().fold(f64::INFINITY, |least, clip| least.min(clip.w));
        if halvings == 0 || along_u.max(along_v) <= (SPECK * least_w).max(4.0 * noise) {
            return self.offer(surface, patch);
        }
        let mut halves = patch.halves(Direction::BOTH[usize::from(along_v > along_u)]);
        if self.nearest(&halves[1]) < self.nearest(&halves[0]) {
            halves.reverse();
        }
        halves.iter().for_each(|half| self.halve(surface, half, noise, halvings - 1));
    }

    fn offer(&mut self, surface: SurfaceId, speck: &BezierPatch) {
        let point = speck.eval(0.5, 0.5);
        let depth = self.clip(point).z / self.clip(point).w;
        if !(self.frustum.hides_points([point].into_iter()) || self.is_beaten(self.farther * depth) || depth.is_nan()) {
            *self.best = Some(SurfaceHit {
                surface,
                instance: self.shown.id,
                parameters: speck.domain().map(|[start, end]| start.midpoint(end)),
                position: self.shown.instance.placement.model_from_object.transform_point3(point),
                depth: depth.clamp(0.0, 1.0),
            });
        }
    }
}
