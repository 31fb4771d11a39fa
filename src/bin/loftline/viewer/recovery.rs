//! Copies of unsaved work, which outlive a crash, a signal or the end of the user's session.
//!
//! After each edit the window hands over a snapshot, and it is written in the background. Only the newest snapshot of an
//! editor waits, so a scene that is slow to write is written less often and never holds the window up. A copy is
//! removed when its work is saved or knowingly given up. Any copy that is left was lost, and the next start offers it.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use loftline::formats::{self, ReadOptions, write_scene};
use loftline::glam::DVec3;
use serde::{Deserialize, Serialize};

use super::editor::{Editor, Origin};
use super::model::{Family, Snapshot};
use super::source::{SourceFiles, SourceRecord};
use crate::overlay::Palette;
use crate::platform::{self, Chore, RecoveryStore, Shareable, StoredPath};

/// Where a copy came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Header {
    name: String,
    source: Option<SourceRecord>,
    imported: Vec<StoredPath>,
}

/// Work that an earlier run did not save.
#[derive(Clone, PartialEq)]
pub struct LostWork {
    key: String,
    header: Header,
    pub age: Duration,
}

impl LostWork {
    pub fn name(&self) -> &str {
        &self.header.name
    }

    pub fn is_of(&self, source: &SourceFiles) -> bool {
        self.header.source.as_ref().is_some_and(|record| record.is_of(source))
    }
}

/// All that a copy depends on.
#[derive(PartialEq)]
struct Content {
    version: u64,
    draft: Option<(Vec<DVec3>, Family)>,
    header: Header,
}

pub trait ReportFailure: Fn(anyhow::Error) + Shareable {}
impl<F: Fn(anyhow::Error) + Shareable> ReportFailure for F {}

/// What the window shares with the writing thread.
struct Queue {
    store: Mutex<Box<dyn RecoveryStore>>,
    /// The newest snapshot for each key that is out of date, or `None` if its copy is to go.
    pending: Mutex<BTreeMap<String, Option<(Header, Snapshot)>>>,
    report_failure: Box<dyn ReportFailure>,
}

/// A panic elsewhere is just when the copies matter, so a poisoned lock is taken all the same.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Queue {
    /// Returns once everything that was handed over is in the store.
    fn flush(&self) {
        let mut store = lock(&self.store);
        let pending = std::mem::take(&mut *lock(&self.pending));
        for (key, copy) in pending {
            let write = |store: &mut dyn RecoveryStore| {
                let copy = copy.map(|(header, snapshot)| (header, snapshot.scene()));
                // A scene file cannot be empty, and having deleted everything is little work to lose.
                let Some((header, scene)) = copy.filter(|(_, scene)| !scene.is_empty()) else {
                    return store.remove(&key);
                };
                let mut text = Vec::new();
                write_scene(&scene, &mut text)?;
                store.write(&key, &serde_json::to_vec(&header)?, &text)
            };
            if let Err(error) = write(store.as_mut()) {
                (self.report_failure)(error);
            }
        }
    }
}

pub struct Recovery {
    queue: Arc<Queue>,
    writer: Chore,
    /// For each editor that has a copy, its key and what was last handed over.
    copies: HashMap<u64, (String, Option<Content>)>,
}

impl Recovery {
    pub fn new(store: Box<dyn RecoveryStore>, report_failure: impl ReportFailure + 'static) -> Self {
        let report_failure = Box::new(report_failure);
        let queue = Arc::new(Queue { store: Mutex::new(store), pending: Mutex::default(), report_failure });
        let shared = Arc::clone(&queue);
        Self { queue, writer: Chore::new("Keeping a recovery copy", move || shared.flush()), copies: HashMap::new() }
    }

    /// Has a copy kept of each of `editors` that holds unsaved work, and of nothing else.
    pub fn keep_up<'a>(&mut self, editors: impl IntoIterator<Item = &'a Editor>) {
        let (mut stale, mut changes) = (std::mem::take(&mut self.copies), Vec::new());
        for editor in editors {
            let (document, family) = (&editor.document, editor.draft_family);
            let draft = document.draft().filter(|points| points.len() > 1).map(|points| (points.to_vec(), family));
            if !editor.is_unsaved() && draft.is_none() {
                continue;
            }
            let imported = editor.imported.iter().map(StoredPath::from).collect();
            let header =
                Header { name: editor.name(), source: editor.source().and_then(SourceFiles::record), imported };
            let content = Content { version: document.version(), draft, header };
            let (key, mut kept) = stale.remove(&editor.id).unwrap_or_else(|| (new_key(), None));
            // A drag is copied when it ends.
            if kept.as_ref() != Some(&content) && !document.is_in_gesture() {
                changes.push((key.clone(), Some((content.header.clone(), document.snapshot_with_draft(family)))));
                kept = Some(content);
            }
            self.copies.insert(editor.id, (key, kept));
        }
        changes.extend(stale.into_values().map(|(key, _)| (key, None)));
        if !changes.is_empty() {
            lock(&self.queue.pending).extend(changes);
            self.writer.request();
        }
    }

    /// A way to wait, on any thread, until the copies are up to date. It is for when the program is about to end.
    pub fn flusher(&self) -> impl Fn() + Shareable + use<> {
        let queue = Arc::clone(&self.queue);
        move || queue.flush()
    }

    /// What earlier runs left, the newest first.
    pub fn lost_work(&self) -> Vec<LostWork> {
        let unknown = || Header { name: "Untitled".to_owned(), source: None, imported: Vec::new() };
        let mut copies = lock(&self.queue.store).abandoned();
        copies.sort_by_key(|copy| copy.age);
        let header = |bytes: &[u8]| serde_json::from_slice(bytes).unwrap_or_else(|_| unknown());
        copies.into_iter().map(|copy| LostWork { header: header(&copy.header), key: copy.key, age: copy.age }).collect()
    }

    /// The work of opening a copy, to be done on any thread.
    pub fn reader(&self, work: LostWork, palette: Palette) -> impl FnOnce() -> Result<Editor> + Shareable + use<> {
        let queue = Arc::clone(&self.queue);
        move || {
            let bytes = lock(&queue.store).read(&work.key)?;
            let import = formats::read(&bytes, "json", &ReadOptions::default());
            let import = import.with_context(|| format!("the recovery copy {} is damaged", work.key))?;
            let origin = work.header.source.map_or(Origin::Blank, |record| Origin::Files(record.into()));
            let mut editor = Editor::new(import.scene, origin, palette)?;
            editor.imported = work.header.imported.iter().map(PathBuf::from).collect();
            editor.document.mark_unsaved();
            editor.check_disk();
            Ok(editor)
        }
    }

    /// Makes the copy that `editor` was read from its own, so that there is no moment without one.
    pub fn adopt(&mut self, work: LostWork, editor: &Editor) {
        // If another window was quicker, this editor gets a new copy like any other.
        if lock(&self.queue.store).claim(&work.key).is_ok() {
            self.copies.insert(editor.id, (work.key, None));
        }
    }

    pub fn discard(&self, work: &LostWork) -> Result<()> {
        lock(&self.queue.store).remove(&work.key)
    }
}

impl Drop for Recovery {
    /// This also runs on the way out of a panic, or of a window that failed.
    fn drop(&mut self) {
        self.queue.flush();
    }
}

/// A key that no other copy has, in this run or any other.
fn new_key() -> String {
    format!("{:016x}", platform::random())
}
