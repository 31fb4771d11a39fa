//! Line types, weights, transparency and the widths of polylines.

use std::f64::consts::{PI, TAU};

use loftline::formats::{dxf_warnings, write_dxf};
use loftline::scene::{Cap, Color, Curve, Join, Role, Scene, Style, Width};

use super::{assert_near, drawn, extent, file, picture, read};

const TABLES: &str = "0 LTYPE|2 Fold|49 3|49 -1|0 LTYPE|2 Plain|0 LTYPE|2 Odd|49 -1|49 0|49 -1|49 -1|49 2|49 3|\
                      0 LAYER|2 Folds|6 FOLD|370 50|0 LAYER|2 Cut|6 Plain|0 LAYER|2 Off|62 -1|0 LAYER|2 Notes|290 0|\
                      0 LAYER|2 Glass|62 1|1001 AcCmTransparency|1071 33554559";

fn line(length: f64) -> String {
    format!("0 LINE|10 0|20 0|11 {length}|21 0")
}

fn scene(header: &str, entities: &str) -> Scene {
    let member = line(23.0);
    let blocks =
        format!("0 BLOCK|2 ByLayer|{member}|0 ENDBLK|0 BLOCK|2 ByBlock|{member}|8 Cut|6 ByBlock|370 -2|0 ENDBLK");
    let import = read(file(&[("HEADER", header), ("TABLES", TABLES), ("BLOCKS", &blocks), ("ENTITIES", entities)]));
    import.unwrap().scene
}

fn style(entity: &str) -> Style {
    scene("", entity).curves.remove(0).style
}

#[track_caller]
fn assert_dashes(style: &Style, dash: &[f64], offset: f64) {
    let near = |a: &f64, b: &f64| (a - b).abs() < 1e-7;
    let is_right = style.dash.len() == dash.len() && style.dash.iter().zip(dash).all(|(a, b)| near(a, b));
    assert!(is_right && near(&style.dash_offset, &offset), "{style:?}");
    assert_eq!(style.dashes_in_model_units(), !dash.is_empty());
}

#[test]
fn line_types_and_weights_come_from_the_entity_its_layer_or_its_block() {
    let line = line(23.0);
    for (entity, is_dashed, pixels) in [
        (format!("{line}|8 Cut"), false, 1.5),
        (format!("{line}|8 Folds"), true, 3.0),
        (format!("{line}|8 Folds|6 Continuous|370 -3"), false, 1.5),
        (format!("{line}|8 Cut|6 fold|370 0"), true, 1.0),
        ("0 INSERT|2 ByLayer|6 Fold|370 100".to_owned(), false, 1.5),
        ("0 INSERT|2 ByLayer|8 Folds".to_owned(), true, 3.0),
        ("0 INSERT|2 ByBlock|6 Fold|370 100".to_owned(), true, 6.0),
    ] {
        assert_dashes(&style(&entity), if is_dashed { &[3.0, 1.0] } else { &[] }, 0.0);
        assert_eq!(style(&entity).width, Width::Pixels(pixels), "{entity}");
    }
}

#[test]
fn dashes_are_scaled_by_the_header_and_the_entity_but_not_by_a_block() {
    assert_dashes(
        &scene("9 $LTSCALE|40 2", &format!("{}|6 Fold|48 5", line(230.0))).curves[0].style,
        &[30.0, 10.0],
        0.0,
    );
    assert_dashes(&style("0 INSERT|2 ByLayer|8 Folds|41 5"), &[3.0, 1.0], 0.0);
}

#[test]
fn both_ends_of_a_dashed_curve_are_drawn() {
    let dashed = |length| style(&format!("{}|6 Fold", line(length)));
    assert_dashes(&dashed(3.9), &[], 0.0);
    assert_dashes(&dashed(8.0), &[3.0, 1.0], 1.5);
    assert_dashes(&dashed(9.0), &[3.0, 1.0], 1.0);
    assert_dashes(&dashed(7.7), &[3.3, 1.1], 0.0);
    assert_dashes(&style("0 CIRCLE|10 0|20 0|40 4|6 Fold"), &[TAU / 2.0, TAU / 6.0], 0.0);
}

#[test]
fn elements_are_merged_until_they_alternate_and_dots_keep_their_caps() {
    let dotted = style(&format!("{}|6 Odd", line(16.0)));
    assert_dashes(&dotted, &[0.0, 2.0, 5.0, 1.0], 0.0);
    assert_eq!((dotted.cap, style(&format!("{}|6 Fold", line(16.0))).cap), (Cap::Round, Cap::Butt));
}

#[test]
fn a_line_type_that_is_not_defined_is_reported() {
    let report = read(file(&[("ENTITIES", &format!("{}|8 Cut|6 HIDDEN", line(9.0)))])).unwrap().report;
    assert!(report.warnings[0].ends_with("read solid: 1, on \"Cut\""), "{report:?}");
}

#[test]
fn transparency_fades_a_colour_or_else_a_group() {
    assert_eq!(style(&format!("{}|8 Glass", line(1.0))).color, Some(Color([255, 0, 0, 127])));
    let ink = scene("", &format!("{}|440 33554483", line(1.0))).curves.remove(0);
    assert_eq!((ink.style.color, ink.group.unwrap().opacity()), (None, 0.2));
}

#[test]
fn a_constant_width_is_that_of_the_stroke_and_grows_with_a_block() {
    let old = "0 POLYLINE|40 2|41 2|0 VERTEX|10 0|20 0|0 VERTEX|10 5|20 0|0 SEQEND";
    for polyline in ["0 LWPOLYLINE|43 2|10 0|20 0|10 5|20 0", "0 LWPOLYLINE|10 0|20 0|40 2|41 2|10 5|20 0", old] {
        let style = style(polyline);
        assert_eq!((style.width, style.cap, style.join), (Width::Model(2.0), Cap::Butt, Join::Miter));
        let block = format!("0 BLOCK|2 A|{polyline}|0 ENDBLK");
        let curves = picture(&[("BLOCKS", &block), ("ENTITIES", "0 INSERT|2 A|41 7|42 -3|50 90")]).scene.curves;
        assert!(curves.len() == 1 && (curves[0].style.width.value() - 6.0).abs() < 1e-12);
    }
}

/// The sum of the signed areas within the curves.
fn area(curves: &[Curve]) -> f64 {
    let within = |curve: &Curve| {
        let points = &loftline::flatten(&[curve], &loftline::FlattenOptions::new(1e-6)).unwrap()[0].points;
        points.windows(2).map(|line| line[0].cross(line[1]).z / 2.0).sum::<f64>()
    };
    curves.iter().map(within).sum()
}

#[test]
fn a_varying_width_is_an_area_beside_the_centre_line() {
    let arrow = "0 LWPOLYLINE|10 0|20 0|40 2|41 2|10 10|20 0|40 2|41 0|10 10|20 -6";
    assert_eq!(scene("", arrow).curves.len(), 1);
    let curves = drawn(arrow);
    assert!(curves[0].role == Role::Geometry && curves[0].fill().is_none());
    assert!(
        curves[1..].iter().all(|curve| curve.role == Role::Decoration && curve.fill().is_some() && !curve.is_stroked)
    );
    // A bar, a triangle, and the square of the mitre.
    assert!((area(&curves[1..]) - (20.0 + 6.0 + 1.0)).abs() < 1e-9);
    assert_near(extent(&curves[1..]).max, [11.0, 1.0, 0.0]);
    // A band has the area of its centre line's length times its mean width, however that bends.
    for bulge in [1, -1] {
        let horn = drawn(&format!("0 LWPOLYLINE|10 0|20 0|40 1|41 3|42 {bulge}|10 10|20 0"));
        assert!((area(&horn[1..]) - 5.0 * PI * 2.0).abs() < 1e-3, "{}", area(&horn[1..]));
    }
}

#[test]
fn line_types_weights_and_the_states_of_layers_are_written() {
    let lines = [(23.0, "8 Folds"), (7.7, "8 Off|6 Fold"), (16.0, "8 Notes|6 Odd|370 211"), (5.0, "8 Cut")];
    let mut first = scene("", &lines.map(|(length, groups)| format!("{}|{groups}|", line(length))).concat());
    let mut bytes = Vec::new();
    write_dxf(&first, &mut bytes).unwrap();
    let second = read(&bytes).unwrap().scene;
    assert_eq!(String::from_utf8(bytes).unwrap().matches("  2\nDASHES_").count(), 2);
    assert!(second.hidden_layers.iter().eq(["Off"]) && second.unplotted_layers.iter().eq(["Notes"]));
    for (before, after) in first.curves.iter().zip(&second.curves) {
        assert_dashes(&after.style, &before.style.dash, before.style.dash_offset);
        assert_eq!(after.style.width, before.style.width);
    }
    assert_eq!(dxf_warnings(&first), Vec::<String>::new());
    first.curves[0].style.has_model_dashes = false;
    first.curves[3].layer = Some("a/b".to_owned());
    let [dashes, names] = &dxf_warnings(&first)[..] else { panic!("{:?}", dxf_warnings(&first)) };
    assert!(dashes.ends_with("solid: 1") && names.contains("a/b"), "{dashes}; {names}");
}
