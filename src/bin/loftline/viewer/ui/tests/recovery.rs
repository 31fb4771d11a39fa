//! Work that outlives its window. Dropping a window without quitting is what a crash does.

use std::fs;

use super::*;

impl Window {
    fn restarted(self) -> Self {
        let folder = Rc::clone(&self.folder);
        drop(self);
        let mut window = Self::in_folder(folder);
        window.settle();
        window
    }

    fn recover(&mut self) {
        self.click("Recover");
        self.until(|app| app.tasks.loading.is_none());
    }

    fn copies(&mut self) -> usize {
        self.app().recovery.flusher()();
        fs::read_dir(self.folder.path().join("recovery")).map_or(0, Iterator::count)
    }
}

#[test]
fn edits_outlive_two_crashes_and_then_save_to_their_file() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    window.nudge();
    let edited = window.scene();
    for _ in 0..2 {
        window = window.restarted();
        assert!(window.shows("Changes to “track.json” from a moment ago"));
        window.recover();
        assert_eq!((&window.scene(), window.app().title().as_str()), (&edited, "*track.json - Loftline"));
        assert!(window.copies() == 1 && !window.shows("never saved"));
    }
    assert_eq!(fs::read_to_string(&path).unwrap(), TRACK);
    window.keys(Modifiers::COMMAND, &[Key::S]);
    assert_eq!((scene_in(&path), window.copies()), (edited, 0));
}

#[test]
fn recovered_work_replaces_neither_a_newer_file_nor_an_import() {
    for (name, content) in [("track.json", TRACK), ("washer.dxf", WASHER)] {
        let (mut window, path) = Window::opening(name, content);
        window.nudge();
        window = window.restarted();
        let newer = format!("{content}\n");
        fs::write(&path, &newer).unwrap();
        window.recover();
        window.keys(Modifiers::COMMAND, &[Key::S]);
        assert!(matches!(window.app().prompt, Some(Prompt::Overwrite(_) | Prompt::File(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), newer);
    }
}

#[test]
fn a_copy_goes_when_its_work_is_undone_or_given_up() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    for leave in [Key::Z, Key::Q] {
        window.nudge();
        assert_eq!(window.copies(), 1);
        window.keys(Modifiers::COMMAND, &[leave]);
        if leave == Key::Q {
            window.click("Discard");
        }
        assert_eq!(window.copies(), 0);
    }
}

#[test]
fn a_running_windows_copy_is_not_offered_and_a_declined_one_stays_until_it_is_deleted() {
    let (mut first, _) = Window::opening("track.json", TRACK);
    first.nudge();
    assert_eq!(first.copies(), 1);
    assert!(Window::in_folder(Rc::clone(&first.folder)).app().offer().is_none());
    let mut window = first.restarted();
    window.click("Later");
    assert!(!window.shows("never saved"));
    window.keys(Modifiers::COMMAND, &[Key::Q]);
    window = window.restarted();
    window.click("Delete them…");
    assert_eq!(window.copies(), 1);
    window.click("Delete");
    assert_eq!(window.copies(), 0);
}

#[test]
fn examples_drafts_and_deleted_files_have_copies_too_and_the_open_files_comes_first() {
    let (mut window, path) = Window::opening("track.json", TRACK);
    fs::remove_file(&path).unwrap();
    window.until(|app| app.editor.is_unsaved());
    window = window.restarted();
    window.app().request(FileAction::Example(2));
    window.nudge();
    window.keys(Modifiers::COMMAND, &[Key::N]);
    [DVec3::ZERO, DVec3::ONE].into_iter().for_each(|point| window.app().editor.document.extend_draft(point));
    window.settle();
    assert_eq!(window.copies(), 3);

    window = window.restarted();
    fs::write(&path, TRACK).unwrap();
    window.open(&path);
    assert_eq!(window.app().offer().unwrap().name(), "track.json");
    while window.app().offer().unwrap().name() != "Untitled" {
        window.click("Later");
    }
    window.recover();
    assert_eq!(window.scene().curves[0].shape().points(), [DVec3::ZERO, DVec3::ONE]);
}

#[test]
fn a_copy_that_cannot_be_kept_or_read_is_reported() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    let root = window.folder.path().join("recovery");
    fs::write(&root, "not a folder").unwrap();
    window.nudge();
    window.until(|app| app.notice.is_some());
    assert!(window.shows("no recovery copy"));

    fs::remove_file(&root).unwrap();
    fs::create_dir_all(root.join("cut")).unwrap();
    fs::write(root.join("cut/scene.json"), &TRACK[..100]).unwrap();
    window = window.restarted();
    window.recover();
    assert!(window.shows("is damaged") && window.copies() == 1);
}
