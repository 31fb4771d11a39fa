//! Objects as text, for the system's clipboard.

use anyhow::{Context, Result, ensure};
use loftline::formats::{self, ReadOptions, write_scene};

use super::{App, Notice};
use crate::common::input;

impl App {
    /// The selected objects as a scene file.
    pub fn selection_as_text(&self) -> Result<String> {
        let document = &self.editor.document;
        ensure!(document.selection().is_some(), "select a curve first");
        let (mut scene, mut text) = (document.scene(|id| document.is_selected(id)), Vec::new());
        (scene.assembly, scene.page) = Default::default();
        write_scene(&scene, &mut text)?;
        Ok(String::from_utf8(text)?)
    }

    /// Adds the objects in text of any format that can be read.
    pub fn paste(&mut self, text: &str) -> Result<()> {
        ensure!(!text.is_empty(), "the clipboard holds no text");
        let import =
            formats::read(text.as_bytes(), "", &ReadOptions::default().with_details(true)).context("cannot paste")?;
        ensure!(import.scene.assembly.is_empty(), "cannot paste parts; open their file instead");
        self.editor.keep_draft();
        self.editor.document.paste(import.scene)?;
        let lines: Vec<_> = input::warnings(&import.report).into_iter().chain(import.report.notes).collect();
        if !lines.is_empty() {
            self.notice = Some(Notice { is_error: false, lines });
        }
        Ok(())
    }
}
