//! The reading, writing and watching that goes on beside the window.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use anyhow::Result;
use loftline::formats::Report;

use crate::platform::{self, Shareable, Watcher};
use crate::viewer::editor::Editor;
use crate::viewer::recovery::LostWork;
use crate::viewer::source::SourceFiles;

/// Why files were read.
pub enum LoadReason {
    Open,
    Reload,
    Recover(LostWork),
}

pub struct LoadedFiles {
    pub editor: Editor,
    pub reports: Vec<Report>,
    pub reason: LoadReason,
}

/// What another thread has to tell.
pub enum TaskEvent {
    Loaded {
        ticket: u64,
        result: Result<Box<LoadedFiles>>,
    },
    Exported(Result<Vec<String>>),
    /// A watched file may have changed.
    Touched,
    RecoveryFailed(anyhow::Error),
}

pub struct Tasks {
    /// The name of what is being read.
    pub loading: Option<String>,
    /// How many exports are being written.
    pub exporting: usize,
    /// Names the latest request to read. Earlier ones are dropped when they finish.
    ticket: u64,
    sender: Sender<TaskEvent>,
    receiver: Receiver<TaskEvent>,
    wake: Arc<dyn Fn() + Send + Sync>,
    watcher: Option<Watcher>,
}

impl Tasks {
    /// `wake` asks for a frame, from any thread.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (sender, receiver) = channel();
        Self { loading: None, exporting: 0, ticket: 0, sender, receiver, wake: Arc::new(wake), watcher: None }
    }

    /// A way for another thread to send an event.
    pub fn messenger(&self) -> impl Fn(TaskEvent) + Shareable + use<> {
        let (sender, wake) = (self.sender.clone(), Arc::clone(&self.wake));
        move |event| drop(sender.send(event).map(|()| wake()))
    }

    pub fn start_loading(&mut self, name: String, read: impl FnOnce() -> Result<LoadedFiles> + Shareable + 'static) {
        self.cancel_loading();
        let doing = format!("Opening {name}");
        self.loading = Some(name);
        let (send, ticket) = (self.messenger(), self.ticket);
        platform::spawn(doing, move || send(TaskEvent::Loaded { ticket, result: read().map(Box::new) }));
    }

    pub fn cancel_loading(&mut self) {
        (self.ticket, self.loading) = (self.ticket + 1, None);
    }

    pub fn start_export(&mut self, write: impl FnOnce() -> Result<Vec<String>> + Send + 'static) {
        let send = self.messenger();
        self.exporting += 1;
        platform::spawn("Exporting", move || send(TaskEvent::Exported(write())));
    }

    /// Watches these files from now on, and no others.
    pub fn watch(&mut self, source: Option<&SourceFiles>) {
        let send = self.messenger();
        self.watcher = source.and_then(|source| source.watch(move || send(TaskEvent::Touched)));
    }

    /// The next event that still matters, if one has come.
    pub fn next_event(&mut self) -> Option<TaskEvent> {
        let is_stale = |event: &TaskEvent| matches!(*event, TaskEvent::Loaded { ticket, .. } if ticket != self.ticket);
        let event = self.receiver.try_iter().find(|event| !is_stale(event))?;
        match event {
            TaskEvent::Loaded { .. } => self.loading = None,
            TaskEvent::Exported(_) => self.exporting -= 1,
            TaskEvent::Touched | TaskEvent::RecoveryFailed(_) => {}
        }
        Some(event)
    }

    /// Waits for the exports that are still being written, so that quitting does not cut them short.
    pub fn finish_exports(&mut self) -> Result<()> {
        while self.exporting > 0 {
            if let TaskEvent::Exported(result) = self.receiver.recv()? {
                self.exporting -= 1;
                result?;
            }
        }
        Ok(())
    }
}
