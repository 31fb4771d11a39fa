//! `loftline render`, and the choice of adapter that all commands share.

use std::process::{Command, Output};

use tempfile::TempDir;

/// A red stroke from (-4, 1) to (4, 1) at z = -8, four pixels wide.
const SCENE: &str = r##"{"version": 1, "curves": [{"type": "polyline", "points": [[-4, 1, -8], [4, 1, -8]],
    "style": {"color": "#ff0000", "width": 4, "cap": "butt"}}]}"##;

/// No backend has this adapter.
const NO_ADAPTER: &[(&str, &str)] = &[("WGPU_ADAPTER_NAME", "no such adapter")];

fn loftline(arguments: &str, environment: &[(&str, &str)]) -> Output {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("scene.json"), SCENE).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
    command.current_dir(folder.path()).env_remove("XDG_RUNTIME_DIR").envs(environment.iter().copied());
    command.args(arguments.split(' ')).output().unwrap()
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// The columns and the rows of a 64 by 32 picture that hold the stroke, and the colour of its corner.
fn render(arguments: &str) -> ([usize; 2], [usize; 2], [u8; 4]) {
    let output = loftline(&format!("render scene.json -o - --size 64x32 {arguments}"), &[]);
    assert!(output.status.success() && !said(&output).contains("error"), "{}", said(&output));
    let mut reader = png::Decoder::new(std::io::Cursor::new(output.stdout)).read_info().unwrap();
    let mut bytes = vec![0; 64 * 32 * 4];
    reader.next_frame(&mut bytes).unwrap();
    let pixels = bytes.as_chunks::<4>().0;
    let red: Vec<usize> = (0..pixels.len()).filter(|&i| pixels[i] == [255, 0, 0, 255]).collect();
    let (first, last) = (red[0], red[red.len() - 1]);
    ([first % 64, last % 64 + 1], [first / 64, last / 64 + 1], pixels[0])
}

#[test]
fn a_view_box_is_the_picture_with_y_up() {
    assert_eq!(render("--view -8,-4,8,4 --background transparent"), ([16, 48], [10, 14], [0; 4]));
    // A box of another shape is shown whole, in the middle.
    assert_eq!(render("--view -4,-4,4,4 --background #203040"), ([16, 48], [10, 14], [0x20, 0x30, 0x40, 255]));
}

#[test]
fn colours_and_sizes_are_taken_as_people_type_them() {
    for (color, expected) in [("black", [0, 0, 0, 255]), ("Teal", [0, 128, 128, 255]), ("203040", [32, 48, 64, 255])] {
        assert_eq!(render(&format!("--view -8,-4,8,4 --background {color}")).2, expected);
    }
    let picture = loftline("render scene.json -o - --size 20", &[]).stdout;
    assert_eq!(png::Decoder::new(std::io::Cursor::new(picture)).read_info().unwrap().info().size(), (20, 20));
}

#[test]
fn an_eye_projects_by_its_vertical_field_of_view() {
    assert_eq!(render("--eye 0,0,0 --target 0,0,-1 --fov 90"), ([24, 40], [12, 16], [255; 4]));
    assert_eq!(render("--eye 0,0,0 --target 0,0,-1 --fov 90 --up 0,-1,0").1, [16, 20]);
}

#[test]
fn without_a_camera_the_scene_is_fitted() {
    // The line and half its width at each end fill nine tenths of the 64 pixels, so it runs from 5.2 to 58.8.
    assert_eq!(render("--tolerance 1"), ([6, 58], [14, 18], [255; 4]));
}

#[test]
fn bad_options_are_usage_errors_that_name_the_option() {
    for (arguments, word) in [
        ("--size 0x10", "size"),
        ("--size 9000000x9000000", "limit"),
        ("--view 1,1,0,0", "--view"),
        ("--view 0,0,1", "--view"),
        ("--eye 0,0,nan", "--eye"),
        ("--eye 1,1,1 --target 1,1,1", "--eye"),
        ("--eye 0,0,1 --fov 180", "--fov"),
        ("--background reddish", "#rrggbb"),
        ("--tolerance -1", "tolerance"),
        ("--method midpoint --steps 3", "--steps"),
    ] {
        let output = loftline(&format!("render scene.json -o out.png {arguments}"), &[]);
        assert!(output.status.code() == Some(2) && said(&output).contains(word), "{arguments}: {}", said(&output));
    }
}

#[test]
fn without_an_adapter_only_the_cpu_backend_works() {
    let flatten = "flatten scene.json -o - --format csv --tolerance 0.1";
    let automatic = loftline(flatten, NO_ADAPTER);
    assert!(automatic.status.success() && said(&automatic).contains("CPU"), "{}", said(&automatic));
    assert_eq!(automatic.stdout, loftline(&format!("{flatten} --backend gpu"), &[]).stdout);
    for arguments in [&format!("{flatten} --backend gpu"), "render scene.json -o out.png --backend gpu"] {
        let output = loftline(arguments, NO_ADAPTER);
        assert!(output.status.code() == Some(1) && said(&output).contains("no graphics adapter"), "{}", said(&output));
    }
}

#[test]
fn the_summary_says_what_drew_a_picture() {
    let render = |backend: &str, environment| {
        loftline(&format!("render scene.json -o - --size 64x32 --backend {backend}"), environment)
    };
    let (automatic, on_cpu, on_gpu) = (render("auto", NO_ADAPTER), render("cpu", &[]), render("gpu", &[]));
    assert!(
        [&automatic, &on_cpu].iter().all(|output| said(output).contains("64x32 pixels, on the CPU")),
        "{}",
        said(&automatic)
    );
    assert!(automatic.stdout.starts_with(b"\x89PNG") && automatic.stdout == on_cpu.stdout);
    assert!(on_gpu.status.success() && !said(&on_gpu).contains("the CPU"), "{}", said(&on_gpu));
    assert!(!said(&render("auto", &[])).contains("software"));
}

#[test]
#[cfg(target_os = "linux")]
fn too_old_an_opengl_is_named_and_left_to_the_cpu() {
    // Mesa then offers what NVIDIA's driver does.
    let old = &[("WGPU_BACKEND", "gl"), ("MESA_GL_VERSION_OVERRIDE", "3.3"), ("MESA_GLSL_VERSION_OVERRIDE", "330")];
    let [on_gpu, automatic] = ["gpu", "auto"]
        .map(|backend| said(&loftline(&format!("render scene.json -o - --size 64x32 --backend {backend}"), old)));
    assert!(on_gpu.contains("OpenGL, version 3.3") && on_gpu.contains("needs OpenGL 4.3"), "{on_gpu}");
    assert!(automatic.contains("on the CPU"), "{automatic}");
}

#[test]
fn every_command_has_examples_in_its_help() {
    for command in ["render", "flatten", "eval", "convert", "mesh", "info", "bench", "completions"] {
        let help = String::from_utf8(loftline(&format!("{command} --help"), &[]).stdout).unwrap();
        assert!(help.split_once("Examples:").is_some_and(|(_, examples)| examples.contains(command)), "{command}");
    }
    assert!(String::from_utf8(loftline("--version", &[]).stdout).unwrap().contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn hidden_layers_are_drawn_only_when_they_are_named() {
    let folder = TempDir::new().unwrap();
    let line = |layer: &str, y: u32| format!("0 LINE 8 {layer} 370 100 10 0 20 {y} 11 8 21 {y} ");
    let layers = "0 SECTION 2 TABLES 0 LAYER 2 Off 62 -1 0 LAYER 2 On 62 5 0 ENDSEC ";
    let text = format!("{layers}{}{}0 EOF", line("Off", 2), line("On", 6));
    std::fs::write(folder.path().join("a.dxf"), text.replace(' ', "\n")).unwrap();
    let shows = |flags: &str| {
        let arguments = format!("render a.dxf -o - --size 32 --view 0,0,8,8{flags}");
        let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
        let output = command.current_dir(folder.path()).args(arguments.split(' ')).output().unwrap();
        let mut bytes = vec![0; 32 * 32 * 4];
        png::Decoder::new(std::io::Cursor::new(&output.stdout)).read_info().unwrap().next_frame(&mut bytes).unwrap();
        let has = |color: [u8; 4]| bytes.as_chunks().0.contains(&color);
        (has([255, 0, 0, 255]), has([0, 0, 255, 255]), said(&output).contains("left out"))
    };
    assert_eq!([shows(""), shows(" --layer off")], [(false, true, true), (true, false, false)]);
}
