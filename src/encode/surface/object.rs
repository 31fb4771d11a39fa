//! Surfaces that are joined to each other and placed together.

use std::sync::Arc;

use rayon::prelude::*;

use super::bound::StepBound;
use super::layout::BLOCK_PATCHES;
use super::record::{encode_block, is_bernstein};
use super::store::SurfaceId;
use crate::encode::Heap;
use crate::encode::layout::Word;
use crate::encode::tree::{BoxTree, Node, Visit};
use crate::mesh::{MeasuredSurface, PatchTopology};
use crate::spline::Bounds;
use crate::view::Frustum;

/// How many blocks are encoded side by side, before they are copied to the heap.
const BLOCKS_AT_ONCE: usize = 256;

/// A surface's patches are taken in tiles of this many a side, so that those of a block lie together.
const TILE_SIDE: usize = BLOCK_PATCHES.isqrt() as usize;

/// How a surface is drawn.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub id: SurfaceId,
    /// The address of its colour.
    pub color: u32,
    pub is_visible: bool,
}

/// The patches of 64 slots of the topology.
#[derive(Clone)]
pub(super) struct Block {
    /// Its place in the heap, and the words that it may fill there.
    pub address: usize,
    capacity: usize,
    /// The patches that are visible, and their box and bound.
    pub mask: u64,
    pub node: Node<StepBound>,
    /// Whether some patch is evaluated by matrices, and whether some is in Bernstein form.
    pub forms: [bool; 2],
}

pub(super) struct Object {
    pub topology: PatchTopology,
    /// By surface.
    pub looks: Vec<Look>,
    /// By patch. That of a hidden one is empty.
    pub patches: Vec<Node<StepBound>>,
    pub blocks: Vec<Block>,
    /// Over the blocks.
    pub tree: BoxTree<StepBound>,
    /// The patches that have been shown or hidden since the last `settle`.
    toggled: Vec<u32>,
}

impl Default for Object {
    fn default() -> Self {
        let (topology, tree) = (PatchTopology::default(), BoxTree::new(&[]));
        Self { topology, looks: Vec::new(), patches: Vec::new(), blocks: Vec::new(), tree, toggled: Vec::new() }
    }
}

impl Object {
    /// Returns the surface's number.
    pub fn insert(&mut self, measured: Arc<MeasuredSurface>, look: Look) -> u32 {
        let (columns, mut order) = (measured.columns, Vec::from_iter(0..measured.pieces.len() as u32));
        order.sort_by_key(|&index| [index as usize / columns, index as usize % columns].map(|at| at / TILE_SIDE));
        let surface = self.topology.insert(measured, 0.0, order);
        self.looks.resize(self.topology.surfaces.len(), look);
        self.looks[surface as usize] = look;
        surface
    }

    /// Shows a hidden surface, or hides a shown one.
    pub fn toggle(&mut self, surface: u32) {
        self.looks[surface as usize].is_visible ^= true;
        self.toggled.extend(&self.topology.surfaces[surface].faces);
    }

    /// Brings the records and bounds of the patches that edits have touched up to date.
    pub fn settle(&mut self, records: &mut Heap) {
        let mut faces = self.topology.settle();
        let (edited, earlier_count) = (blocks_of(&faces), self.blocks.len());
        let empty = Block { address: 0, capacity: 0, mask: 0, node: Node::empty(), forms: [false; 2] };
        self.blocks.resize(self.topology.faces.len().div_ceil(BLOCK_PATCHES as usize), empty);
        self.patches.resize(self.topology.faces.len(), Node::empty());
        for indices in edited.chunks(BLOCKS_AT_ONCE) {
            let encode = |&index| encode_block(&self.topology, index, |surface| self.looks[surface as usize].color);
            let encoded: Vec<_> = indices.par_iter().with_min_len(16).map(encode).collect();
            indices.iter().zip(encoded).for_each(|(&index, words)| self.blocks[index as usize].store(&words, records));
        }

        faces.append(&mut self.toggled);
        for faces in faces.chunks(BLOCKS_AT_ONCE * BLOCK_PATCHES as usize) {
            let nodes: Vec<_> = faces.par_iter().with_min_len(1024).map(|&face| self.bound_patch(face)).collect();
            faces.iter().zip(nodes).for_each(|(&face, node)| self.patches[face as usize] = node);
        }
        let changed = blocks_of(&faces);
        changed.iter().for_each(|&index| self.sum_up(index));
        // Where much has changed, the blocks may no longer lie in the tree's order.
        if self.blocks.len() != earlier_count || 4 * changed.len() > earlier_count {
            self.tree = BoxTree::new(&Vec::from_iter(self.blocks.iter().map(|block| block.node)));
        } else {
            changed.iter().for_each(|&index| self.tree.refit(index as usize, |at| self.blocks[at].node));
        }
    }

    /// Shows `visit` at least the visible patches that are in a frustum. While edits wait to be settled the tree is out
    /// of date, and every surface is looked at instead.
    pub fn visit_within(&self, frustum: &Frustum, mut visit: impl FnMut(u32)) {
        if !(self.topology.is_settled() && self.toggled.is_empty()) {
            let visible = self.topology.surfaces.indices().filter(|&surface| self.looks[surface as usize].is_visible);
            let surfaces = visible.map(|surface| &self.topology.surfaces[surface]);
            let near = surfaces.filter(|surface| !frustum.hides_box(surface.measured.hull));
            return near.flat_map(|surface| &surface.faces).for_each(|&face| visit(face));
        }
        for index in self.blocks_within(frustum) {
            faces_in(index, self.blocks[index as usize].mask).for_each(&mut visit);
        }
    }

    /// The blocks whose boxes may be in a frustum, in order.
    pub fn blocks_within(&self, frustum: &Frustum) -> Vec<u32> {
        let mut blocks = Vec::new();
        self.tree.descend(&mut |visit| match visit {
            Visit::Node(node) => !frustum.hides_box(node.bounds),
            Visit::Element(index) => {
                let node = &self.blocks[index].node;
                blocks.extend((!node.is_empty() && !frustum.hides_box(node.bounds)).then_some(index as u32));
                false
            }
        });
        blocks.sort_unstable();
        blocks
    }

    /// A box around all its surfaces, hidden ones included.
    pub fn hull(&self) -> Option<Bounds> {
        self.topology.surfaces.iter().map(|surface| surface.measured.hull).reduce(Bounds::union)
    }

    /// Gives its records' places back.
    pub fn release(self, records: &mut Heap) {
        self.blocks.into_iter().for_each(|mut block| block.store(&[], records));
    }

    fn bound_patch(&self, face: u32) -> Node<StepBound> {
        let visible = self.topology.faces.get(face).filter(|joined| self.looks[joined.surface as usize].is_visible);
        visible.map_or_else(Node::empty, |_| StepBound::of(&self.topology, face))
    }

    fn sum_up(&mut self, index: u32) {
        let (first, block) = (index * BLOCK_PATCHES, &mut self.blocks[index as usize]);
        (block.mask, block.node, block.forms) = (0, Node::empty(), [false; 2]);
        for (lane, node) in (0..BLOCK_PATCHES).zip(&self.patches[first as usize..]).filter(|(_, node)| !node.is_empty())
        {
            block.mask |= 1 << lane;
            block.node = block.node.join(*node);
            block.forms[usize::from(is_bernstein(&self.topology.piece(first + lane).patch))] = true;
        }
    }
}

impl Block {
    /// Writes the part of `words` that differs from what the heap holds.
    fn store(&mut self, words: &[Word], records: &mut Heap) {
        // Eight sizes between powers of two waste little, and let one block take the place of another.
        let capacity = words.len().next_multiple_of((words.len().next_power_of_two() / 16).max(1));
        if capacity != self.capacity {
            if self.capacity > 0 {
                records.release(self.address, self.capacity);
            }
            (self.address, self.capacity) = (records.allocate(capacity), capacity);
            return records.block_mut(self.address, words.len()).copy_from_slice(words);
        }
        // Headers, curves and nets lie apart, so a patch's changes are found in short stretches.
        const STRETCH: usize = 64;
        for (address, stretch) in (self.address..).step_by(STRETCH).zip(words.chunks(STRETCH)) {
            if records.words()[address..][..stretch.len()] != *stretch {
                records.block_mut(address, stretch.len()).copy_from_slice(stretch);
            }
        }
    }
}

fn blocks_of(faces: &[u32]) -> Vec<u32> {
    let mut blocks = Vec::from_iter(faces.iter().map(|face| face / BLOCK_PATCHES));
    blocks.sort_unstable();
    blocks.dedup();
    blocks
}

/// The patches of block `index` that a mask names.
pub(super) fn faces_in(index: u32, mask: u64) -> impl Iterator<Item = u32> {
    (0..BLOCK_PATCHES).filter(move |lane| mask >> lane & 1 == 1).map(move |lane| index * BLOCK_PATCHES + lane)
}
