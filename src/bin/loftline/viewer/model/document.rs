//! The open scene, with its selection and what is hidden.
//!
//! Every object keeps one slot for good, which is left empty when it is deleted. Objects are shared and never changed
//! in place, so the history and a snapshot hold them at the cost of a pointer.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use loftline::scene::{Curve, Scene, Units};
use loftline::solid::Assembly;
use loftline::spline::Bounds;

use super::history::{History, State};
use super::{Handle, Object};

/// An object's slot.
pub type Id = usize;

pub(super) type Slot = Option<Arc<Object>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub id: Id,
    pub handle: Option<Handle>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Hidden {
    pub objects: HashSet<Id>,
    pub layers: HashSet<Option<String>>,
}

/// What the file says of its layers. It is saved again, but for the hiding of those that have been shown since.
#[derive(Clone, Default)]
pub(super) struct LayerStates {
    pub hidden: BTreeSet<String>,
    unplotted: BTreeSet<String>,
}

/// The objects at one moment, for another thread to make a scene of.
pub struct Snapshot {
    pub(super) objects: Vec<Arc<Object>>,
    units: Option<Units>,
    assembly: Arc<Assembly>,
    layers: LayerStates,
    page: Option<Bounds>,
}

impl Snapshot {
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::new(self.objects.iter().filter_map(|object| object.as_curve()).cloned().collect());
        scene.surfaces = self.objects.iter().filter_map(|object| object.as_surface()).cloned().collect();
        (scene.units, scene.assembly) = (self.units, Assembly::clone(&self.assembly));
        (scene.hidden_layers, scene.unplotted_layers) = (self.layers.hidden.clone(), self.layers.unplotted.clone());
        scene.page = self.page;
        scene
    }
}

#[derive(Default)]
pub struct Document {
    /// Whether control points in the same place move as one, so that closed curves and seams stay shut.
    pub welds: bool,
    pub(super) slots: Vec<Slot>,
    pub(super) state: State,
    pub(super) history: History,
    pub(super) revision: u64,
    pub(super) outline_revision: u64,
    pub(super) touched: BTreeSet<Id>,
}

impl Document {
    pub fn new(mut scene: Scene) -> Self {
        let layers = LayerStates { hidden: scene.hidden_layers.clone(), unplotted: scene.unplotted_layers.clone() };
        let state = State {
            units: scene.units,
            assembly: Arc::new(std::mem::take(&mut scene.assembly)),
            hidden: Arc::new(Hidden { layers: layers.hidden.iter().cloned().map(Some).collect(), ..Hidden::default() }),
            layers: Arc::new(layers),
            page: scene.page,
            ..State::default()
        };
        let slots: Vec<_> = Object::all_of(scene).map(|object| Some(Arc::new(object))).collect();
        Self { welds: true, state, touched: (0..slots.len()).collect(), slots, ..Self::default() }
    }

    /// The objects that `keep` accepts, and the parts.
    pub fn snapshot(&self, keep: impl Fn(Id) -> bool) -> Snapshot {
        let kept = self.slots.iter().enumerate().filter(|&(id, _)| keep(id));
        let mut layers = LayerStates::clone(&self.state.layers);
        layers.hidden.retain(|layer| self.is_layer_hidden(Some(layer)));
        Snapshot {
            layers,
            page: self.state.page,
            objects: kept.filter_map(|(_, slot)| slot.clone()).collect(),
            units: self.units(),
            assembly: Arc::clone(self.assembly()),
        }
    }

    /// The objects that `keep` accepts, as a scene.
    pub fn scene(&self, keep: impl Fn(Id) -> bool) -> Scene {
        self.snapshot(keep).scene()
    }

    pub fn units(&self) -> Option<Units> {
        self.state.units
    }

    pub fn page(&self) -> Option<Bounds> {
        self.state.page
    }

    /// The parts, which are shown and saved but not edited.
    pub fn assembly(&self) -> &Arc<Assembly> {
        &self.state.assembly
    }

    pub fn get(&self, id: Id) -> Option<&Object> {
        self.slots.get(id)?.as_deref()
    }

    pub fn is_empty(&self) -> bool {
        self.objects().next().is_none() && self.assembly().is_empty()
    }

    pub fn objects(&self) -> impl DoubleEndedIterator<Item = (Id, &Object)> {
        self.slots.iter().enumerate().filter_map(|(id, slot)| Some((id, slot.as_deref()?)))
    }

    pub fn visible_objects(&self) -> impl DoubleEndedIterator<Item = (Id, &Object)> {
        self.objects().filter(|&(id, _)| self.is_visible(id))
    }

    /// A box around what is visible.
    pub fn bounds(&self) -> Option<Bounds> {
        self.visible_objects().map(|(_, object)| object.bounds()).chain(self.assembly().bounds()).reduce(Bounds::union)
    }

    /// Every slot that has ever held an object, the emptied ones too.
    pub fn ids(&self) -> std::ops::Range<Id> {
        0..self.slots.len()
    }

    pub fn selection(&self) -> Option<Selection> {
        self.state.selection
    }

    pub fn selected(&self) -> Option<&Object> {
        self.get(self.selection()?.id)
    }

    pub fn selected_curve(&self) -> Option<&Curve> {
        self.selected()?.as_curve()
    }

    /// Selects an object and perhaps one of its handles. What does not exist is not selected.
    pub fn select(&mut self, id: Id, handle: Option<Handle>) {
        let exists = |object: &Object| Selection { id, handle: handle.filter(|&it| object.position(it).is_some()) };
        self.set_selection(self.get(id).map(exists));
    }

    pub fn deselect(&mut self) {
        self.set_selection(None);
    }

    fn set_selection(&mut self, selection: Option<Selection>) {
        if selection != self.state.selection {
            (self.state.selection, self.state.welded) = (selection, None);
            self.end_gesture();
        }
    }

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

    /// Hiding can be undone, but it is a way of looking: it is not saved, and is no modification.
    pub fn set_hidden(&mut self, id: Id, hidden: bool) {
        self.change_hidden(hidden, |all| if hidden { all.objects.insert(id) } else { all.objects.remove(&id) });
    }

    pub fn set_layer_hidden(&mut self, layer: Option<&str>, hidden: bool) {
        let layer = layer.map(str::to_owned);
        self.change_hidden(hidden, |all| if hidden { all.layers.insert(layer) } else { all.layers.remove(&layer) });
    }

    pub fn show_all(&mut self) {
        self.change_hidden(false, |all| std::mem::take(all) != Hidden::default());
    }

    /// `change` tells whether it changed anything.
    fn change_hidden(&mut self, hides: bool, change: impl FnOnce(&mut Hidden) -> bool) {
        let mut hidden = Hidden::clone(&self.state.hidden);
        if change(&mut hidden) {
            self.commit_with(if hides { "hide" } else { "show" }, [], |state| state.hidden = Arc::new(hidden));
            self.set_selection(self.selection().filter(|selection| self.is_visible(selection.id)));
            self.end_gesture();
        }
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
}
