//! Changing the scene's units.

use std::sync::Arc;

use anyhow::Result;
use loftline::scene::Units;

use super::{Document, Object};

impl Document {
    /// Says what the numbers measure, and leaves them as they are.
    pub fn set_units(&mut self, units: Option<Units>) {
        if units != self.units() {
            let version = self.history.new_version();
            self.commit_with("set units", [], |state| (state.units, state.version) = (units, version));
        }
    }

    /// Scales the numbers, so that everything has the same true size in `units`.
    pub fn convert_units(&mut self, units: Units) -> Result<()> {
        let mut scene = self.scene(|_| true);
        scene.convert_units(units)?;
        let (assembly, page) = (Arc::new(std::mem::take(&mut scene.assembly)), scene.page);
        let (curves, surfaces): (Vec<_>, Vec<_>) = self.objects().partition(|(_, object)| object.as_curve().is_some());
        let ids: Vec<_> = curves.into_iter().chain(surfaces).map(|(id, _)| id).collect();
        let version = self.history.new_version();
        self.commit_with("convert units", ids.into_iter().zip(Object::all_of(scene).map(Some)), |state| {
            (state.units, state.assembly, state.page, state.version) = (Some(units), assembly, page, version);
        });
        Ok(())
    }
}
