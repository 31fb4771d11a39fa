//! The open scene.
//!
//! Every object keeps one slot for good, which is left empty when it is deleted. Objects are shared and never changed
//! in place, so the history and a snapshot hold them at the cost of a pointer.

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::Result;
use loftline::scene::{Scene, Units};
use loftline::solid::Assembly;
use loftline::spline::Bounds;

use super::Object;
use super::history::{History, State};
use super::visibility::Hidden;

/// An object's slot.
pub type Id = usize;

pub(super) type Slot = Option<Arc<Object>>;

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

/// What is not hidden at one moment.
pub struct VisibleSnapshot {
    snapshot: Snapshot,
    /// For each node of the assembly.
    is_visible: Vec<bool>,
}

impl VisibleSnapshot {
    pub fn scene(&self) -> Result<Scene> {
        let mut scene = self.snapshot.scene();
        scene.retain_instances(|node| self.is_visible[node])?;
        Ok(scene)
    }
}

#[derive(Default)]
pub struct Document {
    /// Whether control points in the same place move as one, so that closed curves and seams stay shut.
    pub welds: bool,
    /// Whether the handles of a cubic Bézier chain follow their anchors, and stay in line where they were.
    pub links_handles: bool,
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

    pub fn visible_snapshot(&self) -> VisibleSnapshot {
        let is_visible = (0..self.assembly().nodes().len()).map(|node| self.is_node_visible(node)).collect();
        VisibleSnapshot { snapshot: self.snapshot(|id| self.is_visible(id)), is_visible }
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
