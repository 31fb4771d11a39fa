//! What shares the viewer's gallery and overlays without a window: `render`, and the bare command.

use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Runs it with neither a display nor an adapter.
fn loftline(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
    command.env("WGPU_ADAPTER_NAME", "no such adapter");
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command.current_dir(folder).args(arguments.split_whitespace()).output().unwrap()
}

fn pixels(png: &[u8]) -> Vec<[u8; 4]> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}

#[test]
fn an_overlay_is_drawn_where_its_point_is() {
    let folder = TempDir::new().unwrap();
    let scene = r#"{"version": 1, "curves": [{"type": "bezier", "points": [[10,10],[50,90],[90,10]]}]}"#;
    std::fs::write(folder.path().join("arch.json"), scene).unwrap();
    let render =
        |more| loftline(folder.path(), &format!("render arch.json -o - --size 100x100 --view 0,0,100,100 {more}"));
    let at_middle_point = |more| pixels(&render(more).stdout)[10 * 100 + 50];
    assert_eq!(at_middle_point(""), [255; 4]);
    assert!(
        matches!(at_middle_point("--show polygon --point 1"), [200..=255, 80..180, 0..40, 255]),
        "it is not orange"
    );
    let refused = render("--show de-boor --at 2");
    assert!(refused.status.code() == Some(1) && String::from_utf8_lossy(&refused.stderr).contains("from 0 to 1"));
}

#[test]
fn without_a_display_the_bare_command_draws_the_gallery_and_overwrites_nothing() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("loftline-gallery.png"), "mine").unwrap();
    let output = loftline(folder.path(), "");
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("loftline-gallery-2.png"));
    assert_eq!(std::fs::read(folder.path().join("loftline-gallery.png")).unwrap(), b"mine");
    let picture = pixels(&std::fs::read(folder.path().join("loftline-gallery-2.png")).unwrap());
    assert!(picture.iter().filter(|&&pixel| pixel != picture[0]).count() > picture.len() / 20);
}

#[test]
fn completions_name_the_commands_and_the_gallery() {
    let script = String::from_utf8(loftline(Path::new("."), "completions bash").stdout).unwrap();
    assert!(script.contains("flatten") && script.contains("corner-cutting"));
}
