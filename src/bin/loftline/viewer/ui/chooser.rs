//! Choosing a file: in the desktop's own dialog where there is one, and else in the window.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, ScrollArea, TextEdit, Ui, vec2};

use super::Panels;
use super::dialogs::{answers, modal};
use crate::platform::{self, FileAnswer, IS_BROWSER};
use crate::viewer::app::{App, FileChoice, Prompt};
use crate::viewer::source::DiskState;

/// An open request for a file.
pub struct Chooser {
    /// The answer of the desktop's dialog, while that is open.
    system: Option<FileAnswer>,
    path: String,
    /// The folder that is listed, and its entries, those of folders ending in a separator.
    listing: (PathBuf, Vec<String>),
    /// The characters of the path to select, once it has been set.
    select: Option<[usize; 2]>,
    fault: Option<String>,
    /// The existing file that the user has been asked about replacing.
    replacing: Option<PathBuf>,
}

impl Panels {
    pub(super) fn choose_file(&mut self, context: &Context, app: &mut App, choice: FileChoice) {
        if let Some(extension) = choice.extension().filter(|_| IS_BROWSER) {
            return self.download.ask(context, app, choice, extension);
        }
        let (title, verb) = match choice {
            FileChoice::Open => ("Open a file", "Open"),
            FileChoice::Save(_) => ("Save as a scene file", "Save"),
            FileChoice::Export(_) => ("Export to a file", "Export"),
        };
        let mut chooser = self.chooser.take().unwrap_or_else(|| {
            let suggestion = suggestion(app, &choice);
            let context = context.clone();
            let wake = move || context.request_repaint();
            let system =
                self.system_dialogs.then(|| platform::ask_for_files(title, &suggestion, choice.extension(), wake));
            Chooser::new(&suggestion, system)
        });
        let chosen = match chooser.system.as_ref().map(FileAnswer::try_recv) {
            Some(Ok(Some(paths))) => match &paths[..] {
                // An extension that the dialog did not see may name a file that it did not ask about replacing.
                [path] if choice.extension().is_some() && path.extension().is_none() => {
                    chooser = Chooser::new(path, None);
                    chooser.accept(app, &choice).map(|path| vec![path])
                }
                _ => Some(paths),
            },
            Some(Ok(None)) => {
                (chooser.system, self.system_dialogs) = (None, false);
                context.request_repaint();
                None
            }
            Some(Err(_)) => {
                let (answer, dismissed) = modal(context, title, 380.0, |ui| {
                    ui.label("Waiting for the desktop's file dialog.");
                    answers(ui, &["Type a path instead", "Cancel"])
                });
                chooser.system.take_if(|_| answer == Some(0));
                (dismissed || answer == Some(1)).then(Vec::new)
            }
            None => match modal(context, title, 560.0, |ui| chooser.show(ui, verb, matches!(choice, FileChoice::Open)))
            {
                (Some(0), _) => chooser.accept(app, &choice).map(|path| vec![path]),
                (None, false) => None,
                _ => Some(Vec::new()),
            },
        };
        match chosen {
            Some(paths) => {
                let result = app.use_choice(choice, paths);
                app.alert(result);
            }
            None => (self.chooser, app.prompt) = (Some(chooser), Some(Prompt::File(choice))),
        }
    }
}

/// Where to start: beside the open file, and for a file to write, under a name like its own.
fn suggestion(app: &App, choice: &FileChoice) -> PathBuf {
    let file = app.editor.source().and_then(|source| std::path::absolute(source.paths.first()?).ok());
    let folder = file.as_deref().and_then(|file| file.ancestors().find(|folder| folder.is_dir())).map(Path::to_owned);
    let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    let Some(extension) = choice.extension() else { return folder.join("") };
    let example = app.editor.example_index().map(|index| crate::gallery::ENTRIES[index].name);
    let stem = file.as_deref().and_then(|file| file.file_stem()?.to_str()).or(example).unwrap_or("untitled");
    let named = |suffix: &str| folder.join(format!("{stem}{suffix}.{extension}"));
    // What another program wrote is not offered for replacing.
    let is_newer = |path: &PathBuf| app.editor.disk == DiskState::Changed && file.as_ref() == Some(path);
    Some(named(""))
        .filter(|path| app.check_choice(choice, path).is_ok() && !is_newer(path))
        .unwrap_or_else(|| named("-new"))
}

impl Chooser {
    fn new(path: &Path, system: Option<FileAnswer>) -> Self {
        let (text, listing, fault, replacing) = Default::default();
        let mut chooser = Self { system, path: text, listing, select: None, fault, replacing };
        chooser.set_path(path.to_string_lossy().into_owned());
        chooser
    }

    /// Sets the path and selects the stem of its name, so that typing replaces it.
    fn set_path(&mut self, path: String) {
        let name = path.rfind(std::path::is_separator).map_or(0, |separator| separator + 1);
        let extension = path[name..].rfind('.').map_or(path.len(), |dot| name + dot);
        self.select = Some([name, extension].map(|end| path[..end].chars().count()));
        (self.path, self.fault, self.replacing) = (path, None, None);
    }

    /// The path as it was typed. A second root starts it afresh, so a whole path can be typed over a suggestion.
    fn typed(&self) -> String {
        let path = self.path.rfind("//").filter(|&root| root > 0).map_or(&self.path[..], |root| &self.path[root + 1..]);
        match (
            path.rsplit_once("~/").filter(|(before, _)| before.is_empty() || before.ends_with('/')),
            std::env::home_dir(),
        ) {
            (Some((_, rest)), Some(home)) => home.join(rest).to_string_lossy().into_owned(),
            _ => path.to_owned(),
        }
    }

    fn show(&mut self, ui: &mut Ui, verb: &str, is_opening: bool) -> Option<usize> {
        let typed = self.typed();
        let (folder, name) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |separator| separator + 1));
        if self.listing.0 != Path::new(folder) || self.listing.1.is_empty() {
            self.listing = (folder.into(), list(Path::new(".").join(folder)));
        }
        let (mut clicked, mut confirmed) = (None, false);
        // While opening, what has been typed narrows the list, until it names a file.
        let narrows = is_opening && !self.listing.1.iter().any(|entry| entry == name);
        let entries: Vec<_> = self.listing.1.iter().filter(|entry| !narrows || entry.starts_with(name)).collect();
        egui::Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let (height, list) = (ui.spacing().interact_size.y, ScrollArea::vertical().id_salt(folder));
            list.auto_shrink(false).min_scrolled_height(240.0).max_height(240.0).show_rows(
                ui,
                height,
                entries.len(),
                |ui, range| {
                    for &entry in &entries[range] {
                        let button = Button::selectable(entry == name, entry.as_str()).right_text("").truncate();
                        let response = ui.add(button.min_size(vec2(ui.available_width(), height)));
                        confirmed |= response.double_clicked() && entry == name;
                        clicked = response.clicked().then(|| entry.clone()).or(clicked.take());
                    }
                },
            );
        });
        if let Some(entry) = clicked.filter(|_| !confirmed) {
            let kept = if !is_opening && entry.ends_with(MAIN_SEPARATOR) { name } else { "" };
            let path = Path::new(".").join(folder).join(&entry);
            let parent = || Some(std::path::absolute(Path::new(".").join(folder)).ok()?.parent()?.to_owned());
            let path = if entry.starts_with("..") && entry.len() == 3 { parent().unwrap_or(path) } else { path };
            self.set_path(
                if entry.ends_with(MAIN_SEPARATOR) { path.join(kept) } else { path }.to_string_lossy().into_owned(),
            );
        }

        let id = ui.make_persistent_id("path");
        if let Some([start, end]) = self.select.take() {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(start), CCursor::new(end))));
            state.store(ui.ctx(), id);
        }
        if ui.memory(|memory| memory.focused().is_none()) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field = TextEdit::singleline(&mut self.path).id(id).return_key(None).desired_width(f32::INFINITY);
        if ui.add(field).accessible_name("Path").changed() {
            (self.fault, self.replacing) = (None, None);
        }
        if let Some(fault) = &self.fault {
            ui.colored_label(ui.visuals().error_fg_color, fault);
        }
        answers(ui, &[if self.replacing.is_some() { "Replace" } else { verb }, "Cancel"]).or(confirmed.then_some(0))
    }

    /// The chosen file, or `None` if the dialog has more to say first.
    fn accept(&mut self, app: &App, choice: &FileChoice) -> Option<PathBuf> {
        let mut path = std::path::absolute(self.typed()).ok()?;
        if path.is_dir() {
            self.set_path(path.join("").to_string_lossy().into_owned());
            return None;
        }
        if let Some(extension) = choice.extension().filter(|_| path.extension().is_none()) {
            path.set_extension(extension);
        }
        // A whole name typed over the selected stem leaves the suggested extension on twice.
        if choice.extension().is_some() && path.with_extension("").extension() == path.extension() {
            path.set_extension("");
        }
        self.fault = app.check_choice(choice, &path).err().map(|error| format!("{error:#}"));
        if self.fault.is_none()
            && choice.extension().is_some()
            && path.exists()
            && self.replacing.as_ref() != Some(&path)
        {
            (self.fault, self.replacing) = (Some(format!("{} exists already.", path.display())), Some(path.clone()));
        }
        self.fault.is_none().then_some(path)
    }
}

/// What a folder holds: the way up, then its folders, then its files, without the hidden ones.
fn list(folder: PathBuf) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let named = entries.map(|entry| (!entry.path().is_dir(), entry.file_name().to_string_lossy().into_owned()));
    let mut entries: Vec<_> = named.filter(|(_, name)| !name.starts_with('.')).collect();
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    entries.insert(0, (false, "..".to_owned()));
    entries.into_iter().map(|(is_file, name)| if is_file { name } else { format!("{name}{MAIN_SEPARATOR}") }).collect()
}
