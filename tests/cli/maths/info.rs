use serde_json::json;

use super::Folder;

#[test]
fn facts_about_each_curve() {
    let facts = Folder::new().json("info families.json --json");
    assert_eq!((&facts["format"], &facts["units"]), (&json!("scene file"), &json!("mm")));
    assert_eq!(facts["bounds"]["max"], json!([10.0, 10.0, 1.5]));
    assert!((facts["bounds"]["min"][0].as_f64().unwrap() + 0.75).abs() < 1e-14);
    let triangle = json!({
        "index": 10, "name": null, "layer": "outline", "family": "polyline", "degree": 1, "rational": false,
        "closed": true, "points": 3, "domain": [0.0, 3.0], "segments": 3, "continuity": "C0", "length": 12.0,
        "bounds": {"min": [0.0, 0.0, 0.0], "max": [3.0, 4.0, 0.0]},
    });
    assert_eq!(facts["curves"][10], triangle);
    let continuity: Vec<_> = facts["curves"].as_array().unwrap().iter().map(|curve| &curve["continuity"]).collect();
    assert_eq!(
        continuity,
        ["smooth", "C2", "C1", "smooth", "C0 G1", "smooth", "C1 G2", "C2", "smooth", "smooth", "C0"]
    );
    assert!((facts["layers"][0]["length"].as_f64().unwrap() - 12.0 - 5.0 * std::f64::consts::PI).abs() < 1e-9);
}

#[test]
fn surfaces_are_listed() {
    let folder = Folder::new();
    let facts = folder.json("info surface.json --json");
    assert_eq!((&facts["surfaces"][0]["patches"], &facts["bounds"]["max"]), (&json!(1), &json!([3.0, 2.0, 1.0])));
    assert!(folder.succeed("info surface.json").out.contains("0        bezier  1 x 1   2 x 2"));
}

#[test]
fn what_was_skipped_is_shown() {
    let folder = Folder::new();
    folder.write("washer.dxf", "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n5\n0\nTEXT\n0\nENDSEC\n0\nEOF\n");
    assert_eq!(folder.json("info washer.dxf --json")["skipped"], json!({"TEXT": 1}));
    let text = folder.succeed("info washer.dxf").out;
    for line in ["Size      10 x 10", "Curves    1 (1 closed), 31.41593 long in all", "Skipped   1 TEXT"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn long_tables_are_cut_short_and_names_stay_text() {
    let folder = Folder::new();
    let curve = json!({"type": "polyline", "points": [[0, 0], [1, 0]], "name": "red\u{1b}[31m\n"});
    folder.write("many.json", &json!({"version": 1, "curves": vec![curve; 50]}).to_string());
    let [short, long] = ["info many.json", "info many.json --all"].map(|line| folder.succeed(line).out);
    assert!(short.ends_with("... and 10 more; --all lists them\n"), "{short}");
    assert_eq!((long.matches("polyline").count(), long.contains('\u{1b}')), (50, false));
}
