//! Knot insertion as matrices. While the knots and weights stay, each Bézier point of a span is a fixed combination of
//! the span's control points, so many curves can share one conversion, on the host or in a shader.

use std::array;

use glam::DVec3;

use super::chunk::with_knots_at_stops;
use crate::spline::{BSpline, BezierSegment, WeightedPoint};

#[derive(Debug)]
pub(super) struct BasisSpan {
    /// The first of the control points that shape it.
    pub first: usize,
    pub domain: [f64; 2],
    /// Whether the knots let the curve jump at its start, and turn a corner at its end.
    pub starts_run: bool,
    pub may_turn: bool,
    /// The weight of each Bézier point.
    pub weights: Vec<f64>,
    /// For each Bézier point, the share of each control point.
    pub shares: Vec<f64>,
    /// Whether the control points are the Bézier points already.
    is_identity: bool,
}

#[derive(Debug)]
pub(super) struct Basis {
    pub degree: usize,
    /// The control points of a curve. A periodic one repeats none.
    pub points: usize,
    pub is_periodic: bool,
    /// Whether it ends where it starts, whatever its points.
    pub is_closed: bool,
    pub is_weighted: bool,
    pub domain: [f64; 2],
    pub spans: Vec<BasisSpan>,
}

impl Basis {
    /// For curves with the knots and weights of `like`, and with vertices at the `stops` of a gradient and a taper.
    pub fn of(like: &BSpline, stops: [usize; 2]) -> Self {
        let (degree, knots, size) = (like.degree(), like.knots(), like.degree() + 1);
        // Knot insertion is linear in the points, and no span has two whose indices differ by its size. So converting a
        // curve whose point i is 1 where i mod size is k, and else 0, gives one column of every span's matrix.
        let probe = |column: usize| {
            let points = (0..like.points().len())
                .map(|i| DVec3::from(array::from_fn(|axis| f64::from(i % size == column + axis))));
            let probe = like.with_unchecked_points(points.collect(), false);
            with_knots_at_stops(&probe, stops).unwrap_or(probe).bezier_segments()
        };
        let probes: Vec<_> = (0..size).step_by(3).map(probe).collect();
        let span_of = |(index, segment): (usize, BezierSegment<'_>)| {
            let domain = segment.domain();
            let first = knots.values().partition_point(|&knot| knot <= domain[0]) - size;
            let share = |at: usize| {
                let (row, column) = (at / size, (first + at % size) % size);
                probes[column / 3].get(index).map_or(0.0, |segment| segment.controls()[row].position[column % 3])
            };
            let shares: Vec<f64> = (0..size * size).map(share).collect();
            BasisSpan {
                first,
                domain,
                starts_run: index == 0 || knots.multiplicity(domain[0]) > degree,
                may_turn: knots.multiplicity(domain[1]) >= degree,
                weights: segment.controls().iter().map(|point| point.weight).collect(),
                is_identity: (0..).zip(&shares).all(|(at, &share)| share == f64::from(at / size == at % size)),
                shares,
            }
        };
        Self {
            degree,
            points: like.points().len() - if like.is_periodic() { degree } else { 0 },
            is_periodic: like.is_periodic(),
            is_weighted: like.weights().is_some(),
            is_closed: like.is_periodic() && knots.multiplicity(like.domain()[0]) <= degree,
            domain: like.domain(),
            spans: probes[0].iter().enumerate().map(span_of).collect(),
        }
    }
}

impl BasisSpan {
    /// Writes its Bézier points, from all the control `points` of an open curve.
    #[inline]
    pub fn convert(&self, points: &[DVec3], out: &mut [DVec3]) {
        let points = &points[self.first..][..out.len()];
        if self.is_identity {
            return out.copy_from_slice(points);
        }
        // Offsets from one point keep a coordinate that all share, such as the z of a flat curve, exact.
        for (out, shares) in out.iter_mut().zip(self.shares.chunks_exact(points.len())) {
            *out = points[0]
                + points.iter().zip(shares).skip(1).map(|(point, share)| (point - points[0]) * share).sum::<DVec3>();
        }
    }

    /// What one control point adds to each Bézier point, as the x of a curve with the span's weights.
    pub fn column(&self, column: usize) -> Vec<WeightedPoint> {
        let shares = self.shares.iter().skip(column).step_by(self.weights.len());
        shares.zip(&self.weights).map(|(&share, &weight)| WeightedPoint::new(DVec3::X * share, weight)).collect()
    }
}
