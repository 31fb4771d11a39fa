//! What is hidden. Hiding can be undone, but it is a way of looking: it is not saved, and is no modification.

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::{Document, Id};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Hidden {
    pub objects: HashSet<Id>,
    pub layers: HashSet<Option<String>>,
    /// Nodes of the assembly. Each hides all that lies in it.
    pub nodes: HashSet<usize>,
}

impl Document {
    pub fn is_visible(&self, id: Id) -> bool {
        self.get(id).is_some_and(|object| !self.is_hidden(id) && !self.is_layer_hidden(object.layer()))
    }

    /// Whether the object itself was hidden, whatever its layer is.
    pub fn is_hidden(&self, id: Id) -> bool {
        self.state.hidden.objects.contains(&id)
    }

    pub fn is_layer_hidden(&self, layer: Option<&str>) -> bool {
        let layers = &self.state.hidden.layers;
        !layers.is_empty() && layers.contains(&layer.map(str::to_owned))
    }

    pub fn is_node_visible(&self, node: usize) -> bool {
        let own = &self.assembly().nodes()[node];
        !(own.part.is_some() && self.is_layer_hidden(own.layer.as_deref()))
            && self.lineage(node).all(|node| !self.is_node_hidden(node))
    }

    /// Whether the node itself was hidden, whatever those around it are.
    pub fn is_node_hidden(&self, node: usize) -> bool {
        self.state.hidden.nodes.contains(&node)
    }

    /// A node of the assembly, the one that it lies in, and so on to the top.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.assembly().nodes()[node].parent)
    }

    pub fn set_hidden(&mut self, id: Id, hidden: bool) {
        self.change_hidden(hidden, |all| _ = if hidden { all.objects.insert(id) } else { all.objects.remove(&id) });
    }

    pub fn set_layer_hidden(&mut self, layer: Option<&str>, hidden: bool) {
        let layer = layer.map(str::to_owned);
        self.change_hidden(hidden, |all| _ = if hidden { all.layers.insert(layer) } else { all.layers.remove(&layer) });
    }

    pub fn set_node_hidden(&mut self, node: usize, hidden: bool) {
        self.change_hidden(hidden, |all| _ = if hidden { all.nodes.insert(node) } else { all.nodes.remove(&node) });
    }

    pub fn hide_selected(&mut self) -> Result<()> {
        let (ids, part) = (Vec::from_iter(self.selected_objects().map(|(id, _)| id)), self.selected_part());
        ensure!(!ids.is_empty() || part.is_some(), "select something first");
        self.change_hidden(true, |all| {
            all.objects.extend(ids);
            all.nodes.extend(part.map(|part| part.node));
        });
        Ok(())
    }

    /// Hides all but the selected objects, or all parts but the selected one.
    pub fn isolate_selected(&mut self) -> Result<()> {
        let part = self.selected_part();
        ensure!(self.selection().is_some() || part.is_some(), "select something first");
        let line: Vec<usize> = part.into_iter().flat_map(|part| self.lineage(part.node)).collect();
        // It is enough to hide what branches off the way down to the part.
        let branches_off = |node: &usize| {
            let parent = self.assembly().nodes()[*node].parent;
            !line.contains(node) && parent.is_none_or(|parent| line.iter().skip(1).any(|&it| it == parent))
        };
        let nodes: Vec<_> = (0..self.assembly().nodes().len()).filter(branches_off).collect();
        let ids: Vec<_> = self.ids().filter(|&id| part.is_none() && !self.is_selected(id)).collect();
        self.change_hidden(true, |all| {
            all.objects.extend(ids);
            all.nodes.extend(nodes);
        });
        Ok(())
    }

    pub fn show_all(&mut self) {
        self.change_hidden(false, |all| *all = Hidden::default());
    }

    fn change_hidden(&mut self, hides: bool, change: impl FnOnce(&mut Hidden)) {
        let mut hidden = Hidden::clone(&self.state.hidden);
        change(&mut hidden);
        if hidden != *self.state.hidden {
            self.commit_with(if hides { "hide" } else { "show" }, [], |state| state.hidden = Arc::new(hidden));
            self.deselect_hidden();
            self.end_gesture();
        }
    }
}
