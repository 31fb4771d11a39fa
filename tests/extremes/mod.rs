//! Each number of a fixture of every format is set in turn to an extreme, and the file is taken through flattening,
//! meshing and the writers. Such files mostly still read, so they get further than random damage does.

mod exercise;

use std::ops::Range;

use loftline::formats::ReadOptions;

const EXTREMES: [&str; 8] = ["0", "-1", "26", "1.E-300", "1.E-11", "1.E11", "9.E99", "-9.E99"];

/// The columns of an IGES line that hold parameters.
const IGES_DATA_COLUMNS: usize = 64;

fn numbers(text: &str) -> impl Iterator<Item = Range<usize>> {
    let words = text.split(|letter: char| !(letter.is_ascii_digit() || "-.".contains(letter)));
    words.filter(|word| word.parse::<f64>().is_ok()).map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}

/// `text` with `number` replaced, unless the columns of an IGES file leave no room.
fn replaced(text: &str, number: Range<usize>, extreme: &str, extension: &str) -> Option<String> {
    let (before, after) = (&text[..number.start], &text[number.end..]);
    if extension != "igs" {
        return Some([before, extreme, after].concat());
    }
    let column = before.rsplit('\n').next()?.len();
    let (rest, after) = after.split_at(IGES_DATA_COLUMNS.checked_sub(column + number.len())?);
    let (data, room) = ([extreme, rest.trim_end()].concat(), IGES_DATA_COLUMNS - column);
    (data.len() <= room).then(|| format!("{before}{data:room$}{after}"))
}

fn try_extremes(text: &str, extension: &str, options: &ReadOptions) {
    let (mut tried, mut taken_through) = (0, 0);
    for number in numbers(text) {
        for file in EXTREMES.iter().filter_map(|extreme| replaced(text, number.clone(), extreme, extension)) {
            let exercise = || exercise::exercise(file.as_bytes(), extension, options);
            taken_through += usize::from(std::panic::catch_unwind(exercise).unwrap_or_else(|_| panic!("on\n{file}")));
            tried += 1;
        }
    }
    assert!(taken_through > tried / 10, "only {taken_through} of {tried} files were read");
}

/// The same for a binary file, in which any four bytes may be a count or a float.
fn try_binary_extremes(original: &[u8], extension: &str) {
    let counts = [0, 1, 2, 26, 65_535, i32::MAX, i32::MIN, -1, -2].map(i32::to_le_bytes);
    let floats = [-1.0, 1e-11, 1e11, f32::MAX, f32::MIN, f32::MIN_POSITIVE, f32::INFINITY].map(f32::to_le_bytes);
    let (mut tried, mut taken_through) = (0, 0);
    for offset in (0..=original.len() - 4).step_by(2) {
        for extreme in counts.iter().chain(&floats) {
            // What is added at the end varies the length, by which `exercise` picks its writers.
            let file = [&original[..offset], extreme, &original[offset + 4..], &[0; 40][..tried % 41]].concat();
            let exercise = || exercise::exercise(&file, extension, &ReadOptions::default());
            let outcome = std::panic::catch_unwind(exercise);
            taken_through += usize::from(outcome.unwrap_or_else(|_| panic!("with {extreme:?} at byte {offset}")));
            tried += 1;
        }
    }
    assert!(taken_through > tried / 2, "only {taken_through} of {tried} files were read");
}

#[test]
fn hair() {
    try_binary_extremes(include_bytes!("../strands/fixtures/tuft.hair"), "hair");
}

#[test]
fn bcc() {
    try_binary_extremes(include_bytes!("../strands/fixtures/stitch.bcc"), "bcc");
}

#[test]
fn dxf_details() {
    let options = ReadOptions::default().with_details(true).with_fonts(loftline::text::Fonts::Embedded);
    try_extremes(include_str!("../dxf/fixtures/details.dxf"), "dxf", &options);
}

macro_rules! fixtures {
    ($($test:ident: $path:literal,)*) => {$(
        #[test]
        fn $test() {
            try_extremes(include_str!($path), $path.rsplit('.').next().unwrap(), &ReadOptions::default());
        }
    )*};
}

fixtures! {
    dxf: "../dxf/fixtures/bracket.dxf",
    svg: "../drawings/fixtures/bracket.svg",
    obj: "../drawings/fixtures/free_form.obj",
    nurbs_python_curve: "../drawings/fixtures/quarter.json",
    nurbs_python_surface: "../drawings/fixtures/wall.json",
    point_list: "../drawings/fixtures/stations.csv",
    airfoil: "../drawings/fixtures/lednicer.dat",
    scene_curves: "../scene_file/fixtures/version-1.json",
    scene_surfaces: "../scene_file/fixtures/version-1-surfaces.json",
    iges: "../cad/fixtures/bracket.igs",
    step: "../cad/fixtures/bracket.step",
    bezier_patches: "../surfaces/fixtures/tent.bpt",
}
