//! The panels around the canvas, in egui. They read the app and send it commands; the scene is drawn elsewhere.

mod actions;
mod arrange;
mod banner;
mod bars;
mod basis;
mod canvas;
mod chooser;
mod commands;
mod contents;
mod dialogs;
mod download;
mod drawer;
mod faces;
mod fill;
mod inspector;
mod job;
mod knot_bar;
mod marks;
mod measures;
mod preview;
mod settings;
mod strips;
mod style;
#[cfg(test)]
mod tests;
mod theme;
mod toolbar;
mod touch;
mod tree;
mod widgets;
mod worksheet;

use std::time::Duration;

use egui::{CentralPanel, Context, Event, Frame, Margin, Panel, Rect, ScrollArea, TextureId, Ui};

use super::app::{App, FileAction};
use crate::overlay::Show;
use commands::Command;

#[cfg(target_family = "wasm")]
pub use commands::command_letters;
pub use theme::install;

const LEFT_WIDTH: f32 = 224.0;
const RIGHT_WIDTH: f32 = 296.0;

/// Rather than leave the canvas narrower than the first, the left panel becomes a tab of the right one, and rather than
/// leave it narrower than the second, that becomes a drawer below it.
const NARROW_CANVAS: f32 = 360.0;
const NARROWEST_CANVAS: f32 = 200.0;

/// In the gallery the left panel gives way sooner, since a lesson's text is only as wide as the canvas.
const NARROW_LESSON: f32 = 520.0;

/// What the panels remember from frame to frame.
pub struct Panels {
    /// The texture that the scene is drawn into.
    pub texture: Option<TextureId>,
    /// Where the canvas is, in points.
    pub canvas: Rect,
    /// Whether to try the desktop's own file dialog before the one in the window.
    system_dialogs: bool,
    shows_sides: bool,
    /// Whether a field or a menu had the keyboard when the last frame ended. Asking at the start of the next is too
    /// late for a field, which has let go on the Escape that ends it, and too soon for a menu, which is not laid out.
    keys_are_taken: bool,
    /// Whether it was a field.
    is_typing: bool,
    /// Commands that were given while typing. They wait until the field has handed over its value.
    deferred: Vec<Command>,
    /// Whether Escape has cancelled a drag whose button is still down.
    is_drag_cancelled: bool,
    hover: canvas::Hover,
    /// Whether the right panel shows the contents, where it has to hold both.
    shows_contents: bool,
    measures: measures::Measures,
    amounts: arrange::Amounts,
    preview: preview::Preview,
    job: job::JobPreview,
    contents: contents::Contents,
    basis: basis::BasisPlot,
    chooser: Option<chooser::Chooser>,
    download: download::Download,
    drawer: Option<drawer::Tab>,
    fingers: touch::Fingers,
}

impl Panels {
    pub fn new(system_dialogs: bool) -> Self {
        let (texture, keys_are_taken, hover, preview, contents, basis, chooser) = Default::default();
        let (canvas, shows_sides) = (Rect::ZERO, true);
        Self {
            texture,
            canvas,
            system_dialogs,
            shows_sides,
            keys_are_taken,
            is_typing: false,
            deferred: Vec::new(),
            is_drag_cancelled: false,
            hover,
            shows_contents: false,
            measures: measures::Measures::default(),
            amounts: arrange::Amounts::default(),
            preview,
            job: job::JobPreview::default(),
            contents,
            basis,
            chooser,
            download: download::Download::default(),
            drawer: None,
            fingers: touch::Fingers::default(),
        }
    }

    /// Whether an earlier picture stands in for the scene, which then need not be painted.
    pub fn is_previewing(&self) -> bool {
        self.preview.is_on
    }

    /// Tells how long the frame took that painted the scene as it now is.
    pub fn note_painted(&mut self, app: &App, took: Duration) {
        self.preview.note_painted(app, took);
    }

    /// Quits as the command does, whatever dialog is open. With nothing to ask, that takes no further frame.
    pub fn request_quit(&mut self, app: &mut App, context: &Context) {
        self.chooser = None;
        if app.prompt.take().is_none() && self.is_typing {
            self.deferred.push(Command::Quit);
            context.request_repaint();
        } else {
            app.request(FileAction::Quit);
        }
    }

    /// Runs one frame.
    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        let context = ui.ctx().clone();
        let state = |app: &App| {
            let document = &app.editor.document;
            let draft = document.draft().map(<[_]>::len);
            let tool = (app.editor.tool, app.editor.ruler_points(), app.editor.snaps);
            (app.editor.id, app.editor.selection_key(), tool, draft, app.prompt.is_some(), banner::text(app))
        };
        let dropped = context
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>());
        if !dropped.is_empty() && app.prompt.is_none() {
            app.open(dropped);
        }
        if context.input(|input| input.pointer.any_pressed()) {
            app.status = None;
        }
        self.keyboard(app, &context);
        app.appearance.palette = theme::palette(context.theme());
        let before = state(app);

        let frame = |x, y| Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y));
        let (bar, side, strip) = (frame(10, 5), frame(12, 10), frame(16, 10));
        let spare = if self.shows_sides { ui.available_width() - RIGHT_WIDTH } else { 0.0 };
        let narrow = if app.editor.example_index().is_some() { NARROW_LESSON } else { NARROW_CANVAS };
        let has_left = spare >= LEFT_WIDTH + narrow;
        Panel::top("menus").frame(bar).show(ui, |ui| self.menu_bar(ui, app));
        Panel::bottom("status").frame(bar).show(ui, |ui| bars::status_bar(ui, app));
        worksheet::advance(ui, &mut app.editor);
        let are_strips_abreast = self.strips_abreast(ui, app, strip);
        if spare >= NARROWEST_CANVAS {
            Panel::right("inspector").frame(side).resizable(false).exact_size(RIGHT_WIDTH).show(ui, |ui| {
                if !has_left && self.side_tabs(ui) {
                    return self.contents.show(ui, app);
                }
                self.properties(ui, app);
            });
        } else if self.shows_sides {
            self.drawer(ui, app, side);
        }
        // This follows the inspector, which must take a typed value before a click here selects something else.
        if has_left {
            Panel::left("contents")
                .frame(side)
                .resizable(false)
                .exact_size(LEFT_WIDTH)
                .show(ui, |ui| self.contents.show(ui, app));
        }
        if let Some(text) = banner::text(app) {
            Panel::top("banner").frame(strip).show(ui, |ui| self.banner(ui, app, &text));
        }
        if app.editor.example_index().is_some() {
            Panel::top("lesson").frame(strip).show(ui, |ui| self.lesson(ui, app));
        }
        if !are_strips_abreast {
            self.stacked_strips(ui, app, strip);
        }
        CentralPanel::no_frame().show(ui, |ui| self.canvas(ui, app));
        self.dialogs(&context, app);
        self.settle_input(app, &context);

        app.poll_tasks();
        app.protect_work();
        app.editor.compares = app.editor.is_comparing();
        let result = app.editor.sets.update_solids(&app.editor.document, app.editor.parts);
        app.alert(result);
        let with_isocurves = app.editor.shows(Show::Isocurves);
        let result = app.editor.sets.update(&mut app.editor.document, app.appearance.palette, with_isocurves);
        app.alert(result);
        // The panels that were laid out before a change show it on the next frame.
        if state(app) != before {
            context.request_repaint();
        }
    }

    /// The inspector, with the settings below it.
    fn properties(&mut self, ui: &mut Ui, app: &mut App) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            // While the methods are compared, their settings are what is wanted.
            let is_comparing = app.editor.is_comparing();
            if is_comparing {
                ui.push_id("comparing", |ui| self.tessellation(ui, app, true));
            }
            self.inspector(ui, app);
            if !is_comparing {
                self.understand(ui, app);
                self.tessellation(ui, app, false);
            }
        });
    }

    /// Lets the user choose what the one side panel shows, and tells whether that is the contents.
    fn side_tabs(&mut self, ui: &mut Ui) -> bool {
        // The inspector gets this frame still, to take a typed value.
        let (shows_contents, tabs) = (self.shows_contents, [(false, "Inspector"), (true, "Contents and gallery")]);
        self.shows_contents =
            ui.horizontal(|ui| widgets::choice(ui, shows_contents, &tabs)).inner.unwrap_or(shows_contents);
        ui.separator();
        shows_contents
    }

    /// Ends the typing and the drags that are over, now that every field has seen this frame's input.
    fn settle_input(&mut self, app: &mut App, context: &Context) {
        let (is_down, has_left) =
            context.input(|input| (input.pointer.any_down(), input.events.contains(&Event::WindowFocused(false))));
        let was_typing = std::mem::replace(&mut self.is_typing, context.text_edit_focused());
        self.keys_are_taken = self.is_typing || context.any_popup_open();
        if self.is_drag_cancelled {
            // A slider goes on following a button that was pressed on it and has not moved.
            app.editor.document.cancel_gesture();
            self.is_drag_cancelled = is_down;
        }
        // A typed value is a step of its own, even if the press that confirmed it starts a drag.
        if !is_down || was_typing && !self.is_typing {
            app.editor.document.end_gesture();
        }
        if !self.is_typing {
            for command in std::mem::take(&mut self.deferred) {
                if app.prompt.is_none() {
                    self.run(command, app, context);
                    app.editor.document.end_gesture();
                }
                context.request_repaint();
            }
        } else if app.prompt.is_none() && (has_left || !self.deferred.is_empty()) {
            // The field hands over its value in the next frame.
            context.memory_mut(egui::Memory::stop_text_input);
            context.request_repaint();
        }
    }
}
