//! The side panels on a screen as narrow as a phone's: a drawer below the canvas, which is shut at first.

use egui::{Align, Button, Frame, Layout, Panel, Ui, vec2};

use super::Panels;
use super::commands::Command;
use crate::viewer::app::App;

/// The share of the height between the bars that an open drawer takes.
const SHARE: f32 = 0.42;

/// Tall enough for a finger.
const BUTTON_HEIGHT: f32 = 32.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Contents,
    Inspector,
}

impl Panels {
    pub(super) fn drawer(&mut self, ui: &mut Ui, app: &mut App, frame: Frame) {
        // What is open gets this frame still, to take a typed value.
        let (open, height) = (self.drawer, ui.available_height() * SHARE);
        Panel::bottom("drawer tabs").frame(frame.inner_margin(6)).show(ui, |ui| self.drawer_tabs(ui, app));
        if let Some(tab) = open {
            Panel::bottom("drawer").frame(frame).resizable(false).exact_size(height).show(ui, |ui| match tab {
                Tab::Contents => self.contents.show(ui, app),
                Tab::Inspector => self.properties(ui, app),
            });
        }
        if self.drawer != open {
            ui.ctx().request_repaint();
        }
    }

    fn drawer_tabs(&mut self, ui: &mut Ui, app: &mut App) {
        ui.horizontal(|ui| {
            ui.spacing_mut().interact_size.y = BUTTON_HEIGHT;
            for (tab, label) in [(Tab::Contents, "Contents and gallery"), (Tab::Inspector, "Inspector")] {
                let is_open = self.drawer == Some(tab);
                if ui.add(Button::new(label).selected(is_open).min_size(vec2(0.0, BUTTON_HEIGHT))).clicked() {
                    self.drawer = (!is_open).then_some(tab);
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.button(ui, app, Command::Fit, "Fit");
                self.button(ui, app, Command::Undo, "Undo");
            });
        });
    }
}
