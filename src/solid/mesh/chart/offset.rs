//! An offset surface as bicubic patches.
//!
//! The offset of a spline is no spline, so it is interpolated at 4 by 4 points of each cell of a grid. The grid is
//! made finer until the patches agree with the true offset at some points between those, which is cheap and tells
//! the direction to refine. Then `offset_bound` proves each cell's error, and the cells with too large a bound are
//! halved. Where a normal vanishes inside a cell there is no bound, and the measured error counts twice instead.

use glam::{DVec2, DVec3, DVec4, dvec2};

use super::offset_bound::{cost, distance_bound, restricted};
use super::{Patches, Pole};
use crate::solid::mesh::Failure;

/// The share of the tolerance that the measured error may take.
const SHARE: f64 = 0.03;

/// The share of the tolerance that the bound may take.
const BOUND_SHARE: f64 = 0.15;

/// How often cells are halved for want of a bound. Each halving divides a sound cell's by about sixteen.
const MOST_BOUND_ROUNDS: usize = 3;

/// The most that one round of bounds may cost: about a second. Only a high degree with many cells takes that.
const MOST_COST: usize = 200_000_000;

/// An offset that still does not fit with this many patches has a crease or folds over.
const MOST_PATCHES: usize = 20_000;

/// Where a cubic through four evenly spaced points errs most.
const PROBES: [f64; 3] = [0.127, 0.5, 0.873];

pub(super) fn approximate(base: &Patches, distance: f64, tolerance: f64) -> Result<Patches, Failure> {
    // A smooth pole stays one point.
    let pole_normal = |pole: &Pole| {
        let around = (0..8)
            .map(|step| DVec2::AXES[pole.axis] * pole.value + DVec2::AXES[1 - pole.axis] * (f64::from(step) / 8.0));
        Some(around.map(|at| base.normal(at)).sum::<DVec3>() / 8.0).filter(|mean| mean.length() > 1.0 - 1e-5)
    };
    let smooth: Vec<_> = base.poles.iter().filter_map(|pole| Some((pole, pole_normal(pole)?.normalize()))).collect();
    let exact = |at: DVec2| {
        let at_pole = smooth.iter().find(|(pole, _)| at[pole.axis] == pole.value);
        base.point(at) + at_pole.map_or_else(|| base.normal(at), |pole| pole.1) * distance
    };
    let (mut breaks, mut bound_rounds) = (base.breaks.clone(), 0);
    loop {
        let counts = breaks.each_ref().map(|breaks| breaks.len() - 1);
        let cells = || (0..counts[0]).flat_map(|row| (0..counts[1]).map(move |column| [row, column]));
        let place = |cell: [usize; 2], shares: DVec2| {
            let side = |end: usize| dvec2(breaks[0][cell[0] + end], breaks[1][cell[1] + end]);
            side(0) * (1.0 - shares) + side(1) * shares
        };
        let net = |cell: [usize; 2]| interpolate(|shares| exact(place(cell, shares)) - base.origin);
        let mut fitted = Patches::of_nets([3, 3], breaks.clone(), cells().flat_map(net).collect(), base.origin);

        // On a line of samples only the other direction errs, which tells the spans to halve.
        let mut errors = counts.map(|count| vec![0.0_f64; count]);
        for (cell, axis) in cells().flat_map(|cell| [(cell, 0), (cell, 1)]) {
            for (along, across) in PROBES.into_iter().flat_map(|along| [(along, 1.0 / 3.0), (along, 2.0 / 3.0)]) {
                let at = place(cell, if axis == 0 { dvec2(along, across) } else { dvec2(across, along) });
                errors[axis][cell[axis]] = errors[axis][cell[axis]].max(fitted.point(at).distance(exact(at)));
            }
        }
        let error: f64 = errors.iter().map(|errors| errors.iter().copied().fold(0.0, f64::max)).sum();
        if error <= SHARE * tolerance {
            let (count, mut is_proven) = (counts[0] * counts[1], true);
            let is_affordable = count * cost(base.degrees) <= MOST_COST;
            for cell in cells() {
                let bound = if is_affordable { bound_of(&fitted, cell, base, distance) } else { f64::INFINITY };
                if bound <= BOUND_SHARE * tolerance {
                    fitted.error = fitted.error.max(bound);
                } else {
                    (fitted.error, is_proven) = (fitted.error.max(2.0 * error), false);
                    (0..2).for_each(|axis| errors[axis][cell[axis]] = f64::INFINITY);
                }
            }
            bound_rounds += 1;
            if is_proven || !is_affordable || bound_rounds > MOST_BOUND_ROUNDS || 16 * count > MOST_PATCHES {
                return Ok(fitted);
            }
        }
        for (breaks, errors) in breaks.iter_mut().zip(&errors) {
            let coarse = errors.iter().enumerate().filter(|(_, error)| **error > SHARE * tolerance / 2.0);
            let middles: Vec<f64> = coarse.map(|(span, _)| breaks[span].midpoint(breaks[span + 1])).collect();
            breaks.extend(middles);
            breaks.sort_by(f64::total_cmp);
        }
        let is_stuck = breaks.iter().any(|breaks| breaks.windows(2).any(|span| span[1] - span[0] < 1e-14));
        if is_stuck || !error.is_finite() || breaks[0].len() * breaks[1].len() > MOST_PATCHES {
            return Err(Failure::Face("its offset surface tears or folds over"));
        }
    }
}

/// The bound on one cell's distance from the offset. Each cell lies within one patch of the `base`.
fn bound_of(fitted: &Patches, cell: [usize; 2], base: &Patches, distance: f64) -> f64 {
    let ends = [0, 1].map(|axis| [0, 1].map(|end| fitted.breaks[axis][cell[axis] + end]));
    let patch = [0, 1].map(|axis| base.locate(axis, ends[axis][0]).0);
    let shares =
        [0, 1].map(|axis| ends[axis].map(|end| (end - base.breaks[axis][patch[axis]]) / base.width(axis, patch[axis])));
    let poles =
        [0, 1].map(|axis| ends[axis].map(|end| base.poles.iter().any(|pole| (pole.axis, pole.value) == (axis, end))));
    let piece = restricted(base.net(patch), base.degrees, shares);
    distance_bound(fitted.net(cell), (&piece, base.degrees), distance, poles)
}

/// The bicubic net through 4 by 4 evenly spaced points of a surface over the unit square.
pub(super) fn interpolate(point_at: impl Fn(DVec2) -> DVec3) -> [DVec4; 16] {
    let steps = [0.0, 1.0, 2.0, 3.0];
    let rows = steps.map(|i| through(steps.map(|j| point_at(dvec2(i, j) / 3.0))));
    let columns = [0, 1, 2, 3].map(|j| through(rows.map(|row| row[j])));
    std::array::from_fn(|index| columns[index % 4][index / 4].extend(1.0))
}

/// The Bézier points of the cubic through four points at 0, 1/3, 2/3 and 1.
fn through([a, b, c, d]: [DVec3; 4]) -> [DVec3; 4] {
    [a, (-5.0 * a + 18.0 * b - 9.0 * c + 2.0 * d) / 6.0, (2.0 * a - 9.0 * b + 18.0 * c - 5.0 * d) / 6.0, d]
}

#[test]
fn every_cell_of_a_sound_offset_is_proven_even_at_a_pole() {
    use crate::surface::BSplineSurface;
    let hill = |index: u8| DVec3::new(f64::from(index / 5), f64::from(index % 5), 0.3 * f64::from(index % 3));
    for spline in
        [BSplineSurface::clamped([3, 3], [5, 5], (0..25).map(hill).collect()), BSplineSurface::sphere(DVec3::ZERO, 2.0)]
    {
        let base = Patches::new(&spline.unwrap(), 0.0, 1.0).unwrap();
        for (distance, tolerance) in [(0.2, 1e-2), (-0.2, 1e-4)] {
            let fitted = approximate(&base, distance, tolerance).unwrap();
            let [rows, columns] = fitted.counts();
            let bounds =
                (0..rows * columns).map(|cell| bound_of(&fitted, [cell / columns, cell % columns], &base, distance));
            assert_eq!(bounds.fold(0.0, f64::max), fitted.error);
            let places = (0..10_000).map(|step| (dvec2(f64::from(step / 100), f64::from(step % 100)) + 0.5) / 100.0);
            let errors = places.map(|at| fitted.point(at).distance(base.point(at) + base.normal(at) * distance));
            assert!(errors.fold(0.0, f64::max) <= fitted.error && fitted.error <= BOUND_SHARE * tolerance);
        }
    }
}
