//! Signals, outside changes and the clipboard, which only a real process in a real window meets.

use std::path::PathBuf;

use super::desktop::{Desktop, Process, until};
use super::{ARCH, points};
use crate::signals::{is_ignored, send};

fn arch_on(desktop: &Desktop, name: &str, content: &str) -> (Process, PathBuf) {
    let path = desktop.folder().join(name);
    std::fs::write(&path, content).unwrap();
    let viewer = desktop.view(&path);
    desktop.focus(&format!("^{name}"));
    (viewer, path)
}

#[test]
fn edits_are_offered_again_after_any_signal() {
    let desktop = Desktop::start();
    let (mut viewer, path) = arch_on(&desktop, "arch.json", ARCH);
    for (index, signal) in ["TERM", "HUP", "KILL"].into_iter().filter(|signal| !is_ignored(signal)).enumerate() {
        until("the curve shows", || (desktop.magenta() > 1000).then_some(()));
        desktop.xdotool(&format!("key {}Up", "bracketright ".repeat(index + 1)));
        desktop.focus(r"^\*arch");
        // The others give the viewer time to finish its copy.
        if signal == "KILL" {
            until("there is a copy", || desktop.recovery_copies().pop());
        }
        send(signal, &viewer.0);
        assert!(!until("the program ends", || viewer.0.try_wait().unwrap()).success());
        let (before, copies) = (points(&path), desktop.recovery_copies());
        let edited = points(&copies[0]);
        assert!(copies.len() == 1 && edited[index].y > before[index].y, "{signal}");

        viewer = desktop.view(&path);
        desktop.focus("^arch");
        desktop.xdotool("key ctrl+shift+r");
        desktop.focus(r"^\*arch");
        desktop.xdotool("key ctrl+s");
        until("the copy is saved and gone", || (points(&path) == edited && !copies[0].exists()).then_some(()));
        // The next round takes the star for its own edit, so this one must be gone.
        desktop.focus("^arch");
    }
}

#[test]
fn quitting_asks_about_a_deleted_file_and_saves_it_again() {
    let desktop = Desktop::start();
    let (mut viewer, path) = arch_on(&desktop, "arch.json", ARCH);
    until("the curve shows", || (desktop.magenta() > 1000).then_some(()));
    let original = points(&path);
    std::fs::remove_file(&path).unwrap();
    desktop.xdotool("key ctrl+q");
    until("a question dims the canvas", || (desktop.magenta() == 0).then_some(()));
    assert!(viewer.0.try_wait().unwrap().is_none());
    desktop.xdotool("key Return");
    assert!(until("the program ends", || viewer.0.try_wait().unwrap()).success());
    assert_eq!((points(&path), desktop.recovery_copies()), (original, Vec::new()));
}

#[test]
fn a_curve_is_copied_from_one_process_to_another() {
    let desktop = Desktop::start();
    let (_first, source) = arch_on(&desktop, "arch.json", ARCH);
    until("the curve shows", || (desktop.magenta() > 1000).then_some(()));
    desktop.xdotool("key period ctrl+x");
    until("the curve is cut", || (desktop.magenta() == 0).then_some(()));
    let (_second, target) = arch_on(&desktop, "other.json", &ARCH.replace("[4,6]", "[4,-6]"));
    until("the other curve shows", || (desktop.magenta() > 1000).then_some(()));
    desktop.xdotool("key period Delete ctrl+v ctrl+s");
    until("the pasted curve is saved", || (points(&target) == points(&source)).then_some(()));
}
