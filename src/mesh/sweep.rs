//! Patches that are one curve, moved and scaled along another: S(u, v) = A(v) + r(v) C(u) with r >= 0, or the same with
//! u and v exchanged. Surfaces of revolution, cones, discs and extrusions are.
//!
//! Their twist only slides a triangle along the surface. A point with barycentric coordinates l_k is
//!
//! ```text
//! sum l_k A(v_k) + (sum l_k r(v_k)) (sum m_k C(u_k)),    with m_k in proportion to l_k r(v_k).
//! ```
//!
//! The last sum is within C's own chord error of some C(u), and with that in its place the whole is within the chord
//! error of the curve S(u, ·). So the two directions' errors add and the twist drops out. A direction whose curves are
//! straight has no chord error, however unevenly it is parametrised.

use glam::DVec3;

use crate::surface::{BezierPatch, Direction, PatchFrame};

/// How many times the distance to the exact sweep enters the argument: at the corners, twice in each direction's chord
/// error, and at the point that is found.
const USES: f64 = 6.0;

/// What it costs, in model units, to treat a patch as a sweep. The same holds for every part of the patch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sweep {
    /// The cost of leaving out the twist.
    pub twist: f64,
    /// The further cost of leaving out the bending along u, and along v.
    pub along: [f64; 2],
}

impl Sweep {
    pub fn of(patch: &BezierPatch, frame: &PatchFrame) -> Self {
        let [u, v] = Direction::BOTH.map(|direction| distance_from_scaled_copies(patch, frame, direction));
        Self {
            twist: USES * frame.radius * (u.min(v) + distance_from_product_weights(patch)),
            along: Direction::BOTH
                .map(|direction| USES * frame.radius * distance_from_rulings(patch, frame, direction)),
        }
    }
}

/// How far the patch moves, in its frame, if each weight is made the product of a row's factor and a column's.
pub(super) fn distance_from_product_weights(patch: &BezierPatch) -> f64 {
    let [p, q] = patch.degrees();
    let weight = |i: usize, j: usize| patch.control(i, j).weight;
    let ratios =
        (1..=p).flat_map(|i| (1..=q).map(move |j| weight(i, j) / weight(i, 0) * (weight(0, 0) / weight(0, j))));
    // Factors from 1/k to k on the weights shift a mean of points in the unit ball by less than 2 (k - 1).
    2.0 * (ratios.fold(1.0, |most: f64, ratio| most.max(ratio).max(1.0 / ratio)) - 1.0)
}

/// A line of the net, measured from its first point.
fn offsets(patch: &BezierPatch, frame: &PatchFrame, direction: Direction, index: usize) -> impl Iterator<Item = DVec3> {
    let (start, radius) = (patch.control_along(direction, 0, index).position, frame.radius);
    patch.line(direction, index).map(move |control| (control.position - start) / radius)
}

/// The line in `direction` that is largest by `size`, and its size.
fn largest_line(patch: &BezierPatch, direction: Direction, size: impl Fn(usize) -> f64) -> (usize, f64) {
    let sizes = (0..=patch.degrees()[direction.other() as usize]).map(|index| (index, size(index)));
    sizes.fold((0, f64::MIN_POSITIVE), |best, each| if each.1 > best.1 { each } else { best })
}

/// How far the lines of the net in `direction` are from being scaled copies of the largest.
fn distance_from_scaled_copies(patch: &BezierPatch, frame: &PatchFrame, direction: Direction) -> f64 {
    let line = |index| offsets(patch, frame, direction, index);
    let (model, size) = largest_line(patch, direction, |index| line(index).map(DVec3::length_squared).sum());
    let mut worst = 0.0_f64;
    for index in 0..=patch.degrees()[direction.other() as usize] {
        let scale = (line(index).zip(line(model)).map(|(own, model)| own.dot(model)).sum::<f64>() / size).max(0.0);
        worst = line(index)
            .zip(line(model))
            .fold(worst, |worst, (own, model)| worst.max(own.distance_squared(model * scale)));
    }
    worst.sqrt()
}

/// How far the lines of the net in `direction` are from being straight, never turning back, and all spaced alike.
fn distance_from_rulings(patch: &BezierPatch, frame: &PatchFrame, direction: Direction) -> f64 {
    let line = |index| offsets(patch, frame, direction, index);
    let chord = |index| {
        let end = |step| patch.control_along(direction, step, index).position;
        (end(patch.degrees()[direction as usize]) - end(0)) / frame.radius
    };
    let (model, size) = largest_line(patch, direction, |index| chord(index).length_squared());
    let (model_chord, mut worst) = (chord(model), 0.0_f64);
    for index in 0..=patch.degrees()[direction.other() as usize] {
        let (own_chord, mut share) = (chord(index), 0.0);
        for (own, model) in line(index).zip(line(model)) {
            share = (model.dot(model_chord) / size).clamp(share, 1.0);
            worst = worst.max(own.distance_squared(own_chord * share));
        }
    }
    worst.sqrt()
}
