//! The open scene, with its selection and the history of its edits.
//!
//! Every object keeps one slot for good, which is left empty when it is deleted. An edit swaps the contents of some
//! slots, and what it took out is all that is needed to undo it exactly.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use loftline::scene::{Curve, Scene, Units};
use loftline::spline::Bounds;

use super::{Handle, Object};

/// The history forgets its oldest steps past this many control points, which is about a gigabyte.
const MOST_REMEMBERED_POINTS: usize = 16_000_000;

/// An object's slot.
pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub id: Id,
    pub handle: Option<Handle>,
}

/// The other side of an edit: what the slots, the selection and the version were, or will be again.
struct UndoStep {
    label: &'static str,
    slots: BTreeMap<Id, Option<Object>>,
    selection: Option<Selection>,
    version: u64,
}

#[derive(Default)]
pub struct Document {
    /// Whether control points in the same place move as one, so that closed curves and seams stay shut.
    pub welds: bool,
    units: Option<Units>,
    slots: Vec<Option<Object>>,
    selection: Option<Selection>,
    hidden: HashSet<Id>,
    hidden_layers: HashSet<Option<String>>,
    undo: VecDeque<UndoStep>,
    redo: Vec<UndoStep>,
    /// Whether the last step is part of a drag that goes on.
    in_gesture: bool,
    /// Names the present content. Undo brings an earlier one back.
    version: u64,
    saved_version: u64,
    revision: u64,
    outline_revision: u64,
    touched: BTreeSet<Id>,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        let objects =
            scene.curves.into_iter().map(Object::Curve).chain(scene.surfaces.into_iter().map(Object::Surface));
        let slots: Vec<_> = objects.map(Some).collect();
        Self { welds: true, units: scene.units, touched: (0..slots.len()).collect(), slots, ..Self::default() }
    }

    /// The objects that `keep` accepts, as a scene.
    pub fn scene(&self, keep: impl Fn(Id) -> bool) -> Scene {
        let kept = || self.objects().filter(|&(id, _)| keep(id)).map(|(_, object)| object);
        let mut scene = Scene::new(kept().filter_map(Object::as_curve).cloned().collect());
        scene.surfaces = kept().filter_map(Object::as_surface).cloned().collect();
        scene.units = self.units;
        scene
    }

    pub fn units(&self) -> Option<Units> {
        self.units
    }

    pub fn get(&self, id: Id) -> Option<&Object> {
        self.slots.get(id)?.as_ref()
    }

    pub fn objects(&self) -> impl DoubleEndedIterator<Item = (Id, &Object)> {
        self.slots.iter().enumerate().filter_map(|(id, slot)| Some((id, slot.as_ref()?)))
    }

    pub fn visible_objects(&self) -> impl DoubleEndedIterator<Item = (Id, &Object)> {
        self.objects().filter(|&(id, _)| self.is_visible(id))
    }

    /// A box around what is visible.
    pub fn bounds(&self) -> Option<Bounds> {
        self.visible_objects().map(|(_, object)| object.bounds()).reduce(Bounds::union)
    }

    /// Every slot that has ever held an object, the emptied ones too.
    pub fn ids(&self) -> std::ops::Range<Id> {
        0..self.slots.len()
    }

    pub fn selection(&self) -> Option<Selection> {
        self.selection
    }

    pub fn selected(&self) -> Option<&Object> {
        self.get(self.selection?.id)
    }

    pub fn selected_curve(&self) -> Option<&Curve> {
        self.selected()?.as_curve()
    }

    /// Selects an object and perhaps one of its handles. What does not exist is not selected.
    pub fn select(&mut self, id: Id, handle: Option<Handle>) {
        let exists = |object: &Object| Selection { id, handle: handle.filter(|&it| object.position(it).is_some()) };
        let selection = self.get(id).map(exists);
        self.in_gesture &= selection == self.selection;
        self.selection = selection;
    }

    pub fn deselect(&mut self) {
        (self.selection, self.in_gesture) = (None, false);
    }

    pub fn is_visible(&self, id: Id) -> bool {
        self.get(id).is_some_and(|object| !self.is_hidden(id) && !self.is_layer_hidden(object.layer()))
    }

    /// Whether the object itself was hidden, whatever its layer is.
    pub fn is_hidden(&self, id: Id) -> bool {
        self.hidden.contains(&id)
    }

    pub fn is_layer_hidden(&self, layer: Option<&str>) -> bool {
        !self.hidden_layers.is_empty() && self.hidden_layers.contains(&layer.map(str::to_owned))
    }

    /// Hiding is a way of looking: it is not saved, and not undone.
    pub fn set_hidden(&mut self, id: Id, hidden: bool) {
        let _ = if hidden { self.hidden.insert(id) } else { self.hidden.remove(&id) };
        self.changed_visibility();
    }

    pub fn set_layer_hidden(&mut self, layer: Option<&str>, hidden: bool) {
        let layer = layer.map(str::to_owned);
        let _ = if hidden { self.hidden_layers.insert(layer) } else { self.hidden_layers.remove(&layer) };
        self.changed_visibility();
    }

    pub fn show_all(&mut self) {
        (self.hidden, self.hidden_layers) = Default::default();
        self.changed_visibility();
    }

    /// Carries over what still applies from the document that this one was reloaded in place of.
    pub fn resume(&mut self, earlier: &Self) {
        (self.welds, self.hidden_layers) = (earlier.welds, earlier.hidden_layers.clone());
        if let Some(Selection { id, handle }) = earlier.selection {
            self.select(id, handle);
        }
        self.changed_visibility();
    }

    fn changed_visibility(&mut self) {
        self.selection = self.selection.filter(|selection| self.is_visible(selection.id));
        self.revision += 1;
        self.outline_revision += 1;
    }

    /// Grows with every change to what is drawn.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Grows when an object comes, goes, is hidden or changes its name or layer, but not when it only changes shape.
    pub fn outline_revision(&self) -> u64 {
        self.outline_revision
    }

    /// The slots whose content changed since the last call.
    pub fn take_touched(&mut self) -> BTreeSet<Id> {
        std::mem::take(&mut self.touched)
    }

    pub fn is_modified(&self) -> bool {
        self.version != self.saved_version
    }

    pub fn mark_saved(&mut self) {
        (self.saved_version, self.in_gesture) = (self.version, false);
    }

    /// Makes one edit. Until [`end_gesture`](Self::end_gesture), further edits of the same `label` are undone with it.
    pub(super) fn commit(&mut self, label: &'static str, changes: impl IntoIterator<Item = (Id, Option<Object>)>) {
        let slots: BTreeMap<_, _> =
            changes.into_iter().filter(|(id, object)| self.get(*id) != object.as_ref()).collect();
        if slots.is_empty() {
            return;
        }
        let before = self.swap(UndoStep { label, slots, selection: self.selection, version: self.revision + 1 });
        match self.undo.back_mut().filter(|last| self.in_gesture && last.label == label) {
            Some(last) => {
                for (id, object) in before.slots {
                    last.slots.entry(id).or_insert(object);
                }
            }
            None => {
                self.undo.push_back(before);
                self.forget_oldest();
            }
        }
        self.redo.clear();
        self.in_gesture = true;
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    fn forget_oldest(&mut self) {
        let size = |step: &UndoStep| step.slots.values().flatten().map(|object| object.controls().len()).sum::<usize>();
        let mut total: usize = self.undo.iter().map(size).sum();
        while total > MOST_REMEMBERED_POINTS && self.undo.len() > 1 {
            total -= self.undo.pop_front().as_ref().map_or(0, size);
        }
    }

    pub fn undo_label(&self) -> Option<&'static str> {
        self.undo.back().map(|step| step.label)
    }

    pub fn redo_label(&self) -> Option<&'static str> {
        self.redo.last().map(|step| step.label)
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.undo.pop_back() {
            let undone = self.swap(step);
            self.redo.push(undone);
        }
        self.end_gesture();
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.redo.pop() {
            let redone = self.swap(step);
            self.undo.push_back(redone);
        }
        self.end_gesture();
    }

    /// Applies a step and returns its opposite.
    fn swap(&mut self, mut step: UndoStep) -> UndoStep {
        for (&id, other) in &mut step.slots {
            if id == self.slots.len() {
                self.slots.push(None);
            }
            std::mem::swap(&mut self.slots[id], other);
            let [now, before] = [&self.slots[id], other].map(|slot| slot.as_ref().map(|it| (it.name(), it.layer())));
            self.outline_revision += u64::from(now != before);
            self.touched.insert(id);
        }
        std::mem::swap(&mut self.selection, &mut step.selection);
        std::mem::swap(&mut self.version, &mut step.version);
        self.revision += 1;
        step
    }
}
