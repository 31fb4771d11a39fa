use loftline::spline::{BSpline, KnotVector, basis_function, bernstein};
use proptest::prelude::*;

use super::support::*;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn partition_of_unity(curve in any_curve(), share in 0.0..=1.0) {
        for order in 0..=curve.degree() + 1 {
            let values = curve.knots().basis(at(&curve, share), order).unwrap().values;
            let size: f64 = values.iter().map(|value| value.abs()).sum();
            assert_close(values.iter().sum(), if order == 0 { 1.0 } else { 0.0 }, 1e-14 * size);
        }
    }

    #[test]
    fn non_negativity(curve in any_curve(), share in 0.0..=1.0) {
        for u in [at(&curve, share), at(&curve, 0.0), at(&curve, 1.0)] {
            prop_assert!(curve.knots().basis(u, 0).unwrap().values.iter().all(|&value| value >= 0.0));
        }
    }

    #[test]
    fn local_support_and_the_definition(curve in any_curve(), share in 0.0..1.0) {
        let u = at(&curve, share);
        let basis = curve.knots().basis(u, 0).unwrap();
        for (i, support) in curve.knots().values().windows(curve.degree() + 2).enumerate() {
            let listed = i.checked_sub(basis.first).and_then(|i| basis.values.get(i)).copied().unwrap_or(0.0);
            assert_close(listed, defined_basis(support, u), 1e-14);
            assert_close(basis_function(support, u, 0).unwrap(), listed, 1e-14);
            prop_assert_eq!(listed > 0.0, support[0] < u && u < support[curve.degree() + 1]);
        }
    }

    #[test]
    fn derivatives_of_the_basis_weigh_the_control_points(curve in polynomial_curve(), share in 0.0..1.0, order in 1..9_usize) {
        let u = at(&curve, share);
        let basis = curve.knots().basis(u, order).unwrap();
        let size: f64 = basis.values.iter().map(|value| value.abs()).sum();
        let sum = basis.values.iter().zip(&curve.points()[basis.first..]).map(|(value, point)| value * point).sum();
        assert_near(curve.derivative(u, order).unwrap(), sum, 1e-12 * size);
        for (value, support) in basis.values.iter().zip(curve.knots().values()[basis.first..].windows(curve.degree() + 2)) {
            assert_close(basis_function(support, u, order).unwrap(), *value, 1e-13 * size);
        }
    }

    #[test]
    fn linear_precision(curve in any_curve(), share in 0.0..=1.0) {
        let ordinates: Vec<f64> = curve.knots().greville().iter().map(|x| 3.0 * x - 2.0).collect();
        let graph = BSpline::function(curve.degree(), &ordinates, curve.knots().values().to_vec()).unwrap();
        let u = at(&curve, share);
        assert_near(graph.eval(u).unwrap(), [u, 3.0 * u - 2.0, 0.0].into(), 1e-12);
    }

    #[test]
    fn bernstein_polynomials_are_the_basis_of_one_span(degree in 1..=25_usize, t in 0.0..=1.0) {
        let basis = KnotVector::clamped(degree, degree + 1).unwrap().basis(t, 0).unwrap();
        for (index, value) in basis.values.into_iter().enumerate() {
            assert_close(bernstein(degree, index, t).unwrap(), value, 1e-14);
        }
        prop_assert_eq!(bernstein(degree, degree + 1, t), Ok(0.0));
    }
}

#[test]
fn the_last_clamped_function_is_one_at_the_end() {
    assert_eq!(basis_function(&numbers([0, 1, 1, 1]), 1.0, 0), Ok(1.0));
    assert_eq!(basis_function(&numbers([0, 1]), 0.5, 0), Ok(1.0));
    assert_eq!(basis_function(&numbers([1, 1, 1]), 1.0, 0), Ok(0.0));
}
