use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{VERSION_1, read, write};

#[test]
fn each_fault_names_its_line_its_curve_and_its_cause() {
    let cases = [
        (r#""version": 1"#, r#""version": 99, "new": 0"#, "line 2: version 99 is not supported"),
        (r#""version": 1,"#, "", r#"line 1: the field "version" is missing"#),
        (r#""mm""#, r#""furlongs""#, r#"line 3: unknown units "furlongs"; expected one of um, mm"#),
        (r#""curves""#, r#""curve""#, r#"line 4: unknown field "curve"; did you mean "curves"?"#),
        (r#""weights""#, r#""wieghts""#, r#"line 11: curve 0: unknown field "wieghts"; did you mean "weights"?"#),
        (r#""color""#, r#""colour""#, r#"line 12: curve 0: unknown field "colour"; did you mean "color"?"#),
        (
            r#""type": "hermite""#,
            r#""Type": "hermite""#,
            r#"line 41: curve 5: unknown field "Type"; did you mean "type"?"#,
        ),
        (
            r#""catmull-rom""#,
            r#""CatmullRom""#,
            r#"line 46: curve 6: unknown type "CatmullRom"; did you mean "catmull-rom"?"#,
        ),
        (r#""lagrange""#, r#""spiro""#, r#"line 58: curve 8: unknown type "spiro"; expected one of bspline, bezier"#),
        (r#""tangents""#, r#""knots""#, r#"line 43: curve 5: unknown field "knots"; expected one of"#),
        (r#""step": 4"#, r#""step": 4, "step": 1"#, r#"line 64: curve 9: the field "step" is given twice"#),
        (r#""step": 4"#, r#""step": 0"#, "line 64: curve 9: step is 0"),
        (r#""degree": 2"#, r#""degree": 2.5"#, "line 9: curve 0: degree: expected a whole number"),
        (r#""degree": 2"#, r#""degree": 26"#, "line 9: curve 0: degree 26 is outside the limit"),
        (
            r#""closed": true"#,
            r#""closed": "yes""#,
            r#"line 25: curve 2: closed: expected true or false, but found the text "yes""#,
        ),
        (r#""alpha": 0.5"#, r#""alpha": 5"#, "line 48: curve 6: alpha is 5.0"),
        (
            "[10, 10]",
            "\n[10]",
            "line 11: curve 0: points: expected [x, y] or [x, y, z] with finite numbers, but found [10]",
        ),
        ("[10, 10]", "[1, 2, 3, 4]", "line 10: curve 0: points: expected [x, y]"),
        ("[10, 10]", "[1e999, 0]", "line 10: curve 0: points: expected [x, y]"),
        ("[10, 10]", "\n\n[1e200, 0]", "line 12: curve 0: point 1 [1e200, 0.0, 0.0]"),
        ("0.7071067811865476", "\n-1", "line 12: curve 0: weight 1 (-1.0) must be positive"),
        ("[0, 1, 2, 3]", "[0, 2,\n1, 3]", "line 19: curve 1: knot 2 (1.0) is below knot 1 (2.0)"),
        ("[3, 1, 1, 3]", "[3, 1, 3]", "line 19: curve 1: there are 3 multiplicities for 4 knots"),
        ("[3, 1, 1, 3]", "[3, 0, 2, 3]", "line 19: curve 1: knot 1 has multiplicity 0"),
        ("[3, 1, 1, 3]", "[3, 1, 1, 4000000000]", "line 18: curve 1: 6 points of degree 3 need 10 or 8 knots"),
        (", [1, 0, 0, 0]]", "]", "line 63: curve 9: basis: expected a list of 4 items"),
        ("#d0402080", "#12", "line 12: curve 0: color: expected a color"),
        (r#""width": 3"#, r#""width": -3"#, "line 12: curve 0: width holds -3.0"),
        (r#""miter""#, r#""mitre""#, r#"line 12: curve 0: unknown join "mitre"; did you mean "miter"?"#),
    ];
    for (good, bad, expected) in cases {
        assert!(VERSION_1.contains(good), "{good}");
        let message = read(VERSION_1.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message:?} should start with {expected:?}");
    }
}

#[test]
fn habits_from_other_languages_are_explained() {
    for (bad, advice) in [
        (r#""closed": true // a loop"#, "JSON has no comments"),
        (r#"'closed': true"#, "straight double quotes"),
        (r#"“closed”: true"#, "straight double quotes"),
        ("```", "Markdown fence"),
        (r#""closed": True"#, "lower case"),
        (r#""closed": NaN"#, "no NaN"),
        (r#""closed": [1, 2,]"#, "no comma after the last item"),
    ] {
        let message = read(VERSION_1.replacen(r#""closed": true"#, bad, 1)).unwrap_err().to_string();
        assert!(message.starts_with("line 25: invalid JSON") && message.contains(advice), "{message}");
    }
}

#[test]
fn every_truncation_is_refused() {
    assert!(read("").unwrap_err().to_string().contains("empty"));
    for length in 1..VERSION_1.trim_end().len() {
        let message = read(&VERSION_1.as_bytes()[..length]).unwrap_err().to_string();
        assert!(message.starts_with("line ") && message.contains("cut short"), "{length}: {message}");
    }
}

#[test]
fn deep_nesting_gives_a_short_message() {
    let nest = "[".repeat(200_000) + &"]".repeat(200_000);
    let message = read(VERSION_1.replacen("[10, 10]", &nest, 1)).unwrap_err().to_string();
    assert!(message.starts_with("line 10: curve 0: points") && message.len() < 200, "{message}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_file_is_refused_or_survives_a_round_trip(
        changes in vec((any::<Index>(), prop_oneof![3 => select(&b"0123456789-e.,[]{}\" \n"[..]), 1 => any::<u8>()]), 1..4),
    ) {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        match read(bytes) {
            Ok(scene) => prop_assert_eq!(read(write(&scene)), Ok(scene)),
            Err(error) => prop_assert!(error.to_string().starts_with("line "), "{error}"),
        }
    }
}
