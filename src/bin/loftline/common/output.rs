//! Writing results, so that a failed or interrupted run leaves an existing file as it was.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use same_file::Handle;

use super::replace::{folder, replace};

/// Large enough that system calls cost little beside the formatting.
const BUFFER_BYTES: usize = 1 << 18;

/// How many symbolic links are followed before they count as a loop, as on Linux.
const MOST_LINKS: usize = 40;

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

/// Whether two paths lead to one regular file, by any kind of link.
#[cfg(feature = "viewer")]
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    regular_file(a, None).is_some_and(|a| Some(a) == regular_file(b, None))
}

/// The regular file at `path`. If that is `-`, it is the one that `stream` has been redirected to.
fn regular_file(path: &Path, stream: Option<fn() -> io::Result<Handle>>) -> Option<Handle> {
    match stream.filter(|_| is_standard_stream(path)) {
        Some(stream) => stream().ok().filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file())),
        // Opening a pipe to see what it is would wait for its other end.
        None => path.is_file().then(|| Handle::from_path(path).ok())?,
    }
}

/// Refuses, before any long work, an output that is one of the inputs or has nowhere to go.
pub fn check(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if let Some(output) = regular_file(path, Some(Handle::stdout))
        && inputs
            .iter()
            .filter_map(|input| regular_file(input.as_ref(), Some(Handle::stdin)))
            .any(|input| input == output)
    {
        return Err(usage(format_args!(
            "writing to {} would overwrite the input; give the output another name",
            name(path)
        )));
    }
    destination(path).map(drop).with_context(|| format!("cannot write {}", name(path)))
}

/// Writes what `content` produces to `path`, or to standard output for `-`. A file appears whole or not at all.
pub fn write<T>(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let write = || match destination(path)? {
        Destination::StandardOutput => buffered(io::stdout().lock(), content),
        Destination::Stream => buffered(OpenOptions::new().append(true).open(path)?, content),
        Destination::File(target) => replace(&target, |file| buffered(file, content)),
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
            existing.map_or(Ok(()), |existing| check_writable(&target, &existing))?;
            return Ok(Destination::File(target));
        };
        target = folder(&target).join(link);
    }
    Err(anyhow!("its symbolic links form a loop"))
}

/// A rename needs only the folder's permission, so the file's own is asked for by opening it. Even the superuser, whom
/// nothing stops, is refused a file that is marked read-only.
fn check_writable(file: &Path, metadata: &fs::Metadata) -> Result<()> {
    ensure!(!metadata.permissions().readonly(), "the file is read-only");
    match OpenOptions::new().write(true).open(file) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => bail!("you have no permission to write the file"),
        opened => Ok(opened.map(drop)?),
    }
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
