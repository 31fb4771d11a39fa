//! Patches that lie in a plane. Their inside needs no grid, however it is parametrised.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::bend::Bend;
use super::side::Side;
use super::sweep::distance_from_product_weights;
use crate::spline::nearest_share;
use crate::surface::{BezierPatch, Direction, PatchFrame};

/// A patch thicker than this, in its frame, is not looked at further: its thickness would only be negligible at a
/// tolerance so coarse that its grid is small anyway.
const THICKEST: f64 = 2e-3;

/// Lengths and areas below this, in the patch's frame, are rounding and have no direction.
const NEGLIGIBLE: f64 = 1e-9;

/// The ways in which a patch is flat, each with what it costs to treat it so, in model units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flat {
    /// The net stays in the convex quadrilateral of the corners, and its sides on that one's sides. Then so does every
    /// triangle with its corners on the patch, and both the patch and the triangles cover the quadrilateral.
    pub quadrilateral: Option<f64>,
    /// The patch does not fold, so it is the region inside its sides, and those wind once about its middle without
    /// turning back. Then a fan about the middle differs from it only between the sides and their chords, which have
    /// this bend.
    pub star: Option<(f64, Bend)>,
}

impl Flat {
    pub fn of(patch: &BezierPatch, frame: &PatchFrame) -> Self {
        let corners = patch.corners().map(|corner| frame.place(corner));
        let Some(normal) = (corners[2] - corners[0]).cross(corners[3] - corners[1]).try_normalize() else {
            return Self::default();
        };
        let height = |position: DVec3| (frame.place(position) - corners[0]).dot(normal).abs();
        let thickness = patch.controls().iter().fold(0.0, |most: f64, control| most.max(height(control.position)));
        if thickness > THICKEST {
            return Self::default();
        }
        let across = normal.any_orthonormal_vector();
        let overhead = Overhead { patch, frame, axes: [across, normal.cross(across)] };
        let is_star = overhead.is_unfolded() && overhead.winds_about(overhead.project(patch.eval(0.5, 0.5)));
        Self {
            quadrilateral: overhead
                .distance_from_quadrilateral()
                .map(|distance| 4.0 * (thickness + distance) * frame.radius),
            star: is_star.then(|| {
                let cost = 2.0 * (thickness + distance_from_product_weights(patch)) * frame.radius;
                (cost, Bend::of_lines(patch, frame, true))
            }),
        }
    }
}

/// A patch seen from above its plane, from where its corners run anticlockwise.
struct Overhead<'a> {
    patch: &'a BezierPatch,
    frame: &'a PatchFrame,
    axes: [DVec3; 2],
}

impl Overhead<'_> {
    fn project(&self, position: DVec3) -> DVec2 {
        DVec2::from(self.axes.map(|axis| self.frame.place(position).dot(axis)))
    }

    /// `None` unless the corners are strictly convex, apart from any that coincide.
    fn distance_from_quadrilateral(&self) -> Option<f64> {
        let corners = self.patch.corners().map(|corner| self.project(corner));
        let chords = Side::ALL.map(|side| side.corners().map(|corner| corners[corner]));
        let steps = chords.map(|[start, end]| end - start);
        let is_long = |side: usize| steps[side].length() > NEGLIGIBLE;
        let turns_left = |side: usize| steps[side].perp_dot(steps[(side + 1) % 4]) > NEGLIGIBLE;
        if !(0..4).any(turns_left) || (0..4).any(|side| is_long(side) && is_long((side + 1) % 4) && !turns_left(side)) {
            return None;
        }
        let from_chord = |side: usize, point: DVec2| {
            let (offset, step) = (point - chords[side][0], steps[side]);
            offset.distance(step * nearest_share(offset.extend(0.0), DVec3::ZERO, step.extend(0.0)))
        };
        let from_inside =
            |point: DVec2| match (0..4).all(|k| !is_long(k) || steps[k].perp_dot(point - chords[k][0]) >= 0.0) {
                true => 0.0,
                false => (0..4).map(|side| from_chord(side, point)).fold(f64::INFINITY, f64::min),
            };
        let inside = self.patch.controls().iter().map(|control| from_inside(self.project(control.position)));
        let sides = Side::ALL.into_iter().flat_map(|side| {
            side.controls(self.patch).map(move |control| from_chord(side.index(), self.project(control.position)))
        });
        inside.chain(sides).reduce(f64::max)
    }

    /// Whether every step of the net along v points to the left of every step along u. The tangents are sums of those.
    fn is_unfolded(&self) -> bool {
        let corners = self.patch.corners().map(|corner| self.project(corner));
        let ahead = (corners[1] - corners[0]) + (corners[2] - corners[3]);
        let [along_u, along_v] = Direction::BOTH.map(|direction| {
            let lines = (0..=self.patch.degrees()[direction.other() as usize]).map(|i| self.patch.line(direction, i));
            let steps = lines.flat_map(|line| line.clone().zip(line.skip(1)));
            let steps = steps.map(|(from, to)| self.project(to.position) - self.project(from.position));
            let angles = steps.filter(|step| step.length() > NEGLIGIBLE).map(|step| angle(ahead, step));
            angles.fold([PI, -PI], |[least, most], angle| [least.min(angle), most.max(angle)])
        });
        along_u[1] < along_v[0] && along_v[1] - along_u[0] < PI
    }

    /// Whether the sides' control polygon goes once about `middle`, always anticlockwise, and each side by less than a
    /// half turn. A Bézier curve crosses no line more often than its polygon, so the sides do the same.
    fn winds_about(&self, middle: DVec2) -> bool {
        let mut total = 0.0;
        for side in Side::ALL {
            let arms = side.controls(self.patch).map(|control| self.project(control.position) - middle);
            let sense = if side.falls() { -1.0 } else { 1.0 };
            let turns = arms.clone().zip(arms.skip(1)).map(|(from, to)| sense * angle(from, to));
            let (least, turn) = turns.fold((0.0_f64, 0.0), |(least, sum), turn| (least.min(turn), sum + turn));
            if least < -NEGLIGIBLE || turn >= PI {
                return false;
            }
            total += turn;
        }
        (total / TAU).round() == 1.0
    }
}

fn angle(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}
