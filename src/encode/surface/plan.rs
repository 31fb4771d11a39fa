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
use super::layout::{BLOCK_PATCHES, InstanceRecord};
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
    pub record: InstanceRecord,
    /// In the order of their blocks.
    pub offers: Vec<Offer>,
    /// Most instances of a crowd have none.
    pub host_share: Option<Box<HostShare<'a>>>,
}

/// The patches of one instance that the device cannot take, and then their cells.
pub(super) struct HostShare<'a> {
    pub view: ScreenTolerance,
    faces: Vec<u32>,
    pub complex: CellComplex<'a>,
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
            let Some(view) = screen.place(&instance.placement.model_from_object, object.tree.root().bounds) else {
                continue;
            };
            let (record, (offers, faces)) = (view.record(instance.tint), share_out(object, &view, by_patch));
            triangles += offers.iter().map(|offer| offer.room.triangles).sum::<usize>();
            taken += faces.len();
            if triangles + 2 * taken > MAX_TRIANGLES {
                return Err(MeshError::TooManyTriangles);
            }
            let host_share = (!faces.is_empty())
                .then(|| Box::new(HostShare { view, faces, complex: CellComplex::new(&object.topology, Vec::new()) }));
            if !offers.is_empty() || host_share.is_some() {
                instances.push(InstancePlan { object, record, offers, host_share });
            }
        }
        let shares =
            instances.iter_mut().filter_map(|plan| Some((plan.object, plan.host_share.as_mut()?, &mut plan.offers)));
        let shares = Vec::from_iter(shares);
        let cells: Vec<_> = Budget::hold(triangles, |budget| {
            shares
                .par_iter()
                .map(|(object, share, _)| cut(&object.topology, &share.faces, &share.view, budget))
                .collect()
        })?;
        shares.into_par_iter().zip(cells).for_each(|((object, share, offers), cells)| {
            share.complex = join(object, &share.view, cells, offers);
        });
        Ok(Self { screen, instances })
    }

    /// The most patches and cells that can be in sight.
    pub fn counts(&self) -> [usize; 2] {
        let offers = self.instances.iter().flat_map(|plan| &plan.offers);
        let offered = offers.map(|offer| offer.mask.count_ones() as usize).sum();
        let complexes = self.instances.iter().filter_map(|plan| plan.host_share.as_ref()).map(|share| &share.complex);
        complexes.fold([offered; 2], |[patches, cells], each| [patches + each.patch_count(), cells + each.cells.len()])
    }
}

/// Shares the patches that may be in sight between the device, which gets offers, and the host.
fn share_out(object: &Object, view: &ScreenTolerance, by_patch: bool) -> (Vec<Offer>, Vec<u32>) {
    let blocks = object.blocks_within(&view.frustum);
    let (mut offers, mut taken) = (Vec::with_capacity(blocks.len()), Vec::new());
    for index in blocks {
        let block = &object.blocks[index as usize];
        if let Some(room) = room(view, &block.node).filter(|_| !by_patch && is_tight(view, &block.node)) {
            offers.push(Offer { block: index, mask: block.mask, room });
            continue;
        }
        let mut offer = Offer { block: index, mask: 0, room: Room::default() };
        let patches = faces_in(index, block.mask).map(|face| (face, &object.patches[face as usize]));
        for (face, node) in patches.filter(|(_, node)| !view.frustum.hides_box(node.bounds)) {
            match room(view, node) {
                Some(room) => {
                    offer.mask |= bit_of(face);
                    offer.room += room;
                }
                None => taken.push(face),
            }
        }
        offers.extend((offer.mask != 0).then_some(offer));
    }
    (offers, taken)
}

/// The room that some patches need, if the device can take them all.
fn room(view: &ScreenTolerance, Node { bounds, summary }: &Node<StepBound>) -> Option<Room> {
    let scale = view.step_scale(*bounds);
    let is_light = summary.factor * scale <= f64::from(MOST_RATE);
    let is_small = summary.radius * scale * scale <= LARGEST_RADIUS;
    (is_light && is_small && view.can_project_box(*bounds))
        .then(|| summary.room(scale, view.step_scale(summary.halo.unwrap_or(*bounds))))
}

/// Whether a block's own bound is near enough to the sum of those of its patches in sight.
fn is_tight(view: &ScreenTolerance, Node { bounds, summary }: &Node<StepBound>) -> bool {
    let [nearest, farthest] = view.depths(*bounds);
    let is_even = farthest <= WIDEST_SPREAD * nearest || summary.factor * view.step_scale(*bounds) <= 2.0;
    is_even && view.windows_across(*bounds) <= MOST_WINDOWS
}

/// Joins the host's cells to each other and to the device's patches.
fn join<'a>(
    object: &'a Object,
    view: &ScreenTolerance,
    mut cells: Vec<Cell<'a>>,
    offers: &mut Vec<Offer>,
) -> CellComplex<'a> {
    let topology = &object.topology;
    let mut broken = Vec::from_iter(cells.iter().flat_map(|cell| cell.broken_edges(topology)));
    broken.sort_unstable();
    broken.dedup();
    for &(face, _) in broken.into_iter().flat_map(|edge| topology.users(edge)) {
        if let Some(offer) = offer_of(offers, face) {
            offer.mask &= !bit_of(face);
            let tolerance = view.within(object.patches[face as usize].bounds);
            cells.push(Cell::uncut(topology, face, finest_tolerance(topology.piece(face)), tolerance));
        }
    }
    // Neither side knows what the other will ask of an edge between them, so both make room for the most.
    let mut complex = CellComplex::new(topology, cells);
    for run in &mut complex.runs {
        for &(face, _) in run.edge.map_or(&[][..], |edge| topology.users(edge)) {
            if let Some(offer) = offer_of(offers, face) {
                offer.room += Room::of(0, 0, 0, MOST_RATE as usize);
                run.most = MOST_RATE;
            }
        }
    }
    offers.retain(|offer| offer.mask != 0);
    complex
}

fn offer_of(offers: &mut [Offer], face: u32) -> Option<&mut Offer> {
    let index = offers.binary_search_by_key(&(face / BLOCK_PATCHES), |offer| offer.block).ok()?;
    Some(&mut offers[index]).filter(|offer| offer.mask & bit_of(face) != 0)
}

fn bit_of(face: u32) -> u64 {
    1 << (face % BLOCK_PATCHES)
}
