//! What is done to scenes between reading and writing them: changing units, choosing layers, merging files.

use std::collections::BTreeSet;

use glam::{DAffine3, DVec3};

use super::grouping::PaintMap;
use super::{Curve, Scene, Units, Width};
use crate::limits::MAX_MAGNITUDE;
use crate::spline::{Bounds, SplineError};

/// A change of units would take a scene past the limit on magnitudes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("in {}, its coordinates would pass the limit of {MAX_MAGNITUDE:e}", .0.symbol())]
pub struct UnitsError(Units);

impl Scene {
    /// Scales everything so that it has the same physical size in `units`. A scene without units just takes them.
    ///
    /// Curves keep their families. After an error the scene is partly scaled.
    pub fn convert_units(&mut self, units: Units) -> Result<(), UnitsError> {
        let Some(old) = self.units.replace(units).filter(|&old| old != units) else { return Ok(()) };
        let factor = old.millimeters() / units.millimeters();
        self.curves.iter_mut().try_for_each(|curve| scale(curve, factor)).map_err(|_| UnitsError(units))?;
        self.assembly.scale(factor);
        self.page = self.page.map(|page| Bounds { min: page.min * factor, max: page.max * factor });
        let map = DAffine3::from_scale(DVec3::splat(factor));
        let mut paints = PaintMap::new(&map);
        self.curves.iter_mut().try_for_each(|curve| paints.apply(curve)).map_err(|_| UnitsError(units))?;
        self.surfaces.iter_mut().try_for_each(|surface| surface.transform(&map)).map_err(|_| UnitsError(units))
    }

    /// Adds everything in `other`, converted to this scene's units. If this one has none, it takes the other's.
    pub fn append(&mut self, mut other: Self) -> Result<(), UnitsError> {
        match self.units {
            Some(units) => other.convert_units(units)?,
            None => self.units = other.units,
        }
        // A page is only kept while everything has one, or it would cut off the drawing that has none.
        self.page = match (self.page, other.page) {
            (Some(own), Some(theirs)) => Some(own.union(theirs)),
            (own, _) if other.is_empty() => own,
            (_, theirs) => theirs.filter(|_| self.is_empty()),
        };
        // A layer of the same name that one of them shows stays shown.
        self.hidden_layers = self.agreed_layers(&other, |scene| &scene.hidden_layers);
        self.unplotted_layers = self.agreed_layers(&other, |scene| &scene.unplotted_layers);
        if self.curves.is_empty() {
            self.curves = other.curves;
        } else {
            self.curves.append(&mut other.curves);
        }
        self.surfaces.append(&mut other.surfaces);
        self.assembly.append(other.assembly);
        Ok(())
    }

    /// The layers that either scene has in its `list`, and the other does not use without listing it.
    fn agreed_layers(&self, other: &Self, list: fn(&Self) -> &BTreeSet<String>) -> BTreeSet<String> {
        let mut agreed = list(self) | list(other);
        for scene in [self, other] {
            if !agreed.is_subset(list(scene)) {
                let used = scene.layers();
                agreed.retain(|layer| list(scene).contains(layer) || !used.contains(layer.as_str()));
            }
        }
        agreed
    }

    /// The layers that something is on.
    #[must_use]
    pub fn layers(&self) -> BTreeSet<&str> {
        let of_surfaces = self.surfaces.iter().map(|surface| &surface.layer);
        let of_curves = self.curves.iter().map(|curve| &curve.layer);
        of_curves.chain(of_surfaces).filter_map(Option::as_deref).chain(self.assembly.layers()).collect()
    }

    /// Keeps only what is on a layer that `keep` accepts. `None` stands for being on no layer.
    pub fn retain_layers(&mut self, mut keep: impl FnMut(Option<&str>) -> bool) {
        self.curves.retain(|curve| keep(curve.layer.as_deref()));
        self.surfaces.retain(|surface| keep(surface.layer.as_deref()));
        self.assembly.retain_layers(keep);
    }

    /// Keeps only the placed parts whose nodes, by index in the assembly, `keep` accepts.
    ///
    /// Curves and surfaces do not know which part they were copied from. So if any part goes, all the surfaces that faces
    /// stand for go too, and the edges among the curves are made again from the parts that are left, each on its node's
    /// layer. After an error nothing has changed.
    pub fn retain_instances(&mut self, mut keep: impl FnMut(usize) -> bool) -> Result<(), SplineError> {
        let (kept, dropped): (Vec<_>, Vec<_>) = self.assembly.instances().into_iter().partition(|it| keep(it.node));
        if dropped.is_empty() {
            return Ok(());
        }
        let mut edges = Vec::new();
        for instance in kept {
            let node = &self.assembly.nodes[instance.node];
            for edge in self.assembly.parts[instance.part].edges() {
                let mut curve = Curve::from(edge.transformed(&instance.scene_from_part)?);
                (curve.is_edge, curve.layer) = (true, node.layer.clone());
                edges.push(curve);
            }
        }
        self.curves.retain(|curve| !curve.is_edge);
        self.curves.append(&mut edges);
        self.surfaces.retain(|surface| !surface.is_face);
        dropped.iter().for_each(|instance| self.assembly.nodes[instance.node].part = None);
        self.assembly.retain(|_| true);
        Ok(())
    }
}

fn scale(curve: &mut Curve, factor: f64) -> Result<(), SplineError> {
    curve.transform(&DAffine3::from_scale(DVec3::splat(factor)))?;
    if let Width::Model(width) = &mut curve.style.width {
        *width *= factor;
    }
    if curve.style.dashes_in_model_units() {
        curve.style.dash.iter_mut().for_each(|length| *length *= factor);
        curve.style.dash_offset *= factor;
    }
    Ok(())
}
