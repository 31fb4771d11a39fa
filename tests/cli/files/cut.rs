//! `loftline cut`.

use super::*;

const WASHER: &str = r##"{"version": 1, "units": "in", "curves": [
    {"type": "polyline", "points": [[1,1],[3,1],[3,2],[1,2]], "closed": true, "layer": "Cut"},
    {"type": "polyline", "points": [[1.5,1.5],[2.5,1.5]], "layer": "Mark", "style": {"color": "#0000ff"}}]}"##;

impl Folder {
    fn with_washer() -> Self {
        let folder = Self::new();
        folder.write("washer.json", WASHER);
        folder
    }

    fn run(&self, arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
        Run::from(command.current_dir(self.0.path()).args(arguments.split(' ')).output().unwrap())
    }
}

#[test]
fn the_summary_gives_the_size_the_lengths_the_time_and_what_was_left_out() {
    let folder = Folder::with_washer();
    let run =
        folder.run("cut washer.json -o - --format gcode --feed 60 --rapid 1e9").expect(0, "50.8 × 25.4 mm from 0, 0");
    assert!(
        run.said.contains("2 pierces (1 closed), 177.8 mm cut, 35.92 mm of travel, at least 2 min 57 s"),
        "{}",
        run.said
    );
    assert!(run.out.contains("(layer Mark)\nG0 X12.7 Y12.7\nM3 S1000\nG1 X38.1 Y12.7 F60.0\nM5\n(layer Cut)\n"));
    folder
        .run("cut washer.json -o a.nc --layer mark")
        .expect(0, "from 12.7, 12.7")
        .expect(0, "left out: 1 curve on other layers");
}

#[test]
fn settings_go_by_layer_or_colour_and_a_wrong_name_is_refused() {
    let folder = Folder::with_washer();
    for name in ["MARK", "blue", "#0000ff"] {
        folder
            .run(&format!("cut washer.json -o a.gcode --power 900 --set {name}:feed=50 --set {name}:power=7"))
            .expect(0, "");
        assert!(
            ["M3 S7\n", "F50.0\n", "M3 S900\n", "F1000.0\n"]
                .map(|word| folder.read("a.gcode").find(word).unwrap())
                .is_sorted()
        );
    }
    folder.run("cut washer.json -o b.gcode --set Marc:feed=50").expect(1, "the layers in use are \"Cut\", \"Mark\"");
    folder.run("cut washer.json -o b.gcode --set red:feed=50").expect(1, "nothing has the colour");
    for (flags, words) in [
        ("-o b.gcode --set Mark:speed=3", "only feed, power and passes"),
        ("-o b.gcode --set Mark:passes=0", "number of passes"),
        ("-o b.gcode --tolerance 1e-9", "within the limit"),
        ("-o b.gcode --scale 2 --width 9", "cannot be used with"),
        ("-o b.gcode --section -z=1", "an axis and a height"),
        ("-o b.dxf --power 3", "--power is for G-code"),
        ("-o b.csv", "gcode, dxf, svg"),
    ] {
        folder.run(&format!("cut washer.json {flags}")).expect(2, words);
    }
    folder.run("cut washer.json -o b.gcode --section z=1").expect(1, "for --section to cut");
    assert_eq!(folder.names(), ["a.gcode", "part.dxf", "washer.json"]);
}

#[test]
fn several_drawings_go_to_a_folder_and_a_bad_one_holds_up_no_other() {
    let folder = Folder::with_washer();
    folder.write("bad.svg", "<svg");
    folder.run("cut washer.json part.dxf -o a.gcode").expect(2, "need a folder");
    folder.run("cut washer.json washer.json -o jobs/").expect(2, "would be written twice");
    folder.run("cut washer.json part.dxf -o . --format dxf").expect(2, "would overwrite the input");
    folder.run("cut washer.json bad.svg part.dxf -o jobs/ --format svg").expect(1, "1 of 3 drawings gave no job");
    assert!(folder.read("jobs/washer.svg").contains("width=\"50.8") && folder.read("jobs/part.svg").contains(" A"));
    assert!(!folder.0.path().join("jobs/bad.svg").exists());
}

#[test]
fn the_preview_has_the_first_cut_in_blue_within_the_last_in_red() {
    let folder = Folder::with_washer();
    folder.run("cut washer.json -o a.gcode --preview a.png").expect(0, "");
    let png = fs::read(folder.0.path().join("a.png")).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    let column = bytes.as_chunks::<4>().0.iter().skip(width * 2 / 5).step_by(width);
    let mut leads: Vec<bool> =
        column.filter(|pixel| pixel[0].abs_diff(pixel[2]) > 100).map(|pixel| pixel[0] > pixel[2]).collect();
    leads.dedup();
    assert_eq!(leads, [true, false, true]);
}

#[test]
fn convert_writes_a_drawings_circles_as_circles() {
    let folder = Folder::new();
    for (flags, has_circles) in [("", true), (" --bezier", false), (" --dxf-curves splines", false)] {
        folder.run(&format!("convert part.dxf -o a.dxf{flags}")).expect(0, "exact");
        assert_eq!(folder.read("a.dxf").contains("\nCIRCLE\n"), has_circles);
    }
}
