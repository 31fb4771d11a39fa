//! A bound on how far a patch F is from the offset S + d N of a patch S, from their control points alone.
//!
//! The offset is no polynomial, but what defines it is: D = F - S must have the length d, and must lie along
//! n = S_u × S_v. If the angle between them is θ, then
//!
//! ```text
//! |D - d N| <= ||D| - |d|| + |d| θ,   and   θ <= tan θ = |D × n| / (D · n).
//! ```
//!
//! Both D · D - d² and that tangent are quotients of two polynomials. Their terms bound them: see `polynomial`.

use glam::{DVec3, DVec4, Vec4Swizzles};

use super::polynomial::{Polynomial, difference};

/// How many products of two terms [`distance_bound`] takes, to within a small factor.
pub(super) fn cost(degrees: [usize; 2]) -> usize {
    degrees.into_iter().map(|degree| 4 * degree * (degree + 4)).product()
}

/// The bound for the bicubic net `fitted` and the homogeneous net `base`, or infinity if there is none. `poles` says
/// for u and for v whether the lower and the upper side is one point. There n vanishes, and so do both its products.
pub(super) fn distance_bound(
    fitted: &[DVec4],
    (base, degrees): (&[DVec4], [usize; 2]),
    distance: f64,
    poles: [[bool; 2]; 2],
) -> f64 {
    let corner = base[0].xyz() / base[0].w;
    let (fitted, base) = (Polynomial::about(corner, [3, 3], fitted), Polynomial::about(corner, degrees, base));
    let apart = fitted.product(&base, difference);

    let squares = apart.product(&apart, |a, b| DVec3::new(a.xyz().dot(b.xyz()), a.w * b.w, 0.0));
    let excess = squares.terms.iter().map(|term| (term.x / term.y - distance * distance).abs()).fold(0.0, f64::max);
    let (length, shortest) = (distance.abs(), (distance * distance - excess).sqrt());
    // This holds whichever way D points, and serves where the distance is itself far below the tolerance.
    let rough = length + (distance * distance + excess).sqrt();

    let [along_u, along_v] = [0, 1].map(|axis| base.derivative(axis).product(&base, difference));
    let normal = along_u.product(&along_v, |a, b| a.xyz().cross(b.xyz()) * distance.signum());
    let products = apart.product(&normal, |a, n| a.xyz().cross(n).extend(a.xyz().dot(n)));
    let columns = products.degrees[1] + 1;
    let is_at_pole = |index: usize| {
        let at = [index / columns, index % columns];
        (0..2).any(|axis| poles[axis][0] && at[axis] == 0 || poles[axis][1] && at[axis] == products.degrees[axis])
    };
    let tangents = (products.terms.iter().enumerate().filter(|&(index, _)| !is_at_pole(index)))
        .map(|(_, term)| if term.w > 0.0 { term.xyz().length() / term.w } else { f64::INFINITY });
    // `min` passes over the NaN of a D that may vanish.
    rough.min(length - shortest + length * tangents.fold(0.0, f64::max))
}

/// The part of a net over some shares of its parameters, by de Casteljau's algorithm.
pub(super) fn restricted(net: &[DVec4], degrees: [usize; 2], ranges: [[f64; 2]; 2]) -> Vec<DVec4> {
    let mut net = net.to_vec();
    for ((degree, stride), [from, to]) in degrees.into_iter().zip([degrees[1] + 1, 1]).zip(ranges) {
        let step_of = |index: usize| index / stride % (degree + 1);
        for level in 1..=degree {
            for index in (0..net.len()).rev().filter(|&index| step_of(index) >= level) {
                net[index] = net[index - stride].lerp(net[index], to);
            }
        }
        for level in 1..=degree {
            for index in (0..net.len()).filter(|&index| step_of(index) + level <= degree) {
                net[index] = net[index].lerp(net[index + stride], from / to);
            }
        }
    }
    net
}

#[test]
fn the_bound_is_above_the_distance_and_close_to_it() {
    // A piece of the unit cylinder, whose offset has the radius 1.5.
    let arc = [
        DVec4::new(1.0, 0.0, 0.0, 1.0),
        DVec4::new(1.0, 1.0, 0.0, 1.0) * 0.5_f64.sqrt(),
        DVec4::new(0.0, 1.0, 0.0, 1.0),
    ];
    let whole: Vec<_> = arc.into_iter().flat_map(|control| [control, control + DVec4::Z * control.w]).collect();
    let point = |net: &[DVec4], degrees, u: f64, v: f64| {
        let control = restricted(net, degrees, [[u, 1.0], [v, 1.0]])[0];
        control.xyz() / control.w
    };
    for range in [[0.0, 1.0], [0.25, 0.5]] {
        let base = restricted(&whole, [2, 1], [range, [0.0, 1.0]]);
        let exact = |u: f64, v: f64| point(&base, [2, 1], u, v) * DVec3::new(1.5, 1.5, 1.0);
        let fitted = super::offset::interpolate(|at| exact(at.x, at.y));
        let shares = (0..=100).map(|step| f64::from(step) / 100.0);
        let found = shares.map(|u| point(&fitted, [3, 3], u, 0.4).distance(exact(u, 0.4))).fold(0.0, f64::max);
        let bound = |distance: f64| distance_bound(&fitted, (&base, [2, 1]), distance, [[false; 2]; 2]);
        assert!((found..4.0 * found).contains(&bound(0.5)), "{} for {found}", bound(0.5));
        assert!(bound(-0.5) >= 1.0 && bound(0.6) >= 0.1);
    }
}
