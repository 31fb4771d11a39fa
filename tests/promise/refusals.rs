use loftline::glam::DVec3;
use loftline::spline::BSpline;
use loftline::{FlattenError, FlattenOptions, Method};

use super::on_every_backend;

fn refusals(options: FlattenOptions) -> Vec<FlattenError> {
    let circle = BSpline::circle(DVec3::ZERO, 100.0).unwrap();
    on_every_backend(&[circle], &options).into_iter().map(|(_, result)| result.unwrap_err()).collect()
}

#[test]
fn numbers_that_make_no_sense() {
    let good = FlattenOptions::new(0.1);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(refusals(FlattenOptions::new(bad)).iter().all(|error| matches!(error, FlattenError::Tolerance(_))));
        assert!(
            refusals(good.with_max_length(Some(bad))).iter().all(|error| matches!(error, FlattenError::MaxLength(_)))
        );
    }
    assert!(
        refusals(good.with_method(Method::Uniform { steps: Some(0) }))
            .iter()
            .all(|error| *error == FlattenError::Steps(0))
    );
}

#[test]
fn more_than_f64_or_memory_can_hold() {
    assert!(refusals(FlattenOptions::new(1e-300)).iter().all(|error| matches!(error, FlattenError::TooFine { .. })));
    let dense = FlattenOptions::new(0.1).with_max_length(Some(1e-6));
    assert!(refusals(dense).iter().all(|error| matches!(error, FlattenError::TooManyVertices { .. })));
}
