//! `loftline mesh`.

use std::fs;
use std::path::Path;

use assert_cmd::Command;

const SQUARE: &str = r#"{"type": "bezier", "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]]}"#;
const DOT: &str = r#"{"type": "bezier", "points": [[[5, 5], [5, 5]], [[5, 5], [5, 5]]]}"#;
const FAR: &str = r#"{"type": "bezier", "points": [[[1e7, 0], [1e7, 1]], [[10000001, 0], [10000001, 1]]]}"#;
const LINE: &str = r#"{"type": "polyline", "points": [[0, 0], [1, 1]]}"#;

/// The exit status and the messages of meshing a scene in `folder`.
fn run(folder: &Path, curves: &[&str], surfaces: &[&str], arguments: &str) -> (i32, String) {
    let scene = format!(r#"{{"version": 1, "curves": [{}], "surfaces": [{}]}}"#, curves.join(","), surfaces.join(","));
    fs::write(folder.join("in.json"), scene).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
    let output = command.current_dir(folder).args(["mesh", "in.json"]).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn both_backends_write_the_same_square() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["cpu", "gpu"].map(|backend| {
        let (status, said) = run(folder.path(), &[], &[SQUARE], &format!("-o out.STL --backend {backend}"));
        assert!(status == 0 && said.contains("1 surface to 2 triangles (open along 4 edges)"), "{said}");
        assert_eq!(said.contains("on the CPU"), backend == "cpu", "{said}");
        fs::read(folder.path().join("out.STL")).unwrap()
    });
    assert!(files[0] == files[1] && files[0].len() == 184);
}

#[test]
fn nothing_is_left_out_in_silence_and_a_failure_keeps_the_output() {
    let folder = tempfile::tempdir().unwrap();
    for (curves, surfaces, arguments, status, message) in [
        (&[LINE][..], &[SQUARE][..], "-o out.stl", 0, "leaves out its 1 curve"),
        (&[LINE], &[SQUARE], "-o out.stl --strict", 1, "leaves out its 1 curve"),
        (&[], &[SQUARE, DOT], "-o out.stl", 0, "without area, from surface 1"),
        (&[], &[SQUARE, SQUARE], "-o out.stl", 0, "(not watertight: 1 face given twice)"),
        (&[], &[DOT], "-o out.stl -t 1", 1, "in.json: the surfaces have no area"),
        (&[LINE], &[], "-o out.stl", 1, "`loftline flatten` writes curves"),
        (&[], &[FAR], "-o out.stl -t 0.01", 1, "write OBJ"),
        (&[], &[FAR], "-o out.stl --format obj -t 1e-9", 1, "the finest is"),
        (&[], &[SQUARE], "-o out.stl -t -1", 2, "positive"),
        (&[], &[SQUARE], "-o out.ply", 2, "obj, stl"),
    ] {
        fs::write(folder.path().join("out.stl"), "before").unwrap();
        let (found, said) = run(folder.path(), curves, surfaces, arguments);
        assert!(found == status && said.contains(message), "{arguments}: {found}: {said}");
        assert_eq!(fs::read(folder.path().join("out.stl")).unwrap() == b"before", status != 0);
    }
}
