//! The fields of a curve's stroke.

use anyhow::Result;
use egui::Ui;
use loftline::limits::MAX_MAGNITUDE;
use loftline::scene::{Cap, Color, Join, Style, Width};

use super::widgets::{self, check, choice, row};
use crate::viewer::app::App;

/// The most numbers or colours of a list that fit on a row. A longer list is kept, and its first ones are shown.
const MOST_SHOWN: usize = 3;

pub fn show(ui: &mut Ui, app: &mut App) -> Result<()> {
    let Some(curve) = app.editor.document.selected_curve().filter(|curve| curve.is_stroked) else { return Ok(()) };
    let (mut style, palette, view) = (curve.style.clone(), app.appearance.palette, &app.editor.navigation);
    row(ui, "Colour", |ui| optional_color(ui, "Colour", &mut style.color, palette.ink));
    let pixel = view.pixel_size(view.camera.target);
    let units = app.editor.document.units().map_or("units", |units| units.symbol());
    row(ui, "Width", |ui| width(ui, &mut style, pixel, units));
    let caps = [(Cap::Round, "Round"), (Cap::Butt, "Butt"), (Cap::Square, "Square")];
    style.cap = row(ui, "Cap", |ui| choice(ui, style.cap, &caps)).unwrap_or(style.cap);
    let joins = [(Join::Round, "Round"), (Join::Miter, "Miter"), (Join::Bevel, "Bevel")];
    style.join = row(ui, "Join", |ui| choice(ui, style.join, &joins)).unwrap_or(style.join);
    if style.join == Join::Miter {
        let limit =
            row(ui, "Miter limit", |ui| widgets::slider(ui, "Miter limit", style.miter_limit, 1.0..=20.0, false));
        style.miter_limit = limit.unwrap_or(style.miter_limit);
    }
    let unit = if style.dashes_in_model_units() { pixel } else { 1.0 };
    let pixels = style.width.value() / if matches!(style.width, Width::Model(_)) { pixel } else { 1.0 };
    let stroke = pixels.max(2.0) * unit;
    list(ui, "Dashes", &mut style.dash, &[4.0 * stroke, 3.0 * stroke], |ui, name, length| {
        widgets::number(ui, name, length, unit / 4.0, 0.0..=MAX_MAGNITUDE)
    });
    list(ui, "Taper", &mut style.taper, &[0.2, 1.0, 0.2], |ui, name, factor| {
        widgets::number(ui, name, factor, 0.01, 0.0..=100.0)
    });
    list(ui, "Gradient", &mut style.gradient, &[palette.series[1], palette.series[4]], widgets::color);
    if style == curve.style { Ok(()) } else { app.editor.document.set_style(style) }
}

/// A colour that may be left to the view. Returns whether it changed.
pub fn optional_color(ui: &mut Ui, name: &str, color: &mut Option<Color>, default: Color) -> bool {
    let before = *color;
    ui.spacing_mut().item_spacing.x = 4.0;
    *color = widgets::color(ui, name, color.unwrap_or(default)).or(*color);
    *color = widgets::hex_color(ui, &format!("{name} hex"), color.unwrap_or(default)).or(*color);
    if let Some(automatic) = check(ui, "Auto", color.is_none()) {
        *color = (!automatic).then_some(default);
    }
    *color != before
}

/// The width and its unit. Changing the unit keeps the stroke as it looks now, where one pixel is `pixel` long.
fn width(ui: &mut Ui, style: &mut Style, pixel: f64, units: &str) {
    let (was_model, value) = (matches!(style.width, Width::Model(_)), style.width.value());
    let speed = if was_model { pixel } else { 1.0 } / 10.0;
    let value = widgets::number(ui, "Width", value, speed, 0.0..=MAX_MAGNITUDE).unwrap_or(value);
    let is_model = choice(ui, was_model, &[(false, "pixels"), (true, units)]).unwrap_or(was_model);
    let factor = pixel.powi(i32::from(is_model) - i32::from(was_model));
    style.width = if is_model { Width::Model(value * factor) } else { Width::Pixels(value * factor) };
    if !style.has_model_dashes {
        style.dash.iter_mut().for_each(|length| *length *= factor);
    }
}

/// A list that is off when it is empty, and starts from `usual` when it is switched on.
fn list<T: Copy>(
    ui: &mut Ui,
    name: &str,
    values: &mut Vec<T>,
    usual: &[T],
    field: impl Fn(&mut Ui, &str, T) -> Option<T>,
) {
    row(ui, name, |ui| {
        let mut on = !values.is_empty();
        if ui.add(egui::Checkbox::without_text(&mut on)).accessible_name(name).changed() {
            *values = if on { usual.to_vec() } else { Vec::new() };
        }
        for (index, value) in values.iter_mut().take(MOST_SHOWN).enumerate() {
            *value = field(ui, &format!("{name} {index}"), *value).unwrap_or(*value);
        }
        if values.len() > MOST_SHOWN {
            ui.weak("…");
        }
    });
}
