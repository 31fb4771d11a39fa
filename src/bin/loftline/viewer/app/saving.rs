//! Saving and exporting, and which files they may write to.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::{App, FileAction, Prompt};
use crate::common::output;
use crate::platform::{IS_BROWSER, is_same_file};
use crate::viewer::editor::Origin;
use crate::viewer::export::ExportSettings;
use crate::viewer::source::{self, DiskState};

/// What a file is being chosen for.
pub enum FileChoice {
    Open,
    /// Saving, and then perhaps leaving.
    Save(Option<FileAction>),
    Export(ExportSettings),
}

impl FileChoice {
    /// The extension of the file that is to be written, or `None` if one is to be read.
    pub fn extension(&self) -> Option<&'static str> {
        match self {
            Self::Open => None,
            Self::Save(_) => Some("json"),
            Self::Export(export) => Some(export.extension()),
        }
    }
}

impl App {
    /// Saves in place, or asks where to, and `then` leaves. It asks too before it replaces what another program wrote.
    pub fn save(&mut self, then: Option<FileAction>) {
        self.editor.keep_draft();
        self.editor.check_disk();
        if self.own_file().is_some() && self.editor.disk == DiskState::Changed {
            self.prompt = Some(Prompt::Overwrite(then));
        } else {
            self.save_anyway(then);
        }
    }

    /// As [`save`](Self::save), whatever the file holds now.
    pub fn save_anyway(&mut self, then: Option<FileAction>) {
        // A file whose folder is gone needs another place, as much as one that never had any.
        match self.own_file().filter(|path| IS_BROWSER || path.parent().is_some_and(Path::is_dir)).map(Path::to_owned) {
            Some(path) => {
                let result = self.write_scene(&path, then);
                self.alert(result);
            }
            None => self.prompt = Some(Prompt::File(FileChoice::Save(then))),
        }
    }

    fn own_file(&self) -> Option<&Path> {
        self.editor.source()?.own_file()
    }

    fn write_scene(&mut self, path: &Path, then: Option<FileAction>) -> Result<()> {
        self.editor.keep_draft();
        self.editor.origin = Origin::Files(source::save(&self.editor.document.scene(|_| true), path)?);
        self.editor.disk = DiskState::Same;
        self.editor.document.mark_saved();
        self.notice.take_if(|notice| notice.is_error);
        self.status = Some(Ok(format!("{} {}", if IS_BROWSER { "Downloaded" } else { "Saved" }, path.display())));
        self.tasks.watch(self.editor.source());
        then.into_iter().for_each(|then| self.request(then));
        Ok(())
    }

    /// Refuses a file that does not suit its purpose, before anything is done with it.
    pub fn check_choice(&self, choice: &FileChoice, path: &Path) -> Result<()> {
        let Some(extension) = choice.extension() else {
            return path.is_file().then_some(()).ok_or_else(|| anyhow!("{} is not a file", path.display()));
        };
        let is_imported = self.editor.imported.iter().any(|imported| is_same_file(imported, path));
        ensure!(!is_imported, "{} was imported, and is never overwritten; choose another name", path.display());
        let is_own = self.own_file().is_some_and(|own| is_same_file(own, path));
        ensure!(
            !is_own || matches!(choice, FileChoice::Save(_)),
            "{} is the scene itself; choose another name",
            path.display()
        );
        let matches = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
        ensure!(matches, "the name must end in .{extension}; Export offers the other formats");
        output::check(path, &[] as &[&Path])
    }

    /// Does what the files were chosen for.
    pub fn use_choice(&mut self, choice: FileChoice, paths: Vec<PathBuf>) -> Result<()> {
        paths.iter().try_for_each(|path| self.check_choice(&choice, path))?;
        let Some(path) = paths.first().cloned() else { return Ok(()) };
        match choice {
            FileChoice::Open => self.open(paths),
            FileChoice::Save(then) => self.write_scene(&path, then)?,
            FileChoice::Export(export) => {
                let write = export.writer(&self.editor, self.appearance, path);
                self.tasks.start_export(write);
            }
        }
        Ok(())
    }
}
