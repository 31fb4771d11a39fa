use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use loftline::glam::{DVec3, dvec3};

use super::{assert_near, at, curve, file, read, samples};

const SQUARE: &str = "10 0|20 0|10 6|20 0|10 6|20 6|10 0|20 6";

fn knots(values: &[f64]) -> String {
    values.iter().map(|knot| format!("40 {knot}|")).collect()
}

#[test]
fn an_arc_runs_anticlockwise_through_zero() {
    let arc = curve("0 ARC|10 1|20 2|30 3|40 5|50 270|51 90");
    assert_near(at(&arc, 0.0), [1.0, -3.0, 3.0]);
    assert_near(at(&arc, 0.5), [6.0, 2.0, 3.0]);
    assert!(samples(&arc).all(|point| (point.distance(dvec3(1.0, 2.0, 3.0)) - 5.0).abs() < 1e-12));
    assert!(curve("0 ARC|10 0|20 0|40 5|50 30|51 390").is_closed());
}

#[test]
fn extrusions_follow_the_arbitrary_axis_algorithm() {
    let mirrored = curve("0 ARC|10 1|20 2|30 3|40 1|50 0|51 90|210 0|220 0|230 -1");
    assert_near(at(&mirrored, 0.0), [-2.0, 2.0, -3.0]);
    assert_near(at(&mirrored, 1.0), [-1.0, 3.0, -3.0]);
    let upright = curve("0 LWPOLYLINE|38 7|10 1|20 2|10 3|20 4|210 2|220 0|230 0");
    assert_near(at(&upright, 0.0), [7.0, 1.0, 2.0]);
    // A line is in world coordinates whatever its extrusion.
    assert_near(at(&curve("0 LINE|10 1|20 2|11 3|21 4|230 -1"), 0.0), [1.0, 2.0, 0.0]);
}

#[test]
fn an_ellipse_keeps_its_centre_and_turns_about_its_normal() {
    let quarter = curve("0 ELLIPSE|10 1|20 0|11 4|21 0|40 0.5|41 0|42 1.5707963267948966|230 -1");
    assert_near(at(&quarter, 0.0), [5.0, 0.0, 0.0]);
    assert_near(at(&quarter, 1.0), [1.0, -2.0, 0.0]);
    for end in ["6.2832", "6.283185", "0"] {
        let whole = curve(&format!("0 ELLIPSE|10 0|20 0|11 4|21 0|40 0.5|41 0|42 {end}"));
        assert!(whole.is_closed() && whole.bounds().size().abs_diff_eq(dvec3(8.0, 4.0, 0.0), 1e-9), "{end}");
    }
}

#[test]
fn a_polyline_with_bulges_is_one_curve_in_either_form() {
    let light = curve("0 LWPOLYLINE|70 1|10 0|20 0|10 4|20 0|42 1|10 4|20 2|10 0|20 2|42 -1");
    let heavy =
        "0 POLYLINE|70 1|0 VERTEX|10 0|20 0|0 VERTEX|10 4|20 0|42 1|0 VERTEX|10 4|20 2|0 VERTEX|10 0|20 2|42 -1";
    assert_eq!(light, curve(&format!("{heavy}|0 SEQEND")));
    assert_eq!(light, curve(heavy));
    assert!(light.is_closed());
    assert_near(light.eval(1.5).unwrap(), [5.0, 1.0, 0.0]);
    assert_near(light.eval(3.5).unwrap(), [1.0, 1.0, 0.0]);
}

#[test]
fn two_bulges_make_a_circle_and_an_open_polyline_ignores_its_last() {
    let circle = curve("0 LWPOLYLINE|70 1|10 -2|20 0|42 1|10 2|20 0|42 1");
    assert!(samples(&circle).all(|point| (point.length() - 2.0).abs() < 1e-12));
    assert_eq!(curve("0 LWPOLYLINE|10 0|20 0|10 2|20 0|42 1").degree(), 1);
}

#[test]
fn a_spline_fit_polyline_is_its_fitted_vertices_or_else_its_frame() {
    let frame = "0 POLYLINE|70 12|75 5|0 VERTEX|10 0|20 0|70 16|0 VERTEX|10 2|20 4|30 2|70 16|0 VERTEX|10 4|20 0|70 16";
    let fitted = curve(&format!("{frame}|0 VERTEX|10 0|20 0|70 8|0 VERTEX|10 2|20 2|30 1|70 8|0 SEQEND"));
    assert_eq!(fitted.points(), [DVec3::ZERO, dvec3(2.0, 2.0, 1.0)]);
    assert_near(at(&curve(frame), 0.5), [2.0, 2.0, 1.0]);
}

#[test]
fn weights_may_stand_together_or_among_the_points() {
    let head = format!("0 SPLINE|70 4|71 2|{}", knots(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]));
    for body in [
        format!("41 1|41 {FRAC_1_SQRT_2}|41 1|10 1|20 0|10 1|20 1|10 0|20 1"),
        format!("10 1|20 0|41 1|10 1|20 1|41 {FRAC_1_SQRT_2}|10 0|20 1|41 1"),
        format!("10 1|20 0|10 1|20 1|41 {FRAC_1_SQRT_2}|10 0|20 1"),
    ] {
        assert!(samples(&curve(&format!("{head}{body}"))).all(|point| (point.length() - 1.0).abs() < 1e-12), "{body}");
    }
    assert!(curve(&format!("{head}41 0|41 0|41 0|10 1|20 0|10 1|20 1|10 0|20 1")).weights().is_none());
}

#[test]
fn every_way_to_store_a_periodic_spline_gives_the_same_curve() {
    let wrapped = knots(&[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.000_000_000_1, 6.0, 7.0]);
    for body in [
        format!("{wrapped}{SQUARE}|10 0|20 0|10 6|20 0|10 6|20 6"),
        format!("{}{SQUARE}", knots(&[0.0, 1.0, 2.0, 3.0, 4.0])),
        SQUARE.to_owned(),
    ] {
        let spline = curve(&format!("0 SPLINE|70 3|71 3|{body}"));
        assert!(spline.is_periodic(), "{body}");
        assert_near(at(&spline, 0.0), [5.0, 1.0, 0.0]);
    }
}

#[test]
fn stored_knots_decide_over_the_closed_flag_and_control_points_over_fit_points() {
    let clamped = knots(&[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.999_999_999_999_9, 1.0]);
    let entity = format!("0 SPLINE|70 1|71 3|{clamped}{SQUARE}|11 50|21 50|11 60|21 60");
    let import = read(file(&[("ENTITIES", &entity)])).unwrap();
    assert_near(at(import.scene.curves[0].spline(), 0.0), [0.0, 0.0, 0.0]);
    assert_near(at(import.scene.curves[0].spline(), 1.0), [0.0, 6.0, 0.0]);
    assert_eq!(
        import.report.warnings,
        ["line 6: SPLINE: it is marked closed, but its ends are 6 apart; it is left open"]
    );
    assert!(curve(&entity.replace("10 0|20 6", "10 0|20 0.000001")).is_closed(), "rounding is no gap");
}

#[test]
fn fit_points_give_a_cubic_by_chord_length() {
    let points = "11 0|21 0|11 3|21 4|11 3|21 14";
    let free = curve(&format!("0 SPLINE|71 3|{points}"));
    assert_near(free.eval(5.0).unwrap(), [3.0, 4.0, 0.0]);
    assert_near(free.derivative(0.0, 2).unwrap(), [0.0; 3]);
    let held = curve(&format!("0 SPLINE|71 3|12 0|22 -2|13 1|23 0|{points}"));
    assert_near(held.derivative(0.0, 1).unwrap(), [0.0, -1.0, 0.0]);
    assert_near(held.derivative(15.0, 1).unwrap(), [1.0, 0.0, 0.0]);
    assert!(curve(&format!("0 SPLINE|70 1|{points}")).is_periodic());
}

#[test]
fn a_helix_is_its_stored_spline_or_else_follows_its_parameters() {
    let parameters = "100 AcDbHelix|10 0|20 0|30 0|11 2|21 0|31 0|12 0|22 0|32 1|40 2|41 3|42 5|290 0";
    let stored = curve(&format!("0 HELIX|100 AcDbSpline|71 3|{SQUARE}|{parameters}"));
    assert_eq!(stored, curve(&format!("0 SPLINE|71 3|{SQUARE}")));
    let built = curve(&format!("0 HELIX|{parameters}"));
    assert_near(at(&built, 1.0), [2.0, 0.0, 15.0]);
    for point in samples(&built) {
        let angle = -TAU * point.z / 5.0;
        assert!(point.distance(dvec3(2.0 * angle.cos(), 2.0 * angle.sin(), point.z)) < 6e-6, "{point}");
    }
}

#[test]
fn an_invalid_entity_is_counted_and_explained_and_the_rest_is_read() {
    for (entity, kind, cause) in [
        ("0 CIRCLE|10 0|20 0|40 -1", "CIRCLE", "radius is -1"),
        ("0 ARC|10 0|20 0|40 1|50 9|51 9", "ARC", "same angle"),
        ("0 LINE|10 0|20 0|11 nan|21 0", "LINE", "line 12: LINE: group 11 holds \"nan\""),
        ("0 LINE|10 0|20 0", "LINE", "group 11) is missing"),
        ("0 LINE|10 0|20 0|11 1e200|21 0", "LINE", "limit"),
        ("0 ELLIPSE|10 0|20 0|11 0|21 0|40 1", "ELLIPSE", "major axis"),
        ("0 SPLINE|71 3|40 0|40 1|10 0|20 0|10 1|20 0|10 1|20 1|10 0|20 1", "SPLINE", "knots"),
        ("0 SPLINE|70 1|71 9000000000000000000|10 0|20 0|10 1|20 0", "SPLINE", "degree"),
        ("0 SPLINE|71 3", "SPLINE", "neither"),
        ("0 LWPOLYLINE|10 0|20 0|10 1|10 2|20 2", "LWPOLYLINE", "point 1 has no y"),
        ("0 POLYLINE|0 VERTEX|10 0|20 0|0 VERTEX|10 x|20 0|0 VERTEX|10 1|20 1|0 SEQEND", "POLYLINE", "\"x\""),
        ("0 HELIX|100 AcDbHelix|10 0|20 0|11 1|21 0|41 1e9|42 1", "HELIX", "limit"),
        ("0 INSERT|2 GONE", "INSERT", "no block \"GONE\""),
    ] {
        let import = read(file(&[("ENTITIES", &format!("{entity}|0 CIRCLE|10 0|20 0|40 1"))])).unwrap();
        assert_eq!(import.scene.curves.len(), 1, "{entity}");
        assert_eq!(import.report.skipped_summary(), Some(format!("1 invalid {kind}")));
        assert!(import.report.warnings[0].contains(cause), "{:?}", import.report.warnings);
    }
}

#[test]
fn whatever_is_not_a_curve_of_model_space_is_counted() {
    let line = "10 0|20 0|11 1|21 1";
    let entities = format!(
        "0 LINE|{line}|0 LINE|67 1|{line}|0 LINE|60 1|{line}|0 VIEWPORT|67 1|0 TEXT|0 TEXT|0 HATCH|\
         0 POLYLINE|70 64|0 VERTEX|10 0|20 0|0 VERTEX|10 1|20 0|0 SEQEND|0 POLYLINE|70 16|0 VERTEX|0 SEQEND"
    );
    let layout = format!("0 BLOCK|2 *Paper_Space0|0 LINE|{line}|0 ENDBLK");
    let import = read(file(&[("BLOCKS", &layout), ("ENTITIES", &entities)])).unwrap();
    assert_eq!(import.scene.curves.len(), 1);
    assert_eq!(
        import.report.skipped_summary().unwrap(),
        "1 HATCH, 2 LINE in paper space, 2 TEXT, 1 invisible LINE, 1 polyface mesh, 1 polygon mesh"
    );
}
