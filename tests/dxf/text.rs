//! `TEXT`, attributes and `MTEXT`. A capital H is one contour, from the baseline to the text's height.

use loftline::scene::{Color, Curve, Role};
use loftline::spline::Bounds;
use loftline::text::{Font, Fonts, Line};

use super::{assert_near, drawn, extent, picture};

/// The width of a text that is 10 high.
fn advance(text: &str) -> f64 {
    let line = Line::new(text, &Font::default().with_fonts(Fonts::Embedded));
    10.0 * line.advance / line.metrics.cap_height
}

fn text(value: &str, groups: &str) -> Vec<Curve> {
    drawn(&format!("0 TEXT|{groups}|10 0|20 0|40 10|1 {value}"))
}

fn mtext(value: &str, groups: &str) -> Vec<Curve> {
    drawn(&format!("0 MTEXT|{groups}|10 0|20 0|40 10|1 {value}"))
}

/// Where the baseline of each H of full size starts.
fn starts(curves: &[Curve]) -> Vec<[f64; 2]> {
    let bearing = extent(&text("H", "")).min.x;
    curves.iter().map(|curve| curve.spline().bounds().min).map(|low| [low.x - bearing, low.y]).collect()
}

#[track_caller]
fn assert_starts(curves: &[Curve], expected: &[[f64; 2]]) {
    let found = starts(curves);
    let is_near = found.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn a_text_is_filled_letters_of_its_height() {
    let curves = text("HO", "62 1");
    assert!(curves.len() == 3 && curves.iter().all(|curve| curve.role == Role::Annotation && !curve.is_stroked));
    assert_eq!(curves[2].fill().unwrap().color, Some(Color::rgb(255, 0, 0)));
    assert!(extent(&curves[..1]).min.y == 0.0 && (extent(&curves[..1]).max.y - 10.0).abs() < 1e-9);
}

#[test]
fn alignments_move_a_text_from_its_second_point() {
    let width = advance("H");
    for (groups, [x, y]) in [
        ("72 0|73 0", [-100.0, -50.0]),
        ("72 1", [-width / 2.0, 0.0]),
        ("72 2|73 3", [-width, -10.0]),
        ("73 2", [0.0, -5.0]),
        ("72 4", [-width / 2.0, -5.0]),
    ] {
        assert_starts(&text("H", &format!("11 100|21 50|{groups}")), &[[100.0 + x, 50.0 + y]]);
    }
    assert_starts(&text("  H", ""), &[[advance("  "), 0.0]]);
}

#[test]
fn a_text_is_stretched_turned_slanted_and_mirrored() {
    let (Bounds { min, max }, twice) = (extent(&text("H", "")), 2.0 * advance("H"));
    for (groups, low, high) in [
        ("41 2".to_owned(), [2.0 * min.x, 0.0], [2.0 * max.x, 10.0]),
        ("50 90".to_owned(), [-10.0, min.x], [0.0, max.x]),
        ("51 45".to_owned(), [min.x, 0.0], [max.x + 10.0, 10.0]),
        ("71 2".to_owned(), [-max.x, 0.0], [-min.x, 10.0]),
        ("71 4".to_owned(), [min.x, -10.0], [max.x, 0.0]),
        ("230 -1".to_owned(), [-max.x, 0.0], [-min.x, 10.0]),
        (format!("72 5|11 {twice}|21 0"), [2.0 * min.x, 0.0], [2.0 * max.x, 10.0]),
        (format!("72 3|11 0|21 {twice}"), [-20.0, 2.0 * min.x], [0.0, 2.0 * max.x]),
    ] {
        let found = extent(&text("H", &groups));
        assert_near(found.min, [low[0], low[1], 0.0]);
        assert_near(found.max, [high[0], high[1], 0.0]);
    }
}

#[test]
fn codes_stand_for_characters() {
    assert_eq!(text(r"%%c%%D%%p%%%%%065\U+0416^ 5%", ""), text("Ø°±%AЖ^ 5%", ""));
    assert_eq!(mtext(r"%%c\\\{\}\U+0416", "71 7"), text(r"Ø\{}Ж", ""));
    let underline = text("H%%uH%%UH", "").into_iter().find(|curve| curve.is_stroked).unwrap().spline().bounds();
    assert_near(underline.min, [advance("H"), -2.0, 0.0]);
    assert_near(underline.max, [2.0 * advance("H"), -2.0, 0.0]);
}

#[test]
fn attributes_show_in_place_of_their_definitions() {
    let at = |y: u32| format!("10 0|20 {y}|40 10|1 H|2 H");
    let block = format!("0 BLOCK|2 A|0 ATTDEF|{}|0 ATTDEF|70 2|{}|0 ENDBLK", at(1), at(2));
    let entities = format!(
        "0 INSERT|2 A|8 Tags|62 1|20 100|0 ATTRIB|62 0|{}|0 ATTRIB|70 1|{}|0 SEQEND|0 INSERT|2 A|60 1|0 ATTRIB|{}",
        at(3),
        at(4),
        at(5)
    );
    let curves = picture(&[("BLOCKS", &block), ("ENTITIES", &entities)]).scene.curves;
    assert_starts(&curves, &[[0.0, 102.0], [0.0, 3.0]]);
    assert_eq!((curves[1].layer.as_deref(), curves[1].style.color), (Some("Tags"), Some(Color::rgb(255, 0, 0))));
    assert_starts(&drawn("0 ATTDEF|10 0|20 0|40 10|1 HHH|2 H"), &[[0.0, 0.0]]);
}

#[test]
fn paragraphs_hang_from_their_attachment_point() {
    let (width, pitch) = (advance("H"), 50.0 / 3.0);
    assert_starts(&mtext(r"H\PH", "71 1"), &[[0.0, -10.0], [0.0, -10.0 - pitch]]);
    assert_starts(&mtext(r"H\P\PH", "71 9|44 0.5"), &[[-width, pitch], [-width, 0.0]]);
    assert_starts(&mtext("H", "71 5|41 100"), &[[-width / 2.0, -5.0]]);
    assert_starts(
        &mtext(r"\pxqr;H\P\pi1,l2,ql,t7;H^IH", "41 100"),
        &[[100.0 - width, -10.0], [30.0, -10.0 - pitch], [70.0, -10.0 - pitch]],
    );
    assert_eq!(mtext("H", "71 7|50 10|11 0|21 3"), text("H", "50 90"));
}

#[test]
fn rows_break_at_spaces_and_never_inside_a_word() {
    let rows = |value: &str, width: f64| {
        let baselines: Vec<_> = starts(&mtext(value, &format!("41 {width}"))).iter().map(|start| start[1]).collect();
        baselines.chunk_by(|a, b| a == b).map(<[f64]>::len).collect::<Vec<_>>()
    };
    assert_eq!(rows("HH H HHH H", 0.0), [7]);
    assert_eq!(rows("HH H HHH H", advance("HH H")), [3, 3, 1]);
    assert_eq!(rows(r"H{\C1;H}H H\~H", 1.0), [3, 2]);
    assert_eq!(drawn("0 MTEXT|10 0|20 0|40 10|3 H |1 H"), mtext("H H", ""));
}

#[test]
fn a_look_ends_with_its_braces() {
    let curves = mtext(r"{\H2x;\C1;H{\H5;\c16711680;H}}H", "71 7|62 3");
    let looks: Vec<_> = curves
        .iter()
        .map(|curve| (curve.spline().bounds().max.y.round(), curve.style.color.unwrap().to_string()))
        .collect();
    assert_eq!(looks, [(20.0, "#ff0000".into()), (5.0, "#0000ff".into()), (10.0, "#00ff00".into())]);
}

#[test]
fn a_stack_has_one_text_above_the_other() {
    assert_starts(&mtext(r"\A1;H\SH^ H;", "71 7"), &[[0.0, 7.0], [advance("H"), 14.0], [advance("H"), 0.0]]);
    let bar = mtext(r"\SH/HH;", "71 7").pop().unwrap();
    assert_near(bar.spline().bounds().max, [advance("HH"), 12.0, 0.0]);
}

#[test]
fn damaged_text_costs_only_itself() {
    let codes = r"}}{\A1;\H1e999x;\W0;\Q90;\fé;\pxé,t;\Sé\;#%%;\T-;\é%%é^é\S";
    for (end, _) in codes.char_indices() {
        assert!(!mtext(&format!("H{}", &codes[..end]), "41 9").is_empty());
    }
    let long = format!("0 TEXT|10 0|20 0|1 {}", "H".repeat(loftline::limits::MAX_DXF_CHARACTERS + 1));
    let entities = format!("0 TEXT|10 x|1 H|0 MTEXT|10 0|20 0|40 1e300|1 H|{long}|0 TEXT|10 0|20 0|1 H中");
    let report = picture(&[("ENTITIES", &entities)]).report;
    assert_eq!(report.skipped_summary().unwrap(), "1 invalid MTEXT, 2 invalid TEXT");
    assert!(report.warnings[2].contains("limit") && report.warnings[3].ends_with("boxes: '中'"), "{report:?}");
}

#[test]
fn rows_are_justified_and_flow_through_columns() {
    let (width, below) = (advance("H"), -10.0 - 50.0 / 3.0);
    let room = advance("H H") + 3.0;
    assert_starts(&mtext(r"\pqj;H H H", &format!("41 {room}")), &[[0.0, -10.0], [room - width, -10.0], [0.0, below]]);
    let columns = drawn(r"0 MTEXT|10 0|20 0|40 10|1 H\NH\PH\PH|101 Embedded Object|41 30|71 2|72 0|44 20|45 5");
    assert_starts(&columns, &[[0.0, -10.0], [25.0, -10.0], [25.0, below], [50.0, -10.0]]);
}

#[test]
fn a_stand_in_for_arial_is_as_wide_as_arial_s_capitals_make_it() {
    let sections = [("TABLES", "0 STYLE|2 Notes|3 ARIAL.TTF"), ("ENTITIES", "0 TEXT|7 notes|10 0|20 0|40 10|1 H")];
    let cap_height = Font::default().with_fonts(Fonts::Embedded).metrics().cap_height;
    let right = extent(&text("H", "")).max.x * cap_height / 0.716;
    assert_near(extent(&picture(&sections).scene.curves).max, [right, 10.0, 0.0]);
}
