//! `BezierFlattener`, against de Casteljau's algorithm in `f64` on the very numbers that it was given.

use loftline::glam::{DVec2, DVec3, Vec2, Vec3, dvec3};
use loftline::spline::BSpline;
use loftline::{BezierFlattener, BezierPoint, FlattenError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::oracle::{distance_to_segment, fewest_lines};
use crate::curves::Random;

/// How a type of point is made and read.
type Conversions<P> = (fn(DVec3) -> P, fn(P) -> DVec3);

const SINGLE_2D: Conversions<[f32; 2]> = (|p| p.truncate().as_vec2().into(), |p| Vec2::from(p).extend(0.0).into());
const SINGLE_3D: Conversions<Vec3> = (|p| p.as_vec3(), DVec3::from);
const DOUBLE_2D: Conversions<DVec2> = (DVec3::truncate, |p| p.extend(0.0));
const DOUBLE_3D: Conversions<[f64; 3]> = (Into::into, DVec3::from);

fn curves<P, const N: usize>(seed: u64, count: usize, size: f64, origin: f64, make: fn(DVec3) -> P) -> Vec<[P; N]> {
    let mut random = Random(seed);
    let walks = (0..count).map(|_| random.walk(N, DVec3::splat(size)));
    walks.map(|walk| std::array::from_fn(|i| make(walk[i] + origin))).collect()
}

fn eval<const N: usize>(mut points: [DVec3; N], t: f64) -> DVec3 {
    for count in (1..N).rev() {
        (0..count).for_each(|i| points[i] += (points[i + 1] - points[i]) * t);
    }
    points[0]
}

/// Returns the number of lines. No parameters come out, so each sample of a curve is given to the first line that can
/// take it, from that of the sample before.
fn assert_promise<P: BezierPoint + std::fmt::Debug, const N: usize>(
    curves: &[[P; N]],
    read: fn(P) -> DVec3,
    tolerance: f64,
    max_length: Option<f64>,
) -> usize {
    let mut flattener = BezierFlattener::new(tolerance).unwrap().with_max_length(max_length).unwrap();
    let (mut visited, mut lines) = (0, 0);
    let check = |index: usize, ends: &[P]| {
        let curve = curves[index];
        assert!(index == visited && ends.last() == curve.last());
        let points: Vec<DVec3> = [curve[0]].iter().chain(ends).copied().map(read).collect();
        assert!(points.windows(2).all(|line| line[0].distance(line[1]) <= max_length.unwrap_or(f64::INFINITY)));
        let (samples, mut line) = (40 * ends.len(), 0);
        for sample in (0..=samples).map(|i| eval(curve.map(read), i as f64 / samples as f64)) {
            let next = points[line..].windows(2).position(|at| distance_to_segment(sample, at[0], at[1]) <= tolerance);
            line += next.unwrap_or_else(|| panic!("{curve:?} strays at {sample}, with a tolerance of {tolerance}"));
        }
        (visited, lines) = (visited + 1, lines + ends.len());
    };
    flattener.for_each(curves, check).unwrap();
    assert_eq!(visited, curves.len());
    lines
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn holds_for_every_type_degree_size_and_place(
        seed: u64,
        count in 0..30usize,
        scale in prop::sample::select(vec![1.0, 1.0, 1e-33, 1e-12, 1e31]),
        size in -1.0..5.0f64,
        origin in prop::sample::select(vec![0.0, 1e4, 3e6]),
        lengths in prop::option::weighted(0.3, 0.5..30.0f64),
    ) {
        let (size, origin) = (10f64.powf(size) * scale, origin * scale);
        let longest = lengths.map(|lengths| (size / lengths).max(2.0 * scale));
        assert_promise(&curves::<_, 4>(seed, count, size, origin, SINGLE_2D.0), SINGLE_2D.1, scale, longest);
        assert_promise(&curves::<_, 3>(seed, count, size, origin, SINGLE_2D.0), SINGLE_2D.1, scale, longest);
        assert_promise(&curves::<_, 2>(seed, count, size, origin, SINGLE_2D.0), SINGLE_2D.1, scale, longest);
        assert_promise(&curves::<_, 4>(seed, count, size, origin, SINGLE_3D.0), SINGLE_3D.1, scale, longest);
        assert_promise(&curves::<_, 3>(seed, count, size, origin, SINGLE_3D.0), SINGLE_3D.1, scale, longest);
        assert_promise(&curves::<_, 4>(seed, count, size, origin * 1e6, DOUBLE_2D.0), DOUBLE_2D.1, scale, longest);
        assert_promise(&curves::<_, 3>(seed, count, size, origin * 1e6, DOUBLE_3D.0), DOUBLE_3D.1, scale, longest);
    }
}

#[test]
fn holds_on_every_cubic_of_a_small_grid() {
    let point = |digit: usize| [(digit % 3) as f32 * 50.0, (digit / 3 % 3) as f32 * 50.0];
    let cubics: Vec<_> = (0..9 * 729).map(|i| [1, 9, 81, 729].map(|place| point(i / place))).collect();
    assert_promise(&cubics, SINGLE_2D.1, 0.25, None);
}

#[test]
fn takes_near_the_fewest_lines_between_the_ends_of_curves() {
    for size in [20.0, 300.0, 20_000.0] {
        let cubics = curves::<_, 4>(1, 60, size, 0.0, SINGLE_2D.0);
        let splines = cubics.iter().map(|cubic| BSpline::bezier(cubic.map(SINGLE_2D.1).to_vec()).unwrap());
        let fewest: usize = splines.map(|spline| fewest_lines(&spline, 0.25)).sum();
        let lines = assert_promise(&cubics, SINGLE_2D.1, 0.25, None);
        assert!(lines as f64 <= 1.15 * fewest as f64, "{lines} lines where {fewest} would do");
    }
}

#[test]
fn a_buffer_gets_what_a_callback_gets_on_any_number_of_threads() {
    let walk = Random(2).walk(3 * 40_000 + 1, dvec3(30.0, 30.0, 0.0));
    let connected = walk.windows(4).step_by(3).map(|cubic| [0, 1, 2, 3].map(|i| SINGLE_2D.0(cubic[i])));
    let cubics: Vec<_> = connected.enumerate().filter(|(i, _)| i % 7 != 3).map(|(_, cubic)| cubic).collect();
    let mut flattener = BezierFlattener::new(0.25).unwrap();
    let mut expected = (vec![[9.0; 2]], vec![0]);
    for (index, cubic) in cubics.iter().enumerate() {
        if index == 0 || cubics[index - 1][3] != cubic[0] {
            expected.1.push(expected.0.len());
            expected.0.push(cubic[0]);
        }
        flattener.for_each(&[*cubic], |_, ends| expected.0.extend(ends)).unwrap();
    }
    for threads in [1, 2] {
        let (mut points, mut starts) = (vec![[9.0; 2]], vec![0]);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| flattener.flatten_into(&cubics, &mut points, &mut starts)).unwrap();
        assert!((points, starts) == expected, "{threads} threads");
    }
}

#[test]
fn a_warm_flattener_allocates_nothing() {
    fn assert_none<P: BezierPoint>(make: fn(DVec3) -> P) {
        // These sizes take each of the ways through it.
        let cubics = [3.0, 300.0, 2e4, 1e6].map(|size| curves::<_, 4>(4, 300, size, 0.0, make)).concat();
        let (mut flattener, mut points, mut starts) = (BezierFlattener::new(1.0).unwrap(), Vec::new(), Vec::new());
        let mut count = || {
            points.clear();
            starts.clear();
            let flatten = || flattener.flatten_into(&cubics, &mut points, &mut starts).unwrap();
            allocation_counter::measure(flatten).count_total
        };
        assert!(count() > 0);
        assert_eq!(count(), 0);
    }
    assert_none(SINGLE_2D.0);
    assert_none(DOUBLE_3D.0);
}

#[test]
fn a_refusal_names_the_first_curve_at_fault_and_leaves_the_buffers_alone() {
    let mut flattener = BezierFlattener::new(0.25).unwrap();
    let (mut points, mut starts) = (vec![[1.0, 2.0]], vec![0]);
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        for coordinate in 0..8 {
            let mut cubics = curves::<_, 4>(3, 700, 30.0, 0.0, SINGLE_2D.0);
            [650, 690].into_iter().for_each(|index| cubics[index].as_flattened_mut()[coordinate] = bad);
            let result = flattener.flatten_into(&cubics, &mut points, &mut starts);
            assert_eq!(result, Err(FlattenError::Coordinate { curve: 650 }));
        }
    }
    let far = curves::<_, 4>(3, 1, 30.0, 1e7, SINGLE_2D.0);
    assert!(matches!(flattener.flatten_into(&far, &mut points, &mut starts), Err(FlattenError::TooFine { .. })));
    assert_eq!((points, starts), (vec![[1.0, 2.0]], vec![0]));

    let mut dense = BezierFlattener::new(1.0).unwrap().with_max_length(Some(1e-9)).unwrap();
    let result = dense.for_each(&[[DVec2::ZERO, DVec2::X, DVec2::ONE]], |_, _| panic!("nothing is made"));
    assert!(matches!(result, Err(FlattenError::TooManyVertices { .. })));
    assert_eq!(BezierFlattener::<Vec2>::new(-1.0).unwrap_err(), FlattenError::Tolerance(-1.0));
}
