//! The host's share of one view: which blocks the device is to classify, how much room they need, and the cells of the
//! patches that it cannot take.
//!
//! The device takes a patch whole, as one cell. So the host keeps those that need more steps than a cell holds, or
//! more digits than `f32` has, and cuts them. Where that breaks an edge into several runs, the patch across the edge
//! needs a link for each, and the host takes it too, uncut. Host and device then meet only along whole edges.
//!
//! ```text
//!   . . . . . .
//!   . . o o . .      #  cut by the host
//!   . o # # o .      o  taken by the host, as one cell
//!   . . o o . .      .  left to the device
//! ```

use rayon::prelude::*;

use super::bound::{Room, StepBound, finest_tolerance};
use super::layout::BLOCK_PATCHES;
use super::object::{Object, faces_in};
use super::screen::{LARGEST_RADIUS, Screen, ScreenTolerance};
use super::store::{Shown, SurfaceStore};
use crate::encode::tree::Node;
use crate::limits::MAX_TRIANGLES;
use crate::mesh::{Budget, Cell, CellComplex, MOST_RATE, MeshError, cut};

/// A block whose depths differ by more than this factor is bounded patch by patch, unless its patches are so small
/// that it makes no difference.
const WIDEST_SPREAD: f64 = 2.0;

/// So is a block that is longer than this many windows, since few of its patches are likely to be in sight.
const MOST_WINDOWS: f64 = 4.0;

/// Some patches of one block, which are left to the device.
pub(super) struct Offer {
    pub block: u32,
    pub mask: u64,
    pub room: Room,
}

/// One instance in sight.
pub(super) struct InstancePlan<'a> {
    pub object: &'a Object,
    pub view: ScreenTolerance,
    pub tint: u32,
    /// In the order of their blocks.
    pub offers: Vec<Offer>,
    /// The patches that the device cannot take, and then their cells.
    taken: Vec<u32>,
    pub complex: Option<CellComplex<'a>>,
}

pub(crate) struct FramePlan<'a> {
    pub(super) screen: &'a Screen,
    pub(super) instances: Vec<InstancePlan<'a>>,
}

impl<'a> FramePlan<'a> {
    /// The store must be settled.
    pub fn new(store: &'a SurfaceStore, screen: &'a Screen) -> Result<Self, MeshError> {
        // Only a frame that the blocks' bounds put past the limit is worth a look at every patch.
        Self::bounded(store, screen, false).or_else(|_| Self::bounded(store, screen, true))
    }

    fn bounded(store: &'a SurfaceStore, screen: &'a Screen, by_patch: bool) -> Result<Self, MeshError> {
        let (mut instances, mut triangles, mut taken) = (Vec::new(), 0, 0);
        for Shown { object, instance, .. } in store.shown() {
            let (map, tint) = (&instance.placement.model_from_object, instance.tint);
            let Some(view) = screen.place(map, object.tree.root().bounds) else { continue };
            let mut plan = InstancePlan { object, view, tint, offers: Vec::new(), taken: Vec::new(), complex: None };
            plan.share_out(by_patch);
            triangles += plan.offers.iter().map(|offer| offer.room.triangles).sum::<usize>();
            taken += plan.taken.len();
            if triangles + 2 * taken > MAX_TRIANGLES {
                return Err(MeshError::TooManyTriangles);
            }
            if !(plan.offers.is_empty() && plan.taken.is_empty()) {
                instances.push(plan);
            }
        }
        let mut cutting = Vec::from_iter(instances.iter_mut().filter(|plan| !plan.taken.is_empty()));
        let cells: Vec<_> = Budget::hold(triangles, |budget| {
            cutting.par_iter().map(|plan| cut(&plan.object.topology, &plan.taken, &plan.view, budget)).collect()
        })?;
        cutting.par_iter_mut().zip(cells).for_each(|(plan, cells)| plan.join(cells));
        Ok(Self { screen, instances })
    }

    /// The most patches and cells that can be in sight.
    pub fn counts(&self) -> [usize; 2] {
        let offers = self.instances.iter().flat_map(|plan| &plan.offers);
        let offered = offers.map(|offer| offer.mask.count_ones() as usize).sum();
        let complexes = self.instances.iter().filter_map(|plan| plan.complex.as_ref());
        complexes.fold([offered; 2], |[patches, cells], each| [patches + each.patch_count(), cells + each.cells.len()])
    }
}

impl<'a> InstancePlan<'a> {
    /// Gives each patch that may be in sight to the device or to the host.
    fn share_out(&mut self, by_patch: bool) {
        let object = self.object;
        for index in object.blocks_within(&self.view.frustum) {
            let block = &object.blocks[index as usize];
            let mut offer = Offer { block: index, mask: 0, room: Room::default() };
            if let Some(room) = self.room(&block.node).filter(|_| !by_patch && self.is_tight(&block.node)) {
                (offer.mask, offer.room) = (block.mask, room);
            }
            for face in faces_in(index, block.mask).take(if offer.mask == 0 { usize::MAX } else { 0 }) {
                let node = &object.patches[face as usize];
                if self.view.frustum.hides_box(node.bounds) {
                    continue;
                }
                match self.room(node) {
                    Some(room) => {
                        offer.mask |= bit_of(face);
                        offer.room += room;
                    }
                    None => self.taken.push(face),
                }
            }
            self.offers.extend((offer.mask != 0).then_some(offer));
        }
    }

    /// The room that some patches need, if the device can take them all.
    fn room(&self, Node { bounds, summary }: &Node<StepBound>) -> Option<Room> {
        let scale = self.view.step_scale(*bounds);
        let is_light = summary.factor * scale <= f64::from(MOST_RATE);
        let is_small = summary.radius * scale * scale <= LARGEST_RADIUS;
        (is_light && is_small && self.view.can_project_box(*bounds))
            .then(|| summary.room(scale, self.view.step_scale(summary.halo.unwrap_or(*bounds))))
    }

    fn is_tight(&self, Node { bounds, summary }: &Node<StepBound>) -> bool {
        let [nearest, farthest] = self.view.depths(*bounds);
        let is_even = farthest <= WIDEST_SPREAD * nearest || summary.factor * self.view.step_scale(*bounds) <= 2.0;
        is_even && self.view.windows_across(*bounds) <= MOST_WINDOWS
    }

    /// Joins the host's cells to each other and to the device's patches.
    fn join(&mut self, mut cells: Vec<Cell<'a>>) {
        let topology = &self.object.topology;
        let mut broken = Vec::from_iter(cells.iter().flat_map(|cell| cell.broken_edges(topology)));
        broken.sort_unstable();
        broken.dedup();
        for &(face, _) in broken.into_iter().flat_map(|edge| topology.users(edge)) {
            if let Some(offer) = self.offer_of(face) {
                offer.mask &= !bit_of(face);
                let tolerance = self.view.within(self.object.patches[face as usize].bounds);
                cells.push(Cell::uncut(topology, face, finest_tolerance(topology.piece(face)), tolerance));
            }
        }
        // Neither side knows what the other will ask of an edge between them, so both make room for the most.
        let mut complex = CellComplex::new(topology, cells);
        for run in &mut complex.runs {
            for &(face, _) in run.edge.map_or(&[][..], |edge| topology.users(edge)) {
                if let Some(offer) = self.offer_of(face) {
                    offer.room += Room::of(0, 0, 0, MOST_RATE as usize);
                    run.most = MOST_RATE;
                }
            }
        }
        self.offers.retain(|offer| offer.mask != 0);
        self.complex = Some(complex);
    }

    fn offer_of(&mut self, face: u32) -> Option<&mut Offer> {
        let index = self.offers.binary_search_by_key(&(face / BLOCK_PATCHES), |offer| offer.block).ok()?;
        Some(&mut self.offers[index]).filter(|offer| offer.mask & bit_of(face) != 0)
    }
}

fn bit_of(face: u32) -> u64 {
    1 << (face % BLOCK_PATCHES)
}
