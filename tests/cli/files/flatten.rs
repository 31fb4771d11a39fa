use std::fs::File;

use loftline::glam::{DVec2, dvec2};

use super::{Folder, Run};

const CIRCLE: &str = "0\nCIRCLE\n10\n0\n20\n0\n40\n10\n0\nEOF\n";

fn widest_x(csv: &str) -> f64 {
    csv.lines().skip(1).map(|row| row.split(',').nth(3).unwrap().parse().unwrap()).fold(0.0, f64::max)
}

#[test]
fn it_says_what_it_skipped_and_ends_with_a_summary() {
    let run = Folder::new().flatten("part.dxf -o LINES.DXF").expect(0, "warning: part.dxf: skipped 1 TEXT\n");
    let summary = run.said.lines().last().unwrap();
    assert!(summary.starts_with("LINES.DXF: 11 curves to 11 polylines (5 closed)"), "{summary}");
    assert!(summary.contains("tolerance 0.01 mm (chosen from the drawing's size)") && run.out.is_empty(), "{summary}");
}

#[test]
fn layers_are_chosen_and_pieces_joined() {
    let folder = Folder::new();
    folder.flatten("part.dxf -o a.svg --layer cut --join 0.001").expect(0, "8 curves to 5 polylines (5 closed)");
    folder.flatten("part.dxf -o a.svg --layer cut --layer MARK").expect(0, "11 curves");
    folder
        .flatten("part.dxf -o a.svg --layer drill")
        .expect(1, "layer \"drill\"; the layers in use are \"CUT\", \"MARK\"");
}

#[test]
fn knots_are_kept_or_passed_over_as_asked() {
    let folder = Folder::new();
    let points: Vec<_> = (0..=20).map(|i| [f64::from(i), f64::from(i % 2) * 0.01]).collect();
    for (kind, lines) in
        [("bspline", ["1 line,", "18 lines", "1 line,"]), ("polyline", ["20 lines", "20 lines", "1 line,"])]
    {
        folder.write("a.json", &format!(r#"{{"version": 1, "curves": [{{"type": "{kind}", "points": {points:?}}}]}}"#));
        for (flag, lines) in ["", " --keep-knots", " --simplify"].into_iter().zip(lines) {
            folder.flatten(&format!("a.json -o a.csv --tolerance 0.1{flag}")).expect(0, &format!("of {lines}"));
        }
    }
    folder.flatten("a.json -o a.csv --simplify --keep-knots").expect(2, "cannot be used with");
    folder.flatten("a.json -o a.csv --simplify --steps 4").expect(2, "--simplify is only for --method adaptive");
}

#[test]
fn units_are_converted_and_overruled() {
    let folder = Folder::new();
    for (flags, width) in [("--units cm", 10.0), ("--input-units in", 100.0), ("--input-units IN --units mm", 2540.0)] {
        let run = folder.flatten(&format!("part.dxf -o - --format csv {flags}")).expect(0, "standard output");
        assert!((widest_x(&run.out) / width - 1.0).abs() < 1e-3, "{flags}");
    }
    folder.write("bare.dxf", CIRCLE);
    folder.flatten("bare.dxf -o a.csv --units mm").expect(0, "states no units");
    folder.flatten("bare.dxf -o a.csv --units mm --strict").expect(1, "states no units");
}

#[test]
fn a_drawing_can_be_moved_onto_the_bed() {
    let folder = Folder::new();
    folder.write("line.dxf", "0\nLINE\n10\n-5\n20\n-1\n11\n2\n21\n-9\n0\nEOF\n");
    let program = folder.flatten("line.dxf -o - --format gcode --to-origin").expect(0, "1 line").out;
    assert!(program.contains("G0 X0.0 Y8.0\nM3 S1000\nG1 X7.0 Y0.0 F1000.0\n"), "{program}");
}

#[test]
fn standard_input_is_recognised_by_its_content() {
    let folder = Folder::new();
    let drawing = File::open(folder.0.path().join("part.dxf")).unwrap();
    let piped = Run::from(folder.command("- -o - --format obj").stdin(drawing).output().unwrap());
    assert_eq!(piped.expect(0, "standard input: skipped").out, folder.flatten("part.dxf -o - --format obj").out);
}

#[test]
fn the_tolerance_and_the_length_hold_after_rounding() {
    let folder = Folder::new();
    folder.write("ring.dxf", CIRCLE);
    for (flags, tolerance, length) in
        [("-t 0.1", 0.1, 20.0), ("-t 0.00001", 1e-5, 20.0), ("-t 1 --max-length 0.1", 1.0, 0.1)]
    {
        let program = folder.flatten(&format!("ring.dxf -o - --format gcode {flags}")).expect(0, "1 closed").out;
        let moves = program.lines().filter_map(|line| line.split_once(" X")?.1.split(" F").next()?.split_once(" Y"));
        let points: Vec<DVec2> = moves.map(|(x, y)| dvec2(x.parse().unwrap(), y.parse().unwrap())).collect();
        let kept = |[a, b]: &[DVec2; 2]| 10.0 - a.midpoint(*b).length() <= tolerance && a.distance(*b) <= length;
        assert!(points.len() > 20 && points.array_windows().all(kept), "{flags}");
    }
    folder.flatten("ring.dxf -o a.csv --steps 3").expect(0, "12 lines, 3 steps to a span");
}

#[test]
fn surfaces_are_not_dropped_in_silence() {
    let folder = Folder::new();
    let surfaces = r#""surfaces": [{"type": "bezier", "points": [[[0,0,0],[0,1,0]], [[1,0,0],[1,1,1]]]}]"#;
    let curves = r#""curves": [{"type": "polyline", "points": [[0,0],[1,1]]}]"#;
    folder.write("both.json", &format!(r#"{{"version": 1, {curves}, {surfaces}}}"#));
    folder.write("only.json", &format!(r#"{{"version": 1, "curves": [], {surfaces}}}"#));
    folder.flatten("both.json -o a.csv").expect(0, "leaves out its 1 surface");
    folder.flatten("both.json -o a.csv --strict").expect(1, "leaves out its 1 surface");
    folder.flatten("only.json -o a.csv").expect(1, "loftline mesh");
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("kept.csv", "earlier result");
    folder.write("short.dxf", &super::BRACKET[..900]);
    for (arguments, status, words) in [
        ("part.dxf --strict", 1, "part.dxf: --strict allows no warnings: skipped 1 TEXT"),
        ("gone.dxf", 1, "gone.dxf: cannot open"),
        ("short.dxf", 1, "short.dxf: line "),
        (".", 1, "folder"),
        ("part.dxf --tolerance -1", 2, "--tolerance"),
        ("part.dxf --tolerance nan", 2, "--tolerance"),
        ("part.dxf --tolerance 1e-300", 1, "tolerance"),
        ("part.dxf --max-length 1e-9", 1, "length"),
        ("part.dxf --join -1", 2, "--join"),
        ("part.dxf --steps 0", 2, "steps"),
        ("part.dxf --steps 4 --method midpoint", 2, "--steps"),
        ("part.dxf --feed 100", 2, "--feed is for G-code"),
        ("part.dxf --units cubit", 2, "--units"),
    ] {
        folder.flatten(&format!("{arguments} -o kept.csv")).expect(status, words);
        assert_eq!(folder.read("kept.csv"), "earlier result");
    }
    folder.flatten("part.dxf -o -").expect(2, "--format");
    folder.flatten("part.dxf -o part.pdf").expect(2, "--format");
    assert_eq!(folder.names(), ["kept.csv", "part.dxf", "short.dxf"]);
}

#[test]
fn an_option_for_point_lists_does_not_go_unheeded_in_silence() {
    let folder = Folder::new();
    folder.flatten("part.dxf -o a.csv --closed").expect(0, "--closed does nothing here");
    folder.write("points.txt", "1,250;0\n2;3\n4;0\n");
    let run = folder.flatten("points.txt -o - --format csv --closed --decimal COMMA").expect(0, "(1 closed)");
    assert!(run.out.contains(",1.25,") && !run.said.contains("does nothing"), "{}", run.said);
}
