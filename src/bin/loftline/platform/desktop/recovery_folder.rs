//! Recovery copies on disk, each in a folder of its own:
//!
//! ```text
//! KEY/lock          locked by the viewer that holds the key; the system lets go when that ends, even if it is killed
//! KEY/header.json   where the scene came from
//! KEY/scene.json    an ordinary scene file
//! ```

use std::collections::HashMap;
use std::fs::{self, DirBuilder, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::platform::{AbandonedCopy, RecoveryStore};

const LOCK: &str = "lock";
const HEADER: &str = "header.json";
const SCENE: &str = "scene.json";

pub struct RecoveryFolder {
    root: Option<PathBuf>,
    locks: HashMap<String, File>,
}

impl RecoveryFolder {
    pub fn at(root: Option<PathBuf>) -> Self {
        Self { root, locks: HashMap::new() }
    }

    /// In the place where this system keeps a program's state for the user.
    pub fn of_user() -> Self {
        let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let in_home = |path| Some(std::env::home_dir()?.join(path));
        let state = variable("XDG_STATE_HOME").or_else(|| match std::env::consts::OS {
            "windows" => variable("LOCALAPPDATA"),
            "macos" => in_home("Library/Application Support"),
            _ => in_home(".local/state"),
        });
        Self::at(state.map(|state| state.join("loftline").join("recovery")))
    }

    fn folder(&self, key: &str) -> Result<PathBuf> {
        Ok(self.root.as_ref().context("there is no home folder; set XDG_STATE_HOME")?.join(key))
    }
}

/// The locked file, or `None` if another viewer has it.
fn lock(folder: &Path) -> Result<Option<File>> {
    let file = File::options().write(true).create(true).truncate(false).open(folder.join(LOCK))?;
    // A file system without locks is better served by a copy that is offered too early than by none.
    Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
}

impl RecoveryStore for RecoveryFolder {
    fn claim(&mut self, key: &str) -> Result<()> {
        let folder = self.folder(key)?;
        // The folder may have been cleared away since the key was claimed.
        if self.locks.contains_key(key) && folder.join(LOCK).exists() {
            return Ok(());
        }
        let mut builder = DirBuilder::new();
        // The drawing may be more private than the user's new files are by default.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        let Some(file) = lock(&folder)? else { bail!("another window has recovered these changes") };
        self.locks.insert(key.to_owned(), file);
        Ok(())
    }

    fn write(&mut self, key: &str, header: &[u8], scene: &[u8]) -> Result<()> {
        self.claim(key)?;
        let folder = self.folder(key)?;
        [(HEADER, header), (SCENE, scene)].into_iter().try_for_each(|(name, bytes)| {
            let path = folder.join(name);
            super::write(&path, |out| out.write_all(bytes)).with_context(|| format!("cannot write {}", path.display()))
        })
    }

    fn read(&self, key: &str) -> Result<Vec<u8>> {
        let path = self.folder(key)?.join(SCENE);
        fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
    }

    fn remove(&mut self, key: &str) -> Result<()> {
        let Some(folder) = self.folder(key).ok().filter(|folder| folder.exists()) else { return Ok(()) };
        self.claim(key)?;
        // The scene goes while the lock is held, and the lock before the folder, which Windows insists on.
        let _ = fs::remove_file(folder.join(SCENE));
        self.locks.remove(key);
        fs::remove_dir_all(&folder).with_context(|| format!("cannot remove {}", folder.display()))
    }

    fn abandoned(&self) -> Vec<AbandonedCopy> {
        let copy = |entry: fs::DirEntry| {
            let (folder, key) = (entry.path(), entry.file_name().into_string().ok()?);
            // Looking for the scene first keeps this from locking a folder that its viewer is just making.
            let written = fs::metadata(folder.join(SCENE)).ok()?.modified().ok()?;
            let _lock = lock(&folder).ok()??;
            let header = fs::read(folder.join(HEADER)).unwrap_or_default();
            Some(AbandonedCopy { key, header, age: written.elapsed().unwrap_or_default() })
        };
        self.root.iter().flat_map(fs::read_dir).flatten().flatten().filter_map(copy).collect()
    }
}
