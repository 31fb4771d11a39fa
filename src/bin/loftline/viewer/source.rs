//! The files that a document came from: reading them, comparing them with what was read, and saving.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use loftline::formats::{Format, Report, write_scene};
use loftline::scene::Scene;
use serde::{Deserialize, Serialize};

use crate::common::{input, output};
use crate::platform::{self, IS_BROWSER, Shareable, Stamp, StoredPath, Watcher};

/// How the files compare with what was last read from them or saved to them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum DiskState {
    #[default]
    Same,
    Changed,
    Missing,
}

#[derive(Clone, Debug)]
pub struct SourceFiles {
    /// Absolute where they name files, since the current folder may be deleted and made anew.
    pub paths: Vec<PathBuf>,
    options: input::Options,
    /// Whether the document is one whole scene file, so that writing it back loses nothing.
    own: bool,
    /// Whether one is a pipe or a browser's file, which cannot be read a second time.
    has_stream: bool,
    /// A hash of each file's content. Its date and length would miss a change that keeps both.
    fingerprints: Vec<Option<u64>>,
    /// From just before the files were read, so that a watcher does not miss a change made meanwhile.
    stamps: Vec<Stamp>,
}

/// What a recovery copy remembers of its source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceRecord {
    paths: Vec<StoredPath>,
    own: bool,
    fingerprints: Vec<Option<u64>>,
}

impl SourceRecord {
    pub fn is_of(&self, source: &SourceFiles) -> bool {
        self.paths.iter().any(|own| source.paths.iter().any(|path| platform::is_same_file(own.as_ref(), path)))
    }
}

impl From<SourceRecord> for SourceFiles {
    fn from(SourceRecord { paths, own, fingerprints }: SourceRecord) -> Self {
        let paths = paths.iter().map(PathBuf::from).collect();
        Self { own, fingerprints, ..Self::new(paths, input::Options::default()) }
    }
}

impl SourceFiles {
    pub fn new(paths: Vec<PathBuf>, options: input::Options) -> Self {
        let options = options.with_details();
        let is_stream =
            |path: &Path| IS_BROWSER || output::is_standard_stream(path) || path.exists() && !path.is_file();
        let absolute = |path: PathBuf| if is_stream(&path) { path } else { std::path::absolute(&path).unwrap_or(path) };
        let paths: Vec<_> = paths.into_iter().map(absolute).collect();
        let (has_stream, stamps) = (paths.iter().any(|path| is_stream(path)), Stamp::of_each(&paths));
        Self { fingerprints: vec![None; paths.len()], paths, options, own: false, has_stream, stamps }
    }

    /// What the title bar calls it.
    pub fn name(&self) -> String {
        self.paths.iter().map(|path| short_name(path)).collect::<Vec<_>>().join(", ")
    }

    /// Whether it can be read a second time, as a pipe cannot.
    pub fn can_reload(&self) -> bool {
        !self.has_stream
    }

    /// The file that Save may write to. An imported file has none.
    pub fn own_file(&self) -> Option<&Path> {
        self.paths.first().filter(|_| self.own).map(PathBuf::as_path)
    }

    pub fn record(&self) -> Option<SourceRecord> {
        let paths = self.paths.iter().map(StoredPath::from).collect();
        self.can_reload().then(|| SourceRecord { paths, own: self.own, fingerprints: self.fingerprints.clone() })
    }

    /// Reads the files, with a report for each.
    pub fn read(&mut self) -> Result<(Scene, Vec<Report>)> {
        // These come first, so that a file which is written in between counts as changed.
        if self.can_reload() {
            self.stamps = Stamp::of_each(&self.paths);
            self.fingerprints = self.paths.iter().map(|path| fingerprint(path)).collect();
        }
        let [path] = &self.paths[..] else { return self.options.load_all_quietly(&self.paths) };
        let import = self.options.load_quietly(path)?;
        let options = &self.options;
        let unfiltered = options.layers.is_empty() && options.units.is_none() && options.input_units.is_none();
        self.own = import.format == Format::Scene && import.report.is_clean() && unfiltered && self.can_reload();
        Ok((import.scene, vec![import.report]))
    }

    /// Looks at the disk now. A file that is there but cannot be read counts as changed.
    pub fn compare_with_disk(&self) -> DiskState {
        let compare = |(path, known): (&PathBuf, &Option<u64>)| match fingerprint(path) {
            None if !path.exists() => DiskState::Missing,
            found if found.is_some() && found == *known => DiskState::Same,
            _ => DiskState::Changed,
        };
        self.paths.iter().zip(&self.fingerprints).filter(|_| self.can_reload()).map(compare).max().unwrap_or_default()
    }

    /// Calls `notify` when a file may have changed, for as long as the watcher is kept.
    pub fn watch(&self, notify: impl Fn() + Shareable + 'static) -> Option<Watcher> {
        self.can_reload().then(|| Watcher::start(self.paths.clone(), self.stamps.clone(), notify))
    }
}

/// Hashes what passes through it.
struct Hashing<W>(W, DefaultHasher);

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&written| self.1.write(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The hash of all that `content` writes to `out`.
fn hashed<T>(out: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<u64> {
    let mut hashing = Hashing(out, DefaultHasher::new());
    content(&mut hashing).map(|_| hashing.1.finish())
}

fn fingerprint(path: &Path) -> Option<u64> {
    // Opening a pipe would wait for a writer.
    path.is_file().then(|| hashed(io::sink(), |out| io::copy(&mut File::open(path)?, out)).ok())?
}

/// What the window calls a file: its name without its folder.
pub fn short_name(path: &Path) -> String {
    input::name(path.file_name().map_or(path, Path::new))
}

/// Writes a scene file, whole or not at all, and returns it as the document's new source.
pub fn save(scene: &Scene, path: &Path) -> Result<SourceFiles> {
    ensure!(!scene.is_empty(), "there is nothing to save: a scene file holds at least one curve or surface");
    let fingerprint = output::write(path, |out| hashed(out, |out| write_scene(scene, out)))?;
    let source = SourceFiles::new(vec![path.to_owned()], input::Options::default());
    Ok(SourceFiles { own: true, fingerprints: vec![Some(fingerprint)], ..source })
}
