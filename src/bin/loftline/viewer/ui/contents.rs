//! The left panel: the gallery, and the layers and objects of the scene.
//!
//! Only the rows in view are laid out, and the list of rows is made again only when the outline changes.

use std::collections::{BTreeMap, BTreeSet};

use egui::color_picker::{Alpha, color_picker_color32};
use egui::{
    Button, Checkbox, Color32, Popup, PopupCloseBehavior, RichText, ScrollArea, Sense, TextEdit, TextStyle, Ui,
};
use loftline::scene::Color;

use super::theme;
use super::tree::Tree;
use super::widgets::{self, counted, grouped};
use crate::gallery::ENTRIES;
use crate::overlay::Palette;
use crate::viewer::app::{App, FileAction};
use crate::viewer::model::{Document, Id, Object};

/// With more objects than this, layers start folded, so that the list of layers can be seen at all.
const MOST_UNFOLDED: usize = 40;

/// No row has room for more letters than this.
const MOST_LETTERS: usize = 40;

enum OutlineRow {
    Layer {
        name: Option<String>,
        count: usize,
        open: bool,
        /// Its first object, whose colour stands for it.
        first: Id,
    },
    /// An object, and its index among the curves or among the surfaces.
    Object { id: Id, index: usize },
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Parts,
    Contents,
    Gallery,
}

#[derive(Default)]
pub struct Contents {
    tab: Tab,
    filter: String,
    /// The layers that the user folded or unfolded.
    toggled: BTreeSet<Option<String>>,
    rows: Vec<OutlineRow>,
    summary: String,
    /// The outline that the rows were made from, or `None` if they are out of date.
    made_from: Option<u64>,
    editor_id: Option<u64>,
    /// The selected object that the list last scrolled to.
    followed: Option<Id>,
    tree: Tree,
}

/// What an object is called in the panels.
pub fn title(object: &Object, index: usize) -> String {
    let kind = if object.as_curve().is_some() { "Curve" } else { "Surface" };
    object.name().map_or_else(|| format!("{kind} {index}"), str::to_owned)
}

impl Contents {
    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        let is_new = self.editor_id != Some(app.editor.id);
        if is_new {
            let tab = if app.editor.example_index().is_some() { Tab::Gallery } else { Tab::Parts };
            *self = Self { tab, editor_id: Some(app.editor.id), ..Self::default() };
        }
        let has_parts = !app.editor.document.assembly().is_empty();
        let tabs = [(Tab::Parts, "Parts"), (Tab::Contents, "Contents"), (Tab::Gallery, "Gallery")];
        let tab = if self.tab == Tab::Parts && !has_parts { Tab::Contents } else { self.tab };
        self.tab = ui.horizontal(|ui| widgets::choice(ui, tab, &tabs[usize::from(!has_parts)..])).inner.unwrap_or(tab);
        ui.separator();
        match self.tab {
            Tab::Parts => self.tree.show(ui, app),
            Tab::Contents => self.outline(ui, &mut app.editor.document, &app.appearance.palette),
            Tab::Gallery => gallery(ui, app, is_new),
        }
    }

    fn outline(&mut self, ui: &mut Ui, document: &mut Document, palette: &Palette) {
        let field =
            TextEdit::singleline(&mut self.filter).hint_text("Find a name or layer").desired_width(f32::INFINITY);
        if ui.add(field).accessible_name("Find").changed() || self.made_from != Some(document.outline_revision()) {
            self.make_rows(document);
        }
        widgets::note(ui, &self.summary);
        ui.spacing_mut().item_spacing.y = 1.0;
        let (height, selected) = (ui.spacing().interact_size.y, document.selection().map(|selection| selection.id));
        let mut list = ScrollArea::vertical().auto_shrink(false);
        let is_new = std::mem::replace(&mut self.followed, selected) != selected;
        if let Some(object) = document.selected().filter(|_| is_new) {
            self.unfold(object.layer(), document);
        }
        if is_new
            && let Some(place) =
                self.rows.iter().position(|row| matches!(row, &OutlineRow::Object { id, .. } if Some(id) == selected))
        {
            list = list.vertical_scroll_offset((place as f32 * (height + 1.0) - ui.available_height() / 2.0).max(0.0));
        }
        let is_layered = matches!(self.rows.first(), Some(OutlineRow::Layer { .. }));
        list.show_rows(ui, height, self.rows.len(), |ui, range| {
            for row in &self.rows[range] {
                ui.horizontal(|ui| match row {
                    OutlineRow::Layer { name, count, open, first } => {
                        let label = name.as_deref().unwrap_or("No layer");
                        if let Some(shown) = visibility(ui, label, !document.is_layer_hidden(name.as_deref())) {
                            document.set_layer_hidden(name.as_deref(), !shown);
                        }
                        let color = document.get(*first).and_then(Object::color).unwrap_or(palette.ink);
                        if let Some(color) = ui.push_id(name, |ui| swatch(ui, label, color, palette)).inner {
                            document.set_layer_color(name.as_deref(), color);
                        }
                        let (arrow, count) = (if *open { "▾" } else { "▸" }, grouped(*count as u64));
                        let short = shortened(ui, label, &format!("{arrow}  {count}"));
                        let button = Button::selectable(false, RichText::new(format!("{arrow} {short}")).strong());
                        if wide(ui, button.right_text(RichText::new(count).weak()), label, short != label) {
                            let _ = self.toggled.remove(name) || self.toggled.insert(name.clone());
                            self.made_from = None;
                        }
                    }
                    &OutlineRow::Object { id, index } => {
                        let Some(label) = document.get(id).map(|object| title(object, index)) else { return };
                        ui.add_space(if is_layered { 14.0 } else { 0.0 });
                        if let Some(shown) = visibility(ui, &label, !document.is_hidden(id)) {
                            document.set_hidden(id, !shown);
                        }
                        let short = shortened(ui, &label, "");
                        let is_shortened = short != label;
                        let button = Button::selectable(document.is_selected(id), short).right_text("");
                        if ui.add_enabled_ui(document.is_visible(id), |ui| wide(ui, button, &label, is_shortened)).inner
                        {
                            if ui.input(|input| input.modifiers.shift || input.modifiers.command) {
                                document.toggle_selected(vec![id]);
                            } else {
                                document.select(id, None);
                            }
                            self.followed = document.selection().map(|selection| selection.id);
                        }
                    }
                });
            }
        });
    }

    fn unfold(&mut self, layer: Option<&str>, document: &Document) {
        if self
            .rows
            .iter()
            .any(|row| matches!(row, OutlineRow::Layer { name, open: false, .. } if name.as_deref() == layer))
        {
            let name = layer.map(str::to_owned);
            let _ = self.toggled.remove(&name) || self.toggled.insert(name);
            self.make_rows(document);
        }
    }

    fn make_rows(&mut self, document: &Document) {
        let filter = self.filter.to_lowercase();
        let (mut layers, mut counts) = (BTreeMap::<_, Vec<OutlineRow>>::new(), [0, 0]);
        for (id, object) in document.objects() {
            let count = &mut counts[usize::from(object.as_surface().is_some())];
            let holds = |text: &str| text.to_lowercase().contains(&filter);
            if filter.is_empty() || holds(&title(object, *count)) || object.layer().is_some_and(holds) {
                layers.entry(object.layer()).or_default().push(OutlineRow::Object { id, index: *count });
            }
            *count += 1;
        }
        let is_layered = layers.keys().any(Option::is_some) || document.is_layer_hidden(None);
        let unfolded = layers.len() == 1 || !filter.is_empty() || counts[0] + counts[1] <= MOST_UNFOLDED;
        self.rows.clear();
        for (name, rows) in layers {
            let name = name.map(str::to_owned);
            let open = !is_layered || unfolded != self.toggled.contains(&name);
            let Some(&OutlineRow::Object { id: first, .. }) = rows.first() else { continue };
            self.rows.extend(is_layered.then_some(OutlineRow::Layer { name, count: rows.len(), open, first }));
            self.rows.extend(rows.into_iter().filter(|_| open));
        }
        let kinds =
            counts.into_iter().zip([("curve", "curves"), ("surface", "surfaces")]).filter(|(count, _)| *count > 0);
        self.summary =
            kinds.map(|(count, (one, many))| counted(count as u64, one, many)).collect::<Vec<_>>().join(", ");
        self.made_from = Some(document.outline_revision());
    }
}

/// A layer's colour, which a click opens for editing.
fn swatch(ui: &mut Ui, layer: &str, color: Color, palette: &Palette) -> Option<Color> {
    let (place, response) = ui.allocate_exact_size(egui::Vec2::splat(13.0), Sense::click());
    ui.painter().rect_filled(place, 3.0, theme::color(palette.legible(color)));
    let response =
        response.accessible_name(format!("Colour of {layer}")).on_hover_text("Recolour everything on this layer");
    let popup = Popup::from_toggle_button_response(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let editor = |ui: &mut Ui| {
        (ui.spacing_mut().slider_width, ui.spacing_mut().item_spacing.y) = (220.0, 5.0);
        let typed = widgets::row(ui, "Colour", |ui| widgets::hex_color(ui, "Layer colour hex", color));
        let mut picked = theme::color(color.with_alpha(255));
        typed.or(color_picker_color32(ui, &mut picked, Alpha::Opaque).then(|| Color(picked.to_array())))
    };
    popup.show(editor)?.inner
}

pub fn visibility(ui: &mut Ui, name: &str, mut shown: bool) -> Option<bool> {
    ui.add(Checkbox::without_text(&mut shown)).accessible_name(format!("Show {name}")).changed().then_some(shown)
}

/// A name that fits on the row with `beside`. It loses its middle, since a file's long names tend to start alike.
pub fn shortened(ui: &Ui, name: &str, beside: &str) -> String {
    let font = TextStyle::Button.resolve(ui.style());
    let fits = |text: &str| {
        let width = ui.painter().layout_no_wrap(format!("{text}{beside}"), font.clone(), Color32::PLACEHOLDER).size().x;
        width <= ui.available_width() - 2.0 * ui.spacing().button_padding.x - ui.spacing().item_spacing.x
    };
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= MOST_LETTERS && fits(name) {
        return name.to_owned();
    }
    let keeping = |count: usize| -> String {
        let (head, tail) = (&letters[..count / 3], &letters[letters.len() - (count - count / 3)..]);
        head.iter().chain(&['…']).chain(tail).collect()
    };
    (0..letters.len().min(MOST_LETTERS)).rev().map(keeping).find(|text| fits(text)).unwrap_or_default()
}

/// Adds a button as wide as the list, and tells whether it was clicked.
pub fn wide(ui: &mut Ui, button: Button, name: &str, is_shortened: bool) -> bool {
    let response = ui.add(button.truncate().min_size(egui::vec2(ui.available_width(), ui.spacing().interact_size.y)));
    let response = response.accessible_name(name);
    if is_shortened { response.on_hover_text(name).clicked() } else { response.clicked() }
}

fn gallery(ui: &mut Ui, app: &mut App, reveals_open: bool) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for (index, entry) in ENTRIES.iter().enumerate() {
            let edited = if app.edited_examples.contains_key(&index) { "*" } else { "" };
            let button = Button::selectable(app.editor.example_index() == Some(index), entry.title).right_text(edited);
            if reveals_open && app.editor.example_index() == Some(index) {
                let row = egui::Rect::from_min_size(ui.cursor().min, ui.spacing().interact_size);
                ui.scroll_to_rect_animation(row, None, egui::style::ScrollAnimation::none());
            }
            if wide(ui, button, entry.title, false) {
                app.request(FileAction::Example(index));
            }
        }
    });
}
