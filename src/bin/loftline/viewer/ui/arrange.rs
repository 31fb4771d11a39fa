//! The fields that move, scale, rotate and mirror the selection by numbers.

use anyhow::Result;
use egui::Ui;
use loftline::glam::{DAffine3, DVec3};
use loftline::limits::MAX_MAGNITUDE;

use super::Panels;
use super::commands::Command;
use super::widgets::{self, row, section};
use crate::viewer::app::App;
use crate::viewer::editor::{Editor, SelectionKey};
use crate::viewer::model::arrange::{MOVE, ROTATE, SCALE, rotation, scaling, stretch};

/// What the buttons turn and scale by, and the layer that all of a selection is on, which takes a look at each object.
pub struct Amounts {
    degrees: f64,
    percent: f64,
    layer: Option<((u64, SelectionKey), Option<String>)>,
}

impl Default for Amounts {
    fn default() -> Self {
        Self { degrees: 45.0, percent: 200.0, layer: None }
    }
}

impl Panels {
    pub(super) fn arrange(&mut self, ui: &mut Ui, app: &mut App, open: bool) {
        section(ui, "Arrange", open, |ui| {
            let result = fields(ui, &mut app.editor, &mut self.amounts);
            app.report(result);
            row(ui, "Mirror", |ui| {
                self.button(ui, app, Command::MirrorAcross, "Left-right");
                self.button(ui, app, Command::MirrorUp, "Top-bottom");
            });
            let (key, document) = ((app.editor.id, app.editor.selection_key()), &mut app.editor.document);
            if document.selected_count() > 1 {
                self.amounts.layer.take_if(|(earlier, _)| *earlier != key);
                let (_, common) = self.amounts.layer.get_or_insert_with(|| {
                    let mut layers = document.selected_objects().map(|(_, object)| object.layer());
                    let first = layers.next().flatten();
                    (key, first.filter(|_| layers.all(|layer| layer == first)).map(str::to_owned))
                });
                if let Some(layer) = row(ui, "Layer", |ui| widgets::text(ui, "Layer", common.as_deref())) {
                    document.set_layer(layer);
                }
                self.button(ui, app, Command::Join, "Join into one curve");
            }
        });
    }
}

fn fields(ui: &mut Ui, editor: &mut Editor, amounts: &mut Amounts) -> Result<()> {
    let Some(bounds) = editor.selected_bounds() else { return Ok(()) };
    let (center, size, view) = (bounds.center(), bounds.size(), &editor.navigation);
    let (speed, mut edit) = (view.pixel_size(center).abs(), None);
    let shown = || (0..3).filter(|&axis| !view.is_flat() || view.facing_axis() != Some(axis));
    row(ui, "Centre", |ui| {
        for axis in shown() {
            let name = format!("Centre {}", ["x", "y", "z"][axis]);
            if let Some(to) = widgets::number(ui, &name, center[axis], speed, -MAX_MAGNITUDE..=MAX_MAGNITUDE) {
                edit = Some((MOVE, DAffine3::from_translation(DVec3::AXES[axis] * (to - center[axis]))));
            }
        }
    });
    row(ui, "Size", |ui| {
        for axis in shown().filter(|&axis| size[axis] > 0.0) {
            let name = format!("Size {}", ["x", "y", "z"][axis]);
            if let Some(to) = widgets::number(ui, &name, size[axis], speed, 0.0..=MAX_MAGNITUDE) {
                edit = Some((SCALE, stretch(center, DVec3::AXES[axis], to / size[axis])));
            }
        }
    });
    row(ui, "Degrees", |ui| {
        amounts.degrees =
            widgets::number(ui, "Degrees", amounts.degrees, 0.5, -360.0..=360.0).unwrap_or(amounts.degrees);
        if ui.button("Rotate").on_hover_text("Anticlockwise, about its centre").clicked() {
            edit = Some((ROTATE, rotation(center, view.nearest_axes()[2], amounts.degrees)));
        }
    });
    row(ui, "Percent", |ui| {
        amounts.percent = widgets::number(ui, "Percent", amounts.percent, 0.5, 0.0..=1e9).unwrap_or(amounts.percent);
        if ui.button("Scale").on_hover_text("In every direction, about its centre").clicked() {
            edit = Some((SCALE, scaling(center, amounts.percent / 100.0)));
        }
    });
    edit.map_or(Ok(()), |(label, map)| editor.document.transform(label, &map))
}
