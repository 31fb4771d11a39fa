//! The sections that tell: what the selection is and measures, what the ruler reads, and in which units.

use anyhow::Result;
use egui::{Label, RichText, Ui};
use loftline::scene::Units;

use super::Panels;
use super::commands::Command;
use super::widgets::{self, note, row, section};
use crate::viewer::app::App;
use crate::viewer::editor::{Editor, Facts, SelectionKey, Tool};

/// The facts of the selection, and what they were found for: they are too costly to find in every frame.
#[derive(Default)]
pub struct Measures(Option<(FactsKey, Facts)>);

/// The editor, its selection and units, and whether its parts have their meshes.
type FactsKey = (u64, SelectionKey, Option<Units>, bool);

impl Panels {
    pub(super) fn measures(&mut self, ui: &mut Ui, app: &mut App) {
        let (editor, is_part) = (&app.editor, app.editor.document.selected_part().is_some());
        if editor.document.selection().is_none() && !is_part {
            return;
        }
        let key = (editor.id, editor.selection_key(), editor.document.units(), editor.sets.part_shapes.is_ready());
        // A row that came or went would move the field that is being dragged.
        let is_held = editor.document.is_in_gesture() && !editor.pointer.is_pressed();
        self.measures.0.take_if(|(earlier, _)| *earlier != key && !is_held);
        let (key, facts) = self.measures.0.take().unwrap_or_else(|| (key, editor.facts()));
        ui.label(RichText::new(&facts.title).size(15.0).strong());
        // The buttons stand above the rows, some of which come only once the part has its mesh.
        if is_part {
            ui.horizontal(|ui| {
                for (command, label) in
                    [(Command::Isolate, "Isolate"), (Command::Hide, "Hide"), (Command::ShowAll, "Show all")]
                {
                    self.button(ui, app, command, label);
                }
            });
        }
        ui.push_id("measures", |ui| rows(ui, &facts));
        self.measures.0 = Some((key, facts));
        ui.separator();
    }

    pub(super) fn ruler(&mut self, ui: &mut Ui, app: &App) {
        if app.editor.tool == Tool::Measure {
            section(ui, "Measure", true, |ui| {
                rows(ui, &app.editor.reading());
                note(
                    ui,
                    "Two clicks give a distance, and a third the angle at the second. Two flat faces give how far apart they are, or their angle.",
                );
            });
        }
    }
}

fn rows(ui: &mut Ui, facts: &Facts) {
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 17.0);
        for (name, value) in &facts.rows {
            row(ui, name, |ui| ui.add(Label::new(value).selectable(true).wrap()));
        }
    });
}

pub fn units(ui: &mut Ui, editor: &mut Editor) -> Result<()> {
    let (units, known) = (editor.document.units(), Units::all().map(|units| (Some(units), units.symbol())));
    let options: Vec<_> = [(None, "Not given")].into_iter().chain(known).collect();
    if let Some(chosen) = row(ui, "Units", |ui| widgets::menu(ui, "Units", units, &options)) {
        editor.document.set_units(chosen);
    }
    if units.is_some()
        && let Some(Some(chosen)) = row(ui, "Convert to", |ui| widgets::menu(ui, "Convert to", units, &options[1..]))
    {
        editor.document.convert_units(chosen)?;
        (editor.ruler, editor.parts.section, editor.parts.analysis.radius) = Default::default();
        editor.navigation.fit(editor.document.bounds());
    }
    Ok(())
}
