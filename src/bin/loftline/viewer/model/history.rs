//! Undo and redo.
//!
//! An edit swaps the contents of some slots, and the document's small [`State`], for others. What it took out is all
//! that is needed to undo it exactly, and undoing is the same swap again.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use loftline::glam::DVec3;
use loftline::scene::Units;
use loftline::solid::Assembly;
use loftline::spline::Bounds;

use super::document::{LayerStates, Slot};
use super::visibility::Hidden;
use super::{Document, Id, Object, Selected, Selection};

/// The history forgets its oldest steps past this many control points, which is about a gigabyte.
const MOST_REMEMBERED_POINTS: usize = 16_000_000;

/// All that undo brings back besides the objects.
#[derive(Clone, Default)]
pub(super) struct State {
    /// Names the content of the slots.
    pub version: u64,
    pub units: Option<Units>,
    pub assembly: Arc<Assembly>,
    pub selected: Selected,
    /// The points that lay on the selected one before it was first moved, once it has been.
    pub welded: Option<Vec<(Id, usize)>>,
    /// The points of a new curve that is being drawn.
    pub draft: Option<Vec<DVec3>>,
    /// Whether the pen draws it, so that its points are anchors, each between its two handles.
    pub is_pen: bool,
    pub hidden: Arc<Hidden>,
    pub layers: Arc<LayerStates>,
    pub page: Option<Bounds>,
}

/// The other side of an edit: what the slots and the state were, or will be again.
struct UndoStep {
    label: &'static str,
    slots: BTreeMap<Id, Slot>,
    state: State,
}

/// Edits that belong to one drag, and can still be cancelled without a trace.
struct Gesture {
    /// How many steps it has added.
    steps: usize,
    /// What could be redone before it.
    redo: Vec<UndoStep>,
}

#[derive(Default)]
pub(super) struct History {
    undo: VecDeque<UndoStep>,
    redo: Vec<UndoStep>,
    gesture: Option<Gesture>,
    saved_version: u64,
    newest_version: u64,
}

impl History {
    pub(super) fn new_version(&mut self) -> u64 {
        self.newest_version += 1;
        self.newest_version
    }

    fn forget_oldest(&mut self) {
        let size = |step: &UndoStep| step.slots.values().flatten().map(|object| object.controls().len()).sum::<usize>();
        let mut total: usize = self.undo.iter().map(size).sum();
        while total > MOST_REMEMBERED_POINTS && self.undo.len() > 1 {
            total -= self.undo.pop_front().as_ref().map_or(0, size);
        }
    }
}

impl Document {
    /// Names the present content. Undo brings an earlier name back.
    pub fn version(&self) -> u64 {
        self.state.version
    }

    pub fn is_modified(&self) -> bool {
        self.version() != self.history.saved_version
    }

    pub fn mark_saved(&mut self) {
        self.history.saved_version = self.version();
        self.end_gesture();
    }

    /// Notes that no version in the history is the one on disk.
    pub fn mark_unsaved(&mut self) {
        self.history.saved_version = self.history.new_version();
    }

    /// Makes one edit. Until [`end_gesture`](Self::end_gesture), further edits of the same `label` are undone with it.
    pub(super) fn commit(&mut self, label: &'static str, changes: impl IntoIterator<Item = (Id, Option<Object>)>) {
        let changes: Vec<_> = changes.into_iter().filter(|(id, object)| self.get(*id) != object.as_ref()).collect();
        if !changes.is_empty() {
            self.commit_with(label, changes, |_| {});
        }
    }

    /// As [`commit`](Self::commit), with a change to the state besides.
    pub(super) fn commit_with(
        &mut self,
        label: &'static str,
        changes: impl IntoIterator<Item = (Id, Option<Object>)>,
        change_state: impl FnOnce(&mut State),
    ) {
        let slots: BTreeMap<_, _> = changes.into_iter().map(|(id, object)| (id, object.map(Arc::new))).collect();
        let mut state = self.state.clone();
        if !slots.is_empty() {
            (state.version, state.welded) = (self.history.new_version(), None);
        }
        change_state(&mut state);
        let before = self.swap(UndoStep { label, slots, state });
        let History { undo, redo, gesture, .. } = &mut self.history;
        let gesture = gesture.get_or_insert_with(|| Gesture { steps: 0, redo: std::mem::take(redo) });
        if let Some(last) = undo.back_mut().filter(|last| gesture.steps > 0 && last.label == label) {
            for (id, object) in before.slots {
                last.slots.entry(id).or_insert(object);
            }
        } else {
            undo.push_back(before);
            gesture.steps += 1;
        }
    }

    pub fn is_in_gesture(&self) -> bool {
        self.history.gesture.is_some()
    }

    pub fn end_gesture(&mut self) {
        if self.history.gesture.take().is_some() {
            self.history.forget_oldest();
        }
    }

    /// Takes back the gesture that is going on, as if it had never begun.
    pub fn cancel_gesture(&mut self) {
        if let Some(gesture) = self.history.gesture.take() {
            (0..gesture.steps).for_each(|_| drop(self.step_back()));
            self.history.redo = gesture.redo;
        }
    }

    /// Takes back the last steps for as long as they have one of `labels`, so that one step can stand for them all.
    pub(super) fn retract(&mut self, labels: &[&str]) {
        self.end_gesture();
        while self.undo_label().is_some_and(|label| labels.contains(&label)) {
            self.step_back();
        }
    }

    pub fn undo_label(&self) -> Option<&'static str> {
        self.history.undo.back().map(|step| step.label)
    }

    pub fn redo_label(&self) -> Option<&'static str> {
        self.history.redo.last().map(|step| step.label)
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        let undone = self.step_back();
        self.history.redo.extend(undone);
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        let redone = self.history.redo.pop().map(|step| self.swap(step));
        self.history.undo.extend(redone);
    }

    /// Each step that changed an object, from the last back, with the object as it was before.
    pub(super) fn past_of(&self, id: Id) -> impl Iterator<Item = (&'static str, Option<&Object>)> {
        self.history.undo.iter().rev().filter_map(move |step| Some((step.label, step.slots.get(&id)?.as_deref())))
    }

    /// Makes this document, which has just been read, the successor of the one that it was reloaded in place of. It
    /// takes over the history, in which the reload is one more step, and what still applies of the way of looking.
    pub fn succeed(&mut self, mut earlier: Self) {
        earlier.end_gesture();
        let selection = earlier.selection();
        let count = self.slots.len().max(earlier.slots.len());
        self.slots.resize(count, None);
        earlier.slots.resize(count, None);
        let slots: BTreeMap<_, _> =
            earlier.slots.into_iter().enumerate().filter(|(id, slot)| *slot != self.slots[*id]).collect();
        let mut layers = earlier.state.hidden.layers.clone();
        // A layer that has been switched in the file since follows the file.
        let (was_off, is_off) = (&earlier.state.layers.hidden, &self.state.layers.hidden);
        layers.retain(|layer| layer.as_ref().is_none_or(|layer| is_off.contains(layer) || !was_off.contains(layer)));
        layers.extend(is_off.difference(was_off).cloned().map(Some));
        let is_same =
            was_off == is_off && (self.state.units, self.state.page) == (earlier.state.units, earlier.state.page);
        (self.welds, self.links_handles, self.history) = (earlier.welds, earlier.links_handles, earlier.history);
        if slots.is_empty() && is_same && self.state.assembly == earlier.state.assembly {
            self.state = earlier.state;
        } else {
            self.history.undo.push_back(UndoStep { label: "reload", slots, state: earlier.state });
            self.history.redo.clear();
            self.history.forget_oldest();
            self.state.version = self.history.new_version();
            self.state.hidden = Arc::new(Hidden { layers, ..Hidden::default() });
            if let Some(Selection { id, handle }) = selection.filter(|selection| self.is_visible(selection.id)) {
                self.select(id, handle);
            }
        }
        self.mark_saved();
        self.revision += 1;
        self.outline_revision += 1;
    }

    fn step_back(&mut self) -> Option<UndoStep> {
        self.history.undo.pop_back().map(|step| self.swap(step))
    }

    /// Applies a step and returns its opposite.
    fn swap(&mut self, mut step: UndoStep) -> UndoStep {
        for (&id, other) in &mut step.slots {
            if id == self.slots.len() {
                self.slots.push(None);
            }
            std::mem::swap(&mut self.slots[id], other);
            let [now, before] = [&self.slots[id], other]
                .map(|slot| slot.as_ref().map(|it| (it.name(), it.layer(), it.as_curve().is_some())));
            self.outline_revision += u64::from(now != before);
            self.touched.insert(id);
        }
        std::mem::swap(&mut self.state, &mut step.state);
        let shows_others = !Arc::ptr_eq(&self.state.hidden, &step.state.hidden)
            || !Arc::ptr_eq(&self.state.assembly, &step.state.assembly);
        self.outline_revision += u64::from(shows_others);
        self.revision += u64::from(shows_others || !step.slots.is_empty());
        step
    }
}
