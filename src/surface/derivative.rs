//! Partial derivatives and normals (Piegl and Tiller, *The NURBS Book*, equation 4.20).

use glam::{DVec3, DVec4};

use super::{BSplineSurface, Direction, LocalPatch, PatchFrame, SurfaceError};
use crate::limits::MAX_DERIVATIVE_ORDER;
use crate::spline::{SplineError, binomials};

impl BSplineSurface {
    /// The partial derivative at `u` and `v`, taken `orders[0]` times by u and `orders[1]` times by v. On a knot it is
    /// the limit from above, except at the end of the domain.
    pub fn derivative(&self, u: f64, v: f64, orders: [usize; 2]) -> Result<DVec3, SurfaceError> {
        let order = orders[0].saturating_add(orders[1]);
        if order > MAX_DERIVATIVE_ORDER {
            return Err(SplineError::DerivativeOrder { order }.into());
        }
        let point = self.eval(u, v)?;
        if order == 0 {
            return Ok(point);
        }
        let lifted = self.lifted_derivatives([u, v], orders, point)?;
        // Leibniz's rule for the product of the surface and its weight, solved for the highest derivative.
        let columns = orders[1] + 1;
        let mut found: Vec<DVec3> = Vec::with_capacity(lifted.len());
        for (index, product) in lifted.iter().enumerate() {
            let mut rest = product.truncate();
            for (i, along_u) in binomials(index / columns).enumerate() {
                for (j, along_v) in binomials(index % columns).enumerate().skip(usize::from(i == 0)) {
                    rest -= found[index - (i * columns + j)] * (along_u * along_v * lifted[i * columns + j].w);
                }
            }
            found.push(rest / lifted[0].w);
        }
        found.pop().filter(|derivative| derivative.is_finite()).ok_or(SplineError::Overflow.into())
    }

    /// The unit normal at `u` and `v`: the direction of the derivative by u crossed with the derivative by v. At a pole
    /// or a collapsed edge, where that vanishes, it is the normal just inside the surface.
    pub fn normal(&self, u: f64, v: f64) -> Result<DVec3, SurfaceError> {
        let patch = self.patch(self.spans_at([u, v])?);
        let share = |parameter: f64, [start, end]: [f64; 2]| (parameter - start) / (end - start);
        let at = [share(u, patch.domain()[0]), share(v, patch.domain()[1])];
        LocalPatch::new(&patch, PatchFrame::of(&patch))
            .sample(at)
            .1
            .ok_or(SurfaceError::NoNormal { parameters: [u, v] })
    }

    /// Every derivative up to `orders`, row by row, of the surface in homogeneous coordinates about `origin`.
    fn lifted_derivatives(&self, at: [f64; 2], orders: [usize; 2], origin: DVec3) -> Result<Vec<DVec4>, SurfaceError> {
        let [along_u, along_v] = Direction::BOTH.map(|direction| {
            let (knots, axis) = (self.knots(direction), direction as usize);
            (0..=orders[axis]).map(|order| knots.basis(at[axis], order)).collect::<Result<Vec<_>, _>>()
        });
        let (along_u, along_v, rational) = (along_u?, along_v?, self.is_rational_near(self.spans_at(at)?));
        let mut lifted = Vec::with_capacity(along_u.len() * along_v.len());
        for (by_u, by_v) in along_u.iter().flat_map(|by_u| along_v.iter().map(move |by_v| (by_u, by_v))) {
            let mut sum = DVec4::ZERO;
            for (i, row_share) in by_u.values.iter().enumerate() {
                for (j, share) in by_v.values.iter().enumerate() {
                    let control = self.control(by_u.first + i, by_v.first + j);
                    sum += (control.position - origin).extend(1.0) * (control.weight * row_share * share);
                }
            }
            // A constant weight's derivatives are exactly zero, not the rounding that their sums leave.
            lifted.push(if rational || lifted.is_empty() { sum } else { sum.with_w(0.0) });
        }
        Ok(lifted)
    }

    fn is_rational_near(&self, [row, column]: [usize; 2]) -> bool {
        let ([p, q], weight) = (self.degrees(), self.control(row, column).weight);
        (row - p..=row).any(|i| (column - q..=column).any(|j| self.control(i, j).weight != weight))
    }
}
