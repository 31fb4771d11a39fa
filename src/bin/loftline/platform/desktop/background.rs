//! Work beside the window, on threads.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use crate::platform::REST_FACTOR;

/// Has `work` done soon, and returns at once. `doing` says what it is, for where the user has to wait for it.
pub fn spawn(doing: impl Into<String>, work: impl FnOnce() + Send + 'static) {
    // A file's name may hold what a thread's cannot.
    let name = doing.into().replace('\0', "");
    thread::Builder::new().name(name).spawn(work).expect("the system can start a thread");
}

/// The same for work that can pause: `step` is called until it returns `false`.
pub fn spawn_steps(doing: impl Into<String>, mut step: impl FnMut() -> bool + Send + 'static) {
    spawn(doing, move || while step() {});
}

/// Work that is done again whenever it has been asked for, but only so often. Dropping it waits for a run under way.
pub struct Chore(Option<(JoinHandle<()>, SyncSender<()>)>);

impl Chore {
    pub fn new(_doing: &'static str, work: impl Fn() + Send + 'static) -> Self {
        let (ask, asked) = sync_channel(1);
        let thread = thread::spawn(move || {
            for () in asked {
                let started = Instant::now();
                work();
                thread::park_timeout(started.elapsed() * REST_FACTOR);
            }
        });
        Self(Some((thread, ask)))
    }

    pub fn request(&self) {
        // A full channel means that the thread is about to run anyway.
        let _ = self.0.as_ref().map(|(_, ask)| ask.try_send(()));
    }
}

impl Drop for Chore {
    fn drop(&mut self) {
        if let Some((thread, ask)) = self.0.take() {
            drop(ask);
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
