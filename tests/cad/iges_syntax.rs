//! The columns, delimiters and global section of IGES.

use loftline::formats::Format;
use loftline::scene::Units;

use super::iges_writer::Iges;
use super::support::{BRACKET_IGES, assert_ends, assert_refused, assert_warned, clean, try_read};

#[test]
fn the_bracket_is_two_copies_of_its_subfigure() {
    let import = clean(try_read(BRACKET_IGES, "unknown"));
    assert_eq!((import.format, import.scene.units), (Format::Iges, Some(Units::Millimeters)));
    let layers: Vec<_> = import.scene.curves.iter().map(|curve| curve.layer.as_deref().unwrap()).collect();
    assert_eq!(layers, ["arm, left;"; 10]);
    assert_ends(&import.scene.curves[5], [30.0, -10.0, 0.0], [30.0, 10.0, 0.0]);
}

#[test]
fn layout_and_delimiters_change_nothing() {
    let expected = clean(try_read(BRACKET_IGES, "igs")).scene;
    let other_delimiters = BRACKET_IGES.replace(',', "|").replace(';', "!").replace("arm| left!", "arm, left;");
    let endings = ["\r\n", "\r", "", "  \n\n"].map(|ending| BRACKET_IGES.replace('\n', ending));
    let framed = [format!("\u{feff}{BRACKET_IGES}"), format!("{BRACKET_IGES}\x1a"), BRACKET_IGES.trim_end().to_owned()];
    let comment_edited = BRACKET_IGES.replace("Two copies of a half disc", "Stütze");
    let lower_case = BRACKET_IGES.replace("-1.2D1", "-.12d2").replace("2HMM", "2hmm");
    for text in endings.into_iter().chain(framed).chain([other_delimiters, lower_case, comment_edited]) {
        assert_eq!(clean(try_read(text, "igs")).scene, expected);
    }
}

#[test]
fn strings_may_span_lines_and_be_counted_in_bytes_or_characters() {
    let long = "a name, with; delimiters  ".repeat(6) + "in it";
    for (count, name) in [(long.len(), &*long), (7, "Größe"), (6, "Grö,ße"), (3, "short count")] {
        let file = Iges::of(&["110,0.,0.,0.,1.,1.,1.", &format!("308,0,{count}H{name},1,1"), "408,3"]);
        assert_eq!(clean(file.read()).scene.curves[0].layer.as_deref(), Some(name));
    }
}

#[test]
fn coordinates_are_real_sizes_in_the_unit_of_the_file() {
    for (written, units, length) in [
        (",,", Units::Inches, 1.0),
        ("1.,6,2HMM", Units::Meters, 1.0),
        ("1.,3,2HFT", Units::Feet, 1.0),
        ("0.125,10,2HCM", Units::Centimeters, 8.0),
        ("1.,11,3HUIN", Units::Millimeters, 25.4e-6),
    ] {
        let scene = clean(Iges { units: written, ..Iges::of(&["110,,,,1.,,"]) }.read()).scene;
        assert_eq!((scene.units, scene.curves[0].spline().points()[1].x), (Some(units), length));
    }
    let unknown = Iges { units: "0.,3,5HCUBIT", ..Iges::of(&["110,,,,1.,,"]) }.read().unwrap();
    assert_eq!(unknown.scene.units, None);
    assert_warned(&unknown, "is not known");
    assert_warned(&unknown, "model scale");
}

#[test]
fn a_fault_in_the_layout_gives_its_line() {
    let changed = |number: usize, change: fn(&str) -> String| {
        let lines =
            BRACKET_IGES.lines().zip(1..).map(|(line, at)| if at == number { change(line) } else { line.into() });
        try_read(lines.collect::<Vec<_>>().join("\n"), "igs")
    };
    assert_refused(changed(5, |line| line[20..].into()), "line 5: an IGES line has 80 columns");
    assert_refused(changed(5, |line| line.replace('D', "X")), "line 5: column 73");
    assert_refused(changed(4, |line| line.replace("110", "1l0")), "line 4: directory field 1");
    assert_refused(changed(5, |line| line.replace("110", "100")), "line 5: an entity's two directory lines");
    assert_refused(changed(5, |_| String::new()), "halfway through an entity");
    assert_refused(changed(1, |line| line.replace("S ", "C ")), "line 1: binary and compressed IGES are not read");
}
