//! Putting new content in a file's place, so that it appears whole or not at all and stays the same file to its users.
//!
//! The content is finished under a temporary name and then renamed, which is atomic. A rename makes a new file, though.
//! Where that would cut off hard links or change the owner, or the folder allows none, the finished content is copied
//! into the old file instead.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The temporary files being written. An interruption waits while the list is held.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The folder that `path` is in.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes what `fill` writes the content of `target`, which is a regular file or nothing yet.
pub fn replace<T>(target: &Path, fill: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    let existing = fs::metadata(target).ok();
    let (temporary, is_beside) = match create_temporary(folder(target)) {
        Ok(temporary) => (temporary, true),
        Err(error) if existing.is_some() => (create_temporary(&std::env::temp_dir()).or(Err(error))?, false),
        Err(error) => return Err(error),
    };
    let path = temporary.path().to_owned();
    let finish = || {
        let can_be_renamed = existing.as_ref().is_none_or(|existing| stands_in(temporary.as_file(), existing));
        let result = fill(temporary.as_file())?;
        // Some file systems report a full disk only now.
        temporary.as_file().sync_data()?;
        if !(is_beside && can_be_renamed) {
            copy_into(temporary.as_file(), target)?;
        } else if let Err(failure) = temporary.persist(target) {
            // A file that is mounted into a container can be written, but not renamed over.
            copy_into(existing.map(|_| failure.file.as_file()).ok_or(failure.error)?, target)?;
        }
        Ok(result)
    };
    let result = finish();
    unfinished().retain(|other| *other != path);
    result
}

/// Gives a new file the permissions and owner of an `existing` one, and says whether it can then take that one's place.
fn stands_in(file: &File, existing: &Metadata) -> bool {
    #[cfg(unix)]
    let stands_in = {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owner = |metadata: &Metadata| (metadata.uid(), metadata.gid());
        existing.nlink() <= 1
            && (file.metadata().is_ok_and(|own| owner(&own) == owner(existing))
                || fchown(file, Some(existing.uid()), Some(existing.gid())).is_ok())
    };
    #[cfg(not(unix))]
    let stands_in = true;
    // Memory sticks and network shares may have no permissions to set.
    let _ = file.set_permissions(existing.permissions());
    stands_in
}

/// Overwrites `target` with all of `source`. Whatever goes past its present end is written first, so that a full disk
/// is met while the old content is still whole.
fn copy_into(mut source: &File, target: &Path) -> io::Result<()> {
    let _interruptions_wait = unfinished();
    let mut file = OpenOptions::new().write(true).open(target)?;
    let (old_length, length) = (file.metadata()?.len(), source.metadata()?.len());
    let mut copy = |start: u64, count: u64| {
        source.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut source.take(count), &mut file).and_then(|_| file.sync_data())
    };
    let copied = copy(old_length, length.saturating_sub(old_length)).and_then(|()| copy(0, length.min(old_length)));
    file.set_len(if copied.is_ok() { length } else { old_length }).and(copied)
}

/// A file that is removed when it is dropped, and on a signal.
fn create_temporary(folder: &Path) -> Result<NamedTempFile> {
    // Holding the list keeps an interruption from coming between the file's creation and its entry.
    let mut unfinished = unfinished();
    // Opened as any new file is, so that the umask decides its permissions.
    let create = |path: &Path| OpenOptions::new().read(true).write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".loftline-").suffix(".tmp").make_in(folder, create);
    let temporary = temporary.with_context(|| format!("cannot create a file in {}", folder.display()))?;
    unfinished.push(temporary.path().to_owned());
    Ok(temporary)
}
