//! What stands in front of the panels: questions, the list of keys, and notices.

use egui::{Align, Align2, Area, Context, Frame, Grid, Id, Key, Layout, Modal, Order, RichText, ScrollArea, Ui, vec2};
use loftline::formats::{MeshFormat, PolylineFormat};
use loftline::limits::MAX_MAGNITUDE;

use super::Panels;
use super::commands::MENUS;
use super::job::JobPreview;
use super::widgets::{self, note, row};
use crate::common::job;
use crate::viewer::app::{App, FileAction, FileChoice, Prompt};
use crate::viewer::export::{ExactFormat, ExportFormat, ExportSettings};
use crate::viewer::source::DiskState;

const GESTURES: [(&str, &str); 15] = [
    ("Zoom at the pointer", "Wheel"),
    ("Pan", "Middle-drag"),
    ("…or", "Shift+right-drag"),
    ("Orbit", "Right-drag"),
    ("Select", "Click, or drag a box"),
    ("…and keep the rest", "Shift+click or drag"),
    ("Move what is selected", "Drag it"),
    ("…along one axis", "Hold Shift or Ctrl"),
    ("…without snapping", "Hold Alt"),
    ("Add a point there", "Ctrl+click"),
    ("Smooth point of the pen", "Drag"),
    ("Nudge", "Arrows"),
    ("…ten times as far", "Shift+arrows"),
    ("Finish a new curve", "Enter"),
    ("Cancel or deselect", "Esc"),
];

/// Only macOS and browsers tell a trackpad from a wheel.
const TRACKPAD_GESTURES: &[(&str, &str)] = if crate::platform::IS_BROWSER || cfg!(target_os = "macos") {
    &[("Pan by trackpad", "Two fingers"), ("…zoom", "Pinch"), ("…orbit", "Shift+two fingers")]
} else {
    &[]
};

/// Shows a dialog. Returns what its `body` returned, and whether the user backed out of it.
pub fn modal<R>(context: &Context, title: &str, width: f32, body: impl FnOnce(&mut Ui) -> R) -> (R, bool) {
    let frame = Frame::popup(&context.global_style()).inner_margin(18).corner_radius(10);
    let response = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(width.min(context.content_rect().width() - 60.0).max(100.0));
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.heading(title);
        body(ui)
    });
    let dismissed = response.should_close();
    (response.inner, dismissed)
}

/// The answers at the foot of a dialog, of which Enter gives the first. Returns the index of the one that was given.
pub fn answers(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(4.0);
    let on_enter = ui.input(|input| input.key_pressed(Key::Enter)) && !ui.ctx().any_popup_open();
    let size = vec2(ui.available_width(), 26.0);
    let clicked = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let button = |index: usize| egui::Button::new(labels[index]).selected(index == 0).min_size(vec2(76.0, 26.0));
        (0..labels.len()).filter(|&index| ui.add(button(index)).clicked()).reduce(usize::min)
    });
    clicked.inner.or(on_enter.then_some(0))
}

impl Panels {
    pub(super) fn dialogs(&mut self, context: &Context, app: &mut App) {
        self.notice(context, app);
        let name = app.editor.name();
        if !matches!(app.prompt, Some(Prompt::Export(_))) {
            self.job = JobPreview::default();
        }
        match app.prompt.take() {
            None => {}
            Some(Prompt::File(choice)) => self.choose_file(context, app, choice),
            Some(Prompt::Unsaved(action)) => match modal(context, "Save your changes?", 380.0, |ui| {
                ui.label(match app.editor.disk {
                    DiskState::Missing => format!("“{name}” is no longer on disk, so this window holds the only copy."),
                    DiskState::Changed if !app.editor.document.is_modified() => {
                        format!(
                            "Another program changed “{name}”, so this window holds the only copy of what it shows."
                        )
                    }
                    _ => format!("“{name}” has changes that are not saved."),
                });
                answers(ui, &["Save", "Cancel", "Discard"])
            }) {
                (Some(0), _) => app.save(Some(action)),
                (Some(2), _) => app.perform(action),
                (None, false) => app.prompt = Some(Prompt::Unsaved(action)),
                _ => {}
            },
            Some(Prompt::EditedExamples) => match modal(context, "Save your changes to the gallery?", 420.0, |ui| {
                let names: Vec<_> = app.unsaved_examples().map(|editor| format!("“{}”", editor.name())).collect();
                ui.label(format!("There are changes that are not saved in {}.", names.join(", ")));
                answers(ui, &["Save each…", "Cancel", "Discard all"])
            }) {
                (Some(0), _) => app.save_example_and_quit(),
                (Some(2), _) => app.has_quit = true,
                (None, false) => app.prompt = Some(Prompt::EditedExamples),
                _ => {}
            },
            Some(Prompt::ChangedOnDisk) => match modal(context, "The file has changed", 380.0, |ui| {
                ui.label(format!(
                    "Another program changed “{name}”. Reloading replaces the changes made here, until you undo it."
                ));
                answers(ui, &["Keep mine", "Reload"])
            }) {
                (Some(1), _) => app.perform(FileAction::Reload),
                (None, false) => app.prompt = Some(Prompt::ChangedOnDisk),
                _ => {}
            },
            Some(Prompt::Overwrite(then)) => match modal(context, "Replace the newer file?", 380.0, |ui| {
                ui.label(format!(
                    "Another program changed “{name}” after it was read here. Replacing it loses those changes."
                ));
                answers(ui, &["Save as…", "Cancel", "Replace"])
            }) {
                (Some(0), _) => app.prompt = Some(Prompt::File(FileChoice::Save(then))),
                (Some(2), _) => app.save_anyway(then),
                (None, false) => app.prompt = Some(Prompt::Overwrite(then)),
                _ => {}
            },
            Some(Prompt::DiscardLostWork) => match modal(context, "Delete the unsaved changes?", 380.0, |ui| {
                let name = app.offer().map_or("", |work| work.name());
                ui.label(format!("The changes to “{name}” cannot be recovered afterwards."));
                answers(ui, &["Cancel", "Delete"])
            }) {
                (Some(1), _) => app.decline_offer(true),
                (None, false) => app.prompt = Some(Prompt::DiscardLostWork),
                _ => {}
            },
            Some(Prompt::Export(mut export)) => match modal(context, "Export", export_width(&export), |ui| {
                export_fields(ui, app, &mut export, &mut self.job);
                answers(ui, &[if crate::platform::IS_BROWSER { "Download…" } else { "Choose a file…" }, "Cancel"])
            }) {
                (Some(0), _) => app.prompt = Some(Prompt::File(FileChoice::Export(export))),
                (None, false) => app.prompt = Some(Prompt::Export(export)),
                _ => {}
            },
            Some(Prompt::Keys) => {
                let (answer, dismissed) = modal(context, "Keys and mouse", 920.0, |ui| {
                    let height = context.content_rect().height() - 180.0;
                    ScrollArea::both().max_height(height).min_scrolled_height(height).show(ui, keys);
                    answers(ui, &["Close"])
                });
                app.prompt = (answer.is_none() && !dismissed).then_some(Prompt::Keys);
            }
        }
    }

    fn notice(&self, context: &Context, app: &mut App) {
        let Some(notice) = &app.notice else { return };
        let style = context.global_style();
        let edge = if notice.is_error { style.visuals.error_fg_color } else { style.visuals.window_stroke.color };
        let area = Area::new(Id::unique("notice")).order(Order::Middle).pivot(Align2::CENTER_TOP);
        let dismissed = area.fixed_pos(self.canvas.center_top() + vec2(0.0, 10.0)).show(context, |ui| {
            let frame = Frame::popup(&style).inner_margin(10).stroke((1.0, edge)).show(ui, |ui| {
                ui.set_width((self.canvas.width() - 60.0).clamp(100.0, 640.0));
                let line = ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    let dismissed = ui.button("Dismiss").clicked();
                    ui.vertical(|ui| {
                        ScrollArea::vertical().max_height(120.0).min_scrolled_height(120.0).show(ui, |ui| {
                            for line in notice.lines.iter().map(RichText::new) {
                                ui.label(if notice.is_error { line.color(edge) } else { line });
                            }
                        })
                    });
                    dismissed
                });
                line.inner
            });
            frame.inner
        });
        if dismissed.inner {
            app.notice = None;
        }
    }
}

fn export_width(export: &ExportSettings) -> f32 {
    if matches!(export.format, ExportFormat::Job(_)) { 600.0 } else { 380.0 }
}

fn export_fields(ui: &mut Ui, app: &App, export: &mut ExportSettings, preview: &mut JobPreview) {
    let jobs = job::FORMATS.map(|format| (ExportFormat::Job(format), format!("{format} job for a cutter")));
    let lines = PolylineFormat::all().map(|format| (ExportFormat::Lines(format), format!("{format} polylines")));
    let exact = ExactFormat::ALL
        .map(|format| (ExportFormat::Exact(format), format!("{} curves, exact", format.extension().to_uppercase())));
    let meshes = MeshFormat::all().map(|format| (ExportFormat::Mesh(format), format!("{format} mesh")));
    let kinds: Vec<_> = [(ExportFormat::Picture, "PNG picture".to_owned())]
        .into_iter()
        .chain(exact)
        .chain(lines)
        .chain(meshes)
        .chain(jobs)
        .collect();
    let kinds: Vec<_> = kinds.iter().map(|(kind, name)| (*kind, name.as_str())).collect();
    export.format = row(ui, "Format", |ui| widgets::menu(ui, "Format", export.format, &kinds)).unwrap_or(export.format);
    if export.format == ExportFormat::Picture {
        let size = app.editor.navigation.viewport * export.scale;
        row(ui, "Size", |ui| {
            export.scale =
                widgets::choice(ui, export.scale, &[(1, "1×"), (2, "2×"), (4, "4×")]).unwrap_or(export.scale);
            ui.weak(format!("  {} × {} pixels", size.x, size.y));
        });
        ui.checkbox(&mut export.overlays, "With the overlays");
        ui.checkbox(&mut export.transparent, "Transparent background");
        let colors = if export.transparent { ", in the scene's own colours" } else { "" };
        note(ui, format!("The view as it is now, without the grid{colors}."));
    } else if let ExportFormat::Job(format) = export.format {
        preview.show(ui, &app.editor, format, &mut export.job);
    } else if export.format == ExportFormat::Exact(ExactFormat::Dxf) {
        note(ui, "Every curve that is shown, as a spline.");
    } else {
        row(ui, "Tolerance", |ui| {
            let edited =
                widgets::number(ui, "Export tolerance", export.tolerance, export.tolerance / 50.0, 0.0..=MAX_MAGNITUDE);
            export.tolerance = edited.filter(|&tolerance| tolerance > 0.0).unwrap_or(export.tolerance);
            ui.weak(app.editor.document.units().map_or("drawing units", |units| units.symbol()));
        });
        note(
            ui,
            match export.format {
                ExportFormat::Mesh(_) => {
                    "The parts and the surfaces that are shown, as triangles within this tolerance."
                }
                ExportFormat::Exact(_) => {
                    "Every curve that is shown, with its paint. The tolerance is for those that SVG cannot hold."
                }
                _ => "Every curve that is shown, as lines within this tolerance.",
            },
        );
    }
}

fn keys(ui: &mut Ui) {
    let of_menu = |index: usize| -> (&str, Vec<(&str, String)>) {
        let rows = MENUS[index].1.iter().copied().flatten().filter(|row| row.0.is_offered());
        (MENUS[index].0, rows.map(|row| (row.1, row.0.shortcut(ui.ctx()))).collect())
    };
    let mouse = (
        "Canvas",
        GESTURES.iter().chain(TRACKPAD_GESTURES).map(|&(action, gesture)| (action, gesture.to_owned())).collect(),
    );
    let columns = [vec![mouse, of_menu(0)], vec![of_menu(1), of_menu(4)], vec![of_menu(3), of_menu(2)]];
    ui.horizontal_top(|ui| {
        for (index, tables) in columns.into_iter().enumerate() {
            ui.vertical(|ui| {
                Grid::new(index).spacing([16.0, 1.0]).show(ui, |ui| {
                    for (title, rows) in tables {
                        ui.label(RichText::new(title).size(15.0).color(ui.visuals().warn_fg_color));
                        ui.end_row();
                        for (action, key) in rows {
                            ui.label(action);
                            ui.label(RichText::new(key).monospace().weak());
                            ui.end_row();
                        }
                        ui.end_row();
                    }
                });
            });
            ui.add_space(14.0);
        }
    });
}
