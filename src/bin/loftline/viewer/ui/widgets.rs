//! Small parts that the panels share. Each takes a value and returns the new one if the user changed it.
//!
//! Typed text counts once it is confirmed, by Enter or by leaving the field, and Escape drops it. What a half-typed
//! value happens to mean never reaches the scene.

use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align, CollapsingHeader, ComboBox, DragValue, Key, Layout, Response, RichText, Sense, Slider, TextEdit, Ui, vec2,
};
use loftline::scene::Color;

use crate::overlay;

const LABEL_WIDTH: f32 = 70.0;
const TALLEST_MENU: f32 = 480.0;
const HEX_WIDTH: f32 = 74.0;

/// How many significant digits a field shows.
const FIELD_DIGITS: usize = 6;

/// A folding section of the inspector.
pub fn section(ui: &mut Ui, title: &str, open: bool, body: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(RichText::new(title).size(15.0).strong()).default_open(open).show_unindented(ui, body);
    ui.separator();
}

/// A line of a form: a label, and its fields to the right.
pub fn row<R>(ui: &mut Ui, label: &str, fields: impl FnOnce(&mut Ui) -> R) -> R {
    let line = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(
            vec2(LABEL_WIDTH, ui.spacing().interact_size.y),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_min_width(LABEL_WIDTH);
                ui.weak(label);
            },
        );
        fields(ui)
    });
    line.inner
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap());
}

/// A number to drag or type. `speed` is its change for each pixel of a drag, and also sets the digits shown.
pub fn number(ui: &mut Ui, name: &str, value: f64, speed: f64, range: RangeInclusive<f64>) -> Option<f64> {
    let digits = FIELD_DIGITS.max((value.abs() / speed).log10().clamp(0.0, 15.0) as usize + 2);
    let (mut edited, written) = (value, move |value: f64| overlay::number(value, digits));
    let field = DragValue::new(&mut edited)
        .speed(speed)
        .range(range)
        .clamp_existing_to_range(false)
        .update_while_editing(false);
    ui.add(field.custom_formatter(move |value, _| written(value))).accessible_name(name);
    // Leaving a field reads its text back, which must not round a value that was not touched.
    (edited != value && written(value).parse() != Ok(edited)).then_some(edited)
}

pub fn whole_number<N: egui::emath::Numeric>(
    ui: &mut Ui,
    name: &str,
    value: &mut N,
    speed: f64,
    range: RangeInclusive<N>,
) -> Response {
    ui.add(DragValue::new(value).speed(speed).range(range).update_while_editing(false)).accessible_name(name)
}

pub fn slider(ui: &mut Ui, name: &str, value: f64, range: RangeInclusive<f64>, logarithmic: bool) -> Option<f64> {
    let (mut edited, span) = (value, range.end() - range.start());
    let slider = Slider::new(&mut edited, range.clone()).logarithmic(logarithmic).clamping(egui::SliderClamping::Never);
    // A slider senses only drags, and so would miss a tap that is over within one frame.
    ui.add(slider.show_value(false)).interact(Sense::click()).accessible_name(name);
    let speed = if logarithmic { value } else { span } / 100.0;
    number(ui, &format!("{name} value"), edited, speed, range).or((edited != value).then_some(edited))
}

pub fn text(ui: &mut Ui, name: &str, value: Option<&str>) -> Option<Option<String>> {
    text_of_width(ui, name, value, f32::INFINITY)
}

fn text_of_width(ui: &mut Ui, name: &str, value: Option<&str>, width: f32) -> Option<Option<String>> {
    let (id, value) = (ui.make_persistent_id(name), value.unwrap_or_default());
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| value.to_owned());
    let field = ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(width)).accessible_name(name);
    if ui.memory(|memory| memory.has_focus(id)) {
        ui.data_mut(|data| data.insert_temp(id, typed));
        return None;
    }
    let is_confirmed = field.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape));
    (is_confirmed && typed != value).then(|| Some(typed).filter(|text| !text.is_empty()))
}

pub fn check(ui: &mut Ui, label: &str, mut value: bool) -> Option<bool> {
    ui.checkbox(&mut value, label).changed().then_some(value)
}

pub fn color(ui: &mut Ui, name: &str, value: Color) -> Option<Color> {
    let mut edited = value.0;
    ui.color_edit_button_srgba_unmultiplied(&mut edited).accessible_name(name).changed().then_some(Color(edited))
}

/// A colour as text: hex digits, with or without `#`, or whatever else CSS takes. Text that is neither is refused.
pub fn hex_color(ui: &mut Ui, name: &str, value: Color) -> Option<Color> {
    let refusal = ui.make_persistent_id((name, "refused"));
    let typed = text_of_width(ui, name, Some(&value.to_string()), HEX_WIDTH).flatten();
    let id = ui.make_persistent_id(name);
    // A click selects the whole value, so that typing replaces it.
    if ui.ctx().read_response(id).is_some_and(|field| field.clicked())
        && let Some(mut state) = TextEdit::load_state(ui.ctx(), id)
    {
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(value.to_string().len()))));
        state.store(ui.ctx(), id);
    }
    let color =
        typed.as_deref().map(str::trim).map(|text| text.parse().or_else(|_| format!("#{text}").parse::<Color>()));
    if let Some(result) = &color {
        ui.data_mut(|data| data.insert_temp(refusal, result.is_err().then_some(value)));
    }
    if ui.data(|data| data.get_temp::<Option<Color>>(refusal)) == Some(Some(value)) {
        ui.colored_label(ui.visuals().error_fg_color, "!").on_hover_text("That was not a colour. Try #ff8800 or teal.");
    }
    color?.ok()
}

/// One of a few, side by side.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, value: T, options: &[(T, &str)]) -> Option<T> {
    let mut chosen = value;
    ui.spacing_mut().item_spacing.x = 2.0;
    options.iter().for_each(|&(option, label)| drop(ui.selectable_value(&mut chosen, option, label)));
    (chosen != value).then_some(chosen)
}

/// One of many, from a list that drops down.
pub fn menu<T: Copy + PartialEq>(ui: &mut Ui, name: &str, value: T, options: &[(T, &str)]) -> Option<T> {
    let (mut chosen, current) = (value, options.iter().find(|option| option.0 == value).map_or("", |option| option.1));
    let list = ComboBox::from_id_salt(name).selected_text(current).height(TALLEST_MENU).show_ui(ui, |ui| {
        options.iter().for_each(|&(option, label)| drop(ui.selectable_value(&mut chosen, option, label)));
    });
    list.response.accessible_name(name);
    (chosen != value).then_some(chosen)
}

/// A count with its thousands set apart.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// A count and its noun.
pub fn counted(count: u64, singular: &str, plural: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { singular } else { plural })
}
