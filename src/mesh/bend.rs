//! The bound on a triangle's distance from a patch, and the grid that follows from it. Its twins are `measure.wgsl`
//! and `rates.wgsl`.
//!
//! After Filip, Magedson and Markot, *Surface algorithms using bounds on derivatives* (1986), and for weights Zheng and
//! Sederberg, *Estimating tessellation parameter intervals for rational curves and surfaces* (2000).
//!
//! Take any triangle with its corners on the patch whose parameters fit in a box of `du` by `dv`. By Taylor's theorem,
//! interpolating a function f linearly over it errs by half the mean of f's second-order terms. A parameter confined
//! to a range d has a variance of at most d²/4, so the error is at most
//!
//! ```text
//! (|f_uu| du² + 2 |f_uv| du dv + |f_vv| dv²) / 8.
//! ```
//!
//! Let the patch be R/w and c a point of the triangle. Apply this to the polynomial f = R - c w, at the parameters
//! where its interpolant is zero: the patch is within that error, divided by w, of c. The derivatives of f are bounded
//! by the second differences of its net, and c lies in the unit ball of the patch's frame.

use glam::{DVec2, DVec4};

use crate::surface::{BezierPatch, Direction, PatchFrame};

/// The share of the twist that counts towards both directions when the grid's proportions are chosen. Without it, a
/// twisted patch that is straight one way would be cut into needles.
const TWIST_SHARE: f64 = 0.25;

/// Keeps divisors off zero. It is far below any term that could add a step.
const TINY: f64 = 1e-12;

/// Which terms of the bound a cell is held to. The others are known not to move the triangles off the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    /// The bending along u and along v.
    pub along: [bool; 2],
    pub twist: bool,
    /// Only the sides count, each by itself, and the cell is a fan of triangles about its middle.
    pub fan: bool,
}

/// The factors on du², 2 du dv and dv² in the bound, in model units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bend {
    pub along: [f64; 2],
    pub twist: f64,
}

impl Bend {
    /// The bend of the whole patch.
    pub fn of(patch: &BezierPatch, frame: &PatchFrame) -> Self {
        let [p, q] = patch.degrees();
        let net: Vec<DVec4> = patch.controls().iter().map(|&control| frame.lift(control)).collect();
        let at = |i: usize, j: usize| net[i * (q + 1) + j];
        let size = |difference: DVec4| difference.truncate().length() + difference.w.abs();
        let (mut along_u, mut twist, mut along_v) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (i, j) in (0..=p).flat_map(|i| (0..=q).map(move |j| (i, j))) {
            if i >= 2 {
                along_u = along_u.max(size(at(i, j) - 2.0 * at(i - 1, j) + at(i - 2, j)));
            }
            if j >= 2 {
                along_v = along_v.max(size(at(i, j) - 2.0 * at(i, j - 1) + at(i, j - 2)));
            }
            if i >= 1 && j >= 1 {
                twist = twist.max(size(at(i, j) - at(i - 1, j) - at(i, j - 1) + at(i - 1, j - 1)));
            }
        }
        let scale = frame.radius * frame.unevenness() / 8.0;
        Self {
            along: [along_u * (p * (p - 1)) as f64 * scale, along_v * (q * (q - 1)) as f64 * scale],
            twist: twist * (p * q) as f64 * scale,
        }
    }

    /// The bend of the net's lines, each taken as a curve by itself, or with `sides_only` of the outermost ones. Where
    /// the twist does not count this is enough, and the length of a long rational patch stays out of it.
    pub fn of_lines(patch: &BezierPatch, frame: &PatchFrame, sides_only: bool) -> Self {
        let along = Direction::BOTH.map(|direction| {
            let last = patch.degrees()[direction.other() as usize];
            let lines = (0..=last).step_by(if sides_only { last } else { 1 });
            lines.map(|index| line_bend(patch, frame, direction, index)).fold(0.0, f64::max) * frame.radius / 8.0
        });
        Self { along, twist: 0.0 }
    }

    /// The `terms` that count, in tolerances.
    pub fn against(self, terms: Terms, tolerance: f64) -> Self {
        let count = |counts: bool, term: f64| if counts { term / tolerance } else { 0.0 };
        Self {
            along: [0, 1].map(|axis| count(terms.along[axis], self.along[axis])),
            twist: count(terms.twist, self.twist),
        }
    }

    /// Steps along u and v that surely keep the bound at 1, before rounding up. Each direction gets half of it, and a
    /// part of the twist by 2 du dv <= r du² + dv²/r. The sides of a fan each get all of it.
    pub fn ample_rates(self, fan: bool) -> [f64; 2] {
        if fan {
            return self.along.map(f64::sqrt);
        }
        let [u, v] = self.along.map(|along| along + TWIST_SHARE * self.twist + TINY);
        let ratio = (u / v).sqrt();
        [self.along[0] + self.twist * ratio, self.along[1] + self.twist / ratio].map(|term| (2.0 * term).sqrt())
    }

    /// Whole steps that keep the bound at 1. What rounding up leaves over in one direction is spent in the other.
    pub fn rates(self, fan: bool) -> [u32; 2] {
        let [mut u, mut v] = self.ample_rates(fan).map(|rate| rate.ceil().max(1.0));
        if !fan {
            v = v.min(self.fewest_steps(1, u));
            u = u.min(self.fewest_steps(0, v));
        }
        [u as u32, v as u32]
    }

    /// The fewest steps along one axis when the other has `across`: the root of the bound, which is a quadratic.
    fn fewest_steps(self, axis: usize, across: f64) -> f64 {
        let (room, twist) = ((1.0 - self.along[1 - axis] / (across * across)).max(TINY), self.twist / across);
        ((twist + (twist * twist + self.along[axis] * room).sqrt()) / room).ceil().max(1.0)
    }
}

/// The bound on one line's second derivative, with c in a ball about the middle of its chord.
fn line_bend(patch: &BezierPatch, frame: &PatchFrame, direction: Direction, index: usize) -> f64 {
    let degree = patch.degrees()[direction as usize];
    let [first, last] = [0, degree].map(|step| frame.place(patch.control_along(direction, step, index).position));
    let (mut largest, mut radius, mut lightest) = (DVec2::ZERO, 0.0_f64, 1.0_f64);
    let mut earlier = [DVec4::ZERO; 2];
    for (step, control) in patch.line(direction, index).enumerate() {
        let offset = frame.place(control.position) - first.midpoint(last);
        let here = offset.extend(1.0) * (control.weight / frame.heaviest);
        let difference = here - 2.0 * earlier[0] + earlier[1];
        if step >= 2 {
            largest = largest.max(DVec2::new(difference.truncate().length(), difference.w.abs()));
        }
        (radius, lightest, earlier) = (radius.max(offset.length()), lightest.min(here.w), [here, earlier[0]]);
    }
    (largest.x + radius * largest.y) * (degree * (degree - 1)) as f64 / lightest
}
