//! Dimensions, tables, leaders and points.

use loftline::scene::Role;

use super::{assert_near, drawn, extent, file, picture, read};

const BLOCK: &str = "0 BLOCK|2 *D1|0 LINE|8 Lines|10 0|20 0|11 1|21 0|0 POINT|8 Defpoints|10 9|20 9|0 ENDBLK";

#[test]
fn a_dimension_or_table_is_its_block() {
    let with = |entities| [("TABLES", "0 LAYER|2 Off|62 -7"), ("BLOCKS", BLOCK), ("ENTITIES", entities)];
    for (entity, end) in [
        ("0 DIMENSION|2 *D1|10 50|20 50", [1.0, 0.0, 0.0]),
        ("0 ARC_DIMENSION|2 *D1|12 3|22 4", [4.0, 4.0, 0.0]),
        ("0 ACAD_TABLE|2 *D1|10 3|20 4|11 0|21 1", [3.0, 5.0, 0.0]),
    ] {
        let curves = picture(&with(entity)).scene.curves;
        assert!(curves.len() == 1 && curves[0].role == Role::Annotation);
        assert_near(extent(&curves).max, end);
        assert!(read(file(&with(entity))).is_err());
    }
    let import = picture(&with("0 DIMENSION|2 *D1|8 Off|0 DIMENSION|2 *D2|0 DIMENSION"));
    assert_eq!(import.scene.curves[0].layer.as_deref(), Some("Off"));
    assert_eq!(import.report.skipped_summary().unwrap(), "1 DIMENSION without a block, 1 invalid DIMENSION");
}

#[test]
fn a_leader_has_the_arrow_of_its_style() {
    let tables = "0 DIMSTYLE|2 Big|40 2|41 3|0 BLOCK_RECORD|5 1F|2 *D1";
    let with = |more: &str| {
        let leader = format!("0 LEADER|3 BIG|10 0|20 0|10 0|20 20|10 5|20 20|{more}");
        picture(&[("TABLES", tables), ("BLOCKS", BLOCK), ("ENTITIES", &leader)]).scene.curves
    };
    let usual = with("");
    assert!(usual[0].spline().length(0.0) == 25.0 && usual[1].fill().is_some());
    assert_near(extent(&usual[1..]).max, [1.0, 6.0, 0.0]);
    assert_eq!(with("71 0").len(), 1);
    let changed = with("1001 ACAD|1000 DSTYLE|1002 {|1070 41|1040 4|1070 341|1005 1F|1002 }");
    assert_near(extent(&changed[1..]).min, [0.0, -8.0, 0.0]);
}

#[test]
fn a_multileader_has_its_text_lines_and_landing() {
    let text = "41 2|140 3|290 1|304 H|11 0|21 0|31 1|12 15|22 11|13 1|23 0|171 1";
    let line = |x: i32| format!("304 LEADER_LINE{{|10 {x}|20 0|305 }}");
    let leader = format!("302 LEADER{{|10 10|20 10|11 1|21 0|40 4|{}|{}|303 }}", line(0), line(10));
    let curves =
        drawn(&format!("0 MULTILEADER|300 CONTEXT_DATA{{|10 9|20 9|{text}|{leader}|301 }}|170 1|291 1|10 1|20 1"));
    assert!(curves.len() == 6 && curves.iter().all(|curve| curve.role == Role::Annotation));
    assert!((extent(&curves[..1]).min.y - 9.0).abs() < 1e-9);
    assert_near(extent(&curves[1..2]).size(), [10.0, 10.0, 0.0]);
    assert_near(extent(&curves[4..5]).max, [10.5, 3.0, 0.0]);
    assert_near(extent(&curves[5..]).max, [14.0, 10.0, 0.0]);
}

#[test]
fn points_and_faces_are_only_for_the_picture() {
    let point = |header| picture(&[("HEADER", header), ("ENTITIES", "0 POINT|10 5|20 5")]).scene.curves;
    assert_near(extent(&point("9 $PDMODE|70 34")).size(), [0.0; 3]);
    let target = point("9 $PDMODE|70 34|9 $PDSIZE|40 2");
    assert_near(extent(&target).max, [7.0, 7.0, 0.0]);
    let face = drawn("0 3DFACE|10 0|20 0|11 1|21 0|12 1|22 1|13 1|23 1|70 1");
    assert!(
        target.len() == 3 && face.len() == 2 && target.iter().chain(&face).all(|curve| curve.role == Role::Decoration)
    );
}
