//! A part through `info`, `convert`, `mesh` and `render`.

use std::path::Path;
use std::process::Command;

const FLANGE: &str = include_str!("../cad/fixtures/flange.step");

fn folder_with(text: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.step"), text).unwrap();
    folder
}

/// The exit status, the output and the messages.
fn run(folder: &Path, arguments: &str) -> (i32, Vec<u8>, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_loftline")).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), output.stdout, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_part_is_measured_and_meshes_the_same_after_a_scene_file() {
    let folder = folder_with(FLANGE);
    let facts: serde_json::Value = serde_json::from_slice(&run(folder.path(), "info a.step --json").1).unwrap();
    assert_eq!((&facts["assembly"]["faces"], &facts["assembly"]["parts"][0]["name"]), (&16.into(), &"Flange".into()));
    assert!((facts["assembly"]["volume"].as_f64().unwrap() / 109_203.184 - 1.0).abs() < 2e-4);

    assert_eq!(run(folder.path(), "convert a.step -o a.json --strict").0, 0);
    let [direct, saved] =
        ["a.step", "a.json"].map(|file| run(folder.path(), &format!("mesh {file} -o - --format glb -t 0.1 --strict")));
    assert!(direct.2.contains("1 part with 16 faces") && direct.2.contains("(watertight)"), "{}", direct.2);
    assert!(direct.1.starts_with(b"glTF") && direct.1 == saved.1);
}

#[test]
fn a_gap_in_the_file_is_measured_aloud() {
    let cylinder = FLANGE.lines().find(|line| line.contains("CYLINDRICAL_SURFACE")).unwrap();
    let folder = folder_with(&FLANGE.replace(cylinder, &cylinder.replace("50.", "50.2")));
    let (status, _, said) = run(folder.path(), "mesh a.step -o a.stl -t 0.1");
    assert!(
        status == 0 && said.contains("miss their faces by up to 2.00e-1") && said.contains("(watertight)"),
        "{said}"
    );
    assert_eq!(run(folder.path(), "mesh a.step -o a.stl -t 0.1 --strict").0, 1);
}

#[test]
fn standard_views_sections_and_wireframes_cover_what_they_should() {
    let folder = folder_with(FLANGE);
    // In square millimetres: the flange is 100 wide, and fills nine tenths of the picture.
    let covered = |options: &str| {
        let (status, png, said) =
            run(folder.path(), &format!("render a.step -o - --size 450 --background transparent {options}"));
        assert_eq!(status, 0, "{said}");
        let mut bytes = vec![0; 450 * 450 * 4];
        png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().next_frame(&mut bytes).unwrap();
        bytes.chunks(4).filter(|pixel| pixel[3] == 255).count() as f64 / 4.05_f64.powi(2)
    };
    let from_above = std::f64::consts::PI * (2500.0 - 169.0 - 6.0 * 4.5 * 4.5);
    for (options, area) in [
        ("--from top", from_above),
        ("--from bottom --section -x=0", from_above / 2.0),
        ("--from left --section z=7", 700.0),
    ] {
        assert!((covered(options) / area - 1.0).abs() < 0.06, "{options}: {}", covered(options));
    }
    assert!(covered("--from top --edges-only") < 0.1 * from_above);
    assert_eq!(run(folder.path(), "render a.step -o a.png --section w=1").0, 2);
}

#[test]
fn the_rim_has_the_colour_of_its_radius_and_a_drawing_has_nothing_to_analyse() {
    let folder = folder_with(FLANGE);
    // Where the rim looks at the eye, its radius of 50 is in the middle of a scale that ends at 25, which is orange.
    let orange_pixels = |options: &str| {
        let (status, png, said) = run(
            folder.path(),
            &format!("render a.step -o - --size 450 --background transparent --from front {options}"),
        );
        assert_eq!(status, 0, "{said}");
        let mut bytes = vec![0; 450 * 450 * 4];
        png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().next_frame(&mut bytes).unwrap();
        let middle_column = bytes.chunks(4).skip(225).step_by(450).skip(100);
        middle_column.filter(|pixel| pixel.iter().zip([0xf7, 0xb0, 0x3c]).all(|(&a, b)| a.abs_diff(b) <= 3)).count()
    };
    assert!(orange_pixels("--analysis radius --radius 25") > 25);
    assert_eq!(orange_pixels("--analysis gaussian --radius 25"), 0);
    for wrong in ["--analysis mean --radius 0", "--analysis zebra --stripes 0", "--radius 5"] {
        assert_eq!(run(folder.path(), &format!("render a.step -o a.png {wrong}")).0, 2, "{wrong}");
    }
    let (status, _, said) = run(folder.path(), "render --gallery hull -o a.png --size 50 --analysis zebra");
    assert!(status == 0 && said.contains("only surfaces and parts"), "{said}");
}
