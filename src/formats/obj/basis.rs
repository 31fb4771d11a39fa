//! The five kinds of free-form basis, each brought to B-spline form along one direction of a control net.

use std::iter::repeat_n;
use std::rc::Rc;

use glam::DVec4;

use crate::limits::{MAX_DEGREE, MAX_EXPANDED_POINTS};
use crate::spline::{SplineError, WeightedPoint};

/// Two pieces meet if their ends agree to this share of their coordinates, which leaves room for the rounding of a
/// change of basis. A wider gap is in the file, and the curve jumps there.
const JOINT_SLACK: f64 = 1e-9;

/// Catmull-Rom's blending functions, one to a row, as coefficients of 1, t, t² and t³.
const CARDINAL: [f64; 16] = [0.0, -0.5, 1.0, -0.5, 1.0, 0.0, -2.5, 1.5, 0.0, 0.5, 2.0, -1.5, 0.0, 0.0, -0.5, 0.5];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CurveType {
    BSpline,
    Bezier,
    Cardinal,
    Matrix,
    Taylor,
}

impl CurveType {
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "bspline" => Some(Self::BSpline),
            "bezier" => Some(Self::Bezier),
            "cardinal" => Some(Self::Cardinal),
            "bmatrix" => Some(Self::Matrix),
            "taylor" => Some(Self::Taylor),
            _ => None,
        }
    }
}

/// What `deg`, `step` and `bmat` have set for u or for v.
#[derive(Clone, Default)]
pub(super) struct DirectionSettings {
    pub degree: Option<usize>,
    pub step: Option<usize>,
    pub matrix: Option<Rc<[f64]>>,
}

pub(super) struct ElementBasis<'a> {
    family: CurveType,
    pub degree: usize,
    /// How many control points each piece moves on by.
    step: usize,
    matrix: &'a [f64],
    /// The knots of a B-spline, and for the others the ends of their pieces.
    parameters: &'a [f64],
}

impl<'a> ElementBasis<'a> {
    pub(super) fn new(
        family: CurveType,
        direction: &'a DirectionSettings,
        parameters: &'a [f64],
    ) -> Result<Self, String> {
        let degree =
            if family == CurveType::Cardinal { 3 } else { direction.degree.ok_or("no deg gives its degree")? };
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(SplineError::Degree { degree }.to_string());
        }
        let (step, matrix) = match family {
            CurveType::BSpline => (1, &[][..]),
            CurveType::Bezier => (degree, &[][..]),
            CurveType::Taylor => (degree + 1, &[][..]),
            CurveType::Cardinal => (1, &CARDINAL[..]),
            CurveType::Matrix => {
                let size = (degree + 1).pow(2);
                let matrix = direction.matrix.as_deref().filter(|matrix| matrix.len() == size);
                let step = direction.step.filter(|&step| step > 0).ok_or("no step of at least 1 is given")?;
                (step, matrix.ok_or_else(|| format!("degree {degree} needs a bmat of {size} numbers"))?)
            }
        };
        Ok(Self { family, degree, step, matrix, parameters })
    }

    /// How many control points the parameters call for.
    pub(super) fn point_count(&self) -> Option<usize> {
        match self.family {
            CurveType::BSpline => self.parameters.len().checked_sub(self.degree + 1),
            _ => self.parameters.len().saturating_sub(2).checked_mul(self.step)?.checked_add(self.degree + 1),
        }
    }

    /// Rewrites `rows`, which all run in this direction and are equally long, as B-spline control points, and gives
    /// their knots. `expanded` counts the points that basis matrices have made in this file.
    pub(super) fn convert(
        &self,
        rows: &mut [Vec<WeightedPoint>],
        is_rational: bool,
        expanded: &mut usize,
    ) -> Result<Vec<f64>, String> {
        let (degree, count) = (self.degree, rows[0].len());
        if self.family == CurveType::BSpline {
            return if self.parameters.is_empty() {
                Err("no parm gives its knots".to_owned())
            } else {
                Ok(self.parameters.to_vec())
            };
        }
        let pieces = match count.checked_sub(degree + 1) {
            Some(later) if later % self.step == 0 => later / self.step + 1,
            _ => {
                return Err(format!(
                    "{count} points make no whole number of pieces of degree {degree} with step {}",
                    self.step
                ));
            }
        };
        let ends = match self.parameters.len() {
            0 => (0..=pieces).map(|end| end as f64).collect(),
            found if found == pieces + 1 => self.parameters.to_vec(),
            found => return Err(format!("{pieces} pieces need {} parm values, but there are {found}", pieces + 1)),
        };
        if let Some(pair) = ends.windows(2).find(|pair| pair[0] >= pair[1]) {
            return Err(format!("the parm values must rise, but {} follows {}", pair[1], pair[0]));
        }
        let jumps = if self.family == CurveType::Bezier {
            vec![false; pieces]
        } else {
            *expanded = expanded.saturating_add(rows.len().saturating_mul(pieces * (degree + 1)));
            if *expanded > MAX_EXPANDED_POINTS {
                return Err(format!("basis matrices expand past the limit of {MAX_EXPANDED_POINTS} control points"));
            }
            self.to_bezier(rows, pieces, is_rational)
        };
        let multiplicity = |end: usize| degree + usize::from(end == 0 || end == pieces || jumps[end]);
        Ok(ends.iter().enumerate().flat_map(|(end, &knot)| repeat_n(knot, multiplicity(end))).collect())
    }

    /// Gives, for each piece, whether it starts away from the end of the one before.
    fn to_bezier(&self, rows: &mut [Vec<WeightedPoint>], pieces: usize, is_rational: bool) -> Vec<bool> {
        let (order, blends) = (self.degree + 1, self.bezier_blends());
        for row in rows.iter_mut() {
            let blend = |window: &[WeightedPoint], shares: &[f64]| {
                let terms = window
                    .iter()
                    .zip(shares)
                    .map(|(point, share)| (point.position * point.weight).extend(point.weight) * *share);
                let sum: DVec4 = terms.sum();
                let weight = if is_rational { sum.w } else { 1.0 };
                WeightedPoint::new(sum.truncate() / weight, weight)
            };
            let windows = row.windows(order).step_by(self.step);
            *row = windows.flat_map(|window| blends.chunks(order).map(move |shares| blend(window, shares))).collect();
        }
        let meets = |row: &[WeightedPoint], piece: usize| {
            let (end, start) = (row[piece * order - 1], row[piece * order]);
            let both = &row[(piece - 1) * order..(piece + 1) * order];
            let size = both.iter().map(|point| point.position.abs().max_element()).fold(0.0, f64::max);
            end.position.abs_diff_eq(start.position, JOINT_SLACK * size)
                && (end.weight - start.weight).abs() <= JOINT_SLACK * end.weight
        };
        let jumps: Vec<bool> =
            (0..pieces).map(|piece| piece == 0 || !rows.iter().all(|row| meets(row, piece))).collect();
        for row in rows {
            *row = row
                .chunks(order)
                .zip(&jumps)
                .flat_map(|(piece, &jumps)| &piece[usize::from(!jumps)..])
                .copied()
                .collect();
        }
        jumps
    }

    /// Row k holds the share of each control point in Bézier point k. The power tʲ gives that point C(k,j) / C(n,j).
    fn bezier_blends(&self) -> Vec<f64> {
        let order = self.degree + 1;
        let coefficient = |point: usize, power: usize| match self.family {
            CurveType::Taylor => f64::from(point == power),
            _ => self.matrix[point * order + power],
        };
        let share = |k: usize, point: usize| {
            let (mut ratio, mut sum) = (1.0, coefficient(point, 0));
            for power in 1..=k {
                ratio *= (k + 1 - power) as f64 / (order - power) as f64;
                sum += ratio * coefficient(point, power);
            }
            sum
        };
        (0..order * order).map(|entry| share(entry / order, entry % order)).collect()
    }
}
