//! The fields of a curve's fill, which it shares with the other curves of its path.

use anyhow::Result;
use egui::Ui;
use loftline::scene::{Fill, FillRule};

use super::style::optional_color;
use super::widgets::{check, choice, row};
use crate::viewer::app::App;

pub fn show(ui: &mut Ui, app: &mut App) -> Result<()> {
    let Some(curve) = app.editor.document.selected_curve() else { return Ok(()) };
    let (before, was_stroked, palette) = (curve.fill().cloned(), curve.is_stroked, app.appearance.palette);
    let (is_stroked, is_filled) =
        row(ui, "Paint", |ui| (check(ui, "Stroke", was_stroked), check(ui, "Fill", before.is_some())));
    if let Some(is_stroked) = is_stroked {
        app.editor.document.set_stroked(is_stroked);
        return Ok(());
    }
    let usual = |is_filled: bool| is_filled.then(|| Fill::default().with_color(palette.series[0]));
    let mut fill = is_filled.map_or_else(|| before.clone(), usual);
    if let Some(fill) = &mut fill {
        ui.push_id("fill", |ui| {
            // A colour that is chosen takes the place of a shading.
            if row(ui, "Fill colour", |ui| optional_color(ui, "Fill colour", &mut fill.color, palette.ink)) {
                fill.shading = None;
            }
            let rules = [(FillRule::NonZero, "Non-zero"), (FillRule::EvenOdd, "Even-odd")];
            fill.rule = row(ui, "Fill rule", |ui| choice(ui, fill.rule, &rules)).unwrap_or(fill.rule);
        });
    }
    if fill == before { Ok(()) } else { app.editor.document.set_fill(fill) }
}
