//! What a file holds: curves, surfaces and parts as they were authored, with their names, layers and styles.

mod combine;
mod curve;
mod grouping;
mod mesh;
mod paint;
mod polyarc;
mod polyline;
mod shape;
mod style;
mod surface;
mod units;

pub use combine::UnitsError;
pub use curve::{Curve, Role};
#[cfg(feature = "formats")]
pub(crate) use grouping::surely_within;
pub use grouping::{Compound, Group, Region};
pub use mesh::Mesh;
pub use paint::{Fill, FillRule, Shading, ShadingKind, Spread};
pub(crate) use polyarc::angle;
pub use polyarc::{Move, Polyarc};
pub use polyline::Polyline;
pub use shape::Shape;
pub use style::{Cap, Color, Join, Style, StyleError, Width};
pub use surface::Surface;
pub(crate) use units::NO_UNITS;
pub use units::Units;

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::solid::Assembly;
use crate::spline::Bounds;

/// A drawing or a model, y up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// What one unit of its coordinates measures, if the file says.
    pub units: Option<Units>,
    /// The curves, in drawing order.
    pub curves: Vec<Curve>,
    /// The surfaces, each of them whole. To show them beside the parts, take [`free_surfaces`](Self::free_surfaces).
    pub surfaces: Vec<Surface>,
    /// The parts with trimmed faces, and where they are placed. Their edges are among the curves as well.
    pub assembly: Assembly,
    /// The layers that are switched off or frozen. What is on them is in the scene all the same.
    pub hidden_layers: BTreeSet<String>,
    /// The layers that show on screen, but are not meant to be plotted or cut.
    pub unplotted_layers: BTreeSet<String>,
    /// The page that a drawing is laid out on, if it has one.
    pub page: Option<Bounds>,
}

impl Scene {
    /// A scene of `curves`, without units.
    #[must_use]
    pub fn new(curves: Vec<Curve>) -> Self {
        Self { curves, ..Self::default() }
    }

    /// The same scene with these surfaces.
    #[must_use]
    pub fn with_surfaces(self, surfaces: Vec<Surface>) -> Self {
        Self { surfaces, ..self }
    }

    /// The surfaces that no face of its parts stands for: see [`Surface::is_face`].
    pub fn free_surfaces(&self) -> impl Iterator<Item = &Surface> + Clone {
        let has_parts = !self.assembly.is_empty();
        self.surfaces.iter().filter(move |surface| !(has_parts && surface.is_face()))
    }

    /// Whether it has no curves, surfaces or parts.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.curves.is_empty() && self.surfaces.is_empty() && self.assembly.is_empty()
    }

    /// A tight box around everything in it, or `None` if it is empty. For parts, see [`Assembly::bounds`].
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        let curves = self.curves.par_iter().map(|curve| curve.spline().bounds());
        let surfaces = Vec::from_iter(self.free_surfaces()).into_par_iter().map(|surface| surface.spline().bounds());
        curves.chain(surfaces).chain(self.assembly.bounds()).reduce_with(Bounds::union)
    }
}
