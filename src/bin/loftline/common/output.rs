//! Writing results, so that a failed or interrupted run leaves an existing file as it was.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use tempfile::NamedTempFile;

/// Large enough that system calls cost little beside the formatting.
const BUFFER_BYTES: usize = 1 << 18;

/// How many symbolic links are followed before they count as a loop, as on Linux.
const MOST_LINKS: usize = 40;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The temporary files being written. An interruption waits while the list is held.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an output.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard output".to_owned() } else { path.display().to_string() }
}

/// An error in the command line, which ends the program with status 2.
pub fn usage(message: impl Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}

/// Text from a file, without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Prints a [`printable`] line to standard error. A closed stream is no reason to stop.
pub fn say(line: impl Display) {
    let line = printable(&line.to_string());
    let _ = writeln!(io::stderr(), "{line}");
}

/// A number with its noun, such as `1 curve` or `2 curves`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The format that the extension of `path` stands for. If there is none, the error offers `choices`.
pub fn format<F>(path: &Path, from_extension: fn(&str) -> Option<F>, choices: &str) -> Result<F> {
    path.extension().and_then(|extension| from_extension(extension.to_str()?)).ok_or_else(|| {
        let name = name(path);
        usage(format_args!("cannot tell which format to write to {name}; give --format or an extension: {choices}"))
    })
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// Refuses, before any long work, an output that is one of the inputs or has nowhere to go.
pub fn check(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if is_standard_stream(path) {
        return Ok(());
    }
    if path.is_file() && inputs.iter().any(|input| is_same_file(input.as_ref(), path)) {
        return Err(usage(format_args!("the output {} would overwrite the input; give it another name", name(path))));
    }
    destination(path).map(drop).with_context(|| format!("cannot write {}", name(path)))
}

/// Writes what `content` produces to `path`, or to standard output for `-`. A file appears whole or not at all.
pub fn write<T>(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let write = || match destination(path)? {
        Destination::StandardOutput => buffered(io::stdout().lock(), content),
        Destination::Stream => buffered(OpenOptions::new().append(true).open(path)?, content),
        Destination::File(target) => replace(&target, content),
    };
    write().with_context(|| format!("cannot write {}", name(path)))
}

enum Destination {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which a rename would replace instead of feeding.
    Stream,
    /// A regular file, new or not, with symbolic links followed.
    File(PathBuf),
}

fn destination(path: &Path) -> Result<Destination> {
    if is_standard_stream(path) {
        return Ok(Destination::StandardOutput);
    }
    let existing = fs::metadata(path).ok();
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    ensure!(!names_folder && !path.is_dir(), "it is a folder; name a file in it");
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok(Destination::Stream);
    }
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        if target.starts_with("/dev/fd") || target.starts_with("/proc") {
            return Ok(Destination::Stream);
        }
        let Ok(link) = fs::read_link(&target) else {
            ensure!(folder(&target).is_dir(), "the folder {} does not exist", folder(&target).display());
            ensure!(!existing.is_some_and(|existing| existing.permissions().readonly()), "the file is read-only");
            return Ok(Destination::File(target));
        };
        target = folder(&target).join(link);
    }
    Err(anyhow!("its symbolic links form a loop"))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn buffered<T>(sink: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, sink);
    content(&mut out).and_then(|result| out.flush().map(|()| result)).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => anyhow!("the pipe was closed before everything was written"),
        ErrorKind::StorageFull => anyhow!("no space is left on the disk"),
        ErrorKind::FileTooLarge => anyhow!("the file would be larger than this disk or account allows"),
        _ => error.into(),
    })
}

fn replace<T>(target: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let temporary = create_temporary(folder(target))?;
    let path = temporary.path().to_owned();
    let finish = || {
        if let Ok(existing) = fs::metadata(target) {
            // Memory sticks and network shares may have no permissions to set.
            let _ = temporary.as_file().set_permissions(existing.permissions());
        }
        let result = buffered(temporary.as_file(), content)?;
        // Some file systems report a full disk only now.
        temporary.as_file().sync_data()?;
        temporary.persist(target).map_err(|failure| failure.error)?;
        Ok(result)
    };
    let result = finish();
    unfinished().retain(|other| *other != path);
    result
}

/// A file beside the target, so that renaming it is atomic. It is removed when dropped, and on a signal.
fn create_temporary(folder: &Path) -> Result<NamedTempFile> {
    // Holding the list keeps an interruption from coming between the file's creation and its entry.
    let mut unfinished = unfinished();
    // Opened as any new file is, so that the umask decides its permissions.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".loftline-").suffix(".tmp").make_in(folder, create);
    let temporary = temporary.with_context(|| format!("cannot create a file in {}", folder.display()))?;
    unfinished.push(temporary.path().to_owned());
    Ok(temporary)
}
