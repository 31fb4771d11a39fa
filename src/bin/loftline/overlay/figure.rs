//! A scene and its overlays, stacked for an offscreen picture.

use anyhow::Result;
use loftline::scene::{Color, Curve, Scene};
use loftline::solid::FaceFault;
use loftline::spline::Bounds;
use loftline::{CurveSet, Gpu, Layer, Picture, SolidSet, SurfaceSet, ViewSettings};

use super::{ON_SURFACE, Show, isocurves};
use crate::common::section::{PartArguments, Section};

pub struct Figure {
    surfaces: SurfaceSet,
    /// Unless the parts are drawn as their edges, or there are none.
    solids: Option<SolidSet>,
    wireframe: Option<Color>,
    isocurves: CurveSet,
    curves: CurveSet,
    on_top: CurveSet,
}

impl Figure {
    /// `show` decides the lines on the surfaces. The other overlays come ready made, as `on_top`.
    pub fn new(scene: &Scene, show: &[Show], parts: PartArguments, on_top: &[Curve]) -> Result<Self> {
        let lined = scene.surfaces.iter().filter(|_| show.contains(&Show::Isocurves));
        let mut solids =
            (!parts.edges_only && !scene.assembly.is_empty()).then(|| SolidSet::of(&scene.assembly)).transpose()?;
        let curves = match &mut solids {
            Some(solids) => {
                solids.set_section(parts.section.map(Section::plane))?;
                CurveSet::of(&scene.curves.iter().filter(|curve| !curve.is_edge()).cloned().collect::<Vec<_>>())?.0
            }
            None => CurveSet::of(&scene.curves)?.0,
        };
        Ok(Self {
            solids,
            surfaces: SurfaceSet::of(&scene.free_surfaces().cloned().collect::<Vec<_>>())?.0,
            wireframe: show.contains(&Show::Wireframe).then_some(ON_SURFACE),
            isocurves: CurveSet::of(&lined.flat_map(isocurves).collect::<Vec<_>>())?.0,
            curves,
            on_top: CurveSet::of(on_top)?.0,
        })
    }

    /// A box around all of it, for the near and far planes.
    pub fn bounds(&self) -> Option<Bounds> {
        [
            self.solids.as_ref().and_then(SolidSet::bounds),
            self.surfaces.bounds(),
            self.curves.bounds(),
            self.on_top.bounds(),
        ]
        .into_iter()
        .flatten()
        .reduce(Bounds::union)
    }

    /// The faces that the last picture lacks or may have wrong, each with the index of its part.
    pub fn faults(&self) -> Vec<(usize, &FaceFault)> {
        self.solids.iter().flat_map(SolidSet::faults).collect()
    }

    /// Without a `gpu`, the CPU draws it.
    pub fn draw(&mut self, gpu: Option<&Gpu>, settings: &ViewSettings, background: Color) -> Result<Picture> {
        let mut layers = Vec::new();
        layers.extend((!self.surfaces.is_empty()).then_some(Layer::Surfaces(&mut self.surfaces)));
        layers.extend(self.solids.as_mut().map(Layer::Solids));
        layers.extend((!self.isocurves.is_empty()).then_some(Layer::Curves(&mut self.isocurves)));
        layers.push(Layer::Curves(&mut self.curves));
        layers.extend((!self.on_top.is_empty()).then_some(Layer::Overlay(&mut self.on_top)));
        let settings = settings.with_wireframe(self.wireframe);
        Ok(match gpu {
            Some(gpu) => gpu.draw_picture(&mut layers, &settings, background)?,
            None => loftline::draw_picture(&mut layers, &settings, background)?,
        })
    }
}
