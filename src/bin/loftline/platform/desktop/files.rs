//! Files and the standard streams. A failed or interrupted run leaves an existing file as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use loftline::limits::MAX_FILE_BYTES;
use same_file::Handle;

use super::replace::{folder, replace};
use crate::platform::{check_length, is_standard_stream};

/// Large enough that system calls cost little beside the formatting.
const BUFFER_BYTES: usize = 1 << 18;

/// How many symbolic links are followed before they count as a loop, as on Linux.
const MOST_LINKS: usize = 40;

/// The content of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let (source, length): (Box<dyn Read>, u64) = if is_standard_stream(path) {
        (Box::new(io::stdin().lock()), 0)
    } else {
        ensure!(!path.is_dir(), "this is a folder, not a file");
        let file = File::open(path).context("cannot open it")?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), length)
    };
    check_length(length)?;
    let mut bytes = Vec::with_capacity(length as usize);
    // Pipes and devices have no length, and may never end.
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).context("cannot read it")?;
    check_length(bytes.len() as u64)?;
    Ok(bytes)
}

/// A closed stream is no reason to stop.
pub fn print_error(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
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

/// Whether writing to `path` would overwrite one of the `inputs`.
pub fn is_an_input(path: &Path, inputs: &[impl AsRef<Path>]) -> bool {
    let mut inputs = inputs.iter().filter_map(|input| regular_file(input.as_ref(), Some(Handle::stdin)));
    regular_file(path, Some(Handle::stdout)).is_some_and(|output| inputs.any(|input| input == output))
}

/// Refuses an output that has nowhere to go.
pub fn check_destination(path: &Path) -> Result<()> {
    destination(path).map(drop)
}

/// Writes what `content` produces to `path`, or to standard output for `-`. A file appears whole or not at all.
pub fn write<T>(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    match destination(path)? {
        Destination::StandardOutput => buffered(io::stdout().lock(), content),
        Destination::Stream => buffered(OpenOptions::new().append(true).open(path)?, content),
        Destination::File(target) => replace(&target, |file| buffered(file, content)),
    }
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
