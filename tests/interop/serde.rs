use loftline::glam::{DVec3, dvec3};
use loftline::spline::{BSpline, KnotVector};
use loftline::surface::BSplineSurface;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: &T) {
    assert_eq!(&serde_json::from_str::<T>(&serde_json::to_string(value).unwrap()).unwrap(), value);
}

fn assert_refused<T: DeserializeOwned + std::fmt::Debug>(valid: &Value, field: &str, value: Value, expected: &str) {
    let mut changed = valid.clone();
    changed[field] = value;
    let message = serde_json::from_value::<T>(changed).unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[test]
fn curves_knots_and_surfaces_come_back_exactly() {
    let points: Vec<_> = (0..5).map(|i| dvec3(f64::from(i).sin(), f64::from(i).cos(), 0.1 * f64::from(i))).collect();
    let periodic = BSpline::periodic(3, points.clone(), &[0.1, 0.3, 0.7, 0.7, 1.9, 2.3]).unwrap();
    for curve in [
        BSpline::new(2, points, vec![-2.0, -1.0, 0.0, 0.1, 0.5, 2.0, 3.0, 7.0]).unwrap(),
        BSpline::circle(DVec3::ONE, 0.3).unwrap(),
        periodic.clone().with_weights(vec![1.0, 0.1, 3.0, 1.0, 2.0]).unwrap(),
        periodic,
    ] {
        assert_round_trip(&curve);
        assert_round_trip(curve.knots());
    }
    assert_round_trip(&BSplineSurface::torus(DVec3::ONE, 3.0, 0.7).unwrap());
}

#[test]
fn the_written_form_stays_as_documented() {
    let loop_of_three = BSpline::polyline(vec![DVec3::ZERO, DVec3::X, DVec3::Y], true).unwrap();
    let text = r#"{"degree":1,"points":[[0.0,0.0,0.0],[1.0,0.0,0.0],[0.0,1.0,0.0]],"weights":null,"knots":[0.0,1.0,2.0,3.0],"periodic":true}"#;
    assert_eq!(serde_json::to_string(&loop_of_three).unwrap(), text);
    // Formats without names give the fields in this order.
    let listed = json!([1, [[0, 0, 0], [1, 0, 0], [0, 1, 0]], null, [0, 1, 2, 3], true]);
    assert_eq!(serde_json::from_value::<BSpline>(listed).unwrap(), loop_of_three);
}

#[test]
fn nothing_invalid_can_be_read() {
    let line = json!({"degree": 1, "points": [[0, 0, 0], [1, 0, 0]], "knots": [0, 0, 1, 1]});
    assert_eq!(serde_json::from_value::<BSpline>(line.clone()).unwrap(), BSpline::line(DVec3::ZERO, DVec3::X).unwrap());
    for (field, value, expected) in [
        ("degree", json!(0), "degree 0 is outside"),
        ("degree", json!(usize::MAX), "is outside the limit"),
        ("points", json!([]), "needs at least 2 points"),
        ("points", json!([[0, 0, 0], [1e300, 0, 0]]), "point 1"),
        ("knots", json!([0, 1, 0.5, 1]), "knot 2 (0.5) is below"),
        ("knots", json!([0, 0, 0, 0]), "no domain"),
        ("weights", json!([1]), "1 weights for 2 points"),
        ("weights", json!([1, -1]), "weight 1"),
        ("periodic", json!(true), "needs 3 knots"),
        ("weight", json!([1, 2]), "unknown field"),
    ] {
        assert_refused::<BSpline>(&line, field, value, expected);
    }
    let knots = json!({"degree": 1, "values": [0, 0, 1, 1]});
    assert_refused::<KnotVector>(&knots, "values", json!([0, 1]), "needs at least");
    assert_refused::<KnotVector>(&knots, "degree", json!(usize::MAX), "is outside the limit");
    let sphere = serde_json::to_value(BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap()).unwrap();
    assert_refused::<BSplineSurface>(&sphere, "counts", json!([usize::MAX, 2]), "cannot be made of");
    assert_refused::<BSplineSurface>(&sphere, "knots", json!([[0, 1], [0, 1]]), "along u");
    assert_refused::<BSplineSurface>(&sphere, "weights", json!([1]), "1 weights");
}
