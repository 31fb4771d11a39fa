//! Files that other programs change, replace or delete under the window.

use std::fs;

use super::*;
use crate::viewer::source::DiskState;

/// Ways to put other content at a path.
const CHANGES: [fn(&Path); 3] = [
    |path| fs::write(path, &TRACK[..100]).unwrap(),
    |path| {
        fs::remove_dir_all(path.parent().unwrap()).unwrap();
        fs::create_dir(path.parent().unwrap()).unwrap();
        fs::write(path, TRACK.replace("Track", "Other")).unwrap();
    },
    // The same length and the same date.
    |path| {
        let date = path.metadata().unwrap().modified().unwrap();
        fs::write(path, TRACK.replace("Track", "Other")).unwrap();
        fs::File::options().write(true).open(path).unwrap().set_modified(date).unwrap();
    },
];

fn track_in_a_folder() -> (Window, PathBuf) {
    let mut window = Window::new();
    let path = window.folder.path().join("drawings/track.json");
    fs::create_dir(path.parent().unwrap()).unwrap();
    fs::write(&path, TRACK).unwrap();
    window.open(&path);
    (window, path)
}

#[test]
fn saving_asks_before_it_replaces_a_newer_file_even_if_no_change_was_noticed() {
    for change in CHANGES {
        let (mut window, path) = track_in_a_folder();
        window.app().tasks.watch(None);
        window.nudge();
        change(&path);
        let newer = fs::read(&path).unwrap();
        window.keys(Modifiers::COMMAND, &[Key::S]);
        window.click("Cancel");
        window.keys(Modifiers::COMMAND, &[Key::Q]);
        window.click("Save");
        assert!(fs::read(&path).unwrap() == newer && !window.app().has_quit);
        window.click("Replace");
        assert!(scene_in(&path) == window.scene() && window.app().has_quit);
    }
}

#[test]
fn enter_at_every_question_keeps_both_versions() {
    let (mut window, path) = track_in_a_folder();
    window.nudge();
    CHANGES[0](&path);
    window.until(|app| matches!(app.prompt, Some(Prompt::ChangedOnDisk)));
    window.keys(Modifiers::NONE, &[Key::Enter]);
    window.keys(Modifiers::COMMAND, &[Key::S]);
    (0..2).for_each(|_| window.keys(Modifiers::NONE, &[Key::Enter]));
    assert_eq!(fs::read_to_string(&path).unwrap(), TRACK[..100]);
    assert_eq!(scene_in(&path.with_file_name("track-new.json")), window.scene());
}

#[test]
fn a_file_that_is_only_touched_raises_no_question() {
    let (mut window, path) = track_in_a_folder();
    for _ in 0..2 {
        window.nudge();
        fs::write(&path, fs::read(&path).unwrap()).unwrap();
        window.keys(Modifiers::COMMAND, &[Key::S]);
        assert!(window.app().prompt.is_none() && scene_in(&path) == window.scene());
    }
}

#[test]
fn every_way_of_leaving_asks_when_the_window_holds_the_only_copy() {
    let losses: [fn(&Path); 2] = [|path| fs::remove_file(path).unwrap(), |path| fs::write(path, "{").unwrap()];
    for (name, content) in [("track.json", TRACK), ("washer.dxf", WASHER)] {
        for lose in losses {
            let (mut window, path) = Window::opening(name, content);
            window.app().tasks.watch(None);
            lose(&path);
            for (modifiers, key) in
                [(Modifiers::COMMAND, Key::Q), (Modifiers::COMMAND, Key::N), (Modifiers::NONE, Key::PageDown)]
            {
                window.keys(modifiers, &[key]);
                assert!(matches!(window.app().prompt, Some(Prompt::Unsaved(_))) && window.shows("the only copy"));
                window.click("Cancel");
            }
        }
    }
}

#[test]
fn a_deleted_file_is_announced_and_saved_again_or_elsewhere() {
    let (mut window, path) = track_in_a_folder();
    let original = scene_in(&path);
    fs::remove_file(&path).unwrap();
    window.until(|app| app.title().starts_with('*'));
    window.click("Save it again");
    assert!(scene_in(&path) == original && !window.shows("the only copy"));

    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    window.keys(Modifiers::COMMAND, &[Key::S]);
    window.keys(Modifiers::NONE, &[Key::Enter]);
    assert_eq!(scene_in(&window.folder.path().join("track.json")), original);
}

#[test]
fn changes_are_followed_into_a_new_folder_and_each_reload_can_be_undone() {
    let (mut window, path) = track_in_a_folder();
    let original = scene_in(&path);
    CHANGES[1](&path);
    window.until(|app| app.editor.document.undo_label() == Some("reload"));
    assert_eq!((window.scene(), window.app().editor.disk), (scene_in(&path), DiskState::Same));

    let sheet = gallery::find("sheet").unwrap().scene;
    crate::viewer::source::save(&sheet, &path).unwrap();
    window.until(|app| !app.editor.sets.surfaces.is_empty());
    window.keys(Modifiers::COMMAND, &[Key::Z, Key::Z]);
    let sets = &window.app().editor.sets;
    assert!(sets.surfaces.is_empty() && sets.curves.len() == 2);
    assert_eq!((window.scene(), window.app().title().as_str()), (original, "*track.json - Loftline"));
}
