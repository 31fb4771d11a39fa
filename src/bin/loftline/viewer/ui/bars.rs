//! The strips above and below the canvas: the menus, the lesson and the status bar.

use egui::{Align, Button, Label, Layout, MenuBar, OpenUrl, RichText, Ui};

use super::Panels;
use super::commands::{Command, MENUS};
use super::widgets::counted;
use crate::gallery::ENTRIES;
use crate::platform::IS_BROWSER;
use crate::viewer::app::App;
use crate::viewer::editor::{Origin, Tool};
use crate::viewer::model::Element;

/// The buttons at the right of the menus are left out where there is less room than this. The menus have them too.
const VIEW_BUTTONS_WIDTH: f32 = 230.0;

/// The tools go on a row of their own where there is less room than this beside the menus.
const TOOLS_WIDTH: f32 = 260.0;

impl Panels {
    pub(super) fn menu_bar(&mut self, ui: &mut Ui, app: &mut App) {
        let mut has_tools = false;
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            for (title, groups) in MENUS {
                ui.menu_button(title, |ui| {
                    ui.set_min_width(250.0);
                    for (index, group) in groups.iter().enumerate() {
                        if index > 0 && group.iter().any(|row| row.0.is_offered()) {
                            ui.separator();
                        }
                        group.iter().filter(|row| row.0.is_offered()).for_each(|row| self.menu_item(ui, app, row.0));
                    }
                    if IS_BROWSER && title == "Help" {
                        ui.separator();
                        if ui.button("Measure this computer…").clicked() {
                            ui.ctx().open_url(OpenUrl::new_tab("bench.html"));
                        }
                    }
                });
            }
            has_tools = ui.available_width() >= TOOLS_WIDTH;
            if !has_tools {
                return;
            }
            ui.separator();
            self.toolbar(ui, app);
            if ui.available_width() < VIEW_BUTTONS_WIDTH {
                return;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.button(ui, app, Command::Keys, "Keys");
                ui.separator();
                self.button(ui, app, Command::ThreeQuarter, "3D");
                self.button(ui, app, Command::Top, "Plan");
                self.button(ui, app, Command::Fit, "Fit view");
            });
        });
        if !has_tools {
            ui.horizontal(|ui| {
                ui.spacing_mut().interact_size.y = 32.0;
                ui.spacing_mut().button_padding.x = 18.0;
                self.toolbar(ui, app);
            });
        }
    }

    fn menu_item(&mut self, ui: &mut Ui, app: &mut App, command: Command) {
        let step = match command {
            Command::Undo => app.editor.document.undo_label(),
            Command::Redo => app.editor.document.redo_label(),
            _ => None,
        };
        let label = step.map_or(command.label().to_owned(), |step| format!("{} {step}", command.label()));
        let on = self.is_on(command, app, ui.ctx()) == Some(true);
        let button = Button::new(label).selected(on).shortcut_text(command.shortcut(ui.ctx()));
        if ui.add_enabled(command.is_enabled(app), button).clicked() {
            self.run(command, app, ui.ctx());
        }
    }

    pub(super) fn lesson(&mut self, ui: &mut Ui, app: &mut App) {
        let Origin::Example { index, title, lesson } = app.editor.origin else { return };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                self.button(ui, app, Command::NextExample, "Next");
                self.button(ui, app, Command::PreviousExample, "Back");
                ui.horizontal(|ui| {
                    ui.weak(format!("{} of {}", index + 1, ENTRIES.len()));
                    ui.vertical(|ui| ui.add(Label::new(RichText::new(title).heading().strong()).wrap()));
                });
            });
        });
        ui.label(lesson);
    }
}

pub fn status_bar(ui: &mut Ui, app: &App) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let statistics = &app.statistics;
            if let Some(triangles) = statistics.triangles.filter(|&triangles| triangles > 0) {
                ui.weak(counted(triangles, "triangle", "triangles"));
            }
            if let [Some(lines @ 1..)] = statistics.lines[..] {
                ui.weak(counted(lines, "line", "lines"));
            }
            if let Some(coordinates) = coordinates(app) {
                ui.separator();
                ui.monospace(coordinates);
            }
            let text = match &app.status {
                Some(Ok(done)) => RichText::new(done),
                Some(Err(refusal)) => RichText::new(refusal).color(ui.visuals().error_fg_color),
                None if app.tasks.exporting > 0 => RichText::new("Exporting…"),
                None => RichText::new(hint(app)).weak(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(text).truncate()));
        });
    });
}

/// Where the pointer is, to the digit that one pixel can tell. In space, that takes something under it.
fn coordinates(app: &App) -> Option<String> {
    let view = &app.editor.navigation;
    let on_plane =
        app.editor.pointer.pixel.filter(|_| view.is_flat()).map(|pixel| view.point_at(pixel, view.camera.target));
    let pointer = &app.editor.pointer;
    let picked = pointer.hover.map(|pick| pick.point).or(pointer.part_hover.map(|hit| hit.point));
    let point = pointer.snap.map(|snap| snap.point).or(picked).or(on_plane)?;
    let decimals = (-view.pixel_size(point).log10()).ceil().clamp(0.0, 17.0) as usize;
    let axes = (0..3).filter(|&axis| !view.is_flat() || view.facing_axis() != Some(axis));
    let parts = axes.map(|axis| format!("{} {:.decimals$}", ["x", "y", "z"][axis], point[axis]));
    Some(parts.chain(app.editor.document.units().map(|units| units.symbol().to_owned())).collect::<Vec<_>>().join("  "))
}

/// What can be done next.
fn hint(app: &App) -> &'static str {
    let document = &app.editor.document;
    if app.editor.pointer.is_finger && document.draft().is_some() {
        "Tap to place points · Tap the tool again to finish"
    } else if app.editor.pointer.is_finger && app.editor.tool == Tool::Select {
        "Tap to select · Two fingers pan and zoom"
    } else if document.is_pen_draft() {
        "Click for a corner, drag for a smooth point · Click the first point to close · Enter finishes"
    } else if document.draft().is_some() {
        "Click to place points · Enter finishes · Backspace takes one back · Esc discards the curve"
    } else if app.editor.pointer.is_dragging() {
        "Esc cancels the drag · Shift keeps to an axis, the proportions or steps of 15° · Alt does not snap"
    } else if app.editor.tool == Tool::Measure {
        "Click two points for a distance, and a third for the angle at the second · Right-drag to orbit · Esc ends"
    } else if app.editor.tool == Tool::Split {
        "Click a curve where it should be cut · Esc ends"
    } else if app.editor.tool == Tool::Pan {
        "Drag to pan · Esc ends"
    } else if app.editor.frame().is_some() {
        "Drag the selection to move it, a square to scale it, the circle to rotate it · Shift+click adds to it"
    } else if document.selected_part().is_some_and(|part| part.element == Element::Whole) {
        "Click a face or an edge for its size · H hides the part · Shift+I isolates it · Shift+M measures"
    } else if document.selected_part().is_some() {
        "Click again for the whole part · H hides it · Shift+I isolates it · Shift+M measures"
    } else if document.selected_handle().is_some() {
        "Drag the point, with Ctrl along one axis · Arrow keys nudge it · [ and ] choose another · Esc lets go"
    } else if app.editor.is_comparing() {
        "Raise the tolerance to see the lines · Drag a point to change all three · Esc shows the scene again"
    } else if document.selected_curve().is_some() {
        "Drag a point or the curve · Ctrl+click adds a point · T scales and rotates · ? lists the keys"
    } else if document.selection().is_some() {
        "Drag a point of the net · Right-drag to orbit · Middle-drag to pan · ? lists the keys"
    } else if app.editor.navigation.is_flat() {
        "Scroll to zoom · Click or drag to select · Middle-drag or W to pan · Right-drag to orbit · ? lists the keys"
    } else {
        "Scroll to zoom · Drag to orbit · Middle-drag or W to pan · Click to select · ? lists the keys"
    }
}
