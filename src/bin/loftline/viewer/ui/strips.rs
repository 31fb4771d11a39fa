//! Where the basis plot and the worksheet go: one above the other under the canvas, or side by side in a low window.

use egui::{CentralPanel, Frame, Panel, Ui};

use super::{Panels, worksheet};
use crate::overlay::Show;
use crate::viewer::app::App;
use crate::viewer::worksheet::sheets;

const BASIS_HEIGHT: f32 = 216.0;
const LEAST_BASIS_HEIGHT: f32 = 140.0;

/// Under the canvas, the sheets and then the plot each take at most this share of the height that is left.
const GREATEST_SHARE: f32 = 0.4;

/// With less height than this between the menus and the status bar, a plot on top of sheets would squeeze the canvas.
const LOW: f32 = 720.0;

/// Side by side, the worksheet gets this width, and the plot must have that one left.
const WORKSHEET_WIDTH: f32 = 490.0;
const LEAST_BASIS_WIDTH: f32 = 360.0;

impl Panels {
    /// Lays both across all of `ui` if that suits them better, and tells whether it did.
    pub(super) fn strips_abreast(&mut self, ui: &mut Ui, app: &mut App, frame: Frame) -> bool {
        let (editor, room) = (&app.editor, ui.available_size());
        let has_sheets = |(curve, focus)| !sheets(curve, &editor.show, focus).is_empty();
        let suits = (2.0 * BASIS_HEIGHT..LOW).contains(&room.y)
            && room.x >= WORKSHEET_WIDTH + LEAST_BASIS_WIDTH
            && editor.shows(Show::Basis)
            && worksheet::is_wanted(editor)
            && editor.document.selected_curve().zip(editor.focus()).is_some_and(has_sheets);
        if suits {
            Panel::bottom("strips").frame(Frame::NONE).resizable(false).exact_size(BASIS_HEIGHT).show(ui, |ui| {
                let beside = Panel::right("worksheet beside").frame(frame).resizable(false);
                beside.exact_size(WORKSHEET_WIDTH).show(ui, |ui| worksheet::show(ui, app, None));
                CentralPanel::no_frame().frame(frame).show(ui, |ui| self.basis_panel(ui, app));
            });
        }
        suits
    }

    pub(super) fn stacked_strips(&mut self, ui: &mut Ui, app: &mut App, frame: Frame) {
        if worksheet::is_wanted(&app.editor) {
            let tallest = Some(ui.available_height() * GREATEST_SHARE);
            Panel::bottom("worksheet").frame(frame).resizable(false).show(ui, |ui| worksheet::show(ui, app, tallest));
        }
        if app.editor.shows(Show::Basis) {
            let height = (ui.available_height() * GREATEST_SHARE).clamp(LEAST_BASIS_HEIGHT, BASIS_HEIGHT);
            let panel = Panel::bottom("basis").frame(frame).resizable(false).exact_size(height);
            panel.show(ui, |ui| self.basis_panel(ui, app));
        }
    }
}
