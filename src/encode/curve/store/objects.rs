//! Objects, which are stored once, and the instances that place them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{CurveId, Store, StoreError};
use crate::encode::curve::chunk::GONE;
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::limits::MAX_INSTANCES;
use crate::scene::Curve;
use crate::spline::Bounds;

/// A set's own curves, or one instance.
#[derive(Clone, Copy)]
pub(in crate::encode::curve) struct Group<'a> {
    /// In drawing order.
    pub chunks: &'a [u32],
    /// In its own coordinates.
    pub bounds: Option<Bounds>,
    pub instance: Option<(InstanceId, &'a Placement)>,
}

/// Each instance's object, in the instances' order. It lasts while they only move, so that a frame of many reads one list
/// from end to end.
pub(super) struct PlacedObjects {
    chunks: Vec<u32>,
    /// Its range of those chunks, and its box.
    objects: Vec<(Range<usize>, Option<Bounds>)>,
}

impl Store {
    pub fn insert_object(&mut self, curves: &[Curve]) -> Result<(ObjectId, Vec<CurveId>), StoreError> {
        self.close_all();
        let ((chunks, ids), object) = (self.build(curves)?, ObjectId::unique());
        self.close_all();
        self.objects.insert(object, chunks);
        Ok((object, ids))
    }

    pub fn remove_object(&mut self, object: ObjectId) -> Result<(), StoreError> {
        for chunk in self.objects.remove(&object).ok_or(StoreError::UnknownObject)? {
            let chunk = self.take_chunk(chunk);
            let is_first_part = chunk.part.is_none_or(|part| part.segments_before == 0);
            for curve in chunk.curves.iter().filter(|curve| curve.slot != GONE && is_first_part) {
                self.styles.release(&curve.style);
                self.slots[curve.slot as usize].chunk = GONE;
                self.free_slots.push(curve.slot);
                self.highlighted.0.remove(&curve.slot);
            }
        }
        Vec::from_iter(self.clips.keys().copied()).into_iter().for_each(|group| _ = self.take_idle_clip(group));
        self.instances.retain(|_, (placed, _)| *placed != object);
        self.highlighted.1.retain(|instance| self.instances.contains_key(instance));
        self.changed();
        Ok(())
    }

    pub fn place(&mut self, object: ObjectId, placement: Placement) -> Result<InstanceId, StoreError> {
        self.objects.get(&object).ok_or(StoreError::UnknownObject)?;
        if self.instances.len() >= MAX_INSTANCES {
            return Err(StoreError::TooManyInstances);
        }
        let instance = InstanceId::unique();
        self.instances.insert(instance, (object, checked(placement)?));
        self.regrouped();
        Ok(instance)
    }

    pub fn placement(&self, instance: InstanceId) -> Option<Placement> {
        self.instances.get(&instance).map(|&(_, placement)| placement)
    }

    pub fn set_placement(&mut self, instance: InstanceId, placement: Placement) -> Result<(), StoreError> {
        self.instances.get_mut(&instance).ok_or(StoreError::UnknownInstance)?.1 = checked(placement)?;
        self.moved();
        Ok(())
    }

    pub fn remove_instance(&mut self, instance: InstanceId) -> Result<(), StoreError> {
        self.instances.remove(&instance).ok_or(StoreError::UnknownInstance)?;
        self.highlighted.1.remove(&instance);
        self.regrouped();
        Ok(())
    }

    pub fn set_instance_highlighted(&mut self, instance: InstanceId, is_highlighted: bool) -> Result<(), StoreError> {
        self.instances.get(&instance).ok_or(StoreError::UnknownInstance)?;
        let has_changed =
            if is_highlighted { self.highlighted.1.insert(instance) } else { self.highlighted.1.remove(&instance) };
        self.revision += u64::from(has_changed);
        Ok(())
    }

    pub(in crate::encode::curve) fn is_highlighted(&self, instance: InstanceId) -> bool {
        !self.highlighted.1.is_empty() && self.highlighted.1.contains(&instance)
    }

    /// Everything that is drawn, in order: the set's own curves, and then each visible instance.
    pub(in crate::encode::curve) fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let visible = self.placed().filter(|group| group.instance.is_some_and(|(_, placement)| placement.is_visible));
        std::iter::once(Group { chunks: &self.own, bounds: None, instance: None }).chain(visible)
    }

    pub(super) fn placed(&self) -> impl Iterator<Item = Group<'_>> {
        let placed = self.placed_objects.get_or_init(|| {
            let (mut chunks, mut ranges) = (Vec::new(), BTreeMap::new());
            let mut object_of = |object: ObjectId| {
                let listed = ranges.entry(object).or_insert_with(|| {
                    let (own, start) = (&self.objects[&object], chunks.len());
                    chunks.extend(own);
                    (start..chunks.len(), self.bounds_of(own))
                });
                listed.clone()
            };
            let objects = self.instances.values().map(|&(object, _)| object_of(object)).collect();
            PlacedObjects { chunks, objects }
        });
        self.instances.iter().zip(&placed.objects).map(|((id, (_, placement)), (range, bounds))| Group {
            chunks: &placed.chunks[range.clone()],
            bounds: *bounds,
            instance: Some((*id, placement)),
        })
    }
}

fn checked(placement: Placement) -> Result<Placement, StoreError> {
    if placement.is_valid() { Ok(placement) } else { Err(StoreError::Placement) }
}
