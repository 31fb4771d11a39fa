//! Solid, gradient and pattern hatches.

use loftline::glam::DVec3;
use loftline::scene::{Color, Curve, FillRule, Role, ShadingKind};

use super::{assert_near, drawn, extent, picture};

const LINE: &str = "0 LINE|10 0|20 0|11 1|21 0";

/// A loop about the origin.
fn square(half: f64, flags: u32) -> String {
    format!(
        "92 {}|72 0|73 1|93 4|10 -{half}|20 -{half}|10 {half}|20 -{half}|10 {half}|20 {half}|10 -{half}|20 {half}|97 0|",
        flags | 2
    )
}

fn hatch(is_solid: bool, loops: &str, rest: &str) -> String {
    format!("0 HATCH|10 0|20 0|30 0|2 NAME|70 {}|91 1|{loops}|{rest}", u8::from(is_solid))
}

/// Both ends of each line of a pattern.
fn strokes(curves: &[Curve]) -> Vec<[DVec3; 2]> {
    assert!(curves.iter().all(|curve| curve.role == Role::Pattern && curve.is_stroked && curve.fill().is_none()));
    let runs = loftline::flatten(curves, &loftline::FlattenOptions::new(1e-3)).unwrap();
    runs.into_iter().map(|run| run.points.try_into().unwrap()).collect()
}

#[test]
fn details_come_between_the_curves_in_the_order_of_drawing() {
    let entities = format!(
        "{LINE}|5 A|{}|{LINE}|5 C|0 SOLID|5 D|10 0|20 0|11 1|21 0|12 0|22 1",
        hatch(true, &square(1.0, 1), "5 B")
    );
    let roles = |objects| -> Vec<_> {
        picture(&[("ENTITIES", &entities), ("OBJECTS", objects)]).scene.curves.iter().map(|curve| curve.role).collect()
    };
    assert_eq!(roles(""), [Role::Geometry, Role::SolidHatch, Role::Geometry, Role::SolidHatch]);
    assert_eq!(
        roles("0 SORTENTSTABLE|5 F|331 D|5 1"),
        [Role::SolidHatch, Role::Geometry, Role::SolidHatch, Role::Geometry]
    );
}

#[test]
fn island_styles_go_by_flags_or_else_by_nesting() {
    for flags in [[1, 16, 0], [0; 3]] {
        let loops = square(3.0, flags[0]) + &square(2.0, flags[1]) + &square(1.0, flags[2]);
        for (style, halves) in [(0, &[3.0, 2.0, 1.0][..]), (1, &[3.0, 2.0]), (2, &[3.0])] {
            let curves = drawn(&hatch(true, &loops, &format!("75 {style}")));
            assert_eq!(curves.iter().map(|curve| curve.spline().bounds().max.x).collect::<Vec<_>>(), halves);
            let path = curves[0].compound.as_ref().unwrap();
            assert_eq!(path.fill().unwrap().rule, FillRule::EvenOdd);
            assert!(curves.iter().all(|curve| !curve.is_stroked && curve.compound.as_ref().unwrap().is(path)));
        }
    }
}

#[test]
fn each_copy_of_a_hatch_is_a_path_of_its_own_with_its_own_gradient() {
    let gradient = "75 0|450 1|460 1.5707963267948966|452 0|453 2|463 0|421 255|463 1|63 1|470 LINEAR";
    let block = format!("0 BLOCK|2 A|{}|0 ENDBLK", hatch(true, &square(2.0, 1), gradient));
    let curves = picture(&[("BLOCKS", &block), ("ENTITIES", "0 INSERT|2 A|71 2|45 10")]).scene.curves;
    assert!(!curves[0].compound.as_ref().unwrap().is(curves[1].compound.as_ref().unwrap()));
    let shading = curves[1].fill().unwrap().shading.as_ref().unwrap();
    assert_eq!(shading.kind, ShadingKind::Linear);
    assert_eq!(shading.stops, [(0.0, Color::rgb(0, 0, 255)), (1.0, Color::rgb(255, 0, 0))]);
    let offset = |y| shading.model_from_shading.inverse().transform_point3(DVec3::Y * y).x;
    assert!(offset(8.0).abs() < 1e-12 && (offset(12.0) - 1.0).abs() < 1e-12);
}

#[test]
fn pattern_lines_end_on_the_boundary_and_skip_its_holes() {
    let hole = "92 16|93 1|72 2|10 0|20 0|40 5|50 0|51 360|73 1|97 0";
    let step = 0.1 * 0.5_f64.sqrt();
    let pattern = format!("75 0|78 1|53 45|43 0.01|44 0|45 -{step}|46 {step}|79 0");
    let lines = strokes(&drawn(&hatch(false, &(square(10.0, 1) + hole), &pattern)));
    for &[start, end] in &lines {
        let is_on_boundary =
            |point: DVec3| (point.abs().max_element() - 10.0).abs() < 1e-9 || (point.length() - 5.0).abs() < 3e-4;
        assert!(is_on_boundary(start) && is_on_boundary(end) && start.midpoint(end).length() > 5.0);
        let place = (start.y - start.x + 0.01) / (2.0 * step);
        assert!((place - place.round()).abs() < 1e-9 && ((end - start).x - (end - start).y).abs() < 1e-9);
    }
    let area = 0.1 * lines.iter().map(|[start, end]| start.distance(*end)).sum::<f64>();
    assert!((area - (400.0 - 25.0 * std::f64::consts::PI)).abs() < 0.1, "{area}");
}

#[test]
fn dashes_start_at_each_line_s_own_base() {
    // Lines at y = -1 and y = 1, the second moved on by 1. Each period is a dash of 2, a gap, a dot and a gap.
    let pattern = "75 0|78 1|53 0|43 0|44 -1|45 1|46 2|79 4|49 2|49 -1|49 0|49 -1";
    let lines = strokes(&drawn(&hatch(false, &square(2.5, 1), pattern)));
    let expected = [
        (-2.5, -2.0, -1.0),
        (-1.0, -0.996, -1.0),
        (0.0, 2.0, -1.0),
        (-2.5, -1.0, 1.0),
        (0.0, 0.004, 1.0),
        (1.0, 2.5, 1.0),
    ];
    assert_eq!(lines.len(), expected.len());
    for ([start, end], (from, to, y)) in lines.into_iter().zip(expected) {
        assert_near(start, [from, y, 0.0]);
        assert_near(end, [to, y, 0.0]);
    }
}

#[test]
fn a_pattern_that_cannot_be_drawn_is_a_tint() {
    for (pattern, cause) in [
        ("53 0|46 1e-9", "limit of 250000 lines"),
        ("53 0|46 0", "limit of 250000 lines"),
        ("53 0|46 1|49 1e-300|49 -1e-300", "limit of 250000 lines"),
        ("78 0", "does not define"),
    ] {
        let import = picture(&[("ENTITIES", &hatch(false, &square(9.0, 1), &format!("62 1|75 0|{pattern}")))]);
        let (warning, curve) = (&import.report.warnings[0], &import.scene.curves[0]);
        assert!(warning.contains(cause) && warning.ends_with("drawn as a tint"), "{warning}");
        assert_eq!((curve.role, curve.fill().unwrap().color), (Role::Decoration, Some(Color([255, 0, 0, 85]))));
    }
}

#[test]
fn a_damaged_loop_or_hatch_costs_only_itself() {
    let (bad, good) = ("92 0|93 1|72 9|", square(4.0, 1));
    let entities = format!("{}|{}|{LINE}", hatch(true, bad, ""), hatch(true, &format!("{bad}{good}"), ""));
    let import = picture(&[("ENTITIES", &entities)]);
    assert_eq!(import.report.skipped_summary().unwrap(), "1 invalid HATCH");
    assert!(import.report.warnings[1].contains("a loop is left out"));
    assert_eq!((import.scene.curves.len(), extent(&import.scene.curves).max.x), (2, 4.0));
}

#[test]
fn details_whose_copies_pass_a_limit_are_left_out() {
    let block = format!("0 BLOCK|2 A|{}|0 ENDBLK", hatch(true, &square(1.0, 1), ""));
    let import =
        picture(&[("BLOCKS", &block), ("ENTITIES", &format!("{LINE}|0 INSERT|2 A|70 9999|71 9999|44 1|45 1"))]);
    assert!(import.scene.curves.len() == 1 && import.report.warnings[0].ends_with("dimensions are left out"));
}
