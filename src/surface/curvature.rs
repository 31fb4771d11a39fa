//! How a surface bends at a point (do Carmo, *Differential Geometry of Curves and Surfaces*, section 3-3). The twin of
//! `shaders/surface/curvature.wgsl`.
//!
//! A plane through the normal cuts the surface in a curve. As the plane turns, that curve's curvature runs between two
//! extremes, the principal curvatures k₁ and k₂. Here they are positive where the surface bends away from its normal, as a
//! ball does from its outward one.

use glam::DVec3;

/// A point counts as pinched if, at the rate its tangents change, they could lose their area within this much of the
/// parameters. Curvature there is a quotient of two roundings.
const PINCHED: f64 = 1.0 / 64.0;

/// One number made of a surface's two principal curvatures, k₁ and k₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curvature {
    /// k₁k₂. It is positive on a dome or a bowl, negative on a saddle, and zero on whatever can be unrolled flat.
    Gaussian,
    /// (k₁ + k₂) / 2. It is positive where the side that is seen is convex.
    Mean,
    /// The greater of |k₁| and |k₂|, which is one over the least radius.
    Greatest,
}

impl Curvature {
    /// Its value, with the unit of one over a length: so for the Gaussian curvature, the square root with its sign.
    pub(crate) fn of(self, [k1, k2]: [f64; 2]) -> f64 {
        let value = match self {
            Self::Gaussian => (k1 * k2).abs().sqrt().copysign(k1 * k2),
            Self::Mean => k1.midpoint(k2),
            Self::Greatest => k1.abs().max(k2.abs()),
        };
        if value.is_finite() { value } else { 0.0 }
    }
}

/// A surface's derivatives at one point. The second ones may lack any multiple of the first.
pub(crate) struct Derivatives {
    pub first: [DVec3; 2],
    /// By uu, uv and vv.
    pub second: [DVec3; 3],
}

impl Derivatives {
    /// Whether it is at or beside a pole.
    pub fn is_pinched(&self) -> bool {
        let ([u, v], [uu, uv, vv]) = (self.first, self.second.map(DVec3::length));
        u.cross(v).length() <= PINCHED * (u.length() * (uv + vv) + v.length() * (uv + uu))
    }

    /// k₁ and k₂ for the normal u × v, from the two fundamental forms.
    pub fn principal_curvatures(&self) -> [f64; 2] {
        let [u, v] = self.first;
        let (normal, area_squared) = (u.cross(v).normalize_or_zero(), u.cross(v).length_squared());
        let [l, m, n] = self.second.map(|bend| -bend.dot(normal));
        let mean = (l * v.dot(v) - 2.0 * m * u.dot(v) + n * u.dot(u)) / (2.0 * area_squared);
        let spread = (mean * mean - (l * n - m * m) / area_squared).max(0.0).sqrt();
        [mean + spread, mean - spread]
    }
}
