//! Retained curves under stable handles.

use std::sync::OnceLock;

use super::stored::StoredCurve;
use super::style::EncodedStyle;
use crate::encode::unique_identity;
use crate::encode::{Heap, PAGE_WORDS};
use crate::limits::MAX_CURVES;
use crate::spline::Bounds;

/// Unused words of style extras that are never worth packing away.
const SLIGHT_WASTE: usize = 4096;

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
    Full,
}

struct Entry {
    serial: u64,
    is_visible: bool,
    curve: StoredCurve,
}

#[derive(Default)]
pub(crate) struct Store {
    entries: Vec<Option<Entry>>,
    free_slots: Vec<u32>,
    /// The drawing order. Removed curves stay in it until they are half of it.
    order: Vec<CurveId>,
    /// Counts every change.
    revision: u64,
    bounds: OnceLock<Option<Bounds>>,
    pub records: Heap,
    /// One word for each slot.
    pub styles: Heap,
    pub extras: Heap,
    /// The words of `extras` that are in use.
    used_extras: usize,
}

impl Store {
    pub fn len(&self) -> usize {
        self.entries.len() - self.free_slots.len()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn bounds(&self) -> Option<Bounds> {
        *self.bounds.get_or_init(|| self.entries.iter().flatten().map(|entry| entry.curve.bounds).reduce(Bounds::union))
    }

    pub fn insert(&mut self, mut curve: StoredCurve) -> Result<CurveId, StoreError> {
        if self.len() >= MAX_CURVES {
            return Err(StoreError::Full);
        }
        self.check_room(&curve, 0)?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.place(slot, &mut curve);
        let id = CurveId { slot, serial: unique_identity() };
        self.entries[id.index()] = Some(Entry { serial: id.serial, is_visible: true, curve });
        self.order.push(id);
        Ok(id)
    }

    pub fn replace(&mut self, id: CurveId, mut curve: StoredCurve) -> Result<(), StoreError> {
        self.check_room(&curve, self.entry(id).ok_or(StoreError::UnknownCurve)?.curve.style.extras.len())?;
        let old = self.take(id)?;
        self.place(id.slot, &mut curve);
        self.entries[id.index()] = Some(Entry { curve, ..old });
        Ok(())
    }

    pub fn remove(&mut self, id: CurveId) -> Result<(), StoreError> {
        self.take(id)?;
        self.free_slots.push(id.slot);
        if self.order.len() > 2 * self.len() {
            let mut order = std::mem::take(&mut self.order);
            order.retain(|&id| self.entry(id).is_some());
            self.order = order;
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        *self = Self { revision: self.revision + 1, ..Self::default() };
    }

    pub fn set_visible(&mut self, id: CurveId, is_visible: bool) -> Result<(), StoreError> {
        let entry = self.entries.get_mut(id.index()).and_then(Option::as_mut).filter(|entry| entry.serial == id.serial);
        let was_visible = std::mem::replace(&mut entry.ok_or(StoreError::UnknownCurve)?.is_visible, is_visible);
        self.revision += u64::from(was_visible != is_visible);
        Ok(())
    }

    /// The visible curves in drawing order.
    pub(super) fn visible(&self) -> impl Iterator<Item = (CurveId, &StoredCurve)> {
        self.order
            .iter()
            .filter_map(|&id| self.entry(id).filter(|entry| entry.is_visible).map(|entry| (id, &entry.curve)))
    }

    fn entry(&self, id: CurveId) -> Option<&Entry> {
        self.entries.get(id.index())?.as_ref().filter(|entry| entry.serial == id.serial)
    }

    /// The extras of all styles are bound at once, so they must stay within one page.
    fn check_room(&self, curve: &StoredCurve, released: usize) -> Result<(), StoreError> {
        if self.used_extras - released + curve.style.extras.len() > PAGE_WORDS { Err(StoreError::Full) } else { Ok(()) }
    }

    fn place(&mut self, slot: u32, curve: &mut StoredCurve) {
        for index in 0..curve.clusters.len() {
            let size = curve.members(index).len() * curve.record_words();
            let address = self.records.allocate(size);
            curve.clusters[index].address = address;
            curve.write_cluster(slot, index, self.records.block_mut(address, size));
        }
        let size = curve.style.extras.len();
        let waste = self.extras.words().len() - self.used_extras;
        // A block is reused only at its own size, so a gradient that keeps growing leaves a trail of them. Packing
        // waits until the waste pays for it.
        if size > 0
            && waste > (self.used_extras + self.entries.len() + SLIGHT_WASTE).min(PAGE_WORDS - self.used_extras - size)
        {
            self.pack_extras();
        }
        self.used_extras += size;
        place_style(&mut self.styles, &mut self.extras, slot as usize, &mut curve.style);
        self.changed();
    }

    fn pack_extras(&mut self) {
        self.extras = Heap::default();
        for (slot, entry) in self.entries.iter_mut().enumerate() {
            if let Some(entry) = entry.as_mut().filter(|entry| !entry.curve.style.extras.is_empty()) {
                place_style(&mut self.styles, &mut self.extras, slot, &mut entry.curve.style);
            }
        }
    }

    /// Takes a curve out of its slot and releases its blocks, last first, so that a like curve gets them back in order.
    fn take(&mut self, id: CurveId) -> Result<Entry, StoreError> {
        let entry = self.entries.get_mut(id.index()).and_then(|slot| slot.take_if(|entry| entry.serial == id.serial));
        let entry = entry.ok_or(StoreError::UnknownCurve)?;
        let curve = &entry.curve;
        for (index, cluster) in curve.clusters.iter().enumerate().rev() {
            self.records.release(cluster.address, curve.members(index).len() * curve.record_words());
        }
        if !curve.style.extras.is_empty() {
            self.extras.release(curve.style.record.extras as usize, curve.style.extras.len());
            self.used_extras -= curve.style.extras.len();
        }
        self.changed();
        Ok(entry)
    }

    fn changed(&mut self) {
        self.revision += 1;
        self.bounds.take();
    }
}

fn place_style(styles: &mut Heap, extras: &mut Heap, slot: usize, style: &mut EncodedStyle) {
    if !style.extras.is_empty() {
        let address = extras.allocate(style.extras.len());
        extras.block_mut(address, style.extras.len()).copy_from_slice(&style.extras);
        style.record.extras = address as u32;
    }
    styles.block_mut(slot, 1)[0] = bytemuck::cast(style.record);
}
