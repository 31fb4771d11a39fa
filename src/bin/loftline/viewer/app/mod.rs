//! Everything that the window shows and remembers, apart from the GPU's resources.

mod opening;
mod saving;

use std::collections::BTreeMap;

use anyhow::Result;
use loftline::FlattenOptions;
use loftline::scene::Scene;

use super::appearance::Appearance;
use super::editor::{Editor, Origin};
use super::paint::Statistics;
use crate::overlay::Palette;
use opening::Tasks;

pub use opening::{FileAction, Prompt};
pub use saving::FileChoice;

/// Something that the user should read, which stays until it is dismissed.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub lines: Vec<String>,
}

pub struct App {
    pub editor: Editor,
    /// Whether anything has replaced the empty editor that the window starts with.
    has_shown: bool,
    /// The examples that were edited and then left, which keep their edits.
    pub edited_examples: BTreeMap<usize, Editor>,
    pub appearance: Appearance,
    pub statistics: Statistics,
    pub tasks: Tasks,
    pub prompt: Option<Prompt>,
    pub notice: Option<Notice>,
    /// What the last command did, or why it could not.
    pub status: Option<Result<String, String>>,
    pub has_quit: bool,
}

impl App {
    /// An app with an empty editor. `wake` asks for a frame, from any thread.
    pub fn new(flatten: FlattenOptions, wake: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let palette = Palette::DARK;
        Ok(Self {
            editor: Editor::new(Scene::default(), Origin::Blank, palette)?,
            has_shown: false,
            edited_examples: BTreeMap::new(),
            appearance: Appearance { palette, flatten, grid: true, vertex_dots: false },
            statistics: Statistics::default(),
            tasks: Tasks::new(wake),
            prompt: None,
            notice: None,
            status: None,
            has_quit: false,
        })
    }

    pub fn title(&self) -> String {
        let name = self.editor.name().replace(char::is_control, " ");
        format!("{}{name} - Loftline", if self.editor.document.is_modified() { "*" } else { "" })
    }

    /// Puts another editor in the window.
    pub fn show(&mut self, mut editor: Editor) {
        editor.navigation.resize(self.editor.navigation.viewport);
        editor.draft_family = self.editor.draft_family;
        let earlier = std::mem::replace(&mut self.editor, editor);
        if let Some(index) = earlier.example_index().filter(|_| earlier.document.is_modified()) {
            self.edited_examples.insert(index, earlier);
        }
        self.has_shown = true;
        (self.editor.pointer, self.editor.draft, self.notice, self.status) = Default::default();
        (self.editor.compares, self.tasks.has_failed) = (false, false);
        self.watch_source();
    }

    /// Says in the status bar why an edit was refused.
    pub fn report(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.status = Some(Err(sentence(&error)));
        }
    }

    /// Puts up a failure that must not be missed.
    pub fn alert(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.notice = Some(Notice { is_error: true, lines: vec![format!("{error:#}")] });
        }
    }
}

fn sentence(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
