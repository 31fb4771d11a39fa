use serde_json::{Value, json};

use super::{FAMILIES, Folder};

#[test]
fn without_changes_a_scene_file_stays_as_it_is() {
    let run = Folder::new().succeed("convert families.json -o - --format json");
    assert_eq!((run.out, &*run.messages), (FAMILIES.replace('\r', ""), "standard output: 11 curves, exact\n"));
}

#[test]
fn changes_and_dxf_keep_every_shape() {
    let folder = Folder::new();
    folder.succeed("convert families.json -o changed.json --bezier --raise-degree 2 --insert-knot 0.25");
    folder.succeed("convert families.json -o exact.DXF");
    for curve in 0..11 {
        let expected = folder.eval(&format!("families.json --curve {curve} --at 0,0.1,0.7,1"));
        for file in ["changed.json", "exact.DXF"] {
            folder.assert_evaluates(&format!("{file} --curve {curve} --at 0,0.1,0.7,1"), &expected);
        }
    }
}

#[test]
fn changed_curves_are_open_b_splines_that_keep_their_style() {
    let before: Value = serde_json::from_str(FAMILIES).unwrap();
    for change in ["--bezier", "--insert-knot 0.5", "--raise-degree 1"] {
        let after = Folder::new().json(&format!("convert families.json -o - --format json {change}"));
        for (index, curve) in after["curves"].as_array().unwrap().iter().enumerate() {
            assert_eq!((&curve["type"], &curve["closed"]), (&json!("bspline"), &Value::Null));
            let [knots, points] = ["knots", "points"].map(|field| curve[field].as_array().unwrap().len() as u64);
            assert_eq!(knots, points + curve["degree"].as_u64().unwrap() + 1);
            assert!(["name", "layer", "style"].iter().all(|field| curve[field] == before["curves"][index][field]));
        }
    }
}

#[test]
fn one_curve_can_be_changed_alone() {
    let after = Folder::new().json("convert families.json -o - --format json --curve 1 --insert-knot 1.5");
    assert_eq!(
        after["curves"][1]["points"],
        json!([[0, 0], [1, 3], [2.5, 3.75], [4, 2.5], [5.5, 1.5], [7, 3], [8, 0]])
    );
    assert_eq!(after["curves"][5]["type"], "hermite");
}

#[test]
fn a_knot_that_some_curves_cannot_take_is_reported() {
    let folder = Folder::new();
    let messages = folder.succeed("convert families.json -o out.json --insert-knot -1.5 --insert-knot 3").messages;
    assert!(messages.contains("knot -1.5 was not inserted into 10 of 11 curves: it is outside"), "{messages}");
    assert!(messages.contains("knot 3 was not inserted into 3 of 11 curves: its multiplicity"), "{messages}");
    folder.refuse("convert families.json -o out.json --insert-knot -1.5 --strict", 1, "--strict");
}

#[test]
fn surfaces_are_kept_in_a_scene_file_and_reported_for_dxf() {
    let folder = Folder::new();
    let run = folder.succeed("convert surface.json -o raised.json --raise-degree 1");
    assert_eq!(run.messages, "raised.json: 1 curve and 1 surface, exact\n");
    assert_eq!(folder.json("info raised.json --json")["surfaces"][0]["degree"], json!([2, 2]));
    assert!(folder.succeed("convert surface.json -o out.dxf").messages.contains("left out 1 of its surfaces"));
    folder.refuse("convert surface.json -o out.dxf --layer lid", 1, "only surfaces");
}

#[test]
fn a_refusal_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out.json", "earlier result");
    folder.refuse("convert families.json -o out.json --insert-knot 99", 1, "knot 99 is outside the domain");
    folder.refuse("convert families.json -o out.json --raise-degree 23", 1, "families.json: curve 1: degree 26");
    folder.refuse("convert families.json -o out.json --bezier --curve 11", 1, "no curve 11");
    folder.refuse("convert families.json -o out.json --curve 1", 2, "--curve needs");
    folder.refuse("convert families.json -o out.gcode", 2, "loftline flatten");
    folder.refuse("convert families.json -o -", 2, "--format");
    folder.refuse("convert families.json -o families.json", 2, "overwrite");
    assert_eq!(folder.read("out.json"), "earlier result");
}

#[test]
fn a_change_that_would_outgrow_the_limit_is_refused() {
    let folder = Folder::new();
    let net: Vec<Vec<_>> = (0..201).map(|i| (0..201).map(|j| [i, j]).collect()).collect();
    let scene = json!({"version": 1, "surfaces": [{"type": "bspline", "degree": [1, 1], "points": net}]});
    folder.write("net.json", &scene.to_string());
    // 200 spans of degree 25 each way.
    let refusal = format!("would add {} control points, past the limit", 5001 * 5001 - 201 * 201);
    folder.refuse("convert net.json -o out.json --raise-degree 24", 1, &refusal);
    folder.refuse("convert net.json -o out.json --raise-degree 24 --bezier", 1, &refusal);
}

#[test]
fn svg_keeps_the_paint_that_other_outputs_say_they_lose() {
    let folder = Folder::new();
    folder.write("badge.svg", include_str!("../../drawings/fixtures/badge.svg"));
    assert!(folder.succeed("convert badge.svg -o out.svg --strict").messages.ends_with("curves, exact\n"));
    let fills = |file: &str| folder.json(&format!("info {file} --json"))["fills"].clone();
    // The text is a further one.
    assert_eq!([fills("badge.svg"), fills("out.svg")], [json!(2), json!(3)]);
    for command in ["convert", "flatten"] {
        let said = folder.succeed(&format!("{command} badge.svg -o out.dxf")).messages;
        assert!(said.contains("as their outlines: 2") && said.contains("clips are not applied"), "{said}");
    }
    let said = folder.succeed("convert families.json -o out.svg --tolerance 0.001").messages;
    assert!(said.contains("exact but for") && said.ends_with("within 0.001\n"), "{said}");
    folder.refuse("convert families.json -o out.json --tolerance 1", 2, "--tolerance is for SVG");
}
