//! The objects and instances of a set of curves.

use super::CurveSet;
use crate::display::GpuError;
use crate::encode::curve::CurveId;
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::scene::Curve;

impl CurveSet {
    /// Stores `curves` once, as an object that shows wherever it is [placed](Self::place), and nowhere until then.
    ///
    /// Their handles work as any others do, and a change shows in every instance.
    pub fn insert_object(&mut self, curves: &[Curve]) -> Result<(ObjectId, Vec<CurveId>), GpuError> {
        Ok(self.store.insert_object(curves)?)
    }

    /// Takes an object out, with its curves and all its instances.
    pub fn remove_object(&mut self, object: ObjectId) -> Result<(), GpuError> {
        Ok(self.store.remove_object(object)?)
    }

    /// Adds an instance of `object`. Instances are drawn after the set's own curves, in the order they were placed.
    ///
    /// Widths in model units grow by the most that the map stretches anything. Dashes in model units are measured before
    /// the map.
    pub fn place(&mut self, object: ObjectId, placement: Placement) -> Result<InstanceId, GpuError> {
        Ok(self.store.place(object, placement)?)
    }

    /// Where an instance is, if it is in this set.
    #[must_use]
    pub fn placement(&self, instance: InstanceId) -> Option<Placement> {
        self.store.placement(instance)
    }

    /// Moves, tints, shows or hides an instance. None of its curves is uploaded again.
    pub fn set_placement(&mut self, instance: InstanceId, placement: Placement) -> Result<(), GpuError> {
        Ok(self.store.set_placement(instance, placement)?)
    }

    /// Like [`set_highlighted`](Self::set_highlighted), for every curve of one instance. The next frame runs the
    /// compute passes again.
    pub fn set_instance_highlighted(&mut self, instance: InstanceId, is_highlighted: bool) -> Result<(), GpuError> {
        Ok(self.store.set_instance_highlighted(instance, is_highlighted)?)
    }

    /// Takes an instance out. Its object stays.
    pub fn remove_instance(&mut self, instance: InstanceId) -> Result<(), GpuError> {
        Ok(self.store.remove_instance(instance)?)
    }
}
