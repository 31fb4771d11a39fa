//! Opening, reloading and leaving, in such a way that no edit is lost unasked.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use loftline::formats::Report;
use loftline::scene::Scene;
use notify::RecommendedWatcher;

use super::{App, FileChoice, Notice};
use crate::common::camera::CameraArguments;
use crate::common::{input, output};
use crate::viewer::editor::{Editor, Origin};
use crate::viewer::export::ExportSettings;
use crate::viewer::source::{SourceFiles, short_name};

/// How long a changed file must rest before it is read, so that it is not caught half written.
const SETTLING_TIME: Duration = Duration::from_millis(200);

/// Something that replaces the editor or ends the program.
pub enum FileAction {
    Quit,
    New,
    Example(usize),
    Open(SourceFiles),
    Reload,
    /// Showing an editor that has been read.
    Show(Box<LoadedFiles>),
}

pub struct LoadedFiles {
    editor: Editor,
    reports: Vec<Report>,
    is_reload: bool,
}

/// A question that waits for the user.
pub enum Prompt {
    Unsaved(FileAction),
    ChangedOnDisk,
    Export(ExportSettings),
    File(FileChoice),
    Keys,
}

enum TaskEvent {
    Loaded { ticket: u64, result: Result<Box<LoadedFiles>> },
    Exported(Result<Vec<String>>),
    Touched,
}

/// The reading, writing and watching that goes on beside the window.
pub struct Tasks {
    /// The camera that the command line asked for, until the first file arrives.
    pub camera: Option<CameraArguments>,
    /// Whether the last attempt to read failed with nothing else to show.
    pub has_failed: bool,
    /// The name of what is being read.
    pub loading: Option<String>,
    /// How many exports are being written.
    pub exporting: usize,
    /// Names the latest request to read. Earlier ones are dropped when they finish.
    ticket: u64,
    /// The editor and the revision of it that the user agreed to leave.
    leaving: (u64, u64),
    sender: Sender<TaskEvent>,
    receiver: Receiver<TaskEvent>,
    wake: Arc<dyn Fn() + Send + Sync>,
    watcher: Option<RecommendedWatcher>,
    touched_at: Option<Instant>,
}

impl Tasks {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (sender, receiver) = channel();
        let (camera, has_failed, loading, exporting, ticket, leaving, watcher, touched_at) = Default::default();
        let wake = Arc::new(wake);
        Self { camera, has_failed, loading, exporting, ticket, leaving, sender, receiver, wake, watcher, touched_at }
    }

    /// Runs `write` on a thread of its own.
    pub fn start_export(&mut self, write: impl FnOnce() -> Result<Vec<String>> + Send + 'static) {
        let send = self.messenger();
        self.exporting += 1;
        std::thread::spawn(move || send(TaskEvent::Exported(write())));
    }

    fn messenger(&self) -> impl Fn(TaskEvent) + Send + use<> {
        let (sender, wake) = (self.sender.clone(), Arc::clone(&self.wake));
        move |message| drop(sender.send(message).map(|()| wake()))
    }
}

impl App {
    /// Leaves the editor, after asking if that would lose edits.
    pub fn request(&mut self, action: FileAction) {
        self.editor.keep_draft();
        let is_kept = self.editor.example_index().is_some() && !matches!(action, FileAction::Quit | FileAction::Reload);
        if self.editor.document.is_modified() && !is_kept {
            self.prompt = Some(Prompt::Unsaved(action));
        } else {
            self.perform(action);
        }
    }

    /// Leaves the editor and gives up its edits. Quitting still asks about each edited example.
    pub fn perform(&mut self, action: FileAction) {
        let palette = self.appearance.palette;
        self.tasks.ticket += 1;
        self.tasks.loading = None;
        let editor = match (action, &self.editor.origin) {
            (FileAction::Quit, _) => {
                let Some((_, edited)) = self.edited_examples.pop_first() else { return self.has_quit = true };
                self.editor.document.mark_saved();
                self.prompt = Some(Prompt::Unsaved(FileAction::Quit));
                Ok(edited)
            }
            (FileAction::Open(source), _) => return self.load(source, false),
            (FileAction::Show(loaded), _) => return self.show_loaded(*loaded),
            (FileAction::Reload, Origin::Files(source)) => return self.load(source.clone(), true),
            (FileAction::Reload, &Origin::Example { index, .. }) => {
                // The edits were given up, so they must not be kept.
                self.editor.document.mark_saved();
                Editor::example(index, palette)
            }
            (FileAction::Example(index), _) if self.editor.example_index() == Some(index) => return,
            (FileAction::Example(index), _) => {
                self.edited_examples.remove(&index).map_or_else(|| Editor::example(index, palette), Ok)
            }
            (FileAction::New | FileAction::Reload, _) => Editor::new(Scene::default(), Origin::Blank, palette),
        };
        let result = editor.map(|editor| self.show(editor));
        self.alert(result);
    }

    pub fn open(&mut self, paths: Vec<PathBuf>) {
        self.request(FileAction::Open(SourceFiles::new(paths, input::Options::default())));
    }

    /// Opens the command line's files on an editor of their own, so that one which is at fault shows once it is mended.
    pub fn start_with(&mut self, source: SourceFiles) {
        self.editor.origin = Origin::Files(source.clone());
        self.editor.imported = source.paths.clone();
        self.watch_source();
        self.load(source, false);
    }

    fn load(&mut self, mut source: SourceFiles, is_reload: bool) {
        let (ticket, palette, send) = (self.tasks.ticket, self.appearance.palette, self.tasks.messenger());
        self.tasks.loading = Some(source.name());
        self.tasks.leaving = (self.editor.id, self.editor.document.revision());
        let is_reload = is_reload && !self.editor.document.ids().is_empty();
        std::thread::spawn(move || {
            let result = source.read().and_then(|(scene, reports)| {
                Ok(Box::new(LoadedFiles {
                    editor: Editor::new(scene, Origin::Files(source), palette)?,
                    reports,
                    is_reload,
                }))
            });
            send(TaskEvent::Loaded { ticket, result });
        });
    }

    fn show_loaded(&mut self, LoadedFiles { mut editor, reports, is_reload }: LoadedFiles) {
        if is_reload {
            editor.resume(&self.editor);
        }
        let compare = self.editor.compares && is_reload;
        self.show(editor);
        self.editor.compares = compare;
        let paths = self.editor.source().map(|source| source.paths.clone()).unwrap_or_default();
        let mut lines = Vec::new();
        for (path, report) in paths.iter().zip(&reports) {
            input::print_report(path, report);
            let name = short_name(path);
            lines.extend(input::warnings(report).iter().chain(&report.notes).map(|line| format!("{name}: {line}")));
        }
        self.notice = (!lines.is_empty()).then_some(Notice { is_error: false, lines });
        self.status = is_reload.then(|| Ok(format!("Reloaded {}", self.editor.name())));
    }

    /// Takes the camera that the command line asked for, now that there is a scene and a canvas to apply it to.
    pub fn aim_as_asked(&mut self) {
        if self.has_shown
            && let Some(arguments) = self.tasks.camera.take()
        {
            let camera = arguments.camera(self.editor.document.bounds(), self.editor.navigation.aspect());
            let result = camera.map(|camera| self.editor.navigation.set_camera(camera));
            self.alert(result);
        }
    }

    pub fn watch_source(&mut self) {
        let send = self.tasks.messenger();
        let watcher = self.editor.source().filter(|source| source.can_reload());
        let watcher = watcher.map(|source| source.watch(move || send(TaskEvent::Touched))).transpose();
        self.tasks.watcher = watcher.unwrap_or_else(|error| {
            output::say(format_args!("warning: changes to the file will not be noticed: {error}"));
            None
        });
        // The file may have changed while it was being read.
        self.tasks.touched_at = self.tasks.watcher.as_ref().map(|_| Instant::now());
    }

    /// Takes in what the other threads have finished. Returns how soon it wants to be called again, if it does.
    pub fn poll_files(&mut self) -> Option<Duration> {
        // A question that is open is about the editor as it stands.
        if self.prompt.is_some() {
            return None;
        }
        while let Ok(message) = self.tasks.receiver.try_recv() {
            match message {
                TaskEvent::Loaded { ticket, result } if ticket == self.tasks.ticket => self.loaded(result),
                TaskEvent::Loaded { .. } => {}
                TaskEvent::Exported(result) => {
                    self.tasks.exporting -= 1;
                    let result = result.map(|lines| self.notice = Some(Notice { is_error: false, lines }));
                    self.alert(result);
                }
                TaskEvent::Touched => self.tasks.touched_at = Some(Instant::now()),
            }
        }
        if self.tasks.loading.is_some() || self.prompt.is_some() {
            return None;
        }
        if let Some(wait) = SETTLING_TIME.checked_sub(self.tasks.touched_at?.elapsed()) {
            return Some(wait);
        }
        self.tasks.touched_at = None;
        if let Origin::Files(source) = &mut self.editor.origin
            && source.take_change()
        {
            self.editor.keep_draft();
            if self.editor.document.is_modified() {
                self.prompt = Some(Prompt::ChangedOnDisk);
            } else {
                self.perform(FileAction::Reload);
            }
        }
        None
    }

    fn loaded(&mut self, result: Result<Box<LoadedFiles>>) {
        self.tasks.loading = None;
        match result {
            Ok(loaded) if self.tasks.leaving == (self.editor.id, self.editor.document.revision()) => {
                self.show_loaded(*loaded)
            }
            // The editor was edited while the file was being read.
            Ok(loaded) => self.request(FileAction::Show(loaded)),
            Err(error) => {
                output::say(format_args!("error: {error:#}"));
                self.tasks.has_failed = !self.has_shown;
                self.alert(Err(error));
            }
        }
    }

    /// Waits for the exports that are still being written, so that quitting does not cut them short.
    pub fn finish_exports(&mut self) -> Result<()> {
        while self.tasks.exporting > 0 {
            if let TaskEvent::Exported(result) = self.tasks.receiver.recv()? {
                self.tasks.exporting -= 1;
                result?;
            }
        }
        Ok(())
    }
}
