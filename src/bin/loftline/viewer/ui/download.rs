//! Naming a download. A browser decides where it goes, and never replaces a file with it.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Context, TextEdit};

use super::dialogs::{answers, modal};
use crate::gallery::ENTRIES;
use crate::viewer::app::{App, FileChoice, Prompt};

#[derive(Default)]
pub struct Download {
    /// The name without its extension, while the dialog is open.
    stem: Option<String>,
}

impl Download {
    pub fn ask(&mut self, context: &Context, app: &mut App, choice: FileChoice, extension: &str) {
        let is_new = self.stem.is_none();
        let mut stem = self.stem.take().unwrap_or_else(|| suggested_stem(app));
        let title = if matches!(choice, FileChoice::Save(_)) { "Download the scene" } else { "Download the export" };
        let (answer, dismissed) = modal(context, title, 380.0, |ui| {
            ui.horizontal(|ui| {
                let field = TextEdit::singleline(&mut stem).return_key(None).desired_width(ui.available_width() - 64.0);
                let mut field = field.show(ui);
                if is_new {
                    let whole = CCursorRange::two(CCursor::new(0), CCursor::new(stem.chars().count()));
                    field.state.cursor.set_char_range(Some(whole));
                    field.state.store(context, field.response.id);
                    field.response.request_focus();
                }
                ui.label(format!(".{extension}"));
            });
            answers(ui, &["Download", "Cancel"])
        });
        match (answer, dismissed) {
            (Some(0), _) => {
                let result = app.use_choice(choice, vec![file_name(&stem, extension)]);
                app.alert(result);
            }
            (None, false) => (self.stem, app.prompt) = (Some(stem), Some(Prompt::File(choice))),
            _ => {}
        }
    }
}

fn suggested_stem(app: &App) -> String {
    let of_file = app.editor.source().and_then(|source| source.paths.first()?.file_stem()?.to_str());
    of_file.or(app.editor.example_index().map(|index| ENTRIES[index].name)).unwrap_or("untitled").to_owned()
}

fn file_name(typed: &str, extension: &str) -> PathBuf {
    let name = typed.trim().replace(['/', '\\'], "-");
    match Path::new(&name).extension() {
        Some(own) if own.eq_ignore_ascii_case(extension) => name.into(),
        _ => format!("{}.{extension}", if name.is_empty() { "untitled" } else { &name }).into(),
    }
}

#[test]
fn a_name_has_its_extension_once_and_no_folder() {
    for (typed, name) in
        [("a", "a.svg"), ("a.SVG", "a.SVG"), ("v1.2", "v1.2.svg"), (" ", "untitled.svg"), ("a/b", "a-b.svg")]
    {
        assert_eq!(file_name(typed, "svg"), Path::new(name));
    }
}
