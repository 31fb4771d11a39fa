//! Objects, which are stored once, and the instances that place them.

use super::{CurveId, Store, StoreError};
use crate::encode::curve::chunk::GONE;
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::limits::MAX_INSTANCES;
use crate::scene::Curve;

/// Chunks in drawing order, and the instance that places them unless they are the set's own.
pub(in crate::encode::curve) type Group<'a> = (&'a [u32], Option<(InstanceId, &'a Placement)>);

impl Store {
    pub fn insert_object(&mut self, curves: &[Curve]) -> Result<(ObjectId, Vec<CurveId>), StoreError> {
        let ((chunks, ids), object) = (self.build(curves)?, ObjectId::unique());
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
        self.moved();
        Ok(instance)
    }

    pub fn set_placement(&mut self, instance: InstanceId, placement: Placement) -> Result<(), StoreError> {
        self.instances.get_mut(&instance).ok_or(StoreError::UnknownInstance)?.1 = checked(placement)?;
        self.moved();
        Ok(())
    }

    pub fn remove_instance(&mut self, instance: InstanceId) -> Result<(), StoreError> {
        self.instances.remove(&instance).ok_or(StoreError::UnknownInstance)?;
        self.highlighted.1.remove(&instance);
        self.moved();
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
        let visible = self.instances.iter().filter(|(_, (_, placement))| placement.is_visible);
        let placed = visible.map(|(id, (object, placement))| (&self.objects[object][..], Some((*id, placement))));
        std::iter::once((&self.own[..], None)).chain(placed)
    }
}

fn checked(placement: Placement) -> Result<Placement, StoreError> {
    if placement.is_valid() { Ok(placement) } else { Err(StoreError::Placement) }
}
