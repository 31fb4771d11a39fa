//! What the program asks of the system that it runs on, besides a surface to draw in. `desktop` and `browser` each
//! give all of it under the same names, and the rest of the program uses whichever is built.
//!
//! | | On a desktop | In a browser |
//! |---|---|---|
//! | [`read`] | A file, or standard input | A file that was dropped on the page or chosen in it |
//! | [`write`] | A file, whole or not at all | A download |
//! | [`print_error`] | Standard error | A message to the page |
//! | [`Instant`] | The system's clock | `performance.now()` |
//! | [`finish_work`] | Blocks until the device is idle | Waits for it without blocking |
//! | `spawn`, `Chore` | A thread each | Turns between the frames |
//! | `with_second_gpu` | A device beside the window's | None, since the page cannot block on one |
//! | `recovery_store` | A folder | IndexedDB |
//! | `ask_for_files` | The desktop's dialog | The browser's, for opening only |

#[cfg(target_family = "wasm")]
pub mod browser;
#[cfg(not(target_family = "wasm"))]
pub mod desktop;
#[cfg(feature = "viewer")]
mod recovery_store;
#[cfg(feature = "viewer")]
mod watcher;

use std::path::Path;

#[cfg(target_family = "wasm")]
use browser as system;
#[cfg(not(target_family = "wasm"))]
use desktop as system;

pub use system::{check_destination, finish_work, is_an_input, print_error, read, write};
pub use web_time::Instant;
#[cfg(feature = "viewer")]
pub use {
    recovery_store::{AbandonedCopy, RecoveryStore},
    system::{
        Chore, StoredPath, ask_for_files, is_same_file, random, recovery_store, spawn, spawn_steps, with_second_gpu,
    },
    watcher::{Stamp, Watcher},
};

/// `Send` and `Sync`, where there are other threads. What holds a browser's buffers is neither.
#[cfg(feature = "viewer")]
pub use loftline::wgpu::WasmNotSendSync as Shareable;

/// A browser has one thread and no disk: a file is a name and some bytes, and is read or written once.
pub const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// What `ask_for_files` will answer: the files, of which there are none if it was cancelled, or `None` if there
/// turned out to be no dialog.
#[cfg(feature = "viewer")]
pub type FileAnswer = std::sync::mpsc::Receiver<Option<Vec<std::path::PathBuf>>>;

/// After a `Chore` has run, it rests this many times as long as it took, which bounds its share of a core.
#[cfg(feature = "viewer")]
const REST_FACTOR: u32 = 3;

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    !IS_BROWSER && path.as_os_str() == "-"
}

fn check_length(bytes: u64) -> anyhow::Result<()> {
    use loftline::limits::MAX_FILE_BYTES;
    anyhow::ensure!(bytes <= MAX_FILE_BYTES, "the file is larger than the limit of {MAX_FILE_BYTES} bytes");
    Ok(())
}
