//! Noticing that files change on a disk. A browser's files are read once, and are not watched.
//!
//! The paths are polled. The system's notifications follow a folder and not its path, so they fall silent when the
//! folder is made anew or a link is pointed elsewhere, and most network drives send none.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, SystemTime};

/// How often the files are looked at. One that changed must rest this long too, so that it is not caught half written.
const INTERVAL: Duration = Duration::from_millis(250);

/// What can be told of a file without reading it, or nothing if it is not there.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp(Option<(Option<SystemTime>, u64, [i64; 2])>);

impl Stamp {
    pub fn of_each(paths: &[PathBuf]) -> Vec<Self> {
        paths.iter().map(|path| Self::of(path)).collect()
    }

    fn of(path: &Path) -> Self {
        Self(fs::metadata(path).ok().map(|metadata| {
            // Unlike the time of writing, the time of the last change cannot be set back, as `cp -p` does.
            #[cfg(unix)]
            let changed = {
                use std::os::unix::fs::MetadataExt;
                [metadata.ctime(), metadata.ctime_nsec()]
            };
            #[cfg(not(unix))]
            let changed = [0; 2];
            (metadata.modified().ok(), metadata.len(), changed)
        }))
    }
}

/// It watches until it is dropped.
pub struct Watcher {
    _alive: Sender<()>,
}

impl Watcher {
    /// Calls `notify` whenever the files have come to rest in another state than the last, which at first is `known`.
    pub fn start(paths: Vec<PathBuf>, mut known: Vec<Stamp>, notify: impl Fn() + super::Shareable + 'static) -> Self {
        let (alive, dropped) = channel();
        super::spawn("Watching files", move || {
            let mut last = Vec::new();
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let stamps = Stamp::of_each(&paths);
                if stamps == last && stamps != known {
                    known.clone_from(&stamps);
                    notify();
                }
                last = stamps;
            }
        });
        Self { _alive: alive }
    }
}
