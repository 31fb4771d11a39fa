//! Opening, reloading and leaving, in such a way that no work is lost unasked.

use std::path::PathBuf;

use anyhow::Result;
use loftline::scene::Scene;

use super::tasks::{LoadReason, LoadedFiles, TaskEvent};
use super::{App, Notice, Prompt};
use crate::common::{input, output};
use crate::platform::Shareable;
use crate::viewer::editor::{Editor, Origin};
use crate::viewer::recovery::LostWork;
use crate::viewer::source::{DiskState, SourceFiles, short_name};

/// Something that replaces the editor or ends the program.
pub enum FileAction {
    Quit,
    New,
    Example(usize),
    Open(SourceFiles),
    Reload,
    /// Opening the lost work that is on offer.
    Recover,
    /// Showing an editor that has been read.
    Show(Box<LoadedFiles>),
}

impl App {
    /// Leaves the editor, after asking if that would lose edits, or the only copy of a file.
    pub fn request(&mut self, action: FileAction) {
        self.editor.keep_draft();
        let would_lose = match action {
            FileAction::Reload => self.editor.document.is_modified(),
            // An example keeps its edits until the end, and is then asked about with the others, if there are any.
            FileAction::Quit if self.editor.example_index().is_some() => {
                self.edited_examples.is_empty() && self.editor.is_unsaved()
            }
            _ if self.editor.example_index().is_some() => false,
            _ => {
                self.editor.check_disk();
                self.editor.is_unsaved()
            }
        };
        if would_lose {
            self.prompt = Some(Prompt::Unsaved(action));
        } else {
            self.perform(action);
        }
    }

    /// Leaves the editor and gives up its edits. Quitting still asks, once, about the edited examples.
    pub fn perform(&mut self, action: FileAction) {
        let palette = self.appearance.palette;
        self.tasks.cancel_loading();
        let editor = match (action, &self.editor.origin) {
            (FileAction::Quit, _) if self.edited_examples.is_empty() => return self.has_quit = true,
            (FileAction::Quit, _) => return self.prompt = Some(Prompt::EditedExamples),
            (FileAction::Open(source), _) => return self.load(source, LoadReason::Open),
            (FileAction::Recover, _) => return self.recover(),
            (FileAction::Show(loaded), _) => return self.show_loaded(*loaded),
            // A file that could not be read before has no view to keep.
            (FileAction::Reload, Origin::Files(source)) if self.editor.document.ids().is_empty() => {
                return self.load(source.clone(), LoadReason::Open);
            }
            (FileAction::Reload, Origin::Files(source)) => return self.load(source.clone(), LoadReason::Reload),
            (FileAction::Reload, &Origin::Example { index, .. }) => Editor::example(index, palette).map(|mut fresh| {
                fresh.document.succeed(std::mem::take(&mut self.editor.document));
                fresh
            }),
            (FileAction::Example(index), _) if self.editor.example_index() == Some(index) => return,
            (FileAction::Example(index), _) => {
                self.edited_examples.remove(&index).map_or_else(|| Editor::example(index, palette), Ok)
            }
            (FileAction::New | FileAction::Reload, _) => Editor::new(Scene::default(), Origin::Blank, palette),
        };
        let result = editor.map(|editor| self.show(editor));
        self.alert(result);
    }

    /// The examples with edits that are not saved, the open one first.
    pub fn unsaved_examples(&self) -> impl Iterator<Item = &Editor> {
        let open = Some(&self.editor).filter(|editor| editor.example_index().is_some() && editor.is_unsaved());
        open.into_iter().chain(self.edited_examples.values())
    }

    /// Shows the first of those and asks where to save it, and then goes on quitting.
    pub fn save_example_and_quit(&mut self) {
        let Some(index) = self.unsaved_examples().next().and_then(Editor::example_index) else { return };
        self.perform(FileAction::Example(index));
        self.save(Some(FileAction::Quit));
    }

    pub fn open(&mut self, paths: Vec<PathBuf>) {
        self.request(FileAction::Open(SourceFiles::new(paths, input::Options::default())));
    }

    /// Opens the command line's files in an editor of their own, so that one which is at fault shows once it is mended.
    pub fn start_with(&mut self, source: SourceFiles) {
        self.editor.origin = Origin::Files(source.clone());
        self.editor.imported = source.paths.clone();
        self.tasks.watch(Some(&source));
        self.load(source, LoadReason::Open);
    }

    fn load(&mut self, mut source: SourceFiles, reason: LoadReason) {
        let palette = self.appearance.palette;
        self.start_loading(source.name(), move || {
            let (scene, reports) = source.read()?;
            Ok(LoadedFiles { editor: Editor::new(scene, Origin::Files(source), palette)?, reports, reason })
        });
    }

    /// The lost work to offer: that on the open file if there is any, and else the newest.
    pub fn offer(&self) -> Option<&LostWork> {
        self.lost_work.first()
    }

    /// Stops offering it. Unless it is `discarded`, the next start offers it again.
    pub fn decline_offer(&mut self, discarded: bool) {
        if let Some(work) = (!self.lost_work.is_empty()).then(|| self.lost_work.remove(0)).filter(|_| discarded) {
            let result = self.recovery.discard(&work);
            self.alert(result);
        }
    }

    fn recover(&mut self) {
        let Some(work) = self.offer().cloned() else { return };
        let read = self.recovery.reader(work.clone(), self.appearance.palette);
        self.start_loading(work.name().to_owned(), move || {
            Ok(LoadedFiles { editor: read()?, reports: Vec::new(), reason: LoadReason::Recover(work) })
        });
    }

    fn start_loading(&mut self, name: String, read: impl FnOnce() -> Result<LoadedFiles> + Shareable + 'static) {
        self.leaving = (self.editor.id, self.editor.document.version());
        self.tasks.start_loading(name, read);
    }

    fn show_loaded(&mut self, LoadedFiles { mut editor, reports, reason }: LoadedFiles) {
        let mut done = None;
        let compares = self.editor.compares && matches!(reason, LoadReason::Reload);
        match reason {
            LoadReason::Open => {}
            LoadReason::Reload => {
                editor.succeed(&mut self.editor);
                done = Some("Reloaded");
            }
            LoadReason::Recover(work) => {
                self.lost_work.retain(|other| *other != work);
                self.recovery.adopt(work, &editor);
                done = Some("Recovered");
            }
        }
        self.show(editor);
        self.editor.compares = compares;
        let paths = self.editor.source().map(|source| source.paths.clone()).unwrap_or_default();
        let mut lines = Vec::new();
        for (path, report) in paths.iter().zip(&reports) {
            input::print_report(path, report);
            let name = short_name(path);
            lines.extend(input::warnings(report).iter().chain(&report.notes).map(|line| format!("{name}: {line}")));
        }
        self.notice = (!lines.is_empty()).then_some(Notice { is_error: false, lines });
        self.status = done.map(|done| Ok(format!("{done} {}", self.editor.name())));
    }

    /// Takes the camera that the command line asked for, now that there is a scene and a canvas to apply it to.
    pub fn aim_as_asked(&mut self) {
        self.editor.parts = self.first_parts.take_if(|_| self.has_shown).unwrap_or(self.editor.parts);
        if let Some(arguments) = self.first_camera.take_if(|_| self.has_shown) {
            let camera = arguments.camera(self.editor.document.bounds(), self.editor.navigation.aspect());
            let result = camera.map(|camera| self.editor.navigation.set_camera(camera));
            self.alert(result);
        }
    }

    /// Takes in what the other threads have finished, unless a question is open, which is about the editor as it stands.
    pub fn poll_tasks(&mut self) {
        while let Some(event) = self.prompt.is_none().then(|| self.tasks.next_event()).flatten() {
            match event {
                TaskEvent::Loaded { result, .. } => self.loaded(result),
                TaskEvent::Exported(result) => {
                    let result = result.map(|lines| self.notice = Some(Notice { is_error: false, lines }));
                    self.alert(result);
                }
                TaskEvent::Touched => self.is_touched = true,
                // It would fail again after every edit.
                TaskEvent::RecoveryFailed(_) if self.has_warned_of_recovery => {}
                TaskEvent::RecoveryFailed(error) => {
                    self.has_warned_of_recovery = true;
                    self.alert(Err(error.context("no recovery copy of your changes can be kept")));
                }
            }
        }
        if self.tasks.loading.is_none() && self.prompt.is_none() && std::mem::take(&mut self.is_touched) {
            self.follow_disk();
        }
    }

    fn follow_disk(&mut self) {
        self.editor.check_disk();
        if self.editor.disk != DiskState::Changed {
            return;
        }
        self.editor.keep_draft();
        if self.editor.document.is_modified() {
            self.prompt = Some(Prompt::ChangedOnDisk);
        } else {
            // The scene is about to follow the file. It is at risk only if that fails.
            self.editor.disk = DiskState::Same;
            self.perform(FileAction::Reload);
        }
    }

    fn loaded(&mut self, result: Result<Box<LoadedFiles>>) {
        self.editor.keep_draft();
        match result {
            Ok(loaded) if self.leaving == (self.editor.id, self.editor.document.version()) => self.show_loaded(*loaded),
            // The scene was edited while the file was being read.
            Ok(loaded) => self.request(FileAction::Show(loaded)),
            Err(error) => {
                output::say(format_args!("error: {error:#}"));
                self.editor.check_disk();
                self.has_failed = !self.has_shown;
                self.alert(Err(error));
            }
        }
    }
}
