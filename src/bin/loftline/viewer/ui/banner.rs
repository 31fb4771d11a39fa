//! A strip above the canvas for work that is at risk. It waits there without taking the keyboard, unlike a dialog.

use std::time::Duration;

use egui::{Align, Label, Layout, RichText, Ui};

use super::Panels;
use super::commands::Command;
use super::widgets::counted;
use crate::viewer::app::{App, Prompt};
use crate::viewer::source::DiskState;

/// What the banner has to say, if anything.
pub fn text(app: &App) -> Option<String> {
    if is_missing(app) {
        return Some(format!("“{}” is no longer on disk, so this window holds the only copy.", app.editor.name()));
    }
    app.offer().map(|work| format!("Changes to “{}” from {} were never saved.", work.name(), ago(work.age)))
}

fn is_missing(app: &App) -> bool {
    app.editor.disk == DiskState::Missing && app.editor.is_unsaved()
}

fn ago(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "a moment ago".to_owned(),
        minutes @ ..120 => format!("{} ago", counted(minutes, "minute", "minutes")),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

impl Panels {
    pub(super) fn banner(&mut self, ui: &mut Ui, app: &mut App, text: &str) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if is_missing(app) {
                    self.button(ui, app, Command::SaveAs, "Save it elsewhere…");
                    self.button(ui, app, Command::Save, "Save it again");
                } else {
                    if ui.button("Later").on_hover_text("Offer them again at the next start").clicked() {
                        app.decline_offer(false);
                    }
                    if ui.button("Delete them…").clicked() {
                        app.prompt = Some(Prompt::DiscardLostWork);
                    }
                    self.button(ui, app, Command::Recover, "Recover");
                }
                let label = Label::new(RichText::new(text).color(ui.visuals().warn_fg_color)).wrap();
                ui.vertical(|ui| ui.add(label));
            });
        });
    }
}
