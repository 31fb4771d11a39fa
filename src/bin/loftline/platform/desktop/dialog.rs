//! The desktop's own file dialog.

use std::path::Path;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crate::platform::FileAnswer;

/// A dialog that is not there answers like one that was cancelled, only sooner than a person could.
const SOONEST_CANCEL: Duration = Duration::from_millis(400);

/// Asks for files to open, or with an `extension` for one to write. `wake` is called when the answer is there.
pub fn ask_for_files(
    title: &str,
    start: &Path,
    extension: Option<&str>,
    wake: impl FnOnce() + Send + 'static,
) -> FileAnswer {
    let (dialog, (sender, receiver)) = (rfd::AsyncFileDialog::new().set_title(title), channel());
    // Some desktops want the dialog made on this thread. Only the waiting moves to another.
    let answer: std::pin::Pin<Box<dyn Future<Output = Option<Vec<rfd::FileHandle>>> + Send>> = match extension {
        None => Box::pin(dialog.set_directory(start).pick_files()),
        Some(extension) => {
            let dialog = dialog.set_directory(start.parent().unwrap_or(start)).add_filter(extension, &[extension]);
            let file = dialog.set_file_name(start.file_name().unwrap_or_default().to_string_lossy()).save_file();
            Box::pin(async { Some(vec![file.await?]) })
        }
    };
    let asked = Instant::now();
    std::thread::spawn(move || {
        let paths = pollster::block_on(answer).map(|files| files.iter().map(|file| file.path().to_owned()).collect());
        // Nobody is listening if the user gave up waiting.
        let _ = sender.send(paths.or_else(|| (asked.elapsed() > SOONEST_CANCEL).then(Vec::new)));
        wake();
    });
    receiver
}
