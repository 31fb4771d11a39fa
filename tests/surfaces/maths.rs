use loftline::glam::{DAffine3, DVec3, dvec3};
use loftline::scene::{Scene, Surface};
use loftline::spline::SplineError;
use loftline::surface::{BSplineSurface, Direction, SurfaceError};

use super::shapes::{Random, crumpled, hump, net, parameter_grid, sphere, turned};

fn samples() -> impl Iterator<Item = BSplineSurface> {
    let cases = [([1, 1], 1.0), ([3, 3], 1.0), ([2, 5], 8.0), ([7, 1], 3.0), ([25, 4], 2.0)];
    cases.into_iter().zip(1..).map(|((degrees, spread), seed)| crumpled(&mut Random(seed), degrees, 3, spread))
}

/// Both give the same points over the domain of `changed`.
fn assert_same_shape(surface: &BSplineSurface, changed: &BSplineSurface) {
    for [u, v] in parameter_grid(changed, 7) {
        assert!(surface.eval(u, v).unwrap().distance(changed.eval(u, v).unwrap()) < 1e-11, "at {u}, {v}");
    }
}

#[test]
fn a_point_is_the_weighted_sum_of_the_basis_functions() {
    for surface in samples() {
        for [u, v] in parameter_grid(&surface, 5) {
            let (rows, columns) = (surface.knots(Direction::U).basis(u, 0), surface.knots(Direction::V).basis(v, 0));
            let (rows, columns, mut sum, mut total) = (rows.unwrap(), columns.unwrap(), DVec3::ZERO, 0.0);
            for (i, row) in (rows.first..).zip(&rows.values) {
                for (j, column) in (columns.first..).zip(&columns.values) {
                    let index = i * surface.counts()[1] + j;
                    let share = row * column * surface.weights().unwrap()[index];
                    (sum, total) = (sum + surface.points()[index] * share, total + share);
                }
            }
            assert!(surface.eval(u, v).unwrap().distance(sum / total) < 1e-12);
        }
    }
}

#[test]
fn each_derivative_is_the_slope_of_the_one_before() {
    const STEP: f64 = 1e-5;
    for surface in samples() {
        let [u, v] = surface.domain().map(|[start, end]| start + 0.03 * (end - start));
        for [by_u, by_v] in [[0, 0], [1, 0], [0, 1], [1, 1], [2, 1], [0, 3]] {
            let at = |du: f64, dv: f64| surface.derivative(u + du, v + dv, [by_u, by_v]).unwrap();
            for (orders, difference) in
                [([by_u + 1, by_v], at(STEP, 0.0) - at(-STEP, 0.0)), ([by_u, by_v + 1], at(0.0, STEP) - at(0.0, -STEP))]
            {
                let exact = surface.derivative(u, v, orders).unwrap();
                assert!(exact.distance(difference / (2.0 * STEP)) < 1e-5 * (1.0 + exact.length()), "{orders:?}");
            }
        }
        let tangents = [[1, 0], [0, 1]].map(|orders| surface.derivative(u, v, orders).unwrap());
        assert!(surface.normal(u, v).unwrap().distance(tangents[0].cross(tangents[1]).normalize()) < 1e-10);
    }
}

#[test]
fn refining_and_cutting_keep_the_shape() {
    for surface in samples() {
        let [u, v] = surface.domain().map(|[start, end]| [0.2, 0.7].map(|share| start + share * (end - start)));
        assert_same_shape(&surface, &surface.restricted(u, v).unwrap());
        assert_same_shape(&surface, &surface.to_bezier_form());
        assert_same_shape(&surface, &surface.raise_degree(Direction::V, 2).unwrap());
        let finer = surface.insert_knots(Direction::U, &u).unwrap().insert_knots(Direction::V, &v[..1]).unwrap();
        assert_eq!(finer.counts(), [surface.counts()[0] + 2, surface.counts()[1] + 1]);
        assert_same_shape(&surface, &finer);

        let [start, end] = surface.domain()[0];
        let mirrored = surface.reversed(Direction::U).eval(start + (end - u[0]), v[0]).unwrap();
        assert!(mirrored.distance(surface.eval(u[0], v[0]).unwrap()) < 1e-11);
        let map = DAffine3::from_rotation_x(0.7) * DAffine3::from_translation(dvec3(1.0, 2.0, 3.0));
        let moved = surface.transformed(&map).unwrap().eval(u[1], v[1]).unwrap();
        assert!(moved.distance(map.transform_point3(surface.eval(u[1], v[1]).unwrap())) < 1e-11);
    }
}

#[test]
fn patches_and_isocurves_lie_on_the_surface() {
    for surface in samples() {
        let patches = surface.patches().unwrap();
        assert_eq!((patches.len(), surface.patch_count()), (9, 9));
        for patch in &patches {
            let [[u0, u1], [v0, v1]] = patch.domain();
            let (u, v) = (u0 + 0.3 * (u1 - u0), v0 + 0.8 * (v1 - v0));
            let point = surface.eval(u, v).unwrap();
            assert!(patch.eval(0.3, 0.8).distance(point) < 1e-11);
            assert!(surface.isocurve(Direction::U, v).unwrap().eval(u).unwrap().distance(point) < 1e-11);
            assert!(surface.isocurve(Direction::V, u).unwrap().eval(v).unwrap().distance(point) < 1e-11);
        }
        let row = surface.degrees()[1] + 1;
        assert_eq!(patches[1].controls().rchunks(row).next(), patches[4].controls().chunks(row).next());
        assert_eq!(surface.isocurves(2).count(), 14);
        assert_eq!(surface.net_lines().count(), surface.counts().iter().sum::<usize>());
    }
}

#[test]
fn the_sphere_and_torus_are_exact_with_outward_normals_even_at_the_poles() {
    let center = dvec3(100.0, -40.0, 7.0);
    let (ball, ring) = (BSplineSurface::sphere(center, 2.0).unwrap(), BSplineSurface::torus(center, 3.0, 1.0).unwrap());
    for [u, v] in parameter_grid(&ball, 12) {
        let arm = ball.eval(u, v).unwrap() - center;
        assert!((arm.length() - 2.0).abs() < 1e-13 && ball.normal(u, v).unwrap().distance(arm / 2.0) < 1e-5);
    }
    for [u, v] in parameter_grid(&ring, 12) {
        let point = ring.eval(u, v).unwrap() - center;
        let arm = point - point.with_z(0.0).normalize() * 3.0;
        assert!((arm.length() - 1.0).abs() < 1e-13 && ring.normal(u, v).unwrap().distance(arm) < 1e-12);
    }
    let apex = turned(&[[1.0, 0.0], [0.0, 1.0]]).normal(1.0, 1.0).unwrap();
    assert!(apex.distance(dvec3(0.0, 1.0, 1.0).normalize()) < 1e-5);
}

#[test]
fn bounds_hug_the_surface_and_not_its_net() {
    let top = hump(16.0).bounds().max.z;
    assert!((9.0..9.01).contains(&top), "{top}");
    let tilted = sphere(1.0).transformed(&DAffine3::from_rotation_y(0.6)).unwrap();
    let bounds = Scene::default().with_surfaces(vec![tilted.into()]).bounds().unwrap();
    assert!(bounds.max.min_element() >= 1.0 && bounds.max.max_element() < 1.003, "{bounds:?}");
}

#[test]
fn faults_name_their_place() {
    let flat = |counts| net(counts, |i, j| dvec3(i, j, 0.0));
    let message = |result: Result<BSplineSurface, SurfaceError>| result.unwrap_err().to_string();
    assert!(message(BSplineSurface::bezier([3, 3], flat([2, 4]))).contains("3 by 3"));
    assert!(message(BSplineSurface::bezier([usize::MAX, 0], Vec::new())).contains("0 points"));
    assert!(message(BSplineSurface::clamped([1, 3], [2, 3], flat([2, 3]))).starts_with("along v: degree 3 needs"));
    assert!(message(BSplineSurface::bezier([27, 2], flat([27, 2]))).starts_with("along u: degree 26"));
    assert!(
        message(hump(f64::MAX.sqrt().sqrt()).transformed(&DAffine3::from_scale(DVec3::splat(1e30)))).contains("[1, 1]")
    );
    let weights = (0..16).map(|index| if index == 6 { 0.0 } else { 1.0 }).collect();
    assert!(message(hump(1.0).with_weights(weights)).starts_with("weight [1, 2]"));
    assert!(message(BSplineSurface::sphere(DVec3::ZERO, -1.0)).contains("radius"));
    let outside = hump(1.0).eval(0.5, 1.5).unwrap_err();
    assert!(matches!(
        outside,
        SurfaceError::Along { direction: Direction::V, fault: SplineError::OutsideDomain { .. } }
    ));
    let line = BSplineSurface::bezier([2, 2], net([2, 2], |i, j| DVec3::X * (i + j))).unwrap();
    assert!(matches!(line.normal(0.5, 0.5), Err(SurfaceError::NoNormal { .. })));
}

#[test]
fn a_patch_stays_a_patch_until_it_is_refined() {
    let mut surface = Surface::bezier([4, 4], hump(1.0).points().to_vec(), None).unwrap();
    surface.set_points(hump(2.0).points().to_vec()).unwrap();
    assert!(surface.set_points(Vec::new()).is_err());
    assert_eq!((surface.family(), surface.spline()), ("bezier", &hump(2.0)));
    surface.set_spline(hump(2.0).insert_knots(Direction::U, &[0.5]).unwrap());
    assert_eq!(surface.family(), "bspline");
}
