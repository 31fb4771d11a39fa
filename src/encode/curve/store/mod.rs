//! Retained curves under stable handles, in chunks.

mod build;
mod objects;
mod paths;
mod points;
mod tidy;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::OnceLock;

pub(super) use objects::Group;
use objects::PlacedObjects;
use paths::{Clip, Open};
use rayon::prelude::*;

use super::chunk::{Chunk, GONE, MOST_SEGMENTS, Writes, with_knots_at_stops};
use super::layout::{STYLE_DEFAULT_COLOR, STYLE_FILLED, STYLE_HIDDEN, STYLE_HIGHLIGHTED, STYLE_UNSTROKED, StyleRecord};
use super::style::{Membership, StyleTable};
use crate::encode::allocator::Allocator;
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::encode::unique_identity;
use crate::limits::MAX_CURVES;
use crate::scene::{Color, Style, StyleError};
use crate::spline::{BSpline, BezierSegments, Bounds};

/// A page of records fills one storage binding of WebGPU's default limits.
pub(crate) const RECORD_PAGE_WORDS: usize = 8 << 20;

/// The handle of a curve in a [`CurveSet`](crate::CurveSet). It never comes to mean another curve, in any set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CurveId {
    slot: u32,
    serial: u64,
}

impl CurveId {
    /// A small number that no other curve in the set has, and that its [vertices](crate::Vertex) carry. Curves count
    /// from 0 as they are inserted; the number of a removed curve is used again.
    #[must_use]
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

pub(crate) enum StoreError {
    UnknownCurve,
    UnknownObject,
    UnknownInstance,
    Placement,
    TooManyInstances,
    Full,
    Points(String),
    Style(StyleError),
}

impl From<StyleError> for StoreError {
    fn from(error: StyleError) -> Self {
        Self::Style(error)
    }
}

/// Where a curve is, or its first part. The chunk of a free slot is [`GONE`].
#[derive(Clone, Copy)]
struct Slot {
    serial: u64,
    chunk: u32,
    index: u32,
}

#[derive(Default)]
pub(crate) struct Store {
    slots: Vec<Slot>,
    free_slots: Vec<u32>,
    pub(super) chunks: Vec<Chunk>,
    free_chunks: Vec<u32>,
    /// The chunks of the set's own curves, and of each object, in drawing order.
    own: Vec<u32>,
    objects: BTreeMap<ObjectId, Vec<u32>>,
    /// Handles rise, so this is the drawing order.
    instances: BTreeMap<InstanceId, (ObjectId, Placement)>,
    /// The slots of the highlighted curves, and the highlighted instances.
    highlighted: (HashSet<u32>, HashSet<InstanceId>),
    pub styles: StyleTable,
    open: Open,
    /// By their groups' blocks, and the number of their curves.
    clips: HashMap<u32, Clip>,
    clip_curves: usize,
    /// The chunks' blocks on the device.
    blocks: Allocator<RECORD_PAGE_WORDS>,
    /// Counts the changes that need the curves to be flattened again, which a new colour does not.
    revision: u64,
    /// Counts the changes to colours and highlights.
    restyles: u64,
    /// Whether any chunk has changed since the last upload.
    has_changes: bool,
    placed_objects: OnceLock<PlacedObjects>,
    /// Room for the words of an upload, which is kept because fresh pages cost more than filling them.
    writes: Vec<Writes>,
    bounds: OnceLock<Option<Bounds>>,
}

impl Store {
    pub fn len(&self) -> usize {
        self.slots_in_use() - self.clip_curves
    }

    fn slots_in_use(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    pub fn restyles(&self) -> u64 {
        self.restyles
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// A box around its own curves and its instances, hidden ones included.
    pub fn bounds(&self) -> Option<Bounds> {
        *self.bounds.get_or_init(|| {
            if self.placed_objects.get().is_none() {
                self.build_trees();
            }
            let placed = self.placed().filter_map(|group| Some(group.instance?.1.place(group.bounds?)));
            placed.chain(self.bounds_of(&self.own)).reduce(Bounds::union)
        })
    }

    fn bounds_of(&self, chunks: &[u32]) -> Option<Bounds> {
        let roots = chunks.iter().map(|&chunk| self.chunks[chunk as usize].tree().root());
        roots.filter(|root| !root.is_empty()).map(|root| root.bounds).reduce(Bounds::union)
    }

    /// Builds the trees that edits have dropped, on every core if that is worth waking them.
    fn build_trees(&self) {
        let missing: Vec<_> = self.chunks.iter().filter(|chunk| !chunk.has_tree()).collect();
        if missing.iter().map(|chunk| chunk.segments.len()).sum::<usize>() > 2 * MOST_SEGMENTS {
            missing.into_par_iter().for_each(|chunk| _ = chunk.tree());
        }
    }

    /// Roughly how many segments a view of everything has. An instance counts as a small object, to spare looking.
    pub(super) fn drawn_segments(&self) -> usize {
        let own: usize = self.own.iter().map(|&chunk| self.chunks[chunk as usize].segments.len()).sum();
        own + 256 * self.instances.len()
    }

    pub(super) fn id_of(&self, slot: u32) -> CurveId {
        CurveId { slot, serial: self.slots[slot as usize].serial }
    }

    pub fn insert(&mut self, spline: &BSpline, style: &Style) -> Result<CurveId, StoreError> {
        if self.slots_in_use() >= MAX_CURVES {
            return Err(StoreError::Full);
        }
        let (record, id) = (self.styles.encode(style, Membership::default())?, self.take_slot());
        self.close_all();
        self.append(id, spline, record);
        Ok(id)
    }

    /// Puts the curve of a new handle after the set's own.
    fn append(&mut self, id: CurveId, spline: &BSpline, record: StyleRecord) {
        let form = bezier_form(spline, self.styles.stops(&record));
        let has_room =
            |chunk: &Chunk| chunk.part.is_none() && chunk.segments.len() + most_segments(&form) <= MOST_SEGMENTS;
        let chunk = match self.own.last().copied() {
            Some(last) if has_room(&self.chunks[last as usize]) => last,
            last => {
                last.iter().for_each(|&last| self.chunks[last as usize].shrink_to_fit());
                let chunk = self.add_chunk(Chunk::default());
                self.own.push(chunk);
                chunk
            }
        };
        let index = self.chunks[chunk as usize].push(id.slot, &form, record, self.styles.period(&record));
        self.slots[id.index()] = Slot { serial: id.serial, chunk, index };
        self.changed();
    }

    pub fn replace(&mut self, id: CurveId, spline: &BSpline, style: &Style) -> Result<(), StoreError> {
        style.validate()?;
        let (slot, old) = (self.slot(id)?, self.style_of(id)?);
        let membership = self.styles.membership(&old);
        if old.has(STYLE_FILLED) {
            self.styles.blocks.set_plane(membership.path, spline.points())?;
        }
        let record = self.styles.encode(style, membership)?;
        let record = record.with_flag(old.flags & (STYLE_HIDDEN | STYLE_HIGHLIGHTED), true);
        self.styles.release(&old);
        self.reshape(slot, &bezier_form(spline, self.styles.stops(&record)), record);
        Ok(())
    }

    fn reshape(&mut self, slot: Slot, form: &BezierSegments, style: StyleRecord) {
        self.drop_later_parts(slot.chunk);
        let chunk = &mut self.chunks[slot.chunk as usize];
        chunk.replace(slot.index as usize, form, style, self.styles.period(&style));
        let is_wasteful = chunk.is_wasteful();
        self.changed();
        if is_wasteful {
            self.tidy();
        }
    }

    pub fn remove(&mut self, id: CurveId) -> Result<(), StoreError> {
        let groups = self.groups_of(&self.style_of(id)?);
        self.close_all();
        self.take_out(id)?;
        groups
            .into_iter()
            .try_for_each(|group| self.take_idle_clip(group).into_iter().try_for_each(|id| self.take_out(id)))
    }

    fn take_out(&mut self, id: CurveId) -> Result<(), StoreError> {
        let (slot, style) = (self.slot(id)?, self.style_of(id)?);
        self.styles.release(&style);
        self.drop_later_parts(slot.chunk);
        self.chunks[slot.chunk as usize].remove(slot.index as usize);
        self.slots[id.index()].chunk = GONE;
        self.free_slots.push(id.slot);
        self.highlighted.0.remove(&id.slot);
        self.changed();
        // A chunk of nothing but removed curves gives its memory back at once.
        let chunk = &mut self.chunks[slot.chunk as usize];
        if chunk.garbage == chunk.segments.len() {
            *chunk = Chunk::in_block(chunk.block);
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        *self = Self { revision: self.revision + 1, has_changes: true, ..Self::default() };
    }

    pub fn set_visible(&mut self, id: CurveId, is_visible: bool) -> Result<(), StoreError> {
        let style = self.style_of(id)?;
        if style.is_hidden() == is_visible {
            self.restyle(self.slot(id)?, style.with_flag(STYLE_HIDDEN, !is_visible));
            self.revision += 1;
        }
        Ok(())
    }

    pub fn set_color(&mut self, id: CurveId, color: Option<Color>) -> Result<(), StoreError> {
        let old = self.style_of(id)?;
        if old.has(STYLE_UNSTROKED) {
            return Ok(());
        }
        let style = old.with_color(color);
        self.restyle(self.slot(id)?, style);
        // Translucent strokes take another pipeline and other joints, and the default colour may be either.
        let takes_default = color.is_none() && !old.has(STYLE_DEFAULT_COLOR);
        self.revision += u64::from(takes_default || style.is_opaque() != old.is_opaque());
        Ok(())
    }

    pub fn set_highlighted(&mut self, id: CurveId, is_highlighted: bool) -> Result<(), StoreError> {
        let style = self.style_of(id)?;
        if style.has(STYLE_HIGHLIGHTED) != is_highlighted {
            self.restyle(self.slot(id)?, style.with_flag(STYLE_HIGHLIGHTED, is_highlighted));
            _ = if is_highlighted { self.highlighted.0.insert(id.slot) } else { self.highlighted.0.remove(&id.slot) };
        }
        Ok(())
    }

    pub fn has_highlights(&self) -> bool {
        !(self.highlighted.0.is_empty() && self.highlighted.1.is_empty())
    }

    fn restyle(&mut self, slot: Slot, style: StyleRecord) {
        let mut next = Some(slot.chunk);
        while let Some(chunk) = next.map(|chunk| &mut self.chunks[chunk as usize]) {
            chunk.restyle(slot.index as usize, style);
            next = chunk.part.and_then(|part| part.next);
        }
        (self.has_changes, self.restyles) = (true, self.restyles + 1);
    }

    /// Leaves a long curve with only its first chunk. The others are emptied, and go at the next tidying.
    fn drop_later_parts(&mut self, first: u32) {
        let mut next = self.chunks[first as usize].part.take().and_then(|part| part.next);
        while let Some(chunk) = next.map(|chunk| &mut self.chunks[chunk as usize]) {
            next = std::mem::replace(chunk, Chunk::in_block(chunk.block)).part.and_then(|part| part.next);
        }
    }

    fn slot(&self, id: CurveId) -> Result<Slot, StoreError> {
        let slot = self.slots.get(id.index()).filter(|slot| slot.serial == id.serial && slot.chunk != GONE);
        slot.copied().ok_or(StoreError::UnknownCurve)
    }

    fn style_of(&self, id: CurveId) -> Result<StyleRecord, StoreError> {
        self.slot(id).map(|slot| self.chunks[slot.chunk as usize].curves[slot.index as usize].style)
    }

    /// A handle whose slot the caller fills in.
    fn take_slot(&mut self) -> CurveId {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(Slot { serial: 0, chunk: GONE, index: 0 });
            self.slots.len() as u32 - 1
        });
        let serial = unique_identity();
        self.slots[slot as usize].serial = serial;
        CurveId { slot, serial }
    }

    /// Takes a chunk in, and points the slots of its curves at it.
    fn add_chunk(&mut self, chunk: Chunk) -> u32 {
        let at = self.free_chunks.pop().unwrap_or_else(|| {
            self.chunks.push(Chunk::default());
            self.chunks.len() as u32 - 1
        });
        if chunk.part.is_none_or(|part| part.segments_before == 0) {
            for (index, curve) in (0..).zip(&chunk.curves) {
                let slot = &mut self.slots[curve.slot as usize];
                (slot.chunk, slot.index) = (at, index);
            }
        }
        self.chunks[at as usize] = chunk;
        at
    }

    /// Takes a chunk out, and gives up its block.
    fn take_chunk(&mut self, at: u32) -> Chunk {
        let chunk = std::mem::take(&mut self.chunks[at as usize]);
        chunk.block.iter().for_each(|block| self.blocks.release(block.address, block.words()));
        self.free_chunks.push(at);
        chunk
    }

    fn changed(&mut self) {
        self.has_changes = true;
        self.regrouped();
    }

    fn regrouped(&mut self) {
        self.placed_objects.take();
        self.moved();
    }

    fn moved(&mut self) {
        self.revision += 1;
        self.bounds.take();
    }
}

fn bezier_form(spline: &BSpline, stops: [usize; 2]) -> BezierSegments {
    with_knots_at_stops(spline, stops).as_ref().unwrap_or(spline).bezier_segments()
}

/// With the two ghosts of a closed curve.
fn most_segments(form: &BezierSegments) -> usize {
    form.iter().len() + if form.is_closed() { 2 } else { 0 }
}
