//! The files that a document came from: reading them, noticing that they change, and saving.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, ensure};
use loftline::formats::{Format, Report, write_scene};
use loftline::scene::Scene;
use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use crate::common::{input, output};

/// When a file was last written and how long it is, or `None` if it is not there.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Debug)]
pub struct SourceFiles {
    pub paths: Vec<PathBuf>,
    options: input::Options,
    /// Whether the document is one whole scene file, so that writing it back loses nothing.
    own: bool,
    stamps: Vec<Stamp>,
}

impl SourceFiles {
    pub fn new(paths: Vec<PathBuf>, options: input::Options) -> Self {
        let stamps = paths.iter().map(|path| stamp(path)).collect();
        Self { paths, options, own: false, stamps }
    }

    /// What the title bar calls it.
    pub fn name(&self) -> String {
        self.paths.iter().map(|path| short_name(path)).collect::<Vec<_>>().join(", ")
    }

    /// Whether it can be read a second time, as a pipe cannot.
    pub fn can_reload(&self) -> bool {
        self.paths.iter().all(|path| !output::is_standard_stream(path) && (path.is_file() || !path.exists()))
    }

    /// The file that Save may write to. An imported file has none.
    pub fn own_file(&self) -> Option<&Path> {
        self.paths.first().filter(|_| self.own).map(PathBuf::as_path)
    }

    /// Reads the files, with a report for each.
    pub fn read(&mut self) -> Result<(Scene, Vec<Report>)> {
        self.take_change();
        let [path] = &self.paths[..] else { return self.options.load_all_quietly(&self.paths) };
        let import = self.options.load_quietly(path)?;
        let options = &self.options;
        let unfiltered = options.layers.is_empty() && options.units.is_none() && options.input_units.is_none();
        self.own = import.format == Format::Scene && import.report.is_clean() && unfiltered && self.can_reload();
        Ok((import.scene, vec![import.report]))
    }

    /// Whether a file has been written since the last call. One that is missing is taken to be on its way back.
    pub fn take_change(&mut self) -> bool {
        let stamps: Vec<Stamp> = self.paths.iter().map(|path| stamp(path)).collect();
        let changed = stamps != self.stamps && stamps.iter().all(Option::is_some);
        self.stamps = stamps;
        changed && self.can_reload()
    }

    /// Calls `notice` when a file may have changed, for as long as the watcher is kept.
    pub fn watch(&self, notice: impl Fn() + Send + 'static) -> notify::Result<RecommendedWatcher> {
        let files: Vec<PathBuf> = self.paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        let names: Vec<_> = files.iter().filter_map(|file| Some(file.file_name()?.to_owned())).collect();
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let is_ours = |path: &PathBuf| names.iter().any(|name| path.file_name() == Some(name));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_ours)) {
                notice();
            }
        })?;
        // Most programs save by renaming a new file over the old, which only a watch on the folder outlives.
        for folder in files.iter().filter_map(|file| file.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(watcher)
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// What the window calls a file: its name without its folder.
pub fn short_name(path: &Path) -> String {
    input::name(path.file_name().map_or(path, Path::new))
}

/// Writes a scene file, whole or not at all, and returns it as the document's new source.
pub fn save(scene: &Scene, path: &Path) -> Result<SourceFiles> {
    ensure!(!scene.is_empty(), "there is nothing to save: a scene file holds at least one curve or surface");
    output::write(path, |out| write_scene(scene, out))?;
    Ok(SourceFiles { own: true, ..SourceFiles::new(vec![path.to_owned()], input::Options::default()) })
}
