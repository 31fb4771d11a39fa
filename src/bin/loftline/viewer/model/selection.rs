//! What is selected: one object and perhaps a handle of it, several objects, or something of a part.
//!
//! Of several objects one is the primary. The panels show its fields, and the commands on one curve act on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use loftline::scene::Curve;
use loftline::spline::Bounds;

use super::{Document, Handle, Id, Object};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub id: Id,
    pub handle: Option<Handle>,
}

/// A node of the assembly, or a face or an edge of the part that it places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartSelection {
    pub node: usize,
    pub element: Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Whole,
    Face(usize),
    Edge(usize),
}

/// The whole selection. It is cheap to copy and to compare with a copy, so it serves as the key of a cache.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selected {
    primary: Option<Selection>,
    others: Arc<BTreeSet<Id>>,
    part: Option<PartSelection>,
}

impl Document {
    /// The primary selection.
    pub fn selection(&self) -> Option<Selection> {
        self.state.selected.primary
    }

    pub fn whole_selection(&self) -> Selected {
        self.state.selected.clone()
    }

    pub fn selected(&self) -> Option<&Object> {
        self.get(self.selection()?.id)
    }

    pub fn selected_curve(&self) -> Option<&Curve> {
        self.selected()?.as_curve()
    }

    pub fn selected_part(&self) -> Option<PartSelection> {
        self.state.selected.part
    }

    pub fn selected_count(&self) -> usize {
        self.selection().map_or(0, |_| 1 + self.state.selected.others.len())
    }

    pub fn is_selected(&self, id: Id) -> bool {
        self.selection().is_some_and(|selection| selection.id == id) || self.state.selected.others.contains(&id)
    }

    /// Every selected object, in drawing order.
    pub fn selected_objects(&self) -> impl Iterator<Item = (Id, &Object)> {
        let (primary, others) = (self.selection().map(|selection| selection.id), &self.state.selected.others);
        let middle = primary.unwrap_or(0);
        let ids = others.range(..middle).copied().chain(primary).chain(others.range(middle..).copied());
        ids.filter_map(|id| Some((id, self.get(id)?)))
    }

    /// A tight box around the selected objects, without their strokes.
    pub fn selected_bounds(&self) -> Option<Bounds> {
        self.selected_objects().map(|(_, object)| object.bare_bounds()).reduce(Bounds::union)
    }

    /// Selects one object and perhaps one of its handles. What does not exist is not selected.
    pub fn select(&mut self, id: Id, handle: Option<Handle>) {
        let exists = |object: &Object| Selection { id, handle: handle.filter(|&it| object.position(it).is_some()) };
        self.set_selected(Selected { primary: self.get(id).map(exists), ..Selected::default() });
    }

    /// Selects those of `ids` that are visible. The first is the primary.
    pub fn select_many(&mut self, ids: impl IntoIterator<Item = Id>) {
        let mut ids = ids.into_iter().filter(|&id| self.is_visible(id));
        let primary = ids.next();
        let others = Arc::new(ids.filter(|&id| Some(id) != primary).collect());
        self.set_selected(Selected { primary: primary.map(|id| Selection { id, handle: None }), others, part: None });
    }

    pub fn select_also(&mut self, ids: Vec<Id>) {
        let earlier = self.selected_ids();
        self.select_many(earlier.into_iter().chain(ids));
    }

    /// Adds `ids` to the selection, or takes them out if they are all in it.
    pub fn toggle_selected(&mut self, ids: Vec<Id>) {
        if ids.iter().all(|&id| self.is_selected(id)) {
            let (earlier, leaving) = (self.selected_ids(), BTreeSet::from_iter(ids));
            self.select_many(earlier.into_iter().filter(|id| !leaving.contains(id)));
        } else {
            self.select_also(ids);
        }
    }

    pub fn select_part(&mut self, part: PartSelection) {
        self.set_selected(Selected { part: Some(part), ..Selected::default() });
    }

    pub fn deselect(&mut self) {
        self.set_selected(Selected::default());
    }

    pub(super) fn deselect_hidden(&mut self) {
        let ids = self.selected_ids();
        if self.selected_part().is_some_and(|part| !self.is_node_visible(part.node))
            || ids.iter().any(|&id| !self.is_visible(id))
        {
            self.select_many(ids);
        }
    }

    /// With the primary first.
    fn selected_ids(&self) -> Vec<Id> {
        self.selection().map(|it| it.id).into_iter().chain(self.state.selected.others.iter().copied()).collect()
    }

    fn set_selected(&mut self, selected: Selected) {
        if selected != self.state.selected {
            (self.state.selected, self.state.welded) = (selected, None);
            self.end_gesture();
        }
    }

    /// The curves that make one compound path with `id`, such as a letter and its holes, in drawing order.
    pub fn path_of(&self, id: Id) -> Vec<Id> {
        let Some(curve) = self.get(id).and_then(Object::as_curve) else { return vec![id] };
        let exists = |&other: &Id| self.get(other).is_some();
        let belongs =
            |&other: &Id| self.get(other).and_then(Object::as_curve).is_some_and(|it| it.shares_path_with(curve));
        let first = (0..id).rev().filter(exists).take_while(belongs).last().unwrap_or(id);
        (first..=id).filter(exists).chain((id + 1..self.ids().end).filter(exists).take_while(belongs)).collect()
    }
}
