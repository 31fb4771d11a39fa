use loftline::formats::Format;

use super::support::*;

const QUARTER: &str = include_str!("fixtures/quarter.json");
const WALL: &str = include_str!("fixtures/wall.json");

#[test]
fn a_rational_curve_is_exact() {
    let import = import("a.json", QUARTER);
    assert!(import.format == Format::NurbsPython && import.report.is_clean());
    assert_eq!(import.scene.curves[0].name.as_deref(), Some("quarter"));
    assert!(samples(&import.scene.curves[0]).iter().all(|point| (point.length() - 2.0).abs() < 1e-14));
}

#[test]
fn a_net_lists_v_fastest_and_ignored_trims_are_said() {
    let import = import("a.json", WALL);
    let root = std::f64::consts::SQRT_2;
    assert_near(import.scene.surfaces[0].spline().eval(0.25, 0.5).unwrap(), [root, root, 0.75]);
    assert_eq!(skipped(&import), [("trim loop", 1)]);
    assert_warned(&import, "trims are ignored");
}

#[test]
fn an_item_at_fault_is_skipped_at_its_line() {
    for (item, expected) in [
        ("{\"degree\": 1,\n\"knotvector\": \"none\"}", "line 3: curve 0: invalid type"),
        (
            r#"{"degree": 1, "knotvector": [0, 0, 1], "control_points": {"points": [[0, 0], [1]]}}"#,
            "line 2: curve 0: point 1",
        ),
    ] {
        let text = QUARTER.replace("\"count\": 1, \"data\": [", &format!("\"count\": 2, \"data\": [\n{item},"));
        let import = import("a.json", text);
        assert_eq!((import.scene.curves.len(), skipped(&import)), (1, vec![("invalid curve", 1)]));
        assert_warned(&import, expected);
    }
}

#[test]
fn what_cannot_be_drawn_is_named() {
    assert_refused("a.json", WALL.replace("\"surface\"", "\"volume\""), "volume");
    assert_refused("a.json", WALL.replace("\"size_u\": 2", "\"size_u\": 9223372036854775807"), "invalid surface");
}

#[test]
fn slips_of_syntax_get_a_line_and_a_hint() {
    assert_refused("a.json", &WALL[..120], "line 3: invalid JSON");
    assert_refused("a.json", &WALL[..120], "cut short");
    assert_refused("a.json", WALL.replace("\"size_u\": 2", "\"size_u\": NaN"), "JSON has no NaN");
}

#[test]
fn whole_numbers_may_have_a_point_but_no_fraction() {
    let pointed = QUARTER.replace("\"count\": 1", "\"count\": 1.0").replace("\"degree\": 2", "\"degree\": 2.0");
    assert_eq!(pointed.len(), QUARTER.len() + 4);
    assert_eq!(import("a.json", pointed).scene, import("a.json", QUARTER).scene);
    assert_refused("a.json", QUARTER.replace("\"degree\": 2", "\"degree\": 2.5"), "expected a whole number");
}
