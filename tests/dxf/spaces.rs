//! Which part of a drawing is read: model space, a sheet, or the outlines of fills.

use std::f64::consts::PI;

use loftline::formats::Import;
use loftline::scene::Units;

use super::{assert_near, at, curve, file, read, samples};

const CIRCLE: &str = "0 CIRCLE|10 0|20 0";
const SQUARE: &str = "92 3|72 0|73 1|93 4|10 0|20 0|10 6|20 0|10 6|20 6|10 0|20 6|97 0";

fn hatch(loops: &str) -> String {
    // The point at its start is the elevation, and that at its end a seed.
    format!("0 HATCH|10 0|20 0|30 0|2 SOLID|70 1|91 1|{loops}|75 0|76 1|98 1|10 99|20 99")
}

fn radii(import: &Import) -> Vec<f64> {
    import.scene.curves.iter().map(|curve| curve.spline().bounds().max.x).collect()
}

#[test]
fn a_sheet_is_read_only_if_model_space_has_nothing() {
    let layout = |number: u32| format!("0 BLOCK|2 *Paper_Space{number}|{CIRCLE}|40 {number}|0 ENDBLK|");
    let with = |entities: &str| {
        let header = "9 $INSUNITS|70 6";
        read(file(&[("HEADER", header), ("BLOCKS", &(layout(3) + &layout(4))), ("ENTITIES", entities)])).unwrap()
    };
    let (model, paper) = (format!("{CIRCLE}|40 1"), format!("{CIRCLE}|67 1|40 2|0 TEXT|67 1"));
    let both = with(&format!("{model}|{paper}"));
    assert_eq!((radii(&both), both.scene.units), (vec![1.0], Some(Units::Meters)));
    let sheet = with(&format!("{paper}|0 POINT"));
    assert_eq!((radii(&sheet), sheet.scene.units), (vec![2.0], None));
    assert_eq!(sheet.report.skipped_summary().unwrap(), "2 CIRCLE on another sheet, 1 POINT, 1 TEXT");
    assert!(sheet.report.notes[0].contains("paper space"));
    assert_eq!(radii(&with("")), [3.0]);
}

#[test]
fn fills_are_outlined_only_where_there_are_no_curves() {
    let hole = "92 2|72 1|73 1|93 2|10 2|20 3|42 1|10 4|20 3|42 1|97 0";
    let block = format!("0 BLOCK|2 A|{}|0 ENDBLK", hatch(&format!("{SQUARE}|{hole}")));
    let with = |other: &str| {
        read(file(&[("BLOCKS", &block), ("ENTITIES", &format!("0 INSERT|2 A|41 2|42 2|{other}"))])).unwrap()
    };
    let alone = with("");
    let lengths: Vec<_> = alone.scene.curves.iter().map(|curve| curve.spline().length(0.0)).collect();
    assert!(lengths.len() == 2 && lengths[0] == 48.0 && (lengths[1] - 4.0 * PI).abs() < 1e-12, "{lengths:?}");
    assert!(alone.report.is_clean() && alone.report.notes[0].contains("hatches"));
    let beside = with(&format!("{CIRCLE}|40 1"));
    assert_eq!((radii(&beside), beside.report.skipped["HATCH"]), (vec![1.0], 1));
    assert!(
        with(&hatch("92 0|93 1|72 9")).report.warnings[0]
            .contains("HATCH: a boundary has an edge of the unknown type 9")
    );
}

#[test]
fn a_loop_of_edges_is_one_closed_curve() {
    // A half disc above the x axis: clockwise edges measure their angles clockwise, and a line may run backwards.
    for arc in ["50 0|51 180|73 1", "50 180|51 360|73 0"] {
        for line in ["72 1|10 -2|20 0|11 2|21 0", "72 1|10 2|20 0|11 -2|21 0", ""] {
            let half = curve(&hatch(&format!("92 1|93 2|72 2|10 0|20 0|40 2|{arc}|{line}")));
            assert!(half.is_closed() && (half.length(0.0) - 2.0 * PI - 4.0).abs() < 1e-12, "{arc} {line}");
            assert_near(half.bounds().max, [2.0, 2.0, 0.0]);
        }
    }
    let ellipse = curve(&hatch("92 1|93 1|72 3|10 0|20 0|11 4|21 0|40 0.5|50 45|51 180|73 1"));
    assert_near(at(&ellipse, 0.0), [3.2_f64.sqrt(), 3.2_f64.sqrt(), 0.0]);
    let knots = "40 0|40 0|40 0|40 1|40 1|40 1";
    let points = format!("10 1|20 0|42 1|10 1|20 1|42 {}|10 0|20 1|42 1", 0.5_f64.sqrt());
    let quarter = curve(&hatch(&format!("92 1|93 1|72 4|94 2|73 1|74 0|95 6|96 3|{knots}|{points}|97 0")));
    assert!((quarter.length(0.0) - PI / 2.0 - 2.0_f64.sqrt()).abs() < 1e-12);
}

#[test]
fn a_fill_lies_in_its_own_plane() {
    let raised = curve(&hatch(SQUARE).replace("30 0", "30 5|210 0|220 0|230 -1"));
    assert!(samples(&raised).all(|point| point.z == -5.0 && point.x <= 0.0));
    let solid = curve("0 SOLID|10 0|20 0|11 4|21 0|12 0|22 3|13 4|23 3");
    let triangle = curve("0 TRACE|10 0|20 0|11 4|21 0|12 0|22 3|13 0|23 3");
    assert_eq!([solid, triangle].map(|outline| outline.length(0.0)), [14.0, 12.0]);
}
