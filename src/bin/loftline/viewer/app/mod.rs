//! Everything that the window shows and remembers, apart from the GPU's resources.

mod clipboard;
mod opening;
mod saving;
mod tasks;

use std::collections::BTreeMap;

use anyhow::Result;
use loftline::FlattenOptions;
use loftline::scene::Scene;

use super::appearance::Appearance;
use super::editor::{Editor, Origin};
use super::export::ExportSettings;
use super::paint::Statistics;
use super::recovery::{LostWork, Recovery};
use crate::common::camera::CameraArguments;
use crate::common::section::PartArguments;
use crate::overlay::Palette;
use crate::platform::RecoveryStore;
use tasks::Tasks;

pub use opening::FileAction;
pub use saving::FileChoice;
pub use tasks::TaskEvent;

/// A question that waits for the user.
pub enum Prompt {
    /// Whether to save before the action.
    Unsaved(FileAction),
    /// Whether to quit and give up the edits to all the examples.
    EditedExamples,
    /// Whether to reload a file that changed while it was being edited here.
    ChangedOnDisk,
    /// Whether to save over a file that another program changed, and then perhaps go on to the action.
    Overwrite(Option<FileAction>),
    /// Whether to delete the lost work that is on offer.
    DiscardLostWork,
    Export(ExportSettings),
    File(FileChoice),
    Keys,
}

/// Something that the user should read, which stays until it is dismissed.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub lines: Vec<String>,
}

pub struct App {
    pub editor: Editor,
    /// The examples that were edited and then left, which keep their edits.
    pub edited_examples: BTreeMap<usize, Editor>,
    pub appearance: Appearance,
    pub statistics: Statistics,
    pub tasks: Tasks,
    pub recovery: Recovery,
    pub prompt: Option<Prompt>,
    pub notice: Option<Notice>,
    /// What the last command did, or why it could not.
    pub status: Option<Result<String, String>>,
    /// The camera that the command line asked for, until there is a scene.
    pub first_camera: Option<CameraArguments>,
    /// Likewise for the way to show parts.
    pub first_parts: Option<PartArguments>,
    /// Whether the last attempt to read failed with nothing else to show.
    pub has_failed: bool,
    /// Whether the user has ended the program, with everything saved or given up.
    pub has_quit: bool,
    /// The tessellation and the vertex dots from before the open example, which come back when it is left.
    before_example: Option<(FlattenOptions, bool)>,
    /// What earlier runs did not save, in the order that it is offered.
    lost_work: Vec<LostWork>,
    /// The editor and the version of it that the user agreed to leave for the file that is being read.
    leaving: (u64, u64),
    /// Whether anything has replaced the empty editor that the window starts with.
    has_shown: bool,
    /// Whether the files may have changed since they were last compared.
    is_touched: bool,
    has_warned_of_recovery: bool,
}

impl App {
    /// An app with an empty editor. `wake` asks for a frame, from any thread.
    pub fn new(
        flatten: FlattenOptions,
        store: Box<dyn RecoveryStore>,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self> {
        let (palette, tasks) = (Palette::DARK, Tasks::new(wake));
        let send = tasks.messenger();
        let recovery = Recovery::new(store, move |error| send(TaskEvent::RecoveryFailed(error)));
        Ok(Self {
            editor: Editor::new(Scene::default(), Origin::Blank, palette)?,
            edited_examples: BTreeMap::new(),
            appearance: Appearance { palette, flatten, grid: true, vertex_dots: false },
            statistics: Statistics::default(),
            tasks,
            lost_work: recovery.lost_work(),
            recovery,
            prompt: None,
            notice: None,
            status: None,
            first_camera: None,
            first_parts: None,
            has_failed: false,
            has_quit: false,
            before_example: None,
            leaving: (0, 0),
            has_shown: false,
            is_touched: false,
            has_warned_of_recovery: false,
        })
    }

    pub fn title(&self) -> String {
        let name = self.editor.name().replace(char::is_control, " ");
        format!("{}{name} - Loftline", if self.editor.is_unsaved() { "*" } else { "" })
    }

    /// Puts another editor in the window.
    fn show(&mut self, mut editor: Editor) {
        editor.navigation.resize(self.editor.navigation.viewport);
        editor.draft_family = self.editor.draft_family;
        let own = self.before_example.unwrap_or((self.appearance.flatten, self.appearance.vertex_dots));
        (self.appearance.flatten, self.appearance.vertex_dots) = own;
        self.before_example = editor.example_index().map(|_| own);
        let earlier = std::mem::replace(&mut self.editor, editor);
        if let Some(index) = earlier.example_index().filter(|_| earlier.document.is_modified()) {
            self.edited_examples.insert(index, earlier);
        }
        (self.editor.pointer, self.notice, self.status) = Default::default();
        (self.editor.compares, self.has_failed, self.has_shown) = (false, false, true);
        self.tasks.watch(self.editor.source());
        if let Some(source) = self.editor.source() {
            self.lost_work.sort_by_cached_key(|work| !work.is_of(source));
        }
    }

    /// Whether leaving now, without a question, would lose anything.
    #[cfg(target_family = "wasm")]
    pub fn has_unsaved_work(&self) -> bool {
        let has_draft = self.editor.document.draft().is_some_and(|points| points.len() > 1);
        self.editor.is_unsaved() || has_draft || !self.edited_examples.is_empty()
    }

    /// Has a recovery copy kept of whatever is unsaved now.
    pub fn protect_work(&mut self) {
        let editors = self.edited_examples.values().chain([&self.editor]);
        self.recovery.keep_up(editors.filter(|_| !self.has_quit));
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
