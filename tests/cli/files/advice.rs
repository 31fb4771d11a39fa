//! What the program says about losses, and which flag or command it sends the user to.

use std::process::Command;

use super::{Folder, Run};

const LINE: &str = r#"{"version": 1, "curves": [{"type": "polyline", "points": [[0, 0], [1, 1]], "layer": "a b"}]}"#;

#[test]
fn strict_fails_on_a_writer_s_warning_before_anything_is_written() {
    let folder = Folder::new();
    folder.write("a.json", LINE);
    folder.write("a.gcode", "old");
    folder.flatten("a.json -o a.gcode --strict").expect(1, "--strict allows no warnings: the drawing states no units");
    let piped = folder.flatten("a.json -o - --format gcode --strict").expect(1, "--strict");
    assert_eq!((folder.read("a.gcode").as_str(), piped.out.as_str()), ("old", ""));
    folder.flatten("a.json -o a.gcode --strict --input-units in --feed 9").expect(1, "inches (G20)");
    folder.flatten("a.json -o a.gcode --strict --input-units in --feed 9 --units in").expect(0, "");
}

#[test]
fn the_library_s_options_are_put_as_flags() {
    let folder = Folder::new();
    folder.write("a.json", LINE);
    folder.write("a4.svg", "<svg viewBox='0 0 595 842'><circle r='1' fill='none' stroke='red'/></svg>");
    folder.write("wide.txt", "1 2 3 4\n5 6 7 9\n9 1 1 1");
    folder.write("marks.tsv", "1,250\t2\n3\t4");
    folder.write("weights.csv", "x,y,w\n0,0,1\n1,1,2");
    for (arguments, status, words) in [
        ("a.json -o b.svg", 0, "see --input-units"),
        ("a.json -o b.dxf", 0, "\"a b\" as a_b; --dxf-version r2004"),
        ("a.json -o b.nc --input-units in --feed 9", 0, "with --units"),
        ("a.json -o b.nc --tool-on M3", 0, "S word to --tool-on"),
        ("a4.svg -o b.csv", 0, "use --input-units pt"),
        ("wide.txt -o b.csv", 1, "--columns X,Y"),
        ("marks.tsv -o b.csv", 1, "--decimal point or comma"),
        ("weights.csv -o b.csv", 0, "--spline set to"),
    ] {
        assert!(!folder.flatten(arguments).expect(status, words).said.contains("::"), "{arguments}");
    }
    assert!(!folder.flatten("a4.svg -o b.csv --input-units px").said.contains("note"));
}

#[test]
fn flatten_and_mesh_each_say_that_curves_give_no_stl() {
    let folder = Folder::new();
    folder.flatten("part.dxf -o a.stl").expect(2, "only a file with surfaces");
    let mut mesh = Command::new(env!("CARGO_BIN_EXE_loftline"));
    mesh.current_dir(folder.0.path()).args(["mesh", "part.dxf", "-o", "a.stl"]);
    Run::from(mesh.output().unwrap()).expect(1, "no command can make triangles of it");
}

#[test]
fn the_letter_case_of_a_layer_counts_where_it_tells_two_apart() {
    let folder = Folder::new();
    folder.write("a.csv", "layer,x,y\ncut,0,0\ncut,1,1\nCut,5,0\nCut,6,1");
    folder.flatten("a.csv -o b.csv --layer Cut").expect(0, "1 curve to");
    folder.flatten("a.csv -o b.csv --layer CUT").expect(0, "2 curves to");
}

#[test]
fn nothing_is_said_of_layers_that_are_left_out() {
    let folder = Folder::new();
    let line = |groups: &str| format!("0 LINE {groups} 10 0 20 0 11 1 21 1 ");
    folder.write(
        "a.dxf",
        &(line("8 Cut") + &line("8 Fold 6 DASHED") + &line("8 Defpoints") + "0 EOF").replace(' ', "\n"),
    );
    folder.flatten("a.dxf -o a.csv").expect(0, "read solid: 1, on \"Fold\"").expect(0, "never plot");
    folder.flatten("a.dxf -o a.csv --layer fold --strict").expect(1, "read solid");
    assert_eq!(folder.flatten("a.dxf -o a.csv --layer cut --strict").expect(0, "").said.lines().count(), 1);
}
