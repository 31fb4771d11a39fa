//! The assembly's tree, in which parts are selected and hidden. Only the rows in view are laid out.

use std::collections::HashSet;

use egui::{Button, ScrollArea, Ui, vec2};
use loftline::solid::Node;

use super::contents::{shortened, visibility, wide};
use super::widgets::{counted, note};
use crate::viewer::app::App;
use crate::viewer::model::{Element, PartSelection};

/// Each level is indented by this many points, down to so many levels.
const INDENT: f32 = 10.0;
const MOST_INDENTS: usize = 6;

#[derive(Default)]
pub struct Tree {
    folded: HashSet<usize>,
    /// The selected node that the list last scrolled to.
    followed: Option<usize>,
    rows: Vec<TreeRow>,
    parts: usize,
    /// The outline that those two were made from, or `None` if they are out of date.
    made_from: Option<u64>,
}

struct TreeRow {
    node: usize,
    depth: usize,
    has_children: bool,
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        let editor = &mut app.editor;
        let selected = editor.document.selected_part().map(|part| part.node);
        let is_new = std::mem::replace(&mut self.followed, selected) != selected;
        for node in selected.filter(|_| is_new).into_iter().flat_map(|node| editor.document.lineage(node).skip(1)) {
            if self.folded.remove(&node) {
                self.made_from = None;
            }
        }
        let nodes = editor.document.assembly().nodes();
        if self.made_from.replace(editor.document.outline_revision()) != self.made_from {
            (self.rows, self.parts) = (self.rows(nodes), nodes.iter().filter(|node| node.part.is_some()).count());
        }
        note(ui, counted(self.parts as u64, "part", "parts"));
        ui.spacing_mut().item_spacing = vec2(2.0, 1.0);
        let (rows, height, mut list) =
            (&self.rows, ui.spacing().interact_size.y, ScrollArea::vertical().auto_shrink(false));
        if let Some(place) = rows.iter().take_while(|_| is_new).position(|row| Some(row.node) == selected) {
            list = list.vertical_scroll_offset((place as f32 * (height + 1.0) - ui.available_height() / 2.0).max(0.0));
        }
        list.show_rows(ui, height, rows.len(), |ui, range| {
            for &TreeRow { node, depth, has_children } in &rows[range] {
                ui.horizontal(|ui| {
                    let (name, document) = (editor.node_title(node), &mut editor.document);
                    ui.add_space(depth.min(MOST_INDENTS) as f32 * INDENT);
                    let arrow = Button::new(if self.folded.contains(&node) { "▸" } else { "▾" }).frame(false);
                    if ui.add_visible(has_children, arrow).accessible_name(format!("Fold {name}")).clicked() {
                        let _ = self.folded.remove(&node) || self.folded.insert(node);
                        self.made_from = None;
                        ui.ctx().request_repaint();
                    }
                    if let Some(shown) = visibility(ui, &name, !document.is_node_hidden(node)) {
                        document.set_node_hidden(node, !shown);
                    }
                    let short = shortened(ui, &name, "");
                    let (is_shortened, button) =
                        (short != name, Button::selectable(selected == Some(node), short).right_text(""));
                    if ui
                        .add_enabled_ui(document.is_node_visible(node), |ui| wide(ui, button, &name, is_shortened))
                        .inner
                    {
                        document.select_part(PartSelection { node, element: Element::Whole });
                        self.followed = Some(node);
                    }
                });
            }
        });
    }

    /// Depth first, without what is folded away.
    fn rows(&self, nodes: &[Node]) -> Vec<TreeRow> {
        let (mut children, mut waiting, mut rows) = (vec![Vec::new(); nodes.len()], Vec::new(), Vec::new());
        for (index, node) in nodes.iter().enumerate().rev() {
            match node.parent {
                Some(parent) => children[parent].push(index),
                None => waiting.push((index, 0)),
            }
        }
        while let Some((node, depth)) = waiting.pop() {
            rows.push(TreeRow { node, depth, has_children: !children[node].is_empty() });
            if !self.folded.contains(&node) {
                waiting.extend(children[node].iter().map(|&child| (child, depth + 1)));
            }
        }
        rows
    }
}
