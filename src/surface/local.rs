//! A patch in coordinates of its own, where neither its place nor its size costs any digits.

use glam::{DVec3, DVec4};

use super::{BezierPatch, Derivatives};
use crate::limits::MAX_DEGREE;
use crate::spline::{Bounds, WeightedPoint};

/// The rounding error of a tangent, as a share of the patch's largest coordinate.
const TANGENT_NOISE: f64 = 16.0 * f64::EPSILON;

/// Where the tangents give no normal, it is sought these shares of the way towards a point inside the patch.
const RETREATS: [f64; 9] = [0.0, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0];

/// That point. It is off the middle, where a symmetric patch may be pinched.
const INSIDE: [f64; 2] = [0.47, 0.56];

/// A pinched point takes the curvature from this far inside the patch. The shader needs as much, for its rounding.
const CURVATURE_RETREAT: f64 = 1.0 / 32.0;

/// A ball around a patch's control points, and the range of their weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatchFrame {
    pub origin: DVec3,
    /// Never zero.
    pub radius: f64,
    pub lightest: f64,
    pub heaviest: f64,
}

impl PatchFrame {
    pub fn of(patch: &BezierPatch) -> Self {
        Self::around(patch.controls())
    }

    /// The frame of any control points, of which there must be one.
    pub fn around(controls: &[WeightedPoint]) -> Self {
        let hull = Bounds::of_controls(controls);
        // Lengths are measured in the box's longest side, so that their squares neither overflow nor vanish.
        let (origin, unit) = (hull.center(), hull.size().max_element().max(f64::MIN_POSITIVE));
        let (mut farthest, mut lightest, mut heaviest) = (0.25_f64, f64::INFINITY, 0.0_f64);
        for control in controls {
            farthest = farthest.max(((control.position - origin) / unit).length_squared());
            (lightest, heaviest) = (lightest.min(control.weight), heaviest.max(control.weight));
        }
        Self { origin, radius: farthest.sqrt() * unit, lightest, heaviest }
    }

    /// The heaviest weight over the lightest.
    pub fn unevenness(&self) -> f64 {
        self.heaviest / self.lightest
    }

    /// A point in the frame's coordinates, in which the ball is the unit ball.
    #[inline]
    pub fn place(&self, position: DVec3) -> DVec3 {
        (position - self.origin) / self.radius
    }

    /// A control point in the frame's homogeneous coordinates, in which the heaviest weight is 1.
    #[inline]
    pub fn lift(&self, control: WeightedPoint) -> DVec4 {
        self.place(control.position).extend(1.0) * (control.weight / self.heaviest)
    }
}

/// A patch's net in its [`PatchFrame`], ready for many evaluations.
pub(crate) struct LocalPatch {
    frame: PatchFrame,
    degrees: [usize; 2],
    net: Vec<DVec4>,
}

impl LocalPatch {
    pub fn new(patch: &BezierPatch, frame: PatchFrame) -> Self {
        let net = patch.controls().iter().map(|&control| frame.lift(control)).collect();
        Self { frame, degrees: patch.degrees(), net }
    }

    /// The point at two parameters from 0 to 1, and the unit normal there. At a pole, or wherever else the tangents
    /// are parallel, the normal is the one just inside the patch. A patch without area has none.
    pub fn sample(&self, at: [f64; 2]) -> (DVec3, Option<DVec3>) {
        let here = self.jet(at);
        let noise = TANGENT_NOISE * (1.0 + self.frame.origin.abs().max_element() / self.frame.radius);
        // A normal is in doubt by the rounding of the cross product, and by about as much as it was moved. Past 2, the
        // product is nothing but rounding.
        let (mut normal, mut least_doubt) = (None, 2.0);
        for retreat in RETREATS {
            if retreat >= least_doubt {
                break;
            }
            let moved = [0, 1].map(|axis| at[axis] + (INSIDE[axis] - at[axis]) * retreat);
            let [_, along_u, along_v] = if retreat == 0.0 { here } else { self.jet(moved) };
            let cross = along_u.cross(along_v);
            let doubt = retreat + noise * (along_u.length() + along_v.length() + noise) / cross.length();
            if doubt < least_doubt {
                (normal, least_doubt) = (cross.try_normalize(), doubt);
            }
        }
        (self.frame.origin + here[0] * self.frame.radius, normal)
    }

    /// The principal curvatures for the normal that [`sample`](Self::sample) gives.
    pub fn principal_curvatures(&self, at: [f64; 2]) -> [f64; 2] {
        let inside = || self.derivatives(at.map(|at| at.clamp(CURVATURE_RETREAT, 1.0 - CURVATURE_RETREAT)));
        let derivatives = Some(self.derivatives(at)).filter(|here| !here.is_pinched()).unwrap_or_else(inside);
        derivatives.principal_curvatures().map(|curvature| curvature / self.frame.radius)
    }

    fn derivatives(&self, at: [f64; 2]) -> Derivatives {
        let [along_u, along_v] = [0, 1].map(|axis| bernstein_with_bends(self.degrees[axis], at[axis]));
        let lifted = |[by_u, by_v]: [usize; 2]| -> DVec4 {
            let of_row = |row: &[DVec4]| row.iter().zip(&along_v).map(|(&control, v)| control * v[by_v]).sum::<DVec4>();
            self.net.chunks_exact(self.degrees[1] + 1).zip(&along_u).map(|(row, u)| of_row(row) * u[by_u]).sum()
        };
        let point = lifted([0, 0]);
        let quotient = |slope: DVec4| (slope - point * (slope.w / point.w)).truncate() / point.w;
        Derivatives {
            first: [[1, 0], [0, 1]].map(lifted).map(quotient),
            second: [[2, 0], [1, 1], [0, 2]].map(lifted).map(quotient),
        }
    }

    /// The point and its two partial derivatives, in the frame's coordinates.
    fn jet(&self, at: [f64; 2]) -> [DVec3; 3] {
        let [along_u, along_v] = [0, 1].map(|axis| bernstein_with_slopes(self.degrees[axis], at[axis]));
        let (mut point, mut by_u, mut by_v) = (DVec4::ZERO, DVec4::ZERO, DVec4::ZERO);
        for (row, [value, slope]) in self.net.chunks_exact(self.degrees[1] + 1).zip(along_u) {
            let (mut on_row, mut along_row) = (DVec4::ZERO, DVec4::ZERO);
            for (&control, [value, slope]) in row.iter().zip(&along_v) {
                on_row += control * *value;
                along_row += control * *slope;
            }
            point += on_row * value;
            by_u += on_row * slope;
            by_v += along_row * value;
        }
        let position = point.truncate() / point.w;
        let tangent = |slope: DVec4| (slope.truncate() - position * slope.w) / point.w;
        [position, tangent(by_u), tangent(by_v)]
    }
}

/// As [`bernstein_with_slopes`], and with the second derivatives: the differences of the slopes one degree down.
fn bernstein_with_bends(degree: usize, t: f64) -> [[f64; 3]; MAX_DEGREE + 1] {
    let (own, lower) = (bernstein_with_slopes(degree, t), bernstein_with_slopes(degree - 1, t));
    let before = |i: usize| i.checked_sub(1).map_or(0.0, |i| lower[i][1]);
    std::array::from_fn(|i| [own[i][0], own[i][1], (before(i) - lower[i][1]) * degree as f64])
}

/// Each Bernstein polynomial of `degree` at `t`, with its derivative.
fn bernstein_with_slopes(degree: usize, t: f64) -> [[f64; 2]; MAX_DEGREE + 1] {
    let mut basis = [[0.0; 2]; MAX_DEGREE + 1];
    basis[0][0] = 1.0;
    for level in 1..=degree {
        let mut before = 0.0;
        for entry in &mut basis[..=level] {
            let own = entry[0];
            *entry = [before * t + own * (1.0 - t), (before - own) * level as f64];
            before = own;
        }
    }
    basis
}
