//! The real window, on an X server of its own. It needs Xvfb and xdotool, and fails without them.

mod desktop;
mod no_loss;
mod pictures;

use std::path::Path;

use desktop::{Desktop, until};
use loftline::formats::{ReadOptions, read};
use loftline::glam::DVec3;

const ARCH: &str = r##"{"version": 1, "curves": [{"type": "catmull-rom", "points": [[0,0],[4,6],[9,5],[12,0]],
    "style": {"color": "#ff00ff", "width": 6}}]}"##;

fn points(path: &Path) -> Vec<DVec3> {
    let scene = read(&std::fs::read(path).unwrap(), path, &ReadOptions::default()).unwrap().scene;
    assert_eq!(scene.curves[0].shape().family(), "catmull-rom");
    scene.curves[0].shape().points().to_vec()
}

#[test]
fn the_window_shows_zooms_edits_saves_survives_and_quits() {
    let desktop = Desktop::start();
    let path = desktop.folder().join("arch.json");
    std::fs::write(&path, ARCH).unwrap();
    let original = points(&path);
    let mut viewer = desktop.view(&path);
    let window = desktop.focus("Loftline");
    let fitted = until("the curve shows in its own colour", || Some(desktop.magenta()).filter(|&pixels| pixels > 1000));

    desktop.xdotool(&format!("windowfocus {window} mousemove --window {window} 600 400 click --repeat 4 5"));
    until("the wheel zooms out", || (200..fitted * 2 / 3).contains(&desktop.magenta()).then_some(()));

    desktop.xdotool("key bracketright Right ctrl+s");
    let moved = until("the nudge is saved", || Some(points(&path)).filter(|points| *points != original));
    assert!(moved[0].x > 0.0 && moved[0].y == 0.0 && moved[1..] == original[1..]);
    desktop.xdotool("key ctrl+z ctrl+s");
    until("the undo is saved", || (points(&path) == original).then_some(()));

    for (away, back) in [("windowsize {} 1 1", "windowsize {} 1100 700"), ("windowunmap {}", "windowmap {}")] {
        desktop.xdotool(&away.replace("{}", &window));
        until("the curve is out of sight", || (desktop.magenta() == 0).then_some(()));
        desktop.xdotool(&back.replace("{}", &window));
        until("the curve is back", || (desktop.magenta() > 200).then_some(()));
    }

    std::fs::write(&path, ARCH.replace("#ff00ff", "#00ff00")).unwrap();
    until("the changed file is reloaded", || (desktop.magenta() == 0).then_some(()));
    desktop.xdotool(&format!("windowfocus {window} key ctrl+q"));
    assert!(until("the program ends", || viewer.0.try_wait().unwrap()).success());
}

#[test]
fn without_a_display_or_a_file_it_says_so() {
    let view = |argument: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_loftline"));
        let output = command.args(["view", argument]).env_clear().output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(view("--gallery=torus").contains("no display"));
    assert!(view("nowhere.dxf").contains("nowhere.dxf: cannot open it"));
}
