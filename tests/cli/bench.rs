//! `loftline bench`, as a user runs it. Times are only checked for making sense, never for being short.

use assert_cmd::Command;
use serde_json::Value;

const STAGES: [&str; 7] = ["knot insertion", "encoding", "upload", "planning", "compute", "draw", "whole frame"];

/// Three straight segments, which are three lines at any tolerance.
const ZIGZAG: &str = r#"{"version": 1, "curves": [
    {"type": "polyline", "points": [[0, 0], [4, 3], [8, 0]]},
    {"type": "polyline", "points": [[0, 5], [8, 5]]}]}"#;

fn bench(arguments: &str, input: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
    command.arg("bench").args(arguments.split(' ')).write_stdin(input);
    command
}

fn printed(arguments: &str, input: &str) -> String {
    String::from_utf8(bench(arguments, input).assert().success().get_output().stdout.clone()).unwrap()
}

fn refusal(command: &mut Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).stdout("").get_output().stderr.clone()).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[test]
fn the_workloads_are_measured_in_every_stage() {
    let report: Value = serde_json::from_str(&printed("--json --only curves --segments 2000 --rounds 1", "")).unwrap();
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
    assert!(report["is_software"].is_boolean() && !report["adapter"].as_str().unwrap().is_empty());

    for (index, (name, segments)) in [("short", 2000.0), ("long", 200.0), ("skew", 2000.0)].into_iter().enumerate() {
        let workload = &report["workloads"][index];
        assert_eq!((workload["name"].as_str(), number(&workload["segments"])), (Some(name), segments));
        assert!(number(&workload["lines"]) > segments, "{workload}");
        assert!(number(&workload["strip_vertices_per_line"]) >= 2.0, "{workload}");
        assert!(number(&workload["dispatches"]) > 0.0, "{workload}");
        for (index, name) in STAGES.into_iter().enumerate() {
            let stage = &workload["stages"][index];
            assert_eq!(stage["stage"], name);
            let done = number(&stage["segments_per_second"]) * number(&stage["ms"]) / 1e3;
            assert!((done - segments).abs() < 1e-6, "{stage}");
        }
    }

    let frames = report["views"]["frames"].as_array().unwrap();
    let frame = |name: &str| frames.iter().find(|frame| frame["frame"] == name).unwrap();
    let steady = frame("steady");
    assert!(steady["dispatches"] == 0 && steady["bytes_uploaded"] == 0 && steady["grew_buffers"] == false, "{steady}");
    assert!(number(&frame("plain")["dispatches"]) > 0.0 && number(&frame("panned")["dispatches"]) > 0.0);
    assert!((1.0..200.0).contains(&number(&frame("zoomed in 100x")["segments_in_view"])));

    let change = &report["change"];
    assert_eq!(change["curves"], 2000);
    assert!((1.0..number(&change["all_bytes"]) / 100.0).contains(&number(&change["one_bytes"])), "{change}");
}

#[test]
fn the_host_is_measured_apart_from_the_device() {
    let report: Value =
        serde_json::from_str(&printed("--json --only host --host-segments 5000 --rounds 1", "")).unwrap();
    let rows = report["host"].as_array().unwrap();
    let row = |name: &str| rows.iter().find(|row| row["frame"] == name).unwrap();
    assert!(rows.iter().all(|row| number(&row["host_ms"]) > 0.0 && number(&row["device_ms"]) > 0.0));
    for name in ["strands, orbit", "dashed strands, orbit", "roads, pan and zoom", "strands in your buffer"] {
        assert!(number(&row(name)["bytes_uploaded"]) < 5000.0 && number(&row(name)["dispatches"]) > 0.0, "{name}");
    }
    let recoloured = row("strands, one recoloured");
    assert!(recoloured["bytes_uploaded"] == 16 && recoloured["dispatches"] == 0, "{recoloured}");
    assert!(report["workloads"].as_array().unwrap().is_empty());
}

#[test]
fn a_file_is_measured_instead_and_can_be_timed_by_waiting() {
    let table = printed("- --rounds 1 --no-timestamps", ZIGZAG);
    assert!(table.contains("curves 2, segments 3, lines 3; the device timed by waiting"), "{table}");
    for expected in STAGES.into_iter().chain(["Adapter: ", "Driver: ", "dashed", "Changing one curve of 2"]) {
        assert!(table.contains(expected), "{expected} is not in {table}");
    }
    assert!(!table.contains("skew") && !table.contains("NaN"), "{table}");
    assert!(!table.contains("llvmpipe") || table.contains("software adapter"), "{table}");
}

#[test]
fn a_file_of_surfaces_needs_no_curves() {
    let square = r#"{"version": 1, "curves": [],
        "surfaces": [{"type": "bezier", "points": [[[0, 0, 0], [0, 2, 0]], [[3, 0, 0], [3, 2, 1]]]}]}"#;
    let report: Value = serde_json::from_str(&printed("- --json", square)).unwrap();
    assert_eq!(report["surfaces"][0]["patches"], 1);
    let [moved, replaced, recolored] = [0, 1, 2].map(|index| &report["surface_changes"][index]);
    assert!(number(&moved["dispatches"]) > 0.0 && number(&replaced["bytes_uploaded"]) > 0.0, "{moved} {replaced}");
    assert!(recolored["dispatches"] == 0 && recolored["bytes_uploaded"] == 16, "{recolored}");
    assert!(report["workloads"].as_array().unwrap().is_empty() && report["change"].is_null());
    assert!(refusal(&mut bench("- --only curves", square), 1).contains("standard input has no curves"));
}

#[test]
fn bad_requests_are_refused() {
    assert!(refusal(&mut bench("--segments 0", ""), 2).contains("--segments"));
    assert!(refusal(&mut bench("--segments 4000000000", ""), 2).contains("--segments"));
    assert!(refusal(&mut bench("- --segments 100", ZIGZAG), 2).contains("--segments"));
    assert!(refusal(&mut bench("missing.json", ""), 1).contains("missing.json"));
    assert!(refusal(&mut bench("-", r#"{"version": 1, "curves": []}"#), 1).contains("standard input"));
    assert!(refusal(bench("-", ZIGZAG).env("WGPU_ADAPTER_NAME", "no such adapter"), 1).contains("no such adapter"));
}
