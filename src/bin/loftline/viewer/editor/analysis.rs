//! The zebra or curvature shading that is switched on, with a scale that suits what is in sight.

use loftline::Analysis;
use loftline::scene::Units;

use super::Editor;
use crate::common::analysis::suggested_radius;

/// What a radius was suggested for: the outline, the units, and whether the parts had their meshes. It stays while a
/// surface is dragged, so that the colours show what the drag does.
pub(super) type RadiusKey = (u64, Option<Units>, bool);

impl Editor {
    /// Whether any surface or part is shaded.
    pub fn has_faces(&self) -> bool {
        !self.sets.surfaces.is_empty() || self.sets.is_shaded()
    }

    pub fn analysis(&self) -> Option<Analysis> {
        self.has_faces().then(|| self.parts.analysis.settings(|| self.suggested_radius()))?
    }

    pub fn suggested_radius(&self) -> f64 {
        let document = &self.document;
        let key = (document.outline_revision(), document.units(), self.sets.part_shapes.is_ready());
        if let Some((_, radius)) = self.known_radius.get().filter(|(earlier, _)| *earlier == key) {
            return radius;
        }
        let surfaces = document.objects().filter_map(|(id, object)| Some((id, object.as_surface()?)));
        let surfaces = Vec::from_iter(surfaces.filter(|&(id, _)| self.sets.shows(document, id)).map(|it| it.1.clone()));
        let parts = self.meshed_instances().filter(|(instance, _)| document.is_node_visible(instance.node));
        let radius = suggested_radius(&surfaces, parts.map(|(instance, shape)| (&shape.meshed.mesh, instance.scale())));
        self.known_radius.set(Some((key, radius)));
        radius
    }
}
