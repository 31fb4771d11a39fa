//! Opening, reloading and leaving, in such a way that no edit is lost unasked.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use loftline::formats::Report;
use loftline::scene::Scene;
use notify::RecommendedWatcher;

use super::app::{App, Notice};
use super::export::Export;
use super::page::{Origin, Page};
use super::saving::Purpose;
use super::source::{Source, short_name};
use crate::common::camera::CameraArguments;
use crate::common::{input, output};

/// How long a changed file must rest before it is read, so that it is not caught half written.
const SETTLING_TIME: Duration = Duration::from_millis(200);

/// Something that replaces the page or ends the program.
pub enum Departure {
    Quit,
    Blank,
    Exhibit(usize),
    Open(Source),
    Reload,
    /// Showing a page that has been read.
    Arrive(Box<Arrival>),
}

pub struct Arrival {
    page: Page,
    reports: Vec<Report>,
    is_reload: bool,
}

/// A question that waits for the user.
pub enum Prompt {
    Unsaved(Departure),
    ChangedOnDisk,
    Export(Export),
    File(Purpose),
    Keys,
}

enum Message {
    Loaded { ticket: u64, result: Result<Box<Arrival>> },
    Exported(Result<Notice>),
    Touched,
}

/// The reading, writing and watching that goes on beside the window.
pub struct Files {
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
    /// The page and the revision of it that the user agreed to leave.
    leaving: (u64, u64),
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    wake: Arc<dyn Fn() + Send + Sync>,
    watcher: Option<RecommendedWatcher>,
    touched_at: Option<Instant>,
}

impl Files {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (sender, receiver) = channel();
        let (camera, has_failed, loading, exporting, ticket, leaving, watcher, touched_at) = Default::default();
        let wake = Arc::new(wake);
        Self { camera, has_failed, loading, exporting, ticket, leaving, sender, receiver, wake, watcher, touched_at }
    }

    /// Runs `write` on a thread of its own.
    pub fn start_export(&mut self, write: impl FnOnce() -> Result<Notice> + Send + 'static) {
        let send = self.messenger();
        self.exporting += 1;
        std::thread::spawn(move || send(Message::Exported(write())));
    }

    fn messenger(&self) -> impl Fn(Message) + Send + use<> {
        let (sender, wake) = (self.sender.clone(), Arc::clone(&self.wake));
        move |message| drop(sender.send(message).map(|()| wake()))
    }
}

impl App {
    /// Leaves the page, after asking if that would lose edits.
    pub fn depart(&mut self, departure: Departure) {
        self.keep_draft();
        let shelves = self.page.exhibit_index().is_some() && !matches!(departure, Departure::Quit | Departure::Reload);
        if self.page.document.is_modified() && !shelves {
            self.prompt = Some(Prompt::Unsaved(departure));
        } else {
            self.depart_anyway(departure);
        }
    }

    /// Leaves the page and gives up its edits. Quitting still asks about each edited exhibit on the shelf.
    pub fn depart_anyway(&mut self, departure: Departure) {
        let palette = self.look.palette;
        self.files.ticket += 1;
        self.files.loading = None;
        let page = match (departure, &self.page.origin) {
            (Departure::Quit, _) => {
                let Some((_, edited)) = self.shelf.pop_first() else { return self.has_quit = true };
                self.page.document.mark_saved();
                self.prompt = Some(Prompt::Unsaved(Departure::Quit));
                Ok(edited)
            }
            (Departure::Open(source), _) => return self.load(source, false),
            (Departure::Arrive(arrival), _) => return self.arrive(*arrival),
            (Departure::Reload, Origin::Files(source)) => return self.load(source.clone(), true),
            (Departure::Reload, &Origin::Exhibit { index, .. }) => {
                // The edits were given up, so they must not go to the shelf.
                self.page.document.mark_saved();
                Page::exhibit(index, palette)
            }
            (Departure::Exhibit(index), _) if self.page.exhibit_index() == Some(index) => return,
            (Departure::Exhibit(index), _) => {
                self.shelf.remove(&index).map_or_else(|| Page::exhibit(index, palette), Ok)
            }
            (Departure::Blank | Departure::Reload, _) => Page::new(Scene::default(), Origin::Blank, palette),
        };
        let result = page.map(|page| self.turn_to(page));
        self.alert(result);
    }

    pub fn open(&mut self, paths: Vec<PathBuf>) {
        self.depart(Departure::Open(Source::new(paths, input::Options::default())));
    }

    /// Opens the command line's files on a page of their own, so that one which is at fault shows once it is mended.
    pub fn start_with(&mut self, source: Source) {
        self.page.origin = Origin::Files(source.clone());
        self.page.imported = source.paths.clone();
        self.watch_source();
        self.load(source, false);
    }

    fn load(&mut self, mut source: Source, is_reload: bool) {
        let (ticket, palette, send) = (self.files.ticket, self.look.palette, self.files.messenger());
        self.files.loading = Some(source.name());
        self.files.leaving = (self.page_number, self.page.document.revision());
        let is_reload = is_reload && !self.page.document.ids().is_empty();
        std::thread::spawn(move || {
            let result = source.read().and_then(|(scene, reports)| {
                Ok(Box::new(Arrival { page: Page::new(scene, Origin::Files(source), palette)?, reports, is_reload }))
            });
            send(Message::Loaded { ticket, result });
        });
    }

    fn arrive(&mut self, Arrival { mut page, reports, is_reload }: Arrival) {
        if is_reload {
            page.resume(&self.page);
        }
        let compare = self.look.compare && is_reload;
        self.turn_to(page);
        self.look.compare = compare;
        let paths = self.page.source().map(|source| source.paths.clone()).unwrap_or_default();
        let mut lines = Vec::new();
        for (path, report) in paths.iter().zip(&reports) {
            input::print_report(path, report);
            let name = short_name(path);
            lines.extend(input::warnings(report).iter().chain(&report.notes).map(|line| format!("{name}: {line}")));
        }
        self.notice = (!lines.is_empty()).then_some(Notice { is_error: false, lines });
        self.status = is_reload.then(|| Ok(format!("Reloaded {}", self.page.name())));
    }

    /// Takes the camera that the command line asked for, now that there is a scene and a canvas to apply it to.
    pub fn aim_as_asked(&mut self) {
        if self.page_number > 0
            && let Some(arguments) = self.files.camera.take()
        {
            let camera = arguments.camera(self.page.document.bounds(), self.page.navigation.aspect());
            let result = camera.map(|camera| self.page.navigation.set_camera(camera));
            self.alert(result);
        }
    }

    pub fn watch_source(&mut self) {
        let send = self.files.messenger();
        let watcher = self.page.source().filter(|source| source.can_reload());
        let watcher = watcher.map(|source| source.watch(move || send(Message::Touched))).transpose();
        self.files.watcher = watcher.unwrap_or_else(|error| {
            output::say(format_args!("warning: changes to the file will not be noticed: {error}"));
            None
        });
        // The file may have changed while it was being read.
        self.files.touched_at = self.files.watcher.as_ref().map(|_| Instant::now());
    }

    /// Takes in what the other threads have finished. Returns how soon it wants to be called again, if it does.
    pub fn poll_files(&mut self) -> Option<Duration> {
        // A question that is open is about the page as it stands.
        if self.prompt.is_some() {
            return None;
        }
        while let Ok(message) = self.files.receiver.try_recv() {
            match message {
                Message::Loaded { ticket, result } if ticket == self.files.ticket => self.loaded(result),
                Message::Loaded { .. } => {}
                Message::Exported(result) => {
                    self.files.exporting -= 1;
                    let result = result.map(|notice| self.notice = Some(notice));
                    self.alert(result);
                }
                Message::Touched => self.files.touched_at = Some(Instant::now()),
            }
        }
        if self.files.loading.is_some() || self.prompt.is_some() {
            return None;
        }
        if let Some(wait) = SETTLING_TIME.checked_sub(self.files.touched_at?.elapsed()) {
            return Some(wait);
        }
        self.files.touched_at = None;
        if let Origin::Files(source) = &mut self.page.origin
            && source.take_change()
        {
            self.keep_draft();
            if self.page.document.is_modified() {
                self.prompt = Some(Prompt::ChangedOnDisk);
            } else {
                self.depart_anyway(Departure::Reload);
            }
        }
        None
    }

    fn loaded(&mut self, result: Result<Box<Arrival>>) {
        self.files.loading = None;
        match result {
            Ok(arrival) if self.files.leaving == (self.page_number, self.page.document.revision()) => {
                self.arrive(*arrival)
            }
            // The page was edited while the file was being read.
            Ok(arrival) => self.depart(Departure::Arrive(arrival)),
            Err(error) => {
                output::say(format_args!("error: {error:#}"));
                self.files.has_failed = self.page_number == 0;
                self.alert(Err(error));
            }
        }
    }

    /// Waits for the exports that are still being written, so that quitting does not cut them short.
    pub fn finish_exports(&mut self) -> Result<()> {
        while self.files.exporting > 0 {
            if let Message::Exported(result) = self.files.receiver.recv()? {
                self.files.exporting -= 1;
                result?;
            }
        }
        Ok(())
    }
}
